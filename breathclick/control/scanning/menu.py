"""The menu: pages of items under a moving highlight."""

from breathclick.control.mappings.menu_file import FIRST_PAGE, HELP_ITEM, Item, MenuPages
from breathclick.control.scanning.scanner import Highlight, Outcome, Pace
from breathclick.control.view import Option, Panel, Role

MAX_DEPTH = 20  # pages may open each other in a ring


class Menu:
    def __init__(self, pages: MenuPages) -> None:
        self._pages = pages
        self._trail = [FIRST_PAGE]
        self._open()

    def begin(self, at: float, pace: Pace) -> None:
        self._highlight.begin(at, pace)

    def press(self, onset: float) -> Outcome:
        index = self._highlight.press(onset)
        return Outcome() if index is None else self._choose(index)

    def expire(self) -> Outcome:
        return self._choose(self._highlight.expire())

    @property
    def expires(self) -> float:
        return self._highlight.expires

    @property
    def round_s(self) -> float:
        return self._highlight.round_s

    @property
    def view(self) -> Panel:
        options = zip(self._items, self._highlight.turns, strict=True)
        return Panel(self._page.title, tuple((Option(item.label, turn, _role(item)),) for item, turn in options))

    def _open(self) -> None:
        self._page = self._pages[self._trail[-1]]
        self._items = (*self._page.items, Item("Back" if len(self._trail) > 1 else "Close"))
        self._highlight = Highlight(len(self._items))

    def _choose(self, index: int) -> Outcome:
        item = self._items[index]
        if item is self._items[-1] and len(self._trail) > 1:
            self._trail.pop()
        elif item.page:
            self._trail = [*self._trail[:MAX_DEPTH], item.page]
        else:
            return Outcome(item.actions, close=not item.stay)
        self._open()
        return Outcome()


def _role(item: Item) -> Role:
    if HELP_ITEM.actions[0] in item.actions:
        return Role.HELP
    return Role.PLAIN if item.actions or item.page else Role.CONTROL
