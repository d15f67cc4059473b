"""A linear model of one person's pulse: what a breath does to it, and what it does by itself."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from breathclick.breath.filters import Butterworth, Recent, RunningMean
from breathclick.breath.ppg.modulations import TICK_HZ, Modulation
from breathclick.core.kinds import BREATHS_OF, Breath, Gesture
from breathclick.core.samples import Floats

CHANNELS = int(Modulation.LIKENESS)  # the modulations before it carry breathing
STRIDE = 2  # ticks between taps; beats come too seldom for finer ones to say more
MEMORY = 3  # taps from which the pulse's own course is foreseen
LAGS_S = np.arange(-2, 9) * STRIDE / TICK_HZ  # of the response; it may begin early, since a start is only estimated
QUICK_SHARE = 0.55
_RIDGE = 0.02
_FLOOR = 0.002  # of each channel's power, added as noise so that no tiny direction is trusted

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class TimedTrial:
    """One performance of a gesture, placed among the ticks."""

    gesture: Gesture
    start_tick: float
    deep_s: float
    quick_s: float

    @property
    def lengths_s(self) -> list[float]:
        return [self.deep_s if breath is Breath.DEEP else self.quick_s for breath in BREATHS_OF[self.gesture]]

    def echoes(self, ticks: NDArray[np.intp]) -> Floats:
        """[ticks, lags]: the air in the lungs, in deep breaths, each lag before each tick."""
        since_s = (ticks[:, None] - self.start_tick) / TICK_HZ - LAGS_S
        air = np.zeros(since_s.shape)
        for breath, length_s in zip(BREATHS_OF[self.gesture], self.lengths_s, strict=True):
            depth = 1 if breath is Breath.DEEP else QUICK_SHARE
            air += depth * np.sin(np.pi * np.clip(since_s / length_s, 0, 1) ** 0.9) ** 2
            since_s = since_s - length_s
        return air


@dataclass(frozen=True)
class Response:
    whitening: Floats  # [(MEMORY + 1) * CHANNELS, CHANNELS]: recent swings to their unforeseen part, at unit spread
    answer: Floats  # [lags, CHANNELS]: what air in the lungs adds to that part
    deep_s: float
    quick_s: float

    def clarity(self, gesture: Gesture) -> float:
        """How far that gesture stands out of the pulse's own noise, in standard deviations."""
        attempt = TimedTrial(gesture, 0, self.deep_s, self.quick_s)
        ticks = np.arange(-TICK_HZ, round((sum(attempt.lengths_s) + LAGS_S[-1]) * TICK_HZ), STRIDE)
        return float(np.linalg.norm(attempt.echoes(ticks) @ self.answer))


class Swings:
    """The modulations without their drift."""

    def __init__(self) -> None:
        self._drift = Butterworth(1, 0.05, "highpass", TICK_HZ)
        self._recent = Recent(STRIDE)

    def __call__(self, modulations: Floats) -> Floats:
        swings: Floats = self._recent(self._drift(modulations[:, :CHANNELS])).mean(axis=2)
        return swings


class Taps:
    """For each row, that row and earlier ones STRIDE apart, side by side and newest first."""

    def __init__(self, count: int) -> None:
        self._recent = Recent(STRIDE * (count - 1) + 1)

    def __call__(self, rows: Floats) -> Floats:
        return self._recent(rows)[:, :, ::-STRIDE].transpose(0, 2, 1).reshape(len(rows), -1)


class Surprise:
    """What the pulse's own course did not foresee, turned down while it is restless."""

    def __init__(self, whitening: Floats) -> None:
        self._whitening = whitening
        self._taps = Taps(MEMORY + 1)
        self._power = RunningMean(8, TICK_HZ)

    def __call__(self, swings: Floats) -> tuple[Floats, Floats]:
        """The surprise in each channel, and the unrest that it was divided by."""
        raw = np.clip(self._taps(swings) @ self._whitening, -30, 30)
        power = self._power(raw**2)
        unrest = np.sqrt(0.5 * power + 0.3 * power.mean(axis=1, keepdims=True) + 0.2)
        return 3 * np.tanh(raw / unrest / 3), unrest


def fit_whitening(swings: Floats, sound: Flags) -> Floats:
    """Robust: jolts and odd beats are weighted down."""
    taps = Taps(MEMORY + 1)(swings)[sound]
    now, before = taps[:, :CHANNELS], taps[:, CHANNELS:]
    floor = _FLOOR * (1.5 * np.median(np.abs(now), axis=0)) ** 2 + 1e-12
    weights = np.ones((len(now), 1))
    for _ in range(3):
        shares = weights / weights.sum()
        foresight = np.linalg.solve(
            before.T @ (before * shares) + np.diag(np.tile(floor, MEMORY)), before.T @ (now * shares)
        )
        left = now - before @ foresight
        scaling = np.linalg.inv(np.linalg.cholesky(left.T @ (left * shares) + np.diag(floor))).T
        weights = 2 / np.maximum(((left @ scaling) ** 2).mean(axis=1, keepdims=True), 2)
    return np.vstack([scaling, -foresight @ scaling])


def ridge(gram: Floats, products: Floats) -> Floats:
    return np.asarray(
        np.linalg.solve(gram + (_RIDGE * np.trace(gram) / len(gram) + 1e-9) * np.eye(len(gram)), products)
    )


def fit_response(swings: Floats, sound: Flags, attempts: Sequence[TimedTrial]) -> Response:
    """The noise is what remains once the gestures are taken out. Only `sound` ticks are used."""
    echoes = np.zeros((len(swings), len(LAGS_S)))
    for attempt in attempts:
        first = max(int(attempt.start_tick) - TICK_HZ, 0)
        ticks = np.arange(first, min(first + round((sum(attempt.lengths_s) + LAGS_S[-1] + 1) * TICK_HZ), len(swings)))
        echoes[ticks] += attempt.echoes(ticks)
    driftless = Butterworth(1, 0.05, "highpass", TICK_HZ)(echoes)
    explained = driftless @ ridge(driftless[sound].T @ driftless[sound], driftless[sound].T @ swings[sound])
    whitening = fit_whitening(swings - explained, sound)
    surprise, _ = Surprise(whitening)(swings)
    answer = ridge(echoes[sound].T @ echoes[sound], echoes[sound].T @ surprise[sound])
    return Response(whitening, answer, *mean_tempo(attempts))


def mean_tempo(attempts: Sequence[TimedTrial]) -> tuple[float, float]:
    deep_s, quick_s = np.exp(np.log([(one.deep_s, one.quick_s) for one in attempts]).mean(axis=0))
    return float(deep_s), float(quick_s)
