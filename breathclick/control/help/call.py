"""The call for help: a countdown that a clear wish can cancel, then an alarm until somebody comes."""

import math

from breathclick.control.effects import DropWaiting, Emit, Notice, PlaySound, SendHelp, SetAlarm, Sound
from breathclick.control.help.cancelling import Cancelling, CancelMethod
from breathclick.control.mappings.bindings import GESTURE_NAMES
from breathclick.control.settings import HelpSettings
from breathclick.control.view import Delivery, DeliveryState, HelpStage, HelpView
from breathclick.core.events import GestureEvent

DISCLAIMER = "breathclick is no medical device, and must not be the only way to call for help."

CALLED, SENSOR_LOST, TEST = "help", "sensor lost", "test"
_STOPPING = "stopping"  # a countdown in which the alarm can be stopped, and after which it only goes on
_TOPIC = "help"
_HEADLINES = {
    CALLED: "Help has been called.",
    SENSOR_LOST: "The breath sensor gives no usable signal, so its user cannot call.",
    TEST: "This is a test of the call for help.",
}
_UNDER_WAY = {"webhook": "The help webhook is under way.", "command": "The help command is under way."}
_STOP_HINT = "Acknowledge to stop the alarm. By breath: call again, or choose Stop the alarm in the menu, then cancel."


class HelpCall:
    """A new call during the alarm counts down again. Cancelling that one is how the user stops their own alarm."""

    def __init__(self, settings: HelpSettings, emit: Emit) -> None:
        self.settings, self._emit = settings, emit
        self.cancel_method: CancelMethod | None = None
        self._sounding: str | None = None  # the reason for the alarm
        self._coming: str | None = None  # the reason for the countdown
        self._cancelling: Cancelling | None = None
        self._cue: float | None = None  # the one whose window is open
        self._called_at = self._alarm_at = self._next_beep = self._lost_at = math.inf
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
        return bool({self._coming, self._sounding} & {CALLED, SENSOR_LOST})

    def call(self, now: float, reason: str = CALLED) -> None:
        if self._coming in (CALLED, SENSOR_LOST):
            self._coming = CALLED if CALLED in (reason, self._coming) else reason
            return
        self._count_down(now, reason)
        self._emit(DropWaiting())
        self._emit(Notice(f"Calling for help in {self._alarm_at - now:.0f} seconds.", urgent=True, topic=_TOPIC))
        self.advance(now)

    def offer_to_stop(self, now: float) -> None:
        """One stray selection must not stop the alarm, so this too must be confirmed by cancelling."""
        if self._sounding and not self._coming:
            self._count_down(now, _STOPPING)

    def hear(self, event: GestureEvent, *, calls: bool) -> tuple[str, bool]:
        """A gesture during the countdown, which `calls` for help or not. Returns its outcome, and whether it acted."""
        cancelling = self._cancelling
        if cancelling and cancelling.cancels(event.gesture, event.start, event.emitted):
            self.stop("The call for help was cancelled.")
            self._emit(PlaySound(Sound.ACCEPTED))
            return "Cancelled the call for help", True
        if calls and not (cancelling and event.gesture is cancelling.method.gesture):
            self.sound(CALLED)
            return "Called for help at once", True
        if cancelling:
            self._alarm_at = max(self._called_at + self.settings.countdown_s, cancelling.until)
        return "Help is being called", False

    def sound(self, reason: str) -> None:
        self._sounding, self._coming = reason, None
        self._deliveries = {
            channel: Delivery(channel, DeliveryState.SENDING, _UNDER_WAY[channel]) for channel in self.settings.channels
        }
        self._emit(SetAlarm(True))
        self._emit(SendHelp(self.settings, reason, self._message(reason)))
        self._emit(Notice(_HEADLINES[reason], urgent=True, topic=_TOPIC))

    def stop(self, notice: str) -> None:
        if self._sounding or self._coming:
            self._sounding = self._coming = None
            self._deliveries = {}
            self._emit(SetAlarm(False))
            self._emit(Notice(notice, topic=_TOPIC))

    def set_signal(self, usable: bool, now: float) -> None:
        self._lost_at = math.inf if usable else now
        if usable and self._coming == SENSOR_LOST:
            self._coming = None
            self._emit(Notice("The signal is back, so help will not be called.", topic=_TOPIC))

    def advance(self, now: float) -> None:
        if self.settings.sensor_lost_s and now >= self._lost_at + self.settings.sensor_lost_s:
            self._lost_at = math.inf
            self.call(now, SENSOR_LOST)
        elif self._coming == _STOPPING and now >= self._alarm_at:
            self._coming = None
        elif self._coming and now >= self._alarm_at:
            self.sound(self._coming)
        elif self._coming:
            self._beep(now)

    def report(self, delivery: Delivery) -> None:
        if self._deliveries.get(delivery.channel) != delivery:
            self._deliveries[delivery.channel] = delivery
            self._emit(Notice(delivery.text, urgent=delivery.state is DeliveryState.FAILED, topic=delivery.channel))

    def view(self) -> HelpView | None:
        if self._coming:
            title = "Stop the alarm?" if self._coming == _STOPPING else "Calling for help"
            whole_s = self._alarm_at - self._called_at
            return HelpView(
                HelpStage.COUNTDOWN, title, self._hint(), self._alarm_at, (), whole_s, self._cue is not None
            )
        if not self._sounding:
            return None
        deliveries = tuple(self._deliveries.values())
        return HelpView(HelpStage.ALARM, self._message(self._sounding), _STOP_HINT, self._alarm_at, deliveries)

    def _count_down(self, now: float, reason: str) -> None:
        self._cancelling = Cancelling(self.cancel_method, now) if self.cancel_method else None
        self._coming, self._called_at, self._next_beep, self._cue = reason, now, now, None
        self._alarm_at = max(now + self.settings.countdown_s, self._cancelling.until if self._cancelling else now)

    def _beep(self, now: float) -> None:
        before, self._cue = self._cue, self._cancelling.cue_at(now) if self._cancelling else None
        if self._cue not in (None, before):
            self._emit(PlaySound(Sound.CANCEL_NOW))
        if now >= self._next_beep:
            self._next_beep += math.floor(now - self._next_beep) + 1
            if self._cue is None:
                self._emit(PlaySound(Sound.COUNTDOWN))

    def _hint(self) -> str:
        cancelling = self._cancelling
        if not cancelling or not cancelling.is_open:
            return "This cannot be cancelled by breath."
        name = GESTURE_NAMES[cancelling.method.gesture]
        if not cancelling.method.cued:
            return f"To cancel, make a {name}."
        if self._cue is not None:
            return f"To cancel, begin your {name} now."
        if cancelling.confirming:
            return f"Once more: wait for the rising tone, then make your {name}."
        return f"To cancel, wait for the rising tone, then make your {name}."

    def _message(self, reason: str) -> str:
        return self.settings.message if reason == CALLED else f"{_HEADLINES[reason]} {self.settings.message}"
