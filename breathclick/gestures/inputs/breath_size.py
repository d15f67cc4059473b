"""Measures a breathing curve against its own recent size, so that the sensor's gain drops out."""

from dataclasses import dataclass

import numpy as np

from breathclick.breath.filters import Recent, RunningMean
from breathclick.core.samples import Floats
from breathclick.gestures.heads import STEP_HZ

LONG_S, SHORT_S = 25.0, 3.5
MOST_TRAVEL = 20.0  # in usual sizes: more is a slipping sensor, and must not deafen the next minute
_TINY = 1e-12


@dataclass(frozen=True)
class Size:
    """How far the curve usually travels in 0.4 s, as a column, by a long and by a short memory."""

    long: Floats
    short: Floats

    def channels(self, level: Floats, slopes: Floats) -> Floats:
        change = np.column_stack([level * 0.3, slopes * 6])
        channels = np.arcsinh(change / self.long), np.arcsinh(change / self.short), np.log(self.short / self.long)
        return np.concatenate(channels, axis=1).clip(-6, 6)


class SizeMeter:
    def __init__(self) -> None:
        self._recent = Recent(4)
        self._usual = RunningMean(LONG_S, STEP_HZ)
        self._long, self._short = RunningMean(LONG_S, STEP_HZ), RunningMean(SHORT_S, STEP_HZ)

    def __call__(self, slopes: Floats) -> Size:
        """`slopes` has a row for each step and a column for each of its frames."""
        travel = np.abs(self._recent(slopes.sum(axis=1)).sum(axis=1, keepdims=True))
        travel = np.minimum(travel, MOST_TRAVEL * self._usual(np.cbrt(travel)) ** 3)  # cube roots tame outliers
        return Size(self._long(travel) + _TINY, self._short(travel) + _TINY)
