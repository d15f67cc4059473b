"""The profile in use: choosing, adjusting and correcting it. What is slow comes back as a job."""

import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import Gesture
from breathclick.engine.history import History
from breathclick.engine.jobs import Job, Jobs
from breathclick.engine.notices import Notices
from breathclick.engine.state import ProfileState
from breathclick.gestures.calibration.store import UNFINISHED
from breathclick.gestures.profile.loading import list_profiles, save_profile
from breathclick.gestures.profile.profile import Profile, Take
from breathclick.userdata import profiles
from breathclick.userdata.profiles import OpenProfile
from breathclick.userdata.settings import DEFAULT_PROFILE

LOOK_AT_FILE_S = 2.0


class Profiles:
    """`on_change` is given each new profile, and whether another person or sensor has taken over."""

    def __init__(
        self, name: str, history: History, notices: Notices, jobs: Jobs, on_change: Callable[[OpenProfile, bool], None]
    ) -> None:
        self.name = name
        self._history, self._notices, self._jobs, self._on_change = history, notices, jobs, on_change
        self._opened: OpenProfile | None = None  # None until there is a sensor
        self._entry_of: dict[Take, int | None] = {}  # the history's entry for each correction
        self._fitting, self._looked_at = False, time.monotonic()
        self._stored, self._unfinished = tuple(list_profiles()), False

    def opened(self) -> OpenProfile:
        if self._opened is None:
            raise BreathclickError("That needs a sensor; choose one first.")
        return self._opened

    def use(self, opened: OpenProfile) -> None:
        """The same person's profile, calibrated or adjusted."""
        self._opened = opened
        self._on_change(opened, False)
        self._note_file(opened)

    def use_afresh(self, opened: OpenProfile) -> None:
        """Another person's, or for another sensor."""
        self._history.clear()
        self._entry_of.clear()
        self._opened, self.name = replace(opened, notice=None), opened.name
        if opened.notice:
            self._notices.post(opened.notice, urgent=True)
        self._on_change(opened, True)
        self._unfinished = False
        self._note_file(opened)

    def choose(self, name: str) -> Job[Any] | None:
        if not (opened := self._opened):
            self.name = name
            return None
        return Job(lambda: profiles.open_persons_profile(name, opened.profile.kind), self.use_afresh)

    def delete(self, name: str) -> Job[Any]:
        def remove() -> list[str]:
            profiles.delete_profile(name)
            return list_profiles()

        def choose_another(left: list[str]) -> Job[Any] | None:
            self._stored = tuple(left)
            others = [other for other in left if other != name] or [DEFAULT_PROFILE]
            return self.choose(others[0]) if name in (self.name, self._opened and self._opened.path.stem) else None

        return Job(remove, choose_another)

    def set_gesture(self, gesture: Gesture, enabled: bool, sensitivity: float) -> Job[Any]:
        changed = self.opened().profile.with_setting(gesture, enabled=enabled, sensitivity=sensitivity)
        return self._change(lambda _: changed)

    def correct(self, correction: Take, number: int | None) -> Job[Any]:
        def note() -> None:
            self._entry_of[correction] = number
            self._history.note_correction(number, profiles.in_words(correction))

        return self._change(lambda profile: profiles.corrected(profile, correction), note)

    def undo_correction(self) -> Job[Any]:
        correction = profiles.last_correction(self.opened().profile)
        if correction is None:
            raise BreathclickError("There is no correction to undo.")

        def note() -> None:
            self._history.note_correction(self._entry_of.pop(correction, None), "")

        return self._change(lambda profile: profiles.without(profile, correction), note)

    def watch_files(self) -> None:
        if not (self._jobs.busy or self._jobs.looking) and time.monotonic() - self._looked_at >= LOOK_AT_FILE_S:
            self.look_at_files()

    def look_at_files(self) -> None:
        """Takes up a calibration made in the terminal meanwhile, which the next adjustment would else overwrite."""
        self._looked_at, opened = time.monotonic(), self._opened

        def look() -> tuple[list[str], bool, tuple[int, int] | None]:
            unfinished = opened is not None and Path(f"{opened.path}{UNFINISHED}").exists()
            return list_profiles(), unfinished, profiles.stamp_of(opened.path) if opened else None

        def note(found: tuple[list[str], bool, tuple[int, int] | None]) -> None:
            if opened is self._opened:
                self._stored, self._unfinished, stamp = tuple(found[0]), found[1], found[2]
                if opened and stamp not in (None, opened.stamp) and not self._jobs.busy:
                    self._jobs.add(lambda: self._take_up(opened, stamp))

        self._jobs.look(look, note)

    def state(self) -> ProfileState:
        profile = self._opened.profile if self._opened else None
        correction = profile and profiles.last_correction(profile)
        names = tuple(sorted({self.name, *self._stored}, key=str.casefold))
        undo = profiles.in_words(correction) if correction else ""
        return ProfileState(self.name, profile, names, self._fitting, undo, self._unfinished)

    def _note_file(self, opened: OpenProfile) -> None:
        if opened.stamp and opened.name == opened.path.stem:
            self._stored = (*self._stored, opened.name)
        self.look_at_files()

    def _take_up(self, opened: OpenProfile, stamp: tuple[int, int] | None) -> Job[Any]:
        def take_up(found: OpenProfile) -> None:
            self._notices.post(found.notice or f"{found.path.name} has changed, and is in use as it now is.")
            unreadable = found.notice and not found.profile.takes
            self.use(replace(opened, stamp=stamp) if unreadable else replace(found, name=opened.name))

        return Job(lambda: profiles.open_persons_profile(opened.name, opened.profile.kind), take_up)

    def _change(self, change: Callable[[Profile], Profile], after_fit: Callable[[], None] | None = None) -> Job[Any]:
        opened = self.opened()
        self._fitting = after_fit is not None

        def change_and_save() -> OpenProfile:
            try:
                profile = change(opened.profile)
            finally:
                self._fitting = False
            with self._notices.contained("Saving the profile"):  # on a full disk the change still serves
                save_profile(opened.path, profile)
            return opened.saved_as(profile)

        def use(saved: OpenProfile) -> None:
            self.use(saved)
            if after_fit:
                after_fit()

        return Job(change_and_save, use)
