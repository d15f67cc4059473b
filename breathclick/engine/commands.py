"""What a window, a menu or the control socket can ask of the engine."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from breathclick.control.inquiries import Target
from breathclick.control.state import Screen
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.monitor.commands import MonitorCommand
from breathclick.userdata.settings import Settings


class Order(StrEnum):
    """The commands that need no particulars."""

    PAUSE = "pause"
    RESUME = "resume"
    QUIT = "quit"  # for a program or a signal. A click asks first, since it may be a stray one
    ASK_TO_QUIT = "ask to quit"
    CONFIRM_QUIT = "confirm quit"  # passed over unless the question still stands
    KEEP_RUNNING = "keep running"
    LEAVE_SETUP = "leave set-up"  # before it is finished
    START_PRACTICE = "start practice"
    END_PRACTICE = "end practice"
    END_CALIBRATION = "end calibration"  # keeps the finished trials for next time, or puts away the result
    UNDO_CORRECTION = "undo correction"
    TEST_HELP = "test help"
    ACKNOWLEDGE_HELP = "acknowledge help"
    END_LESSON = "end lesson"
    ERASE_WORDS = "erase words"


class Place(StrEnum):
    MAIN = "main"
    CALIBRATION = "calibration"
    PRACTICE = "practice"
    MONITOR = "monitor"
    SETTINGS = "settings"


@dataclass(frozen=True)
class Show:
    """Comes back as `EngineState.window_request`, so that a window opens the same way whoever asked for it."""

    place: Place
    by_breath: bool = False  # then the window must not take the focus
    visible: bool = True


@dataclass(frozen=True)
class UseSource:
    spec: str
    kind: SensorKind | None = None


@dataclass(frozen=True)
class UseProfile:
    """A name that has no file yet is a new person, who is served uncalibrated until they calibrate."""

    name: str


@dataclass(frozen=True)
class DeleteProfile:
    name: str


@dataclass(frozen=True)
class UseMapping:
    name: str  # or a path


@dataclass(frozen=True)
class ChangeSettings:
    """The source, profile and mapping in `settings` are passed over: each has a command of its own."""

    settings: Settings


@dataclass(frozen=True)
class SetGesture:
    gesture: Gesture
    enabled: bool
    sensitivity: float  # from 0 to 1


@dataclass(frozen=True)
class Calibrate:
    """Carries on from an interrupted calibration, unless `afresh`."""

    gestures: tuple[Gesture, ...] | None = None  # all of them
    afresh: bool = False
    own: tuple[Gesture, ...] = ()  # these are taught with a pattern of the person's own


@dataclass(frozen=True)
class NotMeant:
    number: int  # of a `HistoryEntry`


@dataclass(frozen=True)
class Missed:
    """The user made `gesture`: at the history's entry `number`, or else within the last half minute."""

    gesture: Gesture
    number: int | None = None


@dataclass(frozen=True)
class Export:
    path: Path


@dataclass(frozen=True)
class Import:
    """Refused unless `approved_programs` holds all of `read_archive(path).programs`: show them and ask first."""

    path: Path
    approved_programs: tuple[str, ...] = ()


@dataclass(frozen=True)
class SetScreens:
    screens: tuple[Screen, ...]


@dataclass(frozen=True)
class BeginLesson:
    """Only during practice. The last of the `targets`, which the window shows, is the one to click."""

    targets: tuple[Target, ...]


Command = (
    Order
    | Show
    | UseSource
    | UseMapping
    | UseProfile
    | DeleteProfile
    | SetGesture
    | NotMeant
    | Missed
    | ChangeSettings
    | Calibrate
    | Export
    | Import
    | SetScreens
    | BeginLesson
    | MonitorCommand
)
