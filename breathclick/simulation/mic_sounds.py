"""The sounds of one simulated person at one microphone, made from noise and pulses. No recording is needed."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import butter, sosfilt

from breathclick.core.samples import Floats

SOUND_HZ = 16_000
_VOWEL_FORMANTS_HZ = ((730, 1150, 2500), (300, 2200, 2950), (450, 900, 2400), (530, 1800, 2500))


@dataclass(frozen=True)
class Efforts:
    """How hard each source sounds, for each sample: 0 is silent and 1 is a deliberate breath or a plain voice."""

    inhale: Floats
    exhale: Floats
    voice: Floats
    cough: Floats
    rustle: Floats


@dataclass(frozen=True)
class Acoustics:
    """Where the microphone is, and what it makes of this person. Levels are dB below full scale."""

    exhale_db: float = -30
    inhale_db: float | None = None  # None where inhales cannot be heard
    blown_db: float | None = None  # the rumble of exhaled air on the microphone itself
    voice_db: float = -24
    room_db: float = -72

    @staticmethod
    def draw(rng: np.random.Generator) -> "Acoustics":
        exhale_db = rng.uniform(-38, -26)
        inhale_db = exhale_db - rng.uniform(6, 16) if rng.random() < 0.5 else None
        blown_db = exhale_db + rng.uniform(4, 12) if rng.random() < 0.4 else None
        usual = Acoustics(exhale_db, inhale_db, blown_db, rng.uniform(-30, -20), rng.uniform(-78, -68))
        build = rng.spawn(1)[0]
        if inhale_db is not None and build.random() < 0.4:  # the inhale is as loud as the exhale, or louder
            usual = replace(usual, inhale_db=exhale_db + build.uniform(-2, 6))
        if build.random() < 0.2:  # faint breaths in a noisy room
            usual = replace(usual, blown_db=None, room_db=exhale_db - build.uniform(14, 24))
        return usual


class _Resonator:
    """Parallel band-pass filters, given as (low Hz, high Hz, weight), with a gain of 1 for white noise."""

    def __init__(self, *bands: tuple[float, float, float], order: int = 1) -> None:
        impulse = np.eye(1, 4096)[0]
        self._filters = [
            butter(order, (low, min(high, 7800)), "bandpass", fs=SOUND_HZ, output="sos") for low, high, _ in bands
        ]
        response = sum(band[2] * sosfilt(sos, impulse) for band, sos in zip(bands, self._filters, strict=True))
        self._weights = [band[2] / float(np.linalg.norm(response)) for band in bands]
        self._states = np.zeros((len(bands), order, 2))

    def __call__(self, source: Floats, effort: Floats) -> Floats:
        sound = np.zeros(len(source))
        if effort.any() or np.abs(self._states).max() > 1e-14:
            driven = source * effort
            for n, (sos, weight) in enumerate(zip(self._filters, self._weights, strict=True)):
                # The offset keeps a dying filter away from subnormal numbers, which are very slow.
                part, self._states[n] = sosfilt(sos, driven + 1e-20, zi=self._states[n])
                sound += weight * part
        return sound


def _gain(level_db: float | None) -> float:
    return 0.0 if level_db is None else float(10 ** (level_db / 20))


class Sounds:
    def __init__(self, rng: np.random.Generator, acoustics: Acoustics, noise: np.random.Generator) -> None:
        self._noise = noise
        self._acoustics = acoustics
        size = rng.uniform(0.85, 1.2)  # of the vocal tract

        def hiss(*centres_hz: float) -> _Resonator:
            centres = [centre * size * rng.uniform(0.85, 1.15) for centre in centres_hz]
            return _Resonator(*((c * 0.82, c * 1.22, rng.uniform(0.3, 1)) for c in centres))

        self._exhale, self._inhale = hiss(600, 1300, 2500), hiss(1700, 3000, 5000)
        self._cough, self._rustle = hiss(350, 700, 1500, 3000), hiss(150, 900, 4000)
        self._fricative = _Resonator((4000, 7500, 1), order=2)
        self._wind = _Resonator((40, rng.uniform(180, 450), 1), order=2)
        self._room = _Resonator((20, 250, 1), (20, 7800, rng.uniform(0.08, 0.3)))
        self._vowels = [
            _Resonator(*((f * size - 45, f * size + 45, 0.4**n) for n, f in enumerate(formants)))
            for formants in _VOWEL_FORMANTS_HZ
        ]
        self._pitch_hz = rng.uniform(95, 230)
        self._syllable_hz = rng.uniform(3.5, 5)

    def render(self, times: Floats, efforts: Efforts) -> Floats:
        """Consecutive calls continue one sound, and any split gives the same samples."""
        levels = self._acoustics
        noise = self._noise.standard_normal(len(times))
        sound = _gain(levels.room_db) * self._room(noise, np.ones(len(times)))
        sound += _gain(levels.exhale_db) * self._exhale(noise, efforts.exhale)
        sound += self._inhale(noise, _gain(levels.inhale_db) * efforts.inhale)
        sound += self._wind(noise, _gain(levels.blown_db) * efforts.exhale**1.5)
        sound += _gain(levels.voice_db) * self._vocal(times, noise, efforts)
        return sound

    def _vocal(self, times: Floats, noise: Floats, efforts: Efforts) -> Floats:
        """Speech, coughs and the crackle of things that touch the microphone."""
        pulses = np.zeros(len(times))
        sounding = (efforts.voice > 0) | (efforts.cough > 0)
        at = times[sounding]
        cycles = self._pitch_hz * (at + 0.02 * np.sin(5.3 * at) + 0.006 * np.sin(17 * at))
        pulses[sounding] = 5 * (np.exp(-(((cycles % 1) - 0.5) ** 2) * 1500) - 0.046)
        syllables = self._syllable_hz * at + 0.35 * np.sin(3.1 * at)
        within, which = syllables % 1, (np.floor(syllables) ** 2 % 11).astype(int)

        def spoken(shape: Floats) -> Floats:
            effort = np.zeros(len(times))
            effort[sounding] = efforts.voice[sounding] * shape
            return effort

        opening = np.sin(np.pi * np.clip((within - 0.15) / 0.85, 0, 1))
        sound = 0.25 * self._fricative(noise, spoken((within < 0.25) * (which % 3 == 0) * np.sin(4 * np.pi * within)))
        for n, vowel in enumerate(self._vowels):
            sound += 0.7 * vowel(pulses, spoken(opening * (which % 4 == n)))
        sound += 2 * self._cough(0.8 * noise + 0.45 * pulses, efforts.cough)
        return sound + self._rustle(noise * (np.abs(noise) > 3.2) * 3, efforts.rustle)
