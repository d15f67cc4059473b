"""What the matcher said at some steps, with the right answers for them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from breathclick.core.samples import Floats
from breathclick.gestures.decider import GESTURES
from breathclick.gestures.fit.trials import Trial
from breathclick.gestures.heads import ENDED_S, QUICK_ENDED_S
from breathclick.gestures.kinds import KindDesign
from breathclick.gestures.matcher import UNDER_WAY, Matched

IGNORED = -1
BLUR_S = 0.4  # on either side of a window of time, any answer is right
PLAINLY_NOT = -8.0  # steps of ordinary life whose logits are all below this teach nothing

Labels = NDArray[np.intp]


@dataclass(frozen=True)
class LabelledSteps:
    """Steps with their right answers: 0 for nothing, or IGNORED."""

    logits: Floats
    hidden: NDArray[np.float32]
    gesture: Labels
    quick: Labels
    under_way: Labels


def ordinary_steps(matched: Matched) -> LabelledSteps:
    logits = matched.logits
    telling = logits[:, :UNDER_WAY].max(axis=1, initial=-np.inf) > PLAINLY_NOT
    nothing = np.zeros(np.count_nonzero(telling), np.intp)
    return LabelledSteps(logits[telling], matched.hidden[telling], nothing, nothing, nothing + IGNORED)


def trial_steps(design: KindDesign, matched: Matched, trial: Trial, until: float) -> LabelledSteps:
    """From the trial's start to `until`, when the next cue or mark begins."""
    times = matched.encoded.times - design.late_s
    since_end = (times - trial.end) / design.patience
    gesture = _labels(since_end, ENDED_S, 1 + GESTURES.index(trial.gesture))
    quick = np.where(since_end > QUICK_ENDED_S[1] + 1, 0, IGNORED)
    under_way = np.where((times > (trial.last_breath or trial.end)) & (since_end < 0.4), 1, IGNORED)
    kept = (times > trial.start + 1) & (times < max(until, trial.end + ENDED_S[1] * design.patience))
    return LabelledSteps(matched.logits[kept], matched.hidden[kept], gesture[kept], quick[kept], under_way[kept])


def lone_quick_steps(matched: Matched, spans: Sequence[tuple[float, float]]) -> LabelledSteps:
    times = matched.encoded.times
    quick, kept = np.zeros(len(times), np.intp), np.zeros(len(times), bool)
    for start, end in spans:
        near = (times > start) & (times < end + ENDED_S[1])
        quick[near], kept[near] = _labels(times[near] - end, QUICK_ENDED_S, 1), True
    nothing = np.zeros(np.count_nonzero(kept), np.intp)
    return LabelledSteps(
        matched.logits[kept], matched.hidden[kept], nothing, quick[kept], np.where(quick[kept], 0, IGNORED)
    )


def _labels(since_end: Floats, window_s: tuple[float, float], label: int) -> Labels:
    outside_s = np.maximum(window_s[0] - since_end, since_end - window_s[1])
    return np.select([outside_s <= 0, outside_s < BLUR_S], [label, IGNORED], 0)
