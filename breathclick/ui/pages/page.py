"""What the pages of the main window and the steps of the first start have in common."""

from itertools import chain

from PySide6.QtWidgets import QWidget

from breathclick.engine.state import EngineState
from breathclick.ui.link import EngineLink
from breathclick.ui.widgets.basic import Card, Divider, Part, column, label, scrolling


class Page(QWidget):
    def __init__(self, link: EngineLink) -> None:
        super().__init__()
        self.link = link

    def lay_out(self, title: str, lead: str, *parts: Part, growing: QWidget | None = None) -> None:
        """Spare height goes to `growing`, or else below the last part."""
        words = column(label(title, "title"), *([label(lead, "muted")] if lead else []), gap=0.25)
        layout = column(words, *parts, gap=1, margin=1.6)
        if growing:
            layout.setStretchFactor(growing, 1)
        else:
            layout.addStretch(1)
        self.setLayout(column(scrolling(layout)))
        self.setAccessibleName(title)

    def enter(self) -> None:
        """The page has come into view."""

    def leave(self) -> None:
        """The page has gone out of view."""

    def show_state(self, state: EngineState) -> None:
        """Called many times a second while the page is in view."""


def listed(*lines: Part) -> Card:
    """A card with a rule between its lines."""
    return Card(*list(chain.from_iterable((Divider(), line) for line in lines))[1:], gap=0.55, margin=0.9)
