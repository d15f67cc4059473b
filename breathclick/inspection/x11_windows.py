"""The open windows, from an X11 window manager (EWMH). Under Wayland it knows only those that run on XWayland."""

import contextlib
from typing import Any

import psutil
from Xlib import X, error
from Xlib.display import Display
from Xlib.protocol.event import ClientMessage

from breathclick.control.inquiries import Area, OpenWindow
from breathclick.core.errors import BreathclickError
from breathclick.inspection.contract import WINDOW_GONE

_FROM_A_PAGER = 2  # a window manager grants this without question
_UNLISTED = "_NET_WM_STATE_SKIP_TASKBAR", "_NET_WM_WINDOW_TYPE_DOCK", "_NET_WM_WINDOW_TYPE_DESKTOP"


class X11Windows:
    def __init__(self) -> None:
        try:
            self._display = Display()
        except (error.DisplayError, error.ConnectionClosedError, OSError) as failure:
            raise BreathclickError("This desktop does not tell where other programs' windows are.") from failure
        self._root = self._display.screen().root.id

    def focused(self) -> OpenWindow | None:
        return self._describe(self._active())

    def focused_place(self) -> tuple[int, int, Area] | None:
        """Its number, its process and its area."""
        with contextlib.suppress(error.XError):
            if number := self._active():
                window = self._window(number)
                size, corner = window.get_geometry(), self._window(self._root).translate_coords(window, 0, 0)
                process = next(iter(self._read(number, "_NET_WM_PID")), 0)
                return number, process, Area(corner.x, corner.y, size.width, size.height)
        return None

    def all(self) -> list[OpenWindow]:
        numbers = reversed(list(self._read(self._root, "_NET_CLIENT_LIST_STACKING")))
        unlisted = set(map(self._display.get_atom, _UNLISTED))
        listed = (
            number
            for number in numbers
            if unlisted.isdisjoint([*self._read(number, "_NET_WM_STATE"), *self._read(number, "_NET_WM_WINDOW_TYPE")])
        )
        return list(filter(None, map(self._describe, listed)))

    def bring_forward(self, handle: str) -> None:
        if int(handle) not in self._read(self._root, "_NET_CLIENT_LIST"):
            raise BreathclickError(WINDOW_GONE)
        kind, details = self._display.get_atom("_NET_ACTIVE_WINDOW"), (32, [_FROM_A_PAGER, X.CurrentTime, 0, 0, 0])
        message = ClientMessage(window=int(handle), client_type=kind, data=details)
        self._window(self._root).send_event(message, X.SubstructureRedirectMask | X.SubstructureNotifyMask)
        self._display.sync()

    def _active(self) -> int:
        return int(next(iter(self._read(self._root, "_NET_ACTIVE_WINDOW")), 0))

    def _describe(self, number: int) -> OpenWindow | None:
        if not number:
            return None
        title = bytes(self._read(number, "_NET_WM_NAME") or self._read(number, "WM_NAME")).decode(errors="replace")
        program = bytes(self._read(number, "WM_CLASS")).decode(errors="replace").partition("\0")[0]
        with contextlib.suppress(psutil.Error, IndexError):
            program = program or psutil.Process(self._read(number, "_NET_WM_PID")[0]).name()
        return OpenWindow(str(number), program, title) if program or title else None

    def _window(self, number: int) -> Any:
        return self._display.create_resource_object("window", number)

    def _read(self, number: int, name: str) -> Any:
        with contextlib.suppress(error.XError):
            if found := self._window(number).get_full_property(self._display.get_atom(name), X.AnyPropertyType):
                return found.value
        return b""
