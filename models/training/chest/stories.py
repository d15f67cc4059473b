"""A stretch of somebody's day for training: real or simulated breathing, with gestures and distractions laid in."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from breathclick.core.kinds import BREATHS_OF, Breath, Gesture
from breathclick.simulation.body import BODY_HZ, Activity, Body, join_bodies, rows_in, still_body
from breathclick.simulation.breaths import Breathing, breath_shape, ease, log_uniform, spread
from breathclick.simulation.distractions import Distraction, distraction
from breathclick.simulation.patterns import STANDARD_PARTS, OwnPattern, Part, Parts
from breathclick.simulation.style import Performance, Style
from models.training.chest.real_breathing import RealBreathing, ragged_shape, real_shape
from models.training.gestures.episodes import (
    LONE_QUICK,
    REST_S,
    MarkedPattern,
    random_vocabulary,
    trial_order,
    untaught_parts,
)

STORY_S = 100
CALIBRATION_S = 150
PART_SHARES = {
    Part.DEEP: 3.0,
    Part.QUICK: 4.0,
    Part.BRISK: 1.7,
    Part.HELD: 0.9,
    Part.EMPTIED: 0.5,
    Part.SIPPED: 0.4,
    Part.FLUTTER: 0.9,
    Part.PAUSE: 0.5,
}
_DISTRACTIONS = [one for one in Distraction if one is not Distraction.GAP]
_DISTRACTIONS += [Distraction.SIGH, Distraction.SHIFT, Distraction.SHIFT, Distraction.SPEECH, Distraction.COUGH]


@dataclass(frozen=True)
class Story:
    body: Body
    marks: tuple[MarkedPattern, ...]


class Breather:
    """One invented person: how they breathe, and what they make for each gesture."""

    def __init__(self, rng: Generator, own_share: float = 0.4) -> None:
        self.style = Style.random(rng)
        if rng.random() < 0.08:  # far from what anybody has measured, so that calibration can follow
            self.style = self.style.slowed(log_uniform(rng, 0.75, 1.4))
        self._shape = [breath_shape, real_shape, ragged_shape][rng.choice(3, p=[0.3, 0.45, 0.25])]
        self.breathing = Breathing.random(rng)
        self.origin = str(rng.choice(["simulated", "concert", "bidmc", "harlab"], p=[0.36, 0.36, 0.18, 0.1]))
        self.vocabulary = random_vocabulary(rng, PART_SHARES, own_share)
        varied = rng.random() < 0.2  # some people make each gesture in another way
        self._styles = {
            gesture: replace(Style.random(rng), depth=self.style.depth * spread(rng, 0.15)) if varied else self.style
            for gesture in Gesture
        }
        self._own = {
            gesture: OwnPattern.of(parts, self._styles[gesture], rng)
            for gesture, parts in self.vocabulary.items()
            if parts != STANDARD_PARTS[gesture]
        }

    def perform(self, rng: Generator, gesture: Gesture | None, parts: Parts) -> Performance:
        if gesture in self._own:
            return self._own[gesture].perform(rng)
        if gesture:
            return self._styles[gesture].perform(rng, BREATHS_OF[gesture], self._shape)
        if parts == LONE_QUICK:
            return self.style.perform(rng, (Breath.QUICK,), self._shape)
        return OwnPattern.of(parts, self.style, rng).perform(rng)


def calibration_story(rng: Generator, person: Breather) -> Story:
    writer = _StoryWriter(rng, person, person.origin, gesture_share=1)
    writer.calibrate()
    return writer.story(CALIBRATION_S)


def use_story(rng: Generator, person: Breather) -> Story:
    """On another day. In one story of five the person makes no gesture."""
    if rng.random() < 0.2:
        return idle_story(rng, person)
    return _StoryWriter(rng, person, person.origin, rng.choice([0.55, 0.85])).story(STORY_S)


def idle_story(rng: Generator, person: Breather) -> Story:
    origin = str(rng.choice(["simulated", "concert", "bidmc", "harlab"], p=[0.2, 0.25, 0.1, 0.45]))
    return _StoryWriter(rng, person, origin, gesture_share=0).story(STORY_S)


class _StoryWriter:
    def __init__(self, rng: Generator, person: Breather, origin: str, gesture_share: float) -> None:
        self._rng, self._person, self._gesture_share = rng, person, gesture_share
        self._breathing = replace(person.breathing, period_s=person.breathing.period_s * spread(rng, 0.12))
        mirrored = not gesture_share and rng.random() < 0.5
        self._ordinary = self._breathing if origin == "simulated" else RealBreathing(rng, origin, mirrored=mirrored)
        self._paced = rng.random() < 0.17  # slow, deep breathing can dwarf a gesture
        self._scanning = rng.random() < 0.17 and not self._paced and gesture_share > 0
        self._size, self._tempo = log_uniform(rng, 0.8, 1.25), spread(rng, 0.03)
        self._level = 0.0
        self._parts: list[Body] = []
        self._marks: list[MarkedPattern] = []
        self._rows = 0

    def story(self, seconds: float) -> Story:
        while self._rows < rows_in(seconds):
            self._go_on()
        return Story(join_bodies(self._parts)[: rows_in(seconds)], tuple(self._marks))

    def calibrate(self) -> None:
        self._paced &= self._rng.random() < 0.5
        self._breathe(REST_S)
        while self._rows < rows_in(REST_S):
            self._breathe(1)
        for gesture in trial_order(self._rng):
            if self._rows < rows_in(CALIBRATION_S):
                self._perform(gesture, self._person.vocabulary[gesture])
                self._wait(self._rng.uniform(2, 5))

    def _go_on(self) -> None:
        rng, vocabulary = self._rng, self._person.vocabulary
        self._breathe(log_uniform(rng, 1.5, 10))
        if self._scanning and rng.random() < 0.6:
            for _ in range(rng.integers(2, 7)):
                self._wait(rng.uniform(0.8, 5.5))
                self._perform(None, LONE_QUICK)
        elif rng.random() < self._gesture_share:
            if rng.random() < 0.2:
                self._pause(log_uniform(rng, 0.1, 2))
            elif rng.random() < 0.1:
                self._wait(rng.uniform(1, 4))
            if rng.random() < 0.05:
                self._perform(None, untaught_parts(rng, PART_SHARES, vocabulary))
            else:
                gesture = list(Gesture)[rng.choice(4, p=[0.31, 0.21, 0.2, 0.28])]
                self._perform(gesture, vocabulary[gesture])
            if rng.random() < (0.6 if self._scanning else 0.15):  # the first selection in the scanner that it opened
                self._wait(rng.uniform(2, 5))
                self._perform(None, LONE_QUICK)
            elif rng.random() < 0.3:
                self._pause(log_uniform(rng, 0.1, 3))
        elif rng.random() < 0.25 and not self._scanning:
            self._hitch()
        elif rng.random() < 0.8:
            for _ in range(rng.integers(1, 3)):
                self._add(distraction(_DISTRACTIONS[rng.integers(len(_DISTRACTIONS))], rng, self._breathing))

    def _breathe(self, seconds: float) -> None:
        rng = self._rng
        if self._paced and rng.random() < 0.8:
            paced = Breathing(rng.uniform(5, 12), rng.uniform(0, 0.2), 0.08)
            self._add(still_body(log_uniform(rng, 1.2, 6) * paced.lasting(rng, seconds)))
        else:
            self._add(still_body(self._size * self._ordinary.lasting(rng, seconds)))

    def _wait(self, seconds: float) -> None:
        """Ordinary breathing, let go in time for a cue."""
        volume = self._size * self._ordinary.lasting(self._rng, seconds)[: rows_in(seconds)]
        exhale = np.concatenate([1 - ease(rows_in(0.8)), np.zeros(rows_in(self._rng.uniform(0.2, 1.0)))])
        volume[-len(exhale) :] *= exhale[-len(volume) :]
        self._add(still_body(volume))

    def _hitch(self) -> None:
        """An ordinary breath with a swallow or a twitch in its tail: the commonest likeness of a single click."""
        rng = self._rng
        volume = self._size * np.concatenate([self._ordinary.lasting(rng, 2), np.zeros(rows_in(rng.uniform(0, 1)))])
        blip = log_uniform(rng, 0.1, 0.5) * breath_shape(rng, min(rows_in(log_uniform(rng, 0.35, 1.2)), len(volume)))
        end = max(len(volume) - rows_in(rng.uniform(0, 1.2)), len(blip))
        volume[end - len(blip) : end] += blip
        self._add(still_body(volume))

    def _pause(self, seconds: float) -> None:
        self._add(still_body(np.zeros(rows_in(seconds))))

    def _perform(self, gesture: Gesture | None, parts: Parts) -> None:
        rng = self._rng
        done = self._person.perform(rng, gesture, parts)
        volume = np.interp(np.arange(0, len(done.volume), self._tempo), np.arange(len(done.volume)), done.volume)
        if rng.random() < 0.12:  # begun in the middle of an ordinary breath
            begun = self._breathing.one_breath(rng)
            begun = self._size * begun[: rng.integers(1, len(begun))]
            self._add(still_body(begun))
            rows = min(rows_in(1.2), len(volume))
            volume[:rows] += begun[-1] * (1 - ease(rows))
        volume = volume + rng.normal(0, 0.15) * np.linspace(0, 1, len(volume))
        self._marks.append(
            MarkedPattern(gesture, parts, done.breaths).shifted(0, self._tempo).shifted(self._rows / BODY_HZ)
        )
        self._add(still_body(volume, Activity.DELIBERATE))

    def _add(self, body: Body) -> None:
        if len(body):
            self._parts.append(replace(body, volume=body.volume - body.volume[0] + self._level))
            self._level = float(self._parts[-1].volume[-1])
            self._rows += len(body)
