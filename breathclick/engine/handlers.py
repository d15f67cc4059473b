"""Carries out commands, and what breath asks of the engine."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from breathclick.control.actions import Do
from breathclick.control.effects import EndActivity, SavePhrase
from breathclick.control.keyboard.language_model import language_model
from breathclick.control.language import language_of
from breathclick.control.mode import Mode
from breathclick.engine import commands as c
from breathclick.engine.jobs import Job, Plan
from breathclick.engine.parts import Parts
from breathclick.monitor.commands import EndSitting, MonitorCommand
from breathclick.userdata.profiles import check_name
from breathclick.userdata.settings import Settings, check_size

QUIT_QUESTION_S = 30.0
SETUP_LEFT = "Set-up is not finished, so breathclick is paused. SOS still calls for help. Open breathclick to go on."
_CHOICES = ("source", "sensor", "profile", "mapping", "came_from")


def handle_command(parts: Parts, command: c.Command, done: Future[None]) -> None:
    """One that reads or fits waits its turn as a job. The rest, such as a pause, never wait."""
    if plan := _plan_for(parts, command):
        parts.jobs.add(plan, done)
    else:
        parts.jobs.do_now(lambda: _do_now(parts, command), done)


def handle_requests(parts: Parts) -> None:
    """The rows of `DO_ROWS` that have no effect in the controller, and the pause gesture during an activity."""
    while parts.requests:
        sittings = parts.preferences.settings.monitor
        with parts.notices.contained("That choice"):
            match parts.requests.popleft():
                case Do("recalibrate"):
                    parts.jobs.add(lambda: parts.calibration.begin(c.Calibrate()))
                    parts.jobs.add(lambda: parts.show(c.Show(c.Place.CALIBRATION, by_breath=True)))
                case Do("monitor" | "close_monitor" as name):
                    parts.show(c.Show(c.Place.MONITOR, by_breath=True, visible=name == "monitor"))
                case Do("sitting" | "rated_sitting" | "paced" as name):
                    plan = sittings.paced() if name == "paced" else sittings.sitting(rated=name == "rated_sitting")
                    parts.monitor.handle(plan)
                    parts.show(c.Show(c.Place.MONITOR, by_breath=True))
                case Do("keyboard"):
                    parts.jobs.add(lambda: _load_keyboard(parts, lambda: parts.controller.do(Do("keyboard"))))
                case SavePhrase(text):
                    parts.jobs.add(partial(_save_phrase, parts, text))
                case EndActivity(Mode.PRACTISING):
                    parts.practice.end_and_say_so(setup_done=parts.preferences.settings.setup_done)
                case EndActivity(Mode.CALIBRATING):
                    parts.calibration.end()
                    parts.calibration.update()
                    parts.notices.post("The calibration was stopped. The finished trials are kept for next time.")
                case EndActivity(Mode.SITTING):
                    parts.monitor.handle(EndSitting(gently=not parts.controller.state.calling_help))
                case request:
                    raise NotImplementedError(request)


def _do_now(parts: Parts, command: c.Command) -> None:
    controller, preferences = parts.controller, parts.preferences
    match command:
        case c.Order.PAUSE | c.Order.RESUME:
            controller.set_mode(Mode.PAUSED, command is c.Order.PAUSE)
        case c.Order.START_PRACTICE:
            parts.practice.begin(parts.sensor.now)
        case c.Order.END_PRACTICE:
            parts.practice.end()
        case c.Order.LEAVE_SETUP:
            parts.calibration.end()
            controller.set_mode(Mode.PAUSED, True)
            parts.practice.end()
            parts.notices.post(SETUP_LEFT, urgent=True, topic="practice")
        case c.Order.ASK_TO_QUIT:
            parts.quit_asked_until = parts.sensor.now + QUIT_QUESTION_S
            if not parts.options.windows:
                parts.notices.post('To quit, open the menu again and choose "Quit now".', urgent=True)
        case c.Order.KEEP_RUNNING:
            parts.quit_asked_until = None
        case c.Order.TEST_HELP:
            controller.test_help()
        case c.Order.ACKNOWLEDGE_HELP:
            controller.acknowledge_help()
        case c.Order.END_LESSON:
            controller.close_scanner()
        case c.Order.ERASE_WORDS:
            preferences.erase_words()
            controller.set_learnt(preferences.learnt)
        case c.Show():
            parts.show(command)
        case c.SetScreens(screens):
            controller.set_screens(screens)
        case c.ChangeSettings(settings):
            check_size(settings)
            preferences.change(**{name: getattr(settings, name) for name in asdict(settings) if name not in _CHOICES})
            controller.configure(settings.control, settings.help)
        case _ if isinstance(command, MonitorCommand):
            parts.monitor.handle(command)


def _plan_for(parts: Parts, command: c.Command) -> Plan | None:
    profiles, history = parts.profiles, parts.history
    match command:
        case c.UseSource(spec, kind):
            return lambda: parts.switch_source(spec, kind)
        case c.UseMapping(name):
            return lambda: parts.mappings.use(name)
        case c.UseProfile(name):
            return lambda: profiles.choose(name if name == profiles.name else check_name(name))
        case c.DeleteProfile(name):
            return lambda: profiles.delete(name)
        case c.SetGesture(gesture, enabled, sensitivity):
            return lambda: profiles.set_gesture(gesture, enabled, sensitivity)
        case c.NotMeant(number):
            return lambda: profiles.correct(history.correction_of(number, None), number)
        case c.Missed(gesture, int() as number):
            return lambda: profiles.correct(history.correction_of(number, gesture), number)
        case c.Missed(gesture):
            return lambda: profiles.correct(history.missed(gesture), None)
        case c.Order.UNDO_CORRECTION:
            return profiles.undo_correction
        case c.Calibrate():
            return lambda: parts.calibration.begin(command)
        case c.Order.END_CALIBRATION:
            return parts.calibration.end
        case c.BeginLesson(targets):
            return lambda: _load_keyboard(parts, lambda: parts.controller.begin_lesson(targets))
        case c.Export(path):
            return lambda: _export(parts, path)
        case c.Import():
            return lambda: _import(parts, command)
    return None


def _load_keyboard(parts: Parts, then: Callable[[], None]) -> Job[Any]:
    code = language_of(parts.preferences.settings.control.language).code

    def open_it(_: object) -> None:
        parts.controller.loaded_languages.add(code)
        if not parts.controller.view.scanning:
            then()

    return Job(lambda: language_model(code), open_it)


def _save_phrase(parts: Parts, text: str) -> Job[None]:
    language = language_of(parts.preferences.settings.control.language)

    def save() -> None:
        from breathclick.control.mappings.menu_editing import save_phrase

        save_phrase(text, language)

    return Job(save, lambda _: parts.notices.post("The sentence is saved, under Phrases and then My phrases."))


def _export(parts: Parts, path: Path) -> Job[None]:
    def pack() -> None:
        from breathclick.userdata.backup import export_archive

        parts.jobs.wait_for_saves()
        export_archive(path)

    return Job(pack, lambda _: parts.notices.post(f"Everything was exported to {path.name}."))


def _import(parts: Parts, command: c.Import) -> Job[str]:
    def unpack() -> str:
        from breathclick.userdata.backup import import_archive, read_archive

        archive = read_archive(command.path)
        parts.jobs.wait_for_saves()
        backup = import_archive(archive, command.approved_programs)
        parts.preferences.reload()
        kept = f" What was here before is kept in {backup}." if backup else ""
        return f"{command.path.name} was imported. {archive.summary}{kept}"

    before = parts.preferences.settings
    return Job(unpack, lambda report: _use_imported(parts, before, report))


def _use_imported(parts: Parts, before: Settings, report: str) -> Job[Any] | None:
    """A sensor that is in use stays in use, since the other machine's may not be here."""
    preferences = parts.preferences
    parts.notices.post(report)
    if parts.sensor.spec:
        preferences.change(source=before.source, sensor=before.sensor)
    settings = preferences.settings
    parts.controller.set_learnt(preferences.learnt)  # first, or closing the keyboard would save the old words again
    parts.controller.configure(settings.control, settings.help)
    parts.profiles.look_at_files()

    def use_person() -> Job[Any] | None:
        choosing = parts.profiles.choose(settings.profile)
        without_sensor = settings.source and not parts.sensor.spec
        return parts.switch_source(settings.source, settings.sensor) if without_sensor else choosing

    using = parts.mappings.use(settings.mapping)

    def load_mapping() -> Any:
        with parts.notices.contained("The imported mapping"):
            return using.work()

    return Job(load_mapping, lambda loaded: (loaded and using.then(loaded)) or use_person())
