"""The choices that a caregiver makes about scanning, typing and calling for help."""

import re
from dataclasses import dataclass
from enum import StrEnum
from urllib.parse import urlsplit

from breathclick.control.language import languages
from breathclick.core.errors import BreathclickError


class Scanning(StrEnum):
    TIMED = "timed"  # the highlight moves by itself, and a breath selects
    STEP = "step"  # a breath moves the highlight, and waiting selects


class SwitchChoice(StrEnum):
    AUTO = "auto"  # a quick breath, unless the sensor cannot see one or only one gesture works
    QUICK = "quick"
    GESTURE = "gesture"


class KeyboardMethod(StrEnum):
    CLOCKS = "clocks"
    ROWS = "rows"


class WebhookStyle(StrEnum):
    TEXT = "text"  # as ntfy takes it
    JSON = "json"  # as Home Assistant takes it


RANGES_S = {
    "step_s": (0.6, 8.0),
    "idle_s": (10.0, 600.0),
    "hold_s": (0.0, 1.0),
    "countdown_s": (8.0, 60.0),
    "sensor_lost_s": (0.0, 3600.0),
}


def _check_range(name: str, title: str, seconds: float) -> None:
    lowest, highest = RANGES_S[name]
    if not lowest <= seconds <= highest:
        raise BreathclickError(f"{title} cannot be {seconds:g} seconds; choose from {lowest:g} to {highest:g}.")


@dataclass(frozen=True)
class ControlSettings:
    scanning: Scanning = Scanning.TIMED
    step_s: float = 1.2  # how long each menu item is lit; the pointer's speed follows it
    speak_menu: bool = False
    switch: SwitchChoice = SwitchChoice.AUTO
    keyboard: KeyboardMethod = KeyboardMethod.CLOCKS
    language: str = ""  # of the keyboard and the voice, such as "de"; the system's if empty
    predict: bool = True
    learn_words: bool = True
    idle_s: float = 30.0  # a scanner closes after this long without a selection, but never within two rounds
    hold_s: float = 0.05  # how long a key or button stays down; games miss shorter presses
    keep_awake: bool = True
    sounds: bool = True  # cues only: a call for help and a lost signal always sound

    def __post_init__(self) -> None:
        _check_range("step_s", "The scan step", self.step_s)
        _check_range("idle_s", "The idle time", self.idle_s)
        _check_range("hold_s", "The hold time", self.hold_s)
        object.__setattr__(self, "language", re.split("[-_]", self.language.strip().lower())[0])  # as in "de-AT"
        if self.language and self.language not in languages():
            known = ", ".join(f'"{code}"' for code in languages())
            raise BreathclickError(f'language must be one of {known}, or "" for that of the system.')

    @property
    def by_rows(self) -> bool:
        """Whether many options are chosen among by row and then place, and not by clocks."""
        return self.keyboard is KeyboardMethod.ROWS or self.scanning is Scanning.STEP


@dataclass(frozen=True)
class HelpSettings:
    countdown_s: float = 10.0  # at least: it always leaves time for two tries at cancelling
    message: str = "Help is needed."
    command: tuple[str, ...] = ()
    webhook_url: str = ""
    webhook_style: WebhookStyle = WebhookStyle.TEXT
    sensor_lost_s: float = 0.0  # call for help once the signal has been unusable for this long; 0 is never
    announce_loss: bool = True  # chime and say so when the signal is lost

    def __post_init__(self) -> None:
        _check_range("countdown_s", "The help countdown", self.countdown_s)
        _check_range("sensor_lost_s", "The wait for a lost sensor", self.sensor_lost_s)
        if self.webhook_url and not _is_web_address(self.webhook_url):
            raise BreathclickError("The help webhook is no web address; copy all of it, from http:// or https:// on.")

    @property
    def channels(self) -> tuple[str, ...]:
        return (*(["webhook"] if self.webhook_url else []), *(["command"] if self.command else []))


def _is_web_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        named = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
    return named and url.isprintable() and " " not in url
