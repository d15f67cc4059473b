"""Trace to one reading a second. It decides what may be used, and says why when the rate is withheld."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from breathclick.breath.trace import TRACE_HZ, Trace, join_traces
from breathclick.core.events import BreathCounted, GestureEvent, Observation
from breathclick.core.inference import shipped_network
from breathclick.core.kinds import SensorKind
from breathclick.core.quality import Quality
from breathclick.monitor.breathing.rate import AVERAGE_OVER_S, RateFinder, Usable
from breathclick.monitor.breathing.reading import FASTEST_PER_MIN, SLOWEST_PER_MIN, BreathReading

KEPT_S = 48
FIRST_RATE_AFTER_S = 10
LONGEST_REPORTED_GAP_S = 600  # a night's sleep should not make thousands of empty readings
USUAL_DEPTH_OVER_S = 300
GESTURE_MARGIN_S = 1.0  # people empty their lungs before a gesture and pause after it
UNFINISHED_GESTURE_S = (4.0, 2.5)  # how far one may reach back from its latest breath, and how long it may go on
MOVED_G = 0.05  # root mean square within a second; breathing stays well below it
MOVED_BREATHS = 4  # a swing of this many usual breaths within a second is no breath

SETTLING = "Counting the first breaths."
UNCLEAR = "No clear breathing rhythm was found. Keep still, and check that the sensor is in place."
GESTURING = "Waiting for a few ordinary breaths between gestures."
OUT_OF_RANGE = f"The breathing is outside the range of {SLOWEST_PER_MIN} to {FASTEST_PER_MIN} a minute."

# A clipped, loud or thinned-out signal blocks a click, but its breaths can still be counted.
_COUNTABLE = (Quality.GOOD, Quality.SETTLING, Quality.CLIPPED, Quality.TOO_LOUD, Quality.SUPPRESSED)
_IS_COUNTABLE = np.isin(np.arange(256), _COUNTABLE)
_TOLERANCE_S = 1e-6


@dataclass(frozen=True)
class Second:
    reading: BreathReading
    past: Trace | None  # the evenly spaced frames up to this second, or None during a gap


@dataclass(frozen=True)
class _Deliberate:
    """A stretch of deliberate breathing, and the time during which that is believed."""

    start: float
    end: float
    known_from: float
    known_until: float


def is_countable(trace: Trace) -> Usable:
    return _IS_COUNTABLE.take(trace.quality)


class BreathTracker:
    """Any split into traces gives the same readings, and none uses a sample later than its second."""

    def __init__(self, kind: SensorKind) -> None:
        self._kind = kind
        self._method = _method_for(kind)
        self._deliberate: list[_Deliberate] = []
        self._next_second = 0
        self._usual_swing = 0.0
        self._swings_seen = 0
        self.recent: Trace | None = None

    def push(self, trace: Trace, observations: Sequence[Observation] = ()) -> list[Second]:
        self._deliberate += filter(None, map(_deliberate_stretch, observations))
        if not len(trace):
            return []
        if self.recent is None:
            self._next_second = math.floor(trace.times[0]) + 1
        frames = join_traces([self.recent, trace] if self.recent else [trace])
        seconds = []
        if frames.newest[-1] + _TOLERANCE_S >= self._next_second:
            restarts = np.append(0, np.flatnonzero(np.diff(frames.times) > 2 / TRACE_HZ) + 1)
            while frames.newest[-1] + _TOLERANCE_S >= self._next_second:
                end = int(frames.newest.searchsorted(self._next_second + _TOLERANCE_S))
                start = max(int(restarts[restarts.searchsorted(end) - 1]), end - KEPT_S * TRACE_HZ)
                silent_s = self._next_second - frames.times[end - 1] if end else 1.0
                if silent_s > LONGEST_REPORTED_GAP_S:
                    self._next_second = max(math.floor(frames.newest[end]), self._next_second) + 1
                    continue
                past = frames[start:end] if silent_s < 1 else None
                seconds.append(Second(self._read(self._next_second, past), past))
                self._next_second += 1
            self._deliberate = [stretch for stretch in self._deliberate if stretch.known_until >= self._next_second]
        self.recent = frames[-KEPT_S * TRACE_HZ :]
        return seconds

    def _read(self, now: int, past: Trace | None) -> BreathReading:
        if past is None:
            return BreathReading(now, None, Quality.GAP.advice)
        countable, natural = is_countable(past), self._natural(now, past)
        still = self._is_still(past) if natural[-1] else None
        if fault := _fault(past, countable):
            return BreathReading(now, None, fault.advice, still=still)
        usable = countable & natural
        rate = self._method(past, usable) if len(past) > FIRST_RATE_AFTER_S * TRACE_HZ else None
        if rate is None:
            young = len(past) < AVERAGE_OVER_S * TRACE_HZ
            reason = SETTLING if young else UNCLEAR if natural.all() else GESTURING
            return BreathReading(now, None, reason, still=still)
        # Single breaths vary, so a pace at either end of the range is given some slack.
        if not 0.8 * SLOWEST_PER_MIN <= rate <= 1.05 * FASTEST_PER_MIN:
            return BreathReading(now, None, OUT_OF_RANGE, still=still)
        rate = min(max(rate, SLOWEST_PER_MIN), FASTEST_PER_MIN)
        return BreathReading(now, round(float(rate), 1), None, self._depth(past, usable, rate), still)

    def _natural(self, now: int, past: Trace) -> Usable:
        natural = np.ones(len(past), bool)
        for stretch in self._deliberate:
            if stretch.known_from <= now <= stretch.known_until:
                natural[past.times.searchsorted(stretch.start) : past.times.searchsorted(stretch.end)] = False
        return natural

    def _depth(self, past: Trace, usable: Usable, rate: float) -> float | None:
        """From valley to peak over the last breath. No sensor measures litres, so it is relative."""
        frames = round(1.1 * TRACE_HZ * 60 / rate)
        if not usable[-frames:].all():
            return None
        breath = past.breath[-frames:]
        swing = float(breath.max() - breath.min())
        self._swings_seen = min(self._swings_seen + 1, USUAL_DEPTH_OVER_S)
        bounded = min(swing, 2 * self._usual_swing) if self._usual_swing else swing  # one jolt must not shift it
        self._usual_swing += (bounded - self._usual_swing) / self._swings_seen
        return round(swing / self._usual_swing, 2) if self._usual_swing else None

    def _is_still(self, past: Trace) -> bool | None:
        if self._kind is SensorKind.MIC or int(past.quality[-1]) in (Quality.GAP, Quality.FLAT):
            return None
        if int(past.quality[-1]) == Quality.MOVING:
            return False
        if self._kind is SensorKind.ACCEL:
            moved = past.features[-TRACE_HZ:, :3] - past.features[-TRACE_HZ // 2, :3]
            return bool(np.vdot(moved, moved) < TRACE_HZ * MOVED_G**2)
        last = past.breath[-TRACE_HZ:]
        return bool(last.max() - last.min() < MOVED_BREATHS * self._usual_swing) if self._usual_swing else None


def _method_for(kind: SensorKind) -> Callable[[Trace, Usable], float | None]:
    network = {SensorKind.PPG: "ppg-rate", SensorKind.MIC: "mic-cycle"}.get(kind, "breath-cycle")
    shipped_network(network)  # loaded now, and not in the middle of listening
    if kind is not SensorKind.PPG:
        return RateFinder(kind)
    from breathclick.monitor.breathing.ppg_rate import ppg_rate  # slow to import

    return ppg_rate


def _deliberate_stretch(seen: Observation) -> _Deliberate | None:
    if isinstance(seen, GestureEvent):
        return _Deliberate(seen.start - GESTURE_MARGIN_S, seen.end + GESTURE_MARGIN_S, seen.emitted, seen.end + KEPT_S)
    if isinstance(seen, BreathCounted) and seen.count > 1:  # its quick breaths must not count while it is under way
        back_s, on_s = UNFINISHED_GESTURE_S
        return _Deliberate(seen.emitted - back_s, math.inf, seen.emitted, seen.emitted + on_s)
    return None


def _fault(past: Trace, countable: Usable) -> Quality | None:
    """What is wrong now, or else what has been wrong for most of the time that the rate is averaged over."""
    if not countable[-1]:
        return Quality(past.quality[-1])
    recent = slice(-AVERAGE_OVER_S * TRACE_HZ, None)
    if 2 * np.count_nonzero(countable[recent]) < len(countable[recent]):
        return Quality(int(np.bincount(past.quality[recent][~countable[recent]]).argmax()))
    return None
