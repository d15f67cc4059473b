import pytest

from breathclick.control.mode import Mode
from tests.rigs.desk import Desk

ACTIVITIES = [Mode.SITTING, Mode.PRACTISING, Mode.CALIBRATING]


@pytest.mark.parametrize("mode", [Mode.PAUSED, *ACTIVITIES])
def test_every_mode_but_listening_presses_nothing_and_lets_help_through(mode):
    desk = Desk("slides", sounds=False)
    desk.do("set_mode", mode, True)
    desk.breathe("single", "double", "sos")
    assert (desk.view.mode, desk.log) == (mode, ["countdown"])


@pytest.mark.parametrize("mode", ACTIVITIES)
def test_somebody_who_was_paused_is_paused_again_after_an_activity(mode):
    desk = Desk("slides")
    desk.breathe("triple")
    desk.do("set_mode", mode, True)
    assert (desk.view.mode, desk.controller.state.paused) == (mode, True)
    desk.do("set_mode", mode, False)
    desk.breathe("single", "triple", "single")
    assert desk.log == ["paused", "resumed", "key right"]


def test_a_calibration_during_practice_gives_way_to_practice():
    desk = Desk("slides")
    modes = []
    for change in [(Mode.PRACTISING, True), (Mode.CALIBRATING, True), (Mode.CALIBRATING, False)]:
        desk.do("set_mode", *change)
        modes.append(desk.view.mode)
    assert modes == ["practising", "calibrating", "practising"]
