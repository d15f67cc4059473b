"""What a worker needs in order to carry on where a crashed one stopped."""

import dataclasses
import json
from dataclasses import dataclass

from breathclick.control.state import ControlState
from breathclick.core.kinds import Gesture, SensorKind


@dataclass(frozen=True)
class CalibrationUnderWay:
    gestures: tuple[Gesture, ...]  # none for a whole calibration
    own: tuple[Gesture, ...]
    restarts: int = 0  # that it has been carried on after


@dataclass(frozen=True)
class RestartState:
    control: ControlState
    source: str  # names the very device that had answered
    sensor: SensorKind | None
    profile: str
    practising: bool = False
    held: tuple[str, ...] = ()
    acted_until: float = -1.0  # in a file's own time: a file starts again, and must not click again
    calibration: CalibrationUnderWay | None = None
    failed_windows: int = 0  # starts in a row that ended before a window was up

    def as_line(self) -> str:
        return json.dumps(dataclasses.asdict(self))

    @classmethod
    def from_line(cls, line: str) -> "RestartState | None":
        """None also for the line of another release, which an update while running can bring about."""
        try:
            told = json.loads(line)
            told["control"] = ControlState(**told["control"])
            told["sensor"] = told["sensor"] and SensorKind(told["sensor"])
            told["held"] = tuple(told["held"])
            if run := told["calibration"]:
                gestures, own = (tuple(map(Gesture, run[name])) for name in ("gestures", "own"))
                told["calibration"] = CalibrationUnderWay(gestures, own, run["restarts"])
            return cls(**told)
        except (ValueError, KeyError, TypeError):
            return None
