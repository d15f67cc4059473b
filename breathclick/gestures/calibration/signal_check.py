"""Whether a breath can be made out in the signal. A signal with no fault in it may still hold nothing but hiss."""

from enum import Enum

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from breathclick.breath.mic.hearing import Feature
from breathclick.breath.trace import TRACE_HZ, Trace
from breathclick.core.kinds import SensorKind
from breathclick.core.quality import Quality

SHORTEST_BREATH_S = 0.4
FAINT_DB, CLEAR_DB = 5.0, 12.0  # above the room's noise, in the bands where the breath is loudest
SWELL_S = 5.0
LEAST_SWELL = 6.0  # a chest's slow swing, in multiples of the sensor's noise


class BreathCheck(Enum):
    NOTHING = 0
    FAINT = 1
    CLEAR = 2

    def advice(self, kind: SensorKind) -> str:
        return (_SOUND_ADVICE if kind is SensorKind.MIC else _BODY_ADVICE)[self.value]


_SOUND_ADVICE = (
    "No breath has been heard. Take a deep breath, and let it out through the mouth at the microphone. If this stays, "
    "move the microphone to 5 cm from the mouth, and switch off its noise suppression.",
    "The breath is too faint. Move the microphone closer to the mouth, turn it to the breath, or quieten the room. "
    "Then take another deep breath.",
    "The breath was heard clearly.",
)
_BODY_ADVICE = (
    "No breath has been seen. Take a deep breath. If this stays, check that the sensor sits snugly in its place.",
    "The breath is too faint. Fit the sensor more snugly, or move it to where the body moves most. Then take another "
    "deep breath.",
    "The breath was seen clearly.",
)


def check_breath(kind: SensorKind, trace: Trace) -> BreathCheck:
    """By the plainest breath in `trace`."""
    if len(trace) < SWELL_S * TRACE_HZ / 2:
        return BreathCheck.NOTHING
    if kind is SensorKind.MIC:
        return BreathCheck(int(np.digitize(_loudest_breath_db(trace), (FAINT_DB, CLEAR_DB))))
    good = trace.quality == Quality.GOOD
    if np.count_nonzero(good) < SWELL_S * TRACE_HZ / 2:
        return BreathCheck.NOTHING
    if kind is SensorKind.PPG:  # one breath cannot be seen in a pulse, and the front end has found the beats
        return BreathCheck.CLEAR
    return BreathCheck(int(np.digitize(_swell(trace, good), (LEAST_SWELL / 2, LEAST_SWELL))))


def _loudest_breath_db(trace: Trace) -> float:
    features = trace.features
    loudest_db = np.sort(features[:, Feature.TIMBRE :], axis=1)[:, -2:].mean(axis=1)
    breath_db = loudest_db * (features[:, Feature.BREATH] > 0.5) * (trace.quality != Quality.SETTLING)
    return float(np.quantile(sliding_window_view(breath_db, round(SHORTEST_BREATH_S * TRACE_HZ)), 0.2, axis=1).max())


def _swell(trace: Trace, good: np.ndarray) -> float:
    """The swing of the half-second means, against what the noise from frame to frame would give them."""
    breath, frames = trace.breath[good], TRACE_HZ // 2
    means = breath[: len(breath) // frames * frames].reshape(-1, frames).mean(axis=1)
    noise = np.median(np.abs(np.diff(trace.features[good], 2, axis=0)), axis=0).max()
    return float(np.subtract(*np.percentile(means, [95, 5])) / (noise / 2 + 1e-12))
