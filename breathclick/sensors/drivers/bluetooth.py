"""What all Bluetooth drivers share: finding the one device, connecting, watching its battery and letting go."""

import asyncio
import contextlib
from abc import abstractmethod
from collections.abc import Callable
from typing import ClassVar

from breathclick.core.kinds import SensorKind
from breathclick.sensors.driver import EXACTLY, DeviceDriver, Feed, UnavailableError, choose, fits
from breathclick.sensors.links.ble import BleLink, NearbyDevice, connected, run_bluetooth, scan

SCAN_S = 5.0
RIVALS_S = 1.5  # how long to listen for a second device that the user's words would fit as well
BATTERY_EVERY_S = 60.0
_LOOK_EVERY_S = 0.2


class BluetoothDriver(DeviceDriver):
    family: ClassVar[str]
    called: ClassVar[str]
    service: ClassVar[str]
    name_prefix: ClassVar[str] = ""  # where there is none, the advertised service tells the family
    names_are_unique: ClassVar[bool] = True

    def __init__(self, which: str, kind: SensorKind) -> None:
        super().__init__(self.called, kind, which)
        self.device_name = ""

    @classmethod
    def recognises(cls, seen: NearbyDevice) -> bool:
        return seen.name.casefold().startswith(cls.name_prefix) if cls.name_prefix else cls.service in seen.services

    @classmethod
    def identity(cls, seen: NearbyDevice) -> str:
        """A name that holds a serial number is better than an address, which on a Mac is that Mac's own."""
        return EXACTLY + (seen.name if cls.names_are_unique and cls.recognises(seen) else seen.address)

    @classmethod
    def kinds_of(cls, seen: NearbyDevice) -> tuple[SensorKind, ...]:
        return (SensorKind.BAND,)

    @abstractmethod
    async def start_stream(self, link: BleLink, feed: Feed) -> None:
        """Subscribes and starts the device. It may go on to tend it, and is cancelled when the connection ends."""

    async def stop_stream(self, link: BleLink) -> None:
        """Stops a device that would otherwise send until its battery is flat."""

    def stream(self, feed: Feed) -> None:
        run_bluetooth(self._until_closed(feed))

    async def listen(self, link: BleLink, feed: Feed, characteristic: str, receive: Callable[[bytes], None]) -> None:
        if not link.has(characteristic):
            raise UnavailableError(
                f"{self.device_name} lacks the characteristic {characteristic}, so it is not the {self.title} that "
                "breathclick knows; choose another device."
            )

        def dump_and_receive(packet: bytes) -> None:
            feed.packet(characteristic[:8], packet)
            receive(packet)

        await link.subscribe(characteristic, dump_and_receive)

    async def _until_closed(self, feed: Feed) -> None:
        session = asyncio.create_task(self._session(feed))
        while not session.done() and not feed.closed.is_set():
            await asyncio.wait([session], timeout=_LOOK_EVERY_S)
        session.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await session

    async def _session(self, feed: Feed) -> None:
        seen = await self._find()
        self.found, self.device_name = self.identity(seen), seen.name or seen.address
        async with connected(seen) as link:
            tending, losing = asyncio.create_task(self._tend(link, feed)), asyncio.create_task(link.lost.wait())
            try:
                await asyncio.wait([tending, losing], return_when=asyncio.FIRST_COMPLETED)
                if tending.done():
                    tending.result()
            finally:
                tending.cancel()
                losing.cancel()
                if not link.lost.is_set():
                    with contextlib.suppress(Exception):  # it is being let go of in any case
                        await asyncio.wait_for(self.stop_stream(link), 1.5)

    async def _tend(self, link: BleLink, feed: Feed) -> None:
        await self.start_stream(link, feed)
        while True:
            if (percent := await link.battery_percent()) is not None:
                feed.battery(percent)
            await asyncio.sleep(BATTERY_EVERY_S)

    async def _find(self) -> NearbyDevice:
        def could_be(seen: NearbyDevice) -> bool:
            # Many boards do not advertise their service, so a device that is named in full is believed.
            named = self.which.removeprefix(EXACTLY).casefold() in (seen.name.casefold(), seen.address.casefold())
            return (self.recognises(seen) or (named and bool(self.which))) and fits(self.which, seen.name, seen.address)

        def wait_after(seen: NearbyDevice) -> float | None:
            is_certain = self.which.removeprefix(EXACTLY) == self.identity(seen).removeprefix(EXACTLY)
            return (0.0 if is_certain else RIVALS_S) if could_be(seen) else None

        nearby = await scan(SCAN_S, [self.service], wait_after)
        chosen = choose(self.which, {(seen.name, seen.address): seen for seen in nearby if could_be(seen)}, self.family)
        if chosen is None:
            wanted = f"The {self.title} {self.which.removeprefix(EXACTLY)}".strip()
            raise UnavailableError(
                f"{wanted} was not found; switch it on, bring it near and close other apps that use it."
            )
        return chosen
