import numpy as np

from benchmarks.overlay_user import OverlayUser
from breathclick.control.effects import Announce, Remember
from breathclick.control.mappings.library import Catalogue
from breathclick.control.mappings.menu_file import parse_menu
from breathclick.control.settings import Scanning
from breathclick.core.events import QuickBreath
from breathclick.core.kinds import Gesture
from tests.rigs.desk import Desk


def with_menu_open(**options):
    desk = Desk(**options)
    desk.breathe("single")
    return desk


def test_a_selection_is_timed_from_the_onset_however_late_it_is_recognised():
    desk = with_menu_open()
    desk.delay_s = 1.0
    desk.choose("Phrases", "No.")
    assert desk.log == ["say No."]
    assert not desk.view.scanning


def test_repeat_is_one_selection_each_time():
    desk = with_menu_open()
    desk.choose("More", "Scroll", "Down", "Back", "Back", "Repeat", "Repeat")
    assert desk.log == ["scroll 0 5"] * 3


def test_an_idle_menu_closes_and_then_only_whole_gestures_count():
    desk = with_menu_open()
    desk.advance(29)
    assert desk.view.menu
    desk.advance(4)
    desk.breathe("quick")
    assert (desk.view.scanning, desk.log) == (False, [])


def test_a_breath_that_began_before_the_page_appeared_selects_nothing():
    desk = with_menu_open()
    desk.do("observe", QuickBreath(desk.now - 0.5, desk.now + 0.4, 0.9))
    assert desk.view.menu.title == "Menu"


def test_a_quick_breath_just_after_a_deep_one_is_in_doubt_and_does_nothing():
    desk = with_menu_open()
    before = desk.view
    desk.breathe("single")
    assert desk.view == before


def test_a_double_click_closes_any_scanner_and_triple_pauses_from_it():
    desk = with_menu_open()
    desk.breathe("double")
    assert not desk.view.scanning
    desk.breathe("single", "triple")
    assert (desk.view.scanning, desk.log) == (False, ["paused"])


def test_in_step_scanning_breaths_move_on_and_waiting_selects():
    desk = with_menu_open(scanning=Scanning.STEP)
    desk.advance(20)
    desk.breathe(*["quick"] * 3)
    desk.advance(8.5)
    desk.breathe("quick", "quick")
    desk.advance(8.5)
    assert desk.log == ["say No."]


def test_in_step_scanning_a_lost_signal_selects_nothing():
    desk = with_menu_open(scanning=Scanning.STEP)
    desk.breathe(*["quick"] * 6)
    desk.do("set_signal", False)
    desk.advance(60)
    assert desk.log == []


def test_with_no_screen_the_menu_is_spoken_and_leaves_out_what_needs_one():
    desk = with_menu_open(screens=())
    for _ in range(80):
        desk.advance(0.1)
    assert [effect.text for effect in desk.of_type(Announce)] == ["Menu", "Phrases", "Call for help", "Windows"]
    desk.choose("More")
    assert "Recalibrate" not in desk.labels
    desk.choose("Monitor", "Begin a sitting")
    assert desk.log == ["start sitting"]


def test_help_and_pause_are_on_the_first_page_even_if_the_caregiver_leaves_them_out():
    menu = parse_menu(b'[pages.main]\nitems = [{ label = "<b>Tea</b>", say = "Tea" }]', "main.toml")
    desk = with_menu_open(catalogue=Catalogue(Desk().catalogue.mappings, menu))
    assert desk.labels == ["<b>Tea</b>", "Call for help", "Pause", "Close"]


def test_scan_speed_changes_at_once_and_is_remembered():
    desk = with_menu_open()
    desk.choose("More", "Scan speed", "Slower")
    assert desk.view.menu.rows[1][0].turn.length_s == 1.5
    assert desk.of_type(Remember)[-1].value.step_s == 1.5


def test_a_mapping_chosen_by_breath_keeps_a_way_back():
    desk = with_menu_open()
    desk.choose("More", "Mapping", "Slides")
    desk.breathe("single", "triple")
    desk.choose("Back to Whole PC")
    assert (desk.log, desk.view.mapping, desk.view.warnings) == (["key right"], "Whole PC", ())


def test_an_eager_user_is_held_to_twenty_breaths_a_minute_and_offered_a_rest():
    desk = with_menu_open()
    desk.choose("More", "Scroll")
    onsets, rested = [], False
    while desk.now < 700:
        rested |= desk.view.rest_until > desk.now
        onsets.append(desk.view.menu.rows[0][0].turn.next_moment(desk.now))
        desk.choose("Down")
    assert len(desk.log) == len(onsets) > 200
    assert min(np.subtract(onsets[20:], onsets[:-20])) >= 60
    assert rested
    assert sum("Time for a rest" in notice for notice in desk.notices) == 1


def test_a_breath_during_a_rest_selects_nothing():
    desk = with_menu_open()
    desk.choose("More", "Scroll")
    while desk.view.rest_until < desk.now + 2:
        desk.choose("Down")
    before = desk.log
    desk.breathe("quick")
    assert desk.log == before


def test_one_gesture_reaches_the_keyboard_and_types():
    desk = Desk(working=["single"])
    user = OverlayUser(desk, switch=Gesture.SINGLE)
    user.type("yes please")
    assert user.document.lower().strip() == "yes please"
