"""One person at one sensor: what each gesture leads to while they work, practise, calibrate or sit."""

import math
from dataclasses import replace

from breathclick.breath.trace import Trace
from breathclick.control.effects import Sound, Wish
from breathclick.control.state import Abilities, ControlState
from breathclick.control.view import HelpStage
from breathclick.core.errors import BreathclickError
from breathclick.core.events import GestureEvent, Observation, QuickBreath
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.engine.activities.calibration import sound_of
from breathclick.engine.commands import Calibrate, Place, Show
from breathclick.engine.history import History
from breathclick.engine.intake import Intake
from breathclick.engine.jobs import Jobs
from breathclick.engine.learning import Learning
from breathclick.engine.notices import Notices
from breathclick.engine.preferences import Preferences
from breathclick.engine.recognition import SignalChange
from breathclick.engine.state import EngineState, Status, WindowRequest
from breathclick.engine.steering import Steering
from breathclick.gestures.guide_answers import answer_cue
from breathclick.monitor.commands import EndSitting
from breathclick.process.options import Options
from breathclick.process.restart_state import RestartState
from breathclick.sensors.source import Source

PRACTICE_IDLE_S = 120.0


class Session:
    """Everything here belongs to the engine's thread, once the constructor has returned."""

    def __init__(
        self, options: Options, notices: Notices, jobs: Jobs, carried: RestartState | None, source: Source | None
    ) -> None:
        self.options, self.notices, self.jobs = options, notices, jobs
        self.preferences = Preferences(notices, jobs)
        self.history = History()
        self.intake = Intake(options, notices, jobs, lambda: self.learning.forget_person())
        self.learning: Learning = Learning(self.intake, self.history, notices, jobs)
        self.strict = not options.windows and not carried  # somebody is at the terminal to read an error
        start = carried or self._fresh_start()
        self.steering = Steering(start.control, self.preferences, self.history, notices, strict=self.strict)
        self.intake.profile_name = start.profile
        self._first = None
        try:
            if start.source or source:
                self._first = self.intake.open(start.source, start.sensor, strict=self.strict, source=source)
            elif self.strict:
                raise BreathclickError("No sensor has been chosen; add --source, such as --source mic or --source sim.")
        except BreathclickError as error:
            if self.strict:
                raise
            notices.trouble(str(error))
            self.intake.keep_trying(start.source, start.sensor, str(error))
        self._practised_at = 0.0 if start.practising else None
        self._acted_until = self._replayed_until = start.acted_until
        self._choices: dict[str, object] = {}
        self._wanted: WindowRequest | None = None
        self._was_sitting = False

    def _fresh_start(self) -> RestartState:
        options, settings = self.options, self.preferences.settings
        return RestartState(
            ControlState(options.mapping or settings.mapping, came_from="" if options.mapping else settings.came_from),
            options.source or settings.source,
            options.sensor or (None if options.source else settings.sensor),
            options.profile or settings.profile,
        )

    def start(self) -> None:
        if self._first:
            self.intake.use(self._first)
            if self.strict and not self._first.profile.profile.takes:
                how = "only" if self.intake.kind is SensorKind.PPG else "better"
                self.notices.post(f"Not calibrated yet: gestures work {how} after `breathclick calibrate`.")
        self._first = None
        self._choices = self._current_choices()
        self.surround()

    # Each step

    def listen(self) -> None:
        steering, controller = self.steering, self.steering.controller
        for trace, happened in self.intake.hear():
            self._guide(trace)
            for one in happened:
                if isinstance(one, SignalChange):
                    steering.advance(one.emitted)
                    steering.take(controller.set_signal(one.usable))
                else:
                    self._observe(one)
            if self.intake.recent is not None:
                self.history.follow(self.intake.recent)

    def tend(self) -> None:
        steering, now = self.steering, self.intake.sensor.now
        steering.take(steering.controller.set_signal(self.intake.usable))
        steering.advance(now)
        steering.watch_files()
        self.learning.watch_file()
        if calibrating := self.learning.calibrating:
            if (call := steering.controller.view.help) and call.stage is HelpStage.ALARM:
                calibrating.interrupt("The calibration stopped for the call for help. The finished trials are kept.")
            if calibrating.is_over(now):
                self.learning.end_calibration()
        idle = self._practised_at is not None and now - self._practised_at > PRACTICE_IDLE_S
        if idle and self.preferences.settings.setup_done:  # no hand is needed to leave
            self.practise(False)
            self.notices.post("Practice has ended. Gestures press keys again.")
        self._grant_wishes()
        self.surround()
        self._keep_choices()

    def surround(self) -> None:
        profile = self.intake.opened and self.intake.opened.profile
        abilities = Abilities(profile.working, profile.kind is not SensorKind.PPG) if profile else Abilities()
        calibrating = self.learning.calibrating
        held_back = self._practised_at is not None or (calibrating is not None and calibrating.holds_clicks_back)
        sitting = self.intake.sitting_open
        self.steering.surround(abilities, held_back=held_back, sitting=sitting)
        if self._was_sitting and not sitting:
            self.steering.play(Sound.FINISHED)  # the eyes may be closed
        self._was_sitting = sitting

    def _observe(self, seen: Observation) -> None:
        if isinstance(seen, GestureEvent | QuickBreath) and self.intake.plays_a_file:
            own_time = seen.emitted - self.intake.sensor.shift_s
            if own_time < self._replayed_until + 1e-3:
                return
            self._acted_until = own_time
        if isinstance(seen, GestureEvent):
            calibrating = self.learning.calibrating
            if calibrating and seen.gesture is Gesture.SOS and calibrating.asked_for(seen):
                return
            if self._practised_at is not None:
                self._practised_at = seen.emitted
        self.steering.advance(seen.emitted)
        self.steering.observe(seen)
        self._grant_wishes()

    def _guide(self, trace: Trace) -> None:
        if not (calibrating := self.learning.calibrating):
            return
        try:
            cues = calibrating.push(trace)
        except Exception as error:
            self.notices.fault("The calibration", error)
            self.learning.end_calibration()
            return
        shift_s = self.intake.sensor.shift_s
        for cue in cues:
            self.steering.play(sound_of(cue))
            if self.intake.person:
                answer_cue(self.intake.person, replace(cue, time=cue.time - shift_s, until=cue.until - shift_s))

    def _grant_wishes(self) -> None:
        sittings = self.preferences.settings.monitor
        while self.steering.wishes:
            with self.notices.contained("That choice"):
                match self.steering.wishes.pop(0):
                    case Wish.RECALIBRATE:
                        self.jobs.add(lambda: self.learning.beginning_calibration(Calibrate()))
                        self.jobs.add(lambda: self.show(Show(Place.CALIBRATION, by_breath=True)))
                    case Wish.SHOW_MONITOR:
                        self.show(Show(Place.MONITOR, by_breath=True))
                    case Wish.CLOSE_MONITOR:
                        self.show(Show(Place.MONITOR, by_breath=True, visible=False))
                    case Wish.END_SITTING:
                        self.intake.command_monitor(EndSitting(gently=not self.steering.controller.state.calling_help))
                    case wish:
                        rated = wish is Wish.START_RATED_SITTING
                        plan = sittings.paced() if wish is Wish.START_PACED else sittings.sitting(rated=rated)
                        self.intake.command_monitor(plan)
                        self.show(Show(Place.MONITOR, by_breath=True))
            self.surround()

    def _current_choices(self) -> dict[str, object]:
        intake, options, control = self.intake, self.options, self.steering.controller.state
        choices: dict[str, object] = {} if options.source else {"source": intake.spec, "sensor": intake.kind}
        choices |= {} if options.profile else {"profile": intake.profile_name}
        return choices | ({} if options.mapping else {"mapping": control.mapping, "came_from": control.came_from})

    def _keep_choices(self) -> None:
        """Only what has changed: a stand-in for a file that is missing today must not become the choice."""
        if self.options.windows and (choices := self._current_choices()) != self._choices:
            self.preferences.change(**{key: value for key, value in choices.items() if value != self._choices[key]})
            self._choices = choices

    # Commands

    def practise(self, on: bool) -> None:
        self._practised_at = self.intake.sensor.now if on else None

    def show(self, show: Show) -> None:
        self._wanted = WindowRequest(self._wanted.number + 1 if self._wanted else 1, show)

    # What others see

    def carryover(self, held: tuple[str, ...]) -> RestartState:
        intake, practising = self.intake, self._practised_at is not None
        control = self.steering.controller.state
        return RestartState(control, intake.spec, intake.kind, intake.profile_name, practising, held, self._acted_until)

    def state(self, made_at: float) -> EngineState:
        intake, controller, calibrating = self.intake, self.steering.controller, self.learning.calibrating
        status, advice = self._status()
        return EngineState(
            status=status,
            advice=advice,
            paused=controller.state.paused,
            practising=self._practised_at is not None,
            now=intake.sensor.now,
            made_at=made_at,
            speed=self.options.speed if math.isfinite(self.options.speed) else 1.0,
            sensor=intake.state(),
            trace=intake.recent,
            breaths_counted=intake.breaths_counted,
            history=self.history.entries,
            notices=self.notices.recent,
            control=controller.view,
            mapping=controller.state.mapping,
            mappings=self.steering.mappings,
            profile=self.learning.state(),
            settings=self.preferences.settings,
            calibration=calibrating.state if calibrating else None,
            monitor=intake.monitor_state(),
            wanted=self._wanted,
        )

    def _status(self) -> tuple[Status, str]:
        if not self.intake.sensor.connected:
            return Status.NO_SENSOR, self.intake.sensor.status.message
        advice = self.intake.state().quality.advice
        if not self.intake.usable and not self.intake.warming_up:
            return Status.POOR_SIGNAL, advice
        if self.steering.controller.state.paused:
            return Status.PAUSED, "Paused. Breath can still resume, and call for help."
        return Status.LISTENING, advice
