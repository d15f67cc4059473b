"""Makes models/KIND-background.npz: scenes of life with no gesture in them, against which calibration tries a pattern.

python -m models.training.gestures.backgrounds [KIND...]
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.random import Generator

from breathclick.breath.mic.hearing import FEATURE_COUNT, Feature
from breathclick.breath.trace import TRACE_HZ
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import Floats
from breathclick.simulation.breaths import log_uniform
from models.training.chest.accel_scenes import accel_samples
from models.training.chest.band_scenes import band_samples, bare_trace
from models.training.chest.stories import Breather, idle_story
from models.training.mic.clips import read_clips
from models.training.mic.scenes import idle_scene
from models.training.ppg.stories import idle_trace

SCENES, FRAMES = 36, 99 * TRACE_HZ  # an hour
SEED = 1000  # no training run has it


def _source(kind: SensorKind, rng: Generator) -> tuple[Callable[[], Floats], Floats]:
    """A maker of scenes, with the breath and the features side by side, and the step that rounds each column."""

    def without_breath(features: Floats) -> Floats:  # only the pulse's networks read it
        return np.column_stack([np.zeros(len(features)), features])

    def band() -> Floats:
        samples = band_samples(rng, idle_story(rng, Breather(rng)), int(rng.integers(2**32)))
        return without_breath(bare_trace(samples).features)

    def accel() -> Floats:
        samples = accel_samples(rng, idle_story(rng, Breather(rng)), log_uniform(rng, 0.009, 0.06))
        return without_breath(bare_trace(samples).features)

    def ppg() -> Floats:
        trace = idle_trace(rng, FRAMES // TRACE_HZ + 1)
        return np.column_stack([trace.breath, trace.features])

    match kind:
        case SensorKind.BAND:
            return band, np.array([1, 0.004])
        case SensorKind.ACCEL:
            return accel, np.array([1, 0.0004, 0.0004, 0.0004])
        case SensorKind.PPG:
            return ppg, np.array([0.02, 0.002, 0.004, 0.004, 0.004, 0.004, 0.02])
        case SensorKind.MIC:
            clips, steps = read_clips(), np.where(np.arange(FEATURE_COUNT) < Feature.BREATH_DB, 0.05, 0.7)
            steps[Feature.ROOM_DB] = 20
            return lambda: without_breath(idle_scene(rng, clips).inputs), np.array([1, *steps])


def main() -> None:
    for kind in map(SensorKind, sys.argv[1:] or SensorKind):
        scene, step = _source(kind, np.random.default_rng(SEED))
        levels = np.round(np.array([scene()[:FRAMES] for _ in range(SCENES)]) / step).astype(np.int16)
        path = Path(__file__).parents[2] / f"{kind}-background.npz"
        np.savez_compressed(path, levels=np.asfortranarray(levels.transpose(1, 0, 2)), step=step)


if __name__ == "__main__":
    main()
