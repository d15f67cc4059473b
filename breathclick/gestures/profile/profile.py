"""What breathclick knows about one person and one kind of sensor."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum

from breathclick.breath.trace import Trace
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.marks import Mark
from breathclick.gestures.profile.fit import Fit

RELIABLE_HIT_SHARE = 0.85


@dataclass(frozen=True, eq=False)
class Take:
    """A stretch of trace and its marks: a calibration, or a `correction` of one event."""

    trace: Trace
    marks: tuple[Mark, ...]
    correction: bool = False
    own: frozenset[Gesture] | None = None  # taught with a pattern of the person's own; None where nobody said


@dataclass(frozen=True)
class GestureSetting:
    enabled: bool = True
    sensitivity: float = 0.5  # 0 asks for a perfect gesture; 1 misses least and clicks falsely most


class Problem(StrEnum):
    """Why a gesture was not learnt. Profiles store these words."""

    UNANSWERED = "unanswered"
    INCONSISTENT = "inconsistent"
    ALIKE = "alike"
    ORDINARY = "ordinary"


_EXPLANATIONS = {
    Problem.UNANSWERED: "Not learnt: too few trials held a breath pattern. Try again, or use your own pattern.",
    Problem.INCONSISTENT: (
        "Not learnt: the trials hold no consistent pattern. Make it the same way each time, or use your own pattern."
    ),
    Problem.ALIKE: "Not learnt: it is too like the {like} gesture. Use a pattern with another rhythm or length.",
    Problem.ORDINARY: (
        "Not learnt: it is too like a sigh, a yawn or ordinary breathing, and would click by itself. "
        "Add quick breaths or a held breath."
    ),
}


@dataclass(frozen=True)
class GestureReport:
    """How a gesture did on trials that were left out of the templates that judged them."""

    cued: int = 0
    attempted: int = 0  # cues that the person answered on a sound signal
    recognised: int = 0
    mistaken: int = 0  # taken for another gesture
    problem: Problem | None = None
    like: Gesture | None = None  # with Problem.ALIKE

    @property
    def works(self) -> bool:
        """A gesture that was never cued gets the benefit of the doubt: it is heard as people in general make it."""
        return not self.problem

    @property
    def learnt(self) -> bool:
        return bool(self.cued) and not self.problem

    @property
    def reliable(self) -> bool:
        return self.learnt and self.recognised >= max(RELIABLE_HIT_SHARE * self.attempted, 1)

    @property
    def summary(self) -> str:
        if self.problem:
            return _EXPLANATIONS[self.problem].format(like=self.like)
        if not self.cued:
            return "Not calibrated."
        counts = f"{self.recognised} of {self.attempted}"
        if self.reliable:
            return f"Works well: recognised in {counts} trials."
        if self.mistaken:
            return f"Works, but was recognised in {counts} trials, and taken for another gesture in {self.mistaken}."
        return f"Works, but may need a second try: recognised in {counts} trials."


@dataclass(frozen=True, eq=False)
class Profile:
    """With no takes it stands for an uncalibrated person. `fit` can always be made again from the takes."""

    kind: SensorKind
    takes: tuple[Take, ...] = ()
    gestures: Mapping[Gesture, GestureSetting] = field(default_factory=lambda: dict.fromkeys(Gesture, GestureSetting()))
    reports: Mapping[Gesture, GestureReport] = field(default_factory=lambda: dict.fromkeys(Gesture, GestureReport()))
    fit: Fit = field(default_factory=Fit)
    fitted_for: str = ""  # the models that `fit` belongs to

    @property
    def inhale_sign(self) -> float:
        """-1 where the trace falls as this person breathes in."""
        return self.fit.tuning.inhale_sign

    @property
    def working(self) -> frozenset[Gesture]:
        return frozenset(gesture for gesture, setting in self.gestures.items() if setting.enabled)

    @property
    def doubtful(self) -> frozenset[Gesture]:
        """Switched on, though calibration could not learn them. They are heard as people in general make them."""
        return frozenset(gesture for gesture in self.working if self.reports[gesture].problem)

    @property
    def summary(self) -> str:
        names = [gesture.value for gesture in Gesture if gesture in self.working - self.doubtful]
        if len(names) == len(Gesture):
            return "All four gestures work."
        if len(names) > 1:
            return f"These gestures work: {', '.join(names)}."
        if names:
            return f"One gesture works, {names[0]}. It serves as a single switch."
        return "No gesture works with this sensor, so it is for monitoring only. Try again, or try another sensor."

    def with_setting(
        self, gesture: Gesture, *, enabled: bool | None = None, sensitivity: float | None = None
    ) -> "Profile":
        old = self.gestures[gesture]
        new = GestureSetting(
            old.enabled if enabled is None else enabled,
            old.sensitivity if sensitivity is None else min(max(sensitivity, 0.0), 1.0),
        )
        return replace(self, gestures={**self.gestures, gesture: new})
