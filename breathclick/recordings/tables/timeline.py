"""Turns the stamps of a file, which may jitter, repeat or swap, into times that rise from zero."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from breathclick.core.errors import BreathclickError
from breathclick.core.samples import Floats
from breathclick.recordings import limits
from breathclick.recordings.tables.stamps import DAY_S

REORDER_S = 1.0  # a row may be this much older than one above it
_MAX_HELD_ROWS = 200_000


@dataclass
class Timeline:
    origin_s: float
    step_s: float
    shared_stamps: bool  # the samples of one packet or one second all carry the same stamp
    line_error: Callable[[int, str], BreathclickError]
    repeats: int = 0
    _times: Floats = field(default_factory=lambda: np.empty(0))
    _values: Floats | None = None
    _newest: float = -np.inf

    def push(self, stamps_s: Floats, values: Floats, lines: NDArray[np.int64]) -> tuple[Floats, Floats]:
        """The samples that no later row can come before."""
        times = stamps_s - self.origin_s
        self._check(times, lines)
        times = np.round(times, 6)  # below a microsecond there is only the rounding error of large stamps
        self._times = np.concatenate([self._times, times])
        self._values = values if self._values is None else np.concatenate([self._values, values])
        if np.any(np.diff(self._times) < 0):
            order = np.argsort(self._times, kind="stable")
            self._times, self._values = self._times[order], self._values[order]
        settled = int(np.searchsorted(self._times, self._newest - REORDER_S - 1e-3))
        if len(self._times) - settled > _MAX_HELD_ROWS:
            raise self.line_error(int(lines[-1]), "the time stands still; mend the time column, or give --rate.")
        return self._release(settled)

    def finish(self) -> tuple[Floats, Floats]:
        return self._release(len(self._times))

    def _check(self, times: Floats, lines: NDArray[np.int64]) -> None:
        newest = np.maximum.accumulate(np.concatenate([[self._newest], times]))
        self._newest = float(newest[-1])
        if len(far := np.flatnonzero(np.abs(times) > limits.MAX_DAYS * DAY_S)):
            raise self.line_error(
                int(lines[far[0]]),
                f"the time is more than the limit of {limits.MAX_DAYS} days from the first; mend it or split the file.",
            )
        if len(back := np.flatnonzero(newest[:-1] - times > REORDER_S)):
            raise self.line_error(
                int(lines[back[0]]),
                f"the time goes back by {newest[back[0]] - times[back[0]]:.1f} s; "
                "sort the rows by time, or split the file there.",
            )

    def _release(self, count: int) -> tuple[Floats, Floats]:
        held = np.empty((0, 1)) if self._values is None else self._values
        times, values = self._times[:count], held[:count]
        following = self._times[count] if count < len(self._times) else np.inf
        self._times, self._values = self._times[count:], held[count:]
        first_of_stamp = np.diff(times, prepend=-np.inf) > 0
        if first_of_stamp.all():
            return times, values
        if not self.shared_stamps:
            self.repeats += int(np.sum(~first_of_stamp))
            return times[first_of_stamp], values[first_of_stamp]
        starts = np.flatnonzero(first_of_stamp)
        sizes = np.diff(starts, append=count)
        steps = np.diff(times[starts], append=following) / sizes
        steps[steps > 1.5 * self.step_s] = self.step_s  # a gap follows, and must stay one
        place = np.arange(count) - np.repeat(starts, sizes)
        return np.round(times + place * np.repeat(steps, sizes), 9), values
