"""The impedance boards of ProtoCentral. Their values are counts of the converter, and there is no checksum."""

import math
import struct
from dataclasses import dataclass

from breathclick.sensors.protocols.framing import Decoded, find_start

BAUD_RATES = (115_200, 57_600)
BLE_SERVICE = "00001122-0000-1000-8000-00805f9b34fb"
BLE_RESPIRATION = "babe4a4c-7789-11ed-a1eb-0242ac120002"
BLE_HZ = 62.5  # only a start: the real rate is measured

_START = b"\x0a\xfa"
_HEADER_BYTES = 5
_MAX_PAYLOAD_BYTES = 256


@dataclass(frozen=True)
class Board:
    name: str
    respiration: str  # a struct format that picks it out of the payload
    rate_hz: float


# Several boards use one type of frame, so the payload's length has to tell them apart.
_ADS1292R = Board("ADS1292R", "<2xh", 125.0)
_MAX30001 = Board("MAX30001", "<4xi", 128.0)
_HEALTHYPI_5 = Board("HealthyPi 5", "<4xi", 62.5)
_BOARDS = {
    (2, 8): _ADS1292R,  # protocentral-ads1292r-arduino, 02.OpenView.ino
    (2, 9): _ADS1292R,  # the same library's Example-1-ECG-Respiration-Plot-Openview.ino adds a zero
    (2, 12): _MAX30001,
    (2, 20): Board("HealthyPi 4", "<2xh", 125.0),
    (2, 22): _HEALTHYPI_5,
    (3, 50): Board("HealthyPi 5", "<32x4i", 62.5),
}
# protocentral_max30001_arduino_library: Example1-ECG-BioZ-stream-Openview.ino ends every second payload so, and leaves
# its impedance 0. The later 01.OpenView.ino flags none, and sends the heart rate and its interval in these bytes.
_MAX30001_SKIP = b"\xff\0\0\0"


@dataclass(frozen=True)
class BoardFrame:
    board: Board
    respiration: tuple[float, ...]  # NaN where the frame takes a sample's time and holds none


def decode_serial(content: bytes) -> Decoded[BoardFrame]:
    frames, bad, at = [], 0, 0
    while True:
        start = find_start(content, _START, at)
        bad, at = bad + (start > at), start
        if len(content) < at + _HEADER_BYTES:
            break
        length, kind = struct.unpack_from("<HB", content, at + 2)
        end = at + _HEADER_BYTES + length
        ending = content[end : end + 2]
        if length <= _MAX_PAYLOAD_BYTES and ending in (b"", b"\x00"):
            break
        if length > _MAX_PAYLOAD_BYTES or not ending.startswith((b"\x0b", b"\x00\x0b")):
            bad, at = bad + 1, find_start(content, _START, at + 1)
            continue
        payload, at = content[at + _HEADER_BYTES : end], end + ending.index(b"\x0b") + 1
        board = _BOARDS.get((kind, length))
        if board is None:
            bad += 1
        elif board is _MAX30001 and payload.endswith(_MAX30001_SKIP):
            frames.append(BoardFrame(board, (math.nan,)))
        elif not (board is _HEALTHYPI_5 and payload[8]):  # that byte marks a frame with no new respiration value
            frames.append(BoardFrame(board, struct.unpack_from(board.respiration, payload)))
    return Decoded(frames, content[at:], bad)


def decode_notification(packet: bytes) -> tuple[int, ...]:
    """A HealthyPi 5 over Bluetooth. Bad bytes raise ValueError."""
    if not packet or len(packet) % 4:
        raise ValueError("the packet ends inside a sample")
    return struct.unpack(f"<{len(packet) // 4}i", packet)
