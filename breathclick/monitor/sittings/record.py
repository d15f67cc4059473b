"""What is kept of a sitting."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from breathclick.breath.trace import TRACE_HZ, Trace
from breathclick.core.kinds import SensorKind
from breathclick.monitor.breathing.cycle import Singles
from breathclick.monitor.breathing.reading import BreathReading
from breathclick.monitor.commands import Practice, Skill


@dataclass(frozen=True)
class SittingHeader:
    began: datetime
    practice: Practice
    kind: SensorKind
    note: str = ""
    paced_per_min: float | None = None
    distance_m: float | None = None
    accuracy: float | None = None
    before: Mapping[Skill, int] = field(default_factory=dict)
    after: Mapping[Skill, int] = field(default_factory=dict)

    def improved(self, skill: Skill) -> bool | None:
        """None unless the skill was rated both before and after."""
        return self.after[skill] > self.before[skill] if skill in self.before and skill in self.after else None


@dataclass(frozen=True, slots=True)
class SittingSecond:
    """One second. The signals are kept so that later estimators can learn from earlier sittings."""

    reading: BreathReading
    signal: Singles | None = None  # [TRACE_HZ, channels]: the curve, then x, y and z for an accelerometer
    eeg: Singles | None = None  # Stockwell features
    meditation_depth: float | None = None


@dataclass(frozen=True)
class SittingRecord:
    about: SittingHeader
    moments: tuple[SittingSecond, ...]

    @property
    def readings(self) -> list[BreathReading]:
        return [moment.reading for moment in self.moments]


def signal_channels(kind: SensorKind) -> int:
    return 4 if kind is SensorKind.ACCEL else 1


def last_second_of(kind: SensorKind, past: Trace | None) -> Singles | None:
    if past is None or len(past) < TRACE_HZ:
        return None
    last = past[-TRACE_HZ:]
    return np.column_stack([last.breath, last.features[:, : signal_channels(kind) - 1]]).astype(np.float32)
