"""What the accelerometer's gesture network sees. Nothing here changes when the sensor is turned, except the sign."""

import numpy as np

from breathclick.breath.axis import AxisTracker
from breathclick.breath.filters import Butterworth, Recent, RunningMean
from breathclick.breath.trace import TRACE_HZ, Trace
from breathclick.core.samples import Floats
from breathclick.gestures.heads import FRAMES_PER_STEP, STEP_HZ
from breathclick.gestures.inputs.breath_size import SizeMeter

TYPICAL_G = 0.01
NOISE_FLOOR_G = 0.001


class AccelInputs:
    def __init__(self) -> None:
        self._centre = Butterworth(1, 0.04, "highpass", STEP_HZ)
        self._smooth = Butterworth(2, 2.2, "lowpass", TRACE_HZ)
        self._slow = Butterworth(2, 1.0, "lowpass", STEP_HZ)
        self._axis = AxisTracker(9.0, STEP_HZ, largest_g=0.06)
        self._gravity = RunningMean(3.0, STEP_HZ)
        self._pairs = Recent(2)
        self._jolt = RunningMean(0.15, STEP_HZ)
        self._usual_jolt = RunningMean(15, STEP_HZ)
        self._size = SizeMeter()
        self._slow_pairs = Recent(2)

    def push(self, trace: Trace) -> Floats:
        frames = trace.features.reshape(-1, FRAMES_PER_STEP, 3)
        movement = self._centre(frames.mean(axis=1))
        slow = self._slow(movement)
        axis = self._axis(slow)
        smooth = self._smooth(trace.features)
        changes = np.diff(self._pairs(smooth))[..., 0].reshape(-1, FRAMES_PER_STEP, 3)
        rough = (trace.features - smooth).reshape(-1, FRAMES_PER_STEP, 3)
        slopes = _along(changes, axis[:, None])
        size = self._size(slopes)

        down = self._gravity(frames.mean(axis=1))
        down = down / np.maximum(np.linalg.norm(down, axis=1, keepdims=True), 0.1)
        sideways = np.cross(down, axis)
        slow_change = np.diff(self._slow_pairs(slow))[..., 0]
        others = [
            *(0.5 * _along(rough, axis[:, None]).T),
            0.6 * _along(slow, sideways),
            4 * _along(slow_change, sideways),
            3 * _along(changes.sum(axis=1), sideways),
            _along(movement, down),
        ]
        jolt = np.log(self._jolt(np.linalg.norm(rough[:, 1] - rough[:, 0], axis=1)) + NOISE_FLOOR_G)
        strength = np.log((size.long + NOISE_FLOOR_G) / TYPICAL_G)
        levels = [strength, jolt - np.log(TYPICAL_G), jolt - self._usual_jolt(jolt)]
        breath = size.channels(2 * _along(movement, axis), slopes)
        return np.column_stack([breath, np.arcsinh(np.column_stack(others) / (size.long + 1e-4)), *levels])


def _along(vectors: Floats, direction: Floats) -> Floats:
    lengths: Floats = (vectors * direction).sum(axis=-1)
    return lengths
