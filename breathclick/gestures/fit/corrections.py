"""Moments that the networks judged wrongly for this person. They shift the judgement of moments like them."""

import math
from collections.abc import Sequence

import numpy as np

from breathclick.core.kinds import Gesture
from breathclick.core.marks import REST, TALK
from breathclick.core.quality import Quality
from breathclick.core.samples import Floats
from breathclick.gestures.decider import DEFAULT_SETTINGS, GESTURES, thresholds_for
from breathclick.gestures.encoder import Encoded, Encoder
from breathclick.gestures.fit.trials import AFTER_TRIAL_S, signal_fault
from breathclick.gestures.kinds import DESIGNS, KindDesign
from breathclick.gestures.matcher import Matched, Matcher, unit_length
from breathclick.gestures.profile.fit import Example, Fit
from breathclick.gestures.profile.profile import Profile, Take

FIRM = 2.5  # log-odds by which a mistake is put on the right side of the threshold
MOST_LIFT = 4.0  # a missed gesture may vouch for moments that the networks doubt, never for those they rule out
LEAST_MISSED_ODDS = -4.0
MOST_EXAMPLES = 200


def why_unusable(profile: Profile, correction: Take) -> str | None:
    """For a gesture that the user says was missed."""
    design = DESIGNS[profile.kind]
    steps = Encoder(design, profile.fit.tuning).push(correction.trace)
    for mark in (mark for mark in correction.marks if mark.gesture):
        during = steps.steps_between(mark.start, math.inf) if steps else slice(0)
        odds = Matcher(design, profile.fit).push(steps).odds[during] if steps else np.empty((0, len(Gesture)))
        if odds[:, GESTURES.index(Gesture(mark.label))].max(initial=-np.inf) < LEAST_MISSED_ODDS:
            fault = signal_fault(design, correction.trace, mark)
            return "No gesture was seen." if fault is Quality.GOOD else fault.advice
    return None


def examples_in(
    design: KindDesign, fit: Fit, takes: Sequence[Take], encoded: Sequence[Encoded | None]
) -> tuple[Example, ...]:
    """Rest or talk that came near to a click, and gestures that the user says were missed. The newest count."""
    thresholds = thresholds_for(design, fit, DEFAULT_SETTINGS)
    after_s = design.late_s + 1.5 * AFTER_TRIAL_S * design.patience  # an event follows its breaths
    examples = []
    for take, steps in zip(takes, encoded, strict=True):
        if not steps:
            continue
        matched = Matcher(design, fit).push(steps)
        for mark in take.marks:
            during = steps.steps_between(mark.start, mark.end + after_s * take.correction)
            if mark.label in (REST, TALK):
                examples += _near_clicks(matched, during, mark.start, thresholds)
            elif take.correction and mark.gesture and during.stop > during.start:
                examples += _missed(matched, during, mark.gesture, thresholds)
    return tuple(examples[-MOST_EXAMPLES:])


def _near_clicks(matched: Matched, steps: slice, since: float, thresholds: Floats) -> list[Example]:
    shifts = np.minimum(thresholds - FIRM - matched.odds[steps], 0) * (matched.ends[steps, : len(Gesture)] > since)
    context = matched.encoded.context[steps].astype(np.float64)
    return [Example(unit_length(context[step]), shifts[step]) for step in np.flatnonzero(shifts.any(axis=1))[::2]]


def _missed(matched: Matched, steps: slice, gesture: Gesture, thresholds: Floats) -> list[Example]:
    row = GESTURES.index(gesture)
    best = steps.start + int(matched.odds[steps, row].argmax())
    lift = min(thresholds[row] + FIRM - matched.odds[best, row], MOST_LIFT)
    if matched.odds[best, row] < LEAST_MISSED_ODDS or lift <= 0:
        return []
    return [Example(unit_length(matched.encoded.context[best].astype(np.float64)), lift * np.eye(len(Gesture))[row])]
