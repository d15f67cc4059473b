"""A person's own way of making the gestures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from breathclick.core.kinds import Breath
from breathclick.core.samples import Floats
from breathclick.simulation.body import BODY_HZ, rows_in
from breathclick.simulation.breaths import Shape, breath_shape, ease, log_uniform, spread

LEAST_LONE_DEPTH = 0.9


@dataclass(frozen=True)
class Performance:
    volume: Floats
    breaths: tuple[tuple[float, float], ...]  # the start and end of each, in seconds from the first's start


@dataclass(frozen=True)
class Style:
    """The defaults give the median lengths that the iBreath study found."""

    deep_s: float = 2.55
    quick_s: float = 0.85
    gap_s: float = 0.07
    depth: float = 2.6  # of a deep breath, in ordinary breaths
    quick_share: float = 0.5  # of a deep breath's depth
    kept_share: float = 0.05  # of a deep breath's air, kept in until the gesture ends
    unsteadiness: float = 0.08  # the spread of lengths from one trial to the next
    still_share: float = 0.0  # of a deep breath's time, spent at rest before the quick one

    @staticmethod
    def random(rng: Generator) -> "Style":
        """One person in four is slow and weak, and one in seven makes small, fast quick breaths."""
        weak = rng.random() < 0.25
        tempo = rng.uniform(1.2, 1.75) if weak else log_uniform(rng, 0.75, 1.35)
        style = Style(
            deep_s=2.55 * tempo * spread(rng, 0.1),
            quick_s=0.83 * tempo * spread(rng, 0.13),
            gap_s=tempo * rng.uniform(0, 0.5) ** 2,
            depth=log_uniform(rng, 1.35, 2.2) if weak else log_uniform(rng, 1.7, 4.2),
            quick_share=rng.uniform(0.25, 0.75),
            kept_share=rng.uniform(0, 0.55 if weak else 0.3) * (rng.random() < 0.75),
            unsteadiness=rng.uniform(0.04, 0.13),
            still_share=max(rng.uniform(-0.35, 0.33), 0),
        )
        build = rng.spawn(1)[0]
        if weak or build.random() > 0.2:
            return style
        return replace(
            style,
            deep_s=style.deep_s * build.uniform(0.7, 1),
            quick_s=log_uniform(build, 0.38, 0.8),
            depth=max(style.depth, 2.2),
            quick_share=log_uniform(build, 0.13, 0.4),
            kept_share=build.uniform(-0.2, 0.15),
            still_share=0.0,
        )

    def slowed(self, factor: float) -> "Style":
        return replace(self, deep_s=self.deep_s * factor, quick_s=self.quick_s * factor, gap_s=self.gap_s * factor)

    def perform(self, rng: Generator, breaths: Sequence[Breath], shape: Shape = breath_shape) -> Performance:
        tempo, depth = spread(rng, self.unsteadiness * 0.7), self.depth * spread(rng, self.unsteadiness * 1.3)
        if len(breaths) == 1:  # with no deep breath before it, even a weak person's quick breath has room
            depth = max(depth, LEAST_LONE_DEPTH / self.quick_share)
        kept = depth * min(self.kept_share * spread(rng, 0.2), 0.65)
        parts: list[Floats] = []
        spans = []
        level, row = 0.0, 0
        for index, breath in enumerate(breaths):
            last, deep = index == len(breaths) - 1, breath is Breath.DEEP
            rows = rows_in((self.deep_s if deep else self.quick_s) * tempo * spread(rng, self.unsteadiness))
            size = depth * spread(rng, self.unsteadiness * 1.3)
            after = 0.0 if last else kept
            still = round(rows * self.still_share * rng.uniform(0.6, 1.4)) if deep and not last else 0
            rows -= still
            parts.append(
                _between(shape(rng, rows), level, size if deep else level + size * self.quick_share, after, rng)
            )
            spans.append((row / BODY_HZ, (row + rows) / BODY_HZ))
            gap = 0 if last else still + rows_in(self.gap_s * rng.uniform(0.3, 1.7))
            parts.append(np.full(gap, after))
            level, row = after, row + rows + gap
        return Performance(np.concatenate(parts), tuple(spans))


def _between(curve: Floats, before: float, peak: float, after: float, rng: Generator) -> Floats:
    """A breath that starts at one level and ends at another, changing over on its way down or throughout."""
    top = int(np.argmax(curve))
    if rng.random() < 0.5:
        base = before + (after - before) * ease(len(curve))
        height = np.full(len(curve), max(peak, base[top] * 1.3) - base[top])
    else:
        base = np.where(np.arange(len(curve)) < top, before, after)
        height = max(peak, before * 1.3, after * 1.3) - base
    breath: Floats = base + height * curve
    return breath
