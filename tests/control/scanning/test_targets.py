from dataclasses import replace

import numpy as np
import pytest

from benchmarks.overlay_user import Goal, OverlayUser, UserSkill
from breathclick.control.effects import MoveTo, Remember
from breathclick.control.inquiries import Area, CheckTarget, Target
from breathclick.control.scanning.targets import MOVED, NO_TARGETS
from breathclick.control.settings import KeyboardMethod, Scanning
from tests.rigs.desk import DeskWithPrograms, grid


def opened(targets, **options):
    desk = DeskWithPrograms(targets=targets, **options)
    desk.breathe("double")
    desk.settle()
    return desk


def turn_of(desk, target):
    return dict(desk.view.targets.marks)[target.area].turn


def pick(desk, target):
    """Breathes for it until it has been chosen, and not yet checked."""
    checks = len(desk.of_type(CheckTarget))
    while len(desk.of_type(CheckTarget)) == checks:
        desk.breathe("quick", at=turn_of(desk, target).next_moment(desk.now + 0.5))


@pytest.mark.parametrize("method", KeyboardMethod)
def test_a_fumbling_user_clicks_one_target_after_another_without_opening_anything_again(method):
    user = OverlayUser(desk := opened(targets := grid(120), keyboard=method))
    for target in targets[::17]:
        user.click(Goal(target.area.x, target.area.y, 20, 50), "Click")
    assert len(user.clicks) <= len(targets[::17]) + 1
    assert user.breaths <= 3.5 * len(user.clicks)
    assert desk.view.targets


def test_step_scanning_clicks_with_no_timing():
    desk = opened(targets := grid(9), scanning=Scanning.STEP)
    for breaths in (2, 3):
        desk.breathe(*["quick"] * breaths)
        desk.settle(9)
    assert desk.of_type(MoveTo) == [MoveTo(*targets[5].area.centre)]


@pytest.mark.parametrize("count", [1, 3, 100])
def test_stray_breaths_a_minute_apart_never_click(count):
    desk, rng = opened(grid(count), idle_s=600), np.random.default_rng(0)
    for _ in range(20):
        desk.breathe("quick", at=desk.now + 0.5 + rng.uniform(0, 5))
        desk.settle(60)
    assert (desk.log, bool(desk.view.targets)) == ([], True)


@pytest.mark.parametrize("change", ["moves", "goes"])
def test_a_target_that_moves_or_goes_as_it_is_chosen_is_not_clicked(change):
    desk = opened(targets := grid(30))
    pick(desk, targets[7])
    desk.targets = (*targets[:7], *[replace(targets[7], area=Area(0, 500, 50, 20))] * (change == "moves"))
    desk.settle()
    assert (desk.log, desk.notices, bool(desk.view.targets.marks)) == ([], [MOVED], True)


@pytest.mark.parametrize("trouble", [("set_signal", False), ("pause_or_go_back",), ("call_help",)])
def test_an_answer_that_comes_after_a_pause_a_call_or_a_lost_signal_clicks_nothing(trouble):
    desk = opened(targets := grid(30))
    pick(desk, targets[7])
    desk.do(*trouble)
    desk.settle()
    assert not desk.of_type(MoveTo)


def test_a_click_on_a_text_field_opens_the_keyboard():
    desk = opened(targets := grid(5, takes_text=True))
    pick(desk, targets[2])
    desk.settle()
    assert (desk.log, bool(desk.view.keyboard)) == (["click left"], True)


def test_a_list_that_drops_down_comes_first_and_so_does_what_was_chosen_before():
    desk = opened(targets := grid(100))
    pick(desk, targets[80])
    desk.settle(0.2)
    desk.targets += (item := Target("item", Area(0, 600, 50, 20), in_popup=True),)
    desk.settle(1)
    soonest = sorted(desk.targets, key=lambda target: turn_of(desk, target).start)
    assert soonest[:2] == [item, targets[80]]
    desk.breathe("triple")
    assert desk.of_type(Remember)[-1].value.targets == {"digest 80": 1}


def test_a_small_change_leaves_the_round_running_and_a_page_that_never_rests_still_closes():
    desk = opened(targets := grid(50))
    before = turn_of(desk, targets[30])
    desk.targets = tuple(targets[1:])
    desk.settle(2)
    assert (turn_of(desk, targets[30]), len(desk.view.targets.marks)) == (before, 49)
    for shift in range(60):
        desk.targets = tuple(replace(one, area=replace(one.area, y=one.area.y + shift)) for one in targets)
        desk.settle(1)
    assert not desk.view.scanning


def test_right_and_double_hold_for_one_click():
    user = OverlayUser(desk := opened(grid(5)), skill=UserSkill(0.02, 0))
    while desk.view.targets.marks:
        user.choose("Right-click")
    user.click(Goal(0, 0, 20, 50), "Click")
    user.click(Goal(60, 0, 20, 50), "Click")
    assert desk.log == ["click right", "click left"]


@pytest.mark.parametrize(("problem", "notice"), [("", NO_TARGETS), ("It hangs.", "It hangs.")])
def test_the_line_pointer_takes_over_where_there_is_no_tree_or_no_answer(problem, notice):
    desk = DeskWithPrograms()
    desk.problem = problem
    desk.breathe("double")
    desk.settle(2)
    assert (bool(desk.view.pointer), desk.notices) == (True, [notice])


def test_a_mapping_that_names_the_pointer_still_gets_the_lines():
    assert opened(grid(5), mapping='double = { do = "pointer" }').view.pointer


def test_a_passwords_field_gets_the_private_keyboard_and_the_next_field_the_usual_one():
    name, password = grid(2, takes_text=True)
    desk, titles = opened([name, password := replace(password, is_password=True)]), []
    for field in (password, name):
        pick(desk, field)
        desk.settle()
        titles.append(desk.view.keyboard.panel.title)
        desk.breathe("double", "double")
        desk.settle()
    assert titles == ["Private keyboard", "Keyboard"]
