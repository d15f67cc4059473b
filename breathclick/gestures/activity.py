"""How far each moment is this person's deliberate breathing, and not their ordinary breathing."""

from dataclasses import dataclass

import numpy as np

from breathclick.breath.filters import Recent
from breathclick.core.samples import Floats

LATE_STEPS = 6  # by which the activity shows a breath
SPANS = 6
_NEAR_STEPS, _FAR_STEPS = 4, 12
_BEFORE_STEPS = 15
_REMEMBERED_STEPS = 300


@dataclass(frozen=True, eq=False)
class ActivityModel:
    """Logistic, on the encoder's embedding and inputs side by side."""

    middle: Floats
    size: Floats
    weights: Floats  # for what `Description` gives, and then a constant


class Description:
    """The recent level and spread of each channel. Any split into blocks gives the same."""

    def __init__(self, middle: Floats, size: Floats) -> None:
        self._middle, self._size, self._recent = middle, size, Recent(_FAR_STEPS)

    def __call__(self, channels: Floats) -> Floats:
        scaled = np.clip((channels - self._middle) / self._size, -4, 4)
        recent = self._recent(np.hstack([scaled, np.abs(scaled) - 0.8]))
        return np.hstack([recent[..., -_NEAR_STEPS:].mean(axis=-1), recent.mean(axis=-1)])


class ActivityMeter:
    def __init__(self, model: ActivityModel) -> None:
        self._describe, self._weights = Description(model.middle, model.size), model.weights
        self._totals = -np.arange(_REMEMBERED_STEPS, dtype=np.float64)  # as if it had all been ordinary

    def push(self, channels: Floats, since_ends: Floats, lengths: Floats) -> Floats:
        """[steps, patterns, SPANS], from -1 to 1, for patterns of those lengths that ended so many steps ago.

        The spans are the moment before each pattern, its three thirds, the time since, and the newest steps.
        """
        activity = np.tanh((self._describe(channels) @ self._weights[:-1] + self._weights[-1]) / 3)
        totals = np.concatenate([self._totals - self._totals[-1], np.cumsum(activity)])
        self._totals = totals[-_REMEMBERED_STEPS:]
        now = _REMEMBERED_STEPS + np.arange(len(activity))[:, None] + np.zeros_like(since_ends)
        end = now - np.clip(since_ends - LATE_STEPS, 1, 40)
        start = end - np.minimum(lengths, _REMEMBERED_STEPS - 60)
        edges = np.stack([start - _BEFORE_STEPS, start, (2 * start + end) / 3, (start + 2 * end) / 3, end, now], -1)
        means = np.diff(np.interp(edges, np.arange(len(totals)), totals)) / np.diff(edges)
        return np.concatenate([means, np.broadcast_to(activity[:, None, None], (*since_ends.shape, 1))], axis=-1)
