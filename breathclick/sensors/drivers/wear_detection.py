"""Tells a chest strap that has been taken off from one that is worn."""

from collections import deque

import numpy as np

from breathclick.core.samples import Floats

_MEAN_S = 0.5  # averages the accelerometer's noise away, and leaves a breath
_WINDOW_MEANS = 20
_MOVED_G = 0.0025  # between the means of one window


class WearDetector:
    """A heartbeat or the least movement counts as being worn, since a wrong "taken off" would strand the user."""

    def __init__(self) -> None:
        self._means: deque[Floats] = deque(maxlen=_WINDOW_MEANS)
        self._gathered: list[Floats] = []
        self._mean_from_s = self._newest_s = 0.0
        self._worn_s: float | None = None
        self.signs_of_wear = 0

    @property
    def unworn_s(self) -> float:
        """How long, on the samples' clock, there has been neither."""
        return 0.0 if self._worn_s is None else self._newest_s - self._worn_s

    def push(self, times: Floats, acceleration_g: Floats) -> None:
        self._newest_s = float(times[-1])
        if self._worn_s is None:
            self._worn_s = float(times[0])
        if not self._gathered:
            self._mean_from_s = float(times[0])
        self._gathered.append(acceleration_g)
        if self._newest_s - self._mean_from_s >= _MEAN_S:
            self._means.append(np.concatenate(self._gathered).mean(axis=0))
            self._gathered = []
            if np.linalg.norm(np.ptp(np.array(self._means), axis=0)) > _MOVED_G:
                self.note_wear()

    def note_wear(self) -> None:
        self._worn_s = None
        self.signs_of_wear += 1
