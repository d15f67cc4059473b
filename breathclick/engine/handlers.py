"""Carries out commands. Those that read or fit wait their turn as jobs; the rest, such as a pause, never wait."""

from concurrent.futures import Future
from dataclasses import asdict
from pathlib import Path
from typing import Any

from breathclick.core.errors import BreathclickError
from breathclick.engine import commands as c
from breathclick.engine.jobs import Job, Plan
from breathclick.engine.session import Session
from breathclick.monitor.commands import MonitorCommand
from breathclick.userdata.settings import Settings, settings_as_toml

_CHOICES = ("source", "sensor", "profile", "mapping", "came_from")


def obey(session: Session, command: c.Command, done: Future[None]) -> None:
    if plan := _plan_for(session, command):
        session.jobs.add(plan, done)
    else:
        session.jobs.do_now(lambda: _do(session, command), done)


def _plan_for(session: Session, command: c.Command) -> Plan | None:
    learning = session.learning
    match command:
        case c.UseSource(spec, kind):
            return lambda: session.intake.switching(spec, kind)
        case c.UseProfile() | c.DeleteProfile() | c.SetGesture() | c.NotMeant() | c.Missed():
            return lambda: learning.plan(command)
        case c.Order.UNDO_CORRECTION:
            return learning.undoing
        case c.Calibrate():
            return lambda: learning.beginning_calibration(command)
        case c.Order.END_CALIBRATION:
            return learning.end_calibration
        case c.Export(path):
            return lambda: _exporting(session, path)
        case c.Import():
            return lambda: _importing(session, command)
    return None


def _do(session: Session, command: c.Command) -> None:
    steering, controller = session.steering, session.steering.controller
    match command:
        case c.Order.PAUSE:
            steering.take(controller.pause())
        case c.Order.RESUME:
            steering.take(controller.resume())
        case c.Order.TEST_HELP:
            steering.take(controller.test_help())
        case c.Order.ACKNOWLEDGE_HELP:
            steering.take(controller.acknowledge_help())
        case c.Order.START_PRACTICE | c.Order.END_PRACTICE:
            session.practise(command is c.Order.START_PRACTICE)
        case c.Order.ERASE_WORDS:
            session.preferences.erase_words()
            steering.use_learnt()
        case c.Show():
            session.show(command)
        case c.UseMapping(name):
            steering.use_mapping(name)
        case c.SetScreens(screens):
            steering.take(controller.set_screens(screens))
        case c.ChangeSettings(settings):
            settings_as_toml(settings)  # refuses what could not be read back
            session.preferences.change(**{k: getattr(settings, k) for k in asdict(settings) if k not in _CHOICES})
            steering.configure()
        case c.Simulate(act):
            if not session.intake.person:
                raise BreathclickError('Only the simulated person can be told what to do; choose the source "sim".')
            session.intake.person.perform(act, at=session.intake.person.now + 1.5)  # time to breathe out first
        case _ if isinstance(command, MonitorCommand):
            session.intake.command_monitor(command)


def _exporting(session: Session, path: Path) -> Job[None]:
    def export() -> None:
        from breathclick.userdata.backup import export_archive

        session.jobs.wait_for_saves()
        export_archive(path)

    return Job(export, lambda _: session.notices.post(f"Everything was exported to {path.name}."))


def _importing(session: Session, command: c.Import) -> Job[str]:
    def unpack() -> str:
        from breathclick.userdata.backup import import_archive, read_archive

        archive = read_archive(command.path)
        session.jobs.wait_for_saves()
        backup = import_archive(archive, command.approved_programs)
        kept = f" What was here before is kept in {backup}." if backup else ""
        return f"{command.path.name} was imported. {archive.summary}{kept}"

    def take_up(report: str) -> Job[Any] | None:
        session.notices.post(report)
        return _use_imported(session, session.preferences.settings)

    return Job(unpack, take_up)


def _use_imported(session: Session, before: Settings) -> Job[Any] | None:
    """A sensor that is in use stays in use, since the other machine's may not be here."""
    preferences, steering = session.preferences, session.steering
    preferences.reload()
    if session.intake.spec:
        preferences.change(source=before.source, sensor=before.sensor)
    settings = preferences.settings
    steering.configure()
    steering.use_learnt()
    session.learning.look_again()
    with session.notices.contained("The imported mapping"):
        steering.use_mapping(settings.mapping)
    choosing = session.learning.choosing(settings.profile)
    if settings.source and not session.intake.spec:
        return session.intake.switching(settings.source, settings.sensor)
    return choosing
