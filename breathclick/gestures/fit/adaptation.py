"""Fits the matcher's last layer to the person, on what it said about trials that its templates had left out."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from breathclick.core.kinds import Gesture
from breathclick.core.marks import REST, TALK
from breathclick.core.samples import Floats
from breathclick.gestures.activity import SPANS
from breathclick.gestures.decider import GESTURES
from breathclick.gestures.encoder import Encoded, Encoder
from breathclick.gestures.fit.averaging import ending_quickly
from breathclick.gestures.fit.background import lowest_thresholds
from breathclick.gestures.fit.held_out import HeldOut
from breathclick.gestures.fit.labelling import (
    IGNORED,
    LabelledSteps,
    Labels,
    lone_quick_steps,
    ordinary_steps,
    trial_steps,
)
from breathclick.gestures.fit.logistic import fit_shift
from breathclick.gestures.fit.lone_quick import lone_quick_scene
from breathclick.gestures.fit.trials import AFTER_TRIAL_S, FOUND_ODDS, Trial, scored
from breathclick.gestures.heads import QUICK_ROW
from breathclick.gestures.kinds import KindDesign
from breathclick.gestures.matcher import UNDER_WAY, Matched, Matcher
from breathclick.gestures.profile.fit import Fit

EVIDENCE_PER_STEP = 0.2  # neighbouring steps tell much the same
UNDER_WAY_WEIGHT = 2.5  # a click in the middle of a longer gesture is the worst mistake
# How far the logits may move, before the evidence: by the last layer's own inputs, and by each span's activity.
HIDDEN_SPREAD, ACTIVITY_SPREAD = 4.0, 3.0
HEADROOM, MOST_LOWERING = 2.0, 1.0  # in log-odds
OWN_PATTERN_MARGIN = 0.7  # the networks never learnt what in ordinary life is like such a pattern

Judged = list[tuple[Trial, Matched | None]]


def adapted_fit(held_out: HeldOut, background: Sequence[Encoded]) -> tuple[Fit, Judged]:
    """The fit of all the trials, and each trial with what a fit without it says of it."""
    design, usable, fit = held_out.design, held_out.usable(), held_out.fit()
    life = [Matcher(design, fit).push(steps) for steps in (*background, *_rest_and_talk(held_out))]
    lone = _lone_quick_steps(held_out, fit)
    common = [*map(ordinary_steps, life), *filter(None, [lone])]
    judged = list(zip(held_out.trials, held_out.said, strict=True))
    labelled = {
        number: trial_steps(design, matched, trial, _next_mark(held_out, trial))
        for number, (trial, matched) in enumerate(judged)
        if matched and trial in usable
    }
    for fold in held_out.folds:
        others = [part for number, part in labelled.items() if number not in fold]
        layer = _last_layer([*common, *others], list(fit.templates), with_quick=False)
        for number in fold:
            trial, matched = judged[number]
            if matched:
                adapted = matched.adapted(layer)
                judged[number] = scored(design, adapted, trial)[0], adapted
    layer = _last_layer([*common, *labelled.values()], list(fit.templates), with_quick=lone is not None)
    lowest = lowest_thresholds([matched.adapted(layer) for matched in life])
    thresholds = {one: max(lowest[one], _wanted_threshold(design, fit, judged, one)) for one in fit.templates}
    return replace(fit, last_layer=layer, thresholds=thresholds), judged


def _wanted_threshold(design: KindDesign, fit: Fit, judged: Judged, gesture: Gesture) -> float:
    """Somewhat lower for a gesture whose weaker trials come near to the usual threshold."""
    odds = [trial.odds for trial, _ in judged if trial.gesture is gesture and trial.odds > FOUND_ODDS]
    weak = float(np.quantile(odds, 0.25)) if odds else math.inf
    usual = design.threshold + OWN_PATTERN_MARGIN * (gesture in fit.unusual)
    return float(np.clip(weak - HEADROOM, usual - MOST_LOWERING, usual))


def _rest_and_talk(held_out: HeldOut) -> list[Encoded]:
    return [
        piece
        for take, steps in zip(held_out.takes, held_out.encoded, strict=True)
        for mark in take.marks
        if steps and mark.label in (REST, TALK) and not take.correction
        if (piece := steps[steps.steps_between(mark.start, mark.end + AFTER_TRIAL_S)])
    ]


def _lone_quick_steps(held_out: HeldOut, fit: Fit) -> LabelledSteps | None:
    design = held_out.design
    if math.isinf(design.quick_threshold):
        return None
    scene = lone_quick_scene(design, held_out.takes, ending_quickly(fit, held_out.usable()), fit.tuning.inhale_sign)
    steps = Encoder(design, fit.tuning).push(scene[0]) if scene else None
    return lone_quick_steps(Matcher(design, fit).push(steps), scene[1]) if scene and steps else None


def _next_mark(held_out: HeldOut, trial: Trial) -> float:
    later = (mark.start for mark in held_out.takes[trial.take].marks if mark.start > trial.mark.start)
    return min(later, default=math.inf)


def _last_layer(labelled: Sequence[LabelledSteps], taught: Sequence[Gesture], *, with_quick: bool) -> Floats:
    """[outputs, hidden + 1]. A gesture that was not `taught` stays as it is."""
    logits, hidden, gesture, quick, under_way = (
        np.concatenate([getattr(part, name) for part in labelled])
        for name in ("logits", "hidden", "gesture", "quick", "under_way")
    )
    layer = np.zeros((logits.shape[1], hidden.shape[2] + 1))

    def fit(rows: list[int], labels: Labels, weights: Floats) -> None:
        known = labels != IGNORED
        if rows and (labels > 0).any():
            features = hidden[known][:, rows].astype(np.float64)
            size = np.sqrt((features[..., :-SPANS] ** 2).sum(axis=2).mean(axis=0) + 1e-9)
            spreads = np.tile(HIDDEN_SPREAD / size[:, None], features.shape[2])
            spreads[:, -SPANS:] = ACTIVITY_SPREAD
            evidence = EVIDENCE_PER_STEP * weights[known]
            layer[rows] = fit_shift(logits[known][:, rows], features, labels[known], evidence, spreads)

    rows = [GESTURES.index(one) for one in taught]
    among_taught = np.full(len(Gesture) + 2, IGNORED)  # the last is for IGNORED itself
    among_taught[[0, *(1 + row for row in rows)]] = range(1 + len(rows))
    fit(rows, among_taught[gesture], np.where(under_way > 0, UNDER_WAY_WEIGHT, 1.0))
    if with_quick:
        fit([QUICK_ROW], quick, np.where(quick > 0, 2.0, 1.0))
        fit([UNDER_WAY], under_way, np.ones(len(logits)))
    return layer
