"""As much of Wayland's wire protocol as sending input takes. The Python libraries for it need a compiler."""

import os
import socket
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from breathclick.outputs.desktops.contract import DesktopLostError

TIMEOUT_S = 3.0
LOST = "The Wayland desktop does not answer; start breathclick from the desktop, or add --dry-run."
_DISPLAY, _SYNC, _GET_REGISTRY, _ERROR = 1, 0, 1, 0


@dataclass(frozen=True)
class WaylandEvent:
    sender: int
    opcode: int
    body: bytes


class Connection:
    def __init__(self) -> None:
        path = Path(os.environ.get("XDG_RUNTIME_DIR", ""), os.environ.get("WAYLAND_DISPLAY", "wayland-0"))
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.settimeout(TIMEOUT_S)
        self._newest, self._unread, self._spare_ids = _DISPLAY, b"", list[int]()
        self.descriptors: list[int] = []  # those that came with events, for the caller to take
        try:
            self._socket.connect(str(path))
        except OSError as error:
            self.close()
            raise DesktopLostError(LOST) from error
        self._registry = self.create(_DISPLAY, _GET_REGISTRY)
        self.interfaces: dict[str, int] = {}
        for event in self.roundtrip():
            if (event.sender, event.opcode) == (self._registry, 0):
                number, length = struct.unpack_from("=II", event.body)
                self.interfaces.setdefault(event.body[8 : 7 + length].decode(), number)

    def bind(self, interface: str) -> int:
        """In its first version."""
        return self.create(self._registry, 0, self.interfaces[interface], interface, 1)

    def create(self, parent: int, opcode: int, *arguments: int | str) -> int:
        """For a request whose last argument is a new object."""
        self._newest += not self._spare_ids
        created = self._spare_ids.pop() if self._spare_ids else self._newest
        self.send(parent, opcode, *arguments, created)
        return created

    def send(self, receiver: int, opcode: int, *arguments: int | str, descriptors: Sequence[int] = ()) -> None:
        body = b"".join(map(_packed, arguments))
        try:
            socket.send_fds(
                self._socket, [struct.pack("=II", receiver, len(body) + 8 << 16 | opcode) + body], descriptors
            )
        except OSError as error:
            raise DesktopLostError(LOST) from error

    def roundtrip(self) -> list[WaylandEvent]:
        """Waits until the compositor has handled every request, and gives its events meanwhile."""
        callback, events = self.create(_DISPLAY, _SYNC), []
        while (event := self._next_event()).sender != callback:
            if (event.sender, event.opcode) == (_DISPLAY, _ERROR):
                raise DesktopLostError("The Wayland desktop refused breathclick's input; allow it in its settings.")
            events.append(event)
        self._spare_ids.append(callback)
        return events

    def close(self) -> None:
        self._socket.close()
        while self.descriptors:
            os.close(self.descriptors.pop())

    def _next_event(self) -> WaylandEvent:
        self._receive(8)
        sender, word = struct.unpack_from("=II", self._unread)
        self._receive(size := word >> 16)
        body, self._unread = self._unread[8:size], self._unread[size:]
        return WaylandEvent(sender, word & 0xFFFF, body)

    def _receive(self, size: int) -> None:
        while len(self._unread) < size:
            try:
                more, descriptors, _, _ = socket.recv_fds(self._socket, 4096, 28, socket.MSG_CMSG_CLOEXEC)
            except OSError as error:
                raise DesktopLostError(LOST) from error
            if not more:
                raise DesktopLostError(LOST)
            self._unread += more
            self.descriptors += descriptors


def _packed(argument: int | str) -> bytes:
    if isinstance(argument, int):
        return struct.pack("=I", argument & 0xFFFFFFFF)
    text = argument.encode() + b"\0"
    return struct.pack("=I", len(text)) + text + bytes(-len(text) % 4)
