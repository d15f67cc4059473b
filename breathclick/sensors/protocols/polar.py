"""Polar's measurement data service, as the H10, the Verity Sense and the OH1 speak it. Bad bytes raise ValueError."""

import struct
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from breathclick.core.samples import Floats
from breathclick.sensors.protocols.bits import unpack_bits

SERVICE = "fb005c80-02e7-f387-1cad-8acd2d8df0c8"
CONTROL = "fb005c81-02e7-f387-1cad-8acd2d8df0c8"
DATA = "fb005c82-02e7-f387-1cad-8acd2d8df0c8"
HEART_RATE = "00002a37-0000-1000-8000-00805f9b34fb"

REPLY = 0xF0
STOPPED_BY_DEVICE = 0x01
MAX_PACKET_BYTES = 512
MAX_RATE_HZ = 208  # SDK mode offers twice this, which would only cost battery
_HAS_BEAT_INTERVALS = 0x10  # in the flags of the standard Heart Rate Measurement


class Operation(IntEnum):
    SETTINGS = 1
    START = 2
    STOP = 3


class Stream(IntEnum):
    PPG = 1
    ACCELERATION = 2
    SDK_MODE = 9  # started like a stream (polar-ble-sdk: PmdMeasurementType.kt, and startSDKMode in BlePMDClient.kt)


class StreamSetting(IntEnum):
    RATE = 0
    RESOLUTION = 1
    RANGE = 2
    MILLI_RANGE = 3
    CHANNELS = 4
    FACTOR = 5
    SECURITY = 6


class ReplyStatus(IntEnum):
    OK = 0
    BAD_TYPE = 2
    UNSUPPORTED = 3
    ALREADY = 6
    BAD_STATE = 12
    ON_CHARGER = 13


StreamSettings = Mapping[int, tuple[float, ...]]
_SETTING_FORMATS = {0: "<H", 1: "<H", 2: "<H", 3: "<I", 4: "<B", 5: "<f", 6: "16x"}
# By stream and frame type: the channels, the bits of a whole value, and what turns it into g or counts.
_FRAMES = {
    (Stream.ACCELERATION, 0x00): (3, 8, 1e-3),
    (Stream.ACCELERATION, 0x01): (3, 16, 1e-3),
    (Stream.ACCELERATION, 0x02): (3, 24, 1e-3),
    (Stream.ACCELERATION, 0x80): (3, 16, 1.0),
    (Stream.ACCELERATION, 0x81): (3, 16, 1e-3),
    (Stream.PPG, 0x00): (4, 24, 1.0),
    (Stream.PPG, 0x80): (4, 24, 1.0),
}


@dataclass(frozen=True)
class ControlReply:
    operation: int
    status: int
    more: bool
    payload: bytes


@dataclass(frozen=True)
class PolarFrame:
    stream: Stream
    last_sample_ns: int
    counts: Floats  # [samples, channels]
    unit: float
    compressed: bool

    def values(self, factor: float) -> Floats:
        """Acceleration in g. The `factor` from the reply to START applies to compressed frames only."""
        return self.counts * self.unit * (factor if self.compressed else 1.0)


def request(operation: Operation, stream: Stream, settings: Mapping[int, int] | None = None) -> bytes:
    chosen = (bytes([key, 1]) + struct.pack(_SETTING_FORMATS[key], value) for key, value in (settings or {}).items())
    return bytes([operation, stream]) + b"".join(chosen)


def best_settings(offered: StreamSettings) -> dict[int, int]:
    """The device fills a packet before it sends, so the highest rate has the least delay. The least range is finest."""
    rates = tuple(rate for rate in offered.get(StreamSetting.RATE, ()) if rate <= MAX_RATE_HZ)
    offered = {**offered, StreamSetting.RATE: rates} if rates else offered
    preferences = (
        (StreamSetting.RATE, max),
        (StreamSetting.RESOLUTION, max),
        (StreamSetting.RANGE, min),
        (StreamSetting.CHANNELS, max),
    )
    return {key: int(best(offered[key])) for key, best in preferences if offered.get(key)}


def has_heartbeat(measurement: bytes) -> bool:
    """By the intervals between beats: an H10 does not report skin contact (polar-ble-sdk, issue 470)."""
    return len(measurement) > 3 and bool(measurement[0] & _HAS_BEAT_INTERVALS)


def decode_reply(packet: bytes) -> ControlReply:
    if len(packet) < 4 or packet[0] != REPLY:
        raise ValueError("not a reply")
    return ControlReply(packet[1], packet[3], packet[4:5] not in (b"", b"\0"), packet[5:])


def decode_settings(payload: bytes) -> StreamSettings:
    """Stops at whatever is no whole setting: an H10 ends one reply with a stray byte."""
    settings, at = {}, 0
    while at + 2 <= len(payload) and payload[at] in _SETTING_FORMATS:
        layout = _SETTING_FORMATS[payload[at]]
        end = at + 2 + payload[at + 1] * struct.calcsize(layout)
        if end > len(payload):
            break
        settings[payload[at]] = tuple(
            value for item in struct.iter_unpack(layout, payload[at + 2 : end]) for value in item
        )
        at = end
    return settings


def decode_frame(packet: bytes) -> PolarFrame:
    if not 10 < len(packet) <= MAX_PACKET_BYTES:
        raise ValueError("not a frame's length")
    stream, payload, compressed = Stream(packet[0] & 0x3F), packet[10:], bool(packet[9] & 0x80)
    if (stream, packet[9]) not in _FRAMES:
        raise ValueError("an unknown type of frame")
    channels, bits, unit = _FRAMES[stream, packet[9]]
    if compressed:
        fields = _decompress(payload, channels, bits)
    elif len(payload) % (channels * bits // 8):
        raise ValueError("the frame ends inside a sample")
    else:
        fields = unpack_bits(payload, bits, 8 * len(payload) // bits, "little", signed=True)
    counts = np.array(fields, dtype=np.float64).reshape(-1, channels)
    stamp_ns = int.from_bytes(packet[1:9], "little")
    return PolarFrame(stream, stamp_ns, counts.cumsum(axis=0) if compressed else counts, unit, compressed)


def _decompress(payload: bytes, channels: int, bits: int) -> list[int]:
    """The reference sample, and then each sample's difference from the one before."""
    at = channels * bits // 8
    fields = unpack_bits(payload[:at], bits, channels, "little", signed=True)
    while at < len(payload):
        if at + 2 > len(payload) or payload[at] > 32:
            raise ValueError("a damaged block")
        width, count = payload[at], payload[at + 1] * channels
        end = at + 2 + (width * count + 7) // 8
        fields += unpack_bits(payload[at + 2 : end], width, count, "little", signed=True)
        at = end
    return fields
