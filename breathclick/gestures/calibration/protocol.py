"""What a guided calibration asks for, read from the shipped calibration/ folder."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import tomli

from breathclick.core.folders import shipped_folder
from breathclick.core.kinds import BREATHS_OF, MAX_DELIBERATE_BREATHS_PER_MIN, Gesture, SensorKind
from breathclick.core.storage import check_format

FORMAT = 1
MOST_OWN_BREATHS = 5


@dataclass(frozen=True)
class TrialCounts:
    """calibration/common.toml explains each field, as it does those of `Seconds`."""

    wanted: Mapping[str, int]
    alone: int
    paper: int
    more: int
    more_rounds: int
    sure_share: float
    spare: int
    rest_after: int


@dataclass(frozen=True)
class Seconds:
    ordinary: float
    warm_up: float
    talk: float
    briefing: float
    own_briefing: float
    own_pattern: float
    checking: float
    ready: float
    verdict: float
    rest: float
    steady: float
    patience: float
    slack: float
    slowest: float


@dataclass(frozen=True)
class BreathShape:
    inhale: float
    exhale: float
    depth: float
    inhale_cue: str
    exhale_cue: str


@dataclass(frozen=True)
class GestureCurve:
    """The path of the ball for one gesture. For a pattern of the person's own it has no breaths, only a length."""

    title: str
    instruction: str
    breaths: tuple[BreathShape, ...]
    length_s: float
    longest_s: float  # that one trial lasts, from its cue

    @property
    def shortest_period_s(self) -> float:
        """Cues this far apart keep every minute, wherever it begins, within the cap on deliberate breaths."""
        return 60 / (MAX_DELIBERATE_BREATHS_PER_MIN // (len(self.breaths) or MOST_OWN_BREATHS))

    def at(self, since_cue_s: float) -> tuple[float, str | None]:
        """The ball's height from 0 to 1, and what to do just then. Before and after the gesture: 0 and None."""
        left_s = since_cue_s
        for breath in self.breaths:
            if 0 <= left_s < breath.inhale:
                return breath.depth * _ease(left_s / breath.inhale), breath.inhale_cue
            left_s -= breath.inhale
            if 0 <= left_s < breath.exhale:
                return breath.depth * _ease(1 - left_s / breath.exhale), breath.exhale_cue
            left_s -= breath.exhale
        return 0.0, None


@dataclass(frozen=True)
class CalibrationProtocol:
    kind: SensorKind
    trials: TrialCounts
    seconds: Seconds
    curves: Mapping[Gesture, GestureCurve]  # in the order in which they are asked for
    wording: Mapping[str, str]

    @property
    def own(self) -> frozenset[Gesture]:
        return frozenset(gesture for gesture, curve in self.curves.items() if not curve.breaths)


def load_protocol(kind: SensorKind, own: Collection[Gesture] = ()) -> CalibrationProtocol:
    """The gestures in `own` are asked for as a pattern of the person's own."""
    table = _overridden(_read("common"), _read(kind.value))
    shapes = {name: BreathShape(**shape) for name, shape in table["breaths"].items()}
    seconds = Seconds(**table["seconds"])

    def curve(gesture: Gesture) -> GestureCurve:
        words = table["gestures"][gesture]
        if gesture in own:
            longest_s = seconds.own_pattern + seconds.slack
            return GestureCurve(words["title"], table["wording"]["own"], (), seconds.own_pattern, longest_s)
        breaths = tuple(shapes[breath] for breath in BREATHS_OF[gesture])
        length_s = sum(breath.inhale + breath.exhale for breath in breaths)
        longest_s = length_s * seconds.slowest + seconds.slack
        return GestureCurve(words["title"], words["instruction"], breaths, length_s, longest_s)

    curves = {gesture: curve(gesture) for gesture in map(Gesture, table["trials"].pop("order"))}
    return CalibrationProtocol(kind, TrialCounts(**table["trials"]), seconds, curves, table["wording"])


def _read(name: str) -> dict[str, Any]:
    path = shipped_folder("calibration") / f"{name}.toml"
    table = tomli.loads(path.read_text(encoding="utf-8"))
    check_format(table.get("format"), FORMAT, path.name)
    return table


def _overridden(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    return base | {
        key: _overridden(base[key], value) if isinstance(value, dict) else value for key, value in changes.items()
    }


def _ease(share: float) -> float:
    return (1 - math.cos(math.pi * share)) / 2
