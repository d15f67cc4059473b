"""Fits the meditation marker to one listening and one meditating sitting, after Ahani et al. 2014."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist
from scipy.stats import binom

from breathclick.core.errors import BreathclickError
from breathclick.core.samples import Floats
from breathclick.monitor.breathing.cycle import Singles
from breathclick.monitor.commands import Practice
from breathclick.monitor.meditation.marker import Classifier, Marker
from breathclick.monitor.meditation.stockwell import BREATH_WINDOW_S, breath_features
from breathclick.monitor.sittings.record import SittingRecord

FEWEST_BLOCKS = 7  # of each sitting: three to fit on, one to keep them apart, three to test on
SHORTEST_MIN = 5
LUCK_ALLOWED = 0.02
LONGEST_THINNING = 10
KCCA_ROWS = 200
KCCA_RIDGE = 0.02
MOST_ROWS = 900  # of a long sitting, spread evenly

Pair = tuple[Floats, Floats]  # features while listening and while meditating, each with a row a second


def learn_marker(records: Sequence[SittingRecord]) -> Marker:
    """From the latest listening and meditating sittings that are long and clear enough, on the same sensor."""
    listening = _latest(records, Practice.LISTENING)
    meditating = _latest([record for record in records if record.about.kind is listening.about.kind])
    breathing = fit_and_test((features_of(listening), features_of(meditating)), BREATH_WINDOW_S)
    joint = features_of(listening, eeg=True), features_of(meditating, eeg=True)
    has_eeg = all(map(_is_enough, joint)) and joint[0].shape[1] == joint[1].shape[1]
    return Marker(listening.about.kind, breathing, fit_and_test(joint, BREATH_WINDOW_S) if has_eeg else None)


def features_of(record: SittingRecord, *, eeg: bool = False) -> Floats:
    """A row for each second that has a rate, and 32 s of unbroken signal before it."""
    run: list[Singles] = []
    rows, previous = [], 0
    for moment in record.moments:
        if moment.signal is None or moment.reading.time != previous + 1:
            run = []
        previous = moment.reading.time
        if moment.signal is not None:
            run = [*run[1 - BREATH_WINDOW_S :], moment.signal[:, 0]]
            breath = breath_features(np.concatenate(run, dtype=float)) if moment.reading.rate else None
            if breath is not None and not eeg:
                rows.append(breath)
            elif breath is not None and moment.eeg is not None:
                rows.append(np.concatenate([breath, moment.eeg]))
    return np.array([row for row in rows if len(row) == len(rows[0])])


def fit_and_test(pair: Pair, block: int) -> Classifier:
    """Tests on the later part of each sitting, since neighbouring seconds share their signal. Then fits on all."""
    tested = block * max(min(len(rows) for rows in pair) // block * 2 // 5, 3)
    earlier = (pair[0][: -tested - block], pair[1][: -tested - block])
    trial = judged(fit_classifier(earlier), (pair[0][-tested:], pair[1][-tested:]), block)
    return replace(fit_classifier(pair), accuracy=trial.accuracy, better_than_chance=trial.better_than_chance)


def judged(classifier: Classifier, unseen: Pair, block: int) -> Classifier:
    """Accuracy is the mean over both states. Chance is judged on whole blocks, each of which gets one vote."""
    right = [classifier.distance(unseen[0]) < 0, classifier.distance(unseen[1]) > 0]
    blocks = min(map(len, right)) // block
    votes = sum(int((hits[: blocks * block].reshape(blocks, block).mean(axis=1) > 0.5).sum()) for hits in right)
    luck = binom.sf(votes - 1, 2 * blocks, 0.5)
    accuracy = float(np.mean([hits.mean() for hits in right]))
    return replace(classifier, accuracy=accuracy, better_than_chance=bool(luck <= LUCK_ALLOWED))


def fit_classifier(pair: Pair) -> Classifier:
    from sklearn.svm import SVC

    low = np.concatenate(pair).min(axis=0)
    span = np.maximum(np.concatenate(pair).max(axis=0) - low, 1e-9)
    scaled = [(rows - low) / span for rows in pair]
    thinned = [rows[:: max(thinning_lag(rows), len(rows) // MOST_ROWS + 1)] for rows in scaled]
    rows = np.concatenate(thinned)
    labels = np.repeat([-1, 1], [len(part) for part in thinned])
    folds = np.concatenate([np.arange(len(part)) * 3 // len(part) for part in thinned])  # unbroken thirds

    def machine(cost: float, gamma: float, used: NDArray[np.bool_]) -> SVC:
        return SVC(C=cost, gamma=gamma, class_weight="balanced").fit(rows[used], labels[used])

    def hits(setting: tuple[float, float]) -> int:
        return sum((machine(*setting, folds != n).predict(rows) == labels)[folds == n].sum() for n in range(3))

    width = max(float(rows.var(axis=0).sum()), 1e-9)
    cost, gamma = max(((cost, scale / width) for cost in (1.0, 10.0) for scale in (0.3, 0.1, 1.0)), key=hits)
    best = machine(cost, gamma, folds >= 0)
    return Classifier(low, span, best.support_vectors_, best.dual_coef_[0], float(best.intercept_[0]), gamma, 0, False)


def thinning_lag(rows: Floats) -> int:
    """The first lag at which the rows depend least on their own past, by kernel canonical correlation."""
    longest = min(LONGEST_THINNING, len(rows) // 10)
    rows = rows[: KCCA_ROWS + longest]
    squares = cdist(rows, rows, "sqeuclidean")
    gram = np.exp(-squares / max(float(np.median(squares)), 1e-12))
    count = len(rows) - longest

    def whitened(start: int) -> Floats:
        part = gram[start : start + count, start : start + count]
        centred = part - part.mean(axis=0) - part.mean(axis=1)[:, None] + part.mean()
        return np.asarray(np.linalg.solve(centred + KCCA_RIDGE * count * np.eye(count), centred))

    now, previous = whitened(0), np.inf
    for lag in range(1, longest + 1):
        dependence = float(np.linalg.norm(now @ whitened(lag), 2))
        if dependence >= previous:
            return lag - 1
        previous = dependence
    return max(longest, 1)


def _is_enough(rows: Floats) -> bool:
    return len(rows) >= FEWEST_BLOCKS * BREATH_WINDOW_S


def _latest(records: Sequence[SittingRecord], practice: Practice = Practice.MEDITATING) -> SittingRecord:
    for record in reversed(records):
        if record.about.practice is practice and _is_enough(features_of(record)):
            return record
    raise BreathclickError(
        f"The marker needs a sitting of {SHORTEST_MIN} clear minutes or more: record one listening to speech first."
        if practice is Practice.LISTENING
        else f"The marker needs a sitting of {SHORTEST_MIN} clear minutes or more: record one meditating, with the"
        " same sensor, first."
    )
