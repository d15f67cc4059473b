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
from breathclick.gestures.guide_store import UNFINISHED
from breathclick.gestures.profile import Profile, Take
from breathclick.gestures.profile_file import list_profiles, save_profile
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
        self._state: ProfileState | None = None

    def opened(self) -> OpenProfile:
        if self._opened is None:
            raise BreathclickError("That needs a sensor; choose one first.")
        return self._opened

    def use(self, opened: OpenProfile) -> None:
        """The same person's profile, calibrated or adjusted."""
        self._opened = opened
        self._on_change(opened, False)

    def use_afresh(self, opened: OpenProfile) -> None:
        """Another person's, or for another sensor."""
        self._history.clear()
        self._entry_of.clear()
        self._opened, self.name = replace(opened, notice=None), opened.name
        if opened.notice:
            self._notices.post(opened.notice, urgent=True)
        self._on_change(opened, True)

    def choose(self, name: str) -> Job[Any] | None:
        if not (opened := self._opened):
            self.name = name
            return None
        return Job(lambda: profiles.open_persons_profile(name, opened.profile.kind), self.use_afresh)

    def delete(self, name: str) -> Job[Any] | None:
        profiles.delete_profile(name)
        self.list_again()
        others = [other for other in list_profiles() if other != name] or [DEFAULT_PROFILE]
        return self.choose(others[0]) if name in (self.name, self._opened and self._opened.path.stem) else None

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

    def watch_file(self) -> None:
        """Takes up a calibration made in the terminal meanwhile, which the next adjustment would else overwrite."""
        opened = self._opened
        if opened is None or self._jobs.busy or time.monotonic() - self._looked_at < LOOK_AT_FILE_S:
            return
        self._looked_at, stamp = time.monotonic(), profiles.stamp_of(opened.path)
        if stamp in (None, opened.stamp):
            return

        def take_up(found: OpenProfile) -> None:
            self._notices.post(found.notice or f"{found.path.name} has changed, and is in use as it now is.")
            unreadable = found.notice and not found.profile.takes
            self.use(replace(opened, stamp=stamp) if unreadable else replace(found, name=opened.name))

        self._jobs.add(lambda: Job(lambda: profiles.open_persons_profile(opened.name, opened.profile.kind), take_up))

    def list_again(self) -> None:
        """The next state looks at the profiles' folder anew."""
        self._state = None

    def state(self) -> ProfileState:
        opened, state = self._opened, self._state
        profile = opened.profile if opened else None
        if not state or (state.name, state.profile, state.fitting) != (self.name, profile, self._fitting):
            correction = profile and profiles.last_correction(profile)
            self._state = state = ProfileState(
                self.name,
                profile,
                tuple(sorted({self.name, *list_profiles()}, key=str.casefold)),
                self._fitting,
                profiles.in_words(correction) if correction else "",
                opened is not None and Path(f"{opened.path}{UNFINISHED}").exists(),
            )
        return state

    def _change(self, change: Callable[[Profile], Profile], after_fit: Callable[[], None] | None = None) -> Job[Any]:
        opened = self.opened()
        self._fitting = after_fit is not None

        def change_and_save() -> Profile:
            try:
                profile = change(opened.profile)
            finally:
                self._fitting = False
            with self._notices.contained("Saving the profile"):  # on a full disk the change still serves
                save_profile(opened.path, profile)
            return profile

        def use(profile: Profile) -> None:
            self.use(opened.saved_as(profile))
            if after_fit:
                after_fit()

        return Job(change_and_save, use)
