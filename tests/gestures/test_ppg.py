from dataclasses import replace

import numpy as np
import pytest

from breathclick.breath.front_ends import trace_of
from breathclick.core.errors import BreathclickError
from breathclick.core.events import GestureEvent, QuickBreath
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.marks import REST, Mark
from breathclick.core.quality import Quality
from breathclick.gestures.calibration.verdict import judge_trial
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.pipeline import open_recogniser
from breathclick.gestures.profile.loading import load_profile, save_profile
from breathclick.gestures.profile.profile import Take
from breathclick.simulation.distractions import Distraction
from breathclick.simulation.person import SimulatedPerson
from breathclick.simulation.style import Style
from breathclick.simulation.takes import calibration_take, scripted_take

PPG = SensorKind.PPG
PRACTISED = Style(deep_s=6.0, quick_s=2.3, gap_s=0.15, quick_share=0.7, unsteadiness=0.04)  # follows the ball well
DAY, DEEDS = scripted_take(PPG, 0, list(Gesture), lead_s=30, pause_s=14, style=PRACTISED)


def take_of(block, marks):
    return Take(trace_of(PPG, [block]), tuple(marks))


def observed(profile, block):
    return open_recogniser(PPG, profile).push(trace_of(PPG, [block]))


def events(profile, block):
    return [seen for seen in observed(profile, block) if isinstance(seen, GestureEvent)]


@pytest.fixture(scope="module")
def profile():
    return fit_profile(PPG, [take_of(*calibration_take(PPG, 0, trials=7, style=PRACTISED))])


def test_a_clear_pulse_gives_all_four_gestures_with_the_sensor_put_on_anew(profile, tmp_path):
    assert profile.summary == "All four gestures work."
    save_profile(tmp_path / "ann.profile", profile)
    found = events(load_profile(tmp_path / "ann.profile").value, DAY)
    assert [event.gesture for event in found] == list(Gesture)
    for event, deed in zip(found, DEEDS, strict=True):
        assert (event.start, event.end) == pytest.approx((deed.start, deed.end), abs=1.2)
        assert event.emitted < deed.end + 5


def test_calibration_finds_the_persons_tempo(profile):
    pulse = profile.fit.tuning.pulse
    assert [pulse.deep_s, pulse.quick_s] == pytest.approx(
        [PRACTISED.deep_s, PRACTISED.quick_s + PRACTISED.gap_s], rel=0.12
    )


def test_any_split_gives_the_same_events_and_none_needs_a_later_sample(profile):
    whole, trace, recogniser = events(profile, DAY), trace_of(PPG, [DAY]), open_recogniser(PPG, profile)
    seen = [one for first in range(0, len(trace), 7) for one in recogniser.push(trace[first : first + 7])]
    split = [one for one in seen if isinstance(one, GestureEvent)]
    assert [(one.gesture, one.emitted) for one in split] == [(one.gesture, one.emitted) for one in whole]
    assert events(profile, DAY[: DAY.times.searchsorted(whole[0].emitted, "right")])[0].emitted == whole[0].emitted


def test_a_day_of_yawns_speech_slow_breathing_and_movement_gives_no_click(profile):
    block, _ = scripted_take(PPG, 0, [*Distraction] * 2)
    assert not [seen for seen in observed(profile, block) if isinstance(seen, GestureEvent | QuickBreath)]


def test_a_gesture_with_a_gap_in_it_does_not_click(profile):
    values = DAY.values.copy()
    values[np.abs(DAY.times - DEEDS[2].start - 3) < 0.4] = np.nan
    assert Gesture.TRIPLE not in [event.gesture for event in events(profile, replace(DAY, values=values))]


def test_gestures_that_look_alike_become_one_switch():
    block, marks = calibration_take(PPG, 0, trials=4, style=PRACTISED)
    trials = [mark for mark in marks if mark.gesture]
    alike = [replace(mark, label=list(Gesture)[number % 4].value) for number, mark in enumerate(trials)]
    profile = fit_profile(PPG, [take_of(block, alike)])
    (switch,) = profile.working
    assert "single switch" in profile.summary
    heard = [event.gesture for event in events(profile, DAY)]
    assert heard in ([switch] * 3, [switch] * 4)  # sixteen mislabelled trials teach little, so one may be missed


def test_a_pulse_that_shows_no_gesture_is_for_monitoring_only():
    cues = [Mark(30 + 20 * number, 46 + 20 * number, gesture.value) for number, gesture in enumerate([*Gesture] * 5)]
    profile = fit_profile(PPG, [take_of(SimulatedPerson(PPG, 0).advance(440), cues)])
    assert "monitoring only" in profile.summary
    assert {report.recognised for report in profile.reports.values()} == {0}
    assert events(profile, DAY) == []


def test_a_click_that_was_not_meant_is_not_given_again(profile):
    unmeant = Take(trace_of(PPG, [DAY]), (Mark(DEEDS[1].start, DEEDS[1].end, REST),), correction=True)
    corrected = [event.gesture for event in events(fit_profile(PPG, [*profile.takes, unmeant], profile), DAY)]
    assert corrected == [Gesture.SINGLE, Gesture.TRIPLE, Gesture.SOS]


def test_a_calibration_with_the_sensor_off_the_skin_is_refused_with_the_fix():
    noise = replace(DAY, values=np.random.default_rng(0).normal(size=DAY.values.shape))
    assert judge_trial(PPG, trace_of(PPG, [noise]), DEEDS[0]).reason == Quality.NO_PULSE.advice
    with pytest.raises(BreathclickError, match=r"Too few trials were usable \(0 of 4\).*bare skin"):
        fit_profile(PPG, [take_of(noise, DEEDS)])
