"""Stories as chest accelerometers would record them, with real body movement laid over some."""

from functools import cache

import numpy as np
from numpy.random import Generator

from breathclick.breath.filters import Butterworth
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import Floats, SampleBlock
from breathclick.gestures.inputs.accel import AccelInputs
from breathclick.simulation.accel import RATE_HZ, random_frame
from breathclick.simulation.background import Heartbeat
from breathclick.simulation.body import BODY_HZ, Body, sampled
from breathclick.simulation.breaths import log_uniform, spread
from models.training.chest.band_scenes import bare_trace, coloured_noise
from models.training.chest.stories import Breather, Story, calibration_story, use_story
from models.training.corpus import table_of, training_rows
from models.training.gestures.episodes import Episode, Scene

CLEAR_OF_MARKS_S = 2.0


@cache
def _real_movement() -> list[Floats]:
    return [table_of(row) for row in training_rows(SensorKind.ACCEL)]


def _movement(rng: Generator, rows: int) -> Floats:
    """Real walking, turning and sitting down, about its mean. Scaled down, it passes for fidgeting."""
    recording = _real_movement()[rng.integers(len(_real_movement()))]
    speed = log_uniform(rng, 0.6, 1.3)
    places = rng.uniform(0, len(recording) - rows * speed - 1) + speed * np.arange(rows)
    piece = recording[places.astype(int)] + (places % 1)[:, None] * np.diff(recording, axis=0)[places.astype(int)]
    moved: Floats = (piece - piece.mean(axis=0)) @ random_frame(rng)
    return moved


def _direction(rng: Generator, leaning_to: tuple[float, float, float], stray: float) -> Floats:
    vector = np.array(leaning_to) + rng.normal(0, stray, 3)
    unit: Floats = vector / np.linalg.norm(vector)
    return unit


def _noise(rng: Generator, body: Body, breath_g: float) -> Floats:
    """Columns are down, the way that breathing tilts, and sideways."""
    rows, heart = len(body), Heartbeat(rng)
    hiss = rng.normal(0, min(log_uniform(rng, 0.0012, 0.009), 0.7 * breath_g), (rows, 3)) * rng.uniform(0.6, 1.2, 3)
    thumps = np.outer(heart.thump(body.times), _direction(rng, (0, 0.6, 0), 0.6))
    pulse = np.outer(heart.wave(body.times), _direction(rng, (0, 0, 0), 1))
    noise = hiss + min(log_uniform(rng, 0.003, 0.045), 2.5 * breath_g) * thumps + log_uniform(rng, 5e-4, 0.006) * pulse
    if rng.random() < 0.6:  # many sensors sample at half this rate
        noise = np.column_stack([np.interp(body.times, body.times[::2], column[::2]) for column in noise.T])
    for memory_s, size in ((log_uniform(rng, 0.1, 0.8), 0.16), (log_uniform(rng, 2, 20), 0.6)):
        wander = np.column_stack([coloured_noise(rng, rows, memory_s * RATE_HZ) for _ in range(3)])
        noise += breath_g * size * log_uniform(rng, 0.1, 1) * wander * [0.4, 1, rng.uniform(0.5, 1.5)]
    for _ in range(rng.poisson(0.7)):
        noise[rng.integers(rows) :] += rng.normal(0, 1, 3) * log_uniform(rng, 0.002, 0.03) * [0.3, 1, 1]
    return noise


def accel_samples(rng: Generator, story: Story, breath_g: float) -> SampleBlock:
    body = story.body[sampled(story.body, RATE_HZ)]
    rows = len(body)
    volume = Butterworth(1, 0.01, "highpass", RATE_HZ)(body.volume)
    values = breath_g * np.outer(volume, _direction(rng, (0, 1, 0), 0.15))
    lagging = volume - Butterworth(1, log_uniform(rng, 0.1, 1), "lowpass", RATE_HZ)(volume)
    values += breath_g * rng.uniform(0, 0.5) * np.outer(lagging, _direction(rng, (0, 0, 1), 0.4))
    if rng.random() < 0.35:  # the chest wall's own acceleration, which shows in quick breaths
        smooth = Butterworth(2, 3, "lowpass", RATE_HZ)(volume)
        push = np.gradient(np.gradient(smooth)) * RATE_HZ**2
        values += breath_g * rng.uniform(0, 0.012) * np.outer(push, _direction(rng, (0, 0, 0), 1))
    values += breath_g * np.outer(body.touch, _direction(rng, (0, 0.7, 0), 0.5))
    values += log_uniform(rng, 0.4, 1.6) * np.outer(body.shake, _direction(rng, (0.5, 0.5, 0), 0.5))
    leant = np.cumsum(story.body.lean)[sampled(story.body, RATE_HZ)] / BODY_HZ
    values += np.outer(leant, _direction(rng, (0, 1, 0), 0.6)) * [0.2, 1, 1]
    values += _noise(rng, body, breath_g)
    if rng.random() < (0.15 if story.marks else 0.6):
        free = np.ones(rows)
        for mark in story.marks:
            free[(body.times > mark.start - CLEAR_OF_MARKS_S) & (body.times < mark.end + CLEAR_OF_MARKS_S)] = 0
        free = np.convolve(free, np.ones(RATE_HZ) / RATE_HZ, "same")
        values += min(log_uniform(rng, 0.04, 2), 1) * free[:, None] * _movement(rng, rows)
    return SampleBlock(body.times, (values + np.array([1, 0, 0])) @ random_frame(rng), ("x", "y", "z"))


def accel_episode(rng: Generator) -> Episode:
    """The sensor lies at another angle each time."""
    person, breath_g = Breather(rng, own_share=0.3), log_uniform(rng, 0.009, 0.06)

    def scene(story: Story) -> Scene:
        inputs = AccelInputs().push(bare_trace(accel_samples(rng, story, breath_g * spread(rng, 0.3))))
        return Scene(inputs.astype(np.float32), story.marks)

    return Episode(scene(calibration_story(rng, person)), scene(use_story(rng, person)))
