"""Everything that changes a profile: choosing, adjusting, correcting and calibrating."""

import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from breathclick.core.errors import BreathclickError
from breathclick.engine.activities.calibration import Calibrating
from breathclick.engine.commands import (
    Calibrate,
    DeleteProfile,
    Missed,
    NotMeant,
    ProfileCommand,
    SetGesture,
    UseProfile,
)
from breathclick.engine.history import History
from breathclick.engine.intake import Intake
from breathclick.engine.jobs import Job, Jobs
from breathclick.engine.notices import Notices
from breathclick.engine.state import ProfileState
from breathclick.gestures.guide_store import UNFINISHED
from breathclick.gestures.profile import Profile, Take
from breathclick.gestures.profile_file import list_profiles, save_profile
from breathclick.userdata import profiles
from breathclick.userdata.profiles import OpenProfile
from breathclick.userdata.settings import DEFAULT_PROFILE

LOOK_AT_FILE_S = 2.0

Planned = Job[Any] | None


class Learning:
    def __init__(self, intake: Intake, history: History, notices: Notices, jobs: Jobs) -> None:
        self._intake, self._history, self._notices, self._jobs = intake, history, notices, jobs
        self._entry_of: dict[Take, int | None] = {}
        self._fitting = False
        self._state = ProfileState()
        self._stale = True
        self._looked_at = time.monotonic()
        self.calibrating: Calibrating | None = None

    def plan(self, command: ProfileCommand) -> Planned:
        match command:
            case UseProfile(name):
                if name != self._intake.profile_name:
                    profiles.check_name(name)
                return self.choosing(name)
            case DeleteProfile(name):
                profiles.delete_profile(name)
                self._stale = True
                others = [other for other in list_profiles() if other != name] or [DEFAULT_PROFILE]
                in_use = name in (self._intake.profile_name, self._intake.opened and self._intake.opened.path.stem)
                return self.choosing(others[0]) if in_use else None
            case SetGesture(gesture, enabled, sensitivity):
                changed = self._opened().profile.with_setting(gesture, enabled=enabled, sensitivity=sensitivity)
                return self._changing(lambda _: changed)
            case NotMeant(number):
                return self._correcting(self._history.correction_of(number, None), number)
            case Missed(gesture, number):
                if number is None:
                    return self._correcting(self._history.missed_in(self._intake.recent, gesture), None)
                return self._correcting(self._history.correction_of(number, gesture), number)

    def choosing(self, name: str) -> Planned:
        opened = self._intake.opened
        if opened is None:
            self._intake.profile_name = name
            return None
        return Job(lambda: profiles.open_persons_profile(name, opened.profile.kind), self._intake.use_person)

    def undoing(self) -> Planned:
        correction = profiles.last_correction(self._opened().profile)
        if correction is None:
            raise BreathclickError("There is no correction to undo.")

        def note() -> None:
            self._history.note_correction(self._entry_of.pop(correction, None), "")

        return self._changing(lambda profile: profiles.without(profile, correction), note)

    def beginning_calibration(self, wish: Calibrate) -> Planned:
        opened = self._opened()
        if self.calibrating and self.calibrating.guiding:
            return None

        def prepare() -> Calibrating:
            self._jobs.wait_for_saves()  # the trials of the last try may still be on their way to the disk
            return Calibrating(wish, opened, self._jobs, lambda fit: self._intake.use_profile(opened.saved_as(fit)))

        return Job(prepare, lambda calibrating: setattr(self, "calibrating", calibrating))

    def end_calibration(self) -> None:
        if self.calibrating:
            self.calibrating.interrupt("")
            self.calibrating = None
            self._jobs.add(lambda: Job(self._jobs.wait_for_saves, lambda _: self.look_again()))

    def watch_file(self) -> None:
        """Takes up a calibration made in the terminal meanwhile, which the next adjustment would else overwrite."""
        opened = self._intake.opened
        if opened is None or self._jobs.busy or time.monotonic() - self._looked_at < LOOK_AT_FILE_S:
            return
        self._looked_at, stamp = time.monotonic(), profiles.stamp_of(opened.path)
        if stamp in (None, opened.stamp):
            return

        def take_up(found: OpenProfile) -> None:
            self._notices.post(found.notice or f"{found.path.name} has changed, and is in use as it now is.")
            unreadable = found.notice and not found.profile.takes
            self._intake.use_profile(replace(opened, stamp=stamp) if unreadable else replace(found, name=opened.name))

        self._jobs.add(lambda: Job(lambda: profiles.open_persons_profile(opened.name, opened.profile.kind), take_up))

    def forget_person(self) -> None:
        self.end_calibration()
        self._history.clear()
        self._entry_of.clear()

    def look_again(self) -> None:
        self._stale = True

    def state(self) -> ProfileState:
        name, opened = self._intake.profile_name, self._intake.opened
        profile = opened.profile if opened else None
        if self._stale or (self._state.name, self._state.profile, self._state.fitting) != (
            name,
            profile,
            self._fitting,
        ):
            self._stale = False
            correction = profile and profiles.last_correction(profile)
            self._state = ProfileState(
                name,
                profile,
                tuple(sorted({name, *list_profiles()}, key=str.casefold)),
                self._fitting,
                profiles.in_words(correction) if correction else "",
                opened is not None and Path(f"{opened.path}{UNFINISHED}").exists(),
            )
        return self._state

    def _opened(self) -> OpenProfile:
        if self._intake.opened is None:
            raise BreathclickError("That needs a sensor; choose one first.")
        return self._intake.opened

    def _correcting(self, correction: Take, number: int | None) -> Planned:
        def note() -> None:
            self._entry_of[correction] = number
            self._history.note_correction(number, profiles.in_words(correction))

        return self._changing(lambda profile: profiles.corrected(profile, correction), note)

    def _changing(self, change: Callable[[Profile], Profile], afterwards: Callable[[], None] | None = None) -> Planned:
        opened = self._opened()
        self._fitting = afterwards is not None

        def change_and_save() -> Profile:
            try:
                profile = change(opened.profile)
            finally:
                self._fitting = False
            with self._notices.contained("Saving the profile"):  # on a full disk the change still serves
                save_profile(opened.path, profile)
            return profile

        def use(profile: Profile) -> None:
            self._intake.use_profile(opened.saved_as(profile))
            if afterwards:
                afterwards()

        return Job(change_and_save, use)
