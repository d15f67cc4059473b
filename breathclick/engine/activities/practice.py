"""Practice: gestures are shown, and press nothing."""

from breathclick.control.controller import Controller
from breathclick.control.mode import Mode
from breathclick.core.events import GestureEvent, Observation
from breathclick.engine.notices import Notices

IDLE_S = 120.0
LONGEST_S = 600.0  # somebody whose pause gesture is never recognised keeps trying, and so is never idle
ENDED = "Practice has ended. Gestures act again."
ENDED_INTO_PAUSE = "Practice has ended, and breathclick is paused."


class PracticeActivity:
    def __init__(self, controller: Controller, notices: Notices) -> None:
        self._controller, self._notices = controller, notices
        self._began = self._active_at = 0.0

    def begin(self, now: float) -> None:
        self._began = self._active_at = now
        self._notices.post("", topic="practice")
        self._controller.set_mode(Mode.PRACTISING, True)

    def end(self) -> None:
        self._controller.set_mode(Mode.PRACTISING, False)

    def end_and_say_so(self, *, setup_done: bool) -> None:
        """Until set-up is finished, nobody expects a gesture to press a key."""
        if not setup_done:
            self._controller.set_mode(Mode.PAUSED, True)
        self.end()
        self._notices.post(ENDED_INTO_PAUSE if self._controller.state.paused else ENDED, topic="practice")

    def observe(self, seen: Observation) -> None:
        if isinstance(seen, GestureEvent):
            self._active_at = seen.emitted

    def update(self, now: float, *, setup_done: bool) -> None:
        """It ends by itself, so no hand is needed to leave."""
        over = now - self._active_at > IDLE_S or now - self._began > LONGEST_S
        if setup_done and over and Mode.PRACTISING in self._controller.modes:
            self.end_and_say_so(setup_done=True)
