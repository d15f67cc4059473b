"""What the monitor says about each second of breathing."""

from dataclasses import dataclass
from enum import StrEnum

SLOWEST_PER_MIN, FASTEST_PER_MIN = 4, 45
SLOW_ZONE_PER_MIN = (4, 9)


class CyclePhase(StrEnum):
    INHALE = "inhale"
    EXHALE = "exhale"


@dataclass(frozen=True, slots=True)
class BreathReading:
    time: int  # a whole second
    rate: float | None  # breaths a minute, or None where it is withheld
    reason: str | None = None  # why it is withheld, in plain words
    depth: float | None = None  # of the last breath, where 1 is this person's usual breath
    still: bool | None = None  # whether the body kept still in this second, where the sensor can tell

    @property
    def slow(self) -> bool:
        """Judged on the whole number that a person would say, so that breathing at 4 or 9 a minute counts."""
        low, high = SLOW_ZONE_PER_MIN
        return self.rate is not None and low - 0.5 <= self.rate < high + 0.5
