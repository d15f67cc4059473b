"""Calibrating, correcting and switching profiles while the engine keeps listening."""

import pytest

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.engine import profiles
from breathclick.engine.commands import Calibrate, DeleteProfile, Missed, NotMeant, Order, SetGesture, UseProfile
from breathclick.gestures.calibration.view import Stage
from breathclick.gestures.profile.loading import list_profiles, profile_path, read_profile, save_profile
from breathclick.gestures.profile.profile import Profile
from breathclick.process.restart_state import RestartState


def at(stage):
    return lambda state: state.calibration.view.stage is stage


def test_a_calibration_presses_nothing_survives_a_break_and_is_in_use_when_it_ends(user):
    user.do(Calibrate())
    user.until(lambda state: state.calibration.view.gesture is Gesture.DOUBLE)
    user.do(Order.END_CALIBRATION)
    user.eventually(lambda state: state.profile.unfinished)
    user.do(Calibrate())
    user.until(at(Stage.BRIEFING))
    assert user.state.calibration.view.gesture is Gesture.DOUBLE
    user.until(at(Stage.CHECKING))
    user.eventually(at(Stage.DONE))
    user.eventually(lambda state: not state.calibration.fitting)
    assert user.state.calibration.result.working == set(Gesture)
    assert (user.log, user.state.profile.calibrated, list_profiles()) == ([], True, ["default"])
    user.breathe("single")
    assert user.log == ["Press a"]
    user.until(lambda state: state.calibration is None, most_s=130)


def test_sos_calls_for_help_during_a_calibration(user):
    user.do(Calibrate())
    user.until(at(Stage.ORDINARY))
    user.breathe("sos")
    user.wait(22)
    assert user.log[0] == "Sound the alarm"
    assert "call for help" in user.state.calibration.problem


def test_corrections_go_into_the_profile_and_undo_takes_the_last_one_out(user):
    user.breathe("single")
    user.wait(3)
    entry = user.state.history[-1]
    user.do(NotMeant(entry.number))
    assert (user.state.history[-1].correction, user.state.profile.undo) == ("Not meant", "Not meant")
    [take] = read_profile("default").value.takes
    [rest] = [mark for mark in take.marks if mark.label == "rest"]
    assert rest.start < entry.start < entry.end < rest.end

    user.do(SetGesture(Gesture.DOUBLE, False, 0.5))
    user.breathe("double")
    user.do(Missed(Gesture.DOUBLE))
    assert user.state.profile.undo == "Missed double"
    user.do(Order.UNDO_CORRECTION)
    user.do(Order.UNDO_CORRECTION)
    assert read_profile("default").value.takes == ()
    assert not any(entry.correction for entry in user.state.history)
    with pytest.raises(BreathclickError, match="no correction to undo"):
        user.do(Order.UNDO_CORRECTION)


def test_ordinary_breathing_cannot_be_taught_as_a_missed_gesture(user):
    user.wait(30)
    with pytest.raises(BreathclickError, match="Nothing could be learnt"):
        user.do(Missed(Gesture.SINGLE))
    assert list_profiles() == []


def test_each_person_has_their_own_adjustments_and_history(user):
    user.do(SetGesture(Gesture.SINGLE, False, 0.2))
    user.breathe("single")
    assert (user.log, user.state.history[-1].recognised) == ([], False)
    user.do(UseProfile("Ann"))
    assert (user.state.history, user.state.profile.names) == ((), ("Ann", "default"))
    user.breathe("single")
    assert user.log == ["Press a"]
    user.do(DeleteProfile("Ann"))
    assert user.state.profile.profile.gestures[Gesture.SINGLE].sensitivity == 0.2


@pytest.mark.parametrize("name", ["", "../Ann", "con", "Ann.", "x" * 100])
def test_a_name_that_cannot_be_a_file_is_refused(user, name):
    with pytest.raises(BreathclickError, match="cannot be a profile's name"):
        user.do(UseProfile(name))


def test_a_profile_that_another_program_saves_is_taken_up_and_not_overwritten(user, monkeypatch):
    monkeypatch.setattr(profiles, "LOOK_AT_FILE_S", 0)
    user.do(SetGesture(Gesture.SINGLE, True, 0.7))
    user.wait(2)
    assert "has changed" not in user.notices
    save_profile(profile_path("default"), Profile(SensorKind.BAND).with_setting(Gesture.DOUBLE, enabled=False))
    user.eventually(lambda state: Gesture.DOUBLE not in state.profile.profile.working)
    user.do(SetGesture(Gesture.SINGLE, True, 0.6))
    assert Gesture.DOUBLE not in read_profile("default").value.working


def test_a_profile_for_another_sensor_is_never_overwritten(sit_down):
    save_profile(profile_path("default"), Profile(SensorKind.MIC))
    sit_down().do(SetGesture(Gesture.SINGLE, True, 0.7))
    assert {name: read_profile(name).value.kind for name in list_profiles()} == {
        "default": "mic",
        "default-band": "band",
    }


def test_the_pause_gesture_ends_a_calibration_whose_trials_stay_out_of_the_history(user):
    user.do(Calibrate())
    user.until(at(Stage.TALK))
    assert user.state.history == ()
    user.do(Order.END_CALIBRATION)
    user.wait(20)
    user.do(Calibrate(afresh=True))
    user.breathe("triple", "single")
    assert (user.state.calibration, user.log) == (None, ["Press a"])


def test_tiring_in_a_first_calibration_takes_no_gesture_away(user):
    user.do(Calibrate())
    user.until(lambda state: state.calibration.view.gesture is Gesture.TRIPLE)
    user.engine._parts.calibration._on_cue = lambda source, cue: None
    while not user.state.calibration.result:
        user.wait(1)
        user.eventually(
            lambda state: state.calibration.view.stage is not Stage.CHECKING and not state.calibration.fitting
        )
    profile = user.state.profile.profile
    assert (profile.working, Gesture.TRIPLE in profile.doubtful) == (set(Gesture), True)
    assert "was not learnt" in user.notices
    user.breathe("sos")
    assert user.state.control.help


def test_a_successor_carries_on_with_the_calibration_but_not_for_ever(user, sit_down):
    user.do(Calibrate())
    user.until(lambda state: state.calibration.view.gesture is Gesture.DOUBLE)
    for carried_on in (True, True, False):
        restart = RestartState.from_line(user.engine.restart_state.as_line())
        user.close()
        user = sit_down(restart=restart)
        user.eventually(lambda state: state.window_request)
        assert (user.state.control.mode == "calibrating") is carried_on
        if carried_on:
            user.until(lambda state: state.calibration.view.gesture)
            assert user.state.calibration.view.gesture is not Gesture.SINGLE
