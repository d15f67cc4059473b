"""Keys and pointer through XTEST, which programs cannot tell from a real keyboard and mouse."""

import operator
import time
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

from Xlib import X
from Xlib.ext.xtest import fake_input

from breathclick.control.key_names import Button
from breathclick.core.errors import BreathclickError
from breathclick.outputs.desktops.contract import KEY_OF_CHARACTER, MODIFIER_IS_DOWN
from breathclick.outputs.desktops.keymap import NUM_LOCK_MASK, Keymap, Stroke, keysym_of
from breathclick.outputs.desktops.x11.keyboard import XkbKeyboard, open_display
from breathclick.outputs.desktops.x11.spare_keys import SpareKeys

SOONEST_REPEAT_S = 0.1
MODIFIER_PATIENCE_S = 1.0
_BUTTONS = {Button.LEFT.value: 1, Button.MIDDLE.value: 2, Button.RIGHT.value: 3}
_WHEEL_UP, _WHEEL_DOWN, _WHEEL_LEFT, _WHEEL_RIGHT = 4, 5, 6, 7


@dataclass(frozen=True)
class _Press:
    codes: Stroke
    latches: int = 0  # modifiers that are latched instead, since their keys would switch the layout


class X11Desktop:
    def __init__(self) -> None:
        self._display = open_display()
        self._keyboard, self._spare = XkbKeyboard(self._display), SpareKeys(self._display)
        self._down: dict[str, _Press] = {}

    def set_down(self, name: str, down: bool) -> None:
        if name in _BUTTONS:
            self._send_button(_BUTTONS[name], down)
        elif down:
            self._down[name] = press = self._press_for(name)
            self._send_down(press)
        else:
            self._send_up(self._down.pop(name) if name in self._down else self._left_over(name))
        self._display.sync()

    def tap(self, name: str, hold_s: float) -> None:
        """The server gets the press and the release at once, and does the waiting, so no hang can come between."""
        press = self._press_for(name)
        repeating = self._display.get_keyboard_control().auto_repeats if hold_s > SOONEST_REPEAT_S else bytes(32)
        silenced = [code for code in press.codes if _has(repeating, code)]
        for code in silenced:
            self._display.change_keyboard_control(key=code, auto_repeat_mode=X.AutoRepeatModeOff)
        self._send_down(press)
        self._send_up(press, hold_s)
        for code in silenced:
            self._display.change_keyboard_control(key=code, auto_repeat_mode=X.AutoRepeatModeOn)
        self._display.sync()

    def let_all_up(self) -> None:
        held = self._display.query_keymap()
        self._send_up(_Press(tuple(code for code in range(256) if _has(held, code))))
        self._down.clear()
        self._display.sync()

    def write(self, text: str) -> None:
        deadline = time.monotonic() + MODIFIER_PATIENCE_S
        while (state := self._keyboard.state()).held:
            if time.monotonic() > deadline:
                raise BreathclickError(MODIFIER_IS_DOWN)
            time.sleep(0.02)
        strokes, locks = self._strokes(state.layout)[1], state.locked & ~NUM_LOCK_MASK
        self._keyboard.set_latched(state.latched, on=False)
        self._keyboard.set_locked(locks, on=False)
        try:
            for character in text:
                press = _Press(self._stroke(strokes, KEY_OF_CHARACTER.get(character, character), may_shift=True))
                self._send_down(press)
                self._send_up(press)
        finally:
            self._keyboard.set_locked(locks, on=True)
            self._display.sync()

    def move_to(self, x_px: int, y_px: int) -> None:
        fake_input(self._display, X.MotionNotify, x=x_px, y=y_px)
        self._display.sync()

    def move_by(self, right_px: int, down_px: int) -> None:
        place = self._display.screen().root.query_pointer()
        self.move_to(place.root_x + right_px, place.root_y + down_px)

    def scroll(self, right: int, down: int) -> None:
        for button in [_WHEEL_DOWN] * down + [_WHEEL_UP] * -down + [_WHEEL_RIGHT] * right + [_WHEEL_LEFT] * -right:
            self._send_button(button, True)
            self._send_button(button, False)
        self._display.sync()

    def close(self) -> None:
        self._keyboard.close()
        self._display.close()

    def _strokes(self, layout: int) -> tuple[Keymap, dict[str, Stroke]]:
        """Read anew each time, since the layout may have changed."""
        while self._display.pending_events():  # notices of such changes, which would pile up
            self._display.next_event()
        self._spare.refresh()
        keymap = self._keyboard.keymap(of_xtest=True)
        return keymap, keymap.strokes(layout, without=self._spare.lent)

    def _stroke(self, strokes: dict[str, Stroke], name: str, *, may_shift: bool) -> Stroke:
        if name in strokes:
            return strokes[name]
        pressed = {code for press in self._down.values() for code in press.codes}
        code, shifted = self._spare.lend(keysym_of(name), pressed, may_shift=may_shift and "shift" in strokes)
        return (*strokes["shift"], code) if shifted else (code,)

    def _press_for(self, name: str) -> _Press:
        state, held = self._keyboard.state(), self._display.query_keymap()
        keymap, strokes = self._strokes(state.layout)
        *modifiers, key = self._stroke(strokes, name, may_shift=False)
        codes = [*(code for code in modifiers if not _has(held, code)), key]
        switching = [
            one for one in codes if keymap.mask_of(one) and keymap.switches_layout(one, state.held, state.layout)
        ]
        return _Press(tuple(code for code in codes if code not in switching), _union(map(keymap.mask_of, switching)))

    def _left_over(self, name: str) -> _Press:
        """The keys that another process would have pressed for it."""
        stroke = self._strokes(self._keyboard.state().layout)[1].get(name)
        return _Press(stroke or tuple(self._spare.lent))

    def _send_down(self, press: _Press) -> None:
        self._latch(press)
        for code in press.codes:
            fake_input(self._display, X.KeyPress, code)

    def _send_up(self, press: _Press, after_s: float = 0) -> None:
        for number, code in enumerate(reversed(press.codes)):
            fake_input(self._display, X.KeyRelease, code, time=0 if number else round(1000 * after_s))
        if press.latches:
            self._keyboard.set_latched(press.latches, on=False)

    def _latch(self, *more: _Press) -> None:
        if mask := _union(press.latches for press in (*self._down.values(), *more)):
            self._keyboard.set_latched(mask, on=True)

    def _send_button(self, meaning: int, down: bool) -> None:
        """A left-handed mouse, or a reversed wheel, has its buttons' meanings changed round."""
        meanings = list(self._display.get_pointer_mapping())
        if meaning not in meanings:
            raise BreathclickError("That mouse button is switched off on this desktop; switch it on with xmodmap.")
        if down:
            self._latch()
        fake_input(self._display, X.ButtonPress if down else X.ButtonRelease, meanings.index(meaning) + 1)


def _has(bits: bytes | list[int], code: int) -> bool:
    return bool(bits[code // 8] >> code % 8 & 1)


def _union(masks: Iterable[int]) -> int:
    return reduce(operator.or_, masks, 0)
