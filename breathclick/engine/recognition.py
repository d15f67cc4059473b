"""Samples to observations, with the recent trace and a verdict on whether it can be acted on."""

import math
from dataclasses import dataclass

import numpy as np

from breathclick.breath.front_ends import open_front_end
from breathclick.breath.trace import TRACE_HZ, Trace, join_traces
from breathclick.core.events import BreathCounted, GestureEvent, Observation, Rejection
from breathclick.core.quality import Quality
from breathclick.core.samples import SampleBlock
from breathclick.gestures.profile import Profile
from breathclick.gestures.recognisers import open_recogniser

RECENT_S = 45
LINGER_S = 3.0  # a cough or a jolt blocks a gesture, but is no reason to drop what is being dragged
COUNT_SHOWN_S = 3.0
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
            self._front_end, self._recogniser = open_front_end(profile.kind), open_recogniser(profile.kind, profile)
        self._good_at = -math.inf
        self._counted = BreathCounted(0, -math.inf)
        self.recent: Trace | None = None
        self.quality = Quality.SETTLING
        self.usable = False

    @property
    def warming_up(self) -> bool:
        """The first moments of a new sensor, which are no fault."""
        return self.quality is Quality.SETTLING and self._good_at == -math.inf

    def use_profile(self, profile: Profile) -> None:
        """The new recogniser is given the recent past, so it is ready at once. What it finds there is dropped."""
        if profile is not self.profile:
            self.profile, self._recogniser = profile, open_recogniser(profile.kind, profile)
            if self.recent is not None:
                self._recogniser.push(self.recent)

    def breaths_counted(self, now: float) -> int:
        return self._counted.count if now - self._counted.emitted < COUNT_SHOWN_S else 0

    def push(self, block: SampleBlock) -> tuple[Trace, list[Observation | SignalChange]]:
        """The new frames, and what happened in them, in order."""
        trace = self._front_end.push(block)
        if not len(trace):
            return trace, []
        observations = self._recogniser.push(trace)
        self.recent = join_traces([trace] if self.recent is None else [self.recent, trace])[-RECENT_S * TRACE_HZ :]
        for seen in observations:
            if isinstance(seen, BreathCounted):
                self._counted = seen
            elif isinstance(seen, GestureEvent | Rejection):
                self._counted = BreathCounted(0, seen.emitted)
        gestures_at = {seen.emitted for seen in observations if isinstance(seen, GestureEvent)}
        return trace, sorted([*self._changes(trace, gestures_at), *observations], key=lambda one: one.emitted)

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
