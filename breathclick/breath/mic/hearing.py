"""Band powers to features, through the sound network: what is sounding, and how loud the breath in it is."""

from enum import IntEnum

import numpy as np
from scipy.special import expit

from breathclick.breath.mic.room import QUIETEST, RoomNoise, audibility_db
from breathclick.breath.mic.spectrum import BANDS, SLICES, Powers
from breathclick.core.inference import shipped_network
from breathclick.core.samples import Floats

CONTEXT_FRAMES = 18  # the network hears this many frames before the newest
LOOKAHEAD_FRAMES = 2  # and judges the frame this far back, because an "s" and a cough both begin like a breath
TIMBRE_BANDS = 8
_POSSIBLE = 0.1  # where a voice is possible and a breath is not, no spectrum is kept, so that no word can be rebuilt


class Feature(IntEnum):
    """Columns of the microphone's features. Profiles store them, so they never move."""

    BREATH = 0  # this and the next three: the chance that such a sound is audible
    VOICE = 1
    COUGH = 2
    OTHER = 3  # music, tones and noises
    EXHALE = 4  # the chance that a breath here is going out, for people in general
    BREATH_DB = 5  # the breath alone, above the room's noise
    SOUND_DB = 6  # all sound, above the room's noise
    ROOM_DB = 7  # the room's noise, below full scale
    TIMBRE = 8  # from here on: dB above the room's noise in wide bands, low to high; zero during speech


FEATURE_COUNT = Feature.TIMBRE + TIMBRE_BANDS


def network_input(powers: Powers, noise: Powers) -> Powers:
    """[2, slices, BANDS]: height above the room's noise, and spectral shape. Neither depends on the gain."""
    level = np.log10(np.maximum(powers, np.maximum(noise[:, None] / 4, QUIETEST)))
    height = np.log1p(np.maximum(level - np.log10(noise)[:, None], -0.5))
    shape = (level - level.mean(axis=2, keepdims=True)) * 0.7
    return np.stack([height, shape]).reshape(2, -1, BANDS)


class Hearing:
    """Gives one row of features for each frame. A row describes the frame LOOKAHEAD_FRAMES before that one."""

    def __init__(self) -> None:
        self._network = shipped_network("mic-sounds")
        self._room = RoomNoise()
        self._heard: Powers = np.zeros((2, CONTEXT_FRAMES * SLICES, BANDS), np.float32)
        self._waiting: Floats = np.zeros((LOOKAHEAD_FRAMES, FEATURE_COUNT))

    def __call__(self, powers: Powers) -> Floats:
        """`powers` is [frames, SLICES, BANDS], NaN where the sound is missing."""
        count = len(powers)
        noise = self._room(powers)
        powers = np.where(np.isnan(powers), noise[:, None], powers)
        measured = np.zeros((count, FEATURE_COUNT))
        measured[:, Feature.SOUND_DB] = audibility_db(powers, noise)
        measured[:, Feature.ROOM_DB] = 10 * np.log10(noise).mean(axis=1)
        above = (powers.mean(axis=1) / noise).reshape(count, TIMBRE_BANDS, -1).mean(axis=2)
        measured[:, Feature.TIMBRE :] = 10 * np.log10(np.maximum(above, 1))
        measured = np.concatenate([self._waiting, measured])
        features, self._waiting = measured[:count], measured[count:].copy()

        heard = np.concatenate([self._heard, network_input(powers, noise)], axis=1)
        self._heard = heard[:, count * SLICES :].copy()
        features[:, : Feature.SOUND_DB] = expit(self._network.run(sound=heard[None])[0][0].T)
        features[:, Feature.BREATH_DB] *= features[:, Feature.SOUND_DB]  # the network gives the breath's share
        speech = (features[:, Feature.BREATH] < _POSSIBLE) & (features[:, Feature.VOICE] > _POSSIBLE)
        features[speech, Feature.TIMBRE :] = 0
        return features
