"""Typing with the user's own layout and lock keys, as the portal and uinput must."""

import unicodedata
from abc import abstractmethod

from breathclick.core.errors import BreathclickError
from breathclick.outputs.desktops.keymap import Stroke
from breathclick.outputs.desktops.wayland import seat
from breathclick.outputs.desktops.wayland.base import WaylandDesktop, key_names

NOT_ON_THE_LAYOUT = "On this desktop only what is on the keyboard layout can be typed; choose a layout that has it."


class UserLayoutDesktop(WaylandDesktop):
    @abstractmethod
    def _strokes(self) -> dict[str, Stroke]:
        """Read anew each time, since the layout may have changed."""

    def write(self, text: str) -> None:
        strokes = self._strokes()
        planned = [strokes[name] for character in key_names(text) for name in _spelling(character, strokes)]
        unlocking = [strokes["caps_lock"]] if "caps_lock" in strokes and seat.caps_lock_is_on() else []
        for stroke in (*unlocking, *planned, *unlocking):
            self._strike(stroke)


def _spelling(name: str, strokes: dict[str, Stroke]) -> list[str]:
    """A letter with an accent may take a dead key."""
    if name in strokes:
        return [name]
    letter, *accents = list(unicodedata.normalize("NFD", name))
    if len(accents) != 1 or not strokes.keys() >= {letter, f"dead {accents[0]}"}:
        raise BreathclickError(f"Some text was not typed. {NOT_ON_THE_LAYOUT}")
    return [f"dead {accents[0]}", letter]
