"""Trains models/mic-cycle.onnx on what models/mic-sounds.onnx hears. Train that first."""

import numpy as np
from numpy.random import Generator

from breathclick.breath.mic.hearing import LOOKAHEAD_FRAMES, Hearing
from breathclick.breath.trace import TRACE_HZ
from breathclick.core.samples import Floats
from breathclick.monitor.breathing.cycle import HAND_HZ, POINTS, WINDOW_S, sound_input
from breathclick.simulation.breaths import log_uniform, spread
from breathclick.simulation.patterns import Part
from models.training.mic.breathers import ORDINARY, Effort, random_breather
from models.training.mic.clips import Clips, read_clips
from models.training.mic.mixing import Mix, colour, excerpt, pick
from models.training.mic.scenes import Stranger
from models.training.rate.network import Batch, train

SCENES, SCENE_S = 2400, 70
BREATHLESS_SHARE = 0.07


def _scene(rng: Generator, clips: Clips) -> tuple[Floats, Floats]:
    """The features, and the time at which each breath ends."""
    person = random_breather(rng, clips)
    sitting, breathless = person.sitting(rng), rng.random() < BREATHLESS_SHARE
    mix, ends = Mix(rng, clips, SCENE_S, sitting.room), [rng.uniform(0, 0.5)]
    kind = [ORDINARY, Part.DEEP, Part.QUICK][rng.choice(3, p=[0.68, 0.26, 0.06])]
    tempo = log_uniform(rng, 0.75, 1.5) if rng.random() < 0.65 else log_uniform(rng, 1.3, 3.3)
    gain_db = rng.uniform(-3, 8) if kind == ORDINARY else rng.uniform(-14, 0)
    uneven, rest_s = log_uniform(rng, 0.02, 0.2), log_uniform(rng, 0.1, 2) * (0.2 if kind is Part.QUICK else 1)
    hold_s = rng.uniform(0, 1.3) * (rng.random() < 0.3 and kind is not Part.QUICK)
    while ends[-1] < SCENE_S:
        tempo *= spread(rng, 0.015)
        effort = Effort(sitting.tint, gain_db - 200 * breathless, tempo * spread(rng, uneven), hold_s)
        now = ends[-1] + rest_s * spread(rng, 2 * uneven)
        ends.append(person.breath(rng, mix, now, ORDINARY if breathless else kind, effort, None)[1])
    for at in rng.uniform(0, SCENE_S, rng.choice([0, 4, 30], p=[0.35, 0.35, 0.3])):
        clip = excerpt(rng, pick(rng, pick(rng, [clips.noises, clips.readers, clips.coughs])), log_uniform(rng, 0.1, 2))
        mix.add(clip, at, rng.uniform(-6, 12), colour(rng, 5))
    if breathless and rng.random() < 0.7:
        mix.add_gusts(0, SCENE_S, rng.uniform(0, 20))
    features = Hearing()(mix.total())[LOOKAHEAD_FRAMES:]
    return Stranger(rng)(features), np.array(ends)


class Windows:
    def __init__(self, rng: Generator) -> None:
        clips = read_clips()
        self._rng, self._windows = rng, []
        for _ in range(SCENES):
            features, ends = _scene(rng, clips)
            for first in rng.integers(3 * TRACE_HZ, len(features) - WINDOW_S * TRACE_HZ, 6):
                usable = np.ones(WINDOW_S * TRACE_HZ, bool)
                if rng.random() < 0.25:  # the first half minute, or a gesture
                    hidden = rng.integers(len(usable) // 2) * (rng.random() < 0.6)
                    usable[hidden : hidden + rng.integers(3 * TRACE_HZ, (12 if hidden else 28) * TRACE_HZ)] = False
                inputs, known = sound_input(features[first : first + len(usable)], usable)
                times = first / TRACE_HZ + (np.arange(POINTS // 2) + 1) / HAND_HZ
                angle = 2 * np.pi * np.interp(times, ends, np.arange(len(ends)))
                self._windows.append((inputs[0], np.array([np.cos(angle), np.sin(angle)], np.float32), known[1::2]))

    def __call__(self, count: int) -> Batch:
        inputs, hands, known = zip(*(pick(self._rng, self._windows) for _ in range(count)), strict=True)
        return np.stack(inputs), np.stack(hands), np.stack(known)


if __name__ == "__main__":
    train("mic-cycle", 9000, Windows, either_way=True)
