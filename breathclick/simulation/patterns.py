"""Breath patterns that a person might choose in place of the standard gestures."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.random import Generator

from breathclick.core.kinds import BREATHS_OF, Gesture
from breathclick.simulation.body import BODY_HZ, rows_in
from breathclick.simulation.breaths import ease, log_uniform, spread
from breathclick.simulation.style import Performance, Style


class Part(StrEnum):
    DEEP = "deep"
    QUICK = "quick"
    BRISK = "brisk"  # between those two in length and depth
    HELD = "held"  # in, hold, out
    EMPTIED = "emptied"  # out beyond the resting level, hold, in
    SIPPED = "sipped"  # in by two or three steps, then out
    FLUTTER = "flutter"  # several tiny, fast breaths
    PAUSE = "pause"


Parts = tuple[Part, ...]
Leg = tuple[float, float]  # the volume to reach, in ordinary breaths, and the seconds that it takes

STANDARD_PARTS: dict[Gesture, Parts] = {name: tuple(map(Part, breaths)) for name, breaths in BREATHS_OF.items()}
USUAL_CHOICES: dict[Gesture, Parts] = {  # for a simulated person who is asked for a pattern of their own
    Gesture.SINGLE: (Part.QUICK, Part.QUICK, Part.DEEP),
    Gesture.DOUBLE: (Part.QUICK, Part.HELD, Part.QUICK),
    Gesture.TRIPLE: (Part.HELD, Part.QUICK, Part.QUICK),
    Gesture.SOS: (Part.QUICK, Part.QUICK, Part.PAUSE, Part.QUICK, Part.QUICK),
}


@dataclass(frozen=True)
class OwnPattern:
    parts: Parts
    legs: tuple[tuple[Leg, ...], ...]  # for each part
    unsteadiness: float

    @staticmethod
    def of(parts: Sequence[Part], style: Style, rng: Generator) -> "OwnPattern":
        """As somebody of that style would settle into making it."""
        legs, level = [], 0.0
        ways = {part: _legs(part, style, rng) for part in Part}
        for number, part in enumerate(parts, 1):
            if part is Part.FLUTTER:
                legs.append(tuple((level + volume, seconds) for volume, seconds in ways[part]))
                continue
            *way, (_, last_s) = ways[part]
            if part is not Part.PAUSE:
                level = style.depth * rng.uniform(-0.25, 0.3) * (number < len(parts) and rng.random() < 0.5)
            legs.append((*way, (level, last_s)))
        return OwnPattern(tuple(parts), tuple(legs), style.unsteadiness)

    def perform(self, rng: Generator) -> Performance:
        tempo, depth = spread(rng, self.unsteadiness * 0.7), spread(rng, self.unsteadiness * 1.3)
        pieces, spans, level, row = [], [], 0.0, 0
        for part, legs in zip(self.parts, self.legs, strict=True):
            if part is Part.FLUTTER and rng.random() < 0.4:  # nobody counts them
                legs = legs[2:] if len(legs) > 6 and rng.random() < 0.5 else (*legs, *legs[:2])
            first, pace = row, tempo * spread(rng, self.unsteadiness)
            size, shift = depth * spread(rng, self.unsteadiness), rng.normal(0, self.unsteadiness)
            for volume, seconds in legs:
                rows = max(rows_in(seconds * pace * spread(rng, self.unsteadiness)), 2)
                pieces.append(level + (volume * size + shift - level) * ease(rows) ** rng.uniform(0.7, 1.2))
                level, row = volume * size + shift, row + rows
            spans.append((first / BODY_HZ, row / BODY_HZ))
        return Performance(np.concatenate(pieces) - level * np.linspace(0, 1, row), tuple(spans))


def _legs(part: Part, style: Style, rng: Generator) -> list[Leg]:
    depth, deep_s, quick_s = style.depth * spread(rng, 0.15), style.deep_s * spread(rng, 0.12), style.quick_s
    inward = rng.uniform(0.38, 0.55)
    match part:
        case Part.DEEP:
            return [(depth, deep_s * inward), (0, deep_s * (1 - inward))]
        case Part.QUICK:
            return [(depth * style.quick_share, quick_s * inward), (0, quick_s * (1 - inward))]
        case Part.BRISK:
            brisk_s = (deep_s * quick_s) ** 0.5 * spread(rng, 0.1)
            return [(depth * rng.uniform(0.5, 0.95), brisk_s * inward), (0, brisk_s * (1 - inward))]
        case Part.HELD | Part.EMPTIED:
            held = depth * rng.uniform(0.4, 1) * (1 if part is Part.HELD else -0.7)
            move_s = deep_s * rng.uniform(0.25, 0.6, 2)
            return [(held, move_s[0]), (held * rng.uniform(0.85, 1.05), log_uniform(rng, 0.8, 3)), (0, move_s[1])]
        case Part.SIPPED:
            sips = int(rng.integers(2, 4))
            steps = [(depth * (1 + n // 2) / sips, quick_s * rng.uniform(0.35, 0.7)) for n in range(2 * sips - 1)]
            return [*steps, (0, deep_s * (1 - inward))]
        case Part.FLUTTER:
            size, half_s = depth * log_uniform(rng, 0.08, 0.35), rng.uniform(0.17, 0.33)
            return [(size, half_s), (0.0, half_s)] * int(rng.integers(3, 6))
        case Part.PAUSE:
            return [(0, log_uniform(rng, 0.8, 2.5))]
