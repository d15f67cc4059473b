"""The one held-out loop: every trial is located and judged by a fit that left it out."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from breathclick.core.kinds import Gesture
from breathclick.core.marks import SKIP
from breathclick.core.quality import Quality
from breathclick.gestures.activity import ActivityModel
from breathclick.gestures.encoder import Encoded, Encoder
from breathclick.gestures.fit.activity import activity_in, fit_activity
from breathclick.gestures.fit.averaging import with_templates
from breathclick.gestures.fit.trials import (
    FOUND_ODDS,
    SHORTEST_S,
    UNHEARD,
    Trial,
    closer_look,
    first_look,
    signal_fault,
)
from breathclick.gestures.kinds import KindDesign
from breathclick.gestures.matcher import Matched, Matcher
from breathclick.gestures.profile.fit import Fit, Tuning
from breathclick.gestures.profile.profile import Take

FOLDS = 4
LEAST_ACTIVE_SHARE = 0.35  # of the activity in the gesture's other trials; a cue with less went unanswered
STANDARD_ODDS = -3.5  # above this, the encoder's opinion of a gesture is worth hearing
MOST_BEYOND_S = 1.5
LEAD_S = 8.0  # of the signal around a trial, from which the matcher gets its bearings


class _Hearing:
    """The takes as the encoder hears them under one tuning."""

    def __init__(self, design: KindDesign, takes: Sequence[Take], tuning: Tuning) -> None:
        self._design, self._takes, self.tuning = design, takes, tuning
        self.encoded = [Encoder(design, tuning).push(take.trace) for take in takes]

    def first_looks(self, cued: Sequence[Trial], unusual: Collection[Gesture]) -> list[Trial]:
        model = fit_activity(self._design, self._takes, self.encoded)
        activity = [activity_in(model, steps) for steps in self.encoded]
        return [
            first_look(self._design, self.encoded[one.take], activity[one.take], one, one.gesture not in unusual)
            for one in cued
        ]


class HeldOut:
    def __init__(self, design: KindDesign, takes: Sequence[Take]) -> None:
        self.design, self.takes = design, takes
        cued = [
            Trial(number, m, m.gesture, take.correction, signal_fault(design, take.trace, m), m.start, m.end)
            for number, take in enumerate(takes)
            for m in take.marks
            if m.gesture
        ]
        hearings = [_Hearing(design, takes, tuning) for tuning in design.tunings(self._calibration(()))]
        looks = [hearing.first_looks(cued, ()) for hearing in hearings]
        choice = max(range(len(hearings)), key=lambda number: _plainness(looks[number]))
        self._whole, self.trials = hearings[choice], looks[choice]
        self.unusual = frozenset(gesture for gesture in Gesture if self._is_unusual(gesture))
        if self.unusual:
            self.trials = self._whole.first_looks(cued, self.unusual)
        self.said: list[Matched | None] = [None] * len(cued)  # by the matcher, around each trial
        self.refused: set[Gesture] = set()  # these get no template
        self.folds = _folds(self.trials)
        self._activity: ActivityModel | None = None
        self._hearings = []  # a tuning that is learnt from trials must leave them out too
        for fold in self.folds:
            tuning = design.tunings(self._calibration([self.trials[number] for number in fold]))[choice]
            self._hearings.append(self._whole if tuning is self.tuning else _Hearing(design, takes, tuning))

    @property
    def tuning(self) -> Tuning:
        return self._whole.tuning

    @property
    def encoded(self) -> Sequence[Encoded | None]:
        return self._whole.encoded

    def cued(self, gesture: Gesture) -> list[Trial]:
        return [trial for trial in self.trials if trial.gesture is gesture and not trial.correction]

    def fit(self) -> Fit:
        """From all the trials."""
        return self._fit(self._whole, self.usable())

    def judge(self) -> None:
        """Renews `trials` and `said`. Each round locates the trials better."""
        usable, judged, lead_s = self.usable(), list(self.trials), LEAD_S * self.design.patience
        self._activity = fit_activity(self.design, self.takes, self.encoded, usable)
        for fold, hearing in zip(self.folds, self._hearings, strict=True):
            left_out = [self.trials[number] for number in fold]
            fit = self._fit(hearing, [trial for trial in usable if trial not in left_out])
            for number, trial in zip(fold, left_out, strict=True):
                steps = hearing.encoded[trial.take]
                if steps and (around := steps[steps.steps_between(trial.mark.start - lead_s, trial.mark.end + lead_s)]):
                    self.said[number] = matched = Matcher(self.design, fit).push(around)
                    judged[number] = closer_look(self.design, matched, trial)
        self.trials = _without_drift(self.trials, judged)

    def usable(self) -> list[Trial]:
        """The trials worth learning from: those that were found, or, until most are, those with something in them."""
        usable = [one for one in self.trials if one.correction and one.odds > FOUND_ODDS and self.cued(one.gesture)]
        for gesture in Gesture:
            sound = [trial for trial in self.cued(gesture) if trial.fault is Quality.GOOD]
            known = gesture not in self.unusual
            found = [one for one in sound if max(one.odds, one.general_odds - 1 if known else UNHEARD) > FOUND_ODDS]
            if sound and 2 * len(found) <= len(sound):
                least_s = LEAST_ACTIVE_SHARE * np.percentile([trial.activity_s for trial in sound], 75)
                found = [trial for trial in sound if trial in found or trial.activity_s >= least_s]
            usable += found
        return [trial for trial in self.trials if trial in usable and trial.gesture not in self.refused]

    def _fit(self, hearing: _Hearing, trials: Sequence[Trial]) -> Fit:
        unusual = self.unusual & {trial.gesture for trial in trials}
        fit = Fit(hearing.tuning, unusual=unusual, activity=self._activity)
        return with_templates(self.design, fit, self.takes, hearing.encoded, trials)

    def _is_unusual(self, gesture: Gesture) -> bool:
        """A pattern of the person's own may hold a standard gesture, but there is more to it."""
        if any(gesture in (self.takes[trial.take].own or ()) for trial in self.cued(gesture)):
            return True
        sound = [(trial.general_odds, trial.beyond_s) for trial in self.cued(gesture) if trial.fault is Quality.GOOD]
        odds, beyond_s = np.median(sound or [(0, 0)], axis=0)
        return bool(odds < STANDARD_ODDS or beyond_s > MOST_BEYOND_S * self.design.patience**2)

    def _calibration(self, left_out: Sequence[Trial]) -> list[Take]:
        struck = {(trial.take, trial.mark) for trial in left_out}
        return [
            replace(take, marks=tuple(replace(m, label=SKIP) if (number, m) in struck else m for m in take.marks))
            for number, take in enumerate(self.takes)
            if not take.correction
        ]


def _without_drift(before: Sequence[Trial], after: Sequence[Trial]) -> list[Trial]:
    """The matcher tells where one trial lies against the others. Where their pattern begins and ends, the cues tell."""
    trials = list(after)
    for gesture in Gesture:
        moved = [n for n, trial in enumerate(after) if trial.gesture is gesture and trial.odds > FOUND_ODDS]
        drifts = [
            (after[n].start - before[n].start, after[n].end - before[n].end) for n in moved if not after[n].correction
        ]
        start_s, end_s = np.median(drifts or [(0, 0)], axis=0).tolist()
        for number in moved:
            start = after[number].start - start_s
            end = max(after[number].end - end_s, start + SHORTEST_S)
            last_breath = min(max(after[number].last_breath or end, start), end - 0.15)
            trials[number] = replace(after[number], start=start, end=end, last_breath=last_breath)
    return trials


def _plainness(trials: Sequence[Trial]) -> float:
    return float(sum(np.clip(one.general_odds, -3, 6) + 0.3 * one.activity_s for one in trials if not one.correction))


def _folds(trials: Sequence[Trial]) -> list[list[int]]:
    """Each gesture's trials are dealt out in turn."""
    folds: list[list[int]] = [[] for _ in range(FOLDS)]
    dealt: Counter[Gesture] = Counter()
    for number, trial in enumerate(trials):
        folds[dealt[trial.gesture] % FOLDS].append(number)
        dealt[trial.gesture] += 1
    return [fold for fold in folds if fold]
