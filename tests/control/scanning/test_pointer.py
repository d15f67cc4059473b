import numpy as np
import pytest

from benchmarks.overlay_user import Goal, OverlayUser, UserSkill
from benchmarks.whole_pc import SimulatedPc, calibrated
from breathclick.control.effects import MoveTo
from breathclick.control.settings import ControlSettings
from breathclick.control.state import Screen
from breathclick.core.kinds import Gesture, SensorKind
from tests.rigs.desk import Desk

THREE_SCREENS = (Screen(0, 0, 1920, 1080), Screen(-3840, -400, 3840, 2160, 2.0), Screen(1920, 0, 1080, 1920, 1.25))


def aim(desk, x, y):
    """Stops each line exactly on the fractions of the screen."""
    while sweep := desk.view.pointer.sweep:
        goal = x if sweep.vertical else y
        desk.breathe("quick", at=sweep.start + np.interp(goal, sweep.positions[:2], sweep.times_s[:2]))


def aimed(x=0.25, y=0.5):
    desk = Desk()
    desk.breathe("double")
    aim(desk, x, y)
    return desk


@pytest.mark.parametrize(
    ("label", "log"),
    [("Click", ["click left"]), ("Double-click", ["click double"]), ("Right-click", ["click right"]), ("Cancel", [])],
)
def test_four_breaths_aim_and_the_fifth_acts(label, log):
    desk = aimed()
    assert desk.log == []
    desk.choose(label)
    assert (desk.log, desk.view.scanning) == (log, False)
    assert (desk.of_type(MoveTo)[-1].x_px, desk.of_type(MoveTo)[-1].y_px) == pytest.approx((480, 540), abs=1)


def test_scrolling_goes_on_until_done():
    desk = aimed()
    desk.choose("Scroll", "Scroll down", "Scroll down", "Scroll up", "Done")
    assert desk.log == ["scroll 0 5", "scroll 0 5", "scroll 0 -5"]


def test_a_drag_holds_no_button_until_both_ends_are_known():
    desk = aimed()
    desk.choose("Drag")
    aim(desk, 0.75, 0.5)
    assert desk.log == []
    desk.choose("Drop here")
    assert desk.log == ["hold left_button", "release"]
    assert [move.x_px for move in desk.of_type(MoveTo)[-3:]] == pytest.approx([480, 960, 1440], abs=1)


def test_a_slow_line_that_is_let_pass_gives_way_to_the_fast_one():
    desk = Desk()
    desk.breathe("double")
    desk.breathe("quick", at=desk.now + 2.5)
    assert np.ptp(desk.view.pointer.sweep.positions) < 0.5
    desk.advance(25)
    assert np.ptp(desk.view.pointer.sweep.positions) > 0.99


@pytest.mark.parametrize("pixel", [(0, 0), (1919, 1079), (-3840, -400), (-1, 1759), (-1234, 567), (2999, 1919)])
def test_any_pixel_of_any_monitor_can_be_clicked(pixel):
    user = OverlayUser(Desk(screens=THREE_SCREENS), skill=UserSkill(fumbles=0))
    user.click(Goal(*pixel, size=1))
    assert user.clicks[-1] == MoveTo(*pixel)


def test_a_fumbling_user_mostly_needs_five_breaths_and_seldom_clicks_wrongly():
    user, rng, breaths = OverlayUser(Desk()), np.random.default_rng(0), []
    for _ in range(30):
        user.open("Pointer")
        before = user.breaths
        user.click(Goal(rng.integers(1896), rng.integers(1056)))
        breaths.append(user.breaths - before)
    assert np.median(breaths) == 5
    assert len(user.clicks) <= 33


def test_unplugging_a_monitor_closes_the_pointer_instead_of_clicking_elsewhere():
    desk = aimed()
    desk.do("set_screens", THREE_SCREENS[1:])
    desk.breathe("quick")
    assert (desk.log, desk.view.scanning) == ([], False)


@pytest.mark.parametrize("kind", [SensorKind.BAND, SensorKind.MIC])
@pytest.mark.slow
def test_the_first_breath_for_a_target_at_the_left_edge_counts(kind):
    user, counted = (
        OverlayUser(pc := SimulatedPc(calibrated(kind, 0), 0, 0, ControlSettings()), skill=UserSkill(0.1, 0)),
        0,
    )
    for _ in range(8):
        user.gesture(Gesture.DOUBLE, lambda view: view.pointer)
        user._aim(pc.view.pointer, Goal(4, 300))
        counted += pc.view.pointer.x is not None and pc.view.pointer.x < 0.15
        pc.controller.close_scanner()
        user.wait(15)
    assert counted >= 7
