"""EEG to one reading a second, after Ahani et al. 2014: Stockwell amplitudes, band powers and phase locking."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from breathclick.breath.filters import Butterworth
from breathclick.breath.resampling import Resampler
from breathclick.core.samples import Floats, SampleBlock
from breathclick.monitor.breathing.cycle import Singles
from breathclick.monitor.meditation.stockwell import stockwell_kernel
from breathclick.monitor.state import EegReading

FINE_HZ, EEG_HZ = 256, 64  # mains hum must be filtered out at the first before thinning to the second
WINDOW_S = 2
HERTZ = np.arange(4.0, 32.0)  # the windows are so short that finer steps would only repeat these
CENTRES = 32
BANDS_HZ = ((4, 8), (8, 12), (12, 30))
LOCKED_ABOVE = 0.79
FLAT_UV, ARTEFACT_UV = 2, 200
MOST_ELECTRODES = 8


@dataclass(frozen=True)
class EegSecond:
    time: int
    reading: EegReading
    features: Singles


class EegTracker:
    """A second with a gap, a flat electrode or an artefact gives nothing."""

    def __init__(self) -> None:
        self._resampler = Resampler(FINE_HZ, gap_s=0.1)
        self._high_pass = Butterworth(2, 2, "highpass", FINE_HZ)
        self._low_pass = Butterworth(6, 30, "lowpass", FINE_HZ)
        self._times: Floats = np.empty(0)
        self._values: Floats = np.empty((0, 0))

    def push(self, block: SampleBlock) -> list[EegSecond]:
        electrodes = [n for n, name in enumerate(block.channels) if "aux" not in name.lower()][:MOST_ELECTRODES]
        if not electrodes or not len(frames := self._resampler.push(block.times, block.values[:, electrodes])):
            return []
        filtered = np.where(frames.in_gap[:, None], np.nan, self._low_pass(self._high_pass(frames.values)))
        times = np.concatenate([self._times, frames.times])
        values = np.concatenate([self._values, filtered]) if len(self._times) else filtered
        count = WINDOW_S * FINE_HZ
        ends = np.flatnonzero(np.diff(np.floor(times)) > 0) + 1
        seconds = []
        for end in ends[ends >= max(len(self._times), count)]:
            window = values[end - count : end : FINE_HZ // EEG_HZ].T
            if np.ptp(window, axis=1).min() > FLAT_UV and np.abs(window).max() < ARTEFACT_UV:
                seconds.append(_analyse(math.floor(times[end]), window))
        self._times, self._values = times[-count:], values[-count:]
        return seconds


@cache
def _kernel() -> NDArray[np.complex128]:
    centres_s = (np.arange(CENTRES) + 0.5) * WINDOW_S / CENTRES
    return stockwell_kernel(np.repeat(HERTZ, CENTRES), np.tile(centres_s, len(HERTZ)), WINDOW_S * EEG_HZ, EEG_HZ)


def _analyse(time: int, window: Floats) -> EegSecond:
    """`window` is [electrodes, samples]."""
    transform = (window @ _kernel()).reshape(len(window), len(HERTZ), CENTRES)
    amplitudes = np.abs(transform) + 1e-9
    phases = transform / amplitudes
    first, second = np.triu_indices(len(window), 1)
    locking = np.abs((phases[first] * phases[second].conj()).mean(axis=2))
    hertz, taper = np.fft.rfftfreq(WINDOW_S * EEG_HZ, 1 / EEG_HZ), np.blackman(WINDOW_S * EEG_HZ)
    density = 2 * np.abs(np.fft.rfft(window * taper)) ** 2 / (EEG_HZ * taper @ taper)
    theta, alpha, beta = (
        float(density[:, (low <= hertz) & (hertz < high)].mean() * (high - low)) for low, high in BANDS_HZ
    )
    reading = EegReading(theta, alpha, beta, float(np.mean(locking > LOCKED_ABOVE)) if locking.size else 0.0)
    return EegSecond(time, reading, np.log(amplitudes.mean(axis=2)).ravel().astype(np.float32))
