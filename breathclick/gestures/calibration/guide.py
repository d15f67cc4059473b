"""The guided calibration. It runs on sample time alone, and once begun it needs no hands."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from breathclick.breath.trace import TRACE_HZ, Trace, empty_trace, join_traces
from breathclick.core.events import GestureEvent
from breathclick.core.kinds import Gesture
from breathclick.core.marks import REST, SKIP, TALK, Mark
from breathclick.core.quality import Quality
from breathclick.gestures.calibration.picture import Attempt, Moment, Painter
from breathclick.gestures.calibration.protocol import CalibrationProtocol
from breathclick.gestures.calibration.store import without
from breathclick.gestures.calibration.tally import Tally, count_trials
from breathclick.gestures.calibration.verdict import judge_trial
from breathclick.gestures.calibration.view import GuideCue, GuideView, Stage
from breathclick.gestures.pipeline import open_recogniser
from breathclick.gestures.profile.profile import GestureReport, Problem, Take

EARLY_S = 0.5  # someone who watches the ball roll up may begin just before the cue
CONTEXT_S = 60.0  # a trial and the breathing before it, against which it is drawn

Frames = Iterator[None]  # a part of the script: it yields to wait for the next frame


class _NoSignalError(Exception):
    pass


class Guide:
    """Asks for `gestures`, by default all, less what the `earlier` takes of an interrupted calibration hold.

    At a cue of `Stage.CHECKING` the caller fits `takes`, on any thread, and gives the reports to `checked`.
    """

    def __init__(
        self,
        protocol: CalibrationProtocol,
        gestures: Sequence[Gesture] | None = None,
        earlier: Sequence[Take] = (),
        all_trials: bool = False,
    ) -> None:
        self._protocol, self._seconds, counts = protocol, protocol.seconds, protocol.trials
        asked = list(gestures or protocol.curves)
        # Trials of the standard gesture and of a pattern of the person's own must not be mixed.
        self._earlier = tuple(
            kept for take in earlier for kept in without([take], ((take.own or set()) ^ protocol.own) & set(asked))
        )
        done = count_trials(self._earlier)
        self._tallies = []
        for gesture in asked:
            wanted = max(counts.wanted[gesture], counts.alone * bool(gestures or gesture in protocol.own))
            self._tallies.append(Tally(gesture, counts.paper if all_trials else wanted, done[gesture], counts.spare))
        self._rounds = 0 if all_trials else counts.more_rounds
        had = {REST, TALK} if gestures else {mark.label for take in earlier for mark in take.marks}
        self._ordinary_s = self._seconds.warm_up if REST in had else self._seconds.ordinary
        self._wants_talk = TALK not in had

        self._recogniser = open_recogniser(protocol.kind)  # only ever ends a trial early
        self._events: list[GestureEvent] = []
        self._traces: list[Trace] = []
        self._latest = empty_trace(0)
        self._marks: list[Mark] = []
        self._cues: list[GuideCue] = []
        self._painter = Painter(protocol)
        self._now = self._settled = -math.inf
        self._quality, self._good_frames = Quality.SETTLING, 0
        self._stage, self._until = Stage.WAITING, -math.inf
        self._gesture: Gesture | None = None
        self._attempt: Attempt | None = None
        self._reports: Mapping[Gesture, GestureReport] | None = None
        self._trials_since_rest = 0
        self._whole_s, self._progress = self._remaining_s(), 0.0
        self._script = self._calibrate()

    def push(self, trace: Trace) -> list[GuideCue]:
        """Any split of the trace gives the same cues and takes."""
        if self.finished or not len(trace):
            return []
        self._traces.append(trace)
        # The view is asked for many times a second, and must not copy the whole calibration each time.
        self._latest = join_traces([self._recent(CONTEXT_S), trace])
        self._events += [seen for seen in self._recogniser.push(trace) if isinstance(seen, GestureEvent)]
        for time, quality in zip(trace.times.tolist(), trace.quality.tolist(), strict=True):
            self._now, self._quality = time, Quality(quality)
            self._good_frames = self._good_frames + 1 if quality == Quality.GOOD else 0
            next(self._script, None)
            if self.finished:
                break
        self._progress = max(self._progress, 1 - self._remaining_s() / self._whole_s)
        cues, self._cues = self._cues, []
        return cues

    def checked(self, reports: Mapping[Gesture, GestureReport]) -> None:
        self._reports = reports

    @property
    def finished(self) -> bool:
        return self._stage in (Stage.DONE, Stage.STOPPED)

    @property
    def view(self) -> GuideView:
        left_s = self._until - self._now if self._traces else 0.0
        moment = Moment(self._stage, left_s, self._quality, self._gesture, self._attempt)
        return self._painter.paint(moment, self._recent(CONTEXT_S), self._progress, self._remaining_s())

    @property
    def takes(self) -> tuple[Take, ...]:
        """All that is worth keeping so far. A trial under way is left out, so this may be read at any moment."""
        if all(mark.label == SKIP for mark in self._marks):
            return self._earlier
        self._traces = [join_traces(self._traces)]
        trace = self._traces[0].between(-math.inf, self._settled)
        return (*self._earlier, Take(trace, tuple(self._marks), own=self._protocol.own))

    # The script

    def _calibrate(self) -> Frames:
        try:
            yield from self._await_signal()
            ordinary_s, self._ordinary_s = self._ordinary_s, 0.0  # once begun, it counts as the stage under way
            yield from self._hold(Stage.ORDINARY, ordinary_s, REST)
            yield from self._ask_for_trials()
            if self._wants_talk:
                yield from self._await_signal()
                self._wants_talk = False
                yield from self._hold(Stage.TALK, self._seconds.talk, TALK)
            for round_number in range(self._rounds):
                yield from self._check(round_number)
                if not any(tally.trials_left for tally in self._tallies):
                    break
                yield from self._ask_for_trials()
            self._begin(Stage.DONE)
        except _NoSignalError:
            self._gesture = None
            self._begin(Stage.STOPPED)

    def _ask_for_trials(self) -> Frames:
        for tally in (tally for tally in self._tallies if tally.trials_left):
            self._gesture, curve = tally.gesture, self._protocol.curves[tally.gesture]
            briefing_s = self._seconds.briefing + curve.length_s if curve.breaths else self._seconds.own_briefing
            yield from self._hold(Stage.BRIEFING, briefing_s, SKIP)  # people try it out as they watch
            self._trials_since_rest = 0
            while tally.trials_left:
                if self._trials_since_rest >= self._protocol.trials.rest_after:
                    self._trials_since_rest = 0
                    yield from self._hold(Stage.REST, self._seconds.rest)
                yield from self._await_signal()
                yield from self._try_once(tally)
        self._gesture = None

    def _try_once(self, tally: Tally) -> Frames:
        curve = self._protocol.curves[tally.gesture]
        self._painter.scale.refit(self._recent(CONTEXT_S))
        self._attempt = attempt = Attempt(tally.gesture, tally.counter, self._now + self._seconds.ready)
        yield from self._hold(Stage.READY, self._seconds.ready)
        start = attempt.cue_time - min(EARLY_S, self._seconds.ready)
        self._begin(Stage.TRIAL, curve.longest_s)
        ball_lands = attempt.cue_time + curve.length_s
        while self._now < self._until and not (self._now >= ball_lands and self._was_heard(tally.gesture, start)):
            yield

        verdict = judge_trial(self._protocol.kind, self._recent(CONTEXT_S), Mark(start, self._now, tally.gesture.value))
        tally.record(verdict.usable)
        self._trials_since_rest += 1
        if verdict.usable:
            self._painter.scale.learn(self._recent(self._now - start), curve, attempt.cue_time)
            self._painter.remember(attempt, self._recent(CONTEXT_S))
        self._settle(start, tally.gesture.value if verdict.usable else SKIP)
        self._attempt = replace(attempt, verdict=verdict)
        next_ready = attempt.cue_time + curve.shortest_period_s - self._seconds.ready
        pause_s = max(self._seconds.verdict, next_ready - self._now)
        yield from self._hold(Stage.VERDICT, pause_s, None if verdict.usable else SKIP)  # it may still go on
        self._attempt = None

    def _check(self, round_number: int) -> Frames:
        """Asks for more trials only of a gesture that is still unsure, and never twice where nobody answers."""
        self._reports, counts = None, self._protocol.trials
        self._begin(Stage.CHECKING, self._seconds.checking)
        while self._reports is None and self._now < self._until:
            yield
        reports: Mapping[Gesture, GestureReport] = self._reports or {}
        for tally in self._tallies:
            if report := reports.get(tally.gesture):
                unsure = report.problem or report.recognised < counts.sure_share * report.attempted
                hopeless = report.problem in (Problem.ALIKE, Problem.ORDINARY) or (round_number and report.problem)
                tally.wanted = tally.kept + counts.more * bool(unsure and not hopeless)
        self._whole_s = max(self._whole_s, self._remaining_s())

    def _await_signal(self) -> Frames:
        if self._good_frames >= self._seconds.steady * TRACE_HZ:
            return
        start = self._now
        self._begin(Stage.WAITING)
        for _ in range(round(self._seconds.patience * TRACE_HZ)):
            yield
            if self._good_frames >= self._seconds.steady * TRACE_HZ:
                self._settle(start, SKIP)
                return
        raise _NoSignalError

    def _hold(self, stage: Stage, seconds: float, label: str | None = None) -> Frames:
        start = self._now
        self._begin(stage, seconds)
        while self._now < self._until:
            yield
        self._settle(start, label)

    def _begin(self, stage: Stage, seconds: float = 0.0) -> None:
        self._stage, self._until = stage, self._now + seconds
        usable = self._attempt.usable if self._attempt else None
        own = self._gesture in self._protocol.own
        self._cues.append(GuideCue(stage, self._now, self._until, self._gesture, usable, own))

    def _settle(self, start: float, label: str | None) -> None:
        self._settled = self._now
        if label and self._now > start:
            self._marks.append(Mark(start, self._now, label))

    # What the script looks at

    def _recent(self, seconds: float) -> Trace:
        return self._latest.between(self._now - seconds, self._now)

    def _was_heard(self, gesture: Gesture, since: float) -> bool:
        return any(event.gesture is gesture and since < event.emitted <= self._now for event in self._events)

    def _remaining_s(self) -> float:
        if self.finished:
            return 0.0
        seconds = self._seconds
        left_s = self._ordinary_s + seconds.talk * self._wants_talk
        for tally in self._tallies:
            curve = self._protocol.curves[tally.gesture]
            trial_s = max(curve.shortest_period_s, seconds.ready + curve.length_s + seconds.slack + seconds.verdict)
            to_brief = tally.trials_left and tally.gesture is not self._gesture
            left_s += tally.trials_left * trial_s + (seconds.briefing + curve.length_s) * bool(to_brief)
        return left_s + (self._until - self._now if self._stage in (Stage.ORDINARY, Stage.TALK) else 0.0)
