"""Turns a moment of the guided calibration into words and a picture: the curve, the ball and the person's breath."""

import math
from dataclasses import dataclass, replace

import numpy as np

from breathclick.breath.trace import TRACE_HZ, Trace
from breathclick.core.kinds import Gesture
from breathclick.core.quality import Quality
from breathclick.core.samples import Floats
from breathclick.gestures.calibration.protocol import CalibrationProtocol, GestureCurve
from breathclick.gestures.calibration.verdict import TrialVerdict
from breathclick.gestures.calibration.view import GuideView, Point, Stage

FLOOR, CEILING = 0.15, 0.9  # of the curve; the person's breath needs room to overshoot it
SCROLL_S = 12.0  # of breath on show while there is no curve to follow
SCALE_S = 25.0  # long enough to hold the previous gesture
ORDINARY_DEPTH = 0.4  # of a deep breath
COUNTED_DOWN = (Stage.ORDINARY, Stage.BRIEFING, Stage.REST, Stage.TALK)


@dataclass(frozen=True)
class Attempt:
    gesture: Gesture
    counter: str
    cue_time: float
    verdict: TrialVerdict | None = None

    @property
    def usable(self) -> bool | None:
        return self.verdict.usable if self.verdict else None


@dataclass(frozen=True)
class Moment:
    stage: Stage
    left_s: float
    quality: Quality
    gesture: Gesture | None
    attempt: Attempt | None


class Painter:
    def __init__(self, protocol: CalibrationProtocol) -> None:
        self.scale = BreathScale()
        self._protocol, self._wording = protocol, protocol.wording
        self._curves = {gesture: self._curve_points(gesture) for gesture in protocol.curves}
        self._remembered: set[Gesture] = set()

    def paint(self, moment: Moment, recent: Trace, progress: float, remaining_s: float) -> GuideView:
        stage, gesture = moment.stage, moment.gesture
        counter = f"{math.ceil(moment.left_s)} s" if stage in COUNTED_DOWN else ""
        view = GuideView(
            stage, "", "", "", counter, self._wording["warning"], gesture, None, (), None, (), progress, remaining_s
        )
        if gesture is None or stage in (Stage.WAITING, Stage.REST):
            name = stage.name.lower()
            instruction = self._wording.get(name, moment.quality.advice)
            breath = _scroll(recent, self.scale.sign)
            return replace(view, title=self._wording[f"{name}_title"], instruction=instruction, breath=breath)
        words = self._protocol.curves[gesture]
        view = replace(view, title=words.title, instruction=words.instruction, curve=self._curves[gesture])
        if moment.attempt is None:
            return self._demonstration(view, gesture, moment.left_s)
        return self._with_attempt(view, moment.attempt, recent)

    def remember(self, attempt: Attempt, recent: Trace) -> None:
        """The first trial of a person's own pattern becomes the curve that the others follow."""
        if not self._protocol.curves[attempt.gesture].breaths and attempt.gesture not in self._remembered:
            self._remembered.add(attempt.gesture)
            heights = self.scale.heights(recent.breath)
            self._curves[attempt.gesture] = self._place(attempt.gesture, recent.times - attempt.cue_time, heights)

    def _demonstration(self, view: GuideView, gesture: Gesture, left_s: float) -> GuideView:
        """The ball runs the curve once, and ends as the briefing does."""
        curve = self._protocol.curves[gesture]
        if not curve.breaths:
            return replace(view, cue=self._wording["own_briefing"])
        ball = self._ball(gesture, max(curve.length_s - left_s, -self._protocol.seconds.ready))
        return replace(view, cue=self._wording["briefing"], ball=ball)

    def _ball(self, gesture: Gesture, since_cue_s: float) -> Point:
        ready_s, longest_s = self._protocol.seconds.ready, self._protocol.curves[gesture].longest_s
        across = float(np.clip((since_cue_s + ready_s) / (ready_s + longest_s), 0, 1))
        xs, ys = np.array(self._curves[gesture]).T
        return across, float(np.interp(across, xs, ys))

    def _with_attempt(self, view: GuideView, attempt: Attempt, recent: Trace) -> GuideView:
        since_cue_s = recent.times - attempt.cue_time
        now_s = min(float(since_cue_s[-1]), self._protocol.curves[attempt.gesture].longest_s)
        curve = self._protocol.curves[attempt.gesture]
        cue = curve.at(now_s)[1]
        if attempt.verdict:
            cue = attempt.verdict.reason
        elif not curve.breaths and 0 <= now_s < curve.length_s:
            cue = self._wording["own_cue"]
        return replace(
            view,
            cue=cue or self._wording["ready" if now_s < 0 else "afterwards"],
            counter=attempt.counter,
            usable=attempt.usable,
            ball=self._ball(attempt.gesture, now_s),
            breath=self._place(attempt.gesture, since_cue_s, self.scale.heights(recent.breath)),
        )

    def _curve_points(self, gesture: Gesture) -> tuple[Point, ...]:
        times = np.arange(-self._protocol.seconds.ready, self._protocol.curves[gesture].longest_s, 1 / TRACE_HZ)
        return self._place(gesture, times, _heights(self._protocol.curves[gesture], times))

    def _place(self, gesture: Gesture, since_cue_s: Floats, heights: Floats) -> tuple[Point, ...]:
        return _points(since_cue_s, heights, -self._protocol.seconds.ready, self._protocol.curves[gesture].longest_s)


class BreathScale:
    """Fits the breath to the curve, whatever the sensor's unit and sign. It stays fixed while a trial is drawn."""

    def __init__(self) -> None:
        self._agreement = 0.0  # with the ball, over all usable trials: negative where an inhale lowers the signal
        self._low, self._span = 0.0, 0.0
        self._seen_a_deep_breath = False

    @property
    def sign(self) -> int:
        return -1 if self._agreement < 0 else 1

    def heights(self, breath: Floats) -> Floats:
        return (self.sign * breath - self._low) / self._span if self._span else np.zeros_like(breath)

    def refit(self, recent: Trace) -> None:
        breath = self.sign * recent.breath[-round(SCALE_S * TRACE_HZ) :]
        self._low = float(np.percentile(breath, 10))
        span = float(breath.max()) - self._low
        # During a rest there is no deep breath to measure, so the scale of the trials before it is kept.
        self._span = max(span, self._span * 0.8) if self._seen_a_deep_breath else span / ORDINARY_DEPTH

    def learn(self, trial: Trace, curve: GestureCurve, cue_time: float) -> None:
        ball = _heights(curve, trial.times - cue_time)
        self._agreement += float(np.dot(ball - ball.mean(), trial.breath))
        self._span, self._seen_a_deep_breath = float(np.ptp(trial.breath)), True


def _scroll(recent: Trace, sign: float) -> tuple[Point, ...]:
    if not len(recent):
        return ()
    breath = sign * recent.breath[-round(SCALE_S * TRACE_HZ) :]
    times = recent.times[-len(breath) :]
    return _points(times, (breath - breath.min()) / (np.ptp(breath) or 1), times[-1] - SCROLL_S, times[-1])


def _points(times: Floats, heights: Floats, start: float, end: float) -> tuple[Point, ...]:
    shown = (times >= start) & (times <= end)
    xs = (times[shown] - start) / (end - start)
    ys = np.clip(FLOOR + heights[shown] * (CEILING - FLOOR), 0, 1)
    return tuple(zip(xs.tolist(), ys.tolist(), strict=True))


def _heights(curve: GestureCurve, since_cue_s: Floats) -> Floats:
    return np.array([curve.at(time)[0] for time in since_cue_s])
