"""Choosing among many keys by when a breath begins, after Nomon (Broderick and MacKay, 2009).

Every key has a moment, and Bayes' rule weighs how near the breath came to each against how likely the key was.
Nomon spreads its moments evenly round a short cycle. Here breaths are scarce and waiting is the other cost, so likely
keys come first and get room enough for one breath to settle them, and unlikely ones crowd together at the end.
"""

import math

import numpy as np

from breathclick.control.learnt import MAX_BIAS_S, SPREAD_RANGE_S, Timing
from breathclick.control.scanning.scanner import LOOK_S
from breathclick.control.view import Turn
from breathclick.core.samples import Floats

WIDEST_SPREADS = 4.0
NARROWEST_SPREADS = 0.25
ROOMY_ABOVE = 0.03  # keys that are less likely get less room
FUMBLES = 0.04  # the share of breaths that say nothing about the key
FAVOURED = 0.25  # of the likeliest key's probability
LEARNING_RATE = 0.03
CLIP_SPREADS = 2.2


class Clocks:
    def __init__(self, probabilities: Floats) -> None:
        self.probabilities: Floats = probabilities / probabilities.sum()
        self.errors_s: list[Floats] = []  # for each breath so far, how late it was for each key

    def begin(self, at: float, timing: Timing) -> None:
        self._timing = timing
        order = np.argsort(-self.probabilities, kind="stable")
        room = WIDEST_SPREADS * np.sqrt(self.probabilities[order] / ROOMY_ABOVE)
        widths_s = timing.spread_s * np.clip(room, NARROWEST_SPREADS, WIDEST_SPREADS)
        middles_s = np.cumsum(widths_s) - widths_s / 2
        self._moments = np.empty_like(middles_s)
        self._moments[order] = at + LOOK_S + middles_s - middles_s[0]
        self.round_s = float(widths_s.sum()) + LOOK_S

    @property
    def turns(self) -> list[Turn]:
        return [Turn(moment, 0.0, self.round_s) for moment in self._moments.tolist()]

    @property
    def favoured(self) -> list[bool]:
        """The keys that the breaths so far point to."""
        return [
            bool(self.errors_s) and near
            for near in (self.probabilities >= FAVOURED * self.probabilities.max()).tolist()
        ]

    def press(self, onset: float) -> None:
        half_s, spread_s = self.round_s / 2, self._timing.spread_s
        since_s = onset - self._timing.bias_s - self._moments
        errors_s = np.where(since_s > half_s, (since_s + half_s) % self.round_s - half_s, since_s)
        aimed = np.exp(-0.5 * (errors_s / spread_s) ** 2) / (spread_s * math.sqrt(2 * math.pi))
        weights = self.probabilities * ((1 - FUMBLES) * aimed + FUMBLES / self.round_s)
        self.probabilities = weights / weights.sum()
        self.errors_s = [*self.errors_s[-9:], errors_s + self._timing.bias_s]

    def rule_out(self, index: int) -> None:
        """The user took this key back."""
        self.probabilities[index] = 0.02 * max(1 - self.probabilities[index], 0.01)
        self.probabilities /= self.probabilities.sum()


def learn_timing(timing: Timing, late_s: float) -> Timing:
    """From one breath for a key that the user then kept. A wild one counts only as a fairly poor one."""
    error_s = min(max(late_s - timing.bias_s, -CLIP_SPREADS * timing.spread_s), CLIP_SPREADS * timing.spread_s)
    spread_s = math.sqrt(timing.spread_s**2 + LEARNING_RATE * (error_s**2 - timing.spread_s**2))
    bias_s = min(max(timing.bias_s + LEARNING_RATE * error_s, -MAX_BIAS_S), MAX_BIAS_S)
    return Timing(bias_s, min(max(spread_s, SPREAD_RANGE_S[0]), SPREAD_RANGE_S[1]))
