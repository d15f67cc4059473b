"""What the controller asks for. `outputs` carries out an `Output`; the engine answers a `Request`."""

from dataclasses import dataclass
from enum import StrEnum

from breathclick.control.actions import Click, Move, PressKeys, Run, Say, Scroll, TypeText
from breathclick.control.learnt import Learnt
from breathclick.control.settings import ControlSettings, HelpSettings
from breathclick.control.state import ControlState
from breathclick.core.kinds import Gesture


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
class PlaySound:
    cue: Sound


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


@dataclass(frozen=True)
class Handled:
    """What came of a whole gesture, for the indicator and the history. It never holds typed text."""

    gesture: Gesture
    outcome: str
    acted: bool


@dataclass(frozen=True)
class Remember:
    """Breath changed something that must outlive a crash."""

    value: ControlState | ControlSettings | Learnt


class Wish(StrEnum):
    RECALIBRATE = "recalibrate"
    START_SITTING = "start sitting"
    START_RATED_SITTING = "start rated sitting"
    START_PACED = "start paced breathing"
    END_SITTING = "end sitting"
    SHOW_MONITOR = "show monitor"
    CLOSE_MONITOR = "close monitor"


DesktopOutput = PressKeys | TypeText | Click | Scroll | Move | MoveTo | SetHeld
Output = DesktopOutput | Say | Announce | Run | PlaySound | SetAlarm | SendHelp
Request = Notice | Handled | Remember | Wish
Effect = Output | Request
