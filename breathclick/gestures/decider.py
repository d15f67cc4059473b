"""Turns what the matcher says into observations. Doubt means silence."""

from collections.abc import Mapping

import numpy as np
from scipy.special import expit

from breathclick.breath.filters import Recent
from breathclick.core.events import BreathCounted, GestureEvent, Observation, QuickBreath, Rejection
from breathclick.core.kinds import Gesture
from breathclick.core.quality import Quality
from breathclick.core.samples import Floats
from breathclick.gestures.heads import QUICK_ROW
from breathclick.gestures.kinds import KindDesign
from breathclick.gestures.matcher import UNDER_WAY, Matched
from breathclick.gestures.profile.fit import Fit
from breathclick.gestures.profile.profile import GestureSetting

GESTURES = list(Gesture)
ATTEMPT_THRESHOLD = 0.0  # likelier than not: worth telling the user why nothing happened
SENSITIVITY_RANGE = 6.0  # log-odds between the ends of the sensitivity scale
LOWEST_THRESHOLD = 0.7
WAIT_S = 0.6  # after a gesture's end: a single click is the start of a double, so wait for one more breath
OVERLAP_S = 1.0  # an attempt that began this long before the last one ended is that one again
CLEAN_BEFORE_S = 0.5
QUICK_APART_S = 0.45
COUNT_SURE = 0.4  # the log-odds, either way, from which a gesture is taken to be under way or not
STEADY_STEPS = 3  # odds are averaged over so many steps, so that one confident moment is not enough
ENDED_STEPS, ONSET_STEPS = 10, 3
UNCLEAR = "It was not clear enough. Make the deep breath deep and the quick ones sharp, then breathe as usual."
UNLIKE = "It was not clear enough. Make your pattern as you taught it, then breathe as usual."
SWITCHED_OFF = "That gesture is switched off."
DEFAULT_SETTINGS = dict.fromkeys(Gesture, GestureSetting())


def thresholds_for(design: KindDesign, fit: Fit, settings: Mapping[Gesture, GestureSetting]) -> Floats:
    fitted = np.array([fit.thresholds.get(gesture, design.uncalibrated_threshold) for gesture in Gesture])
    sensitivities = np.array([settings[gesture].sensitivity for gesture in Gesture])
    return np.asarray(np.maximum(fitted + SENSITIVITY_RANGE * (0.5 - sensitivities), LOWEST_THRESHOLD))


class Evidence:
    """For each step and gesture, the log-odds that a threshold is held against."""

    def __init__(self, switch: Gesture | None) -> None:
        self._switch = switch
        self._recent, self._recently_ended = Recent(STEADY_STEPS), Recent(ENDED_STEPS)

    def push(self, matched: Matched) -> Floats:
        odds = matched.odds
        if self._switch:  # the switch network need not wait for a gesture's end, and the matcher's word adds to it
            ended = self._recently_ended(np.logaddexp.reduce(odds, axis=1)).max(axis=-1)
            shifts = np.broadcast_to(matched.shifts, odds.shape).min(axis=1)
            odds = np.full_like(odds, -30.0)
            odds[:, GESTURES.index(self._switch)] = matched.encoded.switch_odds + np.maximum(ended, 0) + shifts
        steady: Floats = self._recent(odds).mean(axis=-1)
        return steady


class Decider:
    def __init__(self, design: KindDesign, fit: Fit, settings: Mapping[Gesture, GestureSetting]) -> None:
        self._design, self._fit, self._settings = design, fit, settings
        self._thresholds = thresholds_for(design, fit, settings)
        self._evidence = Evidence(fit.switch)
        self._fault, self._fault_time = Quality.GOOD, -np.inf
        self._settled_until = -np.inf  # the end of the last gesture that was decided
        self._doubted: tuple[Gesture, float] | None = None  # and its start
        self._switch_is_down = False
        self._count = 0
        self._last_onset = -np.inf
        self._quick_steps: list[tuple[float, float]] = []  # the onset and log-odds of a quick breath not yet reported
        self._quick_in_gesture = False

    def push(self, matched: Matched) -> list[Observation]:
        odds, under_way, encoded = self._evidence.push(matched), matched.logits[:, UNDER_WAY], matched.encoded
        attempted = odds.max(axis=1) > ATTEMPT_THRESHOLD
        busy = attempted | (under_way > -COUNT_SURE) | (matched.logits[:, QUICK_ROW] > self._design.quick_threshold)
        busy |= encoded.fault > 0
        seen: list[Observation | None] = []
        # A quiet step can only end what a busy one began, so the long runs of them need no look.
        for step in np.flatnonzero(
            np.convolve(np.append(True, busy), np.ones(ONSET_STEPS))[1 : len(busy) + 1]
        ).tolist():
            now, emitted = float(encoded.times[step]), float(encoded.newest[step])
            if encoded.fault[step]:
                if encoded.fault[step] != Quality.SETTLING or self._fault is Quality.GOOD:
                    self._fault = Quality(int(encoded.fault[step]))
                self._fault_time = now
            seen += [self._counted(matched, step), self._quick(matched, step)]
            if attempted[step]:
                seen.append(self._gesture(matched, step, odds[step]))
                continue
            self._switch_is_down = False
            if self._doubted and under_way[step] <= -COUNT_SURE:  # or else it is growing into a longer gesture
                gesture, start = self._doubted
                seen.append(
                    Rejection(gesture, UNLIKE if gesture in self._fit.own_patterns else UNCLEAR, emitted, start)
                )
                self._doubted = None
        return [observation for observation in seen if observation]

    def _gesture(self, matched: Matched, step: int, odds: Floats) -> Observation | None:
        index, emitted = int(odds.argmax()), float(matched.encoded.newest[step])
        gesture, now = GESTURES[index], float(matched.encoded.times[step]) - self._design.late_s
        start, end = self._span(matched, step, index, now)
        if start < self._settled_until - OVERLAP_S * self._design.patience or self._switch_is_down:
            return None
        if now - end < WAIT_S or odds[index] < self._thresholds[index]:
            self._doubted = gesture, start
            return None
        self._doubted, self._settled_until, self._switch_is_down = None, end, bool(self._fit.switch)
        if self._fault_time > start - CLEAN_BEFORE_S:
            return Rejection(gesture, self._fault.advice, emitted, start)
        if not self._settings[gesture].enabled:
            return Rejection(gesture, SWITCHED_OFF, emitted, start)
        return GestureEvent(gesture, round(start, 2), min(round(end, 2), emitted), emitted, _chance(odds[index]))

    def _span(self, matched: Matched, step: int, index: int, now: float) -> tuple[float, float]:
        if not self._fit.switch:
            return float(matched.starts[step, index]), float(matched.ends[step, index])
        if matched.odds[step].max() > ATTEMPT_THRESHOLD:
            index = int(matched.odds[step].argmax())
            return float(matched.starts[step, index]), min(float(matched.ends[step, index]), now - 1.01 * WAIT_S)
        shortest = min(template.steps for template in self._fit.templates.values()) * self._design.step_s
        return now - WAIT_S - shortest, now - 1.01 * WAIT_S

    def _quick(self, matched: Matched, step: int) -> Observation | None:
        """Its onset is the mean of a few steps' estimates, since the first alone is rough."""
        onset, odds = float(matched.starts[step, QUICK_ROW]), float(matched.logits[step, QUICK_ROW])
        if not self._quick_steps:
            if not (odds > self._design.quick_threshold and onset >= self._last_onset + QUICK_APART_S):  # NaN too
                return None
            self._quick_in_gesture = bool(matched.logits[step, UNDER_WAY] > 0)
        self._quick_steps.append((onset, odds))
        if len(self._quick_steps) < ONSET_STEPS:
            return None
        steps, self._quick_steps = self._quick_steps, []
        onsets = [onset for onset, odds in steps if odds > 0 and abs(onset - steps[0][0]) < QUICK_APART_S]
        onset, self._last_onset = float(np.mean(onsets)), max(onsets)
        if self._fault_time > onset - CLEAN_BEFORE_S:
            return None
        confidence = _chance(max(odds for _, odds in steps))
        return QuickBreath(round(onset, 2), float(matched.encoded.newest[step]), confidence, self._quick_in_gesture)

    def _counted(self, matched: Matched, step: int) -> Observation | None:
        under_way = matched.logits[step, UNDER_WAY]
        count = int(matched.counts[step]) * bool(under_way > 0)
        if abs(under_way) < COUNT_SURE or 0 < count <= self._count:
            return None
        self._count = count
        sound = self._fault_time < matched.encoded.times[step]
        return BreathCounted(count, float(matched.encoded.newest[step])) if count and sound else None


def _chance(odds: float) -> float:
    return round(float(expit(odds)), 3)
