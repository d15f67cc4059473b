"""Puts symbols that the layout lacks on keys that it does not use.

A program looks a key up only when it gets round to it, so a key keeps its symbols until the program has caught up.
"""

import time

from Xlib import Xatom
from Xlib.display import Display

from breathclick.core.errors import BreathclickError
from breathclick.outputs.desktops.keymap import KERNEL_OFFSET
from breathclick.outputs.desktops.x11.receiver import has_caught_up

SETTLE_S = 0.03  # programs need a moment to read a changed layout
_PROPERTY = "_BREATHCLICK_SPARE_KEYS"  # on the root window, so that a later run can reuse the keys


class SpareKeys:
    def __init__(self, display: Display) -> None:
        self._display, self._root = display, display.screen().root
        self._property = display.intern_atom(_PROPERTY)
        self._free: list[int] = []
        self.lent: dict[int, list[int]] = {}  # each key's plain and shifted symbol; the longest unused comes first
        self._read: set[int] = set()  # keys whose every press the program has read

    def refresh(self) -> None:
        """A change of layout takes every key back."""
        first, last = KERNEL_OFFSET + 1, self._display.display.info.max_keycode
        table = dict(enumerate(self._display.get_keyboard_mapping(first, last - first + 1), first))
        self._free = [code for code, symbols in table.items() if not any(symbols)]
        stored = self._root.get_full_property(self._property, Xatom.CARDINAL)
        rows = zip(*[iter(stored.value if stored else ())] * 3, strict=False)
        lent = {code: [plain, shifted] for code, plain, shifted in rows if code in table and table[code][0] == plain}
        self.lent = {code: lent[code] for code in (*(lent.keys() - self.lent.keys()), *self.lent) if code in lent}

    def lend(self, symbol: int, pressed: set[int], *, may_shift: bool) -> tuple[int, bool]:
        """The key for a symbol, and whether it takes Shift. A shortcut needs a key to itself, and text only half."""
        code = next((code for code, own in self.lent.items() if _serves(own, symbol, may_shift)), None)
        if code is None:
            half_used = [code for code, (plain, shifted) in self.lent.items() if may_shift and plain == shifted]
            code = half_used[0] if half_used else self._vacant(pressed)
            self.lent[code] = [self.lent[code][0], symbol] if half_used else [symbol, symbol * may_shift]
            self._display.change_keyboard_mapping(code, [self.lent[code]])
            rows = [number for each, symbols in self.lent.items() for number in (each, *symbols)]
            self._root.change_property(self._property, Xatom.CARDINAL, 32, rows)
            self._display.sync()
            time.sleep(SETTLE_S)
        self.lent[code] = self.lent.pop(code)
        self._read.discard(code)
        return code, self.lent[code][0] != symbol

    def _vacant(self, pressed: set[int]) -> int:
        if self._free:
            return self._free.pop()
        code = next((code for code in self.lent if code not in pressed), None)
        if code is None:
            raise BreathclickError("The keyboard layout lacks a symbol and has no key to spare; choose another layout.")
        if code not in self._read:
            if not has_caught_up(self._display):
                raise BreathclickError("Some text was not typed, because the program is not answering; try again.")
            self._read = set(self.lent)
        return code


def _serves(symbols: list[int], symbol: int, may_shift: bool) -> bool:
    """With no shifted symbol, the server gives a letter's key its capital."""
    return symbol in symbols if may_shift else symbols == [symbol, 0]
