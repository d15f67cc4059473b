"""A simulated person who wears a sensor, breathes for ever, and does what they are asked."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.random import Generator

from breathclick.core.kinds import BREATHS_OF, Breath, Gesture, SensorKind
from breathclick.core.marks import Mark
from breathclick.core.samples import SampleBlock
from breathclick.simulation.body import BODY_HZ, Activity, Body, Renderer, join_bodies, rows_in, still_body
from breathclick.simulation.breaths import Breathing, ease
from breathclick.simulation.distractions import Distraction, distraction
from breathclick.simulation.patterns import USUAL_CHOICES, OwnPattern, Part
from breathclick.simulation.style import Style

Act = Gesture | Distraction | Literal["quick"]

PPG_SLOWDOWN = 2.4  # a pulse cannot show a breath as short as a heartbeat
EXHALE_S = 0.8  # how long it takes to let go of an interrupted breath
READY_S = 0.5  # a person who knows when to begin waits this long with empty lungs


class SimulatedPerson:
    """Person 0 is typical; every other `seed` is somebody else. Another `wearing` is the sensor put on anew."""

    def __init__(self, kind: SensorKind, seed: int = 0, *, wearing: int = 0, style: Style | None = None) -> None:
        traits = np.random.default_rng([seed, 0])
        self.kind = kind
        self.breathing = Breathing.random(traits) if seed else Breathing()
        own_style = Style.random(traits) if seed else Style()
        self.style = style or (own_style.slowed(PPG_SLOWDOWN) if kind is SensorKind.PPG else own_style)
        self.own_patterns: dict[Gesture, OwnPattern] = {}
        self._seed = seed
        self._rng = np.random.default_rng([seed, 1, wearing])
        self._renderer = _renderer_for(kind, seed, wearing)
        self._row = 0
        self._asked_s = 0.0
        self._ahead = still_body(np.zeros(0))
        self._promised_rows = 0  # of `_ahead`; the rest is ordinary breathing, which gives way

    @property
    def now(self) -> float:
        return self._row / BODY_HZ

    @property
    def busy_until(self) -> float:
        return (self._row + self._promised_rows) / BODY_HZ

    def choose_pattern(self, gesture: Gesture, parts: Sequence[Part] | None = None) -> None:
        """From now on they make that gesture with these parts, or with ones of their own choosing."""
        rng = np.random.default_rng([self._seed, 4, list(Gesture).index(gesture)])
        self.own_patterns[gesture] = OwnPattern.of(parts or USUAL_CHOICES[gesture], self.style, rng)

    def perform(self, act: Act, at: float | None = None) -> Mark:
        """Begins at `at`, by default now, but never before the last act is over. The mark has the true times.

        With a second's notice the person breathes out first, so that the act has a clean start.
        """
        start = max(rows_in((self.now if at is None else at) - self.now), self._promised_rows)
        self._breathe_until(start + 1)
        lead, body = self._ahead[:start], self._body_of(act)
        ready = start - rows_in(READY_S)
        if ready - self._promised_rows >= rows_in(EXHALE_S) / 2:
            exhale = max(ready - rows_in(EXHALE_S), self._promised_rows)
            lead.volume[exhale:ready] *= 1 - ease(ready - exhale)
            lead.volume[ready:] = 0
        else:
            rows = min(rows_in(EXHALE_S * 1.5), len(body))
            body.volume[:rows] += self._ahead.volume[start] * (1 - ease(rows))
        self._ahead = join_bodies([lead, body])
        self._promised_rows = len(self._ahead)
        return Mark(self.now + start / BODY_HZ, self.busy_until, str(act))

    def advance(self, seconds: float) -> SampleBlock:
        """The samples of the next `seconds`."""
        self._asked_s += seconds
        rows = rows_in(self._asked_s) - self._row
        self._breathe_until(rows)
        body = replace(self._ahead[:rows], times=(self._row + np.arange(rows)) / BODY_HZ)
        self._ahead = self._ahead[rows:]
        self._row += rows
        self._promised_rows = max(self._promised_rows - rows, 0)
        block = self._renderer.render(body)
        if not body.lost.any():
            return block
        heard = ~body.lost[np.maximum(np.searchsorted(body.times, block.times, side="right") - 1, 0)]
        return replace(block, times=block.times[heard], values=block.values[heard])

    def _breathe_until(self, rows: int) -> None:
        if len(self._ahead) < rows:
            more = self.breathing.lasting(self._rng, (rows - len(self._ahead)) / BODY_HZ)
            self._ahead = join_bodies([self._ahead, still_body(more)])

    def _body_of(self, act: Act) -> Body:
        if isinstance(act, Distraction):
            return distraction(act, self._rng, self.breathing)
        if isinstance(act, Gesture) and act in self.own_patterns:
            return still_body(self.own_patterns[act].perform(self._rng).volume, Activity.DELIBERATE)
        breaths = (Breath.QUICK,) if act == "quick" else BREATHS_OF[Gesture(act)]
        return still_body(self.style.perform(self._rng, breaths).volume, Activity.DELIBERATE)


def _renderer_for(kind: SensorKind, seed: int, wearing: int) -> Renderer:
    owner: Generator = np.random.default_rng([seed, 2])
    fit: Generator = np.random.default_rng([seed, 3, wearing])
    match kind:
        case SensorKind.BAND:
            from breathclick.simulation.band import BandRenderer

            return BandRenderer(owner, fit)
        case SensorKind.ACCEL:
            from breathclick.simulation.accel import AccelRenderer

            return AccelRenderer(owner, fit)
        case SensorKind.PPG:
            from breathclick.simulation.ppg import PpgRenderer

            return PpgRenderer(owner, fit)
        case SensorKind.MIC:
            from breathclick.simulation.mic import MicRenderer

            return MicRenderer(owner, fit)
