"""Where in its cycle the breath is, at each moment of the recent past.

A small network turns a noisy curve into a clock hand that goes round once a breath and points up at each peak. The
hand is short where the network is unsure. It tells breaths from heartbeats, sway and the double hump of a slow
breath, which no fixed filter does over 4 to 45 breaths a minute. Its card is models/breath-cycle.md.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from breathclick.core.inference import shipped_network
from breathclick.core.samples import Floats

WINDOW_S = 40
CURVE_HZ = 5
HAND_HZ = CURVE_HZ / 2
POINTS = WINDOW_S * CURVE_HZ
_DRIFT_S = 5.0  # the width of a smoothing that keeps drift, and little of a breath at 4 a minute
_LOUDNESS_S = 3.0

Singles = NDArray[np.float32]


@cache
def smoother(width_s: float) -> Singles:
    """Gaussian smoothing of a window, as a matrix to multiply from the right: much quicker than a filter call."""
    times = np.arange(POINTS) / CURVE_HZ
    weights = np.exp(-0.5 * ((times[:, None] - times) / width_s) ** 2)
    weights[weights < 1e-6] = 0  # tiny numbers are slow to multiply
    return np.asarray(weights / weights.sum(axis=0), np.float32)


def without_drift(curves: Floats | Singles) -> Singles:
    """Takes and gives [curves, POINTS]."""
    centred = (curves - curves[:, -1:]).astype(np.float32)
    return np.asarray(centred - centred @ smoother(_DRIFT_S))


def network_input(waves: Singles, usable: NDArray[np.bool_]) -> Singles:
    """[curves, 3, POINTS]: each wave scaled by its overall size, by its size nearby, and where it may be used."""
    known = usable.astype(np.float32)
    size = np.abs(waves) * known
    overall = size.sum(axis=1, keepdims=True) / np.maximum(known.sum(axis=-1, keepdims=True), 1) + 1e-12
    nearby = size @ smoother(_LOUDNESS_S) + 0.1 * overall
    channels = np.empty((len(waves), 3, POINTS), np.float32)
    channels[:, 0] = np.arcsinh(waves / overall) * known
    channels[:, 1] = np.arcsinh(waves / nearby) * known
    channels[:, 2] = known
    return channels


def cycle_hands(waves: Singles, usable: NDArray[np.bool_]) -> NDArray[np.complex64]:
    """[curves, POINTS / 2]. The angle is 0 at a peak, and the length, from 0 to 1, is how sure that is."""
    (hands,) = shipped_network("breath-cycle").run(curves=network_input(waves, usable))
    return np.asarray(hands[:, 0] + 1j * hands[:, 1])
