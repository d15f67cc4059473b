"""A person's patterns as templates, and how well a signal follows them.

A template is a left-to-right chain of points in the encoder's embedding space, averaged over the person's trials. It
is scored by the forward algorithm, with a spread of times from one point to the next.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from breathclick.core.samples import Floats

POINTS = 20
LAGS = 14  # from one point to the next is 0 to 13 steps, so a pattern can last 20 s
LATE_STEPS = 2  # the embedding is causal, and shows the end of a breath this much later
SHARPNESS, OFFSET, FARTHEST = 1.5, 1.5, 30.0  # of the log-likelihood of one point
UNSEEN = 1e-30  # the likelihood of a path through steps from before the signal began


@dataclass(frozen=True, eq=False)
class Template:
    points: Floats  # [POINTS, embedding]
    steps: float  # the pattern's usual length
    trials: int
    scatter: float  # how far those trials lie from the points
    rest_scores: tuple[float, float] = (0.0, 0.0)  # the mean and the best score of the person's ordinary breathing


def point_steps(start: float, end: float) -> Floats:
    """Where a trial's points lie if it is taken to run evenly."""
    return start + (end - start + LATE_STEPS) * np.arange(1, POINTS + 1) / POINTS


def sampled_at(embedding: Floats, steps: Floats) -> Floats:
    """The embedding between its steps."""
    steps = np.clip(steps, 0, len(embedding) - 1.001)
    before, share = steps.astype(np.intp), (steps % 1)[:, None]
    between: Floats = embedding[before] * (1 - share) + embedding[before + 1] * share
    return between


def metric_of(groups: Sequence[Floats]) -> Floats:
    """A weight for each dimension of the embedding: low where this person's trials of one pattern differ.

    Each group is [trials, POINTS, embedding].
    """
    squares = sum(((group - group.mean(axis=0)) ** 2).sum(axis=0).mean(axis=0) for group in groups)
    return np.asarray(1 / (1 + squares / max(sum(len(group) - 1 for group in groups), 1)))


def template_of(group: Floats, steps: float, metric: Floats) -> Template:
    points, count = group.mean(axis=0), len(group)
    distances = ((group - points) ** 2 * metric).mean(axis=2) * count / max(count - 1, 1)
    return Template(points, steps, count, float(np.log1p(distances).mean()))


def lag_chances(steps: Floats) -> Floats:
    """[..., LAGS], from the longest lag to none, for patterns of so many steps."""
    mean = (steps[..., None] + LATE_STEPS) / POINTS
    chances = np.exp(-0.5 * ((np.arange(LAGS)[::-1] - mean) / (0.45 + 0.4 * mean)) ** 2) + 1e-3
    shares: Floats = chances / chances.sum(axis=-1, keepdims=True)
    return shares


def closeness(embedding: Floats, points: Floats, metric: Floats) -> Floats:
    """The log-likelihood of each step at each point: [points, steps]."""
    weights = metric / len(metric)
    distances = (points**2 @ weights)[:, None] + embedding**2 @ weights - 2 * (points * weights) @ embedding.T
    return np.asarray(SHARPNESS * (OFFSET - np.log1p(np.clip(distances, 0, FARTHEST))))


class TemplateScorer:
    """Follows several templates through one stream. Any split into blocks gives the same scores."""

    def __init__(self, templates: Sequence[Template], metric: Floats) -> None:
        self._points = np.concatenate([template.points for template in templates])
        self._metric = metric
        self._lags = lag_chances(np.array([template.steps for template in templates]))[:, :, None]
        self._past = np.full((POINTS, len(templates), LAGS - 1), UNSEEN)

    def push(self, embedding: Floats) -> tuple[Floats, Floats]:
        """Two arrays of [templates, POINTS, steps].

        The first is each step's closeness to each point. The second is the score of the template up to that point:
        the log-likelihood, for each point passed, that the signal has followed it and is there now.
        """
        close = closeness(embedding, self._points, self._metric).reshape(-1, POINTS, len(embedding))
        paths = np.concatenate([self._past, np.exp(close).transpose(1, 0, 2)], axis=2)
        windows = sliding_window_view(paths, LAGS, axis=2)  # a view, so it shows each point's paths once they are made
        for point in range(1, POINTS):
            paths[point, :, LAGS - 1 :] *= (windows[point - 1] @ self._lags)[..., 0]
        self._past = paths[..., 1 - LAGS :].copy()
        logs = np.log(paths[..., LAGS - 1 :] + UNSEEN).transpose(1, 0, 2)
        return close, logs / np.arange(1, POINTS + 1)[:, None]


def aligned_steps(embedding: Floats, template: Template, metric: Floats, start: float, end: float) -> Floats:
    """Where a trial that runs from about step `start` to `end` passes each point, by the forward-backward algorithm."""
    first = max(int(start) - LAGS, 0)
    window = embedding[first : int(end) + LAGS + LATE_STEPS]
    steps, even = first + np.arange(len(window)), point_steps(start, end)
    leeway = 2 + 0.1 * (end - start)
    chances = np.exp(closeness(window, template.points, metric) - 0.5 * ((steps - even[:, None]) / leeway) ** 2 / 4)
    lags = lag_chances(np.array(end - start))[::-1]
    forward, backward = chances.copy(), np.ones_like(chances)
    for point in range(1, POINTS):
        forward[point] *= np.convolve(forward[point - 1], lags)[: len(window)]
        later = (backward[-point] * chances[-point])[::-1]
        backward[-point - 1] = np.convolve(later, lags)[: len(window)][::-1]
    both = forward * backward + 1e-300
    return np.asarray(both @ steps / both.sum(axis=1))
