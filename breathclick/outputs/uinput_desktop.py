"""Keys and pointer for Wayland, through virtual devices in the kernel.

The kernel knows places on a keyboard, not symbols. XWayland mirrors the compositor's layout and the desktop's size, so
both are read from it. Without it the layout is taken to be American.
"""

import contextlib
import string
import time
from typing import Any

from evdev import AbsInfo, UInput, UInputError, ecodes

from breathclick.control.key_names import Button
from breathclick.core.errors import BreathclickError
from breathclick.outputs.x11_layout import X11Layout, keysym_of

ABSOLUTE_RANGE = 65535
NOTICED_AFTER_S = 0.3  # the compositor misses what a device sends before it has opened it
EVENT_GAP_S = 0.003  # a reader's buffer holds only a few dozen events
_X_CODE_OFFSET = 8
_KEY_CODES = range(1, 248)

_BUTTONS = {
    Button.LEFT.value: ecodes.BTN_LEFT,
    Button.RIGHT.value: ecodes.BTN_RIGHT,
    Button.MIDDLE.value: ecodes.BTN_MIDDLE,
}
_KERNEL_NAMES = {
    **{"ctrl": "LEFTCTRL", "alt": "LEFTALT", "shift": "LEFTSHIFT", "cmd": "LEFTMETA", "alt_gr": "RIGHTALT"},
    **{"primary": "LEFTCTRL", "switcher": "LEFTALT", "menu": "COMPOSE", "print_screen": "SYSRQ"},
    **{"next_track": "NEXTSONG", "previous_track": "PREVIOUSSONG", "\n": "ENTER", "\t": "TAB", " ": "SPACE"},
}
_AMERICAN_SIGNS = "GRAVE MINUS EQUAL LEFTBRACE RIGHTBRACE BACKSLASH SEMICOLON APOSTROPHE COMMA DOT SLASH"
_AMERICAN_KEYS = [*string.ascii_uppercase, *string.digits, *_AMERICAN_SIGNS.split()]
_AMERICAN_PLAIN = string.ascii_lowercase + string.digits + "`-=[]\\;',./"
_AMERICAN_SHIFTED = string.ascii_uppercase + ")!@#$%^&*(" + '~_+{}|:"<>?'


class UinputDesktop:
    """The kernel lets every input up when the process ends, however it ends."""

    def __init__(self) -> None:
        axis = AbsInfo(value=0, min=0, max=ABSOLUTE_RANGE, fuzz=0, flat=0, resolution=0)
        motions = [ecodes.REL_X, ecodes.REL_Y, ecodes.REL_WHEEL, ecodes.REL_HWHEEL]
        try:
            self._keys = UInput(
                {ecodes.EV_KEY: [*_KEY_CODES, *_BUTTONS.values()], ecodes.EV_REL: motions}, "breathclick"
            )
            places: Any = {
                ecodes.EV_KEY: [ecodes.BTN_LEFT],
                ecodes.EV_ABS: [(ecodes.ABS_X, axis), (ecodes.ABS_Y, axis)],
            }
            self._places = UInput(places, "breathclick pointer")
        except (UInputError, OSError) as error:
            raise BreathclickError(
                "On Wayland breathclick needs permission to use /dev/uinput; "
                'run "sudo sh installers/linux/allow-uinput.sh" once, then log in again.'
            ) from error
        self._layout: X11Layout | None = None
        with contextlib.suppress(BreathclickError):
            self._layout = X11Layout()
        self._down: dict[str, list[int]] = {}
        time.sleep(NOTICED_AFTER_S)

    def set_down(self, name: str, down: bool) -> None:
        if down:
            *modifiers, code = self._codes(name)
            held = {each for codes in self._down.values() for each in codes}
            self._down[name] = [*(each for each in modifiers if each not in held), code]
        for code in self._down[name] if down else self._down.pop(name, [])[::-1]:
            _send(self._keys, ecodes.EV_KEY, {code: int(down)})

    def tap(self, name: str, hold_s: float) -> None:
        self.set_down(name, True)
        time.sleep(hold_s)
        self.set_down(name, False)

    def let_all_up(self) -> None:
        for name in list(self._down):
            self.set_down(name, False)

    def write(self, text: str) -> None:
        for character in text:
            self.tap(character, 0)

    def click(self, button: str, count: int) -> None:
        for down in (True, False) * count:
            self.set_down(button, down)

    def move_to(self, x_px: int, y_px: int) -> None:
        if not self._layout:
            raise BreathclickError("The pointer needs XWayland to learn the size of the desktop; switch it on.")
        width, height = self._layout.desktop_size()
        x, y = int((x_px + 0.5) / width * ABSOLUTE_RANGE), int((y_px + 0.5) / height * ABSOLUTE_RANGE)
        for shift in (1, 0):  # the kernel drops a position that equals the last, though a mouse has moved since
            _send(self._places, ecodes.EV_ABS, {ecodes.ABS_X: x + shift, ecodes.ABS_Y: y + shift})

    def move_by(self, right_px: int, down_px: int) -> None:
        _send(self._keys, ecodes.EV_REL, {ecodes.REL_X: right_px, ecodes.REL_Y: down_px})

    def scroll(self, right: int, down: int) -> None:
        _send(self._keys, ecodes.EV_REL, {ecodes.REL_HWHEEL: right, ecodes.REL_WHEEL: -down})

    def _codes(self, name: str) -> list[int]:
        if name in _BUTTONS:
            return [_BUTTONS[name]]
        if name in _KERNEL_NAMES or len(name) > 1:
            return [_kernel_code(_KERNEL_NAMES.get(name) or name.replace("_", "").upper())]
        if self._layout:
            if codes := self._layout.find(keysym_of(name), is_character=True):
                return [code - _X_CODE_OFFSET for code in codes]
        elif name in _AMERICAN_PLAIN:
            return [_kernel_code(_AMERICAN_KEYS[_AMERICAN_PLAIN.index(name)])]
        elif name in _AMERICAN_SHIFTED:
            return [ecodes.KEY_LEFTSHIFT, _kernel_code(_AMERICAN_KEYS[_AMERICAN_SHIFTED.index(name)])]
        raise BreathclickError(
            "On Wayland only what is on the keyboard layout can be typed; choose a layout that has it."
        )


def _kernel_code(name: str) -> int:
    return int(ecodes.ecodes[f"KEY_{name}"])


def _send(device: UInput, kind: int, values: dict[int, int]) -> None:
    for code, value in values.items():
        device.write(kind, code, value)
    device.syn()
    time.sleep(EVENT_GAP_S)
