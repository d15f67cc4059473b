"""Presses the key that gives a symbol under the X server's present layout.

pynput sends characters as synthetic events, which terminals ignore, and presses a symbol's key without its Shift or
AltGr, from a layout that it read once. So on X11 keys go straight through XTEST.
"""

import contextlib
import time
from collections.abc import Iterator

from Xlib import XK, X
from Xlib.display import Display
from Xlib.error import ConnectionClosedError, DisplayError
from Xlib.ext.xtest import fake_input

from breathclick.core.errors import BreathclickError

SETTLE_S = 0.03  # programs need a moment to read a changed layout
_SHIFT, _ALT_GR, _CAPS_LOCK = XK.XK_Shift_L, 0xFE03, XK.XK_Caps_Lock
_UNICODE = 0x01000000
# Layouts still use the numbers that these had before Unicode, and no longer the one that pynput has for AltGr.
_KEYSYMS = {"alt_gr": _ALT_GR, "€": 0x20AC, "œ": 0x13BD, "Œ": 0x13BC}
_MARK = 0xFFFFFF  # VoidSymbol, in the third column of a key that is on loan, so that a later run can reuse it
# The columns of the core keyboard map that belong to the first and second layouts, and the modifiers that reach each.
_COLUMNS = (
    {0: (), 1: (_SHIFT,), 4: (_ALT_GR,), 5: (_SHIFT, _ALT_GR)},
    {2: (), 3: (_SHIFT,)},
)


def keysym_of(character: str) -> int:
    return _KEYSYMS.get(character) or ord(character) | (_UNICODE if ord(character) > 0xFF else 0)


class X11Layout:
    def __init__(self) -> None:
        try:
            self._display = Display()
        except (DisplayError, ConnectionClosedError, OSError, OverflowError) as error:
            raise BreathclickError(
                "There is no display to press keys on; start breathclick inside a desktop session, or add --dry-run."
            ) from error
        self._down: dict[int, list[int]] = {}  # for each symbol, the key codes that were pressed for it
        self._loans = 0

    def set_down(self, symbol: str | int, down: bool) -> None:
        keysym = symbol if isinstance(symbol, int) else keysym_of(symbol)
        if down:
            codes = self._down[keysym] = self._codes_to_press(symbol)
        else:
            codes = (self._down.pop(keysym, None) or self.find(keysym, is_character=isinstance(symbol, str)))[::-1]
        for code in codes:
            fake_input(self._display, X.KeyPress if down else X.KeyRelease, code)
        self._display.sync()

    def tap(self, symbol: str | int, hold_s: float) -> None:
        """The server gets the press and the release at once, and does the waiting, so no hang can come between."""
        codes = self._codes_to_press(symbol)
        for code in codes:
            fake_input(self._display, X.KeyPress, code)
        for code in reversed(codes):
            fake_input(self._display, X.KeyRelease, code, time=round(1000 * hold_s) if code == codes[-1] else 0)
        self._display.sync()

    def let_all_up(self) -> None:
        held = self._display.query_keymap()
        for code in (code for code in range(256) if held[code // 8] >> code % 8 & 1):
            fake_input(self._display, X.KeyRelease, code)
        self._display.sync()

    def desktop_size(self) -> tuple[int, int]:
        geometry = self._display.screen().root.get_geometry()
        return geometry.width, geometry.height

    @contextlib.contextmanager
    def without_caps_lock(self) -> Iterator[None]:
        locked = self._display.screen().root.query_pointer().mask & X.LockMask
        for down in (True, False) if locked else ():
            self.set_down(_CAPS_LOCK, down)
        try:
            yield
        finally:
            for down in (True, False) if locked else ():
                self.set_down(_CAPS_LOCK, down)

    def _codes_to_press(self, symbol: str | int) -> list[int]:
        keysym = symbol if isinstance(symbol, int) else keysym_of(symbol)
        *modifiers, code = self.find(keysym, is_character=isinstance(symbol, str)) or [self._borrow(keysym)]
        held = self._display.query_keymap()
        return [*(each for each in modifiers if not held[each // 8] >> each % 8 & 1), code]

    def _table(self) -> dict[int, list[int]]:
        while self._display.pending_events():  # notices of layout changes, which would pile up
            self._display.next_event()
        first, last = self._display.display.info.min_keycode, self._display.display.info.max_keycode
        return dict(enumerate(map(list, self._display.get_keyboard_mapping(first, last - first + 1)), first))

    def find(self, keysym: int, *, is_character: bool) -> list[int]:
        """The key codes of the modifiers, and then of the key. Empty if the layout lacks the symbol."""
        table = self._table()
        layout = self._display.screen().root.query_pointer().mask >> 13 & 3 if is_character else 0
        plain = {symbols[0]: code for code, symbols in reversed(table.items())}
        for column, modifiers in (_COLUMNS[layout] if layout < len(_COLUMNS) else {}).items():
            for code, symbols in table.items():
                if symbols[column : column + 1] == [keysym] and all(modifier in plain for modifier in modifiers):
                    return [*(plain[modifier] for modifier in modifiers), code]
        return []

    def _borrow(self, keysym: int) -> int:
        """Puts the symbol on a key that the layout does not use. They are taken in turn, as programs read them late."""
        pressed = {code for codes in self._down.values() for code in codes}
        spare = [
            code
            for code, symbols in self._table().items()
            if (not any(symbols) or _MARK in symbols) and code not in pressed and code > 8
        ]
        if not spare:
            raise BreathclickError("The keyboard layout lacks a symbol and has no key to spare; choose another layout.")
        code = spare[self._loans % len(spare)]
        self._loans += 1
        self._display.change_keyboard_mapping(code, [[keysym, keysym, keysym, keysym, _MARK, _MARK]])
        self._display.sync()
        time.sleep(SETTLE_S)
        return code
