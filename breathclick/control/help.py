"""The call for help: a countdown that a gesture can cancel, then an alarm until somebody comes."""

import math

from breathclick.control.effects import Effect, Notice, PlaySound, SendHelp, SetAlarm, Sound
from breathclick.control.settings import HelpSettings
from breathclick.control.view import Delivery, DeliveryState, HelpStage, HelpView

DISCLAIMER = "breathclick is no medical device, and must not be the only way to call for help."

CALLED, SENSOR_LOST, TEST = "help", "sensor lost", "test"


class HelpCall:
    """A new call during the alarm counts down again. Cancelling that one is how the user stops their own alarm."""

    def __init__(self, settings: HelpSettings) -> None:
        self.settings = settings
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

    def call(self, now: float, reason: str = CALLED) -> list[Effect]:
        if self._coming:
            self._coming = CALLED if CALLED in (reason, self._coming) else reason
            return []
        countdown_s = max(self.settings.countdown_s, self.time_to_cancel_s)
        self._coming, self._next_beep, self._alarm_at = reason, now, now + countdown_s
        return [Notice(f"Calling for help in {countdown_s:.0f} seconds.", urgent=True), *self.advance(now)]

    def sound(self, reason: str) -> list[Effect]:
        self._sounding, self._coming = reason, None
        self._deliveries = {
            channel: Delivery(channel, DeliveryState.SENDING, f"The help {channel} is under way.")
            for channel in self.settings.channels
        }
        return [SetAlarm(True), SendHelp(self.settings, reason, self._message()), Notice(self._headline(), urgent=True)]

    def stop(self, notice: str) -> list[Effect]:
        if not (self._sounding or self._coming):
            return []
        self._sounding = self._coming = None
        self._deliveries = {}
        return [SetAlarm(False), Notice(notice)]

    def set_signal(self, usable: bool, now: float) -> list[Effect]:
        self._lost_at = math.inf if usable else now
        if usable and self._coming == SENSOR_LOST:
            self._coming = None
            return [Notice("The signal is back, so help will not be called.")]
        return []

    def advance(self, now: float) -> list[Effect]:
        if self.settings.sensor_lost_s and now >= self._lost_at + self.settings.sensor_lost_s:
            self._lost_at = math.inf
            return self.call(now, SENSOR_LOST)
        if self._coming and now >= self._alarm_at:
            return self.sound(self._coming)
        if self._coming and now >= self._next_beep:
            self._next_beep += math.floor(now - self._next_beep) + 1
            return [PlaySound(Sound.COUNTDOWN)]
        return []

    def report(self, delivery: Delivery) -> list[Effect]:
        known = self._deliveries.get(delivery.channel)
        self._deliveries[delivery.channel] = delivery
        return [] if known == delivery else [Notice(delivery.text, urgent=delivery.state is DeliveryState.FAILED)]

    def view(self, can_cancel: bool) -> HelpView | None:
        if self._coming:
            hint = "Any other whole gesture cancels." if can_cancel else "This cannot be cancelled by breath."
            return HelpView(HelpStage.COUNTDOWN, "Calling for help", hint, self._alarm_at)
        if not self._sounding:
            return None
        own_way = "call again and cancel" if can_cancel else "choose Stop the alarm in the menu"
        hint = f"Acknowledge to stop the alarm. By breath: {own_way}."
        return HelpView(HelpStage.ALARM, self._message(), hint, self._alarm_at, tuple(self._deliveries.values()))

    def _message(self) -> str:
        return self.settings.message if self._sounding == CALLED else f"{self._headline()} {self.settings.message}"

    def _headline(self) -> str:
        if self._sounding == SENSOR_LOST:
            return "The breath sensor gives no usable signal, so its user cannot call."
        return "This is a test of the call for help." if self._sounding == TEST else "Help has been called."
