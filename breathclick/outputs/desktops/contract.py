"""The whole of what breathclick asks of a desktop's keyboard and pointer. tests/desktops/ holds each back end to it."""

import unicodedata
from typing import Protocol

from breathclick.core.errors import BreathclickError

KEY_OF_CHARACTER = {"\n": "enter", "\t": "tab", " ": "space"}
MODIFIER_IS_DOWN = "Some text was not typed, because Ctrl, Alt or another such key is down; let it up on the keyboard."


class DesktopLostError(BreathclickError):
    """The desktop has ended the connection, and let everything up. It must be opened anew."""


class ConsentAwaitedError(BreathclickError):
    """The desktop is asking a person whether breathclick may press keys."""


class Desktop(Protocol):
    """What a method cannot do, it says with a BreathclickError. It never does something else in its place."""

    def set_down(self, name: str, down: bool) -> None:
        """`name` is a named key, one character, or a `Button`. Letting up what is not down does no harm.

        A key that is down repeats. The left button is the primary one, also for a left-handed mouse.
        """

    def tap(self, name: str, hold_s: float) -> None:
        """Presses a key once, with no repeats, even if that cuts `hold_s` short."""

    def let_all_up(self) -> None:
        """For when it is not known what a process that died had left down."""

    def write(self, text: str) -> None:
        """Types exactly this, whatever the layout and the lock keys. The caller has let its own modifiers up."""

    def move_to(self, x_px: int, y_px: int) -> None: ...

    def move_by(self, right_px: int, down_px: int) -> None: ...

    def scroll(self, right: int, down: int) -> None:
        """In notches of a wheel, each about three lines."""

    def close(self) -> None: ...


def typable(text: str) -> str:
    """With every kind of line end as one character."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if any(unicodedata.category(one) in ("Cc", "Cs") and one not in KEY_OF_CHARACTER for one in text):
        raise BreathclickError("Some text was not typed, because it holds a control character; take that out of it.")
    return text


def no_such_key(name: str) -> BreathclickError:
    return BreathclickError(f"This system has no key called {name}; choose another in the mapping.")
