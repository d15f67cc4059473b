"""The Muse 2 and the Muse S, and the commands that Athena shares with them. Bad bytes raise ValueError."""

import re
from dataclasses import dataclass

import numpy as np

from breathclick.core.samples import EEG_PREFIX, Floats
from breathclick.sensors.protocols.bits import unpack_bits


def characteristic(number: int) -> str:
    return f"273e{number:04x}-4c4d-454d-96be-f03bac821358"


SERVICE = "0000fe8d-0000-1000-8000-00805f9b34fb"
CONTROL = characteristic(0x01)
EEG = tuple(characteristic(number) for number in (0x03, 0x04, 0x05, 0x06))
TELEMETRY = characteristic(0x0B)
PPG = tuple(characteristic(number) for number in (0x0F, 0x10, 0x11))

EEG_CHANNELS = tuple(EEG_PREFIX + site for site in ("tp9", "af7", "af8", "tp10"))
EEG_HZ = 256.0
PPG_HZ = 64.0
COUNTER_MODULUS = 2**16
_PACKET_BYTES = 20
_MAX_REPLY_BYTES = 2048
_BATTERY = re.compile(rb'"bp"\s*:\s*(\d{1,3})[.\d]*\s*[,}]')


@dataclass(frozen=True)
class MusePacket:
    counter: int
    values: Floats


def command(text: str) -> bytes:
    return bytes([len(text) + 1]) + text.encode("ascii") + b"\n"


def _unpack(packet: bytes, width: int) -> MusePacket:
    if len(packet) != _PACKET_BYTES:
        raise ValueError("not a packet's length")
    fields = unpack_bits(packet[2:], width, 144 // width, "big")
    return MusePacket(int.from_bytes(packet[:2], "big"), np.array(fields, dtype=np.float64))


def decode_ppg(packet: bytes) -> MusePacket:
    return _unpack(packet, 24)


def decode_eeg(packet: bytes) -> MusePacket:
    """In µV."""
    raw = _unpack(packet, 12)
    return MusePacket(raw.counter, (raw.values - 2048) * 0.48828125)


def decode_battery_percent(telemetry: bytes) -> float:
    return float(_unpack(telemetry, 16).values[0]) / 512


def read_reply(waiting: bytes, piece: bytes) -> tuple[bytes, int | None]:
    """Adds a piece of a JSON reply. Returns what is still incomplete, and the battery's percent if it was told."""
    whole, brace, rest = (waiting + piece[1 : 1 + piece[0]] if piece else waiting).rpartition(b"}")
    battery = _BATTERY.search(whole + brace)
    return rest[-_MAX_REPLY_BYTES:], int(battery[1]) if battery else None
