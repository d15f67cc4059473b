"""The Stockwell transform: at each frequency f, a Fourier transform under a Gaussian window 1/f seconds wide."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from breathclick.breath.trace import TRACE_HZ
from breathclick.core.samples import Floats

BREATH_WINDOW_S = 32
BREATH_HZ = 0.0625 * 2 ** (np.arange(21) / 4)  # up to 2 Hz, above which a breathing curve holds nothing


def stockwell_kernel(hertz: Floats, centres_s: Floats, count: int, rate_hz: float) -> NDArray[np.complex128]:
    """Multiply `count` samples by this to get the transform at each pair of frequency and centre.

    A window that reaches past the samples is cut off there, so that no later sample is needed.
    """
    times = np.arange(count)[:, None] / rate_hz
    windows = np.exp(-0.5 * ((times - centres_s) * hertz) ** 2)
    return np.asarray(windows / windows.sum(axis=0) * np.exp(-2j * np.pi * hertz * times))


@cache
def _breath_kernel() -> NDArray[np.complex128]:
    centres_s = BREATH_WINDOW_S - np.minimum(2 / BREATH_HZ, BREATH_WINDOW_S / 2)  # as recent as each width allows
    return stockwell_kernel(BREATH_HZ, centres_s, BREATH_WINDOW_S * TRACE_HZ, TRACE_HZ)


def breath_features(curve: Floats) -> Floats | None:
    """Log amplitudes of the last 32 s, as shares of their sum, so that a sensor's gain cannot pass for meditation."""
    window = curve[-BREATH_WINDOW_S * TRACE_HZ :]
    if len(window) < BREATH_WINDOW_S * TRACE_HZ or window.min() == window.max():
        return None
    amplitudes = np.abs((window - window.mean()) @ _breath_kernel())
    return np.asarray(np.log(amplitudes / amplitudes.sum() + 0.01))
