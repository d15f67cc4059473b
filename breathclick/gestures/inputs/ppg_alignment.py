"""Finds where and how fast each cued gesture was made, when no single trial shows it. All trials together do."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from breathclick.breath.ppg.curve import FRAMES_PER_TICK
from breathclick.breath.ppg.modulations import LATE_S, TICK_HZ
from breathclick.core.kinds import Gesture
from breathclick.core.marks import SKIP
from breathclick.core.quality import Quality
from breathclick.core.samples import Floats
from breathclick.gestures.inputs.ppg_response import (
    LAGS_S,
    STRIDE,
    Flags,
    Response,
    Surprise,
    Swings,
    TimedTrial,
    fit_response,
    fit_whitening,
    mean_tempo,
    ridge,
)
from breathclick.gestures.profile.profile import Take

STARTS, ROUNDS = 6, 3
FEWEST_TRIALS = 3  # of all gestures together, since they share one response
LEAST_GOOD_SHARE = 0.8
_QUICK_S, _DEEP_IN_QUICKS = np.geomspace(1.5, 4.4, 12), np.geomspace(1.5, 3.5, 9)
_DELAYS = np.arange(-1, 15)  # ticks from the cue to the start
_DELAY_ODDS = -0.5 * ((_DELAYS / TICK_HZ - 0.8) / 0.6) ** 2
_UNSTEADINESS = 0.06
_TEMPOS, _BALANCES = np.arange(-3, 4) * 0.04, np.array([-0.06, 0, 0.06])  # logs, about the person's own
_WINDOW = np.arange(-TICK_HZ, 32 * TICK_HZ, STRIDE)  # ticks about a start

Windows = dict[Gesture, Floats]


@dataclass(frozen=True)
class _Trial:
    gesture: Gesture
    tick: int
    allowed_s: float


def response_from(takes: Sequence[Take]) -> Response | None:
    """From the trials of standard gestures that were made on a good signal. None where there are too few."""
    swings, sound, cued, first = [], [], [], 0
    for take in takes:
        ticks = take.trace[::FRAMES_PER_TICK]
        times, good = ticks.times - LATE_S, ticks.quality == Quality.GOOD
        for mark in take.marks:
            during = (mark.start <= times) & (times <= mark.end)
            if mark.label == SKIP or mark.gesture in (take.own or ()):
                good[during] = False
            elif mark.gesture and during.any() and good[during].mean() > LEAST_GOOD_SHARE:
                cued.append(_Trial(mark.gesture, first + int(during.argmax()), mark.end - mark.start))
        if len(ticks):
            swings.append(Swings()(ticks.features))
            sound.append(good)
            first += len(ticks)
    return _learn(np.concatenate(swings), np.concatenate(sound), cued) if len(cued) >= FEWEST_TRIALS else None


def _learn(swings: Floats, sound: Flags, cued: Sequence[_Trial]) -> Response:
    """Places the attempts by the response and fits the response to the attempts, in turns."""
    whitening = fit_whitening(swings, sound)
    windows = _windows(whitening, swings, sound, cued)
    # Quick breaths at a wrong tempo can lock on to noise, so several tempos are followed for a while.
    guesses = [_refined(guess, windows, cued) for guess in _first_guesses(whitening, windows, cued)]
    response = max(guesses, key=lambda guess: _attempts(guess, windows, cued)[1] + _usual_balance(guess))
    for _ in range(ROUNDS):
        attempts, _ = _attempts(response, _windows(response.whitening, swings, sound, cued), cued)
        response = fit_response(swings, sound, attempts)
    return response


def _usual_balance(response: Response) -> float:
    return float(-0.5 * (np.log(response.quick_s / response.deep_s / 0.42) / 0.15) ** 2)


def _windows(whitening: Floats, swings: Floats, sound: Flags, cued: Sequence[_Trial]) -> Windows:
    """For each gesture, the surprise as [cued, delays, channels, ticks]."""
    margin = STRIDE * len(_WINDOW) + len(_DELAYS)
    padded = np.pad(Surprise(whitening)(swings)[0] * sound[:, None], ((margin, margin), (0, 0)))
    every = sliding_window_view(padded, STRIDE * len(_WINDOW), axis=0)[..., ::STRIDE]
    ticks = {gesture: [one.tick for one in _cued(cued, gesture)] for gesture in Gesture}
    return {gesture: every[np.add.outer(at, margin + _WINDOW[0] + _DELAYS)] for gesture, at in ticks.items() if at}


def _first_guesses(whitening: Floats, windows: Windows, cued: Sequence[_Trial]) -> list[Response]:
    """For each tempo of the quick breaths, the length of the deep one that explains most of the trials' average."""
    weights = np.exp(3 * _DELAY_ODDS) / np.exp(3 * _DELAY_ODDS).sum()
    means = {gesture: np.einsum("ndct,d->tc", trials, weights) / len(trials) for gesture, trials in windows.items()}
    allowed_s = {gesture: np.median([one.allowed_s for one in _cued(cued, gesture)]) for gesture in windows}
    guesses = []
    for quick_s in _QUICK_S:
        options = []
        for deep_s in quick_s * _DEEP_IN_QUICKS:
            attempts = [TimedTrial(gesture, 0, deep_s, quick_s) for gesture in windows]
            answer, explained = _answer([(one, means[one.gesture], len(windows[one.gesture])) for one in attempts])
            fits = all(0.5 < sum(one.lengths_s) / allowed_s[one.gesture] < 1 for one in attempts)
            options.append(((fits, explained), Response(whitening, answer, deep_s, quick_s)))
        guesses.append(max(options, key=lambda option: option[0]))
    return [response for _, response in sorted(guesses, key=lambda guess: guess[0])[-STARTS:]]


def _answer(seen: Sequence[tuple[TimedTrial, Floats, int]]) -> tuple[Floats, float]:
    """From attempts, each with its window of surprise and its weight: the answer, and how much that explains."""
    echoes = np.array([attempt.echoes(_WINDOW) * weight**0.5 for attempt, _, weight in seen]).reshape(-1, len(LAGS_S))
    products = echoes.T @ np.concatenate([surprise * weight**0.5 for _, surprise, weight in seen])
    answer = ridge(echoes.T @ echoes, products)
    return answer, float((answer * products).sum())


def _refined(response: Response, windows: Windows, cued: Sequence[_Trial]) -> Response:
    attempts, _ = _attempts(response, windows, cued)
    trials = [
        (one, trial) for gesture in windows for one, trial in zip(_cued(cued, gesture), windows[gesture], strict=True)
    ]
    seen = [
        (replace(attempt, start_tick=attempt.start_tick - one.tick - _DELAYS[0]), trial[0].T, 1)
        for attempt, (one, trial) in zip(attempts, trials, strict=True)
    ]
    return Response(response.whitening, _answer(seen)[0], *mean_tempo(attempts))


def _cued(cued: Sequence[_Trial], gesture: Gesture) -> list[_Trial]:
    return [one for one in cued if one.gesture is gesture]


def _attempts(response: Response, windows: Windows, cued: Sequence[_Trial]) -> tuple[list[TimedTrial], float]:
    """The expected delay and tempo of each attempt (the likeliest would follow the noise), and their log-likelihood."""
    tempo, balance = np.array(list(product(_TEMPOS, _BALANCES))).T
    lengths_s = np.exp([tempo - 0.6 * balance, tempo + balance]).T * [response.deep_s, response.quick_s]
    prior = _DELAY_ODDS[:, None] - 0.5 * (tempo**2 + balance**2) / _UNSTEADINESS**2
    attempts, likelihood = [], 0.0
    for gesture, trials in windows.items():
        ways = [TimedTrial(gesture, 0, *lengths) for lengths in lengths_s]
        expected = np.array([(way.echoes(_WINDOW) @ response.answer).T.ravel() for way in ways])
        match = trials.reshape(*trials.shape[:2], -1) @ expected.T - 0.5 * (expected**2).sum(axis=1)
        for one, odds in zip(_cued(cued, gesture), match + prior, strict=True):
            chances = np.exp(odds - odds.max())
            likelihood += odds.max() + np.log(chances.sum())
            chances /= chances.sum()
            deep_s, quick_s = chances.sum(axis=0) @ lengths_s
            attempts.append(TimedTrial(gesture, one.tick + chances.sum(axis=1) @ _DELAYS, deep_s, quick_s))
    return attempts, likelihood
