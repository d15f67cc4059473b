"""What the pulse's networks see: the pulse as it is, and the breath as this person's response reveals it."""

import numpy as np

from breathclick.breath.filters import RunningMean
from breathclick.breath.ppg.curve import FRAMES_PER_TICK
from breathclick.breath.ppg.modulations import TICK_HZ, Modulation
from breathclick.breath.trace import Trace
from breathclick.core.kinds import Gesture
from breathclick.core.samples import Floats
from breathclick.gestures.inputs.ppg_response import CHANNELS, LAGS_S, STRIDE, Response, Surprise, Swings, Taps

PERSONAL_CHANNELS = 12
PATIENCE = 1.4  # how much longer than on a band the network may wait after a gesture
_READ_TAPS = 16
_READ_AFTER_S = np.array([0, 0.8, 1.6, 2.8])  # the later a moment's breath is read, the better
_AIR_SPREAD, _AIR_SMOOTH_S = 0.35, 0.7  # what is assumed of any breathing


def _style_of(response: Response) -> Floats:
    """Tempo and clarity, each of about unit spread."""
    single, triple = response.clarity(Gesture.SINGLE) + 0.1, response.clarity(Gesture.TRIPLE) + 0.1
    ratios = [response.deep_s / 5.8, response.quick_s / 2.4, single / 4, triple / single / 1.2]
    return np.asarray(np.log(ratios) / [0.17, 0.17, 0.4, 0.12])


class PpgInputs:
    """One step for each tick of the pulse. Before calibration the personal channels are zero."""

    def __init__(self, response: Response | None) -> None:
        self._swings, self._pairs, self._size = Swings(), Taps(2), RunningMean(30, TICK_HZ)
        self._personal = _PersonalChannels(response) if response else None

    def push(self, trace: Trace) -> Floats:
        ticks = trace[FRAMES_PER_TICK - 1 :: FRAMES_PER_TICK]
        modulations, curve = ticks.features, ticks.breath
        swings = self._swings(modulations)
        pairs = self._pairs(swings)
        slopes = pairs[:, :CHANNELS] - pairs[:, CHANNELS:]
        slopes /= self._size(np.abs(slopes)) + 1e-5
        unlike = 2 * (1 - modulations[:, Modulation.LIKENESS])
        personal = self._personal(swings) if self._personal else np.zeros((len(curve), PERSONAL_CHANNELS))
        return np.column_stack([3 * np.tanh(slopes / 4), 3 * curve, unlike, personal])


class _PersonalChannels:
    def __init__(self, response: Response) -> None:
        self._surprise, self._taps = Surprise(response.whitening), Taps(_READ_TAPS)
        self._reader, self._style = _breath_reader(response), _style_of(response) / 2

    def __call__(self, swings: Floats) -> Floats:
        surprise, unrest = self._surprise(swings)
        noise = (surprise**2).mean(axis=1) - 1, 2 * np.log(unrest).mean(axis=1)
        return np.column_stack([self._taps(surprise) @ self._reader, *noise, np.tile(self._style, (len(swings), 1))])


def _breath_reader(response: Response) -> Floats:
    """Weights on the recent surprise: a Wiener estimate of the air in the lungs, and the plain matched filter."""
    tap_s = STRIDE / TICK_HZ
    ages_s = LAGS_S[0] + tap_s * np.arange(_READ_TAPS + len(LAGS_S) - 1)
    effect = np.zeros((_READ_TAPS, CHANNELS, len(ages_s)))
    for tap in range(_READ_TAPS):
        effect[tap, :, tap : tap + len(LAGS_S)] = response.answer.T
    flat = effect.reshape(-1, len(ages_s))
    alike = _AIR_SPREAD**2 * np.exp(-((ages_s[:, None] - ages_s) ** 2) / (2 * _AIR_SMOOTH_S**2))
    matched = flat @ alike[:, np.round((_READ_AFTER_S - LAGS_S[0]) / tap_s).astype(int)]
    wiener = np.linalg.solve(flat @ alike @ flat.T + np.eye(len(flat)), matched)
    matched = matched[:, 1::2] / (np.linalg.norm(matched[:, 1::2], axis=0) + 1e-9)
    return np.hstack([wiener / _AIR_SPREAD * 1.5, matched / 1.5])
