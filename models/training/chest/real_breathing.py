"""Real breathing from the training recordings, cut at its troughs so that gestures can be laid into it."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.signal import butter, filtfilt, find_peaks

from breathclick.core.kinds import SensorKind
from breathclick.core.samples import Floats
from breathclick.simulation.body import BODY_HZ
from models.training.corpus import table_of, training_rows

RECORDED_HZ = 20


@dataclass(frozen=True)
class Recorded:
    origin: str
    volume: Floats  # in ordinary breaths
    smooth: Floats
    troughs: NDArray[np.intp]


@cache
def recordings() -> list[Recorded]:
    found = []
    for row in training_rows(SensorKind.BAND):
        magnitude = table_of(row)[:, 0]
        smooth = filtfilt(*butter(2, 1.2, fs=RECORDED_HZ), magnitude)
        centred = filtfilt(*butter(2, 0.08, "highpass", fs=RECORDED_HZ), smooth)
        size = np.subtract(*np.percentile(centred, [88, 12]))
        troughs = find_peaks(-smooth, prominence=0.3 * size, distance=RECORDED_HZ)[0]
        found.append(Recorded(row["origin"], magnitude / size, smooth / size, troughs))
    return found


@cache
def _shapes(travel: tuple[float, float]) -> list[Floats]:
    """Single breaths without their pauses, scaled to run from 0 to 1 and back. One smooth hump has a travel of 2."""
    shapes = []
    for recorded in recordings():
        for start, end in zip(recorded.troughs, recorded.troughs[1:], strict=False):
            breath = recorded.smooth[start : end + 1]
            breath = breath - np.linspace(breath[0], breath[-1], len(breath))
            if 2 * RECORDED_HZ < len(breath) < 8 * RECORDED_HZ and breath.max() > 0.6:
                raised = np.flatnonzero(breath > 0.04 * breath.max())
                breath = breath[raised[0] - 1 : raised[-1] + 2]
                breath = breath - np.linspace(breath[0], breath[-1], len(breath))
                breath /= breath.max()
                if travel[0] <= np.abs(np.diff(breath)).sum() < travel[1] and breath.mean() > 0.3:
                    shapes.append(breath)
    return shapes


def real_shape(rng: Generator, rows: int, travel: tuple[float, float] = (0, 2.3)) -> Floats:
    shape = _shapes(travel)[rng.integers(len(_shapes(travel)))]
    return np.interp(np.linspace(0, len(shape) - 1, rows, endpoint=False), np.arange(len(shape)), shape)


def ragged_shape(rng: Generator, rows: int) -> Floats:
    """Often with a shoulder or a second hump, or with its top early or late."""
    shape = real_shape(rng, rows, (2.05, 2.8) if rng.random() < 0.3 else (0, 2.3))
    phase = np.arange(rows) / rows
    skewed: Floats = np.interp(phase + rng.normal(0, 0.07) * np.sin(np.pi * phase), phase, shape)
    return skewed


class RealBreathing:
    """Plays one recording on from a random place, at a random speed, a few whole breaths at a time."""

    def __init__(self, rng: Generator, origin: str, *, mirrored: bool = False) -> None:
        choices = [recorded for recorded in recordings() if recorded.origin == origin]
        self._recorded = choices[rng.integers(len(choices))]
        self._trough = int(rng.integers(len(self._recorded.troughs) - 1))
        self._slowed = float(np.exp(rng.normal(0.2 if origin == "bidmc" else 0.05, 0.25)))
        self._mirrored = mirrored

    def lasting(self, rng: Generator, seconds: float) -> Floats:
        troughs = self._recorded.troughs
        if self._trough >= len(troughs) - 1:
            self._trough = 0
        start = troughs[self._trough]
        self._trough = min(
            int(np.searchsorted(troughs, start + seconds * RECORDED_HZ / self._slowed)), len(troughs) - 1
        )
        piece = self._recorded.volume[start : troughs[self._trough] + 1]
        places = np.arange(0, len(piece) - 1, RECORDED_HZ / BODY_HZ / self._slowed)
        volume: Floats = np.interp(places, np.arange(len(piece)), piece)
        if self._mirrored:  # no body breathes so, but it multiplies the few real artefacts
            volume = rng.choice([-1, 1]) * volume[:: rng.choice([-1, 1])]
        return volume - volume[0]
