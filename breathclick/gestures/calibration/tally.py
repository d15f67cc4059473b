"""Counts one gesture's trials in a guided calibration, and says when there have been enough."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from breathclick.core.kinds import Gesture
from breathclick.gestures.profile.profile import Take


@dataclass
class Tally:
    gesture: Gesture
    wanted: int
    kept: int
    spare: int  # repeats that are left, for trials that a poor signal spoils

    @property
    def counter(self) -> str:
        return f"Trial {self.kept + 1} of {self.wanted}"

    @property
    def trials_left(self) -> int:
        """If none of them has to be repeated."""
        return max(self.wanted - self.kept, 0) if self.spare >= 0 else 0

    def record(self, kept: bool) -> None:
        self.kept += kept
        self.spare -= not kept


def count_trials(takes: Sequence[Take]) -> Counter[Gesture]:
    return Counter(mark.gesture for take in takes for mark in take.marks if mark.gesture)
