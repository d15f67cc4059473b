"""Learns a person's patterns from their takes, and says which of them work."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from breathclick.core.errors import BreathclickError
from breathclick.core.events import GestureEvent
from breathclick.core.kinds import Gesture
from breathclick.core.quality import Quality
from breathclick.gestures.decider import DEFAULT_SETTINGS, Decider
from breathclick.gestures.fit.adaptation import Judged, adapted_fit
from breathclick.gestures.fit.background import encoded_background
from breathclick.gestures.fit.corrections import examples_in
from breathclick.gestures.fit.held_out import HeldOut
from breathclick.gestures.fit.trials import EARLY_START_S, FOUND_ODDS, Trial
from breathclick.gestures.kinds import KindDesign
from breathclick.gestures.matcher import Matched
from breathclick.gestures.profile.fit import Fit, Outline
from breathclick.gestures.profile.profile import GestureReport, Problem, Take

ROUNDS = 3
FEWEST_TRIALS = 2  # one for the template, and one to try it on
FEWEST_TO_REFUSE = 6  # a standard gesture, whose few weak trials still do better with a template than without
ANSWERED_S = 2.0  # of deliberate breathing, in a trial in which no pattern was found
LIKELY_ODDS = -1.0  # a held-out trial above this would be recognised now and then, since the whole fit knows more
LEAST_HIT_SHARE = 0.3  # a gesture that works less often than this tires more than it helps
MEANT_ODDS = 1.0  # that a pattern of one's own must reach with the encoder, which has learnt what people do unawares
LESS_MEANT_ODDS = 3.5
EXACTNESS_WEIGHT = 0.3  # a pattern that is made the same way each time may look less deliberate
APART_SHARE = 0.7  # of its trials, which every gesture must reach on a sensor that may serve as one switch
NEARLY_AS_GOOD = 0.15  # a shorter gesture is preferred as the switch if its share of hits is within this of the best
OUTLINE_POINTS = 120

Reports = Mapping[Gesture, GestureReport]


def fit_person(design: KindDesign, takes: Sequence[Take]) -> tuple[Fit, Reports]:
    held_out = HeldOut(design, takes)
    fit, reports = Fit(), dict.fromkeys(Gesture, GestureReport())
    if any(not trial.correction for trial in held_out.trials):
        fit, reports = _as_gestures_or_switch(held_out) if design.switch_threshold else _as_gestures(held_out)
    return replace(fit, examples=examples_in(design, fit, takes, held_out.encoded)), reports


def _as_gestures(held_out: HeldOut) -> tuple[Fit, dict[Gesture, GestureReport]]:
    """A gesture that cannot be learnt loses its template, one at a time, since it may be what spoils another."""
    for _ in range(ROUNDS):
        held_out.judge()
    _require_trials(held_out.trials, [trial for trial in held_out.trials if _is_answered(trial)])
    background = encoded_background(held_out.design, held_out.tuning)
    refusals: dict[Gesture, GestureReport] = {}
    while True:
        fit, judged = adapted_fit(held_out, background)
        reports = _reports(held_out.design, fit, judged)
        twins = {gesture for gesture, report in refusals.items() if report.problem is Problem.ALIKE}
        trials = [trial for trial, _ in judged if trial.gesture not in twins]  # or both of a pair would go
        failing = {
            gesture: replace(reports[gesture], problem=found[0], like=found[1])
            for gesture in Gesture
            if gesture not in refusals and (found := _problem(held_out.design, fit, trials, gesture))
        }
        if not failing:
            return replace(fit, own_patterns=_own_patterns(held_out, fit)), reports | refusals
        worst = max(reversed(failing), key=lambda one: (one in fit.unusual, one is not Gesture.SOS))
        refusals[worst] = failing[worst]
        held_out.refused.add(worst)
        held_out.judge()


def _is_answered(trial: Trial) -> bool:
    found = max(trial.unadapted_odds, trial.general_odds) > FOUND_ODDS
    return trial.fault is Quality.GOOD and (found or trial.activity_s > ANSWERED_S)


def _require_trials(cued: Sequence[Trial], answered: Sequence[Trial]) -> None:
    if max(Counter(trial.gesture for trial in answered).values(), default=0) >= FEWEST_TRIALS:
        return
    faults = Counter(trial.fault for trial in cued if trial.fault is not Quality.GOOD)
    advice = "Calibrate again, with breaths that differ plainly from ordinary ones, at least twice for a gesture."
    if 2 * faults.total() > len(cued):
        advice = faults.most_common(1)[0][0].advice
    raise BreathclickError(f"Too few trials were usable ({len(answered)} of {len(cued)}). {advice}")


def _problem(
    design: KindDesign, fit: Fit, trials: Sequence[Trial], gesture: Gesture
) -> tuple[Problem, Gesture | None] | None:
    cued = [trial for trial in trials if trial.gesture is gesture and not trial.correction]
    answered = [trial for trial in cued if _is_answered(trial)]
    if len(answered) < FEWEST_TRIALS:
        return (Problem.UNANSWERED, None) if cued else None
    if gesture not in fit.unusual and len(answered) < FEWEST_TO_REFUSE:
        return None
    if gesture in fit.unusual and _seems_unmeant(answered, trials):
        repeated = np.median([(one.unadapted_odds, one.odds - 2) for one in answered], axis=0).max() > LIKELY_ODDS
        return Problem.ORDINARY if repeated else Problem.UNANSWERED, None
    least = LEAST_HIT_SHARE * len(answered)
    distinct = sum(trial.odds > max(trial.rival_odds + 1, LIKELY_ODDS) for trial in answered)
    needed = len(answered) / 2 if gesture in fit.unusual else 1.2 * least  # a pattern of one's own can be changed
    if distinct < needed and (rival := _usual_rival(answered, within=2)):
        return Problem.ALIKE, rival
    if gesture in fit.unusual and (spoilt := _taken_for(gesture, trials)):
        return Problem.ALIKE, spoilt
    if sum(trial.odds > LIKELY_ODDS and trial.unadapted_odds > FOUND_ODDS for trial in answered) < least:
        rival = _usual_rival(answered, within=np.inf)
        return Problem.ALIKE if rival else Problem.INCONSISTENT, rival
    threshold = fit.thresholds.get(gesture, design.threshold)
    if threshold > design.threshold + 1 and sum(trial.odds > threshold for trial in answered) < least:
        return Problem.ORDINARY, None
    return None


def _usual_rival(trials: Sequence[Trial], within: float) -> Gesture | None:
    """The other gesture that half of the trials might pass for, `within` so many log-odds of their own."""
    rivals = Counter(trial.rival for trial in trials if trial.rival_odds > max(trial.odds - within, LIKELY_ODDS))
    return next((rival for rival, count in rivals.most_common(1) if 2 * count >= len(trials)), None)


def _taken_for(gesture: Gesture, trials: Sequence[Trial]) -> Gesture | None:
    """Another gesture, most of whose trials come out as this one."""
    cued = Counter(trial.gesture for trial in trials)
    taken = Counter(one.gesture for one in trials if one.rival is gesture and one.rival_odds > max(one.odds, 0))
    return next((other for other, count in taken.items() if 2 * count > cued[other]), None)


def _seems_unmeant(own: Sequence[Trial], trials: Sequence[Trial]) -> bool:
    """The background holds strangers' sighs, yawns and talk, so a template of the person's own could pass it.

    In a faint breather nothing seems meant, so it must also fall well short of one of their other gestures.
    """
    others = [
        [one.deliberate_odds for one in trials if one.gesture is other] for other in set(Gesture) - {own[0].gesture}
    ]
    plainest = max((np.median(odds) for odds in others if odds), default=np.inf)
    deliberate, exactness = np.median([(one.deliberate_odds, one.unadapted_odds) for one in own], axis=0)
    return bool(deliberate + EXACTNESS_WEIGHT * exactness < MEANT_ODDS and deliberate < plainest - LESS_MEANT_ODDS)


def _heard(design: KindDesign, fit: Fit, trial: Trial, matched: Matched | None) -> Gesture | None:
    earliest = trial.mark.start - EARLY_START_S * design.patience**2
    seen = Decider(design, fit, DEFAULT_SETTINGS).push(matched) if matched else []
    events = (one for one in seen if isinstance(one, GestureEvent) and earliest <= one.start < trial.end)
    return next((event.gesture for event in events), None)


def _reports(design: KindDesign, fit: Fit, judged: Judged) -> dict[Gesture, GestureReport]:
    """A botched trial counts against its gesture here, since it would be botched in use too."""
    tally: Counter[tuple[Gesture, str]] = Counter()
    for trial, matched in judged:
        if trial.correction:
            continue
        heard = _heard(design, fit, trial, matched)
        # On a sensor that may only serve as a switch, an unanswered cue cannot be told from a missed gesture.
        answered = trial.fault is Quality.GOOD if design.switch_threshold else _is_answered(trial)
        tally[trial.gesture, "cued"] += 1
        tally[trial.gesture, "attempted"] += bool(heard) or answered
        tally[trial.gesture, "recognised" if heard is trial.gesture or fit.switch else "mistaken"] += bool(heard)
    return {
        one: GestureReport(
            tally[one, "cued"], tally[one, "attempted"], tally[one, "recognised"], tally[one, "mistaken"]
        )
        for one in Gesture
    }


def _as_gestures_or_switch(held_out: HeldOut) -> tuple[Fit, dict[Gesture, GestureReport]]:
    """Gestures are told apart only if all work. Where one is missed, it and the next breaths pass for a longer one."""
    design = held_out.design
    _require_trials(held_out.trials, [trial for trial in held_out.trials if trial.fault is Quality.GOOD])
    for _ in range(ROUNDS):
        held_out.judge()
    fit, judged = adapted_fit(held_out, encoded_background(design, held_out.tuning))
    fit = replace(fit, own_patterns=_own_patterns(held_out, fit))
    reports = _reports(design, fit, judged)
    if all(one.recognised >= max(APART_SHARE * one.attempted, 1) for one in reports.values() if one.cued):
        return fit, reports
    fit = replace(fit, switch=Gesture.SINGLE, thresholds=dict.fromkeys(Gesture, design.switch_threshold or 0))
    each = _reports(design, fit, judged)
    shares = {gesture: one.recognised / one.attempted for gesture, one in each.items() if one.attempted}
    best = next(gesture for gesture, share in shares.items() if share >= max(shares.values()) - NEARLY_AS_GOOD)
    # The switch is judged on all trials, since the best of four small samples would flatter it.
    cued, attempted, recognised = np.sum([(one.cued, one.attempted, one.recognised) for one in each.values()], axis=0)
    works = recognised >= max(LEAST_HIT_SHARE * attempted, 1)
    others = (Problem.ALIKE, best) if works else (Problem.INCONSISTENT, None)
    reports = {
        one: GestureReport(each[one].cued, each[one].attempted, 0, each[one].recognised, *others) for one in each
    }
    reports[best] = GestureReport(int(cued), int(attempted), int(recognised), 0, None if works else others[0])
    return replace(fit, switch=best), reports


def _own_patterns(held_out: HeldOut, fit: Fit) -> dict[Gesture, Outline]:
    """The most typical trial of each gesture that is made with a pattern of the person's own."""
    outlines = {}
    for gesture in fit.unusual:
        trial = max(held_out.cued(gesture), key=lambda one: one.odds)
        own, steps = held_out.takes[trial.take].own, held_out.encoded[trial.take]
        if steps and (own is None or gesture in own):
            times = np.linspace(trial.start, trial.end, OUTLINE_POINTS) + held_out.design.late_s
            curve = fit.tuning.inhale_sign * np.interp(times, steps.times, steps.curve)
            outlines[gesture] = Outline((curve - curve.min()) / (np.ptp(curve) or 1), trial.end - trial.start)
    return outlines
