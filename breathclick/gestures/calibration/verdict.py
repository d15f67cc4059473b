"""What can be said of one trial at once, before anything is known about the person."""

from dataclasses import dataclass

from breathclick.breath.trace import Trace
from breathclick.core.kinds import SensorKind
from breathclick.core.marks import Mark
from breathclick.core.quality import Quality
from breathclick.gestures.calibration.signal_check import BreathCheck, check_breath
from breathclick.gestures.fit.trials import signal_fault
from breathclick.gestures.kinds import DESIGNS

RECORDED = "Recorded."
UNHEARD = "Recorded, but no breath was heard. Move the microphone closer to the mouth."


@dataclass(frozen=True)
class TrialVerdict:
    usable: bool
    reason: str


def judge_trial(kind: SensorKind, trace: Trace, mark: Mark) -> TrialVerdict:
    """Only a poor signal spoils a trial. What the person did is for the fit to learn, however unusual it is."""
    fault, during = signal_fault(DESIGNS[kind], trace, mark), trace.between(mark.start, mark.end)
    if fault is not Quality.GOOD:
        return TrialVerdict(False, fault.advice)
    if kind is not SensorKind.MIC or check_breath(kind, during) is not BreathCheck.NOTHING:
        return TrialVerdict(True, RECORDED)
    # A muted or filtered microphone blocks no gesture, but it does explain why none was heard.
    deaf = [one for one in (Quality.MUTED, Quality.SUPPRESSED) if 2 * (during.quality == one).sum() > len(during)]
    return TrialVerdict(False, deaf[0].advice) if deaf else TrialVerdict(True, UNHEARD)
