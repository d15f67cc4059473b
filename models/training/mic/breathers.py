"""Invented people for the microphone's scenes: whose breath sounds they use, and how long and loud they make them."""

import copy
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from breathclick.breath.mic.spectrum import SLICE_HZ, Powers
from breathclick.simulation.breaths import log_uniform, spread
from breathclick.simulation.patterns import Part, Parts
from models.training.mic.clips import Clip, Clips
from models.training.mic.mixing import Mix, Room, colour, pick, reshaped, stretched

Span = tuple[float, float]
ORDINARY = "normal"  # beside Part.DEEP and Part.QUICK, as the `cycles` set names them
_SILENT_DB = -150.0


class SoundBreather(ABC):
    """`height_db` is that of a deep breath above the room's noise."""

    height_db: float

    def __init__(self, rng: Generator, clips: Clips) -> None:
        self._clips = clips
        self.tint = colour(rng, 3)
        self.hold_s, self.pause_s = log_uniform(rng, 0.8, 2.5), log_uniform(rng, 0.9, 2.5)
        self.unsteadiness, self.level_spread_db = rng.uniform(0.04, 0.16), rng.uniform(1, 5)

    def sitting(self, rng: Generator, earlier: "MicDay | None" = None) -> "MicDay":
        """After an `earlier` one, the microphone has been put back a little differently."""
        if earlier is None:
            return MicDay(self, Room.random(rng, self._clips), self.tint, 0, 1, rng.random() < 0.45)
        room = earlier.room if rng.random() < 0.6 else Room.random(rng, self._clips)
        gain_db = max(rng.normal(0, 2 + self.height_db / 10), 5 - self.height_db)
        later = self.on_another_day(rng)
        return MicDay(later, room, self.tint * colour(rng, 1.5), gain_db, spread(rng, 0.05), rng.random() < 0.45)

    def on_another_day(self, rng: Generator) -> "SoundBreather":
        return self

    @abstractmethod
    def breath(self, rng: Generator, mix: Mix, now: float, kind: str, effort: "Effort", after: str | None) -> Span:
        """Lays in one breath, which follows a deliberate one of the kind `after`. Gives the span of its sounds."""

    @abstractmethod
    def rest_s(self, rng: Generator) -> float:
        """The pause after an ordinary breath."""


@dataclass(frozen=True)
class Effort:
    tint: Powers
    gain_db: float
    tempo: float
    hold_s: float = 0.0  # between the inhale and the exhale


@dataclass(frozen=True)
class MicDay:
    """A person at a microphone on one day. Each method lays sounds in from `now`, and gives the time afterwards."""

    person: SoundBreather
    room: Room
    tint: Powers
    gain_db: float
    tempo: float
    noisy_house: bool

    @property
    def height_db(self) -> float:
        return self.person.height_db + self.gain_db

    def _effort(self, gain_db: float = 0, tempo: float = 1) -> Effort:
        return Effort(self.tint, self.gain_db + gain_db, self.tempo * tempo)

    def breathe(self, rng: Generator, mix: Mix, now: float) -> float:
        return self.person.breath(rng, mix, now, ORDINARY, self._effort(), None)[1] + self.person.rest_s(rng)

    def let_go(self, rng: Generator, mix: Mix, now: float) -> float:
        """An ordinary breath that is cut short, to be ready."""
        effort = self._effort(rng.uniform(0, 3), rng.uniform(0.65, 1))
        return self.person.breath(rng, mix, now, ORDINARY, effort, None)[1]

    def sigh(self, rng: Generator, mix: Mix, now: float) -> float:
        effort = self._effort(rng.normal(-2, 5), log_uniform(rng, 0.8, 1.8))
        return self.person.breath(rng, mix, now, Part.DEEP, effort, None)[1] + log_uniform(rng, 0.1, 2)

    def breathe_hard(self, rng: Generator, mix: Mix, now: float) -> float:
        """Panting, or deep breathing."""
        kind = Part.QUICK if rng.random() < 0.6 else Part.DEEP
        gain_db, tempo, irregularity = rng.normal(-2, 5), log_uniform(rng, 0.7, 1.6), rng.choice([0.05, 0.12, 0.25])
        for number in range(rng.integers(7, 15) if kind is Part.QUICK else rng.integers(4, 7)):
            effort = self._effort(gain_db + rng.normal(0, 12 * irregularity), tempo * spread(rng, irregularity))
            now = self.person.breath(rng, mix, now, kind, effort, kind if number else None)[1]
        return now

    def perform(self, rng: Generator, mix: Mix, now: float, parts: Parts) -> tuple[Span, ...]:
        person, effort, spans = self.person, self._effort(rng.normal(0, 2), spread(rng, 0.06)), []
        after = None
        for part in parts:
            if part is Part.PAUSE:
                spans.append((now, now + person.pause_s * spread(rng, 0.2)))
            else:
                kind = Part.QUICK if part is Part.QUICK else Part.DEEP
                hold_s = person.hold_s * spread(rng, 0.2) * (part is Part.HELD)
                spans.append(person.breath(rng, mix, now, kind, replace(effort, hold_s=hold_s), after))
                after = kind
            now = spans[-1][1]
        return tuple(spans)


class WholeBreather(SoundBreather):
    """Makes one real person's whole breaths, each kind a little louder, longer or brighter than they did."""

    def __init__(self, rng: Generator, clips: Clips) -> None:
        super().__init__(rng, clips)
        self._cycles = dict(pick(rng, clips.whole).cycles)
        for kind in self._cycles:
            if rng.random() < 0.2:
                self._cycles[kind] = pick(rng, clips.whole).cycles[kind]
        tempo, lopsided = spread(rng, 0.1), rng.normal(0, 4)
        gain_db = rng.normal(-1, 3.5) if rng.random() < 0.7 else rng.uniform(0, 25)
        self._ways = {
            (kind, phase): (
                colour(rng, 2) * 10 ** ((gain_db + kind_db + lopsided * (phase - 0.5) + rng.normal(0, 2.5)) / 10),
                tempo * kind_tempo * spread(rng, 0.12),
            )
            for kind, kind_db, kind_tempo in (
                (Part.DEEP, rng.normal(0, 3.5), spread(rng, 0.16)),
                (Part.QUICK, rng.normal(-0.5, 4), spread(rng, 0.2)),
                (ORDINARY, rng.normal(0, 4) - 30 * (rng.random() < 0.05), spread(rng, 0.2)),
            )
            for phase in (0, 1)
        }
        self._gap_s, self._rest_s = log_uniform(rng, 0.02, 0.35), log_uniform(rng, 0.15, 2)
        above = [
            np.quantile(np.sqrt(1 + clip.powers * self._ways[Part.DEEP, phase][0] * self.tint).mean(axis=1), 0.85)
            for phase, clip in enumerate(self._cycles[Part.DEEP][0])
        ]
        self.height_db = float(20 * np.log10(max(above)))

    def breath(self, rng: Generator, mix: Mix, now: float, kind: str, effort: Effort, after: str | None) -> Span:
        now = start = now + self._gap_s * rng.uniform(0.2, 1.8) * bool(after)
        gain = effort.tint * np.float32(10 ** ((effort.gain_db + rng.normal(0, self.level_spread_db / 2)) / 10))
        tempo = effort.tempo * spread(rng, self.unsteadiness / 2)
        for phase, clip in enumerate(pick(rng, self._cycles[kind])):
            tint, pace = self._ways[kind, phase]
            now = mix.add_above_room(self._made(rng, clip, pace * tempo), now + effort.hold_s * phase, gain * tint)
        return start, now

    def rest_s(self, rng: Generator) -> float:
        return self._rest_s * spread(rng, 0.4)

    def _made(self, rng: Generator, clip: Clip, tempo: float) -> Clip:
        return stretched(clip, tempo)


class UnsteadyBreather(WholeBreather):
    """Uses other breaths on a later day, and never makes one the same way twice: there are few real breaths."""

    def __init__(self, rng: Generator, clips: Clips) -> None:
        super().__init__(rng, clips)
        self._wavering = rng.uniform(0, 1.3)
        halves = {kind: np.array_split(rng.permutation(len(own)), 2) for kind, own in self._cycles.items()}
        self._cycles, self._later_cycles = (
            {kind: [own[number] for number in halves[kind][half]] for kind, own in self._cycles.items()}
            for half in (0, 1)
        )

    def on_another_day(self, rng: Generator) -> "UnsteadyBreather":
        later = copy.copy(self)
        later._cycles = self._later_cycles
        later._ways = {
            way: (tint * 10 ** (rng.normal(0, 1.5) / 10), pace * spread(rng, 0.06))
            for way, (tint, pace) in self._ways.items()
        }
        return later

    def _made(self, rng: Generator, clip: Clip, tempo: float) -> Clip:
        clip = stretched(clip, tempo * spread(rng, 0.1 * self._wavering))
        knots_db = self._wavering * (rng.normal(0, 2) + rng.normal(0, 2.5, 2 + len(clip) * 3 // SLICE_HZ))
        swell_db = np.interp(np.linspace(0, len(knots_db) - 1, len(clip)), np.arange(len(knots_db)), knots_db)
        swell = (10 ** (swell_db / 10)).astype(np.float32)[:, None]
        return replace(clip, powers=clip.powers * colour(rng, self._wavering) * swell)


class ShapedBreather(SoundBreather):
    """Makes breaths of any length and loudness from one real or simulated person's sounds. The inhale may be silent."""

    def __init__(self, rng: Generator, clips: Clips) -> None:
        super().__init__(rng, clips)
        people = clips.simulated if rng.random() < 0.2 else clips.real
        breaths = pick(rng, [person for person in people if person.breaths]).breaths
        tempo = spread(rng, 0.2)
        deep_s = float(np.clip(1.25 * tempo * spread(rng, 0.24), 0.6, 3))
        quick_s = float(np.clip(0.42 * tempo * spread(rng, 0.33), 0.17, 0.72 * deep_s))
        self._between_s = float(np.clip(0.48 * tempo * spread(rng, 0.45), 0.15, 1.4))
        self._after_deep_s = min(self._between_s * (log_uniform(rng, 1, 3) if rng.random() < 0.35 else 1), 1.8)
        self._period_s = log_uniform(rng, 2.6, 6)
        self._inhales_s = {
            Part.DEEP: min(self._between_s * log_uniform(rng, 1, 3.3), rng.uniform(1.5, 2.2)),
            Part.QUICK: self._between_s,
            ORDINARY: 0.35 * self._period_s,
        }
        ordinary_s = min(log_uniform(rng, 0.7, 2), 0.5 * self._period_s)
        self._exhales_s = {Part.DEEP: deep_s, Part.QUICK: quick_s, ORDINARY: ordinary_s}
        self.height_db = rng.uniform(8, 68)
        quick_db = rng.normal(-2, 6) if rng.random() < 0.72 else rng.uniform(-self.height_db, 14)
        ordinary_db = rng.uniform(-27, -5) if rng.random() < 0.75 else _SILENT_DB
        self._levels_db = {Part.DEEP: 0, Part.QUICK: max(quick_db, 6 - self.height_db), ORDINARY: ordinary_db}
        self._inhale_db = rng.uniform(-24, 8) if rng.random() < 0.45 else _SILENT_DB
        self._flowing = rng.random() < 0.42  # each sound swells and fades, and the next follows at once
        self._inhales = [one for one in breaths if one.exhale[0] != 1] or breaths
        exhales = [one for one in breaths if one.exhale[0] != 0] or breaths
        self._exhales = exhales if self._inhale_db > _SILENT_DB and rng.random() < 0.8 else breaths

    def breath(self, rng: Generator, mix: Mix, now: float, kind: str, effort: Effort, after: str | None) -> Span:
        height_db = self.height_db + self._levels_db[kind] + effort.gain_db + rng.normal(0, self.level_spread_db)
        height_db = height_db if kind == ORDINARY else max(height_db, 4)
        inhale_s, exhale_s = (
            lengths[kind] * effort.tempo * spread(rng, self.unsteadiness)
            for lengths in (self._inhales_s, self._exhales_s)
        )
        if after == Part.DEEP and kind == Part.QUICK:
            now += max(self._after_deep_s - self._between_s, 0) * effort.tempo * spread(rng, 2 * self.unsteadiness)
        lead_s, lag_s = np.minimum(rng.uniform(0, 0.25, 2) * inhale_s, 0.01 if self._flowing else 0.2)
        inhale_db = height_db + self._inhale_db + rng.normal(0, 2)
        self._sound(rng, mix, self._inhales, now + lead_s, inhale_s - lead_s - lag_s, inhale_db, effort.tint)
        turn = now + inhale_s + effort.hold_s
        self._sound(rng, mix, self._exhales, turn, exhale_s, height_db, effort.tint)
        heard = self.height_db + self._levels_db[kind] + self._inhale_db > 4
        return now + lead_s if heard else turn, turn + exhale_s

    def rest_s(self, rng: Generator) -> float:
        return max(0.65 * self._period_s * spread(rng, 0.2) - self._exhales_s[ORDINARY], 0)

    def _sound(
        self, rng: Generator, mix: Mix, sounds: list[Clip], start: float, seconds: float, height_db: float, tint: Powers
    ) -> None:
        if height_db > -3 and seconds * SLICE_HZ > 1:
            clip = reshaped(rng, pick(rng, sounds), seconds)
            if self._flowing:
                swell = np.sin(np.pi * (np.arange(len(clip)) + 0.5) / len(clip)) ** rng.uniform(0, 2)
                clip = replace(clip, powers=clip.powers * swell[:, None].astype(np.float32))
            mix.add(clip, start, height_db, tint)


def random_breather(rng: Generator, clips: Clips, whole: type[WholeBreather] = WholeBreather) -> SoundBreather:
    return (whole if rng.random() < 0.6 else ShapedBreather)(rng, clips)
