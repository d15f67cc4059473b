"""Hosts the controller: keeps its files and surroundings up to date, and sorts what it asks for."""

import time
from collections.abc import Callable, Iterable

from breathclick.control.controller import Controller
from breathclick.control.effects import Effect, Handled, Notice, Output, PlaySound, Remember, Sound, Wish
from breathclick.control.learnt import Learnt
from breathclick.control.mappings.library import Library
from breathclick.control.settings import ControlSettings
from breathclick.control.state import Abilities, ControlState
from breathclick.core.errors import BreathclickError
from breathclick.core.events import GestureEvent, Observation, Rejection
from breathclick.engine.history import History
from breathclick.engine.notices import Notices
from breathclick.engine.preferences import Preferences

LOOK_AT_FILES_S = 0.5


class Steering:
    """Outputs and wishes gather in `outputs` and `wishes`. With `strict`, the mapping in `state` must be good."""

    def __init__(
        self, state: ControlState, preferences: Preferences, history: History, notices: Notices, *, strict: bool
    ) -> None:
        self._preferences, self._history, self._notices = preferences, history, notices
        self._library = Library(state.mapping, fall_back=not strict)
        self._catalogue = self._library.catalogue
        self._looked_at = time.monotonic()
        self._now = -1.0
        self._told: dict[str, object] = {}
        self.outputs: list[Output] = []
        self.wishes: list[Wish] = []
        came_from = state.came_from if state.came_from in self._catalogue.mappings else ""
        self.controller = Controller(
            self._catalogue,
            state=ControlState(self._library.start, state.paused, came_from, state.calling_help),
            settings=preferences.settings.control,
            help_settings=preferences.settings.help,
            learnt=preferences.learnt,
        )
        self._pass_on_notices()

    @property
    def mappings(self) -> tuple[tuple[str, str], ...]:
        return tuple((key, mapping.title) for key, mapping in self._catalogue.mappings.items())

    def take(self, effects: Iterable[Effect], seen: GestureEvent | None = None) -> None:
        for effect in effects:
            match effect:
                case Notice(text, urgent):
                    self._notices.post(text, urgent=urgent)
                case Handled(_, outcome, acted):
                    if seen:
                        self._history.add(seen, outcome, acted=acted)
                case Remember(ControlSettings() as settings):
                    self._preferences.change(control=settings)
                case Remember(Learnt() as learnt):
                    self._preferences.learn(learnt)
                case Remember():
                    pass  # the controller's state is read after every step
                case Wish():
                    self.wishes.append(effect)
                case _:
                    self.outputs.append(effect)

    def advance(self, now: float) -> None:
        if now > self._now:  # a frame can be a little older than the newest sample of the step before
            self._now = now
            self.take(self.controller.advance(now))

    def observe(self, seen: Observation) -> None:
        if isinstance(seen, Rejection):
            self._history.add(seen, seen.reason)
        self.take(self.controller.observe(seen), seen if isinstance(seen, GestureEvent) else None)

    def play(self, cue: Sound | None) -> None:
        if cue and self._preferences.settings.control.sounds:
            self.outputs.append(PlaySound(cue))

    def surround(self, abilities: Abilities, *, held_back: bool, sitting: bool) -> None:
        controller = self.controller
        self._tell("abilities", abilities, lambda: controller.set_abilities(abilities))
        self._tell("held back", held_back, lambda: controller.hold_back(held_back))
        self._tell("sitting", sitting, lambda: controller.set_sitting(sitting))

    def configure(self) -> None:
        settings = self._preferences.settings
        self.take(self.controller.configure(settings.control, settings.help))

    def use_learnt(self) -> None:
        self.take(self.controller.set_learnt(self._preferences.learnt))

    def use_mapping(self, name_or_path: str) -> None:
        try:
            key = self._library.add(name_or_path)
        except BreathclickError as error:
            raise BreathclickError(f"{error} The previous mapping is still in use.") from error
        self._follow_library()
        self.take(self.controller.use_mapping(key))

    def watch_files(self) -> None:
        if time.monotonic() - self._looked_at >= LOOK_AT_FILES_S:
            self._looked_at = time.monotonic()
            with self._notices.contained("Reading the mappings"):
                self._library.notices += self._library.poll()
                self._follow_library()

    def _follow_library(self) -> None:
        self._pass_on_notices()
        if self._library.catalogue is not self._catalogue:
            self._catalogue = self._library.catalogue
            self.take(self.controller.use_catalogue(self._catalogue))

    def _pass_on_notices(self) -> None:
        notices, self._library.notices = self._library.notices, []
        for text in notices:
            self._notices.post(text, urgent=True)

    def _tell(self, topic: str, value: object, tell: Callable[[], list[Effect]]) -> None:
        if self._told.get(topic) != value:
            self._told[topic] = value
            self.take(tell())
