"""What the controller asks about other programs, and the answers. `inspection` finds them, in the background.

Names and titles come from other programs. They are shown as plain text, and reach no log.
"""

from dataclasses import dataclass, field

from breathclick.control.state import Screen


@dataclass(frozen=True)
class Area:
    """In the pixels that the pointer is moved in."""

    x: int
    y: int
    width: int
    height: int

    @property
    def centre(self) -> tuple[int, int]:
        return self.x + self.width // 2, self.y + self.height // 2

    def holds(self, x: float, y: float) -> bool:
        return self.x <= x < self.x + self.width and self.y <= y < self.y + self.height

    def within(self, other: "Area | Screen") -> "Area":
        """Without any width or height if they do not meet."""
        x, y = max(self.x, other.x), max(self.y, other.y)
        right, bottom = (
            min(self.x + self.width, other.x + other.width),
            min(self.y + self.height, other.y + other.height),
        )
        return Area(x, y, max(right - x, 0), max(bottom - y, 0))


@dataclass(frozen=True)
class Target:
    """Something in view that can be clicked."""

    handle: str = field(repr=False)  # by which it is found again
    area: Area
    digest: str = ""  # of its program, role and name: the same on another day
    takes_text: bool = False
    in_popup: bool = False  # an open menu, list or dialog
    is_password: bool = False
    in_surround: bool = False  # of a web page or a window: a browser's own buttons, the task bar


@dataclass(frozen=True)
class OpenWindow:
    handle: str
    program: str = field(repr=False)
    title: str = field(repr=False)


@dataclass(frozen=True)
class FindTargets:
    screens: tuple[Screen, ...]


@dataclass(frozen=True)
class CheckTarget:
    target: Target
    screens: tuple[Screen, ...]


@dataclass(frozen=True)
class ListPrograms:
    pass


@dataclass(frozen=True)
class ListWindows:
    pass


@dataclass(frozen=True)
class RaiseWindow:
    handle: str


@dataclass(frozen=True)
class FindFocus:
    pass


Inquiry = FindTargets | CheckTarget | ListPrograms | ListWindows | RaiseWindow | FindFocus


@dataclass(frozen=True)
class Findings:
    inquiry: Inquiry
    targets: tuple[Target, ...] = ()  # for CheckTarget: that one, if it is still where it was
    programs: tuple[str, ...] = field(default=(), repr=False)
    windows: tuple[OpenWindow, ...] = ()  # the one in focus, and then by how lately they were used
    problem: str = ""  # a sentence, if there is no answer
