"""The virtual keyboard and pointer of sway, Hyprland, labwc and other wlroots desktops. They need no permission.

The keyboard brings a layout and lock keys of its own, so the user's do not matter: an American one, with any other
character added on AltGr as it is needed.
"""

import os
import time

from breathclick.outputs.desktops.keymap import CAPS_LOCK_MASK, KERNEL_OFFSET, Keymap, Stroke, keymap_text, keysym_of
from breathclick.outputs.desktops.wayland.base import WaylandDesktop, key_names
from breathclick.outputs.desktops.wayland.connection import Connection
from breathclick.outputs.desktops.wayland.xwayland import desktop_size

INTERFACES = "wl_seat", "zwp_virtual_keyboard_manager_v1", "zwlr_virtual_pointer_manager_v1"
NOTICED_AFTER_S = 0.1  # programs must ask for a keyboard or pointer that the seat did not have, and read a new layout
KEYMAP_TRUSTED_S = 0.3  # sway puts the user's layout on every keyboard when its settings change
_KEYMAP, _KEY, _MODIFIERS = range(3)
_MOTION, _MOTION_ABSOLUTE, _BUTTON, _AXIS, _FRAME, _AXIS_SOURCE, _AXIS_STOP, _AXIS_DISCRETE = range(8)
_FIXED, _DEGREES_PER_NOTCH = 256, 15
_LETTER_KEYS = [
    f"A{row}{number:02}" for row, count in (("D", 10), ("C", 9), ("B", 7)) for number in range(1, count + 1)
]
_OTHER_KEYS = [*(f"AE{number:02}" for number in range(1, 13)), "AD11", "AD12", "AC10", "AC11", "AB08", "AB09", "AB10"]
_KEYS = [*_LETTER_KEYS, *_OTHER_KEYS]
_FUNCTION_KEYS = "".join(f"override key <FK{number}> {{[F{number}]}};" for number in range(13, 21))


class WlrootsDesktop(WaylandDesktop):
    def __init__(self) -> None:
        super().__init__()
        self._wayland = wayland = Connection()
        seat, keyboards, pointers = map(wayland.bind, INTERFACES)
        self._keyboard, self._pointer = wayland.create(keyboards, 0, seat), wayland.create(pointers, 0, seat)
        self._added = [""] * 2 * len(_KEYS)  # two characters for each key
        self._next_place = self._locked = 0
        self._keys_down: set[int] = set()
        self._used_at = 0.0
        self._make_keymap()

    def write(self, text: str) -> None:
        locked, self._locked = self._locked, 0
        try:
            self._send_modifiers()
            self._add([name for name in dict.fromkeys(key_names(text)) if name not in self._strokes][: len(_KEYS)])
            for name in key_names(text):
                self._strike(self._stroke(name))
        finally:
            self._locked = locked
            self._send_modifiers()

    def move_to(self, x_px: int, y_px: int) -> None:
        self._point(_MOTION_ABSOLUTE, x_px, y_px, *desktop_size())

    def move_by(self, right_px: int, down_px: int) -> None:
        self._point(_MOTION, right_px * _FIXED, down_px * _FIXED)

    def scroll(self, right: int, down: int) -> None:
        for axis, notches in enumerate((down, right)):
            step = 1 if notches > 0 else -1
            for _ in range(abs(notches)):
                self._point(_AXIS_DISCRETE, axis, step * _DEGREES_PER_NOTCH * _FIXED, step)

    def close(self) -> None:
        self._wayland.close()

    def _stroke(self, name: str) -> Stroke:
        if name not in self._strokes:
            self._add([name])
        return self._strokes[name]

    def _add(self, characters: list[str]) -> None:
        """The places are taken in turn, since programs under XWayland read a layout late."""
        for character in characters:
            self._added[self._next_place] = character
            self._next_place = (self._next_place + 1) % len(self._added)
        if characters:
            self._make_keymap()

    def _make_keymap(self) -> None:
        keys = [_FUNCTION_KEYS]
        for key, *characters in zip(_KEYS, self._added[::2], self._added[1::2], strict=True):
            symbols = ", ".join(hex(keysym_of(one)) if one else "NoSymbol" for one in ("", "", *characters))
            kind = "FOUR_LEVEL_SEMIALPHABETIC" if key in _LETTER_KEYS else "FOUR_LEVEL"
            keys.append(f'override key <{key}> {{type[Group1]="{kind}", [{symbols}]}};')
        text = keymap_text("us", "".join(keys))
        self._keymap, self._keymap_text = Keymap(text), text.encode() + b"\0"
        self._strokes = self._keymap.strokes()
        self._send_keymap()
        time.sleep(NOTICED_AFTER_S)

    def _send_keymap(self) -> None:
        with open(os.memfd_create("keymap"), "wb", buffering=0) as file:  # noqa: PTH123 - it has no path
            self._wayland.send(self._keyboard, _KEYMAP, 1, file.write(self._keymap_text), descriptors=[file.fileno()])
        self._send_modifiers()
        self._used_at = time.monotonic()

    def _send_key(self, key: int, down: bool) -> None:
        if not self._keys_down and time.monotonic() - self._used_at > KEYMAP_TRUSTED_S:
            self._send_keymap()
        self._used_at = time.monotonic()
        self._wayland.send(self._keyboard, _KEY, _now_ms(), key - KERNEL_OFFSET, down)
        (self._keys_down.add if down else self._keys_down.discard)(key)
        if down and (key,) == self._strokes["caps_lock"]:
            self._locked ^= CAPS_LOCK_MASK
        if self._keymap.mask_of(key):
            self._send_modifiers()
        self._wayland.roundtrip()

    def _send_modifiers(self) -> None:
        """The compositor does not work them out from a virtual keyboard's keys."""
        held = sum({self._keymap.mask_of(key) for key in self._keys_down})
        self._wayland.send(self._keyboard, _MODIFIERS, held, 0, self._locked, 0)
        self._wayland.roundtrip()

    def _send_button(self, code: int, down: bool) -> None:
        self._point(_BUTTON, code, down)

    def _point(self, opcode: int, *arguments: int) -> None:
        self._wayland.send(self._pointer, opcode, _now_ms(), *arguments)
        self._wayland.send(self._pointer, _FRAME)
        self._wayland.roundtrip()


def _now_ms() -> int:
    return time.monotonic_ns() // 1_000_000
