"""Keys and pointer on macOS, through Quartz. pynput knows the key codes of the layout, and the media keys."""

import time
from typing import Any

import HIServices
import Quartz
from AppKit import NSEvent

from breathclick.control.key_names import MODIFIERS, Button
from breathclick.core.errors import BreathclickError
from breathclick.core.main_thread import on_main_thread
from breathclick.outputs.desktops.contract import KEY_OF_CHARACTER, no_such_key
from breathclick.outputs.desktops.repeater import Repeater

LINES_PER_NOTCH = 3
_PYNPUT_NAMES = {
    **{"primary": "cmd", "switcher": "cmd", "play_pause": "media_play_pause", "mute": "media_volume_mute"},
    **{"next_track": "media_next", "previous_track": "media_previous"},
    **{"volume_up": "media_volume_up", "volume_down": "media_volume_down"},
}
_BUTTONS = {  # Quartz's number, and the word in its events' names. They mean primary and secondary.
    Button.LEFT.value: (0, "Left"),
    Button.RIGHT.value: (1, "Right"),
    Button.MIDDLE.value: (2, "Other"),
}
_FLAGS = {"shift": 1 << 17, "ctrl": 1 << 18, "alt": 1 << 19, "alt_gr": 1 << 19}
_FLAGS |= dict.fromkeys(("cmd", "primary", "switcher"), 1 << 20)
# Signs that take Shift on every common layout have no key of their own for pynput, so shortcuts use the American one.
_SHIFTED = dict(zip('~!@#$%^&*()_+{}|:"<>?', "`1234567890-=[]\\;',./", strict=True))


class MacDesktop:
    def __init__(self) -> None:
        if not HIServices.AXIsProcessTrusted():
            raise BreathclickError(
                "macOS does not let breathclick press keys; allow it, or the terminal that runs it, "
                "under System Settings, Privacy & Security, Accessibility."
            )
        self._keys, self._keyboard, self._characters = on_main_thread(_read_keyboard)
        self._repeater, self._down = Repeater(), set[str]()
        self._clicks, self._last_click = 0, ("", 0.0)

    def set_down(self, name: str, down: bool) -> None:
        if name in _BUTTONS:
            self._set_button(name, down)
            return
        self._repeater.stop(name)
        self._touch(name, down)
        (self._down.add if down else self._down.discard)(name)
        if down and name not in (*MODIFIERS, "caps_lock"):
            times_s = NSEvent.keyRepeatDelay(), NSEvent.keyRepeatInterval()
            self._repeater.start(name, lambda: self._touch(name, True), *times_s)

    def tap(self, name: str, hold_s: float) -> None:
        """macOS repeats no key that a program holds down, so a hang in between does no harm."""
        self._touch(name, True)
        time.sleep(hold_s)
        self._touch(name, False)

    def let_all_up(self) -> None:
        for name in {*self._down, *MODIFIERS} - _BUTTONS.keys():
            self.set_down(name, False)

    def write(self, text: str) -> None:
        """Characters go as themselves, past the layout, Caps Lock and any modifier."""
        for character in text:
            code = self._named(KEY_OF_CHARACTER[character]).value.vk if character in KEY_OF_CHARACTER else None
            for down in (True, False):
                event = Quartz.CGEventCreateKeyboardEvent(None, code or 0, down)
                if code is None:
                    Quartz.CGEventKeyboardSetUnicodeString(event, len(character.encode("utf-16-le")) // 2, character)
                _post(event, 0)
            time.sleep(0.005)

    def move_to(self, x_px: int, y_px: int) -> None:
        dragged = next((_BUTTONS[name] for name in _BUTTONS if name in self._down), None)
        kind = getattr(Quartz, f"kCGEvent{dragged[1]}MouseDragged") if dragged else Quartz.kCGEventMouseMoved
        self._last_click = "", 0.0
        _post(Quartz.CGEventCreateMouseEvent(None, kind, (x_px, y_px), dragged[0] if dragged else 0), self._flags)

    def move_by(self, right_px: int, down_px: int) -> None:
        place = _pointer()
        self.move_to(place.x + right_px, place.y + down_px)

    def scroll(self, right: int, down: int) -> None:
        lines = -LINES_PER_NOTCH * down, -LINES_PER_NOTCH * right
        _post(Quartz.CGEventCreateScrollWheelEvent(None, Quartz.kCGScrollEventUnitLine, 2, *lines), self._flags)

    def close(self) -> None:
        self._repeater.stop()

    @property
    def _flags(self) -> int:
        return sum({_FLAGS.get(name, 0) for name in self._down})

    def _set_button(self, name: str, down: bool) -> None:
        """On macOS it is the sender who says that a click is the second of two."""
        if down:
            again = (
                self._last_click[0] == name and time.monotonic() - self._last_click[1] < NSEvent.doubleClickInterval()
            )
            self._clicks, self._last_click = self._clicks + 1 if again else 1, (name, time.monotonic())
        (self._down.add if down else self._down.discard)(name)
        number, word = _BUTTONS[name]
        kind = getattr(Quartz, f"kCGEvent{word}Mouse{'Down' if down else 'Up'}")
        event = Quartz.CGEventCreateMouseEvent(None, kind, _pointer(), number)
        Quartz.CGEventSetIntegerValueField(event, Quartz.kCGMouseEventClickState, self._clicks)
        _post(event, self._flags)

    def _touch(self, name: str, down: bool) -> None:
        if len(name) > 1:
            self._keyboard.touch(self._named(name), down)
            return
        plain = name if name in self._characters else _SHIFTED.get(name, name.lower())
        if plain in self._characters:
            event = Quartz.CGEventCreateKeyboardEvent(None, self._characters[plain], down)
            if not self._flags:
                Quartz.CGEventKeyboardSetUnicodeString(event, 1, name)
            _post(event, self._flags | _FLAGS["shift"] * (plain != name))
        elif down and self._flags & ~_FLAGS["shift"]:
            raise no_such_key(name)
        elif down:
            self.write(name)

    def _named(self, name: str) -> Any:
        try:
            return self._keys[_PYNPUT_NAMES.get(name, name)]
        except KeyError:
            raise no_such_key(name) from None


def _read_keyboard() -> tuple[Any, Any, dict[str, int]]:
    """Reading the layout crashes the process on any thread but the main one."""
    from pynput import keyboard
    from pynput._util.darwin import get_unicode_to_keycode_map

    return keyboard.Key, keyboard.Controller(), get_unicode_to_keycode_map()


def _pointer() -> Any:
    return Quartz.CGEventGetLocation(Quartz.CGEventCreate(None))


def _post(event: Any, flags: int) -> None:
    Quartz.CGEventSetFlags(event, flags)
    Quartz.CGEventPost(Quartz.kCGHIDEventTap, event)
