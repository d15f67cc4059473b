"""Serial ports through pyserial."""

import errno
import os
import sys
import threading
from collections.abc import Iterator
from dataclasses import dataclass

import serial
from serial.tools import list_ports

from breathclick.sensors.driver import UnavailableError

READ_EVERY_S = 0.1
_BUFFER_BYTES = 4096  # what the system holds for a port, at the least
_BITS_PER_BYTE = 10


@dataclass(frozen=True)
class UsbPort:
    path: str
    name: str
    identity: tuple[int, int, str | None]  # maker, product and serial number

    def is_at(self, path: str) -> bool:
        return self.path.casefold() in (path.casefold(), os.path.realpath(path).casefold())


def usb_ports() -> list[UsbPort]:
    return [
        UsbPort(port.device, port.product or port.description, (port.vid, port.pid, port.serial_number))
        for port in list_ports.comports()
        if port.vid is not None
    ]


def open_port(path: str, baud: int) -> serial.Serial:
    try:
        return serial.Serial(path, baud, timeout=0, write_timeout=1.0, exclusive=True)
    except (serial.SerialException, ValueError) as error:
        raise UnavailableError(_explain(path, error)) from error


def read_batches(port: serial.Serial, closed: threading.Event) -> Iterator[bytes]:
    """What has arrived, perhaps nothing, about ten times a second. A blocking read would wake for every few bytes."""
    pause_s = min(READ_EVERY_S, _BUFFER_BYTES / 3 * _BITS_PER_BYTE / port.baudrate)
    content = b""
    while not closed.wait(0 if len(content) > _BUFFER_BYTES / 2 else pause_s):
        content = port.read(_BUFFER_BYTES)
        yield content


def _explain(path: str, error: Exception) -> str:
    code = getattr(error, "errno", None)
    if code == errno.EACCES and sys.platform == "linux":
        return f"This account may not open {path}; add it to the group dialout, then log in again."
    if code == errno.EACCES:
        return f"This account may not open {path}; add it to the group that owns the port, then log in again."
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in str(error):  # the second is how Windows says so
        return f"Another program is using {path}; close that program."
    if code == errno.ENOENT or "FileNotFoundError" in str(error):
        return f"There is no port {path}; plug in the board, or find its port with `breathclick devices`."
    return f"{path} cannot be opened as a serial port; plug the board in again, or check the port's name."
