"""Stories as bands of every quality would record them."""

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

from breathclick.breath.filters import Butterworth
from breathclick.breath.resampling import Resampler
from breathclick.breath.trace import TRACE_HZ, Trace
from breathclick.core.samples import Floats, SampleBlock
from breathclick.gestures.heads import FRAMES_PER_STEP
from breathclick.gestures.inputs.band import BandInputs
from breathclick.simulation.background import Heartbeat
from breathclick.simulation.body import sampled
from breathclick.simulation.breaths import log_uniform
from models.training.chest.stories import Breather, Story, calibration_story, use_story
from models.training.gestures.episodes import Episode, Scene

RATE_HZ = 20


def coloured_noise(rng: Generator, rows: int, memory: float) -> Floats:
    """Of unit size, and alike over about `memory` rows."""
    keep = np.exp(-1 / memory)
    noise: Floats = lfilter([np.sqrt(1 - keep**2)], [1, -keep], rng.standard_normal(rows))
    return noise


def band_samples(rng: Generator, story: Story, sensor_seed: int) -> SampleBlock:
    """`sensor_seed` settles the kind of band and the heart, which mostly stay the same from day to day."""
    body, own = story.body[sampled(story.body, RATE_HZ)], np.random.default_rng(sensor_seed)
    rows, heart = len(body), Heartbeat(rng)
    signal = body.volume + body.touch + log_uniform(own, 0.3, 4) * body.shake
    if own.random() < 0.15:  # some belts pass no steady level
        signal = Butterworth(1, log_uniform(own, 0.01, 0.08), "highpass", RATE_HZ)(signal)
    if own.random() < 0.25:
        signal = Butterworth(2, own.uniform(2, 5), "lowpass", RATE_HZ)(signal)
    noise = log_uniform(own, 0.02, 0.7) * coloured_noise(rng, rows, 600)
    noise += log_uniform(own, 0.002, 0.07) * coloured_noise(rng, rows, log_uniform(own, 2, 15))
    noise += rng.normal(0, log_uniform(own, 0.001, 0.05), rows)
    noise += log_uniform(own, 0.01, 0.25) * (own.random() < 0.5) * heart.wave(body.times)
    noise += log_uniform(own, 0.05, 0.9) * own.choice([0, 1, -1], p=[0.7, 0.24, 0.06]) * heart.spike(body.times)
    signal = signal + noise * log_uniform(rng, 0.6, 1.4)
    if rng.random() < 0.1:
        signal[rng.integers(rows) :] += rng.normal(0, 2)
    if own.random() < 0.1:
        step = log_uniform(own, 0.01, 0.1)
        signal = np.round(signal / step) * step
    return SampleBlock(body.times, signal[:, None], ("magnitude",))


def bare_trace(block: SampleBlock) -> Trace:
    """The features alone, for a whole number of steps. Training needs no verdict on quality."""
    frames = Resampler(TRACE_HZ).push(block.times, block.values)
    trace = Trace(frames.times, frames.values[:, 0], frames.values, np.zeros(len(frames), np.uint8))
    return trace[: round(block.times[-1]) * TRACE_HZ - FRAMES_PER_STEP]


def band_episode(rng: Generator) -> Episode:
    person, seeds = Breather(rng), rng.integers(2**32, size=2)

    def scene(story: Story, sensor_seed: int) -> Scene:
        inputs = BandInputs().push(bare_trace(band_samples(rng, story, sensor_seed)))
        return Scene(inputs.astype(np.float32), story.marks)

    later_seed = seeds[int(rng.random() < 0.3)]
    return Episode(scene(calibration_story(rng, person), seeds[0]), scene(use_story(rng, person), later_seed))
