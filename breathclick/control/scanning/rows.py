"""Row-column scanning: one selection for the row, and one for the key in it."""

from breathclick.control.scanning.scanner import Highlight, Pace
from breathclick.control.view import Turn


class RowsAndColumns:
    """Keys are numbered through, row after row."""

    def __init__(self, row_lengths: list[int]) -> None:
        self._lengths = row_lengths
        self._enter(None)

    def begin(self, at: float, pace: Pace) -> None:
        self._highlight.begin(at, pace)
        self.round_s = self._highlight.round_s
        self._gives_up = at + 2 * self.round_s + pace.latency_s  # a wrong row is left by waiting

    @property
    def expires(self) -> float:
        return self._highlight.expires if self._row is None else min(self._highlight.expires, self._gives_up)

    @property
    def turns(self) -> list[Turn | None]:
        turns = self._highlight.turns
        return [
            turns[row] if self._row is None else turns[column] if row == self._row else None
            for row, length in enumerate(self._lengths)
            for column in range(length)
        ]

    def press(self, onset: float) -> int | None:
        chosen = self._highlight.press(onset)
        return None if chosen is None else self._choose(chosen)

    def expire(self) -> int | None:
        if self._highlight.expires == self.expires:
            return self._choose(self._highlight.expire())
        self._enter(None)
        return None

    def _enter(self, row: int | None) -> None:
        self._row = row
        self._highlight = Highlight(len(self._lengths) if row is None else self._lengths[row])

    def _choose(self, index: int) -> int | None:
        row = self._row
        self._enter(index if row is None else None)
        return None if row is None else sum(self._lengths[:row]) + index
