"""The cues and the alarm. All are pure tones with soft edges: breath is noise, so a microphone can tell them apart."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from breathclick.control.effects import Sound
from breathclick.outputs.audio.player import RATE_HZ

FADE_S = 0.008
CUE_LEVEL = 0.25
ALARM_LEVEL = 0.5

Tune = tuple[tuple[float, float], ...]  # pitch in Hz, where 0 is silence, and length in seconds

_TUNES: dict[Sound, Tune] = {
    Sound.GO: ((880, 0.15),),
    Sound.ACCEPTED: ((784, 0.06), (1047, 0.08)),
    Sound.REJECTED: ((392, 0.12), (330, 0.16)),
    Sound.TICK: ((1319, 0.04),),
    Sound.PAUSED: ((784, 0.1), (659, 0.1), (523, 0.16)),
    Sound.RESUMED: ((523, 0.1), (659, 0.1), (784, 0.16)),
    Sound.COUNTDOWN: ((988, 0.12),),
    Sound.REST: ((587, 0.25), (440, 0.4)),
    Sound.FINISHED: ((523, 0.15), (659, 0.15), (784, 0.15), (1047, 0.35)),
    Sound.CANCEL_NOW: ((523, 0.08), (784, 0.08), (1568, 0.2)),
    Sound.SIGNAL_LOST: ((1047, 0.3), (784, 0.3), (523, 0.6), (0, 0.2), (1047, 0.3), (784, 0.3), (523, 0.6)),
    Sound.SIGNAL_BACK: ((523, 0.2), (1047, 0.3)),
    Sound.BELL: ((659, 0.5), (523, 0.9), (0, 0.4), (659, 0.5), (523, 0.9)),
}
# It wakes a sleeper best near 520 Hz, and small loudspeakers are loudest far above that, so it has both.
_ALARM: Tune = ((520, 0.3), (1560, 0.3), (520, 0.3), (1560, 0.3), (0, 0.4))


@cache
def cue_sound(cue: Sound) -> NDArray[np.float32]:
    return _render(_TUNES[cue], CUE_LEVEL)


@cache
def alarm_sound() -> NDArray[np.float32]:
    """One round of it."""
    return _render(_ALARM, ALARM_LEVEL)


def _render(tune: Tune, level: float) -> NDArray[np.float32]:
    notes = []
    for pitch_hz, length_s in tune:
        times = np.arange(round(length_s * RATE_HZ)) / RATE_HZ
        edge = np.minimum(np.minimum(times, length_s - times) / FADE_S, 1)
        notes.append(level * np.sin(np.pi / 2 * edge) ** 2 * np.sin(2 * np.pi * pitch_hz * times))
    return np.concatenate(notes).astype(np.float32)
