"""Notices when each inhale and each exhale has been counted as a breath, which doubles a microphone's rate."""

from collections.abc import Sequence

import numpy as np

from breathclick.breath.mic.hearing import Feature
from breathclick.breath.trace import Trace

FEWEST_BREATHS = 4
LONGEST_HALF_S = 7.5  # of the slowest breath
SURE_STANDARD_ERRORS = 4.0
_LEAST_DIFFERENCES = np.array([1.0, 1.0, 0.1, 0.05])  # of loudness and tilt in dB, and of the logarithms of two lengths


def may_be_halves(window: Trace, breaths: Sequence[tuple[float, float]]) -> bool:
    """Whether the `breaths` take turns in loudness, colour, length or spacing, or are still too few to tell."""
    if len(breaths) < FEWEST_BREATHS:
        return any(end - start < LONGEST_HALF_S for start, end in breaths)
    traits = np.array([_traits(window.between(start, end)) for start, end in breaths])
    turns = np.diff(traits, axis=0) * (-1) ** np.arange(len(traits) - 1)[:, None]
    sizes, errors = np.abs(turns.mean(axis=0)), turns.std(axis=0, ddof=1) * np.sqrt(2 / len(turns))
    return bool((sizes > np.maximum(SURE_STANDARD_ERRORS * errors, _LEAST_DIFFERENCES)).any())


def _traits(breath: Trace) -> list[float]:
    if not len(breath):
        return [0.0] * len(_LEAST_DIFFERENCES)
    level_db = breath.features[:, Feature.BREATH_DB]
    sounding = level_db >= level_db.max() / 2
    low, high = np.array_split(breath.features[sounding, Feature.TIMBRE :], 2, axis=1)
    return [level_db[sounding].mean(), low.mean() - high.mean(), np.log(sounding.sum()), np.log(len(breath))]
