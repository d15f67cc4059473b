"""Lists the sensors within reach. Nothing is connected to, and nothing is sent to a network."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from breathclick.core.kinds import SensorKind
from breathclick.sensors.catalogue import FAMILIES
from breathclick.sensors.driver import EXACTLY, UnavailableError

PLUGGED_FAMILIES = ("mic", "serial")  # found at once, without listening for Bluetooth
NO_MICROPHONE = "No microphone was found; plug in a headset, and allow its use in the privacy settings."

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Device:
    spec: str  # for `open_source`
    name: str
    kinds: tuple[SensorKind, ...]

    @property
    def family(self) -> str:
        return self.spec.partition(":")[0]

    @property
    def wearing(self) -> str:
        return FAMILIES[self.family].wearing


@dataclass(frozen=True)
class Search:
    devices: tuple[Device, ...]
    problems: tuple[str, ...]  # why some sensors could not be looked for, each with its fix


def find_devices(scan_s: float = 4.0) -> Search:
    """Blocks while it listens for Bluetooth devices, for `scan_s`; 0 leaves them out."""
    searches: list[tuple[Callable[[], Iterator[Device]], str]] = [
        (_microphones, "The search for microphones failed; try again, or restart the computer."),
        (_serial_ports, "The search for serial ports failed; try again, or restart the computer."),
    ]
    if scan_s > 0:
        if_failed = "The search for Bluetooth devices failed; try again, or restart the computer."
        searches.append((lambda: _bluetooth_devices(scan_s), if_failed))
    devices, problems = [], []
    for search, if_failed in searches:
        try:
            devices += list(search())
        except UnavailableError as error:
            problems.append(str(error))
        except Exception:  # one broken library must not hide the other sensors
            log.info(if_failed, exc_info=True)
            problems.append(if_failed)
    return Search(tuple(devices), tuple(problems))


def _microphones() -> Iterator[Device]:
    from breathclick.sensors.links.audio import list_microphones

    offered = [microphone for microphone in list_microphones() if microphone.is_offered]
    if not offered:
        raise UnavailableError(NO_MICROPHONE)
    for microphone in sorted(offered, key=lambda microphone: not microphone.is_default):
        yield Device(f"mic:{EXACTLY}{microphone.identity}", microphone.name, (SensorKind.MIC,))


def _serial_ports() -> Iterator[Device]:
    from breathclick.sensors.links.serial_port import usb_ports

    for port in usb_ports():
        yield Device(f"serial:{port.path}", f"{port.name} on {port.path}", (SensorKind.BAND,))


def _bluetooth_devices(scan_s: float) -> Iterator[Device]:
    from breathclick.sensors.drivers.bluetooth_families import BLUETOOTH_DRIVERS
    from breathclick.sensors.links.ble import run_bluetooth, scan

    services = [driver.service for driver in BLUETOOTH_DRIVERS.values()]
    for seen in run_bluetooth(scan(scan_s, services), scan_s + 20):
        for family, driver in BLUETOOTH_DRIVERS.items():
            if driver.recognises(seen):
                if kinds := driver.kinds_of(seen):
                    yield Device(f"{family}:{driver.identity(seen)}", seen.name or seen.address, kinds)
                break
