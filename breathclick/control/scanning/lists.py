"""Choosing an installed program or an open window from a list."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from breathclick.control.actions import MENU, Launch, shorten
from breathclick.control.effects import Notice
from breathclick.control.inquiries import Findings, Inquiry, RaiseWindow
from breathclick.control.mappings.menu_file import Item
from breathclick.control.scanning.choice import Choice, rows_of_at_most
from breathclick.control.scanning.scanner import Outcome, Pace
from breathclick.control.view import Option, Panel, Role

COLUMNS, MOST_SHOWN, MOST_FAVOURITES = 3, 26, 12
LONGEST_LABEL = 34
READ_LIST_S = 1.0
SURE_ENOUGH = 0.85  # a wrong program or window does less harm than a wrong click
NOTHING_LISTED = "There is nothing to choose from here, so the menu opens."


@dataclass(frozen=True)
class Entry:
    label: str = field(repr=False)
    outcome: Outcome | None = None
    inner: tuple["Entry", ...] = ()  # of a group
    likeliness: float = 1.0


class ListScanner:
    def __init__(
        self, title: str, inquiry: Inquiry, entries_in: Callable[[Findings], Sequence[Entry]], *, by_rows: bool
    ) -> None:
        self._title, self._inquiry, self._entries_in, self._by_rows = title, inquiry, entries_in, by_rows
        self._asked = False
        self._trail: list[Sequence[Entry]] = [()]
        self._open()

    def inquiry(self, now: float) -> Inquiry | None:
        asked, self._asked = self._asked, True
        return None if asked else self._inquiry

    def inform(self, answer: Findings) -> Outcome | None:
        if answer.inquiry is not self._inquiry:
            return None
        self._trail = [self._entries_in(answer)]
        if not self._trail[0]:
            return Outcome((MENU,), requests=(Notice(answer.problem or NOTHING_LISTED),))
        self._open()
        return Outcome()

    def begin(self, at: float, pace: Pace) -> None:
        self._choice.begin(at, pace)

    def press(self, onset: float) -> Outcome:
        return self._choose(self._choice.press(onset))

    def expire(self) -> Outcome:
        return self._choose(self._choice.expire())

    @property
    def expires(self) -> float:
        return self._choice.expires

    @property
    def round_s(self) -> float:
        return self._choice.round_s

    @property
    def view(self) -> Panel:
        options = (
            Option(shorten(entry.label, LONGEST_LABEL), turn, _role(entry), favoured=favoured)
            for entry, (turn, favoured) in zip(self._entries, self._choice.turns, strict=True)
        )
        rows = tuple(tuple(next(options) for _ in range(length)) for length in self._rows)
        return Panel(self._title, rows, self._choice.by_clocks)

    def _open(self) -> None:
        self._entries = [*self._trail[-1], Entry("Back" if len(self._trail) > 1 else "Close")]
        self._rows = rows_of_at_most(len(self._entries), COLUMNS)
        weights = [entry.likeliness for entry in self._entries]
        self._choice = Choice(weights, self._rows if self._by_rows else None, sure=SURE_ENOUGH, find_s=READ_LIST_S)

    def _choose(self, index: int | None) -> Outcome:
        if index is None:
            return Outcome()
        entry = self._entries[index]
        if entry.outcome or not (entry.inner or len(self._trail) > 1):
            return entry.outcome or Outcome(close=True)
        self._trail = [*self._trail, entry.inner] if entry.inner else self._trail[:-1]
        self._open()
        return Outcome()


def program_entries(installed: Iterable[str], pinned: Iterable[Item], recent: Iterable[str]) -> list[Entry]:
    """The recent ones and the caregiver's come first, and then all, from A to Z."""
    entries = {name: Entry(name, Outcome((Launch(name),), close=True)) for name in sorted(installed, key=str.casefold)}
    first = {name: entries[name].outcome for name in recent if name in entries}
    own = {item.label: Outcome(item.actions, close=True) for item in pinned if item.actions}
    favourites = dict([*first.items()][: MOST_FAVOURITES // 2]) | own
    shown = [Entry(name, outcome, (), 20 / (2 + place)) for place, (name, outcome) in enumerate(favourites.items())]
    shown, rest = shown[:MOST_FAVOURITES], shown[MOST_FAVOURITES:]
    rest += (entry for name, entry in entries.items() if name not in favourites)
    return [*shown, *_grouped(sorted(rest, key=lambda entry: entry.label.casefold()), MOST_SHOWN - len(shown))]


def window_entries(answer: Findings) -> list[Entry]:
    """The one in focus comes last, since it is the least wanted."""
    windows = [*answer.windows[1:], *answer.windows[:1]]
    entries = [
        Entry(
            window.title or window.program, Outcome(close=True, requests=(RaiseWindow(window.handle),)), (), 8 / place
        )
        for place, window in enumerate(windows, 1)
    ]
    return [*entries[:MOST_FAVOURITES], *_grouped(entries[MOST_FAVOURITES:], MOST_SHOWN - MOST_FAVOURITES)]


def _grouped(entries: list[Entry], room: int) -> list[Entry]:
    if len(entries) <= room:
        return entries
    size = math.ceil(len(entries) / min(room, math.ceil(math.sqrt(len(entries)))))
    groups = [entries[first : first + size] for first in range(0, len(entries), size)]
    return [
        Entry(f"{group[0].label[:15]} \N{EN DASH} {group[-1].label[:15]}", None, tuple(_grouped(group, MOST_SHOWN)), 2)
        if len(group) > 1
        else group[0]
        for group in groups
    ]


def _role(entry: Entry) -> Role:
    return Role.CONTROL if not entry.outcome else Role.WORD if entry.likeliness > 1 else Role.PLAIN
