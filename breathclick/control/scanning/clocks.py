"""Choosing among many things by when a breath begins, after Nomon (Broderick and MacKay, 2009).

Every option has a moment, and Bayes' rule weighs how near the breath came to each against how likely the option was.
Nomon spreads its moments evenly round a short cycle. Here breaths are scarce and waiting is the other cost, so likely
options come first and get room enough for one breath to settle them, and unlikely ones crowd together at the end.
"""

import math
from dataclasses import dataclass

import numpy as np

from breathclick.control.learnt import MAX_BIAS_S, SPREAD_RANGE_S, Timing
from breathclick.control.scanning.scanner import LOOK_S
from breathclick.control.view import Turn
from breathclick.core.samples import Floats

WIDE_MISSES, WIDE_SPREADS = 0.04, 3.5  # the share of breaths that are far less exact than usual, and by how much
FUMBLES = 0.01  # the share that says nothing about the option
FAVOURED = 0.25  # of the likeliest option's probability
LEARNING_RATE = 0.03
USUAL_TIMING_WORTH = 4  # breaths, so that the first few of a new user soon show how late they are
CLIP_SPREADS = 2.2


@dataclass(frozen=True)
class Spacing:
    """How much time options get, in spreads of the user's timing."""

    widest: float
    roomy_above: float  # options that are less likely get less room,
    steepness: float  # by this power of their probability
    longest_round: float
    widening: float = 0.0  # from 0 to under 1: who has waited longer gets more room, and so needs fewer further breaths


class Clocks:
    def __init__(self, probabilities: Floats, spacing: Spacing, later_spacing: Spacing) -> None:
        """`later_spacing` holds once a breath has narrowed the choice."""
        self.probabilities: Floats = probabilities / probabilities.sum()
        self.errors_s: list[Floats] = []  # for each breath so far, how late it was for each option
        self._spacings = spacing, later_spacing

    def begin(self, at: float, timing: Timing, find_s: Floats | float = 0.0, least: Floats | float = 0.0) -> None:
        """An option takes `find_s` longer to find. Before the first breath it is placed as if `least` likely."""
        self._timing, first = timing, not self.errors_s
        spacing = self._spacings[not first]
        ranks = np.maximum(self.probabilities, least * first)
        order = np.argsort(-ranks, kind="stable")
        widths = spacing.widest * np.minimum(ranks[order] / spacing.roomy_above, 1) ** spacing.steepness
        widths /= 1 - spacing.widening * np.cumsum(self.probabilities[order])
        widths_s = timing.spread_s * widths * min(spacing.longest_round / widths.sum(), 1)
        middles_s = np.empty_like(widths_s)
        middles_s[order] = np.cumsum(widths_s) - widths_s / 2 - widths_s[0] / 2
        self._moments = at + LOOK_S + middles_s + max(np.max(find_s - middles_s), 0)
        self.round_s = float(widths_s.sum()) + LOOK_S

    @property
    def turns(self) -> list[Turn]:
        return [Turn(moment, 0.0, self.round_s) for moment in self._moments.tolist()]

    @property
    def favoured(self) -> list[bool]:
        """The options that the breaths so far point to."""
        near = self.probabilities >= FAVOURED * self.probabilities.max()
        return [bool(self.errors_s) and one for one in near.tolist()]

    def press(self, onset: float) -> None:
        half_s, spread_s = self.round_s / 2, self._timing.spread_s
        since_s = onset - self._timing.bias_s - self._moments
        errors_s = np.where(since_s > half_s, (since_s + half_s) % self.round_s - half_s, since_s)
        aimed = (1 - WIDE_MISSES) * _normal(errors_s, spread_s) + WIDE_MISSES * _normal(
            errors_s, WIDE_SPREADS * spread_s
        )
        weights = self.probabilities * (aimed + FUMBLES / self.round_s)
        self.probabilities = weights / weights.sum()
        self.errors_s = [*self.errors_s[-9:], errors_s + self._timing.bias_s]

    def lates_s(self, index: int) -> list[float]:
        return [float(errors_s[index]) for errors_s in self.errors_s]

    def rule_out(self, index: int) -> None:
        """The user took this one back, or it has gone."""
        self.probabilities[index] = 0.02 * min(max(1 - self.probabilities[index], 0.01), self.probabilities[index])
        self.probabilities /= self.probabilities.sum()


def _normal(errors_s: Floats, spread_s: float) -> Floats:
    return np.asarray(np.exp(-0.5 * (errors_s / spread_s) ** 2) / (spread_s * math.sqrt(2 * math.pi)))


def learn_timing(timing: Timing, late_s: float, breaths_before: float) -> Timing:
    """From one breath for a key that the user then kept. A wild one counts only as a fairly poor one."""
    error_s = min(max(late_s - timing.bias_s, -CLIP_SPREADS * timing.spread_s), CLIP_SPREADS * timing.spread_s)
    rate = max(LEARNING_RATE, 1 / (USUAL_TIMING_WORTH + breaths_before))
    spread_s = math.sqrt(timing.spread_s**2 + LEARNING_RATE * (error_s**2 - timing.spread_s**2))
    bias_s = min(max(timing.bias_s + rate * error_s, -MAX_BIAS_S), MAX_BIAS_S)
    return Timing(bias_s, min(max(spread_s, SPREAD_RANGE_S[0]), SPREAD_RANGE_S[1]))
