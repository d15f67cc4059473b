"""Learns which moments are deliberate breathing, from how a person's trials differ from the time between them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from breathclick.core.marks import REST, Mark
from breathclick.core.samples import Floats
from breathclick.gestures import heads
from breathclick.gestures.activity import LATE_STEPS, ActivityModel, Description
from breathclick.gestures.encoder import Encoded
from breathclick.gestures.fit.logistic import fit_shift
from breathclick.gestures.fit.trials import Trial
from breathclick.gestures.kinds import KindDesign
from breathclick.gestures.profile.profile import Take

SURE_SHARES = (0.2, 0.65)  # of a trial's mark: between these a pattern is most likely under way
MARGIN_S = 0.5
GENERAL_WEIGHT = 0.3
EVIDENCE_PER_STEP = 0.1  # neighbouring steps tell much the same
FEWEST_STEPS = 60
SPREAD = 5.3  # of the log-odds, before the evidence
_UNKNOWN = -1


def fit_activity(
    design: KindDesign, takes: Sequence[Take], encoded: Sequence[Encoded | None], located: Sequence[Trial] = ()
) -> ActivityModel | None:
    """From the `located` trials, or with none from the marks alone. None where there is too little to learn from."""
    spans = {(trial.take, trial.mark): (trial.start, trial.end) for trial in located}
    channels, labels = [], []
    for number, (take, steps) in enumerate(zip(takes, encoded, strict=True)):
        if steps and not take.correction:
            channels.append(steps.channels)
            own = {mark: span for (owner, mark), span in spans.items() if owner == number}
            labels.append(_labels(design, take, steps, own if located else None))
    label = np.concatenate([*labels, np.empty(0, np.intp)])
    counts, known = np.bincount(label + 1, minlength=3)[1:], label != _UNKNOWN
    if counts.min() < FEWEST_STEPS:
        return None
    joined = np.concatenate(channels)
    middle, size = joined.mean(axis=0), joined.std(axis=0) + 0.1
    features = Description(middle, size)(joined)[known, None]
    weights = EVIDENCE_PER_STEP * counts.min() / counts[label[known]]
    spreads = np.full(features.shape[1:], SPREAD / np.sqrt(features.shape[2]))
    return ActivityModel(
        middle, size, fit_shift(np.zeros((len(features), 1)), features, label[known], weights, spreads)[0]
    )


def activity_in(model: ActivityModel | None, steps: Encoded | None) -> Floats:
    """With hindsight: for each step, the log-odds that a pattern is under way, given that a cue asked for one."""
    if not steps:
        return np.empty(0)
    general = _earlier(steps.answers[:, heads.ACTIVE].astype(np.float64), heads.ACTIVE_LAG_STEPS) + 1.5
    if model is None:
        return general
    personal = Description(model.middle, model.size)(steps.channels) @ model.weights[:-1] + model.weights[-1]
    return GENERAL_WEIGHT * general + _earlier(personal, LATE_STEPS)


def _earlier(values: Floats, steps: int) -> Floats:
    return np.asarray(values[np.minimum(np.arange(len(values)) + steps, len(values) - 1)])


def _labels(
    design: KindDesign, take: Take, steps: Encoded, spans: dict[Mark, tuple[float, float]] | None
) -> NDArray[np.intp]:
    labels, late_s = np.zeros(len(steps), np.intp), design.late_s + LATE_STEPS * design.step_s

    def put(start: float, end: float, label: int) -> None:
        labels[steps.steps_between(start + late_s, end + late_s)] = label

    for mark in take.marks:
        if spans and mark in spans:
            start, end = spans[mark]
            put(start - MARGIN_S, end + MARGIN_S, _UNKNOWN)
            put(start + MARGIN_S / 2, end - MARGIN_S / 2, 1)
        elif mark.label != REST:
            put(mark.start, mark.end, _UNKNOWN)
            if mark.gesture and spans is None:
                start, end = (mark.start + share * (mark.end - mark.start) for share in SURE_SHARES)
                put(start, end, 1)
    return labels
