"""Stretches of somebody's day at a microphone: patterns made of real breath sounds, among all that must not click."""

from collections import deque
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy.ndimage import uniform_filter1d
from scipy.special import expit, logit

from breathclick.breath.mic.hearing import LOOKAHEAD_FRAMES, TIMBRE_BANDS, Feature, Hearing
from breathclick.breath.mic.spectrum import SLICE_HZ
from breathclick.breath.trace import TRACE_HZ, Trace
from breathclick.core.kinds import Gesture
from breathclick.core.samples import Floats
from breathclick.gestures.inputs.mic import MicInputs
from breathclick.simulation.breaths import log_uniform, spread
from breathclick.simulation.patterns import Part, Parts
from models.training.gestures.episodes import (
    LONE_QUICK,
    REST_S,
    Episode,
    MarkedPattern,
    Scene,
    random_vocabulary,
    trial_order,
    untaught_parts,
)
from models.training.mic.breathers import MicDay, WholeBreather, random_breather
from models.training.mic.clips import Clips
from models.training.mic.mixing import Mix, colour, excerpt, pick

USE_S, CALIBRATION_S = 100, 140
PART_SHARES = {Part.DEEP: 4.0, Part.QUICK: 5.5, Part.HELD: 0.5, Part.PAUSE: 0.6}


class MicEpisodes:
    """Their scenes hold the sound network's features, which `varied` turns into inputs.

    Hearing a scene costs far more than learning from it, so scenes with no gesture in them serve everybody.
    """

    def __init__(self, clips: Clips, whole: type[WholeBreather] = WholeBreather) -> None:
        self._clips, self._whole = clips, whole
        self._idle = deque[Scene](maxlen=600)

    def __call__(self, rng: Generator) -> Episode:
        if len(self._idle) < 10 or rng.random() < 0.35:
            self._idle.append(idle_scene(rng, self._clips))
        person, vocabulary = random_breather(rng, self._clips, self._whole), random_vocabulary(rng, PART_SHARES, 0.35)
        first = person.sitting(rng)
        later = replace(first, person=person.on_another_day(rng)) if rng.random() < 0.4 else person.sitting(rng, first)
        calibration = _SceneWriter(rng, self._clips, first, CALIBRATION_S).calibration(vocabulary)
        return Episode(calibration, _SceneWriter(rng, self._clips, later, USE_S).use(vocabulary))

    def varied(self, rng: Generator, episode: Episode) -> Episode:
        use = pick(rng, self._idle) if rng.random() < 0.2 else episode.use
        stranger = Stranger(rng)
        return Episode(*(replace(one, inputs=_inputs(stranger(one.inputs))) for one in (episode.calibration, use)))


def idle_scene(rng: Generator, clips: Clips) -> Scene:
    return _SceneWriter(rng, clips, random_breather(rng, clips).sitting(rng), USE_S).use(None)


def _inputs(features: Floats) -> Floats:
    count = len(features)
    return MicInputs().push(Trace(np.arange(count) / TRACE_HZ, np.zeros(count), features, np.zeros(count, np.uint8)))


class Stranger:
    """Changes a person's features into somebody else's. The sound network knows these people, and strangers less."""

    def __init__(self, rng: Generator) -> None:
        self._rng, self._bias, self._unsteadiness = rng, rng.normal(0, 0.8, 3), rng.uniform(0, 1.3)
        self._by_timbre = rng.normal(0, rng.uniform(0, 0.5), (TIMBRE_BANDS, 3))
        self._gain = spread(rng, 0.18)
        bands = np.arange(TIMBRE_BANDS)
        moved = bands + rng.normal(0, 0.8) + rng.normal(0, 0.5, TIMBRE_BANDS)
        self._tint = np.array([np.interp(moved, bands, row) for row in np.eye(TIMBRE_BANDS)])
        self._tint *= self._gain * np.exp(rng.normal(0, 0.15, TIMBRE_BANDS))

    def __call__(self, features: Floats) -> Floats:
        rng, features = self._rng, features.astype(np.float64)
        sound_db, timbre = np.maximum(features[:, Feature.SOUND_DB], 1e-3), features[:, Feature.TIMBRE :]
        features[:, Feature.BREATH_DB] /= sound_db
        drift = uniform_filter1d(rng.standard_normal((len(features), 3)), 14, axis=0) * 14**0.5
        shape = np.tanh((timbre - timbre.mean(axis=1, keepdims=True)) / 5)
        doubt, rival, phase = (drift * self._unsteadiness + self._bias + shape @ self._by_timbre).T
        shifts = np.column_stack([-doubt, doubt / 2 + rival / 2, doubt + rival, doubt - rival, 1.5 * phase, -doubt])
        opinions = logit(np.clip(features[:, : Feature.SOUND_DB], 1e-4, 1 - 1e-4))
        features[:, : Feature.SOUND_DB] = expit(opinions + shifts * np.minimum(sound_db / 4, 1)[:, None])
        features[:, Feature.SOUND_DB] *= self._gain
        features[:, Feature.BREATH_DB] *= sound_db * self._gain
        features[:, Feature.TIMBRE :] = timbre @ self._tint
        return features


class _SceneWriter:
    def __init__(self, rng: Generator, clips: Clips, sitting: MicDay, seconds: int) -> None:
        self._rng, self._clips, self._sitting, self._seconds = rng, clips, sitting, seconds
        self._mix = Mix(rng, clips, seconds, sitting.room)
        self._now = rng.uniform(0.5, 2)
        self._marks: list[MarkedPattern] = []

    def calibration(self, vocabulary: dict[Gesture, Parts]) -> Scene:
        rng = self._rng
        while self._now < REST_S:
            self._breathe(1)
        for gesture in trial_order(rng):
            if self._now < self._seconds:
                self._perform(gesture, vocabulary[gesture])
                self._now += log_uniform(rng, 0.05, 2)
                self._breathe(int(rng.random() < 0.8))
                self._now += log_uniform(rng, 0.1, 1.5)
        return self._heard(loudspeaker_share=0.06)

    def use(self, vocabulary: dict[Gesture, Parts] | None) -> Scene:
        rng = self._rng
        gesture_share, scanning = rng.choice([0.65, 0.9]) * bool(vocabulary), rng.random() < 0.4
        while self._now < self._seconds:
            self._breathe(int(rng.choice([0, 1, 2, 3], p=[0.3, 0.4, 0.2, 0.1] if vocabulary else [0.8, 0.1, 0.1, 0])))
            if rng.random() < 0.3:
                self._now = self._sitting.let_go(rng, self._mix, self._now)
            if vocabulary and scanning and rng.random() < 0.55:
                self._now += log_uniform(rng, 0.05, 1.5)
                self._perform(None, LONE_QUICK)
                for _ in range(rng.choice(3, p=[0.7, 0.2, 0.1])):
                    self._now += rng.uniform(0.9, 2.5)
                    self._perform(None, LONE_QUICK)
                self._now += log_uniform(rng, 0.05, 1.5)
                self._breathe(1)
            elif vocabulary and rng.random() < gesture_share:
                self._now += log_uniform(rng, 0.05, 2)
                if rng.random() < 0.03:
                    self._perform(None, untaught_parts(rng, PART_SHARES, vocabulary))
                else:
                    gesture = list(Gesture)[rng.choice(4, p=[0.3, 0.22, 0.2, 0.28])]
                    self._perform(gesture, vocabulary[gesture])
                self._now += log_uniform(rng, 0.05, 3)
                self._breathe(1)
            else:
                self._now += log_uniform(rng, 0.3, 3)
                self._distract()
                self._now += log_uniform(rng, 0.3, 3)
        return self._heard(loudspeaker_share=0.3 if vocabulary else 0.1)

    def _heard(self, loudspeaker_share: float) -> Scene:
        rng, clips = self._rng, self._clips
        if rng.random() < loudspeaker_share:  # a television, or the app's own voice and tones
            group = pick(rng, [clips.readers] * 5 + [clips.synthetic_speech, clips.tones, clips.music])
            now, height_db, tint = 0.0, max(self._sitting.height_db + rng.uniform(-20, 3), 1), colour(rng, 2)
            while now < self._seconds:
                clip = excerpt(rng, pick(rng, group), log_uniform(rng, 2, 30))
                now = self._mix.add(clip, now, height_db, tint) + rng.uniform(0, 1)
        if self._sitting.noisy_house:  # small sounds of the house and the street
            for at in rng.uniform(0, self._seconds, int(log_uniform(rng, 0.08, 1.2) * self._seconds)):
                clip = excerpt(rng, pick(rng, pick(rng, [clips.noises, clips.readers])), log_uniform(rng, 0.1, 1.5))
                self._mix.add(clip, at, rng.uniform(-6, 8), colour(rng, 5))
        features = Hearing()(self._mix.total())[LOOKAHEAD_FRAMES:]
        return Scene(features.astype(np.float16), tuple(self._marks))

    def _breathe(self, count: int) -> None:
        for _ in range(count):
            self._now = self._sitting.breathe(self._rng, self._mix, self._now)

    def _perform(self, gesture: Gesture | None, parts: Parts) -> None:
        spans = self._sitting.perform(self._rng, self._mix, self._now, parts)
        self._marks.append(MarkedPattern(gesture, parts, spans))
        self._now = spans[-1][1]

    def _distract(self) -> None:
        rng, clips, mix = self._rng, self._clips, self._mix
        person, own_db = pick(rng, clips.real), max(self._sitting.height_db + rng.normal(0, 8), 6)
        shares = {"breathing": 5, "hard": 5, "sigh": 3, "speech": 3, "cough": 3, "noise": 3, "gusts": 2, "fan": 0.4}
        kind = rng.choice(list(shares), p=np.array(list(shares.values())) / sum(shares.values()))
        if kind == "breathing" and person.breathing:
            clip = pick(rng, person.breathing)
            clip = clip[np.arange(0, len(clip) - 1, spread(rng, 0.2)).astype(np.intp)]
            clip = clip[: 14 * SLICE_HZ] if rng.random() < 0.5 else clip[-14 * SLICE_HZ :]
            self._now = mix.add(clip, self._now, own_db)
        elif kind in ("breathing", "hard"):
            self._now = self._sitting.breathe_hard(rng, mix, self._now)
        elif kind == "sigh":
            self._now = self._sitting.sigh(rng, mix, self._now)
            self._breathe(1)
        elif kind == "fan":
            self._now = mix.add_fan(self._now, rng.uniform(2, 6), rng.uniform(3, 25))
        elif kind == "gusts":
            self._now = mix.add_gusts(self._now, rng.uniform(4, 16), rng.uniform(2, 30))
        elif kind == "noise":
            group = pick(rng, [clips.noises] * 5 + [clips.music, clips.tones, clips.synthetic_speech])
            clip = excerpt(rng, pick(rng, group), rng.uniform(3, 12))
            self._now = mix.add(clip, self._now, rng.uniform(4, 60), colour(rng, 5))
        else:
            group = person.coughs + clips.coughs if kind == "cough" else person.speech * 2 + clips.readers
            clip = excerpt(rng, pick(rng, group), rng.uniform(2, 9))
            self._now = mix.add(clip, self._now, rng.uniform(15, 65), colour(rng, 4))
