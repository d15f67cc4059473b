"""Mixes clips into a scene. Powers of unrelated sounds add, so no waveform is needed and hours take seconds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.signal import lfilter

from breathclick.breath.mic.room import QUIETEST
from breathclick.breath.mic.spectrum import BAND_HZ, BANDS, SLICE_HZ, SLICES, Powers
from models.training.mic.clips import Clip, Clips, SoundClass

T = TypeVar("T")
GATED_SHARE = 0.1


def pick(rng: np.random.Generator, items: Sequence[T]) -> T:
    return items[int(rng.integers(len(items)))]


def colour(rng: np.random.Generator, spread_db: float) -> Powers:
    """A smooth random frequency response."""
    orders = np.arange(1, 7)
    waves = np.cos(np.pi * np.outer(orders, np.linspace(0, 1, BANDS)))
    response: Powers = (10 ** (rng.normal(0, spread_db / orders**0.7) @ waves / 10)).astype(np.float32)
    return response


def excerpt(rng: np.random.Generator, clip: Clip, seconds: float) -> Clip:
    count = min(len(clip), round(seconds * SLICE_HZ))
    first = rng.integers(len(clip) - count + 1)
    return clip[first : first + count]


def reshaped(rng: np.random.Generator, breath: Clip, seconds: float) -> Clip:
    """A breath sound of another length: stretched, or cut, or both, with a new attack and decay."""
    count = max(4, round(seconds * SLICE_HZ))
    if rng.random() < 0.6:
        breath = excerpt(rng, breath, seconds * rng.uniform(0.8, 1.4))
    clip = breath[np.linspace(0, len(breath) - 1, count).round().astype(np.intp)]
    steps = np.arange(count) + 0.5
    attack, decay = np.minimum(rng.uniform(0.5, [6, 9]), count / 2)
    envelope = np.minimum(1, np.minimum(steps / attack, (count - steps) / decay)) ** 2
    return Clip(
        clip.source, clip.powers * envelope[:, None].astype(np.float32), clip.sounding, clip.unsure, clip.exhale
    )


def stretched(clip: Clip, factor: float) -> Clip:
    return clip[np.linspace(0, len(clip) - 1, max(2, round(len(clip) * factor))).round().astype(np.intp)]


@dataclass(frozen=True)
class Room:
    """One microphone in one room."""

    response: Powers
    noise: Powers  # zero behind a noise gate
    echo_s: float  # for an echo to fall by 60 dB
    echo_share: float

    @staticmethod
    def random(rng: np.random.Generator, clips: Clips) -> "Room":
        response = colour(rng, 3)
        if rng.random() < 0.1:  # a telephone-quality headset
            response *= np.where(rng.uniform(3400, 6000) > BAND_HZ, 1, 1e-7).astype(np.float32)
        noise: NDArray[np.floating] = (BAND_HZ / 1000) ** -rng.uniform(0, 1.6) * 10 ** (rng.uniform(-88, -55) / 10)
        if rng.random() < 0.35:
            noise = pick(rng, clips.whole).noise * 10 ** rng.uniform(-1, 1)
        noise = noise * colour(rng, 2) * (rng.random() > GATED_SHARE)
        if rng.random() < 0.2:
            noise[rng.integers(0, 30, 3)] *= rng.uniform(3, 30)  # hum and whine
        return Room(
            response,
            noise.astype(np.float32),
            rng.uniform(0.15, 0.6),
            10 ** rng.uniform(-2, -0.5) * (rng.random() < 0.25),
        )


class Mix:
    """The sounds of one scene."""

    def __init__(self, rng: np.random.Generator, clips: Clips, seconds: int, room: Room) -> None:
        self._rng, self._room = rng, room
        count = seconds * SLICE_HZ
        self.stems = np.zeros((len(SoundClass), count, BANDS), np.float32)
        self.unsure = np.zeros(count, bool)
        self.exhale = np.full(count, np.nan, np.float32)
        self._white = clips.white
        self.stems[SoundClass.ROOM] = self._hiss(count) * room.noise
        self._noise = np.maximum(room.noise, QUIETEST)

    def _hiss(self, count: int) -> Powers:
        first = self._rng.integers(len(self._white) - count)
        return self._white[first : first + count]

    def add(self, clip: Clip, start_s: float, height_db: float, tint: Powers | None = None) -> float:
        """Lays the clip in with its loud parts `height_db` above the room's noise, and gives the time of its end."""
        powers = clip.powers * (colour(self._rng, 2) if tint is None else tint)
        heights = np.sqrt(powers / self._noise).mean(axis=1)
        loud = np.sort(heights)[int(0.85 * len(heights))]
        gain = 10 ** (height_db / 10) / loud**2 if loud > 1e-3 else 0
        return self._lay(clip, powers * np.float32(gain), start_s)

    def add_above_room(self, clip: Clip, start_s: float, gain: Powers) -> float:
        """For a clip whose powers are multiples of a room's noise."""
        return self._lay(clip, clip.powers * (gain * self._noise), start_s)

    def _lay(self, clip: Clip, powers: Powers, start_s: float) -> float:
        first = round(start_s * SLICE_HZ)
        end_s = (first + len(clip)) / SLICE_HZ
        count = min(len(clip), len(self.unsure) - first)
        if count <= 0:
            return end_s
        powers = powers[:count]
        rows, sounding = slice(first, first + count), clip.sounding[:count, None]
        self.stems[clip.source, rows] += powers * sounding
        self.stems[SoundClass.ROOM, rows] += powers * ~sounding
        self.unsure[rows] |= clip.unsure[:count] & (np.sqrt(powers / self._noise).mean(axis=1) > 1)
        if clip.source is SoundClass.BREATH:
            self.exhale[rows] = clip.exhale[:count]
        return end_s

    def add_fan(self, start_s: float, seconds: float, height_db: float) -> float:
        """Steady noise that is switched on and off."""
        count = round(seconds * SLICE_HZ)
        slope = ((BAND_HZ / 1000) ** -self._rng.choice([0, 0.5, 1, 1.5])).astype(np.float32)
        on = np.ones(count, bool)
        clip = Clip(SoundClass.OTHER, self._hiss(count) * slope, on, ~on, np.full(count, np.nan, np.float32))
        return self.add(clip, start_s, height_db, colour(self._rng, 0.5))

    def add_gusts(self, start_s: float, seconds: float, height_db: float) -> float:
        """Noise that swells and fades, as surf, wind, traffic and brushing do."""
        rng, count = self._rng, round(seconds * SLICE_HZ)
        knots = rng.standard_normal(round(seconds * np.exp(rng.uniform(-0.7, 1.8))) + 2)
        swell_db = rng.uniform(2, 8) * np.interp(np.linspace(0, len(knots) - 1, count), np.arange(len(knots)), knots)
        swell = 10 ** (swell_db / 10) * np.sin(np.linspace(0.05, 3.1, count))
        powers = self._hiss(count) * np.outer(swell, (BAND_HZ / 1000) ** -rng.uniform(0, 2)).astype(np.float32)
        on = np.ones(count, bool)
        return self.add(Clip(SoundClass.OTHER, powers, on, ~on, np.full(count, np.nan, np.float32)), start_s, height_db)

    def recorded(self) -> Powers:
        """Each source as the microphone gets it: [sources, frames, SLICES, BANDS]."""
        stems = self.stems.copy()
        stems[: SoundClass.ROOM] = self._with_echo(stems[: SoundClass.ROOM])
        return (stems * self._room.response).reshape(len(SoundClass), -1, SLICES, BANDS)

    def total(self) -> Powers:
        """All sources together: [frames, SLICES, BANDS]."""
        sound = self._with_echo(self.stems[: SoundClass.ROOM].sum(axis=0)) + self.stems[SoundClass.ROOM]
        total: Powers = (sound * self._room.response).reshape(-1, SLICES, BANDS)
        return total

    def _with_echo(self, powers: Powers) -> Powers:
        if not self._room.echo_share:
            return powers
        keep = 10 ** (-6 / (self._room.echo_s * SLICE_HZ))
        # The offset keeps the dying echo away from subnormal numbers, which are very slow.
        echo = lfilter([0, self._room.echo_share * (1 - keep)], [1, -keep], powers + 1e-20, axis=-2)
        return np.asarray(powers + echo, np.float32)
