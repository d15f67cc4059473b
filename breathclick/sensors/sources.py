"""From the name of a source, such as "mic:Headset", to the source."""

import difflib
from pathlib import Path

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.sensors.catalogue import FAMILIES
from breathclick.sensors.driver import DeviceDriver
from breathclick.sensors.dump import PacketDump
from breathclick.sensors.live import LiveSource
from breathclick.sensors.source import Source

_LAYOUT = ",layout="
_COLUMN = ",column="
_OTHER_NAMES = {
    "microphone": "mic",
    "band": "uart",
    "ble": "uart",
    "nus": "uart",
    "ibreath": "uart",
    "phone": "phyphox",
}


def open_source(
    spec: str,
    kind: SensorKind | None = None,
    *,
    speed: float = 1.0,
    column: str | None = None,
    rate_hz: float | None = None,
    layout: str | None = None,
    dump: Path | None = None,
) -> Source:
    """A mistake in the name or a file raises BreathclickError here. A device that is absent never does: it is awaited.

    `speed` paces a file or the simulated person, and math.inf plays as fast as it is read.
    """
    device, _, named_layout = spec.partition(_LAYOUT)
    name, which = _split(device)
    layout = layout or named_layout
    if name == "lsl":
        which, _, named_column = which.partition(_COLUMN)
        column = column or named_column
    family = FAMILIES[name]
    if kind is not None and kind not in family.kinds:
        raise BreathclickError(f"The source {name} gives {' or '.join(family.kinds)}, not {kind}; choose another.")
    if not speed > 0:
        raise BreathclickError(f"--speed {speed:g} cannot be played; give a number above 0.")
    if name in ("file", "sim"):
        if layout or dump:
            raise BreathclickError(f"The source {name} has no packets; leave out --layout and --dump.")
        return _open_playback(name, which, kind, speed, column, rate_hz)
    if layout and name not in ("uart", "serial"):
        raise BreathclickError(f"The source {name} has a packet layout of its own; a layout is for uart and serial.")
    driver = _driver(name, which, kind or family.kinds[0], layout, column)

    settings = _LAYOUT + layout if layout else _COLUMN + column if column and name == "lsl" else ""

    def spec_of(found: str) -> str:
        return (f"{name}:{found}" if found else name) + settings

    return LiveSource(driver, spec_of, PacketDump(dump) if dump else None)


def _split(spec: str) -> tuple[str, str]:
    name, _, which = spec.partition(":")
    name = _OTHER_NAMES.get(name.strip().lower(), name.strip().lower())
    if name not in FAMILIES:
        near = [f"file:{spec}"] if "." in spec else difflib.get_close_matches(name, FAMILIES, n=1)
        if near:
            raise BreathclickError(f'There is no source called "{spec}"; did you mean "{near[0]}"?')
        raise BreathclickError(f'There is no source called "{spec}"; choose from {", ".join(FAMILIES)}.')
    family = FAMILIES[name]
    if family.if_unnamed and not which.strip():
        raise BreathclickError(family.if_unnamed.format(example=family.example))
    return name, which.strip()


def _open_playback(
    name: str, which: str, kind: SensorKind | None, speed: float, column: str | None, rate_hz: float | None
) -> Source:
    from breathclick.recordings.reader import open_recording
    from breathclick.sensors.playback import FileSource, SimulatedSource

    if name == "file":
        path = Path.home() / which[2:] if which.startswith("~/") else Path(which)  # no shell expands file:~
        return FileSource(open_recording(path, kind, column=column, rate_hz=rate_hz), speed)
    if which and not (which.isdecimal() and len(which) < 10):
        raise BreathclickError(f'There is no simulated person "{which}"; give a number, as in sim:3.')
    return SimulatedSource(kind or SensorKind.BAND, int(which or 0), speed)


def _driver(name: str, which: str, kind: SensorKind, layout: str, column: str | None) -> DeviceDriver:
    """Each is imported only when it is asked for, because its library is slow to load."""
    match name:
        case "mic":
            from breathclick.sensors.drivers.microphone import Microphone

            return Microphone(which)
        case "phyphox":
            from breathclick.sensors.drivers.phyphox import Phyphox

            return Phyphox(which)
        case "lsl":
            from breathclick.sensors.drivers.lsl import LabStream

            return LabStream(which, kind, column)
        case "serial":
            from breathclick.sensors.drivers.serial_board import SerialBoard
            from breathclick.sensors.layout_file import load_layout

            return SerialBoard(which, load_layout(layout) if layout else None)
        case "uart":
            from breathclick.sensors.drivers.uart import UartBand
            from breathclick.sensors.layout_file import load_layout

            return UartBand(which, kind, load_layout(layout or "text"))
        case _:
            from breathclick.sensors.drivers.bluetooth_families import BLUETOOTH_DRIVERS

            return BLUETOOTH_DRIVERS[name](which, kind)
