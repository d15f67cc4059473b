import numpy as np

from breathclick.control.settings import Scanning
from breathclick.core.events import GestureEvent
from breathclick.core.kinds import Gesture
from tests.rigs.desk import Desk


def reading(**options):
    desk = Desk('single = { do = "read" }\ntriple = { do = "pause" }', **options)
    desk.breathe("single")
    return desk


def test_for_hours_a_breath_at_any_moment_turns_the_page_and_does_nothing_else():
    desk = reading()
    for wait_s in np.random.default_rng(0).uniform(8, 400, 60):
        desk.breathe("quick", at=desk.now + wait_s)
    assert (desk.log, bool(desk.view.reading)) == (["key page_down"] * 60, True)


def test_back_and_close_pass_by_after_each_turn():
    desk = reading()
    desk.breathe("quick")
    desk.choose("Back", "Back", "Back", "Close")
    assert (desk.log, desk.view.scanning) == (["key page_down", *["key page_up"] * 3], False)


def test_single_goes_back_and_double_leaves():
    desk = reading()
    desk.breathe("single", "double")
    assert (desk.log, desk.view.scanning) == (["key page_up"], False)


def test_a_faint_sos_calls_at_the_first_try():
    desk = reading()
    desk.do("observe", GestureEvent(Gesture.SOS, 100, 106, 107, 0.9))
    assert desk.log == ["countdown"]


def test_in_step_scanning_one_breath_and_waiting_turn_the_page():
    desk = reading(scanning=Scanning.STEP)
    desk.breathe("quick")
    desk.advance(600)
    assert (desk.log, bool(desk.view.reading)) == (["key page_down"], True)
