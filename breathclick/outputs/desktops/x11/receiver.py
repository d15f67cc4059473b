"""Finds out whether the program that has the focus has read the keys sent to it so far."""

import contextlib
import time

import psutil
from Xlib import X, Xatom
from Xlib.display import Display
from Xlib.error import XError
from Xlib.protocol.event import ClientMessage
from Xlib.xobject.drawable import Window

PATIENCE_S = 3.0
IDLE_S = 0.5  # for which a program that cannot be asked must have had nothing to do
LOOK_EVERY_S = 0.02


def has_caught_up(display: Display) -> bool:
    """Waits a little for that."""
    try:
        window = _focused_window(display)
        if window and display.intern_atom("_NET_WM_PING") in window.get_wm_protocols():
            return _answers_ping(display, window)
        owner = window and window.get_full_property(display.intern_atom("_NET_WM_PID"), Xatom.CARDINAL)
    except XError:  # its window has closed
        return True
    return _falls_idle(owner.value[0] if owner else None)


def _focused_window(display: Display) -> Window | None:
    window = display.get_input_focus().focus
    while isinstance(window, Window) and window != display.screen().root:
        if window.get_wm_state():
            return window
        window = window.query_tree().parent
    return None


def _answers_ping(display: Display, window: Window) -> bool:
    """The answer goes to the root window, after all earlier events have been handled."""
    root, stamp = display.screen().root, time.monotonic_ns() // 1_000_000 % 2**31
    ping = [display.intern_atom("_NET_WM_PING"), stamp, window.id, 0, 0]
    root.change_attributes(event_mask=X.SubstructureNotifyMask | X.StructureNotifyMask)  # Qt answers to the latter
    try:
        window.send_event(
            ClientMessage(window=window, client_type=display.intern_atom("WM_PROTOCOLS"), data=(32, ping))
        )
        display.flush()
        for _ in range(round(PATIENCE_S / LOOK_EVERY_S)):
            time.sleep(LOOK_EVERY_S)
            while display.pending_events():
                event = display.next_event()
                if event.type == X.ClientMessage and list(event.data[1][:2]) == ping[:2]:
                    return True
        return False
    finally:
        root.change_attributes(event_mask=X.NoEventMask)


def _falls_idle(pid: int | None) -> bool:
    idle_s = 0.0
    for _ in range(round(PATIENCE_S / LOOK_EVERY_S)):
        time.sleep(LOOK_EVERY_S)
        idle_s += LOOK_EVERY_S
        with contextlib.suppress(psutil.Error):  # it runs on another machine
            if pid and psutil.Process(pid).status() != psutil.STATUS_SLEEPING:
                idle_s = 0.0
        if idle_s >= IDLE_S:
            return True
    return False
