"""What the microphone's networks see: how loud the breath is, how it sounds, and what else is sounding."""

import numpy as np
from numpy.typing import NDArray

from breathclick.breath.filters import Recent, RunningMean
from breathclick.breath.mic.hearing import Feature
from breathclick.breath.trace import TRACE_HZ, Trace
from breathclick.core.samples import Floats
from breathclick.gestures.heads import FRAMES_PER_STEP

AUDIBLE_DB = 2.0
FADED_DB = 15.0  # a sound is over once it has fallen this far, however long its echo lasts
_LONGEST_S = 8.0


class _Stopwatch:
    """How long something has been true. Convolutions measure time only coarsely by themselves."""

    def __init__(self) -> None:
        self._elapsed = 0

    def __call__(self, running: NDArray[np.bool_]) -> Floats:
        frames = np.arange(len(running))
        elapsed = frames - np.maximum.accumulate(np.where(running, -1 - self._elapsed, frames))
        self._elapsed = int(elapsed[-1])
        seconds: Floats = np.minimum(elapsed / TRACE_HZ, _LONGEST_S)
        return seconds


class MicInputs:
    def __init__(self) -> None:
        self._sound_watch, self._silence_watch = _Stopwatch(), _Stopwatch()
        self._just_now = Recent(TRACE_HZ // 4)
        self._recent = Recent(3 * TRACE_HZ)
        self._usual = RunningMean(20, TRACE_HZ)

    def push(self, trace: Trace) -> Floats:
        features = trace.features
        breath, breath_db = features[:, Feature.BREATH], features[:, Feature.BREATH_DB]
        other_db = np.maximum(features[:, Feature.SOUND_DB] - breath_db, 0)
        sounding = breath_db > np.maximum(self._just_now(breath_db).max(axis=1) - FADED_DB, AUDIBLE_DB)
        each_frame = np.column_stack(
            [
                np.arcsinh(breath_db / 3) * 0.7,
                np.arcsinh(other_db / 5) * 0.7,
                np.maximum(breath_db - self._recent(breath_db).max(axis=1), -30) / 12,
                breath * 1.5,
            ]
        )
        timbre, share = features[:, Feature.TIMBRE :], breath_db / (breath_db + other_db + 0.1)
        unspoken = 1 - features[:, Feature.VOICE] * (1 - share)
        each_step = np.column_stack(
            [
                breath_db / 20,
                np.log1p(self._usual(breath_db)) * 0.6,
                features[:, Feature.VOICE : Feature.OTHER + 1] * 1.5,
                breath * (2 * features[:, Feature.EXHALE] - 1),
                np.log1p(self._sound_watch(sounding) / 0.2) * 0.7,
                np.log1p(self._silence_watch(~sounding) / 0.2) * 0.5,
                np.log1p(timbre / 3) * unspoken[:, None] * 0.6,
                (timbre - timbre.mean(axis=1, keepdims=True)) * share[:, None] / 8,
            ]
        )
        steps = len(features) // FRAMES_PER_STEP
        return np.hstack([each_frame.reshape(steps, -1), each_step.reshape(steps, FRAMES_PER_STEP, -1).mean(axis=1)])
