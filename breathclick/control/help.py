"""The call for help: a countdown that a gesture can cancel, then an alarm until somebody comes."""

import math

from breathclick.control.effects import Emit, Notice, PlaySound, SendHelp, SetAlarm, Sound
from breathclick.control.settings import HelpSettings
from breathclick.control.view import Delivery, DeliveryState, HelpStage, HelpView

DISCLAIMER = "breathclick is no medical device, and must not be the only way to call for help."

CALLED, SENSOR_LOST, TEST = "help", "sensor lost", "test"
_HEADLINES = {
    CALLED: "Help has been called.",
    SENSOR_LOST: "The breath sensor gives no usable signal, so its user cannot call.",
    TEST: "This is a test of the call for help.",
}
_UNDER_WAY = {"webhook": "The help webhook is under way.", "command": "The help command is under way."}
_STOP_BY_CANCELLING = "Acknowledge to stop the alarm. By breath: call again and cancel."
_STOP_BY_MENU = "Acknowledge to stop the alarm. By breath: choose Stop the alarm in the menu."


class HelpCall:
    """A new call during the alarm counts down again. Cancelling that one is how the user stops their own alarm."""

    def __init__(self, settings: HelpSettings, emit: Emit) -> None:
        self.settings, self._emit = settings, emit
        self.time_to_cancel_s = 0.0  # the countdown is never shorter, or somebody with slow gestures could not cancel
        self._sounding: str | None = None  # the reason for the alarm
        self._coming: str | None = None  # the reason for the countdown
        self._alarm_at = self._next_beep = self._lost_at = math.inf
        self._deliveries: dict[str, Delivery] = {}

    @property
    def counting_down(self) -> bool:
        return self._coming is not None

    @property
    def sounding(self) -> bool:
        return self._sounding is not None

    @property
    def is_called(self) -> bool:
        """A test does not count."""
        return self.counting_down or self._sounding in (CALLED, SENSOR_LOST)

    def call(self, now: float, reason: str = CALLED) -> None:
        if self._coming:
            self._coming = CALLED if CALLED in (reason, self._coming) else reason
            return
        countdown_s = max(self.settings.countdown_s, self.time_to_cancel_s)
        self._coming, self._next_beep, self._alarm_at = reason, now, now + countdown_s
        self._emit(Notice(f"Calling for help in {countdown_s:.0f} seconds.", urgent=True))
        self.advance(now)

    def sound(self, reason: str) -> None:
        self._sounding, self._coming = reason, None
        self._deliveries = {
            channel: Delivery(channel, DeliveryState.SENDING, _UNDER_WAY[channel]) for channel in self.settings.channels
        }
        self._emit(SetAlarm(True))
        self._emit(SendHelp(self.settings, reason, self._message(reason)))
        self._emit(Notice(_HEADLINES[reason], urgent=True))

    def stop(self, notice: str) -> None:
        if self._sounding or self._coming:
            self._sounding = self._coming = None
            self._deliveries = {}
            self._emit(SetAlarm(False))
            self._emit(Notice(notice))

    def set_signal(self, usable: bool, now: float) -> None:
        self._lost_at = math.inf if usable else now
        if usable and self._coming == SENSOR_LOST:
            self._coming = None
            self._emit(Notice("The signal is back, so help will not be called."))

    def advance(self, now: float) -> None:
        if self.settings.sensor_lost_s and now >= self._lost_at + self.settings.sensor_lost_s:
            self._lost_at = math.inf
            self.call(now, SENSOR_LOST)
        elif self._coming and now >= self._alarm_at:
            self.sound(self._coming)
        elif self._coming and now >= self._next_beep:
            self._next_beep += math.floor(now - self._next_beep) + 1
            self._emit(PlaySound(Sound.COUNTDOWN))

    def report(self, delivery: Delivery) -> None:
        if self._deliveries.get(delivery.channel) != delivery:
            self._deliveries[delivery.channel] = delivery
            self._emit(Notice(delivery.text, urgent=delivery.state is DeliveryState.FAILED))

    def view(self, can_cancel: bool) -> HelpView | None:
        if self._coming:
            hint = "Any other whole gesture cancels." if can_cancel else "This cannot be cancelled by breath."
            return HelpView(HelpStage.COUNTDOWN, "Calling for help", hint, self._alarm_at)
        if not self._sounding:
            return None
        hint = _STOP_BY_CANCELLING if can_cancel else _STOP_BY_MENU
        deliveries = tuple(self._deliveries.values())
        return HelpView(HelpStage.ALARM, self._message(self._sounding), hint, self._alarm_at, deliveries)

    def _message(self, reason: str) -> str:
        return self.settings.message if reason == CALLED else f"{_HEADLINES[reason]} {self.settings.message}"
