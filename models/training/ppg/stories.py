"""Long stretches of pulse with slow gestures in them, each seen through a response fitted on another stretch."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np
from numpy.random import Generator

from breathclick.breath.ppg.beats import PULSE_HZ
from breathclick.breath.ppg.curve import FRAMES_PER_TICK
from breathclick.breath.ppg.front_end import PpgFrontEnd
from breathclick.breath.ppg.modulations import LATE_S, TICK_HZ
from breathclick.breath.trace import Trace
from breathclick.core.kinds import BREATHS_OF, Gesture, SensorKind
from breathclick.core.quality import Quality
from breathclick.core.samples import Floats, SampleBlock
from breathclick.gestures.heads import STEP_HZ
from breathclick.gestures.inputs.ppg import PERSONAL_CHANNELS, PpgInputs
from breathclick.gestures.inputs.ppg_response import Response, Swings, TimedTrial, fit_response
from breathclick.simulation.body import BODY_HZ, rows_in
from breathclick.simulation.breaths import Breathing, breath_shape, log_uniform, spread
from breathclick.simulation.distractions import Distraction, distraction
from breathclick.simulation.patterns import STANDARD_PARTS
from breathclick.simulation.ppg_physique import Physique
from breathclick.simulation.style import Style
from models.training.chest.real_breathing import real_shape
from models.training.corpus import table_of, training_rows
from models.training.gestures.episodes import REST_S, Episode, MarkedPattern, Scene, trial_order
from models.training.ppg.scenes import ordinary_breaths, worn_pulse

SPEED = STEP_HZ // TICK_HZ  # the networks take one step for each tick, as if time ran so much faster
CALIBRATION_S, USE_S, CROP_S = 480, 900, 200
CLEAR_SHARE = 0.15
UNCALIBRATED_SHARE = 0.06
_DISTRACTIONS = (Distraction.SIGH, Distraction.SIGH, Distraction.YAWN, Distraction.SPEECH, Distraction.COUGH)


@cache
def real_traces() -> list[Trace]:
    return [_trace(table_of(row)[:, 0]) for row in training_rows(SensorKind.PPG)]


def ppg_episode(rng: Generator) -> Episode:
    """Its later scene is long, and is seen through the response that the calibration gives. `cropped` takes a piece."""
    volume, marks = _day(rng, CALIBRATION_S + USE_S)
    trials = [mark for mark in marks if mark.end < CALIBRATION_S - 3]
    if not trials:
        return ppg_episode(rng)
    trace = _trace(worn_pulse(rng, volume, _physique(rng)))
    response = _response(rng, trace.between(0, CALIBRATION_S), trials)
    whole = _scene(trace, response, marks)
    calibration = replace(whole, inputs=whole.inputs[: CALIBRATION_S * TICK_HZ])
    if rng.random() < 0.2:
        return Episode(calibration, _scene(real_traces()[rng.integers(len(real_traces()))], response, []))
    later = tuple(mark.shifted(-CALIBRATION_S / SPEED) for mark in whole.marks)
    return Episode(calibration, Scene(whole.inputs[CALIBRATION_S * TICK_HZ :], later))


def cropped(rng: Generator, episode: Episode) -> Episode:
    first = int(rng.integers(len(episode.use.inputs) - CROP_S * TICK_HZ))
    factors = np.ones(episode.use.inputs.shape[1], np.float32)
    factors[1:5] = np.where(rng.random(4) < 0.25, -1, 1)  # so that no simulated person is learnt by heart
    factors[-PERSONAL_CHANNELS:] = rng.random() > UNCALIBRATED_SHARE
    offsets = np.zeros_like(factors)
    offsets[-4:] = rng.normal(0, 0.12, 4)
    marks = (mark.shifted(-first / STEP_HZ) for mark in episode.use.marks)
    inputs = (episode.use.inputs[first : first + CROP_S * TICK_HZ] + offsets) * factors
    use = Scene(inputs, tuple(mark for mark in marks if -1 < mark.start < CROP_S / SPEED))
    taught = (episode.calibration.inputs[: 300 * TICK_HZ] + offsets) * factors
    return Episode(replace(episode.calibration, inputs=taught), use)


def idle_trace(rng: Generator, seconds: int) -> Trace:
    if rng.random() < 0.5:
        real = real_traces()[rng.integers(len(real_traces()))]
        return real[FRAMES_PER_TICK * rng.integers(len(real) // FRAMES_PER_TICK - seconds * TICK_HZ) :]
    return _trace(worn_pulse(rng, _day(rng, seconds + 2, gestures=False)[0], _physique(rng)))


def _physique(rng: Generator) -> Callable[[Generator], Physique]:
    murk = rng.uniform(0.15, 1.15)  # the murkiest pulses teach nothing
    return Physique.clear if rng.random() < CLEAR_SHARE else partial(Physique.random, murk=murk)


def _trace(pulse: Floats) -> Trace:
    return PpgFrontEnd().push(SampleBlock(np.arange(len(pulse)) / PULSE_HZ, pulse[:, None], ("ppg",)))


def _scene(trace: Trace, response: Response, marks: list[MarkedPattern]) -> Scene:
    """Timed as the ticks show the breaths, which is LATE_S after they were taken."""
    inputs = PpgInputs(response).push(trace).astype(np.float16)
    return Scene(inputs, tuple(mark.shifted(LATE_S, SPEED) for mark in marks))


def _response(rng: Generator, trace: Trace, trials: list[MarkedPattern]) -> Response:
    """Fitted on the true times, blurred as calibration's alignment blurs them."""
    ticks = trace[::FRAMES_PER_TICK]
    late_s, stretch = LATE_S - ticks.times[0] + rng.normal(0, 0.25), np.exp(rng.normal(0, 0.03, 2))
    attempts = []
    for trial in trials:
        assert trial.gesture
        starts = [start for start, _ in trial.spans]
        quick_s = (starts[2] if trial.gesture is Gesture.SOS else trial.end) - starts[1]
        quick_s /= 1 if trial.gesture is Gesture.SOS else len(starts) - 1
        deep_s, quick_s = stretch * (starts[1] - starts[0], quick_s)
        attempts.append(
            TimedTrial(trial.gesture, (trial.start + late_s + rng.normal(0, 0.15)) * TICK_HZ, deep_s, quick_s)
        )
    return fit_response(Swings()(ticks.features), ticks.quality == Quality.GOOD, attempts)


def _slow_style(rng: Generator) -> Style:
    deep_s = log_uniform(rng, 4, 8.2)
    style = Style.random(rng)
    return replace(
        style,
        deep_s=deep_s,
        quick_s=max(deep_s * rng.uniform(0.3, 0.47), 1.6),
        gap_s=2 * style.gap_s,
        depth=style.depth * log_uniform(rng, 0.65, 1.15),
        quick_share=rng.uniform(0.35, 0.8),
        unsteadiness=rng.uniform(0.035, 0.1),
    )


def _day(rng: Generator, seconds: float, gestures: bool = True) -> tuple[Floats, list[MarkedPattern]]:
    """Rest, the trials of a calibration, and then gestures now and then."""
    style, shape = _slow_style(rng), real_shape if rng.random() < 0.6 else breath_shape
    parts: list[Floats] = []
    marks: list[MarkedPattern] = []
    rows, due_s, order = 0, REST_S * SPEED if gestures else np.inf, trial_order(rng)
    for breath in ordinary_breaths(rng, seconds + 5):
        now = rows / BODY_HZ
        if due_s <= now:
            gesture = order[len(marks)] if len(marks) < len(order) else list(Gesture)[rng.integers(len(Gesture))]
            done = style.perform(rng, BREATHS_OF[gesture], shape)
            marks.append(MarkedPattern(gesture, STANDARD_PARTS[gesture], done.breaths).shifted(now))
            due_s = marks[-1].end + (rng.uniform(1, 4) if now < CALIBRATION_S else log_uniform(rng, 2, 40))
            breath = np.concatenate([done.volume, np.zeros(rows_in(rng.uniform(0, 1.2) ** 2)), breath])
        elif rng.random() < 0.02:
            which = _DISTRACTIONS[rng.integers(len(_DISTRACTIONS))]
            breath = np.concatenate([distraction(which, rng, Breathing()).volume * spread(rng, 0.2), breath])
        parts.append(breath)
        rows += len(breath)
        if rows >= rows_in(seconds):
            break
    return np.concatenate(parts), marks
