"""What each system must tell of other programs. A BreathclickError's words are shown to the user."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Protocol

from breathclick.control.inquiries import Area, OpenWindow, Target
from breathclick.control.state import Screen

MOST_TARGETS = 600
WINDOW_GONE = "That window has closed."


class Tree(Protocol):
    def targets(self, screens: tuple[Screen, ...]) -> list[Target]:
        """Of the window in focus and its open menus, at most MOST_TARGETS."""

    def reread(self, target: Target, screens: tuple[Screen, ...]) -> Target | None:
        """As it is now. None if it has gone, or another window has the focus."""


class WindowList(Protocol):
    def focused(self) -> OpenWindow | None: ...

    def all(self) -> list[OpenWindow]:
        """The frontmost first."""

    def bring_forward(self, handle: str) -> None: ...


def digest_of(program: str, role: object, name: str) -> str:
    """So that what was clicked can be remembered without its name. Nameless targets cannot be told apart."""
    return hashlib.sha256(f"{program}\n{role}\n{name}".encode(errors="replace")).hexdigest()[:12] if name else ""


def with_surround(targets: Iterable[Target], pages: Sequence[Area]) -> list[Target]:
    """Where a window shows web pages, what lies outside them is their surround."""
    return [
        replace(one, in_surround=True) if pages and not any(page.holds(*one.area.centre) for page in pages) else one
        for one in targets
    ]
