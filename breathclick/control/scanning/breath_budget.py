"""Counts deliberate breaths, so that scanners never invite more of them than is safe."""

import math
from collections import deque

from breathclick.control.state import Abilities
from breathclick.core.events import GestureEvent
from breathclick.core.kinds import BREATHS_OF, MAX_DELIBERATE_BREATHS_PER_MIN

WORK_BEFORE_REST_S = 600.0
REST_S = 45.0
# So that a selection does not seem a part of what went before: at least so many seconds, and so many quick breaths.
FROM_QUICK_ONSET, FROM_GESTURE_END = (1.9, 2.0), (2.2, 2.3)


class BreathBudget:
    def __init__(self) -> None:
        self._onsets: deque[float] = deque(maxlen=MAX_DELIBERATE_BREATHS_PER_MIN)
        self._working_since = -math.inf
        self.abilities = Abilities()
        self.recovered_at = -math.inf  # from when the next breath stands clear of the last

    def spend(self, onset: float) -> None:
        if not self._onsets or onset - self._onsets[-1] >= REST_S:
            self._working_since = onset
        self._onsets.append(onset)
        self.recovered_at = onset + self._pause_s(*FROM_QUICK_ONSET)

    def spend_gesture(self, event: GestureEvent) -> None:
        count = len(BREATHS_OF[event.gesture])
        for index in range(count):
            self.spend(event.start + (event.end - event.start) * index / count)
        self.recovered_at = event.end + self._pause_s(*FROM_GESTURE_END)

    def free_at(self, breaths: int) -> float:
        """From when that many more breaths keep every minute within the cap."""
        surplus = len(self._onsets) + breaths - MAX_DELIBERATE_BREATHS_PER_MIN
        return self._onsets[surplus - 1] + 60 if surplus > 0 else -math.inf

    def offer_rest(self) -> bool:
        """True once for each long stretch of work without a break."""
        due = bool(self._onsets) and self._onsets[-1] - self._working_since >= WORK_BEFORE_REST_S
        if due:
            self._working_since = self._onsets[-1]
        return due

    def _pause_s(self, least_s: float, quick_breaths: float) -> float:
        return max(least_s, quick_breaths * self.abilities.quick_s, self.abilities.settling_s)
