"""A guided calibration: its sounds, its saving and its fit, while SOS still calls for help."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from breathclick.breath.trace import Trace
from breathclick.control.controller import Controller
from breathclick.control.effects import Sound
from breathclick.control.mode import Mode
from breathclick.core.errors import BreathclickError
from breathclick.core.events import GestureEvent, Observation
from breathclick.engine.commands import Calibrate
from breathclick.engine.jobs import Job, Jobs
from breathclick.engine.notices import Notices
from breathclick.engine.profiles import Profiles
from breathclick.engine.sensor import Sensor
from breathclick.engine.state import CalibrationState
from breathclick.gestures.calibration.guide import Guide
from breathclick.gestures.calibration.protocol import load_protocol
from breathclick.gestures.calibration.store import UNCHANGED, Calibrated, CalibrationStore, NotLearntError
from breathclick.gestures.calibration.view import GuideCue, Stage
from breathclick.process.restart_state import CalibrationUnderWay
from breathclick.sensors.source import Source
from breathclick.userdata.profiles import OpenProfile

RESULT_SHOWN_S = 120.0  # then it puts itself away, because the user has no hand to do it with
ON_CUE_S = (-1.0, 2.5)  # a gesture that begins so near to a cue answers it, whatever it is taken for
MOST_RESTARTS = 2  # the calibration itself may be what crashes
NO_SIGNAL = "The calibration stopped because the signal was lost. The finished trials are kept for next time."
HELP_CALLED = "The calibration stopped for the call for help. The finished trials are kept."
_SOUNDS = {Stage.TRIAL: Sound.GO, Stage.REST: Sound.REST, Stage.DONE: Sound.FINISHED}

CueCallback = Callable[[Source, GuideCue], None]  # the cue's times are the source's own


@dataclass
class _CalibrationRun:
    asked: CalibrationUnderWay
    opened: OpenProfile
    store: CalibrationStore
    guide: Guide
    ending: CalibrationState | None = None  # None while the guide runs
    ended_at: float = math.inf
    cues: deque[GuideCue] = field(default_factory=lambda: deque(maxlen=12))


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

    def begin(self, command: Calibrate, restarts: int = 0) -> Job[Any] | None:
        opened = self._profiles.opened()

        def prepare() -> _CalibrationRun:
            self._jobs.wait_for_saves()  # the trials of the last try may still be on their way to the disk
            store = CalibrationStore(opened.path, opened.profile.kind)
            if command.afresh:
                store.discard()
            guide = Guide(load_protocol(opened.profile.kind, command.own), command.gestures, store.unfinished())
            asked = CalibrationUnderWay(command.gestures or (), command.own, restarts)
            return _CalibrationRun(asked, opened, store, guide)

        def start(run: _CalibrationRun) -> None:
            self._run = run
            self._controller.set_mode(Mode.CALIBRATING, True)

        return None if self._run and not self._run.ending else Job(prepare, start)

    def carry_on(self, asked: CalibrationUnderWay) -> Job[Any] | None:
        """After a crash."""
        command = Calibrate(asked.gestures or None, own=asked.own)
        return self.begin(command, asked.restarts + 1) if asked.restarts < MOST_RESTARTS else None

    @property
    def under_way(self) -> CalibrationUnderWay | None:
        return self._run.asked if self._run and math.isinf(self._run.ended_at) else None

    def end(self) -> None:
        """Keeps the finished trials for next time, or puts the result away."""
        if self._run:
            self._interrupt(self._run, "")
            self._run = None
            self._profiles.look_at_files()

    def push(self, trace: Trace) -> None:
        if (run := self._run) and not run.ending:
            try:
                for cue in run.guide.push(trace):
                    self._follow(run, cue)
            except Exception as error:
                self._notices.fault("The calibration", error)
                self.end()

    def asked_for(self, seen: Observation) -> bool:
        """Whether it is a trial. Any other gesture is the user's own wish: it can call for help, or end this."""
        if not (self._run and isinstance(seen, GestureEvent)):
            return False
        view, cues = self._controller.view, self._run.cues
        if view.scanning or self._controller.state.calling_help:
            return False
        cued_at = (cue.until for cue in cues if cue.stage is Stage.READY)
        if any(ON_CUE_S[0] < seen.start - time < ON_CUE_S[1] for time in cued_at):
            return True
        cue = next((cue for cue in reversed(cues) if cue.time <= seen.start), None)
        if not cue or not cue.gesture or cue.stage in (Stage.REST, Stage.WAITING):
            return False
        return cue.own or cue.gesture is seen.gesture or self._run.opened.profile.fit.switch is not None

    def update(self) -> None:
        if run := self._run:
            if self._controller.state.calling_help:  # or else its trials would be taken for cancelling
                self._interrupt(run, HELP_CALLED)
            if self._sensor.now - run.ended_at > RESULT_SHOWN_S:
                self.end()
        self._controller.set_mode(Mode.CALIBRATING, self._run is not None and math.isinf(self._run.ended_at))

    def state(self) -> CalibrationState | None:
        return self._run.ending or CalibrationState(self._run.guide.view) if self._run else None

    def _follow(self, run: _CalibrationRun, cue: GuideCue) -> None:
        run.cues.append(cue)
        if cue.stage is Stage.DONE:
            self._fit(run)
        elif cue.stage is Stage.STOPPED:
            self._interrupt(run, NO_SIGNAL)
        elif cue.stage is Stage.CHECKING:
            takes = run.guide.takes
            self._jobs.add(lambda: Job(lambda: run.store.check(takes), run.guide.checked))
        elif cue.usable:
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

        def fit() -> tuple[Calibrated, OpenProfile]:
            self._jobs.wait_for_saves()
            calibrated = run.store.finish(takes)
            return calibrated, run.opened.saved_as(calibrated.profile)

        def fitted(found: tuple[Calibrated, OpenProfile]) -> None:
            calibrated, saved = found
            self._finish(run, CalibrationState(view, result=calibrated.profile, refusals=calibrated.refusals))
            self._profiles.use(saved)

        def failed(error: BreathclickError) -> None:
            if isinstance(error, NotLearntError):
                self._finish(run, CalibrationState(view, problem=UNCHANGED, refusals=error.refusals))
            else:
                self._finish(run, CalibrationState(view, problem=str(error)))

        self._jobs.add(lambda: Job(fit, fitted, failed))

    def _finish(self, run: _CalibrationRun, ending: CalibrationState) -> None:
        run.ending, run.ended_at = ending, self._sensor.now
        run.cues.append(GuideCue(Stage.STOPPED, self._sensor.now, self._sensor.now))
