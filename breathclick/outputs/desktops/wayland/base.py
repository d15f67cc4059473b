"""What the Wayland back ends share. The compositor lets their inputs up when the process ends, however it ends."""

import time
from abc import ABC, abstractmethod

from breathclick.control.key_names import MODIFIERS, Button
from breathclick.outputs.desktops.contract import KEY_OF_CHARACTER
from breathclick.outputs.desktops.keymap import Stroke

LONGEST_TAP_S = 0.15  # programs repeat a held key by themselves, the soonest after about 0.2 s
KEY_GAP_S = 0.003  # a slow program's buffer holds only so many events
BUTTON_CODES = {Button.LEFT.value: 0x110, Button.RIGHT.value: 0x111, Button.MIDDLE.value: 0x112}
HIGH_FUNCTION_KEYS = {f"f{number}": (178 + number,) for number in range(13, 21)}  # layouts give them other symbols


class WaylandDesktop(ABC):
    def __init__(self) -> None:
        self._down: dict[str, Stroke] = {}

    @abstractmethod
    def _stroke(self, name: str) -> Stroke:
        """Raises where there is none."""

    @abstractmethod
    def _send_key(self, key: int, down: bool) -> None: ...

    @abstractmethod
    def _send_button(self, code: int, down: bool) -> None: ...

    def set_down(self, name: str, down: bool) -> None:
        send = self._send_button if name in BUTTON_CODES else self._send_key
        if down:
            self._down[name] = (BUTTON_CODES[name],) if name in BUTTON_CODES else self._to_press(self._stroke(name))
        for code in self._down[name] if down else reversed(self._down.pop(name, ())):
            send(code, down)

    def tap(self, name: str, hold_s: float) -> None:
        self._strike(self._stroke(name), hold_s if name in MODIFIERS else min(hold_s, LONGEST_TAP_S))

    def let_all_up(self) -> None:
        for name in list(self._down):
            self.set_down(name, False)

    def _strike(self, stroke: Stroke, hold_s: float = 0.0) -> None:
        keys = self._to_press(stroke)
        for key in keys:
            self._send_key(key, True)
        time.sleep(hold_s)
        for key in reversed(keys):
            self._send_key(key, False)
        time.sleep(KEY_GAP_S)

    def _to_press(self, stroke: Stroke) -> Stroke:
        held = {key for keys in self._down.values() for key in keys}
        return *(key for key in stroke[:-1] if key not in held), stroke[-1]


def key_names(text: str) -> list[str]:
    return [KEY_OF_CHARACTER.get(character, character) for character in text]
