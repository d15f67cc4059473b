"""All that a window, an icon or `breathclick status` shows. A state never changes, so any thread may read it."""

from __future__ import annotations

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING

from breathclick.control.mode import Mode
from breathclick.control.view import View
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.quality import Quality
from breathclick.engine.commands import Show
from breathclick.userdata.settings import DEFAULT_PROFILE, Settings

if TYPE_CHECKING:
    from breathclick.breath.trace import Trace
    from breathclick.gestures.calibration.view import GuideView
    from breathclick.gestures.profile.profile import GestureReport, Profile
    from breathclick.monitor.state import MonitorState


class Status(StrEnum):
    """Trouble outranks a pause, because it keeps the user from resuming."""

    LISTENING = "listening"
    PAUSED = "paused"
    POOR_SIGNAL = "poor signal"
    NO_SENSOR = "no sensor"


@dataclass(frozen=True)
class SensorState:
    source: str = ""
    kind: SensorKind | None = None
    connected: bool = False
    quality: Quality = Quality.SETTLING
    battery_percent: int | None = None
    bad_packets: int = 0


@dataclass(frozen=True)
class ProfileState:
    name: str = DEFAULT_PROFILE
    profile: Profile | None = None  # None until there is a sensor
    names: tuple[str, ...] = (DEFAULT_PROFILE,)  # every profile, this one included
    fitting: bool = False  # a correction is being learnt
    undo: str = ""  # the correction that undo would take back, in words; empty where there is none
    unfinished: bool = False  # an interrupted calibration can be carried on

    @property
    def calibrated(self) -> bool:
        return self.profile is not None and any(not take.correction for take in self.profile.takes)

    @property
    def inhale_sign(self) -> float:
        return self.profile.inhale_sign if self.profile else 1


@dataclass(frozen=True)
class HistoryEntry:
    """A gesture that was recognised, or an attempt that was rejected. It never holds typed text."""

    number: int  # rises for the engine's whole life
    gesture: Gesture
    start: float  # on the samples' clock; for a rejection, an estimate
    end: float
    emitted: float
    wall_time: float  # as `time.time` gives it
    recognised: bool
    acted: bool
    outcome: str  # what was done, or why nothing was
    correction: str = ""  # in words, once the user has corrected it


@dataclass(frozen=True)
class Message:
    number: int  # rises for the engine's whole life
    text: str
    urgent: bool
    wall_time: float
    topic: str = ""
    outdated: bool = False  # no longer true, so no longer shown


@dataclass(frozen=True)
class CalibrationState:
    """The guide runs; then `fitting`; then `result` or `problem`, which put themselves away after a while."""

    view: GuideView
    fitting: bool = False
    result: Profile | None = None
    problem: str = ""
    refusals: Mapping[Gesture, GestureReport] = field(default_factory=dict)  # gestures that stay as they were


@dataclass(frozen=True)
class WindowRequest:
    number: int  # a window acts when this rises
    show: Show


@dataclass(frozen=True)
class EngineState:
    status: Status = Status.NO_SENSOR
    advice: str = ""  # one or two sentences: how things stand, and what to do about it
    stopped: bool = False  # the engine has ended, and so should the application
    now: float = 0.0  # the samples' clock
    made_at: float = 0.0  # as `time.monotonic` gives it
    speed: float = 1.0
    sensor: SensorState = SensorState()
    trace: Trace | None = None  # the last 45 s, in the sensor's own sign
    breaths_counted: int = 0  # of a gesture that is under way
    history: tuple[HistoryEntry, ...] = ()  # the newest is last
    notices: tuple[Message, ...] = ()  # the newest is last
    control: View = field(default_factory=View)  # the mode, held inputs, bindings, warnings, scanners and help
    mapping: str = ""  # its name; `control.mapping` is its title
    mappings: tuple[tuple[str, str], ...] = ()  # the name and title of each that can be chosen
    profile: ProfileState = ProfileState()
    settings: Settings = field(default_factory=Settings)
    calibration: CalibrationState | None = None
    monitor: MonitorState | None = None
    window_request: WindowRequest | None = None
    quit_asked_until: float | None = None  # on the samples' clock; unless it is confirmed by then, breathclick runs on
    volume_problem: str = ""  # why the alarm might not be heard

    @property
    def paused(self) -> bool:
        """Also while another mode is in force over the pause."""
        return Mode.PAUSED in self.control.modes

    @property
    def practising(self) -> bool:
        return Mode.PRACTISING in self.control.modes

    def sample_time(self) -> float:
        """The samples' clock at this very moment, for drawing what moves between two states."""
        return self.now + min((time.monotonic() - self.made_at) * self.speed, 0.5)
