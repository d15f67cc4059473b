"""Samples to observations, with the recent trace and a verdict on whether it can be acted on."""

import math
from dataclasses import dataclass

import numpy as np

from breathclick.breath.trace import TRACE_HZ, Trace, join_traces
from breathclick.core.events import BreathCounted, GestureEvent, Observation, Rejection
from breathclick.core.quality import Quality
from breathclick.core.samples import SampleBlock
from breathclick.gestures.pipeline import Pipeline
from breathclick.gestures.profile.profile import Profile

RECENT_S = 45
LINGER_S = 3.0  # a cough or a jolt blocks a gesture, but is no reason to drop what is being dragged
COUNT_SHOWN_S = 3.0
STALLED_S = 1.5  # of samples that give no frame, as when all are NaN
_DEAD = (Quality.GAP, Quality.FLAT, Quality.MUTED, Quality.NO_GRAVITY)


@dataclass(frozen=True)
class SignalChange:
    usable: bool
    emitted: float


class Recognition:
    """The recogniser refuses every gesture that touches a poor signal. This adds when held keys must be let go."""

    def __init__(self, profile: Profile | None) -> None:
        """Slow, because it loads the models. Until there is a sensor there is no profile, and no sample comes."""
        self.profile = profile
        if profile:
            self._pipeline = Pipeline(profile.kind, profile)
        self._good_at = -math.inf
        self._framed_at: float | None = None
        self._counted = BreathCounted(0, -math.inf)
        self.recent: Trace | None = None
        self.quality = Quality.SETTLING
        self.usable = False

    @property
    def warming_up(self) -> bool:
        """The first moments of a new sensor, which are no fault."""
        return self.quality is Quality.SETTLING and self._good_at == -math.inf

    def use_profile(self, profile: Profile) -> None:
        if profile is not self.profile:
            self.profile = profile
            self._pipeline.use_profile(profile, self.recent)

    def breaths_counted(self, now: float) -> int:
        return self._counted.count if now - self._counted.emitted < COUNT_SHOWN_S else 0

    def push(self, block: SampleBlock) -> tuple[Trace, list[Observation | SignalChange]]:
        """The new frames, and what happened in them, in order."""
        trace, observations = self._pipeline.push(block)
        if not np.isfinite(trace.breath).all() and self.profile:  # an absurd sample has spoilt the filters for good
            self._pipeline, trace = Pipeline(self.profile.kind, self.profile), trace[:0]
            return trace, self._interrupted(float(block.times[-1]))
        if not len(trace):
            self._framed_at = float(block.times[0]) if self._framed_at is None else self._framed_at
            return trace, self._stalled(block)
        self._framed_at = float(trace.newest[-1])
        self.recent = join_traces([trace] if self.recent is None else [self.recent, trace])[-RECENT_S * TRACE_HZ :]
        for seen in observations:
            if isinstance(seen, BreathCounted):
                self._counted = seen
            elif isinstance(seen, GestureEvent | Rejection):
                self._counted = BreathCounted(0, seen.emitted)
        gestures_at = {seen.emitted for seen in observations if isinstance(seen, GestureEvent)}
        changes = sorted([*self._changes(trace, gestures_at), *observations], key=lambda one: one.emitted)
        return trace, [*changes, *self._stalled(block)]

    def _stalled(self, block: SampleBlock) -> list[Observation | SignalChange]:
        newest = float(block.times[-1])
        return self._interrupted(newest) if self._framed_at is not None and newest - self._framed_at > STALLED_S else []

    def _interrupted(self, now: float) -> list[Observation | SignalChange]:
        was_usable, self.usable, self.quality = self.usable, False, Quality.GAP
        return [SignalChange(False, now)] if was_usable else []

    def _changes(self, trace: Trace, gestures_at: set[float]) -> list[SignalChange]:
        if self.usable and not np.any(trace.quality):
            self.quality, self._good_at = Quality.GOOD, float(trace.newest[-1])
            return []
        changes = []
        for time, number in zip(trace.newest.tolist(), trace.quality.tolist(), strict=True):
            quality = Quality(number)
            # A recognised gesture proves that this flaw is one that its kind of sensor can bear.
            proven = quality is Quality.GOOD or time in gestures_at
            if proven:
                self._good_at = time
            usable = proven or (self.usable and quality not in _DEAD and time - self._good_at < LINGER_S)
            if usable != self.usable:
                changes.append(SignalChange(usable, time))
            self.quality, self.usable = quality, usable
        return changes
