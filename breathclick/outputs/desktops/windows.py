"""Keys and pointer on Windows, through SendInput."""

import contextlib
import ctypes
import sys
import time
from collections.abc import Iterator
from ctypes import wintypes

from breathclick.control.key_names import MODIFIERS, Button
from breathclick.core.errors import BreathclickError
from breathclick.outputs.desktops.contract import KEY_OF_CHARACTER, MODIFIER_IS_DOWN
from breathclick.outputs.desktops.repeater import Repeater

assert sys.platform == "win32"

MODIFIER_PATIENCE_S = 1.0
NOTCH = 120
_SHIFT, _CTRL, _ALT, _ALT_GR, _WIN = 0xA0, 0xA2, 0xA4, 0xA5, 0x5B
_SHORTCUT_KEYS = _CTRL, 0xA3, _ALT, _ALT_GR, _WIN, 0x5C
_VIRTUAL_KEYS = {
    **{"backspace": 0x08, "tab": 0x09, "enter": 0x0D, "caps_lock": 0x14, "esc": 0x1B, "space": 0x20},
    **{"page_up": 0x21, "page_down": 0x22, "end": 0x23, "home": 0x24, "left": 0x25, "up": 0x26, "right": 0x27},
    **{"down": 0x28, "print_screen": 0x2C, "insert": 0x2D, "delete": 0x2E, "menu": 0x5D},
    **{"mute": 0xAD, "volume_down": 0xAE, "volume_up": 0xAF, "next_track": 0xB0, "previous_track": 0xB1},
    **{"play_pause": 0xB3, "shift": _SHIFT, "ctrl": _CTRL, "primary": _CTRL, "alt": _ALT, "switcher": _ALT},
    **{"alt_gr": _ALT_GR, "cmd": _WIN},
    **{f"f{number}": 0x6F + number for number in range(1, 21)},
}
# Without the flag these would be the keypad's keys, with which Shift selects nothing.
_EXTENDED_KEYS = {*range(0x21, 0x29), 0x2C, 0x2D, 0x2E, _WIN, 0x5C, 0x5D, 0xA3, _ALT_GR, *range(0xAD, 0xB4)}
_EXTENDED, _UP, _UNICODE = 1, 2, 4
_MOVE, _WHEEL, _SIDEWAYS_WHEEL = 0x1, 0x800, 0x1000
# The virtual key of each button, and the flag that presses it. Twice that flag lets it up.
_BUTTONS = {Button.LEFT.value: (1, 0x2), Button.RIGHT.value: (2, 0x8), Button.MIDDLE.value: (4, 0x20)}
_SWAPPED = {Button.LEFT.value: Button.RIGHT.value, Button.RIGHT.value: Button.LEFT.value}
_SM_SWAPBUTTON, _SPI_GETKEYBOARDSPEED, _SPI_GETKEYBOARDDELAY = 23, 0x0A, 0x16
_PER_MONITOR_AWARE = ctypes.c_void_p(-3)


class _MouseInput(ctypes.Structure):
    _fields_ = (
        *((name, wintypes.LONG) for name in ("dx", "dy", "data")),
        *((name, wintypes.DWORD) for name in ("flags", "time")),
        ("extra", ctypes.c_size_t),
    )


class _KeyInput(ctypes.Structure):
    _fields_ = (
        *((name, wintypes.WORD) for name in ("virtual_key", "scan")),
        *((name, wintypes.DWORD) for name in ("flags", "time")),
        ("extra", ctypes.c_size_t),
    )


class _EitherInput(ctypes.Union):
    _fields_ = (("mouse", _MouseInput), ("key", _KeyInput))


class _Input(ctypes.Structure):
    _fields_ = (("is_key", wintypes.DWORD), ("input", _EitherInput))


_user32 = ctypes.WinDLL("user32")  # an instance of its own, since other libraries declare these functions differently
_user32.GetForegroundWindow.restype = wintypes.HWND
_user32.GetWindowThreadProcessId.argtypes = wintypes.HWND, ctypes.c_void_p
_user32.GetKeyboardLayout.restype = wintypes.HKL
_user32.VkKeyScanExW.restype, _user32.VkKeyScanExW.argtypes = ctypes.c_short, (wintypes.WCHAR, wintypes.HKL)
_user32.MapVirtualKeyExW.argtypes = wintypes.UINT, wintypes.UINT, wintypes.HKL
_user32.SetThreadDpiAwarenessContext.restype = ctypes.c_void_p


class WindowsDesktop:
    def __init__(self) -> None:
        self._down: dict[str, list[int]] = {}  # the virtual keys that were pressed for each name
        self._repeater = Repeater()

    def set_down(self, name: str, down: bool) -> None:
        if name in _BUTTONS:
            self._set_button(name, down)
        elif not down:
            self._repeater.stop(name)
            keys = self._down.pop(name, None)
            _send(*_keys(keys or [key for key in self._virtual_keys(name) if _is_down(key)], down=False))
        elif keys := self._keys_to_press(name):
            self._down[name] = keys
            _send(*_keys(keys, down=True))
            if name not in (*MODIFIERS, "caps_lock"):
                self._repeater.start(
                    name, lambda: _send(*_keys(keys[-1:], down=True), quietly=True), *_repeat_times_s()
                )
        else:
            raise _not_on_the_layout(name)

    def tap(self, name: str, hold_s: float) -> None:
        """Windows repeats no key that a program holds down, so a hang in between does no harm."""
        if keys := self._keys_to_press(name):
            _send(*_keys(keys, down=True))
            time.sleep(hold_s)
            _send(*_keys(keys, down=False))
        elif any(map(_is_down, _SHORTCUT_KEYS)):
            raise _not_on_the_layout(name)
        else:
            _send(*_character(name))

    def let_all_up(self) -> None:
        self._repeater.stop()
        self._down.clear()
        _send(*_keys([key for key in range(8, 255) if _is_down(key)], down=False))

    def write(self, text: str) -> None:
        """Characters go as themselves, past the layout and Caps Lock."""
        deadline = time.monotonic() + MODIFIER_PATIENCE_S
        while any(map(_is_down, _SHORTCUT_KEYS)):
            if time.monotonic() > deadline:
                raise BreathclickError(MODIFIER_IS_DOWN)
            time.sleep(0.02)
        for character in text:
            if character in KEY_OF_CHARACTER:
                self.tap(KEY_OF_CHARACTER[character], 0)
            else:
                _send(*_character(character))
            time.sleep(0.01)  # some programs read a character's value late, and would get the next one's

    def move_to(self, x_px: int, y_px: int) -> None:
        with _real_pixels():
            _user32.SetCursorPos(x_px, y_px)
        _send(_mouse(_MOVE))  # some programs notice only input

    def move_by(self, right_px: int, down_px: int) -> None:
        """Not as a relative motion, which Windows would accelerate."""
        place = wintypes.POINT()
        with _real_pixels():
            _user32.GetCursorPos(ctypes.byref(place))
        self.move_to(place.x + right_px, place.y + down_px)

    def scroll(self, right: int, down: int) -> None:
        for flag, notches in ((_WHEEL, -down), (_SIDEWAYS_WHEEL, right)):
            _send(*[_mouse(flag, NOTCH if notches > 0 else -NOTCH)] * abs(notches))

    def close(self) -> None:
        self._repeater.stop()

    def _set_button(self, name: str, down: bool) -> None:
        """SendInput means the buttons by their places, whatever they have been swapped to mean."""
        swapped = _user32.GetSystemMetrics(_SM_SWAPBUTTON)
        key, flag = _BUTTONS[_SWAPPED.get(name, name) if swapped else name]
        if down:
            self._down[name] = [flag]
            _send(_mouse(flag))
        elif pressed := self._down.pop(name, [flag] * _is_down(key)):  # a lone release would open a context menu
            _send(_mouse(2 * pressed[0]))

    def _keys_to_press(self, name: str) -> list[int]:
        keys = self._virtual_keys(name)
        return [*(key for key in keys[:-1] if not _is_down(key)), *keys[-1:]]

    def _virtual_keys(self, name: str) -> list[int]:
        """Any modifiers, and then the key. Empty for a character that the layout in use lacks."""
        if len(name) > 1:
            return [_VIRTUAL_KEYS[name]]
        found = _user32.VkKeyScanExW(name, _layout()) if ord(name) <= 0xFFFF else -1
        if found != -1 and not found >> 11:
            return [*(key for bit, key in enumerate((_SHIFT, _CTRL, _ALT), 8) if found >> bit & 1), found & 0xFF]
        in_shortcut = any(map(_is_down, _SHORTCUT_KEYS))  # Ctrl+C is the C key under a Russian layout too
        return [ord(name.upper())] if name.isascii() and name.isalnum() and in_shortcut else []


def _not_on_the_layout(name: str) -> BreathclickError:
    return BreathclickError(f"The keyboard layout has no key for {name}; choose another key in the mapping.")


def _layout() -> int | None:
    """Each window has its own."""
    layout: int | None = _user32.GetKeyboardLayout(
        _user32.GetWindowThreadProcessId(_user32.GetForegroundWindow(), None)
    )
    return layout


def _is_down(key: int) -> bool:
    return bool(_user32.GetAsyncKeyState(key) & 0x8000)


def _repeat_times_s() -> tuple[float, float]:
    """The delay and the interval that the user has set."""
    delay, speed = wintypes.DWORD(1), wintypes.DWORD(31)
    _user32.SystemParametersInfoW(_SPI_GETKEYBOARDDELAY, 0, ctypes.byref(delay), 0)
    _user32.SystemParametersInfoW(_SPI_GETKEYBOARDSPEED, 0, ctypes.byref(speed), 0)
    return 0.25 * (delay.value + 1), 1 / (2.5 + 27.5 * speed.value / 31)


@contextlib.contextmanager
def _real_pixels() -> Iterator[None]:
    before = _user32.SetThreadDpiAwarenessContext(_PER_MONITOR_AWARE)
    try:
        yield
    finally:
        _user32.SetThreadDpiAwarenessContext(ctypes.c_void_p(before))


def _keys(keys: list[int], *, down: bool) -> Iterator[_Input]:
    """With their scan codes, by which games and browsers know keys."""
    for key in keys if down else reversed(keys):
        flags = _EXTENDED * (key in _EXTENDED_KEYS) | _UP * (not down)
        yield _Input(1, _EitherInput(key=_KeyInput(key, _user32.MapVirtualKeyExW(key, 0, _layout()), flags)))


def _character(character: str) -> Iterator[_Input]:
    for unit in memoryview(character.encode("utf-16-le")).cast("H"):
        for flags in (_UNICODE, _UNICODE | _UP):
            yield _Input(1, _EitherInput(key=_KeyInput(0, unit, flags)))


def _mouse(flags: int, data: int = 0) -> _Input:
    return _Input(0, _EitherInput(mouse=_MouseInput(0, 0, data, flags)))


def _send(*inputs: _Input, quietly: bool = False) -> None:
    sent = _user32.SendInput(len(inputs), (_Input * len(inputs))(*inputs), ctypes.sizeof(_Input)) if inputs else 0
    if sent != len(inputs) and not quietly:
        # Not a BreathclickError, so that the ledger tries a release again.
        raise PermissionError("Windows takes no input, as on its lock screen and its permission prompts")
