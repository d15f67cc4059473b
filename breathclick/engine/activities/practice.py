"""Practice: gestures are shown, and press nothing."""

from breathclick.control.controller import Controller
from breathclick.control.mode import Mode
from breathclick.core.events import GestureEvent, Observation
from breathclick.engine.notices import Notices

IDLE_S = 120.0


class PracticeActivity:
    def __init__(self, controller: Controller, notices: Notices) -> None:
        self._controller, self._notices = controller, notices
        self._active_at = 0.0

    def begin(self, now: float) -> None:
        self._active_at = now
        self._controller.set_mode(Mode.PRACTISING, True)

    def end(self) -> None:
        self._controller.set_mode(Mode.PRACTISING, False)

    def observe(self, seen: Observation) -> None:
        if isinstance(seen, GestureEvent):
            self._active_at = seen.emitted

    def update(self, now: float, *, may_end: bool) -> None:
        """It ends by itself once the gestures stop, so no hand is needed to leave."""
        if may_end and Mode.PRACTISING in self._controller.modes and now - self._active_at > IDLE_S:
            self.end()
            self._notices.post("Practice has ended. Gestures press keys again.")
