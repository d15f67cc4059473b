"""What all Bluetooth drivers share: finding the one device, connecting, watching its battery and letting go."""

import asyncio
import contextlib
from abc import abstractmethod
from collections.abc import Callable, Coroutine
from typing import Any, ClassVar

from breathclick.core.kinds import SensorKind
from breathclick.sensors.driver import EXACTLY, DeviceDriver, Feed, UnavailableError, choose, fits
from breathclick.sensors.links.ble import BleLink, NearbyDevice, connected, run_bluetooth, scan

SCAN_S = 5.0
SECOND_MATCH_S = 1.5  # how long to listen for a second device that the user's words would fit as well
BATTERY_EVERY_S = 60.0
_LOOK_EVERY_S = 0.2


async def until_one_ends(*jobs: Coroutine[Any, Any, object]) -> None:
    """Runs them side by side until one returns or raises, and cancels the others."""
    tasks = [asyncio.create_task(job) for job in jobs]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        for task in done:
            task.result()
    finally:
        for task in tasks:
            task.cancel()


async def watch_battery(link: BleLink, feed: Feed) -> None:
    """Reports the standard battery level for as long as the link lasts."""
    while True:
        if (percent := await link.battery_percent()) is not None:
            feed.battery(percent)
        await asyncio.sleep(BATTERY_EVERY_S)


class BluetoothDriver(DeviceDriver):
    family: ClassVar[str]
    device_title: ClassVar[str]
    service: ClassVar[str]
    name_prefix: ClassVar[str] = ""  # where there is none, the advertised service tells the family
    names_are_unique: ClassVar[bool] = True

    def __init__(self, which: str, kind: SensorKind) -> None:
        super().__init__(self.device_title, kind, which)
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
        """None at all for a model that cannot be used."""
        return (SensorKind.BAND,)

    @abstractmethod
    async def start_stream(self, link: BleLink, feed: Feed) -> None:
        """Subscribes and starts the device. It need not return: it is cancelled when the connection ends."""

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
            try:
                await until_one_ends(self._stream_and_watch(link, feed), link.lost.wait())
            finally:
                if not link.lost.is_set():
                    with contextlib.suppress(Exception):  # it is being let go of in any case
                        await asyncio.wait_for(self.stop_stream(link), 1.5)

    async def _stream_and_watch(self, link: BleLink, feed: Feed) -> None:
        await self.start_stream(link, feed)
        await watch_battery(link, feed)

    async def _find(self) -> NearbyDevice:
        def could_be(seen: NearbyDevice) -> bool:
            # Many boards do not advertise their service, so a device that is named in full is believed.
            named = self.which.removeprefix(EXACTLY).casefold() in (seen.name.casefold(), seen.address.casefold())
            return (self.recognises(seen) or (named and bool(self.which))) and fits(self.which, seen.name, seen.address)

        def wait_after(seen: NearbyDevice) -> float | None:
            is_certain = self.which.removeprefix(EXACTLY) == self.identity(seen).removeprefix(EXACTLY)
            return (0.0 if is_certain else SECOND_MATCH_S) if could_be(seen) else None

        nearby = await scan(SCAN_S, [self.service], wait_after)
        chosen = choose(self.which, {(seen.name, seen.address): seen for seen in nearby if could_be(seen)}, self.family)
        if chosen is None:
            name = f"{self.title} {self.which.removeprefix(EXACTLY)}".strip()
            raise UnavailableError(
                f"The {name} was not found; switch it on, bring it near and close other apps that use it."
            )
        return chosen
