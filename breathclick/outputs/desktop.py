"""The whole of what breathclick asks of an operating system's keyboard and pointer."""

from typing import Protocol


class Desktop(Protocol):
    def set_down(self, name: str, down: bool) -> None:
        """`name` is a named key, one character, or a `Button`. Letting up what is not down does no harm."""

    def tap(self, name: str, hold_s: float) -> None:
        """Presses a key and lets it up. Where the system allows, it comes up even if this process hangs meanwhile."""

    def let_all_up(self) -> None:
        """For when it is not known what a process that died had left down."""

    def write(self, text: str) -> None:
        """Types exactly this, whatever the keyboard layout."""

    def click(self, button: str, count: int) -> None: ...

    def move_to(self, x_px: int, y_px: int) -> None: ...

    def move_by(self, right_px: int, down_px: int) -> None: ...

    def scroll(self, right: int, down: int) -> None: ...
