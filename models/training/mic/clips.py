"""The sounds from which the microphone's training scenes are mixed, as band powers.

Recordings come only from the corpus rows marked for training, from Debian's drascula-music and from espeak-ng. The
authors of the `cycles` set marked its whole breaths. All else, such as where an inhale ends, is model-labelled by the
rules here.
"""

import csv
import io
import os
import subprocess
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path

import numpy as np
import soundfile
import soxr
from numpy.typing import NDArray
from scipy.ndimage import binary_closing, binary_dilation, find_objects, label, uniform_filter, uniform_filter1d

from breathclick.breath.mic.room import QUIETEST
from breathclick.breath.mic.spectrum import BAND_HZ, BANDS, SLICE_HZ, Powers, powers_of
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import Floats
from breathclick.simulation.mic_sounds import SOUND_HZ, Acoustics, Efforts, Sounds
from models.training.corpus import corpus_folder, training_rows

# Their spectrograms show wind, speech or next to nothing where breath should be.
_NOT_BREATH = ("33-breathing", "75-breathing", "78-breathing", "81-breathing-shallow")
_SPOKEN = (
    "help. pointer. keyboard. phrases. scroll. switch window. repeat. undo. release keys. scan speed. pause. space. "
    "shift. s. f. h. x. six. yes. Paused. Listening. Calling for help in five seconds. Please fetch the nurse. "
    "She says that this is his first choice. Breathe as usual, then follow the ball. The signal was interrupted."
)


class SoundClass(IntEnum):
    """The first four are the sound network's classes."""

    BREATH = 0
    VOICE = 1
    COUGH = 2
    OTHER = 3
    ROOM = 4


@dataclass(frozen=True)
class Clip:
    source: SoundClass
    powers: Powers  # [slices, BANDS]
    sounding: NDArray[np.bool_]  # elsewhere the clip holds only its own room
    unsure: NDArray[np.bool_]  # there may be a faint breath here
    exhale: Powers  # 1, 0, or NaN where it is not known

    def __len__(self) -> int:
        return len(self.powers)

    def __getitem__(self, rows: slice | NDArray[np.intp]) -> "Clip":
        return Clip(self.source, self.powers[rows], self.sounding[rows], self.unsure[rows], self.exhale[rows])


@dataclass
class Person:
    breathing: list[Clip] = field(default_factory=list)  # whole recordings
    breaths: list[Clip] = field(default_factory=list)  # single sounds cut from them
    speech: list[Clip] = field(default_factory=list)
    coughs: list[Clip] = field(default_factory=list)


Cycle = tuple[Clip, Clip]  # one whole breath: its inhale and its exhale


@dataclass(frozen=True)
class CyclePerson:
    """Somebody's ordinary, deep and quick breaths. Their powers are multiples of `noise`, their room's."""

    cycles: dict[str, list[Cycle]]
    noise: Powers


@dataclass(frozen=True)
class Clips:
    real: list[Person]
    whole: list[CyclePerson]
    simulated: list[Person]
    readers: list[Clip]
    coughs: list[Clip]
    synthetic_speech: list[Clip]
    noises: list[Clip]
    music: list[Clip]
    tones: list[Clip]
    white: Powers


def _slices(sound: Floats, rate_hz: float = SOUND_HZ) -> Powers:
    return powers_of(sound, rate_hz).reshape(-1, BANDS)


def _plain(source: SoundClass, powers: Powers, exhale: float = np.nan) -> Clip:
    everywhere = np.ones(len(powers), bool)
    return Clip(source, powers, everywhere, ~everywhere, np.full(len(powers), exhale, np.float32))


def _height_db(powers: Powers) -> tuple[Powers, Powers]:
    """Each slice's height above the recording's pauses, and the noise in those pauses."""
    loudness = uniform_filter1d(np.log(powers + QUIETEST).mean(axis=1), 3)
    noise = powers[loudness <= np.quantile(loudness, 0.1)].mean(axis=0) + QUIETEST
    return 20 * np.log10(np.sqrt(1 + powers / noise).mean(axis=1)), noise


def _vocal(source: SoundClass, powers: Powers) -> Clip:
    """People inhale between words and coughs, so the faint parts are called neither breath nor not."""
    level_db = 10 * np.log10(powers[:, BAND_HZ > 120].mean(axis=1) + QUIETEST)
    loud = level_db > np.quantile(level_db, 0.97) - 20
    sounding = binary_dilation(loud, iterations=5) & (_height_db(powers)[0] > 6)
    return Clip(source, powers, sounding, ~sounding, np.full(len(powers), np.nan, np.float32))


def _phases(sounds: list[Powers]) -> list[float]:
    """Where two kinds of sound take turns, the exhale is the one that rumbles more and dies away more slowly."""
    rumble_db = np.array([10 * np.log10(s[:, BAND_HZ < 500].mean() / s[:, BAND_HZ > 1500].mean()) for s in sounds])
    thirds = [np.array_split(np.log10(s + QUIETEST).mean(axis=1), 3) for s in sounds]
    decay_db = np.array([10 * (first.mean() - last.mean()) for first, _, last in thirds])
    score = rumble_db + decay_db
    turns = np.diff(score) * (-1) ** np.arange(len(score) - 1)
    if len(turns) >= 4 and abs(np.median(turns)) > 5 and np.mean(np.sign(turns) == np.sign(np.median(turns))) > 0.8:
        return [float((n % 2 == 1) == (np.median(turns) > 0)) for n in range(len(sounds))]
    return [1.0 if rumble > 22 else np.nan for rumble in rumble_db]


def _add_breathing(person: Person, powers: Powers) -> None:
    height_db, noise = _height_db(powers)
    smooth_db = uniform_filter1d(height_db, 3)
    # A dip well below the sounds on both sides parts an inhale from its exhale.
    before = np.max([np.roll(smooth_db, n) for n in range(12)], axis=0)
    after = np.max([np.roll(smooth_db, -n) for n in range(12)], axis=0)
    above = (smooth_db > max(6, np.quantile(smooth_db, 0.97) - 38)) & (smooth_db > np.minimum(before, after) - 7)
    spans = [span for (span,) in find_objects(label(binary_closing(above))[0])]
    spans = [s for s in spans if 0.15 * SLICE_HZ <= s.stop - s.start <= 4 * SLICE_HZ and np.median(height_db[s]) > 8]
    sounding, exhale = np.zeros(len(powers), bool), np.full(len(powers), np.nan, np.float32)
    for span, phase in zip(spans, _phases([powers[span] for span in spans]) if spans else [], strict=True):
        sounding[span], exhale[span] = True, phase
        if np.median(height_db[span]) > 11:
            person.breaths.append(_plain(SoundClass.BREATH, np.maximum(powers[span] - noise, powers[span] / 4), phase))
    person.breathing.append(Clip(SoundClass.BREATH, powers, sounding, ~sounding, exhale))


def _cycle_person(files: dict[str, str], speed: float) -> CyclePerson:
    cycles, noises = {}, []
    for kind, name in files.items():
        sound, rate_hz = soundfile.read(corpus_folder() / name)
        powers = _slices(sound, rate_hz * speed)
        with (corpus_folder() / name).with_suffix(".cycles.csv").open() as file:
            spans_s = [(float(row["start"]), float(row["end"])) for row in csv.DictReader(file)]
        spans = [slice(*(round(time * SLICE_HZ / speed) for time in span)) for span in spans_s]
        between = np.ones(len(powers), bool)
        for span in spans:
            between[span.start - 2 : span.stop + 3] = False
        noises.append(powers[between].mean(axis=0) + QUIETEST)
        above = powers / noises[-1]
        above *= np.maximum(1 - 1.5 / np.maximum(uniform_filter(above, (3, 5)), 1), 1e-4)  # a Wiener filter
        cycles[kind] = [_parted(above[span]) for span in spans]
    return CyclePerson(cycles, np.mean(noises, axis=0))


def _parted(breath: Powers) -> Cycle:
    """A breath turns round at the quietest moment of its middle part."""
    loudness = uniform_filter1d(np.log1p(breath).mean(axis=1), 3)
    first, last = round(0.3 * len(breath)), round(0.62 * len(breath))
    turn = first + int(loudness[first:last].argmin())
    return _plain(SoundClass.BREATH, breath[:turn], 0), _plain(SoundClass.BREATH, breath[turn:], 1)


def _simulated_person(rng: np.random.Generator) -> Person:
    blown_db = rng.uniform(-28, -14) if rng.random() < 0.5 else None
    sounds = Sounds(rng, Acoustics(inhale_db=-35, blown_db=blown_db, room_db=-140), rng.spawn(1)[0])

    def render(source: SoundClass, effort_name: str, seconds: float, exhale: float = np.nan) -> Clip:
        times = np.arange(int(seconds * SOUND_HZ)) / SOUND_HZ
        efforts = dict.fromkeys(("inhale", "exhale", "voice", "cough", "rustle"), np.zeros(len(times)))
        if source is SoundClass.COUGH:
            efforts[effort_name] = np.exp(-(times % rng.uniform(0.3, 0.7)) / rng.uniform(0.05, 0.12))
        else:
            efforts[effort_name] = np.sin(np.pi * times / seconds) ** (0.1 if source is SoundClass.VOICE else 0.6)
        return _plain(source, _slices(sounds.render(times + rng.uniform(0, 99), Efforts(**efforts))), exhale)

    breaths = [render(SoundClass.BREATH, "exhale", s, 1) for s in (0.5, 1, 2)]
    breaths += [render(SoundClass.BREATH, "inhale", s, 0) for s in (0.5, 1.5)]
    coughs = [render(SoundClass.COUGH, "cough", 2), render(SoundClass.OTHER, "rustle", 1.5)]
    return Person([], breaths, [render(SoundClass.VOICE, "voice", 5)], coughs)


def _synthetic_speech(rng: np.random.Generator) -> Clip:
    voice = rng.choice(["en", "en-us", "en+f3", "en-us+f2", "en+m3", "de", "fr", "es", "en+klatt"])
    settings = ["-v", voice, "-s", str(rng.integers(130, 260)), "-p", str(rng.integers(30, 70))]
    wave = subprocess.run(["espeak-ng", *settings, "--stdout", _SPOKEN], capture_output=True, check=True).stdout
    return _plain(SoundClass.VOICE, _slices(*soundfile.read(io.BytesIO(wave))))


def _tones(rng: np.random.Generator) -> Clip:
    """Beeps, chimes, ticks and sirens."""
    times = np.arange(4 * SOUND_HZ) / SOUND_HZ
    note_s = np.exp(rng.uniform(np.log(0.08), np.log(1)))
    within = times / note_s % 1
    notes_hz = rng.uniform(250, 2000) * rng.uniform(0.7, 1.4, rng.integers(1, 5))
    pitch_hz = notes_hz[(times / note_s).astype(int) % len(notes_hz)] * (1 + rng.choice([0, 0, 0.6]) * within)
    phase = 2 * np.pi * np.cumsum(pitch_hz) / SOUND_HZ
    tone = sum(
        np.sin(n * phase) * (n * pitch_hz < 7800) * rng.random() ** (2 * n - 2) for n in range(1, rng.integers(2, 7))
    )
    held = rng.choice([rng.uniform(0.1, 0.9), 1])
    envelope = np.clip(np.minimum(within, held - within) * note_s / 0.006, 0, 1) * np.exp(-within * rng.choice([0, 4]))
    return _plain(SoundClass.OTHER, _slices(0.1 * tone * envelope))


def read_clips() -> Clips:
    rng = np.random.default_rng(0)
    music_folder = Path(os.environ.get("BREATHCLICK_MUSIC", "/usr/share/scummvm/drascula/audio"))
    people: dict[str, Person] = {}
    cycle_files: dict[str, dict[str, str]] = {}
    readers, coughs, noises = [], [], []
    for row in training_rows(SensorKind.MIC):
        name = row["file"]
        if (row["origin"] == "coswara" and "joined" in name) or any(part in name for part in _NOT_BREATH):
            continue
        if row["origin"] == "cycles":
            cycle_files.setdefault(row["person"], {})[Path(name).stem.split("-")[-1]] = name
            continue
        sound, rate_hz = soundfile.read(corpus_folder() / name)
        if row["origin"] in ("librispeech", "words"):
            readers.append(_vocal(SoundClass.VOICE, _slices(sound, rate_hz)))
        elif row["origin"] == "coughs":
            coughs += [_vocal(SoundClass.COUGH, _slices(sound, rate_hz * speed)) for speed in (0.9, 1.1)]
        elif row["origin"] != "coswara":
            noises += [_plain(SoundClass.OTHER, _slices(sound, rate_hz * speed)) for speed in (0.8, 1, 1.3)]
        else:
            person = people.setdefault(row["person"], Person())
            for speed in (0.88, 1, 1.14):  # played faster or slower, one person stands in for three
                powers = _slices(sound, rate_hz * speed)
                if "breathing" in name:
                    _add_breathing(person, powers)
                elif "cough" in name:
                    person.coughs.append(_vocal(SoundClass.COUGH, powers))
                else:
                    person.speech.append(_vocal(SoundClass.VOICE, powers))
    music = []
    for track in sorted(music_folder.glob("*.ogg")):
        sound, rate_hz = soundfile.read(track, frames=30 * 44_100, always_2d=True)
        music.append(_plain(SoundClass.OTHER, _slices(soxr.resample(sound.mean(axis=1), rate_hz, SOUND_HZ))))
    if not music:
        raise SystemExit(f"There is no music in {music_folder}; install drascula-music or set BREATHCLICK_MUSIC.")
    return Clips(
        list(people.values()),
        [_cycle_person(files, speed) for files in cycle_files.values() for speed in (0.8, 0.9, 1, 1.12)],
        [_simulated_person(rng) for _ in range(40)],
        readers,
        coughs,
        [_synthetic_speech(rng) for _ in range(14)],
        noises,
        music,
        [_tones(rng) for _ in range(120)],
        _slices(rng.standard_normal(300 * SOUND_HZ)),
    )
