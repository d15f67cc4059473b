"""The reading bar. It stays open, and at rest a breath can do nothing but turn the page."""

import math

from breathclick.control.actions import PressKeys
from breathclick.control.scanning.scanner import Highlight, Outcome, Pace
from breathclick.control.view import Option, Panel, ReadingView, Role, Turn

NEXT, BACK, CLOSE = "Next page", "Back", "Close"
TURNS = {NEXT: Outcome((PressKeys(("page_down",)),)), BACK: Outcome((PressKeys(("page_up",)),))}
_LABELS = NEXT, BACK, CLOSE


class ReadingBar:
    """After each turn of the page, the highlight passes once over the other choices, and comes to rest again."""

    round_s = math.inf

    def __init__(self) -> None:
        self._highlight = Highlight(len(_LABELS))
        self._last: str | None = None

    def begin(self, at: float, pace: Pace) -> None:
        self._highlight.begin(at, pace)
        self._turns, self._rests_from = self._highlight.turns, math.inf
        if not pace.stepping:
            passing = [Turn(turn.start, turn.length_s) for turn in self._turns if turn]
            self._rests_from = passing[-1].start + passing[-1].length_s if self._last else at
            self._turns = (passing[1], passing[0], passing[2]) if self._last == BACK else tuple(passing)
        self._pace = pace

    def press(self, onset: float) -> Outcome:
        if self._pace.stepping:
            self._highlight.press(onset)
            return Outcome()
        at = onset - self._pace.timing.bias_s
        lit = (
            label for label, turn in zip(_LABELS, self._turns, strict=True) if turn and turn.progress(at) is not None
        )
        return self.choose(next(lit, self._last or NEXT) if at < self._rests_from else NEXT)

    def expire(self) -> Outcome:
        return self.choose(_LABELS[self._highlight.expire()])

    def choose(self, label: str) -> Outcome:
        self._last = label
        return TURNS.get(label, Outcome(close=True))

    @property
    def expires(self) -> float:
        return self._highlight.expires

    @property
    def view(self) -> ReadingView:
        options = (
            Option(label, turn, Role.CONTROL if label == CLOSE else Role.PLAIN)
            for label, turn in zip(_LABELS, self._turns, strict=True)
        )
        return ReadingView(Panel("Read", (tuple(options),)), self._rests_from)
