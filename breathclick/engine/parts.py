"""Builds the parts of the engine, and keeps them in step when the sensor or the profile changes."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from breathclick.control.actions import MENU, Do
from breathclick.control.controller import Controller
from breathclick.control.effects import DropWaiting, Effect, EndActivity, Handled, Notice, Remember, SavePhrase
from breathclick.control.inquiries import Inquiry
from breathclick.control.language import language_of
from breathclick.control.learnt import Learnt
from breathclick.control.mappings.library import Library
from breathclick.control.state import Abilities, ControlState
from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.engine.activities.calibration import CalibrationActivity, CueCallback
from breathclick.engine.activities.monitor import MonitorActivity
from breathclick.engine.activities.practice import PracticeActivity
from breathclick.engine.commands import Place, Show
from breathclick.engine.history import History
from breathclick.engine.inquiries import Inquiries
from breathclick.engine.jobs import Job, Jobs
from breathclick.engine.mappings import MappingWatcher
from breathclick.engine.notices import Notices
from breathclick.engine.output_queue import DryOutputQueue, OutputQueue
from breathclick.engine.preferences import Preferences
from breathclick.engine.profiles import Profiles
from breathclick.engine.recognition import Recognition
from breathclick.engine.sensor import TOPIC, Sensor
from breathclick.engine.state import WindowRequest
from breathclick.gestures.kinds import DESIGNS
from breathclick.gestures.profile.profile import Profile
from breathclick.monitor.breathing.tracker import BreathTracker
from breathclick.outputs.programs import NOT_LAUNCHED
from breathclick.process.options import Options
from breathclick.process.restart_state import RestartState
from breathclick.sensors.source import Source
from breathclick.userdata.profiles import OpenProfile, open_named_profile, open_persons_profile

SLOWEST_QUICK_S = 2.0


@dataclass(frozen=True)
class _ReadySource:
    """A source with all that is slow to load for it."""

    spec: str
    source: Source
    profile: OpenProfile
    recognition: Recognition


class Parts:
    """Everything here belongs to the engine's thread, once the constructor has returned."""

    def __init__(
        self,
        options: Options,
        notices: Notices,
        jobs: Jobs,
        restart: RestartState | None,
        write: Callable[[str], None],
        on_cue: CueCallback,
        source: Source | None,
    ) -> None:
        self.options, self.notices, self.jobs = options, notices, jobs
        self.requests: deque[Do | EndActivity | SavePhrase] = (
            deque()
        )  # handled once the controller has finished deciding
        self.window_request: WindowRequest | None = None
        self.quit_asked_until: float | None = None
        self.preferences, self.history = Preferences(notices, jobs), History()
        settings, start = self.preferences.settings, restart or self._first_start()
        strict = not options.windows and not restart  # somebody is at the terminal to read an error
        library = Library(start.control.mapping, fall_back=not strict)
        state = ControlState(library.start, start.control.paused, start.control.came_from, start.control.calling_help)
        self.controller = Controller(
            self.take, library.catalogue, state, None, settings.control, settings.help, self.preferences.learnt
        )
        self.mappings = MappingWatcher(library, self.controller, notices, jobs)
        self.controller.loaded_languages = set()
        self.sensor, self.recognition = Sensor(options, notices, jobs, start.acted_until), Recognition(None)
        self.profiles = Profiles(start.profile, self.history, notices, jobs, self._follow_profile)
        self.calibration = CalibrationActivity(self.controller, self.sensor, self.profiles, notices, jobs, on_cue)
        self.practice = PracticeActivity(self.controller, notices)
        self.monitor = MonitorActivity(self.controller, notices, jobs)
        ready = self._open_first_source(start, source, strict=strict)
        self.outputs = DryOutputQueue(write) if options.dry_run else OutputQueue(notices, insist=not options.windows)
        self.inquiries = Inquiries(self.controller, jobs.wake, dry_run=options.dry_run, warm=options.windows)
        language_of("")  # reads the languages' files before listening begins
        if ready:
            self._use_source(ready)
        if start.practising:
            self.practice.begin(0.0)
        if ready and (calibration := start.calibration):
            jobs.add(lambda: self.calibration.carry_on(calibration))
            jobs.add(lambda: self.show(Show(Place.CALIBRATION, by_breath=settings.setup_done)))
        self.preferences.keep_choices(self._choices())

    def take(self, effect: Effect) -> None:
        """Where each of the controller's effects goes."""
        match effect:
            case Notice(text, urgent, topic):
                self.notices.post(text, urgent=urgent, topic=topic)
            case DropWaiting():
                if self.outputs.drop_waiting():
                    self.controller.note_dropped()
                    self.notices.post("The rest of the typing was left out.")
            case Handled(event, outcome, acted):
                self.history.add(event, outcome, acted=acted)
            case Remember(Learnt() as learnt):
                self.preferences.learn(learnt)
            case Remember(settings):
                self.preferences.change(control=settings)
            case Do() | EndActivity() | SavePhrase():
                self.requests.append(effect)
            case _ if isinstance(effect, Inquiry):
                self.inquiries.ask(effect)
            case _:
                self.outputs.add(effect)

    def update(self) -> None:
        """Once each step: what the passing of time, a changed file or a background thread has brought."""
        if not self.sensor.connected:
            self.recognition.usable = False
        if self.sensor.due_for_reopening():
            self.jobs.add(lambda: Job(self._reopen, lambda ready: self._use_source(ready) if ready else None))
        for report in self.outputs.reports():
            if isinstance(report, Notice):
                self.take(report)
                if report is NOT_LAUNCHED and not self.controller.view.scanning:
                    self.controller.do(MENU)
            else:
                self.controller.report(report)
        self.controller.set_signal(self.recognition.usable)
        self.controller.advance(self.sensor.now)
        self.inquiries.update()
        self.history.follow(self.recognition.recent)
        self.mappings.watch_files()
        self.profiles.watch_files()
        self.calibration.update()
        self.practice.update(self.sensor.now, setup_done=self.preferences.settings.setup_done)
        self.monitor.update()
        if self.quit_asked_until is not None and self.sensor.now >= self.quit_asked_until:
            self.quit_asked_until = None
        self.preferences.keep_choices(self._choices())

    def show(self, show: Show) -> None:
        self.window_request = WindowRequest(self.window_request.number + 1 if self.window_request else 1, show)

    def switch_source(self, spec: str, kind: SensorKind | None) -> Job[Any]:
        """The old source goes only once the new one is known to be good, and before that starts: it may be the same."""

        def swap(ready: _ReadySource) -> Job[Any]:
            return Job(self.sensor.let_go("The sensor is being changed."), lambda _: self._use_source(ready))

        return Job(lambda: self._open_source(spec, kind), swap)

    def _first_start(self) -> RestartState:
        options, settings = self.options, self.preferences.settings
        return RestartState(
            ControlState(options.mapping or settings.mapping, came_from="" if options.mapping else settings.came_from),
            options.source or settings.source,
            options.sensor or (None if options.source else settings.sensor),
            options.profile or settings.profile,
        )

    def _open_first_source(self, start: RestartState, source: Source | None, *, strict: bool) -> _ReadySource | None:
        if not (start.source or source):
            if strict:
                raise BreathclickError("No sensor has been chosen; add --source, such as --source mic or --source sim.")
            return None
        try:
            ready = self._open_source(start.source, start.sensor, source, named=strict and bool(self.options.profile))
        except BreathclickError as error:
            if strict:
                raise
            self.notices.post_once(str(error), TOPIC)
            self.controller.signal_loss.expect_signal(0.0)
            self.sensor.reopen_later(start.source, start.sensor, str(error))
            return None
        if strict and not ready.profile.profile.takes:
            self.notices.post(
                "Not calibrated yet: gestures work only after `breathclick calibrate`."
                if ready.source.kind is SensorKind.PPG
                else "Not calibrated yet: gestures work better after `breathclick calibrate`."
            )
        return ready

    def _open_source(
        self, spec: str, kind: SensorKind | None, source: Source | None = None, *, named: bool = False
    ) -> _ReadySource:
        """Slow, and changes nothing. A profile that was `named` on the command line must be there and fit."""
        source = source or self.sensor.open(spec, kind)
        opened = (open_named_profile if named else open_persons_profile)(self.profiles.name, source.kind)
        BreathTracker(source.kind)  # loads what the monitor will need
        return _ReadySource(spec or source.spec, source, opened, Recognition(opened.profile))

    def _reopen(self) -> _ReadySource | None:
        with self.notices.contained("The sensor"):
            return self._open_source(self.sensor.spec, self.sensor.kind)
        return None

    def _use_source(self, ready: _ReadySource) -> None:
        self.recognition = ready.recognition
        self.profiles.use_afresh(ready.profile)
        self.sensor.use(ready.source, ready.spec)
        self.controller.signal_loss.expect_signal(self.sensor.now)

    def _follow_profile(self, opened: OpenProfile, afresh: bool) -> None:
        profile = opened.profile
        if afresh:
            self.calibration.end()
        self.recognition.use_profile(profile)
        self.controller.set_abilities(abilities_of(profile))
        self.monitor.use_profile(opened, afresh=afresh)

    def _choices(self) -> dict[str, object]:
        """The settings that follow what is in use. Only the app keeps them, and none that the options gave."""
        options, control = self.options, self.controller.state
        choices: dict[str, object] = {} if options.source else {"source": self.sensor.spec, "sensor": self.sensor.kind}
        choices |= {} if options.profile else {"profile": self.profiles.name}
        choices |= {} if options.mapping else {"mapping": control.mapping, "came_from": control.came_from}
        return choices if options.windows else {}


def abilities_of(profile: Profile) -> Abilities:
    step_s = DESIGNS[profile.kind].step_s
    lengths_s = tuple((gesture, template.steps * step_s) for gesture, template in profile.fit.templates.items())
    standard_s = {gesture: length_s for gesture, length_s in lengths_s if gesture not in profile.fit.unusual}
    quick_s = Abilities.quick_s
    if standard_s.keys() >= {Gesture.SINGLE, Gesture.TRIPLE}:
        quick_s = min((standard_s[Gesture.TRIPLE] - standard_s[Gesture.SINGLE]) / 2, SLOWEST_QUICK_S)
    return Abilities(
        profile.working,
        profile.kind is not SensorKind.PPG,
        profile.doubtful,
        lengths_s,
        quick_s,
        DESIGNS[profile.kind].settling_s,
    )
