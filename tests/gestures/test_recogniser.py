"""What clicks and what does not, for simulated people on a band and an accelerometer."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from breathclick.breath.front_ends import trace_of
from breathclick.core.errors import BreathclickError
from breathclick.core.events import BreathCounted, GestureEvent, QuickBreath, Rejection
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.quality import Quality
from breathclick.core.samples import join_blocks
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.pipeline import open_recogniser
from breathclick.gestures.profile.profile import Profile, Take
from breathclick.simulation.distractions import Distraction
from breathclick.simulation.person import SimulatedPerson
from breathclick.simulation.takes import calibration_take, scripted_take

BAND, ACCEL = SensorKind.BAND, SensorKind.ACCEL


def seen(kind, block, what=GestureEvent, profile=None):
    return [one for one in open_recogniser(kind, profile).push(trace_of(kind, [block])) if isinstance(one, what)]


@cache
def calibrated(kind, person):
    block, marks = calibration_take(kind, person, trials=4)
    return fit_profile(kind, [Take(trace_of(kind, [block]), tuple(marks))])


@cache
def four_gestures(kind):
    return scripted_take(kind, 0, list(Gesture))


@pytest.mark.parametrize("kind", [BAND, ACCEL])
def test_each_gesture_is_recognised_soon_after_its_end(kind):
    block, marks = four_gestures(kind)
    events = seen(kind, block)
    assert [event.gesture for event in events] == list(Gesture)
    for event, mark in zip(events, marks, strict=True):
        assert (event.start, event.end) == pytest.approx((mark.start, mark.end), abs=0.8)
        assert 0 < event.emitted - mark.end < 2.5


@pytest.mark.parametrize("kind", [BAND, ACCEL])
def test_a_recording_cut_at_the_click_still_gives_it(kind):
    block, _ = four_gestures(kind)
    for event in seen(kind, block):
        last = seen(kind, block[: np.searchsorted(block.times, event.emitted, side="right")])[-1]
        assert (last.gesture, last.emitted) == (event.gesture, event.emitted)


@pytest.mark.parametrize("kind", [BAND, ACCEL])
@pytest.mark.parametrize("distraction", Distraction)
def test_a_distraction_does_not_click_for_a_calibrated_person(kind, distraction):
    for seed in range(3):
        person = SimulatedPerson(kind, seed, wearing=1)
        blocks = [person.advance(20)]
        blocks += [person.advance(person.perform(distraction).end + 8 - person.now) for _ in range(4)]
        assert seen(kind, join_blocks(blocks), profile=calibrated(kind, seed)) == []


def test_the_breaths_of_a_gesture_are_counted_as_they_come():
    block, _ = scripted_take(BAND, 0, [Gesture.TRIPLE])
    assert [counted.count for counted in seen(BAND, block, BreathCounted)][-3:] == [2, 3, 4]


@pytest.mark.parametrize("kind", [BAND, ACCEL])
def test_quick_breaths_are_timed_from_their_onset_and_ordinary_ones_do_not_count(kind):
    block, marks = scripted_take(kind, 0, ["quick"] * 6, lead_s=120, pause_s=3)
    quick = seen(kind, block, QuickBreath)
    assert all(min(abs(one.onset - mark.start) for mark in marks) < 0.2 for one in quick)
    assert len(quick) >= {BAND: 6, ACCEL: 4}[kind]  # uncalibrated, an accelerometer misses the faint ones
    assert not any(one.in_gesture for one in quick)


def test_gain_and_offset_do_not_matter():
    block, _ = four_gestures(BAND)
    assert seen(BAND, replace(block, values=block.values * 4096 - 1e6)) == seen(BAND, block)


def test_the_breathing_axis_follows_a_chair_that_tilts_back():
    block, _ = scripted_take(ACCEL, 0, list(Gesture), pause_s=40)
    angle = np.interp(block.times, [30, 36], [0, 1.2])
    x, y, z = block.values.T
    tilted = np.column_stack([x * np.cos(angle) - z * np.sin(angle), y, x * np.sin(angle) + z * np.cos(angle)])
    assert [event.gesture for event in seen(ACCEL, replace(block, values=tilted))] == list(Gesture)


def test_a_clipped_gesture_is_rejected_with_the_reason():
    block, _ = four_gestures(BAND)
    clipped = replace(block, values=np.minimum(block.values, np.percentile(block.values, 90)))
    assert seen(BAND, clipped) == []
    assert Quality.CLIPPED.advice in [rejection.reason for rejection in seen(BAND, clipped, Rejection)]


def test_an_interrupted_gesture_gives_no_event():
    block, marks = four_gestures(BAND)
    values = block.values.copy()
    for mark in marks:
        values[(block.times > mark.start + 0.3) & (block.times < mark.start + 0.9)] = np.nan
    assert seen(BAND, replace(block, values=values)) == []


@pytest.mark.parametrize("fault", ["electrode off", "band slipped"])
def test_clicks_work_again_soon_after_a_huge_jump(fault):
    block, _ = scripted_take(BAND, 0, [Gesture.DOUBLE], lead_s=50)
    values = block.values.copy()
    if fault == "electrode off":
        values[(block.times > 30) & (block.times < 38)] = 7.0
    else:
        values[block.times > 35] += 300
    assert [event.gesture for event in seen(BAND, replace(block, values=values))] == [Gesture.DOUBLE]


def test_a_gesture_that_is_switched_off_says_so_and_the_others_work():
    block, _ = four_gestures(BAND)
    profile = Profile(BAND).with_setting(Gesture.DOUBLE, enabled=False)
    assert [event.gesture for event in seen(BAND, block, profile=profile)] == ["single", "triple", "sos"]
    assert [one.reason for one in seen(BAND, block, Rejection, profile)] == ["That gesture is switched off."]


def test_sensitivity_changes_its_own_gesture_alone():
    block, _ = scripted_take(BAND, 0, [Gesture.SINGLE, Gesture.TRIPLE] * 15)
    hiss = np.random.default_rng(0).normal(0, block.values.std() / 4, (len(block), 1))
    noisy = replace(block, values=block.values + hiss)

    def heard(sensitivity):
        events = seen(BAND, noisy, profile=Profile(BAND).with_setting(Gesture.SINGLE, sensitivity=sensitivity))
        return [sum(event.gesture is gesture for event in events) for gesture in (Gesture.SINGLE, Gesture.TRIPLE)]

    (strict, triples), (usual, same_triples) = heard(0), heard(0.5)
    assert strict < usual
    assert triples == same_triples


def test_a_profile_for_another_sensor_is_refused():
    with pytest.raises(BreathclickError, match="for the accel sensor"):
        open_recogniser(BAND, Profile(ACCEL))
