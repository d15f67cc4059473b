"""Where in its cycle the breath is, at each moment of the recent past.

A small network turns a noisy curve into a clock hand that goes round once a breath and points up at each peak. The
hand is short where the network is unsure. It tells breaths from heartbeats, sway and the double hump of a slow
breath, which no fixed filter does over 4 to 45 breaths a minute. Sound has a network of its own. Their cards are
models/breath-cycle.md and models/mic-cycle.md.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from breathclick.breath.mic.hearing import Feature
from breathclick.breath.trace import TRACE_HZ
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


def sound_input(features: Floats, usable: NDArray[np.bool_]) -> tuple[Singles, NDArray[np.bool_]]:
    """[1, channels, POINTS] from a microphone's last features, and the points that may be used."""
    frames = TRACE_HZ // CURVE_HZ
    count = min(len(usable) // frames, POINTS)
    features, usable = features[len(usable) - count * frames :], usable[len(usable) - count * frames :]
    breath, timbre = features[:, Feature.BREATH], np.log1p(features[:, Feature.TIMBRE :] / 2)
    columns = (
        np.log1p(features[:, Feature.BREATH_DB : Feature.SOUND_DB + 1]),
        timbre.reshape(len(timbre), 4, -1).mean(axis=2),
        2 * np.column_stack([breath, breath * (2 * features[:, Feature.EXHALE] - 1)]),
        2 * features[:, Feature.VOICE : Feature.OTHER + 1].max(axis=1),
    )
    points = np.column_stack(columns).reshape(count, frames, -1).mean(axis=1)
    kept = usable.reshape(count, frames).all(axis=1)
    usual = points[kept].mean(axis=0) if kept.any() else 0 * points[0]
    levels = (points - usual)[:, :6] / (np.abs(points - usual)[kept, :6].sum(axis=0) / max(kept.sum(), 1) + 0.15)
    channels = np.zeros((1, points.shape[1] + 3, POINTS), np.float32)
    channels[0, :, POINTS - count :] = np.column_stack([levels, points[:, :2], points[:, 6:], kept]).T * kept
    return channels, channels[0, -1] > 0


def sound_hand(inputs: Singles) -> NDArray[np.complex64]:
    """As `cycle_hands`, for `sound_input`. It knows that a breath may make two sounds, but not which is the inhale."""
    (hands,) = shipped_network("mic-cycle").run(curves=inputs)
    return np.asarray(hands[:, 0] + 1j * hands[:, 1])


def cycle_hands(waves: Singles, usable: NDArray[np.bool_]) -> NDArray[np.complex64]:
    """[curves, POINTS / 2]. The angle is 0 at a peak, and the length, from 0 to 1, is how sure that is."""
    (hands,) = shipped_network("breath-cycle").run(curves=network_input(waves, usable))
    return np.asarray(hands[:, 0] + 1j * hands[:, 1])
