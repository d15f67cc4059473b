"""Pulses with known breathing, for the rate network and the curve generators: simulated, and from intensive care."""

import argparse
from collections.abc import Callable
from dataclasses import astuple, dataclass, fields
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.signal import butter, filtfilt, lfilter, resample_poly

from breathclick.breath.ppg.beats import PULSE_HZ
from breathclick.breath.ppg.curve import CURVE_LATE_S, FRAMES_PER_TICK, GeneratorInput
from breathclick.breath.ppg.modulations import SAMPLES_PER_TICK, TICK_HZ, Demodulator
from breathclick.breath.ppg.verdicts import PulseJudge
from breathclick.breath.trace import TRACE_HZ
from breathclick.core.kinds import SensorKind
from breathclick.core.quality import Quality
from breathclick.core.samples import Floats
from breathclick.simulation.body import BODY_HZ, rows_in, still_body
from breathclick.simulation.breaths import breath_shape, log_uniform, spread
from breathclick.simulation.distractions import wobble
from breathclick.simulation.ppg import PpgRenderer
from breathclick.simulation.ppg_physique import Physique
from models.training.corpus import corpus_folder, table_of, training_rows

SCENE_S = 200
SIMULATED, REAL = 2600, 400
RATE_OVER_S = 30
TICK_TIMES = (np.arange(SCENE_S * TICK_HZ) * SAMPLES_PER_TICK + SAMPLES_PER_TICK - 1) / PULSE_HZ


@dataclass(frozen=True)
class PulseScenes:
    """Each array is [scenes, ticks, ...]."""

    modulations: NDArray[np.float32]
    usable: NDArray[np.float32]
    generator_input: NDArray[np.float32]
    curve: NDArray[np.float32]  # FRAMES_PER_TICK values, CURVE_LATE_S late
    rate: NDArray[np.float32]  # of the breaths in the last RATE_OVER_S; NaN where there are fewer than two
    breaths: NDArray[np.float32]  # a running count, whole at each peak


def training_options(name: str, steps: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=f"Trains models/{name}.onnx.")
    parser.add_argument("--steps", type=int, default=steps)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--output", type=Path, default=Path(__file__).parents[2] / f"{name}.onnx")
    parser.add_argument("--scenes", type=Path, help="an .npz file that keeps the scenes from one run to the next")
    return parser


def all_scenes(seed: int, kept: Path | None) -> PulseScenes:
    if kept and kept.exists():
        with np.load(kept) as arrays:
            return PulseScenes(*(arrays[field.name] for field in fields(PulseScenes)))
    rng = np.random.default_rng(seed)
    patients = _patients()
    rows = [_simulated(rng) for _ in range(SIMULATED)]
    rows += [_retimed(rng, *patients[index % len(patients)]) for index in range(REAL)]
    scenes = PulseScenes(*(np.stack(column) for column in zip(*rows, strict=True)))
    if kept:
        np.savez(kept, **dict(zip((field.name for field in fields(PulseScenes)), astuple(scenes), strict=True)))
    return scenes


def with_breathless(scenes: PulseScenes, rng: Generator, count: int) -> PulseScenes:
    """Adds pulses that hold no breathing at all, whose Mayer waves must not pass for slow breaths."""
    unknown = rng.standard_normal(SCENE_S * TRACE_HZ), np.array([-1.0, 0.0]) - 2 * RATE_OVER_S
    rows = [_scene(worn_pulse(rng, np.zeros(rows_in(SCENE_S))), *unknown) for _ in range(count)]
    columns = zip(fields(PulseScenes), zip(*rows, strict=True), strict=True)
    return PulseScenes(*(np.concatenate([getattr(scenes, field.name), column]) for field, column in columns))


def _scene(pulse: Floats, volume: Floats, peaks: Floats) -> list[NDArray[np.float32]]:
    """`pulse` is at PULSE_HZ and `volume` at TRACE_HZ."""
    pulse = pulse[: SCENE_S * PULSE_HZ]
    ticks = Demodulator().push(pulse)
    usable = PulseJudge()(pulse, ticks) == Quality.GOOD
    volume = filtfilt(*butter(1, 0.03, "highpass", fs=TRACE_HZ), volume)
    volume /= 2.8 * np.sqrt(filtfilt(*butter(1, 0.008, fs=TRACE_HZ), volume**2, padtype="even", padlen=1000))
    frame_times = TICK_TIMES[:, None] + np.arange(1 - FRAMES_PER_TICK, 1) / TRACE_HZ - CURVE_LATE_S
    curve = np.interp(frame_times * TRACE_HZ, np.arange(len(volume)), volume)
    first, after = np.searchsorted(peaks, [TICK_TIMES - RATE_OVER_S, TICK_TIMES])
    span_s = peaks[after - 1] - peaks[np.minimum(first, len(peaks) - 1)]
    rate = np.where(after - first >= 2, 60 * (after - first - 1) / np.maximum(span_s, 1e-3), np.nan)
    count = np.interp(TICK_TIMES, peaks, np.arange(len(peaks)))
    arrays = ticks.modulations, usable, GeneratorInput()(ticks), curve, rate, count
    return [np.asarray(array, np.float32) for array in arrays]


def _simulated(rng: Generator) -> list[NDArray[np.float32]]:
    breaths = ordinary_breaths(rng, SCENE_S + 5)
    starts = np.cumsum([0, *map(len, breaths[:-1])])
    volume, peaks = np.concatenate(breaths), (starts + [np.argmax(breath) for breath in breaths]) / BODY_HZ
    return _scene(worn_pulse(rng, volume), volume[:: BODY_HZ // TRACE_HZ], peaks)


def worn_pulse(rng: Generator, volume: Floats, physique: Callable[[Generator], Physique] = Physique.random) -> Floats:
    """The pulse of a random person who breathes so, with the jolts and filters of a real sensor."""
    body = still_body(volume)
    for _ in range(rng.poisson(rng.choice([0.3, 4], p=[0.75, 0.25]) * (len(body) // rows_in(SCENE_S)))):
        rows = rows_in(log_uniform(rng, 0.5, 6))
        start = rng.integers(len(body) - rows)
        jolt = wobble(rng, rows, log_uniform(rng, 0.8, 6)) * np.hanning(rows)
        body.touch[start : start + rows] += log_uniform(rng, 0.05, 0.8) * jolt
    pulse = PpgRenderer(rng, rng, physique(rng)).render(body).values[:, 0]
    if rng.random() < 0.25:  # many devices filter out the baseline
        pulse = lfilter(*butter(1, log_uniform(rng, 0.05, 0.6), "highpass", fs=PULSE_HZ), pulse - pulse[0])
    return pulse


def ordinary_breaths(rng: Generator, seconds: float) -> list[Floats]:
    """One person's spells of free, paced and gliding breathing, from 4 to 45 a minute."""
    own_s = float(np.clip(4.4 * spread(rng, 0.36), 2.1, 10))
    irregularity, deepening = log_uniform(rng, 0.05, 0.3), rng.uniform(0.2, 0.9)
    breaths: list[Floats] = []
    now = 0.0
    while now < seconds:
        way = rng.choice(["free", "paced", "gliding"], p=[0.6, 0.22, 0.18])
        free = way == "free"
        from_s = own_s * spread(rng, 0.12) if free else log_uniform(rng, 1.35, 15)
        to_s = log_uniform(rng, 1.35, 13) if way == "gliding" else from_s * spread(rng, 0.1 * free)
        uneven, pause = (irregularity, rng.uniform(0, 0.3)) if free else (rng.uniform(0.02, 0.09), rng.uniform(0, 0.15))
        depth = spread(rng, 0.2) * (1 if free else rng.uniform(1, 1.8))
        start, length_s, mood = now, rng.uniform(50, 150), 0.0
        while now < min(start + length_s, seconds):
            mood = 0.7 * mood + 0.5 * rng.standard_normal()
            period_s = (from_s + (to_s - from_s) * (now - start) / length_s) * np.exp(uneven * mood)
            period_s *= spread(rng, 0.7 * uneven)
            size, rest_s = depth * (period_s / 4.4) ** deepening * spread(rng, 0.06 + 0.6 * uneven), pause * period_s
            if free and rng.random() < 0.02:  # a sigh
                period_s, size = period_s * rng.uniform(1.2, 1.8), size * rng.uniform(1.8, 3.5)
            moving = size * breath_shape(rng, rows_in(period_s - rest_s))
            if free and rng.random() < 0.1 * uneven:  # a swallow, or a pause
                rest_s += rng.uniform(1, 6)
            breaths.append(np.concatenate([moving, np.zeros(rows_in(rest_s))]))
            now += len(breaths[-1]) / BODY_HZ
    return breaths


def _patients() -> list[tuple[Floats, Floats, Floats]]:
    """Pulse, impedance and marked breaths of each training patient who has all three."""
    bands = {Path(row["file"]).name: row for row in training_rows(SensorKind.BAND)}
    patients = []
    for row in training_rows(SensorKind.PPG):
        if band := bands.get(Path(row["file"]).name):
            peaks = np.loadtxt(corpus_folder() / row["file"].replace(".csv.gz", ".breaths.csv"), skiprows=1)
            patients.append((table_of(row)[:, 0], table_of(band)[:, 0], peaks))
    return patients


def _retimed(rng: Generator, pulse: Floats, volume: Floats, peaks: Floats) -> list[NDArray[np.float32]]:
    """Played up to 1.7 times slower or a little faster, so that the patients' narrow range of rates is no clue."""
    twentieths = int(rng.integers(17, 35))
    pulse, volume = (resample_poly(signal - signal.mean(), twentieths, 20) for signal in (pulse, volume))
    start_s = int(rng.integers(len(pulse) // PULSE_HZ - SCENE_S))
    volume = volume[start_s * TRACE_HZ :][: SCENE_S * TRACE_HZ]
    return _scene(pulse[start_s * PULSE_HZ :], volume, peaks * twentieths / 20 - start_s)
