"""How breath cancels a call for help. Somebody in distress repeats SOS, and that must never cancel it."""

from dataclasses import dataclass

from breathclick.control.actions import HELP
from breathclick.control.mappings.bindings import Bindings
from breathclick.control.state import Abilities
from breathclick.core.kinds import Gesture

RECOVERY_S = 3.0  # from a gesture's end until it has been recognised, and the next can begin
FIRST_CUE_S = 4.0
QUIET_S = 7.0  # before the confirming cue: longer than somebody in distress waits
CUE_WINDOW_S = 2.0  # within which the gesture must begin
EARLY_S = 0.5  # the recogniser may place a start too early
TRIES = 2


@dataclass(frozen=True)
class CancelMethod:
    """SOS is often taken for a single click, and sometimes for a double. So only a triple click cancels at once.

    Any other gesture must be made twice, each time on a cue, with a quiet wait in between.
    """

    gesture: Gesture
    cued: bool
    try_s: float  # from one try's start to the next one's
    window_s: float


def choose_cancel_method(abilities: Abilities, bindings: Bindings) -> CancelMethod | None:
    """None where no gesture works."""
    order = (Gesture.TRIPLE, Gesture.DOUBLE, Gesture.SINGLE, Gesture.SOS)
    reliable = [gesture for gesture in order if gesture in abilities.reliable]
    if not reliable:
        return None
    gesture = min(reliable, key=lambda each: bindings.does(each, HELP))
    cued = gesture is not Gesture.TRIPLE or bindings.does(gesture, HELP)
    window_s = CUE_WINDOW_S * abilities.slowness
    try_s = abilities.length_s(gesture) + RECOVERY_S * abilities.slowness + window_s * cued
    return CancelMethod(gesture, cued, try_s, window_s)


class Cancelling:
    """One chance to cancel, with time for two tries at each step. It lasts `until`."""

    def __init__(self, method: CancelMethod, now: float) -> None:
        self.method, self.confirming = method, False
        self._cues: list[float] = []
        self._offer(now + (FIRST_CUE_S if method.cued else 1.0))

    @property
    def is_open(self) -> bool:
        return bool(self._cues) or not self.method.cued

    def cue_at(self, time: float, early_s: float = 0.0) -> float | None:
        """The cue whose window holds `time`."""
        return next((cue for cue in self._cues if cue - early_s <= time < cue + self.method.window_s), None)

    def cancels(self, gesture: Gesture, start: float, now: float) -> bool:
        if not self.method.cued:
            return gesture is self.method.gesture
        if gesture is self.method.gesture and self.cue_at(start, EARLY_S) is not None:
            if self.confirming:
                return True
            self.confirming = True
            self._offer(now + QUIET_S)
        elif self.confirming and self._cues and start < self._cues[0]:
            self._cues, self.until = [], now  # they did not wait, so they are still calling
        return False

    def _offer(self, first: float) -> None:
        self.until = first + TRIES * self.method.try_s
        if self.method.cued:
            self._cues = [first + number * self.method.try_s for number in range(TRIES)]
