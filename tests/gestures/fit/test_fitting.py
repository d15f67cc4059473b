"""What calibration learns, drops and reports."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from breathclick.breath.front_ends import trace_of
from breathclick.core.errors import BreathclickError
from breathclick.core.events import GestureEvent
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.marks import REST, SKIP, Mark
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.pipeline import open_recogniser
from breathclick.gestures.profile.profile import Take
from breathclick.simulation.style import Style
from breathclick.simulation.takes import calibration_take, scripted_take

BAND = SensorKind.BAND


@cache
def take(style=None, sign=1, trials=6):
    block, marks = calibration_take(BAND, 0, trials, style=style)
    return Take(trace_of(BAND, [replace(block, values=sign * block.values)]), tuple(marks))


def events(profile, trace):
    return [one for one in open_recogniser(BAND, profile).push(trace) if isinstance(one, GestureEvent)]


def hits(profile, style=None, sign=1, rounds=1):
    """Of gestures made on another day, with the band put on anew."""
    block, marks = scripted_take(BAND, 0, list(Gesture) * rounds, style=style)
    found = events(profile, trace_of(BAND, [replace(block, values=sign * block.values)]))
    return sum(any(e.gesture == mark.label and abs(e.end - mark.end) < 1 for e in found) for mark in marks)


def test_a_clear_person_gets_all_four_gestures():
    profile = fit_profile(BAND, [take()])
    assert profile.summary == "All four gestures work."
    assert profile.reports[Gesture.DOUBLE].summary == "Works well: recognised in 6 of 6 trials."
    assert hits(profile) == 4


def test_a_band_that_falls_on_inhaling_is_learnt():
    profile = fit_profile(BAND, [take(sign=-1)])
    assert (profile.inhale_sign, hits(profile, sign=-1), hits(None, sign=-1)) == (-1, 4, 0)


def test_a_very_slow_person_is_recognised_better_after_calibration():
    slow = Style(deep_s=5.2, quick_s=1.9, gap_s=0.5, depth=1.7)
    calibrated = hits(fit_profile(BAND, [take(slow, trials=14)]), slow, rounds=10)
    assert calibrated >= hits(None, slow, rounds=10) + 10


def test_unanswered_cues_are_dropped():
    unanswered = Mark(10, 17, "single"), Mark(20, 27, "single")
    report = fit_profile(BAND, [replace(take(), marks=unanswered + take().marks[1:])]).reports[Gesture.SINGLE]
    assert (report.cued, report.attempted, report.recognised) == (8, 6, 6)


def test_a_gesture_that_comes_out_as_another_is_switched_off_until_it_is_redone():
    doubles = [mark for mark in take().marks if mark.label == "double"]
    marks = [replace(mark, label=SKIP) if mark.label == "triple" else mark for mark in take().marks]
    marks = [replace(mark, label="triple") if mark in doubles[::2] else mark for mark in marks]
    profile = fit_profile(BAND, [replace(take(), marks=tuple(marks))])
    assert profile.working == set(Gesture) - {Gesture.TRIPLE}
    assert "too like the double gesture" in profile.reports[Gesture.TRIPLE].summary
    assert fit_profile(BAND, [take()], profile).working == set(Gesture)


def test_a_refit_keeps_the_users_settings():
    chosen = fit_profile(BAND, [take()]).with_setting(Gesture.TRIPLE, enabled=False, sensitivity=0.2)
    assert fit_profile(BAND, [take()], chosen).gestures == chosen.gestures


def test_too_few_usable_trials_name_the_cause():
    flat = trace_of(BAND, [replace(block := calibration_take(BAND, 0, 6)[0], values=np.ones_like(block.values))])
    with pytest.raises(BreathclickError, match=r"Too few trials were usable \(0 of 24\).*flat"):
        fit_profile(BAND, [replace(take(), trace=flat)])


def test_that_was_not_meant_silences_the_like_of_it_and_spares_real_gestures():
    odd = Style(deep_s=2.2, quick_s=0.7, depth=2.0, quick_share=0.3, kept_share=0.3)
    trace = trace_of(BAND, [scripted_take(BAND, 0, [Gesture.SINGLE], style=odd)[0]])
    profile = fit_profile(BAND, [take()])
    [event] = events(profile, trace)
    corrected = fit_profile(BAND, [take(), Take(trace, (Mark(event.start, event.end, REST),), True)], profile)
    assert events(corrected, trace) == []
    assert hits(corrected, rounds=5) >= 19


def test_that_was_missed_lets_the_like_of_it_through():
    faint = Style(deep_s=3.2, quick_s=1.2, depth=1.8, quick_share=0.3, kept_share=0.3)
    block, marks = scripted_take(BAND, 0, [Gesture.SINGLE] * 12, style=faint)
    trace, profile = trace_of(BAND, [block]), fit_profile(BAND, [take()])
    before = events(profile, trace)
    missed = [mark for mark in marks if not any(abs(event.end - mark.end) < 1 for event in before)]
    corrected = fit_profile(BAND, [take(), Take(trace, tuple(missed), True)], profile)
    assert len(events(corrected, trace)) > len(before)
