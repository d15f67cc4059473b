"""What the monitor shows at one moment. Everything here is frozen, so any thread may read it."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from breathclick.breath.trace import Trace
from breathclick.core.kinds import SensorKind
from breathclick.monitor.breathing.reading import BreathReading, CyclePhase
from breathclick.monitor.commands import BeginSitting, Skill


class SittingStage(StrEnum):
    TUTORIAL = "tutorial"
    RATING_BEFORE = "before"
    READY = "ready"
    RUNNING = "running"
    RATING_AFTER = "after"


@dataclass(frozen=True)
class RatingQuestion:
    skill: Skill
    text: str
    lit: int | None  # the value that a gesture begun now would choose
    chosen: int | None


@dataclass(frozen=True)
class Voyage:
    """The paced-breathing game."""

    scenery: int  # a seed, which differs from one sitting to the next
    distance_m: float
    speed_m_per_s: float
    wind: float  # from 0 to 1
    accuracy: float | None  # from 0 to 1; None while too little of the breath could be read


@dataclass(frozen=True)
class SittingView:
    plan: BeginSitting
    stage: SittingStage
    elapsed_s: float  # of this stage
    left_s: float
    slow_s: int = 0
    page: int = 0  # of the tutorial
    question: RatingQuestion | None = None
    voyage: Voyage | None = None


@dataclass(frozen=True)
class EegReading:
    theta: float  # power in µV², as a mean over the electrodes
    alpha: float
    beta: float
    locked: float  # the share of electrode pairs and frequencies that keep in phase


@dataclass(frozen=True)
class MonitorState:
    kind: SensorKind
    person: str
    now: float = 0.0
    trace: Trace | None = None  # the recent past
    inhale_sign: int = 1
    readings: tuple[BreathReading, ...] = ()  # of the last minutes, newest last
    phase: CyclePhase | None = None
    slow_s: int = 0  # since monitoring began
    eeg: EegReading | None = None
    meditation_depth: float | None = None  # from 0, like listening, to 1, like meditating
    sitting: SittingView | None = None
    finished: Path | None = None  # the file of the last sitting that ended

    @property
    def reading(self) -> BreathReading | None:
        return self.readings[-1] if self.readings else None
