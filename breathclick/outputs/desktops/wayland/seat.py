"""The user's keyboard and mouse, as far as a Wayland desktop tells a program that does not have the focus."""

import contextlib
import os
import re
import subprocess
from pathlib import Path
from typing import Any

from jeepney import DBusAddress, Introspectable, Message, MessageType, Properties, new_method_call
from jeepney.io.blocking import open_dbus_connection

from breathclick.outputs.desktops.keymap import Keymap, Stroke, keymap_text
from breathclick.outputs.desktops.wayland.connection import Connection

TIMEOUT_S = 2.0
_GET_KEYBOARD, _HAS_KEYBOARD = 1, 2
_MUTTER, _MUTTER_SESSIONS = "org.gnome.Mutter.RemoteDesktop", "/org/gnome/Mutter/RemoteDesktop/Session"
_GNOME_LAYOUTS_AT_ONCE = 3


def read_keymap() -> Keymap:
    """American, where the desktop has no keyboard at all."""
    with contextlib.closing(Connection()) as wayland:
        seat = wayland.bind("wl_seat")
        if any(event.sender == seat and event.body[0] & _HAS_KEYBOARD for event in wayland.roundtrip()):
            wayland.create(seat, _GET_KEYBOARD)
            wayland.roundtrip()
        if not wayland.descriptors:
            return Keymap(keymap_text("us"))
        file = wayland.descriptors[0]
        return Keymap(os.pread(file, os.fstat(file).st_size, 0).partition(b"\0")[0].decode(errors="replace"))


def active_layout(keymap: Keymap) -> int | None:
    """None where there are several, and the desktop is neither GNOME nor KDE."""
    if keymap.layouts == 1:
        return 0
    chosen, recent = (re.findall(r"\(.*?\)", gnome_setting("input-sources", key)) for key in ("sources", "mru-sources"))
    if chosen:
        return next((chosen.index(source) for source in recent if source in chosen), 0) % _GNOME_LAYOUTS_AT_ONCE
    index = _ask(new_method_call(DBusAddress("/Layouts", "org.kde.keyboard", "org.kde.KeyboardLayouts"), "getLayout"))
    return index if isinstance(index, int) else None


def shortcut_stroke(name: str) -> Stroke | None:
    """Programs know Ctrl+C under a Russian layout by the key that it has under a Latin one."""
    keymap = read_keymap()
    return next(filter(None, (keymap.strokes(layout).get(name) for layout in range(keymap.layouts))), None)


def caps_lock_is_on() -> bool:
    """GNOME tells it during remote control. Otherwise the keyboard's lamp does."""
    listing = _ask(Introspectable(_MUTTER_SESSIONS, _MUTTER).Introspect())
    for name in re.findall(r'<node name="(\w+)"', listing or ""):
        session = DBusAddress(f"{_MUTTER_SESSIONS}/{name}", _MUTTER, f"{_MUTTER}.Session")
        if state := _ask(Properties(session).get("CapsLockState")):
            return bool(state[1])
    with contextlib.suppress(OSError):
        return any(lamp.read_text().strip() != "0" for lamp in Path("/sys/class/leds").glob("*::capslock/brightness"))
    return False


def gnome_setting(group: str, key: str) -> str:
    """Empty on any other desktop."""
    if "GNOME" in os.environ.get("XDG_CURRENT_DESKTOP", "").upper():
        with contextlib.suppress(OSError, subprocess.SubprocessError):
            command = ["gsettings", "get", f"org.gnome.desktop.{group}", key]
            return subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT_S, check=True).stdout.strip()
    return ""


def _ask(call: Message) -> Any:
    with contextlib.suppress(OSError, KeyError, ValueError, RuntimeError), open_dbus_connection() as bus:
        reply = bus.send_and_get_reply(call, timeout=TIMEOUT_S)
        return None if reply.header.message_type is MessageType.error else reply.body[0]
    return None
