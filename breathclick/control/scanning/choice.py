"""Choosing one of many things: by clocks, or by row and then place where timing is hard."""

import math
from collections.abc import Sequence

import numpy as np

from breathclick.control.scanning.clocks import Clocks, Spacing
from breathclick.control.scanning.rows import RowsAndColumns
from breathclick.control.scanning.scanner import Pace
from breathclick.control.view import Turn

SPACING, LATER_SPACING = Spacing(1.9, 1.0, 0.5, 75, widening=0.9), Spacing(5.0, 0.05, 1.2, 50)
SURE_ENOUGH = 0.975
FORGET_AFTER_ROUNDS = 3


class Choice:
    def __init__(
        self,
        weights: Sequence[float],
        rows: list[int] | None,
        *,
        sure: float = SURE_ENOUGH,
        least_breaths: int = 1,
        find_s: float = 0.0,
    ) -> None:
        """With the lengths of `rows`, it goes by those. `find_s` is the time to read what is on offer."""
        self._weights, self._least_breaths, self._find_s = np.array(weights, float), least_breaths, find_s
        self._method = RowsAndColumns(rows) if rows else self._new_clocks()
        self.by_clocks, self._sure = not rows, sure
        self.lates_s: list[float] = []  # of the breaths for what was chosen

    def begin(self, at: float, pace: Pace) -> None:
        method = self._method
        if isinstance(method, Clocks):
            method.begin(pace.round_start(at), pace.timing, 0.0 if method.errors_s else self._find_s)
            # Or else two stray breaths, however far apart, could add up to a choice.
            self.expires = at + FORGET_AFTER_ROUNDS * method.round_s + pace.latency_s if method.errors_s else math.inf
        else:
            method.begin(at, pace)
            self.expires = method.expires
        self.round_s = method.round_s

    def press(self, onset: float) -> int | None:
        method = self._method
        if isinstance(method, RowsAndColumns):
            return method.press(onset)
        method.press(onset)
        best = int(method.probabilities.argmax())
        if method.probabilities[best] < self._sure or len(method.errors_s) < self._least_breaths:
            return None
        self.lates_s = method.lates_s(best)
        return best

    def expire(self) -> int | None:
        if isinstance(self._method, RowsAndColumns):
            return self._method.expire()
        self._method = self._new_clocks()
        return None

    @property
    def turns(self) -> list[tuple[Turn | None, bool]]:
        """Each with whether the breaths so far point to it."""
        method = self._method
        favoured = method.favoured if isinstance(method, Clocks) else [False] * len(self._weights)
        return list(zip(method.turns, favoured, strict=True))

    def _new_clocks(self) -> Clocks:
        return Clocks(self._weights, SPACING, LATER_SPACING)


def rows_of_at_most(count: int, width: int) -> list[int]:
    return [min(width, count - first) for first in range(0, count, width)]
