"""One training example for the gesture networks: a person's trials, a later scene, and the right answers for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from breathclick.core.kinds import Gesture
from breathclick.gestures.heads import ACTIVE_LAG_STEPS, ENDED_S, QUICK_ENDED_S, STEP_HZ
from breathclick.simulation.patterns import STANDARD_PARTS, Part, Parts

IGNORED = -100
BLUR_S = 0.3  # on either side of the time for which a pattern "has just ended", any answer is right
REST_S = 24  # of ordinary breathing, with which a calibration begins
LONE_QUICK: Parts = (Part.QUICK,)
_STANDARD = {parts: gesture for gesture, parts in STANDARD_PARTS.items()}
_REMARKABLE = {Part.QUICK, Part.HELD, Part.EMPTIED, Part.SIPPED, Part.FLUTTER}


@dataclass(frozen=True)
class MarkedPattern:
    """Deliberate breathing. With `gesture` None it is a lone quick breath, or a pattern that was never taught."""

    gesture: Gesture | None
    parts: Parts
    spans: tuple[tuple[float, float], ...]  # the start and end of each part, in seconds of the scene

    @property
    def start(self) -> float:
        return self.spans[0][0]

    @property
    def end(self) -> float:
        return self.spans[-1][1]

    def shifted(self, seconds: float, speed: float = 1.0) -> "MarkedPattern":
        return replace(self, spans=tuple(((a + seconds) / speed, (b + seconds) / speed) for a, b in self.spans))


@dataclass(frozen=True)
class Scene:
    inputs: NDArray[Any]  # [steps, channels], from the kind's input stage
    marks: tuple[MarkedPattern, ...]


@dataclass(frozen=True)
class Episode:
    calibration: Scene  # REST_S of ordinary breathing, then trials
    use: Scene


def random_parts(rng: Generator, shares: Mapping[Part, float]) -> Parts:
    """A pattern of two to seven parts."""
    chances = np.array(list(shares.values())) / sum(shares.values())
    while True:
        count = rng.choice([2, 3, 4, 5, 6, 7], p=[0.2, 0.3, 0.22, 0.13, 0.09, 0.06])
        parts = tuple(list(shares)[index] for index in rng.choice(len(shares), count, p=chances))
        long = sum(part not in (Part.QUICK, Part.BRISK) for part in parts)
        if Part.PAUSE not in (parts[0], parts[-1]) and long <= 4 and (_REMARKABLE & set(parts) or rng.random() < 0.3):
            return parts


def random_vocabulary(rng: Generator, shares: Mapping[Part, float], own_share: float = 0.45) -> dict[Gesture, Parts]:
    """What one person makes for each gesture: the standard patterns, some of their own, or only their own."""
    replaced = rng.choice([0.35, 1], p=[0.25, 0.75]) * (rng.random() < own_share)
    vocabulary = {gesture: parts for gesture, parts in STANDARD_PARTS.items() if rng.random() >= replaced}
    for gesture in Gesture:
        while gesture not in vocabulary:
            if (parts := random_parts(rng, shares)) not in vocabulary.values():
                vocabulary[gesture] = parts
    return vocabulary


def untaught_parts(rng: Generator, shares: Mapping[Part, float], vocabulary: Mapping[Gesture, Parts]) -> Parts:
    while True:
        parts = random_parts(rng, shares)
        if not any(_holds(parts, taught) for taught in vocabulary.values()):
            return parts


def trial_order(rng: Generator) -> Sequence[Gesture]:
    return [list(Gesture)[index] for _ in range(8) for index in rng.permutation(len(Gesture))]


def _holds(parts: Parts, inner: Parts) -> bool:
    return any(parts[first : first + len(inner)] == inner for first in range(len(parts)))


class Answer(IntEnum):
    GESTURE = 0  # 0, or 1 more than the gesture's number, as this person means it
    STANDARD = 1  # the same, for the standard gesture that the breaths make
    SINCE_START = 2
    SINCE_END = 3
    SINCE_LAST_BREATH = 4
    COUNT = 5
    QUICK = 6
    SINCE_QUICK = 7
    ACTIVE = 8


def targets(scene: Scene, patience: float) -> NDArray[np.float32]:
    """[steps, Answer]. `patience` stretches the windows of time."""
    times = (np.arange(len(scene.inputs)) + 0.5) / STEP_HZ
    answers = np.zeros((len(Answer), len(times)), np.float32)
    gesture, standard, since_start, since_end, since_last, count, quick, since_quick, active = answers

    def between(start: float, end: float) -> slice:
        return slice(*np.searchsorted(times, [start, end]))

    def after(end: float, limits: tuple[float, float], blur: float = 0) -> slice:
        return between(end + patience * (limits[0] - blur), end + patience * (limits[1] + blur))

    for mark in scene.marks:
        active[between(mark.start + ACTIVE_LAG_STEPS / STEP_HZ, mark.end + ACTIVE_LAG_STEPS / STEP_HZ)] = 1
        plain = mark.parts in _STANDARD or mark.parts == LONE_QUICK
        if not plain:
            quick[between(mark.start, mark.end + 1)] = IGNORED
            if _holds(mark.parts, STANDARD_PARTS[Gesture.SINGLE]) or Part.BRISK in mark.parts:
                standard[between(mark.start, mark.end + patience * ENDED_S[1])] = IGNORED
        for number, (part, (start, end)) in enumerate(zip(mark.parts, mark.spans, strict=True), 1):
            if part is Part.QUICK and plain:
                quick[after(end, QUICK_ENDED_S, BLUR_S * 0.7)] = IGNORED
                steps = after(end, QUICK_ENDED_S)
                quick[steps], since_quick[steps] = 1, times[steps] - start
            if mark.gesture:
                count[between(start + 0.7 * (end - start), mark.end + 0.5)] = min(number, 4)
        steps = after(mark.end, ENDED_S)
        for answer, label in ((gesture, mark.gesture), (standard, _STANDARD.get(mark.parts))):
            if label:
                answer[after(mark.end, ENDED_S, BLUR_S)] = IGNORED
                answer[steps] = 1 + list(Gesture).index(label)
                since_start[steps], since_end[steps] = times[steps] - mark.start, times[steps] - mark.end
                since_last[steps] = times[steps] - mark.spans[-1][0]
    return answers.T
