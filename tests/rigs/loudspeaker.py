"""The app's own sounds, as they reach the microphone from a loudspeaker."""

import io
import subprocess
from dataclasses import replace

import numpy as np
import soundfile
import soxr

from breathclick.control.effects import Sound
from breathclick.core.samples import Floats, SampleBlock
from breathclick.outputs.audio import tones
from breathclick.simulation.mic_sounds import SOUND_HZ

# Not the text on which the sound network was trained.
SPOKEN = (
    "Menu. Mapping. Monitor. Recalibrate. Release keys. Take a short rest. I should like some fresh sheets, thanks."
)


def speech() -> Floats:
    wave = subprocess.run(["espeak-ng", "--stdout", SPOKEN], capture_output=True, check=True).stdout
    return _heard(*soundfile.read(io.BytesIO(wave)))


def cues() -> Floats:
    pause = np.zeros(tones.RATE_HZ // 2)
    return _heard(np.concatenate([part for cue in Sound for part in (tones.cue_sound(cue), pause)]), tones.RATE_HZ)


def alarm() -> Floats:
    return _heard(tones.alarm_sound().astype(np.float64), tones.RATE_HZ)


def _heard(sound: Floats, rate_hz: int) -> Floats:
    resampled: Floats = soxr.resample(sound, rate_hz, SOUND_HZ)
    return resampled


def played_over(block: SampleBlock, sound: Floats, louder_db: float, breath_level: float) -> SampleBlock:
    """`sound` over and over, with its loud parts `louder_db` above `breath_level`."""
    gain = breath_level * 10 ** (louder_db / 20) / loud_level(sound)
    return replace(block, values=np.clip(block.values + gain * np.resize(sound, len(block))[:, None], -1, 1))


def loud_level(sound: Floats) -> float:
    """The root mean square that the loudest twentieth of a sound reaches."""
    frames = sound.ravel()[: sound.size // 800 * 800].reshape(-1, 800)
    return float(np.quantile(frames.std(axis=1), 0.95))
