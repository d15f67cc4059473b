"""Finds the pattern inside a cued trial. The mark says only that it lies somewhere inside, or is missing."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from breathclick.breath.trace import Trace
from breathclick.core.kinds import Gesture
from breathclick.core.marks import Mark
from breathclick.core.quality import Quality
from breathclick.core.samples import Floats
from breathclick.gestures import heads
from breathclick.gestures.decider import GESTURES
from breathclick.gestures.encoder import Encoded, log_odds
from breathclick.gestures.kinds import KindDesign
from breathclick.gestures.matcher import Matched

FOUND_ODDS = -3.0  # the cue said what to expect, so far less than a click's evidence is enough
AFTER_TRIAL_S = 2.0  # a gesture is recognised some time after its end
EARLY_START_S = 1.5
MOST_SPOILT_SHARE = 0.2
SHORTEST_S = 1.0
UNHEARD = -30.0
# What the cue adds to the log-odds of deliberate breathing: at the cue, soon after, and near and at the trial's end.
_CUE_PRIOR = (-2.0, 1.5, 0.3, -2.5)


@dataclass(frozen=True)
class Trial:
    """The times are those of the breaths, in the seconds of its take."""

    take: int
    mark: Mark
    gesture: Gesture
    correction: bool  # the user said afterwards that it was missed
    fault: Quality
    start: float
    end: float
    last_breath: float | None = None  # when that began
    general_odds: float = UNHEARD  # that it is the standard gesture, by the encoder alone
    deliberate_odds: float = UNHEARD  # that it is meant at all, and no sigh, yawn or talk, by the encoder alone
    activity_s: float = 0.0  # of deliberate breathing of any kind
    beyond_s: float = 0.0  # of that activity, outside the standard gesture
    odds: float = UNHEARD  # that it is this gesture, by templates that left it out
    unadapted_odds: float = UNHEARD  # the same before the last layer is fitted, which flatters trials of nothing
    rival: Gesture | None = None  # the other gesture that came nearest
    rival_odds: float = UNHEARD


def signal_fault(design: KindDesign, trace: Trace, mark: Mark) -> Quality:
    """GOOD, or what spoilt much of the trial."""
    quality = trace.between(mark.start, mark.end).quality
    faults = quality[~np.isin(quality, list(design.harmless))]
    if len(faults) < MOST_SPOILT_SHARE * len(quality):
        return Quality.GOOD
    return Quality(int(np.bincount(faults).argmax())) if len(faults) else Quality.GAP


def first_look(design: KindDesign, encoded: Encoded | None, activity: Floats, trial: Trial, as_standard: bool) -> Trial:
    """Located with nothing known of the person: as the standard gesture if it is one, or as deliberate breathing."""
    mark = trial.mark
    window = encoded[_answer_steps(design, encoded, mark)] if encoded else None
    if not encoded or not window:
        return replace(trial, fault=Quality.GAP)
    since = design.late_s + design.unit_s * window.answers[:, [heads.SINCE_START, heads.SINCE_END]]
    starts, ends = (window.times[:, None] - since).T
    odds = _inside(design, mark, log_odds(window.answers[:, heads.GESTURE])[:, GESTURES.index(trial.gesture)], starts)
    best = int(odds.argmax())
    during = encoded.steps_between(mark.start + design.late_s, mark.end + design.late_s)
    times, active = encoded.times[during] - design.late_s, activity[during]
    believed_s = expit(2 * active - 1) * design.step_s
    beyond_s = believed_s[(times < starts[best] - 0.3) | (times > ends[best] + 0.3)].sum()
    trial = replace(trial, general_odds=float(odds[best]), activity_s=float(believed_s.sum()), beyond_s=float(beyond_s))
    trial = replace(trial, deliberate_odds=float(window.answers[:, heads.ACTIVE].max()))
    start, end = _active_span(design, times, active, mark)
    if as_standard and odds[best] > 0:  # the encoder often misses a faint first inhale
        return _moved(design, encoded, trial, np.clip(start, starts[best] - 1.5, starts[best]), ends[best])
    return replace(trial, start=start, end=end)


def scored(design: KindDesign, matched: Matched, trial: Trial) -> tuple[Trial, int]:
    """Judged by the person's other trials, and the step at which it was most like its gesture."""
    steps, row = _answer_steps(design, matched.encoded, trial.mark), GESTURES.index(trial.gesture)
    if steps.start == steps.stop:
        return trial, 0
    odds = _inside(design, trial.mark, matched.odds[steps], matched.starts[steps, : len(Gesture)])
    best, peaks = steps.start + int(odds[:, row].argmax()), odds.max(axis=0)
    rival = max((other for other in range(len(Gesture)) if other != row), key=peaks.__getitem__)
    return replace(trial, odds=float(peaks[row]), rival=GESTURES[rival], rival_odds=float(peaks[rival])), best


def closer_look(design: KindDesign, matched: Matched, trial: Trial) -> Trial:
    """Judged, and located too, by the person's other trials."""
    (trial, best), row = scored(design, matched, trial), GESTURES.index(trial.gesture)
    trial = replace(trial, unadapted_odds=trial.odds)
    if trial.odds <= FOUND_ODDS:
        return trial
    trial = _moved(design, matched.encoded, trial, matched.starts[best, row], matched.ends[best, row])
    return replace(trial, last_breath=float(np.clip(matched.last_breaths[best, row], trial.start, trial.end - 0.15)))


def _answer_steps(design: KindDesign, encoded: Encoded, mark: Mark) -> slice:
    return encoded.steps_between(mark.start + SHORTEST_S, mark.end + design.late_s + AFTER_TRIAL_S * design.patience)


def _inside(design: KindDesign, mark: Mark, odds: Floats, starts: Floats) -> Floats:
    """The odds of what began within the trial."""
    return np.where((starts > mark.start - EARLY_START_S * design.patience) & (starts < mark.end), odds, UNHEARD)


def _moved(design: KindDesign, encoded: Encoded, trial: Trial, start: float, end: float) -> Trial:
    start = float(max(start, trial.mark.start - EARLY_START_S / 2))
    end = float(max(min(end, trial.mark.end + AFTER_TRIAL_S / 2), start + SHORTEST_S))
    faults = encoded.fault[encoded.steps_between(start + design.late_s, end + design.late_s)]
    spoilt = np.count_nonzero(faults) > MOST_SPOILT_SHARE * len(faults)
    return replace(trial, start=start, end=end, fault=Quality(int(faults.max())) if spoilt else Quality.GOOD)


def _active_span(design: KindDesign, times: Floats, active: Floats, mark: Mark) -> tuple[float, float]:
    """The likeliest unbroken stretch of deliberate breathing."""
    edge_s = min(1.2 * design.patience, (mark.end - mark.start) / 4)
    prior = np.interp(times, [mark.start, mark.start + edge_s, mark.end - 1.5 * edge_s, mark.end], _CUE_PRIOR)
    totals = np.concatenate([[0], np.cumsum(np.clip(active, -1.5, 1.5) + prior)])
    last = int((totals - np.minimum.accumulate(totals)).argmax())
    first = int(totals[: last + 1].argmin())
    if (last - first) * design.step_s < SHORTEST_S:
        return mark.start + edge_s / 2, mark.end - edge_s
    return float(times[first]), float(times[last - 1])
