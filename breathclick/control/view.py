"""What the overlay shows. Motion is given as a function of sample time, so a view stays true until the next one."""

import math
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from breathclick.control.inquiries import Area
from breathclick.control.mode import Mode, mode_in_force
from breathclick.control.state import Screen
from breathclick.core.kinds import Gesture

RING_S = 2.0  # every key's ring closes at one speed, so that the rhythm can be learnt


@dataclass(frozen=True)
class Turn:
    """An option's time, which comes round every `period_s`. The best moment to begin a breath is its middle."""

    start: float
    length_s: float
    period_s: float = math.inf

    def progress(self, now: float) -> float | None:
        """How much of the turn has passed, from 0 to 1, or None outside it."""
        into_s = (now - self.start) % self.period_s
        return into_s / self.length_s if now >= self.start and into_s < self.length_s else None

    def next_moment(self, now: float) -> float:
        first = self.start + self.length_s / 2
        if now <= first:
            return first
        return first + max(1, math.ceil((now - first) / self.period_s - 1e-9)) * self.period_s

    def wait(self, now: float) -> float:
        """The share of a whole round that is left until the moment."""
        return min((self.next_moment(now) - now) / self.period_s, 1.0)

    def ring(self, now: float) -> float:
        """0 until the moment is near, then rising evenly to 1 at the moment itself."""
        return max(0.0, 1 - (self.next_moment(now) - now) / RING_S)


class Role(StrEnum):
    PLAIN = "plain"
    WORD = "word"  # a prediction
    CONTROL = "control"  # acts on the scanner or edits, and types no character
    HELP = "help"


@dataclass(frozen=True)
class Option:
    label: str  # plain text, never markup
    turn: Turn | None  # None while it cannot be chosen
    role: Role = Role.PLAIN
    on: bool = False  # a latched modifier, or private mode
    favoured: bool = False  # the last breath pointed here, but not surely: breathe for it again


@dataclass(frozen=True)
class Panel:
    """Options to choose from. With `clocks` each shows its `wait` and `ring`; otherwise it is lit during its turn."""

    title: str
    rows: tuple[tuple[Option, ...], ...]
    clocks: bool = False


@dataclass(frozen=True)
class KeyboardView:
    panel: Panel
    typed: str  # the end of what was typed; dots in private mode


@dataclass(frozen=True)
class Sweep:
    """A line that crosses the screen again and again. Positions are fractions of its width or height."""

    vertical: bool  # an upright line, which moves from left to right; otherwise a level one, which moves down
    start: float  # it waits at its first position until then; infinite while it is only next in line
    times_s: tuple[float, ...]  # since `start`; the last is the period
    positions: tuple[float, ...]

    def position(self, now: float) -> float:
        into_s = (now - self.start) % self.times_s[-1] if now > self.start else 0.0
        return float(np.interp(into_s, self.times_s, self.positions))


@dataclass(frozen=True)
class PointerView:
    """Choosing a monitor (`screen` is None), then a place (`sweep`), then what to do there (`panel`)."""

    screens: tuple[Screen, ...]
    screen: int | None  # an index into `screens`; while it is None, show each monitor's number, from 1, on it
    sweep: Sweep | None
    x: float | None  # where the place lies so far, as fractions of the screen
    y: float | None
    panel: Panel | None
    hint: str
    marks: tuple[tuple[float, float, Option], ...] = ()  # options that stand for a spot: draw a dot, lit in its turn


@dataclass(frozen=True)
class TargetsView:
    marks: tuple[tuple[Area, Option], ...]  # none while the program is being asked
    panel: Panel  # what else can be chosen


@dataclass(frozen=True)
class ReadingView:
    panel: Panel
    rests_from: float  # from then on, the first option is lit for good


ScannerView = Panel | PointerView | KeyboardView | TargetsView | ReadingView


@dataclass(frozen=True)
class LessonView:
    task: str  # empty once it is finished
    step_s: float = 0.0  # the scan speed that it has then set


class HelpStage(StrEnum):
    COUNTDOWN = "countdown"
    ALARM = "alarm"


class DeliveryState(StrEnum):
    SENDING = "sending"
    ARRIVED = "arrived"
    RETRYING = "retrying"
    FAILED = "failed"


@dataclass(frozen=True)
class Delivery:
    channel: str  # "webhook" or "command"
    state: DeliveryState
    text: str  # a whole sentence


@dataclass(frozen=True)
class HelpView:
    stage: HelpStage
    message: str
    hint: str  # how to cancel or acknowledge
    alarm_at: float
    deliveries: tuple[Delivery, ...] = ()
    countdown_s: float = 1.0  # its whole length
    on_cue: bool = False  # a gesture that cancels must begin now


@dataclass(frozen=True)
class View:
    """At most one of the five scanners, from `menu` to `reading`, is open."""

    modes: frozenset[Mode] = frozenset()  # all that have been entered; `mode` is the one in force
    mapping: str = ""  # its title
    bindings: tuple[tuple[Gesture, str], ...] = ()  # what each working gesture does now, in words
    warnings: tuple[str, ...] = ()  # from checking the mapping against the working gestures
    held: tuple[str, ...] = ()
    menu: Panel | None = None
    pointer: PointerView | None = None
    keyboard: KeyboardView | None = None
    targets: TargetsView | None = None
    reading: ReadingView | None = None
    lesson: LessonView | None = None
    caption: str = field(default="", repr=False)  # what has just been said, to be shown large
    switch_hint: str = ""  # how to select, while a scanner is open
    rest_until: float = -math.inf  # the scanner stands still until then, to keep deliberate breaths under the cap
    help: HelpView | None = None

    @property
    def mode(self) -> Mode:
        return mode_in_force(self.modes)

    @property
    def scanning(self) -> bool:
        return self.scanner is not None

    @property
    def scanner(self) -> ScannerView | None:
        return self.menu or self.pointer or self.keyboard or self.targets or self.reading
