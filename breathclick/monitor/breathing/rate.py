"""The breathing rate from the recent past: find the breaths, then average the time between them."""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from breathclick.breath.trace import TRACE_HZ, Trace
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import Floats
from breathclick.monitor.breathing.cycle import (
    CURVE_HZ,
    HAND_HZ,
    POINTS,
    Singles,
    cycle_hands,
    sound_hand,
    sound_input,
    without_drift,
)
from breathclick.monitor.breathing.halves import may_be_halves

AVERAGE_OVER_S = 30
LONGEST_PAUSE_S = 20  # a breath at 4 a minute takes 15 s; after this the old rate would be a lie
LONGEST_WAIT_S = 2.5  # between two looks at the curve
SURE = (0.75, 0.55)  # the mean length of the hand that it takes to find a rhythm, and to keep it
SURE_OF_TILT = (0.7, 0.45)  # lower, because that front end itself rejects a sensor that is on nobody
SURE_OF_SOUND = (0.7, 0.55)
SURE_OF_DIRECTION = 0.9  # above this no other direction is tried
FAINTEST_DIRECTION = 0.01  # of the strongest one's power

Usable = NDArray[np.bool_]
_FRAMES_PER_POINT = TRACE_HZ // CURVE_HZ
_MEAN = np.full(_FRAMES_PER_POINT, 1 / _FRAMES_PER_POINT)
_HAND_TIMES = (np.arange(POINTS // 2) + 1 - POINTS // 2) / HAND_HZ  # seconds before now, so never above 0
_RECENT = _HAND_TIMES > -AVERAGE_OVER_S
_ALL_KNOWN = np.ones(POINTS, bool)


class RateFinder:
    """For one stream. Noise now and then looks like a few breaths, so a rhythm is harder to find than to keep."""

    def __init__(self, kind: SensorKind) -> None:
        """Of an accelerometer and a microphone, the features are used in place of the curve."""
        self._tilt, self._sound = kind is SensorKind.ACCEL, kind is SensorKind.MIC
        self._bars = SURE_OF_TILT if self._tilt else SURE_OF_SOUND if self._sound else SURE
        self._following = False
        self._direction: Singles | None = None  # where the breathing was clear at the last look
        self._breaths: list[tuple[float, float]] = []  # from peak to peak, with no gesture or gap in between
        self._next_look = -math.inf
        self._unusable = 0

    def __call__(self, window: Trace, usable: Usable) -> float | None:
        """Breaths a minute at the end of `window`, or None where no clear rhythm is found."""
        now, unusable = float(window.times[-1]), len(usable) - int(np.count_nonzero(usable))
        # The network is most of the cost, and between two peaks it has nothing new to say.
        if now >= self._next_look or unusable > self._unusable:
            self._breaths, self._next_look = [], now + LONGEST_WAIT_S
            if self._sound:
                waves, known = sound_input(window.features, usable)
            else:
                waves, known = _waves(window.features[:, :3].T if self._tilt else window.breath[None], usable)
            if (hand := self._clear_hand(waves, known)) is not None:
                self._count(hand, known[1::2], now)
            if self._sound and may_be_halves(window, self._breaths):
                self._breaths = []
        self._unusable = unusable
        since = now - AVERAGE_OVER_S - unusable / TRACE_HZ  # earlier breaths make up for those that are left out
        recent = [breath for breath in self._breaths if breath[0] > since] or self._breaths[-1:]
        return 60 * len(recent) / sum(end - start for start, end in recent) if recent else None

    def _clear_hand(self, waves: Singles, known: Usable) -> NDArray[np.complex64] | None:
        counted = known[1::2] & _RECENT
        if not counted.any():
            return None
        if self._tilt:
            directions = _directions(waves * known) if self._direction is None else self._direction
            waves = directions @ waves
        hands = sound_hand(waves) if self._sound else cycle_hands(waves, known)
        sureness = np.abs(hands) @ counted / np.count_nonzero(counted)
        best = int(sureness.argmax())
        if self._tilt:
            self._direction = directions[best : best + 1] if sureness[best] > SURE_OF_DIRECTION else None
        self._following = bool(sureness[best] >= self._bars[self._following])
        return hands[best] if self._following else None

    def _count(self, hand: NDArray[np.complex64], known: Usable, now: float) -> None:
        turns = np.arctan2(hand.imag, hand.real) / (2 * np.pi)
        turns[1:] -= np.rint(turns[1:] - turns[:-1]).cumsum()
        turns = np.maximum.accumulate(turns)  # a hand that falters must not count one breath twice
        peaks = np.interp(range(math.ceil(turns[0]), math.ceil(turns[-1])), turns, _HAND_TIMES)
        if len(peaks) < 2 or np.count_nonzero(known[_HAND_TIMES.searchsorted(peaks[-1]) :]) > LONGEST_PAUSE_S * HAND_HZ:
            return
        hidden = np.interp(peaks, _HAND_TIMES, (~known).cumsum())
        marks = pairwise(zip((now + peaks).tolist(), hidden.tolist(), strict=True))
        self._breaths = [(start, end) for (start, before), (end, after) in marks if before == after]
        self._next_look = min(self._next_look, now + float(-turns[-1] % 1 * (peaks[-1] - peaks[-2])))


def _directions(axes: Singles) -> Singles:
    """The principal ones. That which moves most may be sway, so the others are tried too."""
    strengths, directions = np.linalg.eigh(axes @ axes.T)
    return np.asarray(directions.T[strengths >= FAINTEST_DIRECTION * strengths[-1]])


def _waves(curves: Floats, usable: Usable) -> tuple[Singles, Usable]:
    """The curves at the network's rate and length, with straight lines across what may not be used."""
    count = min(len(usable) // _FRAMES_PER_POINT, POINTS)
    first = len(usable) - count * _FRAMES_PER_POINT
    points = np.ascontiguousarray(curves[:, first:]).reshape(len(curves), count, _FRAMES_PER_POINT) @ _MEAN
    if count == POINTS and usable[first:].all():
        return without_drift(points), _ALL_KNOWN
    known = np.zeros(POINTS, bool)
    known[POINTS - count :] = kept = usable[first:].reshape(count, _FRAMES_PER_POINT).all(axis=1)
    if not kept.any():
        return np.zeros((len(curves), POINTS), np.float32), known
    bridged = [np.interp(np.arange(POINTS), np.flatnonzero(known), curve[kept]) for curve in points]
    return without_drift(np.array(bridged)), known
