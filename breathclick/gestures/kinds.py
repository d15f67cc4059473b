"""What differs between the sensor kinds in recognising gestures. A new kind registers here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from breathclick.breath.ppg.curve import FRAMES_PER_TICK
from breathclick.breath.ppg.modulations import LATE_S
from breathclick.breath.trace import TRACE_HZ, Trace
from breathclick.core.kinds import SensorKind
from breathclick.core.quality import Quality
from breathclick.core.samples import Floats
from breathclick.gestures.heads import FRAMES_PER_STEP, STEPS_PER_UNIT
from breathclick.gestures.inputs.accel import AccelInputs
from breathclick.gestures.inputs.band import BandInputs
from breathclick.gestures.inputs.mic import MicInputs
from breathclick.gestures.inputs.ppg import PATIENCE, PpgInputs
from breathclick.gestures.inputs.ppg_alignment import response_from
from breathclick.gestures.profile.fit import Tuning
from breathclick.gestures.profile.profile import Take

_SIGNS = Tuning(), Tuning(inhale_sign=-1.0)


class InputStage(Protocol):
    def push(self, trace: Trace) -> Floats:
        """[steps, channels] for a trace of one or more whole steps."""


@dataclass(frozen=True)
class KindDesign:
    """Its networks are models/KIND-encoder.onnx and KIND-matcher.onnx. Thresholds are log-odds."""

    kind: SensorKind
    inputs: Callable[[Tuning], InputStage]
    threshold: float  # for a gesture with a template
    uncalibrated_threshold: float
    quick_threshold: float
    tunings: Callable[[Sequence[Take]], Sequence[Tuning]] = lambda _: _SIGNS[:1]  # a fit keeps the best of these
    switch_threshold: float | None = (
        None  # where gestures that cannot be told apart may be one switch, by KIND-switch.onnx
    )
    features_are_levels: bool = False  # so that pieces of trace can only be joined at the same level
    frames_per_step: int = FRAMES_PER_STEP
    late_s: float = 0.0  # by which the trace shows a breath
    settling_s: float = 0.0  # after a deliberate breath, in which a lone quick breath is often missed
    patience: float = 1.0  # above 1 where gestures are slow
    harmless: frozenset[Quality] = frozenset({Quality.GOOD})
    front_end_models: tuple[str, ...] = ()

    @property
    def step_s(self) -> float:
        return self.frames_per_step / TRACE_HZ

    @property
    def unit_s(self) -> float:
        """The seconds in which the networks give times."""
        return STEPS_PER_UNIT * self.step_s


DESIGNS = {
    design.kind: design
    for design in (
        KindDesign(
            SensorKind.MIC,
            lambda _: MicInputs(),
            threshold=2.4,
            uncalibrated_threshold=3.5,
            quick_threshold=1.0,
            # These two lift as soon as a breath is heard, and a gated microphone shows them just before its gestures.
            harmless=frozenset({Quality.GOOD, Quality.MUTED, Quality.SUPPRESSED}),
            front_end_models=("mic-sounds",),
        ),
        KindDesign(
            SensorKind.BAND,
            lambda tuning: BandInputs(tuning.inhale_sign),
            threshold=3.0,
            uncalibrated_threshold=3.0,
            quick_threshold=1.0,
            tunings=lambda _: _SIGNS,
            features_are_levels=True,
        ),
        KindDesign(
            SensorKind.ACCEL,
            lambda _: AccelInputs(),
            threshold=1.8,
            uncalibrated_threshold=3.5,
            quick_threshold=1.7,
            settling_s=3.0,
            features_are_levels=True,
        ),
        KindDesign(
            SensorKind.PPG,
            lambda tuning: PpgInputs(tuning.pulse),
            threshold=1.5,
            uncalibrated_threshold=3.0,
            quick_threshold=float("inf"),  # a pulse cannot tell a lone quick breath from an ordinary one
            tunings=lambda takes: [Tuning(pulse=response_from(takes))],
            switch_threshold=4.2,
            frames_per_step=FRAMES_PER_TICK,
            late_s=LATE_S,
            patience=PATIENCE,
            front_end_models=("ppg-curve",),
        ),
    )
}
