"""The Muse S Athena, which sends all of its sensors through one characteristic. Bad bytes raise ValueError."""

from dataclasses import dataclass

import numpy as np

from breathclick.core.samples import Floats
from breathclick.sensors.protocols.bits import unpack_bits
from breathclick.sensors.protocols.muse import characteristic

DATA = characteristic(0x13)
MORE_DATA = characteristic(0x14)
COUNTER_MODULUS = 256  # only the low byte is followed, which is right whether the counter has one byte or two

_EEG_CHANNELS = {0x11: 4, 0x12: 8}
_OPTICS_CHANNELS = {0x34: 4, 0x35: 8, 0x36: 16}
# The battery's blocks, 0x88 and 0x98, are passed over: OpenMuse and BrainFlow scale them differently by a factor of 2.
_BATTERY_TO_THE_END = 0x88
_BLOCK_BYTES = {0x11: 28, 0x12: 28, 0x34: 30, 0x35: 40, 0x36: 40, 0x47: 36, 0x53: 24, 0x98: 20}
_FIRST_BLOCK_AT = 9
_BLOCK_HEADER_BYTES = 5


@dataclass(frozen=True)
class AthenaPacket:
    counter: int
    optics: Floats  # [samples, 4], counts
    eeg: Floats  # [samples, 4], µV
    whole: bool  # False where an unknown or cut-off block ended the reading early


def decode_notification(content: bytes) -> list[AthenaPacket]:
    packets, at = [], 0
    while at < len(content):
        end = at + content[at]
        if content[at] <= _FIRST_BLOCK_AT + _BLOCK_HEADER_BYTES or end > len(content):
            raise ValueError("not a packet's length")
        packets.append(_decode_packet(content[at:end]))
        at = end
    return packets


def _decode_packet(packet: bytes) -> AthenaPacket:
    optics, eeg, at = [np.empty((0, 4))], [np.empty((0, 4))], _FIRST_BLOCK_AT
    while at < len(packet):
        tag, start = packet[at], at + _BLOCK_HEADER_BYTES
        size = max(2, len(packet) - start) if tag == _BATTERY_TO_THE_END else _BLOCK_BYTES.get(tag)
        if size is None or start + size > len(packet):
            break
        block, at = packet[start : start + size], start + size
        if tag in _OPTICS_CHANNELS:
            optics.append(_first_four(block, 20, _OPTICS_CHANNELS[tag]))
        elif tag in _EEG_CHANNELS:
            eeg.append((_first_four(block, 14, _EEG_CHANNELS[tag]) - 8192) * 1450 / 16383)
    return AthenaPacket(packet[1], np.concatenate(optics), np.concatenate(eeg), not any(packet[at:]))


def _first_four(block: bytes, width: int, channels: int) -> Floats:
    fields = unpack_bits(block, width, 8 * len(block) // width, "little")
    return np.array(fields, dtype=np.float64).reshape(-1, channels)[:, :4]
