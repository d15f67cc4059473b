"""Inhale, exhale or other for each frame, as in Breeze 2, and the breathing curve that follows from them."""

import math
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit

from breathclick.breath.filters import RunningMean
from breathclick.breath.mic.hearing import Feature
from breathclick.breath.trace import TRACE_HZ
from breathclick.core.samples import Floats

THRESHOLD = 0.3
EXHALE_HOLD_S = 0.3


class Phase(IntEnum):
    INHALE = 0
    EXHALE = 1
    OTHER = 2


class PhaseRule:
    """Breeze 2's rule: a low threshold, tried on the exhale first, and an exhale is held for a moment."""

    def __init__(self, hold_s: float = EXHALE_HOLD_S) -> None:
        self._hold_frames = round(hold_s * TRACE_HZ)
        self._since_exhale = self._hold_frames

    def __call__(self, chances: Floats) -> NDArray[np.intp]:
        frames = np.arange(len(chances))
        last = np.where(chances[:, Phase.EXHALE] >= THRESHOLD, frames, -1 - self._since_exhale)
        since = frames - np.maximum.accumulate(last)
        self._since_exhale = int(since[-1]) if len(since) else self._since_exhale
        unheld = np.where(chances[:, Phase.INHALE] >= THRESHOLD, Phase.INHALE, Phase.OTHER)
        return np.where(since <= self._hold_frames, Phase.EXHALE, unheld)


class Lungs:
    """A curve between -1 and 1 that falls during an exhale and rises during an inhale, heard or not.

    It needs no calibration: an inhale is a breath that sounds much less like an exhale than the recent ones did.
    """

    _KEEP = math.exp(-1 / (1.2 * TRACE_HZ))
    _AIMS = (1.0, -1.0, 0.6)  # for each Phase: whoever has breathed out breathes in, however quietly

    def __init__(self) -> None:
        self._usual = RunningMean(20, TRACE_HZ)
        self._rule = PhaseRule()
        self._level = 0.0
        self._has_breathed = False

    def __call__(self, features: Floats) -> Floats:
        breath, outward = features[:, Feature.BREATH], logit(np.clip(features[:, Feature.EXHALE], 0.01, 0.99))
        total, weight = self._usual(np.column_stack([breath * outward, breath])).T
        exhale = expit(outward - total / (weight + 0.01))
        phases = self._rule(np.column_stack([breath * (1 - exhale), breath * exhale, 1 - breath]))
        curve = np.empty(len(phases))
        for frame, phase in enumerate(phases.tolist()):
            self._has_breathed |= phase != Phase.OTHER
            aim = self._AIMS[phase] * self._has_breathed
            curve[frame] = self._level = aim + (self._level - aim) * self._KEEP
        return curve
