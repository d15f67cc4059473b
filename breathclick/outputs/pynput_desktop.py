"""Keys and pointer through pynput, on Windows, macOS and X11."""

import sys
import time
from typing import Any

from breathclick.control.key_names import MODIFIERS, Button
from breathclick.core.errors import BreathclickError

_ON_MACOS = sys.platform == "darwin"
_PYNPUT_NAMES = {
    "primary": "cmd" if _ON_MACOS else "ctrl",
    "switcher": "cmd" if _ON_MACOS else "alt",
    "play_pause": "media_play_pause",
    "next_track": "media_next",
    "previous_track": "media_previous",
    "volume_up": "media_volume_up",
    "volume_down": "media_volume_down",
    "mute": "media_volume_mute",
}
_CONTROL_CHARACTERS = {"\n": "enter", "\t": "tab", " ": "space"}


class PynputDesktop:
    """On macOS, make it on the main thread. That reads the keyboard layout, which crashes on any other."""

    def __init__(self) -> None:
        self._x11 = None
        if sys.platform == "darwin":
            _check_macos_permission()
        elif sys.platform != "win32":
            from breathclick.outputs.x11_layout import X11Layout

            self._x11 = X11Layout()  # first, since it explains a missing display and pynput does not
        from pynput import keyboard, mouse

        self._keys, self._buttons = keyboard, mouse.Button
        self._keyboard, self._mouse = keyboard.Controller(), mouse.Controller()

    def set_down(self, name: str, down: bool) -> None:
        if name in tuple(Button):
            (self._mouse.press if down else self._mouse.release)(self._buttons[Button(name).side])
        elif self._x11:
            self._x11.set_down(self._x11_symbol(name), down)
        else:
            self._keyboard.touch(name if len(name) == 1 else self._named(name), down)

    def tap(self, name: str, hold_s: float) -> None:
        if self._x11:
            self._x11.tap(self._x11_symbol(name), hold_s)
        else:  # those systems repeat no key that a program holds down
            self.set_down(name, True)
            time.sleep(hold_s)
            self.set_down(name, False)

    def let_all_up(self) -> None:
        if self._x11:
            self._x11.let_all_up()
        else:
            for name in MODIFIERS:  # other keys do no harm there, since those systems do not repeat them
                self.set_down(name, False)

    def write(self, text: str) -> None:
        if not self._x11:
            self._keyboard.type(text)
            return
        with self._x11.without_caps_lock():
            for character in text:
                self.tap(_CONTROL_CHARACTERS.get(character, character), 0)

    def click(self, button: str, count: int) -> None:
        self._mouse.click(self._buttons[Button(button).side], count)

    def move_to(self, x_px: int, y_px: int) -> None:
        self._mouse.position = x_px, y_px

    def move_by(self, right_px: int, down_px: int) -> None:
        self._mouse.move(right_px, down_px)

    def scroll(self, right: int, down: int) -> None:
        self._mouse.scroll(right, -down)

    def _x11_symbol(self, name: str) -> str | int:
        symbol: str | int = name if len(name) == 1 or name == "alt_gr" else self._named(name).value.vk
        return symbol

    def _named(self, name: str) -> Any:
        try:
            return self._keys.Key[_PYNPUT_NAMES.get(name, name)]
        except KeyError:
            raise BreathclickError(f"This system has no key called {name}; choose another in the mapping.") from None


def _check_macos_permission() -> None:
    import HIServices

    if not HIServices.AXIsProcessTrusted():
        raise BreathclickError(
            "macOS does not let breathclick press keys; allow it, or the terminal that runs it, "
            "under System Settings, Privacy & Security, Accessibility."
        )
