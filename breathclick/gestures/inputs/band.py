"""What the band's gesture network sees: the level and slope of the breath, free of gain and offset."""

import numpy as np

from breathclick.breath.filters import Butterworth, Recent
from breathclick.breath.trace import TRACE_HZ, Trace
from breathclick.core.samples import Floats
from breathclick.gestures.heads import FRAMES_PER_STEP
from breathclick.gestures.inputs.breath_size import SizeMeter

DRIFT_HZ = 0.03
STEEPEST = 10.0  # in sizes a frame: no breath is steeper, so the rest of such a step is left out of the level


class BandInputs:
    def __init__(self, inhale_sign: float = 1.0) -> None:
        self._sign = inhale_sign
        self._pairs = Recent(2)
        self._size = SizeMeter()
        self._sum = Butterworth(1, DRIFT_HZ, "lowpass", TRACE_HZ)  # of slopes: a sum that forgets drift

    def push(self, trace: Trace) -> Floats:
        slopes = self._sign * np.diff(self._pairs(trace.features[:, 0])).reshape(-1, FRAMES_PER_STEP)
        size = self._size(slopes)
        slopes = slopes.clip(-STEEPEST * size.long, STEEPEST * size.long)
        level = self._sum(slopes.ravel()) * TRACE_HZ / (2 * np.pi * DRIFT_HZ)
        return size.channels(level[FRAMES_PER_STEP - 1 :: FRAMES_PER_STEP], slopes)
