"""Training windows for the breath-cycle network: breathing with known peaks, under every kind of disturbance."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d, percentile_filter
from scipy.signal import butter, find_peaks, lfilter

from breathclick.core.samples import Floats
from breathclick.monitor.breathing.cycle import CURVE_HZ, POINTS, Singles, network_input, without_drift

FINE_HZ = 20
SCENE_S = 200
SCENE_POINTS = SCENE_S * CURVE_HZ
Random = np.random.Generator


@dataclass(frozen=True)
class MarkedBreathing:
    curve: Floats  # at FINE_HZ
    peaks_s: Floats


def spread(random: Random, low: float, high: float, size: int | tuple[int, int] | None = None) -> Floats:
    return np.asarray(np.exp(random.uniform(np.log(low), np.log(high), size)))


def one_breath(random: Random, frames: int, shape: Floats, level: tuple[float, float, float]) -> tuple[Floats, float]:
    """The curve from one trough through the peak to the next trough, and where its peak is, from 0 to 1."""
    inhale, hold, pause, decay = shape * np.exp(random.normal(0, 0.12, 4))
    start, top, end = level
    at = np.arange(frames) / frames
    rise = 0.5 - 0.5 * np.cos(np.pi * np.clip(at / inhale, 0, 1))
    falling = np.clip((at - inhale - hold) / max(1 - inhale - hold - pause, 0.15), 0, 1)
    fall = 0.5 + 0.5 * np.cos(np.pi * falling ** (1 / (1 + decay)))
    return np.where(at < inhale, start + (top - start) * rise, end + (top - end) * fall), inhale + hold / 2


def invented_breathing(random: Random) -> MarkedBreathing:
    """Stretches of slow, usual and fast breathing, paced or ragged, with sighs and held breaths."""
    parts: list[Floats] = []
    peaks: list[float] = []
    frames, level, change_at, growth = 0, 0.0, 0, random.uniform(0, 1.1)
    while frames < (SCENE_S + 20) * FINE_HZ:
        if frames >= change_at:
            change_at = frames + int(spread(random, 25, 400) * FINE_HZ)
            low, high = [(3.7, 9), (9, 24), (24, 52)][random.choice(3, p=[0.3, 0.54, 0.16])]
            period_s = 60 / random.uniform(low, high)
            ragged = spread(random, 0.02, 0.3)
            uneven = min(float(ragged * spread(random, 0.8, 3)), 0.5)
            depth = (period_s / 4) ** growth * np.exp(random.normal(0, 0.3))
            shape = random.uniform([0.25, -0.2, -0.15, 0], [0.55, 0.2, 0.4, 0.8]).clip(0)
        stretch = np.exp(random.normal(0, ragged))
        size = depth * stretch**0.6 * np.exp(random.normal(0, uneven))
        sigh = period_s < 7 and random.random() < ragged / 5
        if sigh:
            stretch, size = stretch * random.uniform(1.2, 2), size * random.uniform(2, 5)
        end = 0.7 * level + random.normal(0, 0.35 * uneven * depth)
        count = int(np.clip(period_s * stretch, 1.05, 18) * FINE_HZ)
        breath, peak = one_breath(random, count, shape, (level, max(level, end) + size, end))
        peak_frame = int(peak * count)
        if random.random() < ragged / 5:
            held = int(spread(random, 1, 12) * FINE_HZ)
            at = peak_frame if random.random() < 0.25 else count - 1
            breath = np.insert(breath, at, np.full(held, breath[at]))
            peak_frame += held // 2 * (at == peak_frame)
        peaks.append((frames + peak_frame) / FINE_HZ)
        parts.append(breath)
        frames, level = frames + len(breath), end
    return MarkedBreathing(np.concatenate(parts), np.array(peaks))


def recorded_breathing(data: Path) -> list[MarkedBreathing]:
    """The band recordings marked for training. The concert set has no marks, so its clear peaks serve as marks."""
    found = []
    with (data / "index.csv").open() as index:
        rows = [row for row in csv.DictReader(index) if (row["sensor"], row["use"]) == ("band", "train")]
    for row in rows:
        if row["origin"] not in ("bidmc", "concert"):
            continue
        curve = np.loadtxt(data / row["file"], delimiter=",", skiprows=1, usecols=1)
        curve -= np.median(curve)
        smooth = gaussian_filter1d(curve, 0.3 * FINE_HZ)
        if row["origin"] == "bidmc":
            marks = np.loadtxt(data / row["file"].replace(".csv.gz", ".breaths.csv"), skiprows=1)
            tops = find_peaks(smooth, prominence=0.1 * smooth.std())[0] / FINE_HZ
            peaks = np.unique(tops[np.abs(tops - marks[:, None]).argmin(axis=1)])
        else:
            usual = percentile_filter(smooth, 85, 30 * FINE_HZ) - percentile_filter(smooth, 15, 30 * FINE_HZ)
            peaks = find_peaks(smooth, prominence=0.3 * usual)[0] / FINE_HZ
            if len(find_peaks(smooth, prominence=0.08 * usual)[0]) > 1.08 * len(peaks):
                continue  # too many peaks are doubtful
        found.append(MarkedBreathing(curve, peaks))
    return found


def retimed(random: Random, breathing: MarkedBreathing) -> MarkedBreathing | None:
    stretch = float(spread(random, 0.75, 1.5))
    curve = breathing.curve
    if random.random() < 0.3:  # slowed this much, a heartbeat would pass for a breath, so it is smoothed away
        stretch, curve = float(spread(random, 1.5, 3.5)), gaussian_filter1d(curve, 0.35 * FINE_HZ)
    spare_s = len(curve) / FINE_HZ - SCENE_S / stretch
    if spare_s < 0:
        return None
    start = random.uniform(0, spare_s)
    at = start * FINE_HZ + np.arange(SCENE_S * FINE_HZ) / stretch
    return MarkedBreathing(np.interp(at, np.arange(len(curve)), curve), (breathing.peaks_s - start) * stretch)


def thinned(fine: Floats) -> Floats:
    return np.asarray(fine[: SCENE_S * FINE_HZ].reshape(SCENE_POINTS, -1).mean(axis=1))


def as_sensed(random: Random, breathing: MarkedBreathing) -> tuple[Floats, Floats]:
    """The curve as some sensor bends it, with a typical swing of 1, and the turns of the hand."""
    curve = thinned(breathing.curve)
    curve = (curve - np.median(curve)) / np.ptp(np.percentile(curve, [10, 90]))
    if random.random() < 0.2:
        curve = np.clip(curve, *np.percentile(curve, [random.uniform(0, 20), random.uniform(75, 100)]))
    if random.random() < 0.3:  # a tilting chest shows flow as well as volume
        flow = np.gradient(curve)
        curve = curve + random.normal(0, 0.15) * flow / flow.std()
    if random.random() < 0.25:
        curve = curve + random.normal(0, 0.35) * np.tanh(curve) ** 2
    if random.random() < 0.6:
        curve = lfilter(*butter(random.integers(1, 3), spread(random, 0.01, 0.07), "highpass", fs=CURVE_HZ), curve)
    times = (np.arange(SCENE_POINTS) + 0.375) / CURVE_HZ
    turns = np.interp(times, breathing.peaks_s, np.arange(len(breathing.peaks_s)), left=np.nan, right=np.nan)
    return curve, turns


def heartbeat(random: Random) -> Floats:
    count = SCENE_S * FINE_HZ
    wander = gaussian_filter1d(random.normal(size=count), spread(random, 1, 6) * FINE_HZ)
    beats = np.cumsum(random.uniform(48, 115) / 60 * (1 + spread(random, 0.01, 0.08) * wander / wander.std())) / FINE_HZ
    sizes = [1, spread(random, 0.1, 1.2), spread(random, 0.05, 0.8)]
    return thinned(np.sum([s * np.sin(2 * np.pi * (n * beats + random.random())) for n, s in enumerate(sizes, 1)], 0))


def noise(random: Random) -> Floats:
    """From hiss to sway and drift, steady or in bursts."""
    hertz = np.fft.rfftfreq(SCENE_POINTS, 1 / CURVE_HZ)
    colour = (hertz**2 + spread(random, 0.02, 0.4) ** 2) ** (-random.uniform(0, 1.8) / 2)
    wave = np.fft.irfft(colour * (random.normal(size=len(hertz)) + 1j * random.normal(size=len(hertz))))
    if random.random() < 0.5:
        swell = gaussian_filter1d(random.normal(size=SCENE_POINTS), spread(random, 1, 10) * CURVE_HZ)
        wave *= np.exp(random.uniform(0, 0.8) * swell / swell.std())
    return np.asarray(wave / (wave - gaussian_filter1d(wave, 3 * CURVE_HZ)).std())


def jolts(random: Random) -> Floats:
    """Steps, bumps and shakes, as from touching the sensor or shifting in a chair."""
    wave = np.zeros(SCENE_POINTS)
    for at in random.integers(0, SCENE_POINTS - 20, random.integers(1, 8)):
        size, length = random.normal(0, 1.5), random.integers(1, 16)
        wave[at : at + length] += size * random.normal(size=length) * random.random()
        if random.random() < 0.5:
            wave[at:] += size * np.exp(-np.arange(SCENE_POINTS - at) / (spread(random, 1, 100) * CURVE_HZ))
    return np.asarray(gaussian_filter1d(wave, spread(random, 0.3, 3)))


class Scenes:
    """Pools of breathing and of disturbances. Each window mixes fresh cuts from them."""

    def __init__(self, random: Random, data: Path, count: int) -> None:
        self._random = random
        recorded = recorded_breathing(data)
        real = [retimed(random, recorded[n % len(recorded)]) for n in range(count // 4)]
        scenes = [*filter(None, real), *(invented_breathing(random) for _ in range(count - count // 4))]
        sensed = [as_sensed(random, scene) for scene in scenes]
        self._curves = np.array([curve for curve, _ in sensed])
        self._turns = np.array([turns for _, turns in sensed])
        self._hearts, self._noises, self._jolts = (
            np.array([make(random) for _ in range(count // 3)]) for make in (heartbeat, noise, jolts)
        )

    def _cuts(self, count: int, *pools: Floats) -> list[Floats]:
        rows = self._random.integers(0, len(pools[0]), (count, 1))
        points = self._random.integers(10 * CURVE_HZ, SCENE_POINTS - POINTS, (count, 1)) + np.arange(POINTS)
        return [pool[rows, points] for pool in pools]

    def batch(self, count: int) -> tuple[Singles, Singles, NDArray[np.bool_]]:
        """The network's input, the true hands [count, 2, POINTS / 2], and where they are known."""
        random, column = self._random, (count, 1)
        curves, turns = self._cuts(count, self._curves, self._turns)
        sign = np.where(random.random(column) < 0.35, -1, 1) * (random.random(column) > 0.07)  # 0: nobody breathes
        curves = curves * sign + self._cuts(count, self._noises)[0] * spread(random, 0.008, 0.45, column)
        curves += self._cuts(count, self._hearts)[0] * spread(random, 0.01, 0.6, column) * (random.random(column) < 0.8)
        curves += self._cuts(count, self._jolts)[0] * (random.random(column) < 0.3)
        points = np.arange(POINTS)
        usable = points >= random.integers(0, POINTS - 7 * CURVE_HZ, column) * (random.random(column) < 0.15)
        hole = random.integers(0, POINTS, column)
        usable &= (points < hole) | (points >= hole + random.integers(2, 50, column) * (random.random(column) < 0.2))
        usable[usable.sum(axis=1) < 5 * CURVE_HZ] = True
        for row in np.flatnonzero(~usable.all(axis=1)):
            curves[row] = np.interp(points, points[usable[row]], curves[row, usable[row]])
        angles = 2 * np.pi * turns[:, 1::2]
        hands = np.nan_to_num(np.stack([np.cos(angles) * sign, np.sin(angles) * sign], axis=1)).astype(np.float32)
        return network_input(without_drift(curves), usable), hands, usable[:, 1::2] & np.isfinite(angles)
