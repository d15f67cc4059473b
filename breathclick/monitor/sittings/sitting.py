"""One sitting, from its tutorial to its last rating. Every stage ends by itself, on the samples' clock."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from breathclick.breath.trace import Trace
from breathclick.core.events import GestureEvent
from breathclick.core.kinds import SensorKind
from breathclick.monitor.breathing.tracker import is_countable
from breathclick.monitor.commands import BeginSitting, Practice
from breathclick.monitor.sittings.pacer import TUTORIAL, Boat
from breathclick.monitor.sittings.ratings import Questionnaire
from breathclick.monitor.sittings.record import SittingHeader, SittingSecond
from breathclick.monitor.state import SittingStage, SittingView

PAGE_S = 8.0
READY_S = 5.0
_RATINGS = (SittingStage.RATING_BEFORE, SittingStage.RATING_AFTER)


class Sitting:
    def __init__(self, plan: BeginSitting, kind: SensorKind, began: datetime, now: float) -> None:
        paced = plan.practice is Practice.PACED
        wanted = {SittingStage.TUTORIAL: paced and plan.tutorial} | dict.fromkeys(_RATINGS, plan.ask_ratings)
        self._stages = [stage for stage in SittingStage if wanted.get(stage, True)]
        self._plan, self._now = plan, now
        self._about = SittingHeader(began, plan.practice, kind, plan.note, plan.paced_per_min if paced else None)
        self._boat = Boat(kind, plan.paced_per_min, scenery=int(began.timestamp())) if paced else None
        self._run = (math.inf, math.inf)
        self._slow_s = self._page = 0
        self._enter(now)

    @property
    def over(self) -> bool:
        return not self._stages

    @property
    def has_run(self) -> bool:
        return self._run[0] <= self._now

    def about(self) -> SittingHeader:
        if not self._boat:
            return self._about
        voyage = self._boat.voyage()
        return replace(self._about, distance_m=voyage.distance_m, accuracy=voyage.accuracy)

    def view(self) -> SittingView:
        stage = self._stages[0]
        question = self._questions.question(self._now) if stage in _RATINGS else None
        voyage = self._boat.voyage() if self._boat else None
        elapsed_s, left_s = self._now - self._since, self._due() - self._now
        return SittingView(self._plan, stage, elapsed_s, left_s, self._slow_s, self._page, question, voyage)

    def push(self, trace: Trace, gestures: Sequence[GestureEvent], inhale_sign: int) -> None:
        for gesture in gestures:
            self._advance(gesture.emitted)
            if not self.over and self._stages[0] in _RATINGS:
                self._questions.hear_gesture(gesture.start, gesture.emitted)
        if not len(trace):
            return
        self._advance(float(trace.times[-1]))
        if self._boat:
            start, end = self._run
            for time, breath, readable in zip(trace.times, trace.breath, is_countable(trace), strict=True):
                if start <= time < end:
                    self._boat.sail(float(time - start), breath * inhale_sign, bool(readable))

    def take(self, moment: SittingSecond) -> SittingSecond | None:
        """The moment timed from the sitting's start, if it belongs to the sitting."""
        start, end = self._run
        if not start < moment.reading.time <= end:
            return None
        self._slow_s += moment.reading.slow
        return replace(moment, reading=replace(moment.reading, time=moment.reading.time - math.floor(start)))

    def answer(self, value: int | None) -> None:
        stage = self._stages[0]
        if value is None and stage in (SittingStage.TUTORIAL, *_RATINGS):
            self._leave(self._now)
        elif stage is SittingStage.TUTORIAL:
            self._turn_page(self._now)
        elif value is not None and stage in _RATINGS:
            self._questions.answer(value, self._now)

    def end(self, *, gently: bool) -> None:
        if gently and self._stages[0] in _RATINGS:
            return  # that gesture was an answer
        if not gently or self._stages[0] is not SittingStage.RUNNING:
            del self._stages[1:]
        self._leave(self._now)

    def _due(self) -> float:
        return self._questions.due if self._stages[0] in _RATINGS else self._until

    def _advance(self, now: float) -> None:
        self._now = max(self._now, now)
        while not self.over and (due := self._due()) <= now:
            if self._stages[0] is SittingStage.TUTORIAL:
                self._turn_page(due)
            elif self._stages[0] in _RATINGS:
                self._questions.move_on()
                if self._questions.done:
                    self._leave(due)
            else:
                self._leave(due)

    def _turn_page(self, now: float) -> None:
        if self._page + 1 < len(TUTORIAL):
            self._page, self._until = self._page + 1, now + PAGE_S
        else:
            self._leave(now)

    def _leave(self, now: float) -> None:
        match self._stages.pop(0):
            case SittingStage.RATING_BEFORE:
                self._about = replace(self._about, before=self._questions.answers)
            case SittingStage.RATING_AFTER:
                self._about = replace(self._about, after=self._questions.answers)
            case SittingStage.RUNNING:
                self._run = (self._run[0], now)
        if not self.over:
            self._enter(now)

    def _enter(self, now: float) -> None:
        lengths_s = {
            SittingStage.TUTORIAL: PAGE_S,
            SittingStage.READY: READY_S,
            SittingStage.RUNNING: self._plan.minutes * 60,
        }
        self._since, self._until = now, now + lengths_s.get(self._stages[0], 0)
        self._questions = Questionnaire(now)
        if self._stages[0] is SittingStage.RUNNING:
            self._run = (now, self._until)
