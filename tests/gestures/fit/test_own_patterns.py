"""Any of the four gestures can be taught with another pattern, unless that pattern would misfire."""

from dataclasses import replace

import numpy as np
import pytest

from breathclick.breath.front_ends import trace_of
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.marks import REST, SKIP, TALK, Mark
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.pipeline import Pipeline
from breathclick.gestures.profile.profile import Problem, Take
from breathclick.simulation.distractions import Distraction
from breathclick.simulation.patterns import USUAL_CHOICES, Part
from breathclick.simulation.person import SimulatedPerson
from breathclick.simulation.takes import calibration_take, scripted_take

BAND = SensorKind.BAND
SINGLE, DOUBLE, TRIPLE, SOS = Gesture


def taught(kind, seed, own):
    block, marks = calibration_take(kind, seed, trials=5, own=own)
    return fit_profile(kind, [Take(trace_of(kind, [block]), tuple(marks))])


def heard(profile, seed, acts, own):
    block, _ = scripted_take(profile.kind, seed, acts, own=own, lead_s=12, pause_s=7)
    return [event.gesture for event in Pipeline(profile.kind, profile).events_in([block])]


@pytest.mark.parametrize("kind", [BAND, SensorKind.MIC, SensorKind.ACCEL])
def test_four_patterns_of_their_own_are_learnt_from_marked_trials_alone(kind):
    profile = taught(kind, 0, USUAL_CHOICES)
    # A microphone cannot hear a held breath, so a hold before quick breaths sounds much like a standard gesture.
    plainly_own = {SINGLE, DOUBLE} if kind is SensorKind.MIC else set(Gesture)
    assert plainly_own <= set(profile.fit.own_patterns) <= profile.working == set(Gesture)
    assert heard(profile, 0, [*Gesture, Distraction.SIGH, Distraction.COUGH], USUAL_CHOICES) == list(Gesture)


def test_a_pattern_with_no_deep_breath_replaces_one_gesture():
    own = {TRIPLE: (Part.QUICK, Part.QUICK, Part.PAUSE, Part.QUICK)}
    profile = taught(BAND, 0, own)
    assert set(profile.fit.own_patterns) == {TRIPLE}
    assert heard(profile, 0, list(Gesture), own) == list(Gesture)


def test_the_outline_for_drawing_shows_the_held_breath():
    outline = taught(BAND, 0, {SOS: (Part.QUICK, Part.QUICK, Part.HELD)}).fit.own_patterns[SOS]
    assert 0.55 < np.median(np.flatnonzero(outline.heights > 0.75)) / len(outline.heights) < 0.9


def test_two_gestures_taught_alike_cost_only_one_of_them():
    block, marks = calibration_take(BAND, 0, trials=8, own={DOUBLE: (Part.QUICK, Part.QUICK, Part.DEEP)})
    later = [mark for mark in marks if mark.gesture is DOUBLE][4:]
    marks = [replace(m, label="triple" if m in later else SKIP if m.gesture is TRIPLE else m.label) for m in marks]
    profile = fit_profile(BAND, [Take(trace_of(BAND, [block]), tuple(marks))])
    assert profile.working == {SINGLE, DOUBLE, SOS}
    assert (profile.reports[TRIPLE].problem, profile.reports[TRIPLE].like) == (Problem.ALIKE, DOUBLE)


def trials_of(make, kind=BAND):
    """Good trials of a single, and then six of whatever `make` has the person do for a double."""
    person, marks = SimulatedPerson(kind), [Mark(0, 40, REST)]
    for number in range(10):
        cue = marks[-1].end + 3
        act = SINGLE if number < 4 else make(person, number - 4)
        marks.append(Mark(cue, person.perform(act, at=cue + 0.6).end + 1.5, "single" if number < 4 else "double"))
    talk = person.perform(Distraction.SPEECH, at=marks[-1].end + 3)
    marks.append(Mark(talk.start, talk.end, TALK))
    return fit_profile(kind, [Take(trace_of(kind, [person.advance(marks[-1].end + 4)]), tuple(marks))])


def test_trials_that_differ_each_time_are_refused():
    ways = [(Part.HELD, Part.QUICK), (Part.FLUTTER,) * 2, (Part.EMPTIED,), (Part.QUICK,) * 5, (Part.SIPPED,) * 2]
    ways.append((Part.QUICK, Part.PAUSE, Part.BRISK, Part.BRISK))
    profile = trials_of(lambda person, number: person.choose_pattern(DOUBLE, ways[number]) or DOUBLE)
    assert (profile.reports[SINGLE].problem, profile.reports[DOUBLE].problem) == (None, Problem.INCONSISTENT)
    assert "no consistent pattern" in profile.reports[DOUBLE].summary


@pytest.mark.parametrize(
    ("kind", "act"),
    [(BAND, Distraction.YAWN), *((SensorKind.MIC, Distraction[name]) for name in ("SIGH", "YAWN", "SPEECH"))],
)
def test_a_pattern_that_ordinary_life_is_full_of_is_refused(kind, act):
    profile = trials_of(lambda person, number: act, kind)
    assert profile.reports[DOUBLE].problem in (Problem.ORDINARY, Problem.INCONSISTENT)
    assert (SINGLE in profile.working, DOUBLE in profile.working) == (True, False)


def test_a_refusal_for_being_too_ordinary_says_what_to_add():
    summary = trials_of(lambda person, number: Distraction.YAWN).reports[DOUBLE].summary
    assert "would click by itself. Add quick breaths" in summary
