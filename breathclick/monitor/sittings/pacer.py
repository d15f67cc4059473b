"""Paced breathing after Breeze 2 (Lukic et al. 2022): the pattern to follow, and a boat that good timing drives."""

from collections import deque
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from breathclick.breath.trace import TRACE_HZ
from breathclick.core.kinds import SensorKind
from breathclick.monitor.breathing.phase import phase_at_end
from breathclick.monitor.breathing.reading import CyclePhase
from breathclick.monitor.state import Voyage

HOLD_S = 1.0  # at every rate; the rest is shared 4 to 5 between inhale and exhale
GRACE_S = 0.7  # around each change of cue, timing is not judged
DRIFT_M_PER_S, FULL_SAIL_M_PER_S = 0.4, 5.0
WIND_LAG_S, BOAT_LAG_S = 0.4, 1.5
LATE_S = {SensorKind.BAND: 0.5, SensorKind.ACCEL: 0.3, SensorKind.PPG: 1.5, SensorKind.MIC: 0.5}  # slope and sensor

TUTORIAL = (
    ("Slow breathing calms the body", "You will breathe in, hold for a moment, and breathe out for a little longer."),
    ("Follow the ring", "It tells you when to breathe in, hold and breathe out. Keep it gentle."),
    ("Your breath is the wind", "A well-timed breath out fills the sail. If you feel dizzy, breathe as usual."),
)


class PacerCue(StrEnum):
    INHALE = "Breathe in"
    HOLD = "Hold"
    EXHALE = "Breathe out"


@dataclass(frozen=True)
class Beat:
    cue: PacerCue
    since_s: float
    left_s: float

    @property
    def fullness(self) -> float:
        """How full the lungs should be, from 0 to 1."""
        eased = 0.5 - 0.5 * float(np.cos(np.pi * self.since_s / (self.since_s + self.left_s)))
        return {PacerCue.INHALE: eased, PacerCue.HOLD: 1.0, PacerCue.EXHALE: 1 - eased}[self.cue]


def beat_at(elapsed_s: float, per_min: float) -> Beat:
    period_s = 60 / per_min
    inhale_s, at = (period_s - HOLD_S) * 4 / 9, elapsed_s % period_s
    if at < inhale_s:
        return Beat(PacerCue.INHALE, at, inhale_s - at)
    if at < inhale_s + HOLD_S:
        return Beat(PacerCue.HOLD, at - inhale_s, inhale_s + HOLD_S - at)
    return Beat(PacerCue.EXHALE, at - inhale_s - HOLD_S, period_s - at)


class Boat:
    """Takes one frame at a time. Accuracy is 1 for breathing on cue, and 0 for breathing that ignores the cues."""

    def __init__(self, kind: SensorKind, per_min: float, scenery: int) -> None:
        self._kind, self._per_min, self._scenery = kind, per_min, scenery
        self._curve: deque[float] = deque(maxlen=round(TRACE_HZ * 60 / per_min))
        self._phase: CyclePhase | None = None
        self._judged = {PacerCue.INHALE: 0, PacerCue.EXHALE: 0}
        self._falling = {PacerCue.INHALE: 0, PacerCue.EXHALE: 0}
        self._inhales: list[bool] = []  # whether each judged frame of the latest inhale cue was an inhale
        self._readable = 0
        self._cue = PacerCue.INHALE
        self._elapsed_s = self._wind = self._speed = self._distance = 0.0

    def sail(self, elapsed_s: float, breath: float, readable: bool) -> None:
        self._elapsed_s = elapsed_s
        self._curve.append(breath)
        self._phase = phase_at_end(np.array(self._curve), 60 / self._per_min, self._phase) if readable else None
        self._readable += readable
        beat = beat_at(max(elapsed_s - LATE_S[self._kind], 0), self._per_min)
        if beat.cue is PacerCue.INHALE and self._cue is not PacerCue.INHALE:
            self._inhales = []
        self._cue = beat.cue
        falling = self._phase is CyclePhase.EXHALE
        exhaling = self._phase is not None and falling != self._upside_down()
        if self._phase and beat.cue is not PacerCue.HOLD and min(beat.since_s, beat.left_s) > GRACE_S:
            self._judged[beat.cue] += 1
            self._falling[beat.cue] += falling
            if beat.cue is PacerCue.INHALE:
                self._inhales.append(not exhaling)
        air = sum(self._inhales) / max(len(self._inhales), 1)  # without it, never breathing in would sail furthest
        self._wind += (air * (exhaling and beat.cue is PacerCue.EXHALE) - self._wind) / (WIND_LAG_S * TRACE_HZ)
        driven = DRIFT_M_PER_S + self._wind * (FULL_SAIL_M_PER_S - DRIFT_M_PER_S)
        self._speed += (driven - self._speed) / (BOAT_LAG_S * TRACE_HZ)
        self._distance += self._speed / TRACE_HZ

    def voyage(self) -> Voyage:
        known = all(self._judged.values()) and self._readable >= self._elapsed_s * TRACE_HZ / 2
        accuracy = max(-self._agreement() if self._upside_down() else self._agreement(), 0.0) if known else None
        return Voyage(self._scenery, self._distance, self._speed, self._wind, accuracy)

    def _agreement(self) -> float:
        shares = {cue: self._falling[cue] / count if count else 0.5 for cue, count in self._judged.items()}
        return shares[PacerCue.EXHALE] - shares[PacerCue.INHALE]

    def _upside_down(self) -> bool:
        """Which way a chest tilts depends on the posture, so the cues have to tell."""
        return self._kind is SensorKind.ACCEL and self._agreement() < 0
