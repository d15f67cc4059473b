"""What the controller asks for. `outputs` carries out an `Output`; the engine takes care of the rest."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum

from breathclick.control.actions import DesktopAction, Do, OutputAction
from breathclick.control.inquiries import Inquiry
from breathclick.control.learnt import Learnt
from breathclick.control.mode import Mode
from breathclick.control.settings import ControlSettings, HelpSettings
from breathclick.core.events import GestureEvent, Rejection


class Sound(StrEnum):
    """Short sounds, for every part of the product."""

    GO = "go"
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    TICK = "tick"
    PAUSED = "paused"
    RESUMED = "resumed"
    COUNTDOWN = "countdown"
    REST = "rest"
    FINISHED = "finished"
    CANCEL_NOW = "cancel now"
    SIGNAL_LOST = "signal lost"
    SIGNAL_BACK = "signal back"
    BELL = "bell"


@dataclass(frozen=True)
class MoveTo:
    x_px: int
    y_px: int


@dataclass(frozen=True)
class SetHeld:
    """Afterwards exactly these keys and buttons are down."""

    inputs: tuple[str, ...]


@dataclass(frozen=True)
class Announce:
    """Speech that is soon stale, such as a menu item: the next one cuts it short."""

    text: str


@dataclass(frozen=True)
class Warn:
    """A chime and a spoken sentence, for whoever is in the room."""

    text: str


@dataclass(frozen=True)
class DropWaiting:
    """Keys and clicks that have not been carried out yet are no longer wanted."""


@dataclass(frozen=True)
class PlaySound:
    sound: Sound


@dataclass(frozen=True)
class SetAlarm:
    on: bool


@dataclass(frozen=True)
class SendHelp:
    """Runs the help command and posts to the webhook, where `settings` has them."""

    settings: HelpSettings
    reason: str  # "help", "sensor lost" or "test"
    message: str


@dataclass(frozen=True)
class Notice:
    """For the user to read. It never holds typed text, so it may be logged."""

    text: str
    urgent: bool = False
    topic: str = ""  # it takes the place of any earlier notice on this topic


@dataclass(frozen=True)
class Handled:
    """What came of a gesture or an attempt, for the indicator and the history. It never holds typed text."""

    event: GestureEvent | Rejection
    outcome: str
    acted: bool


@dataclass(frozen=True)
class Remember:
    """Breath changed something that must be saved."""

    value: ControlSettings | Learnt


@dataclass(frozen=True)
class SavePhrase:
    text: str = field(repr=False)


@dataclass(frozen=True)
class EndActivity:
    """Breath asks to leave a mode that one of the engine's activities holds."""

    mode: Mode


DesktopOutput = DesktopAction | MoveTo | SetHeld
Output = OutputAction | MoveTo | SetHeld | Announce | Warn | PlaySound | SetAlarm | SendHelp
Effect = Output | Notice | Handled | Remember | EndActivity | DropWaiting | Do | Inquiry | SavePhrase
Emit = Callable[[Effect], None]
