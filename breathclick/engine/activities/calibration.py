"""A guided calibration: its sounds, its saving and its fit, while SOS still calls for help."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from breathclick.breath.trace import Trace
from breathclick.control.controller import Controller
from breathclick.control.effects import Sound
from breathclick.control.mode import Mode
from breathclick.control.view import HelpStage
from breathclick.core.errors import BreathclickError
from breathclick.core.events import GestureEvent, Observation
from breathclick.core.kinds import Gesture
from breathclick.engine.commands import Calibrate
from breathclick.engine.jobs import Job, Jobs
from breathclick.engine.notices import Notices
from breathclick.engine.profiles import Profiles
from breathclick.engine.sensor import Sensor
from breathclick.engine.state import CalibrationState
from breathclick.gestures.guide import Guide
from breathclick.gestures.guide_store import CalibrationStore
from breathclick.gestures.guide_view import Cue, Stage
from breathclick.gestures.profile import Profile
from breathclick.gestures.protocol import load_protocol
from breathclick.sensors.source import Source
from breathclick.userdata.profiles import OpenProfile

RESULT_SHOWN_S = 120.0  # then it puts itself away, because the user has no hand to do it with
NO_SIGNAL = "The calibration stopped because the signal was lost. The finished trials are kept for next time."
HELP_CALLED = "The calibration stopped for the call for help. The finished trials are kept."
_SOUNDS = {Stage.TRIAL: Sound.GO, Stage.REST: Sound.REST, Stage.DONE: Sound.FINISHED}

CueCallback = Callable[[Source, Cue], None]  # the cue's times are the source's own


@dataclass
class _CalibrationRun:
    opened: OpenProfile
    store: CalibrationStore
    guide: Guide
    ending: CalibrationState | None = None  # None while the guide runs
    ended_at: float = math.inf
    sos_asked_until: float = -math.inf


class CalibrationActivity:
    """The mode lasts through the trials and the fit. While the result is shown, gestures act again."""

    def __init__(
        self,
        controller: Controller,
        sensor: Sensor,
        profiles: Profiles,
        notices: Notices,
        jobs: Jobs,
        on_cue: CueCallback,
    ) -> None:
        self._controller, self._sensor, self._profiles = controller, sensor, profiles
        self._notices, self._jobs, self._on_cue = notices, jobs, on_cue
        self._run: _CalibrationRun | None = None

    def begin(self, command: Calibrate) -> Job[Any] | None:
        opened = self._profiles.opened()

        def prepare() -> _CalibrationRun:
            self._jobs.wait_for_saves()  # the trials of the last try may still be on their way to the disk
            store = CalibrationStore(opened.path, opened.profile.kind)
            if command.afresh:
                store.discard()
            guide = Guide(load_protocol(opened.profile.kind), command.gestures, store.unfinished())
            return _CalibrationRun(opened, store, guide)

        def start(run: _CalibrationRun) -> None:
            self._run = run
            self._controller.set_mode(Mode.CALIBRATING, True)

        return None if self._run and not self._run.ending else Job(prepare, start)

    def end(self) -> None:
        """Keeps the finished trials for next time, or puts the result away."""
        if self._run:
            self._interrupt(self._run, "")
            self._run = None
            self._jobs.add(lambda: Job(self._jobs.wait_for_saves, lambda _: self._profiles.list_again()))

    def push(self, trace: Trace) -> None:
        if (run := self._run) and not run.ending:
            try:
                for cue in run.guide.push(trace):
                    self._follow(run, cue)
            except Exception as error:
                self._notices.fault("The calibration", error)
                self.end()

    def asked_for(self, seen: Observation) -> bool:
        """While SOS is being tried it cannot be told from a call for help. In the rests it is a call again."""
        if not (self._run and isinstance(seen, GestureEvent) and seen.gesture is Gesture.SOS):
            return False
        return seen.start < self._run.sos_asked_until

    def update(self) -> None:
        if run := self._run:
            if (call := self._controller.view.help) and call.stage is HelpStage.ALARM:
                self._interrupt(run, HELP_CALLED)
            if self._sensor.now - run.ended_at > RESULT_SHOWN_S:
                self.end()
        self._controller.set_mode(Mode.CALIBRATING, self._run is not None and math.isinf(self._run.ended_at))

    def state(self) -> CalibrationState | None:
        return self._run.ending or CalibrationState(self._run.guide.view) if self._run else None

    def _follow(self, run: _CalibrationRun, cue: Cue) -> None:
        asks_for_sos = cue.gesture is Gesture.SOS and cue.stage not in (Stage.REST, Stage.WAITING)
        run.sos_asked_until = math.inf if asks_for_sos else min(run.sos_asked_until, cue.time)
        if cue.stage is Stage.DONE:
            self._fit(run)
        elif cue.stage is Stage.STOPPED:
            self._interrupt(run, NO_SIGNAL)
        elif cue.kept:
            self._save_trials(run)
        verdict = Sound.ACCEPTED if cue.usable else Sound.REJECTED
        self._controller.play(verdict if cue.stage is Stage.VERDICT else _SOUNDS.get(cue.stage))
        if source := self._sensor.source:
            shift_s = self._sensor.shift_s
            self._on_cue(source, replace(cue, time=cue.time - shift_s, until=cue.until - shift_s))

    def _interrupt(self, run: _CalibrationRun, why: str) -> None:
        if not run.ending:
            self._save_trials(run)
            self._finish(run, CalibrationState(run.guide.view, problem=why))

    def _save_trials(self, run: _CalibrationRun) -> None:
        if takes := run.guide.takes:
            self._jobs.save(lambda: run.store.keep(takes))

    def _fit(self, run: _CalibrationRun) -> None:
        self._save_trials(run)
        takes, view = run.guide.takes, run.guide.view
        run.ending = CalibrationState(view, fitting=True)

        def fit() -> Profile:
            self._jobs.wait_for_saves()
            return run.store.finish(takes)

        def fitted(profile: Profile) -> None:
            self._finish(run, CalibrationState(view, result=profile))
            self._profiles.use(run.opened.saved_as(profile))

        def failed(error: BreathclickError) -> None:
            self._finish(run, CalibrationState(view, problem=str(error)))

        self._jobs.add(lambda: Job(fit, fitted, failed))

    def _finish(self, run: _CalibrationRun, ending: CalibrationState) -> None:
        run.ending, run.ended_at = ending, self._sensor.now
        run.sos_asked_until = min(run.sos_asked_until, self._sensor.now)
