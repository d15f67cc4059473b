"""From a simulated chest to actions, through the real recogniser and controller."""

import errno
import os
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from breathclick.control.settings import HelpSettings
from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import Gesture
from breathclick.engine import sensor
from breathclick.engine.activities import practice
from breathclick.engine.commands import ChangeSettings, Export, Import, Order, SetGesture, UseMapping, UseSource
from breathclick.engine.recognition import Recognition
from breathclick.engine.state import Status
from breathclick.monitor.commands import BeginSitting, EndSitting
from breathclick.monitor.monitoring import Monitoring
from breathclick.process.restart_state import RestartState
from breathclick.userdata.settings import Settings, load_settings, save_settings, settings_path
from tests.rigs.wearer import LETTERS, Wearer, write_mapping

A, HOLD, RELEASE, ALARM = "Press a", "Hold Ctrl", "Release held keys", "Sound the alarm"


def test_the_pause_gesture_resumes_and_help_gets_through_a_pause(user):
    user.breathe("single", "triple", "single")
    assert user.state.status is Status.PAUSED
    user.breathe("triple", "single", "triple", "sos")
    user.wait(22)
    assert user.log == [A, A, ALARM, "Send the call for help"]


@pytest.mark.parametrize("fault", ["lost", "gap", "flat"])
def test_a_gesture_that_a_fault_touches_does_nothing_and_the_next_one_works(user, fault):
    user.sensor.fault = fault
    user.wait(5)
    user.sensor.fault = None
    user.sensor.perform(Gesture.SINGLE)  # just after the signal is back
    user.wait(20)
    user.wait(user.begin("single") - 2)
    user.sensor.fault = fault  # in the middle of it
    user.wait(5)
    user.sensor.fault = None
    user.wait(20)
    assert user.log == []
    user.breathe("single")
    assert user.log == [A]


@pytest.mark.parametrize(
    ("fault", "status"),
    [("lost", Status.NO_SENSOR), *((fault, Status.POOR_SIGNAL) for fault in ("flat", "nan", "huge"))],
)
def test_losing_the_signal_lets_go_of_a_held_key_and_the_status_tells_the_truth(user, fault, status):
    user.breathe("double")
    assert user.state.control.held == ("ctrl",)
    user.sensor.fault = fault
    user.wait(6)
    assert (user.log, user.state.status) == ([HOLD, RELEASE], status)


def test_a_gesture_counts_when_it_arrives_in_one_block_with_the_sensors_return(user):
    user.sensor.fault = "lost"
    user.wait(5)
    user.sensor.fault = None
    user.sensor.perform(Gesture.SINGLE, at=user.sensor.now + 15)
    backlog = [reading for _ in range(25) for reading in user.sensor.read(0)]
    user.sensor.read = lambda timeout_s: backlog
    user.wait(1)
    assert user.log == [A]


def test_a_saved_mapping_takes_effect_and_a_bad_one_leaves_the_last_working(user):
    user.breathe("double")
    write_mapping(LETTERS.replace('"a"', '"b"'))
    user.eventually(lambda state: not state.control.held)
    write_mapping(LETTERS.replace('"a"', '"rigth"'))
    user.eventually(lambda _: 'line 3: there is no key called "rigth"' in user.notices)
    user.breathe("single")
    assert user.log == [HOLD, RELEASE, "Press b"]


def test_switching_off_the_gesture_for_help_is_said_and_leaves_a_way_to_call(user):
    user.do(SetGesture(Gesture.SOS, False, 0.5))
    assert "SOS is switched off" in user.notices
    user.breathe("sos")
    assert user.log == []
    user.breathe("triple")
    user.until(lambda _: 'Say "Call for help"' in user.log, most_s=25)  # spoken, since there is no screen


def test_the_countdown_to_help_runs_on_when_the_sensor_is_lost(sit_down):
    user = sit_down(speed=1e6)
    user.breathe("sos")
    user.sensor.fault = "lost"
    user.eventually(lambda _: ALARM in user.log)


def test_a_sensor_that_stays_lost_calls_for_help(sit_down):
    save_settings(Settings(help=HelpSettings(sensor_lost_s=60)))
    user = sit_down(speed=1e6)
    assert user.log == []
    user.sensor.fault = "lost"
    user.eventually(lambda _: ALARM in user.log)
    user.do(Order.ACKNOWLEDGE_HELP)
    assert user.log[-1] == "Stop the alarm"


def test_practice_presses_nothing_and_ends_without_a_hand(sit_down):
    save_settings(Settings(setup_done=True))
    user = sit_down()
    user.do(Order.START_PRACTICE)
    user.breathe("single", "double")
    assert [entry.gesture for entry in user.state.history if entry.recognised] == ["single", "double"]
    assert (user.log, user.state.paused) == ([], False)
    user.until(lambda state: not state.practising, most_s=130)
    user.breathe("single")
    assert user.log == [A]


@pytest.mark.parametrize("setup_done", [True, False])
def test_the_pause_gesture_ends_practice_and_before_set_up_is_finished_leaves_it_paused(sit_down, setup_done):
    save_settings(Settings(setup_done=setup_done))
    user = sit_down()
    user.do(Order.START_PRACTICE)
    user.breathe("triple", "single")
    assert (user.state.practising, user.log) == (False, [A] * setup_done)


def test_practice_ends_for_somebody_who_keeps_trying(sit_down, monkeypatch):
    monkeypatch.setattr(practice, "LONGEST_S", 60)
    save_settings(Settings(setup_done=True))
    user = sit_down()
    user.do(Order.START_PRACTICE)
    user.breathe(*["single"] * 9)
    assert A in user.log


def test_quitting_must_be_confirmed_in_time(user):
    user.do(Order.ASK_TO_QUIT)
    user.wait(31)
    user.do(Order.CONFIRM_QUIT)
    assert not user.engine.stopping
    user.do(Order.ASK_TO_QUIT)
    user.do(Order.CONFIRM_QUIT)
    assert user.engine.stopping


def test_a_misspelt_setting_is_named_at_the_start(sit_down):
    settings_path().write_text('format = 1\n[help]\nwebhook = "https://example.org"\n')
    assert 'Did you mean "webhook_url"' in sit_down().notices


def test_a_sitting_holds_clicks_back_until_the_pause_gesture_ends_it(user):
    user.do(BeginSitting())
    user.breathe("single")
    assert user.state.monitor.sitting
    user.breathe("triple", "single")
    assert (user.log, user.state.monitor.sitting, user.state.paused) == ([A], None, False)


def test_eeg_is_asked_for_only_in_a_sitting(user):
    wanted = []
    for command in (Order.PAUSE, BeginSitting(), EndSitting()):
        user.do(command)
        user.wait(2)
        wanted.append(user.sensor.eeg_wanted)
    assert wanted == [False, True, False]


def test_a_successor_carries_on_paused_and_with_the_alarm(user, sit_down):
    user.do(UseMapping("slides"))
    user.breathe("triple", "sos")
    successor = sit_down(restart=RestartState.from_line(user.engine.restart_state.as_line()))
    assert (successor.state.paused, successor.state.mapping, successor.log[0]) == (True, "slides", ALARM)


def test_the_app_keeps_its_choices_and_run_does_not_change_them(sit_down):
    app = sit_down(windows=True, mapping=None)
    app.do(UseMapping("media"))
    app.do(ChangeSettings(replace(app.state.settings, show_indicator=False)))
    app.do(UseSource("sim:3"))
    app.close()
    run = sit_down(mapping=None)
    assert run.state.mapping == "media"
    run.do(UseMapping("slides"))
    run.close()
    kept = load_settings().value
    assert (kept.mapping, kept.show_indicator, kept.source) == ("media", False, "sim:3")


def test_a_source_that_cannot_be_opened_leaves_the_old_one_working(user):
    with pytest.raises(BreathclickError, match="no source called"):
        user.do(UseSource("polr"))
    user.breathe("single")
    assert user.log == [A]


def test_an_import_is_in_use_at_once(sit_down, tmp_path, monkeypatch):
    save_settings(Settings(mapping="letters", profile="Ann", source="polar"))
    sit_down().do(Export(tmp_path / "all.zip"))
    monkeypatch.setenv("BREATHCLICK_HOME", str(tmp_path / "elsewhere"))
    user = sit_down(windows=True, mapping=None)
    user.do(Import(tmp_path / "all.zip"))
    user.breathe("single")
    assert (user.log, user.state.profile.name, user.state.sensor.source) == ([A], "Ann", "sim")


@pytest.mark.parametrize(("number", "words"), [(errno.ENOSPC, "disk is full"), (errno.EROFS, "read-only")])
def test_a_disk_that_takes_nothing_is_reported_and_input_keeps_working(user, monkeypatch, number, words):
    def refuse(_handle):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(os, "fsync", refuse)
    user.do(ChangeSettings(replace(user.state.settings, show_indicator=False)))
    user.do(SetGesture(Gesture.DOUBLE, False, 0.5))
    user.eventually(lambda _: user.notices.count(words) == 2)
    user.breathe("double", "single")
    assert (user.log, user.state.settings.show_indicator) == ([A], False)


def test_newer_settings_are_left_alone_and_input_works(sit_down):
    settings_path().write_text("format = 99\n")
    user = sit_down()
    user.do(ChangeSettings(Settings(show_indicator=False)))
    user.breathe("single")
    user.close()
    assert (user.log, settings_path().read_text()) == ([A], "format = 99\n")
    assert "newer breathclick" in user.notices


@pytest.mark.parametrize("part", [Monitoring, Recognition])
def test_a_part_that_fails_does_not_take_the_rest_down(user, monkeypatch, part):
    user.expects_fault = True
    with monkeypatch.context() as broken:
        broken.setattr(part, "push", lambda *_: 1 / 0)
        user.wait(3)
    user.wait(20)
    user.breathe("single")
    assert user.log == [A]
    assert user.notices.count("failed unexpectedly") == 1


def test_a_sensor_whose_library_fails_is_opened_again(sit_down, monkeypatch):
    monkeypatch.setattr(sensor, "REOPEN_S", 0)
    user = sit_down()
    user.expects_fault = True
    user.breathe("double")
    user.sensor.fault = "raises"
    user.wait(1)
    assert (user.log, user.state.status) == ([HOLD, RELEASE], Status.NO_SENSOR)
    user.eventually(lambda state: state.status is Status.LISTENING)


@settings(max_examples=12, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.sampled_from([*Gesture, "double", "lost", "gap", "flat", None, Order.RESUME]), max_size=6))
def test_no_sequence_of_gestures_and_faults_leaves_a_key_held_after_a_pause(happenings):
    user = Wearer()
    for one in ["double", *happenings]:
        if one in list(Gesture):
            user.breathe(one)
        elif one is Order.RESUME:
            user.do(one)
        else:
            user.sensor.fault = one
            user.wait(3)
    user.do(Order.PAUSE)
    user.close()
    assert HOLD in user.log
    assert [line for line in user.log if line in (HOLD, RELEASE)][-1] == RELEASE
