from dataclasses import replace

import pytest

from breathclick.control.effects import Handled, PlaySound
from breathclick.control.mappings.library import Catalogue
from breathclick.control.mode import Mode
from breathclick.control.state import ControlState
from tests.rigs.desk import Desk

LATCHING = 'single = { hold = "shift" }\ndouble = { hold = "left_button" }\ntriple = { do = "pause" }'


def test_the_pause_gesture_resumes_and_nothing_else_acts_meanwhile():
    desk = Desk("slides")
    desk.breathe("single", "triple", "single", "double", "quick", "triple", "double")
    assert desk.log == ["key right", "paused", "resumed", "key left"]


def test_a_list_runs_in_order_and_stops_at_a_pause():
    desk = Desk('single = [{ key = "ctrl+s" }, { text = "é" }, { do = "pause" }, { hold = "alt" }]')
    desk.breathe("single", "single")
    assert desk.log == ["key ctrl+s", "text é", "paused", "resumed"]


def test_a_quick_breath_does_nothing_while_no_scanner_is_open():
    desk = Desk()
    desk.breathe("quick", "quick")
    assert desk.effects == []


def test_hold_latches_shows_and_lets_go():
    desk = Desk(LATCHING)
    desk.breathe("single", "double")
    assert desk.view.held == ("shift", "left_button")
    desk.breathe("single")
    assert desk.log == ["hold shift", "hold shift+left_button", "hold left_button"]


@pytest.mark.parametrize(
    "event",
    [
        lambda desk: desk.breathe("triple"),
        lambda desk: desk.breathe("sos"),
        lambda desk: desk.do("set_signal", False),
        lambda desk: desk.do("use_catalogue", desk.catalogue),
        lambda desk: desk.do("use_mapping", "slides"),
        lambda desk: desk.do("set_mode", Mode.SITTING, True),
        lambda desk: desk.do("set_mode", Mode.PRACTISING, True),
    ],
)
def test_held_inputs_are_released_on_pause_help_signal_loss_and_reload(event):
    desk = Desk(LATCHING)
    desk.breathe("single", "double")
    event(desk)
    assert "release" in desk.log
    assert desk.view.held == ()


def test_a_click_ends_a_drag():
    desk = Desk('single = { hold = "left_button" }\ndouble = { click = "left" }')
    desk.breathe("single", "double", "double")
    assert desk.log == ["hold left_button", "release", "click left"]


def test_repeat_and_undo():
    desk = Desk('single = { text = "ab" }\ndouble = { do = "repeat" }\ntriple = { do = "undo" }')
    desk.breathe("double", "single", "double", "triple", "triple")
    assert desk.log == ["text ab", "text ab", "key backspace", "key backspace", "key primary+z"]


def test_a_poor_signal_lets_only_help_through():
    desk = Desk("slides")
    desk.do("set_signal", False)
    desk.breathe("single", "sos")
    assert desk.log == ["countdown"]


def test_a_sitting_holds_back_all_but_sos_and_ends_by_the_pause_gesture():
    desk = Desk("slides")
    desk.do("set_mode", Mode.SITTING, True)
    desk.breathe("single", "double", "triple", "sos")
    assert desk.log == ["end sitting", "countdown"]


def test_every_gesture_is_accounted_for_without_its_text():
    desk = Desk('single = { text = "secret" }\ntriple = { do = "pause" }')
    desk.breathe("single", "double", "triple", "single")
    assert [(each.outcome, each.acted) for each in desk.of_type(Handled)] == [
        ("Type text", True),
        ("Nothing", False),
        ("Paused", True),
        ("Ignored while paused", False),
    ]


def test_a_restart_continues_paused_in_the_same_mapping():
    before = Desk('single = { mapping = "slides" }')
    before.breathe("single")
    before.do("set_mode", Mode.PAUSED, True)
    state = before.controller.state
    assert state == ControlState("slides", paused=True, came_from="own")
    after = Desk(catalogue=before.catalogue, state=state)
    after.breathe("single")
    assert (after.log, after.view.mode, after.view.mapping) == ([], "paused", "Slides")


def test_a_mapping_that_disappears_gives_way_to_the_default():
    desk = Desk(LATCHING)
    remaining = {key: mapping for key, mapping in desk.catalogue.mappings.items() if key != "own"}
    desk.do("use_catalogue", Catalogue(remaining, desk.catalogue.menu))
    assert desk.controller.state == replace(ControlState(), mapping="desktop")


def test_without_sounds_only_the_countdown_is_heard():
    desk = Desk("slides", sounds=False)
    desk.breathe("single", "triple", "sos")
    assert [effect.sound for effect in desk.of_type(PlaySound)] == ["countdown"]


def test_without_sos_the_user_is_told_and_the_pause_gesture_opens_the_menu():
    desk = Desk("slides", working=("single", "double", "triple"))
    desk.breathe("single", "triple")
    assert "SOS is switched off" in desk.notices[0]
    assert "Triple click opens the menu" in desk.notices[0]
    desk.choose("Call for help")
    assert desk.log == ["key right", "countdown"]


def test_without_the_pause_gesture_a_pause_from_the_tray_can_still_be_left():
    desk = Desk("slides", working=("single", "double", "sos"))
    desk.do("set_mode", Mode.PAUSED, True)
    assert "During a pause, double click opens a menu" in desk.notices[-1]
    desk.breathe("single", "double")
    desk.choose("Resume")
    assert desk.log == ["paused", "resumed"]


def test_one_gesture_turns_slides_through_the_menu():
    desk = Desk("slides", working=["double"])
    desk.breathe("double", "quick")
    desk.choose("Press Right", "Press Right", "Press Left", switch="double")
    assert desk.log == ["key right", "key right", "key left"]


def test_a_mapping_without_help_is_warned_about_and_left_as_written():
    desk = Desk('sos = { key = "x" }')
    desk.breathe("sos")
    assert desk.log == ["key x"]
    assert any("cannot call for help" in warning for warning in desk.view.warnings)
