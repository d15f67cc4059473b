"""Bluetooth Low Energy through bleak, on one event loop for the life of the process."""

import asyncio
import sys
import threading
from collections.abc import AsyncIterator, Callable, Coroutine, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from bleak import BleakAdapter, BleakClient, BleakScanner
from bleak.backends.device import BLEDevice
from bleak.backends.scanner import AdvertisementData
from bleak.exc import BleakBluetoothNotAvailableError, BleakDBusError, BleakError
from bleak.exc import BleakBluetoothNotAvailableReason as Reason

from breathclick.sensors.driver import UnavailableError
from breathclick.sensors.links.ble_pairing import demands_pairing, has_forgotten_pairing

T = TypeVar("T")

BATTERY_LEVEL = "00002a19-0000-1000-8000-00805f9b34fb"
_CONNECT_WITHIN_S = 20.0
_PAIR_WITHIN_S = 25.0
_NO_RADIO = "This computer has no Bluetooth Low Energy; plug in a Bluetooth adapter."
_NO_SERVICE = "The Bluetooth service is not running; install BlueZ and run `sudo systemctl enable --now bluetooth`."
_DENIED = (
    "breathclick may not use Bluetooth; allow it for this account, by adding it to the group bluetooth."
    if sys.platform == "linux"
    else "breathclick may not use Bluetooth; allow it in the system's privacy settings, under Bluetooth."
)
_PAIR_BY_HAND = "The sensor asks to be paired; pair it in the system's Bluetooth settings."
_ACCEPT_PAIRING = "The sensor asks to be paired; accept the system's request to pair when it appears."
_PAIR_ANEW = "The sensor has forgotten its pairing; remove it in the system's Bluetooth settings, and pair it again."
_ADVICE = {
    Reason.NO_BLUETOOTH: _NO_RADIO,
    Reason.NO_BLE_CENTRAL_ROLE: _NO_RADIO,
    Reason.POWERED_OFF: "Bluetooth is switched off; switch it on in the system's settings.",
    Reason.DENIED_BY_USER: _DENIED,
    Reason.DENIED_BY_SYSTEM: _DENIED,
    Reason.DENIED_BY_UNKNOWN: _DENIED,
}

_loop = asyncio.new_event_loop()
_thread = threading.Thread(target=_loop.run_forever, name="bluetooth", daemon=True)
_starting = threading.Lock()
_scanning = asyncio.Lock()  # BlueZ allows a program one scan at a time


def run_bluetooth(work: Coroutine[Any, Any, T], timeout_s: float | None = None) -> T:
    """Runs `work` on the Bluetooth thread, and waits for it."""
    with _starting:
        if not _thread.is_alive():
            _thread.start()
    return asyncio.run_coroutine_threadsafe(asyncio.wait_for(work, timeout_s), _loop).result()


@dataclass(frozen=True)
class NearbyDevice:
    name: str
    address: str
    services: frozenset[str]
    device: BLEDevice


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except BleakBluetoothNotAvailableError as error:
        raise UnavailableError(_ADVICE.get(error.reason, "Bluetooth is not working; switch it off and on.")) from error
    except PermissionError as error:
        raise UnavailableError(_DENIED) from error
    except (FileNotFoundError, ConnectionRefusedError) as error:  # there is no system bus
        raise UnavailableError(_NO_SERVICE) from error
    except BleakDBusError as error:
        if error.dbus_error.endswith(".AccessDenied"):
            raise UnavailableError(_DENIED) from error
        if error.dbus_error.startswith("org.freedesktop."):
            raise UnavailableError(_NO_SERVICE) from error
        raise


async def scan(
    seconds: float, services: Sequence[str], wait_after: Callable[[NearbyDevice], float | None] = lambda _: None
) -> list[NearbyDevice]:
    """The devices nearby. `wait_after` may cut the scan short, by saying how much longer it need last."""
    found: dict[str, NearbyDevice] = {}

    def note(seen: NearbyDevice) -> None:
        found[seen.address] = seen
        if (rest_s := wait_after(seen)) is not None and not timeout.expired():
            timeout.reschedule(min(timeout.when() or 0.0, _loop.time() + rest_s))

    def advertised(device: BLEDevice, advert: AdvertisementData) -> None:
        if listening:
            known = found[device.address].services if device.address in found else frozenset()
            note(
                NearbyDevice(
                    advert.local_name or device.name or "", device.address, known | set(advert.service_uuids), device
                )
            )

    listening = False
    with _plain_errors():
        async with _scanning, BleakScanner(advertised) as scanner:
            held = await _held_by_the_system(services)
            with suppress(TimeoutError):
                async with asyncio.timeout(seconds) as timeout:
                    listening = True
                    for seen in held:
                        note(seen)
                    for device, advert in scanner.discovered_devices_and_advertisement_data.values():
                        advertised(device, advert)
                    try:
                        await asyncio.Event().wait()
                    finally:
                        listening = False
    return list(found.values())


async def _held_by_the_system(services: Sequence[str]) -> list[NearbyDevice]:
    """After a crash the system keeps the old connection, and a connected device does not advertise."""
    held = []
    with suppress(NotImplementedError, BleakError, OSError):
        adapter = await BleakAdapter.get()
        for service in services:
            for device in await adapter.get_connected_devices([service]):
                held.append(NearbyDevice(device.name or "", device.address, frozenset([service]), device))
    return held


class BleLink:
    def __init__(self, client: BleakClient, lost: asyncio.Event) -> None:
        self._client, self.lost = client, lost

    def has(self, characteristic: str) -> bool:
        return self._client.services.get_characteristic(characteristic) is not None

    async def subscribe(self, characteristic: str, receive: Callable[[bytes], None]) -> None:
        await self._paired(lambda: self._client.start_notify(characteristic, lambda _, data: receive(bytes(data))))

    async def unsubscribe(self, characteristic: str) -> None:
        await self._client.stop_notify(characteristic)

    async def write(self, characteristic: str, content: bytes) -> None:
        """Asks for a response where the device gives one, and otherwise sends pieces that fit any link."""
        target = self._client.services.get_characteristic(characteristic)
        if target is None:
            raise UnavailableError(
                f"The device has no characteristic {characteristic}; check that it is the right one."
            )
        response = "write-without-response" not in target.properties
        size = len(content) if response else 20
        for at in range(0, len(content), size or 1):
            await self._paired(partial(self._client.write_gatt_char, target, content[at : at + size], response))

    async def battery_percent(self) -> int | None:
        with suppress(BleakError, TimeoutError):
            if self.has(BATTERY_LEVEL) and (level := await self._client.read_gatt_char(BATTERY_LEVEL)):
                return level[0]
        return None

    async def _paired(self, request: Callable[[], Coroutine[Any, Any, None]]) -> None:
        """Makes the request, and once more after pairing if the device demands that."""
        try:
            await request()
        except (BleakError, OSError) as error:
            if has_forgotten_pairing(error):
                raise UnavailableError(_PAIR_ANEW) from error
            if not demands_pairing(error):
                raise
            try:
                await asyncio.wait_for(self._client.pair(), _PAIR_WITHIN_S)
                await request()
            except NotImplementedError:  # on macOS only the system pairs
                raise UnavailableError(_ACCEPT_PAIRING) from error
            except (BleakError, OSError) as refusal:
                raise UnavailableError(_PAIR_BY_HAND) from refusal


@asynccontextmanager
async def connected(seen: NearbyDevice) -> AsyncIterator[BleLink]:
    lost = asyncio.Event()
    client = BleakClient(seen.device, lambda _: lost.set(), timeout=_CONNECT_WITHIN_S)
    try:
        await client.connect()
    except (BleakError, OSError) as error:
        if has_forgotten_pairing(error):
            raise UnavailableError(_PAIR_ANEW) from error
        if demands_pairing(error):
            raise UnavailableError(_PAIR_BY_HAND) from error
        raise UnavailableError(
            f"{seen.name or seen.address} is near but does not accept a connection; "
            "close any other app that uses it, or switch it off and on."
        ) from error
    try:
        yield BleLink(client, lost)
    finally:
        with suppress(BleakError, OSError, EOFError):
            await asyncio.wait_for(client.disconnect(), 2.0)
