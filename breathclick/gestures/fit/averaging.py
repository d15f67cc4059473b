"""Averages located trials into the templates of a fit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from breathclick.core.kinds import BREATHS_OF, Breath, Gesture
from breathclick.core.marks import REST
from breathclick.core.samples import Floats
from breathclick.gestures.encoder import Encoded
from breathclick.gestures.fit.trials import Trial
from breathclick.gestures.kinds import KindDesign
from breathclick.gestures.profile.fit import Fit
from breathclick.gestures.profile.profile import Take
from breathclick.gestures.templates import (
    Template,
    TemplateScorer,
    aligned_steps,
    metric_of,
    point_steps,
    sampled_at,
    template_of,
)

MOST_AVERAGED = 28  # the newest trials of a gesture
REST_SCORED_S = 20.0  # the matcher knows the best score of about so long a rest
USUAL_REST_SCORES = (-1.0, -0.5)
_Span = tuple[Floats, float, float]  # an embedding, and the steps at which a pattern starts and ends in it


def with_templates(
    design: KindDesign, fit: Fit, takes: Sequence[Take], encoded: Sequence[Encoded | None], trials: Sequence[Trial]
) -> Fit:
    def span(trial: Trial, start: float) -> _Span:
        steps = encoded[trial.take]
        assert steps, "a trial is located only in a take that has steps"
        first, last = np.interp(np.array([start, trial.end]) + design.late_s, steps.times, np.arange(len(steps)))
        return steps.embedding, first, max(last, first + 1)

    spans = {
        gesture: [span(trial, trial.start) for trial in trials if trial.gesture is gesture][-MOST_AVERAGED:]
        for gesture in Gesture
        if any(trial.gesture is gesture for trial in trials)
    }
    if not spans:
        return fit
    even = {gesture: _even(own) for gesture, own in spans.items()}
    metric = metric_of(list(even.values()))
    aligned = {gesture: _aligned(spans[gesture], even[gesture], metric) for gesture in spans}
    metric = metric_of(list(aligned.values()))
    templates = [template_of(aligned[gesture], _length(spans[gesture]), metric) for gesture in spans]
    quick = [span(trial, trial.last_breath or 0) for trial in ending_quickly(fit, trials)]
    if quick:
        templates.append(template_of(_aligned(quick, _even(quick), metric), _length(quick), metric))
    templates = _with_rest_scores(design, templates, metric, takes, encoded)
    by_gesture = dict(zip(spans, templates, strict=False))
    return replace(fit, templates=by_gesture, quick=templates[-1] if quick else None, metric=metric)


def ending_quickly(fit: Fit, trials: Sequence[Trial]) -> list[Trial]:
    """Those whose last breath has been located, and is a quick one."""
    standard = [trial for trial in trials if trial.last_breath and trial.gesture not in fit.unusual]
    return [trial for trial in standard if BREATHS_OF[trial.gesture][-1] is Breath.QUICK]


def _length(spans: Sequence[_Span]) -> float:
    return float(np.median([end - start for _, start, end in spans]))


def _even(spans: Sequence[_Span]) -> Floats:
    return np.array([sampled_at(embedding, point_steps(start, end)) for embedding, start, end in spans])


def _aligned(spans: Sequence[_Span], group: Floats, metric: Floats) -> Floats:
    """Each trial at the moments where it passes the points of the trials' mean, twice over."""
    for _ in range(2):
        mean = template_of(group, _length(spans), metric)
        group = np.array([sampled_at(one, aligned_steps(one, mean, metric, start, end)) for one, start, end in spans])
    return group


def _with_rest_scores(
    design: KindDesign,
    templates: list[Template],
    metric: Floats,
    takes: Sequence[Take],
    encoded: Sequence[Encoded | None],
) -> list[Template]:
    """Where no rest is marked, the matcher is told of one that is as unlike the templates as most are."""
    scores = []
    for take, steps in zip(takes, encoded, strict=True):
        for mark in take.marks:
            if steps and mark.label == REST and not take.correction:
                embedding = steps.embedding[steps.steps_between(mark.start, mark.end)]
                if len(embedding) > 100:
                    scores.append(TemplateScorer(templates, metric).push(embedding)[1][:, -1, 60:])
    if not scores:
        return [replace(template, rest_scores=USUAL_REST_SCORES) for template in templates]
    joined = np.concatenate(scores, axis=1)
    pieces = np.array_split(joined, max(round(joined.shape[1] * design.step_s / design.patience / REST_SCORED_S), 1), 1)
    best = np.median([piece.max(axis=1) for piece in pieces], axis=0)
    return [replace(one, rest_scores=(float(joined[n].mean()), float(best[n]))) for n, one in enumerate(templates)]
