"""Tells the room that the signal is lost, since the user can then no longer call. It does not nag all night."""

import math

from breathclick.control.effects import Emit, PlaySound, Sound, Warn

TOLD_AFTER_S = (3.0, 60.0, 300.0)
STARTING_S = 30.0  # for a sensor to connect and settle
BACK_AFTER_S = 10.0
MOST_WARNINGS = 6  # until a gesture or a long good signal shows that the sensor is worn: one on a table comes and goes
WORN_AFTER_S = 1800.0
LOST = "The breath sensor has no signal, so its user cannot call for help."


class SignalLoss:
    def __init__(self, emit: Emit) -> None:
        self._emit = emit
        self.enabled = True
        self._usable, self._since = True, 0.0
        self._due_by = math.inf  # no signal is missed before a sensor has been chosen
        self._told, self._warnings_left = 0, MOST_WARNINGS

    def expect_signal(self, now: float) -> None:
        """A sensor has been chosen."""
        self._due_by, self._told, self._warnings_left = now + STARTING_S, 0, MOST_WARNINGS

    def set_signal(self, usable: bool, now: float) -> None:
        self._usable, self._since = usable, now
        if usable:
            self._due_by = min(self._due_by, now)

    def note_gesture(self) -> None:
        self._told, self._warnings_left = 0, MOST_WARNINGS

    def advance(self, now: float) -> None:
        if self._usable:
            if self._told and now - self._since >= BACK_AFTER_S:
                self._told = 0
                if self.enabled and self._warnings_left:
                    self._emit(PlaySound(Sound.SIGNAL_BACK))
            if now - self._since >= WORN_AFTER_S:
                self._warnings_left = MOST_WARNINGS
            return
        lost_s = now - max(self._since, self._due_by)
        if self._warnings_left and self._told < len(TOLD_AFTER_S) and lost_s >= TOLD_AFTER_S[self._told]:
            self._told, self._warnings_left = self._told + 1, self._warnings_left - 1
            if self.enabled:
                self._emit(Warn(LOST))
