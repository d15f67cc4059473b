"""The actions that the controller leaves to the engine, each begun by a real breath."""

import pytest

from breathclick.control.actions import DO_ROWS
from breathclick.control.settings import ControlSettings
from breathclick.control.state import Screen
from breathclick.engine.commands import ChangeSettings, Order, Place, SetScreens, Show, UseMapping
from breathclick.userdata.settings import Settings
from tests.rigs.walk import Walk
from tests.rigs.wearer import write_mapping

MONITOR = Show(Place.MONITOR, by_breath=True)
OUTCOMES = {
    "recalibrate": (Show(Place.CALIBRATION, by_breath=True), "calibrating", None),
    "monitor": (MONITOR, "listening", None),
    "close_monitor": (Show(Place.MONITOR, by_breath=True, visible=False), "listening", None),
    "sitting": (MONITOR, "sitting", ("meditating", False)),
    "rated_sitting": (MONITOR, "sitting", ("meditating", True)),
    "paced": (MONITOR, "sitting", ("paced", False)),
}


@pytest.mark.parametrize("name", [name for name, row in DO_ROWS.items() if row.effect is None])
def test_breath_opens_the_window_and_enters_the_mode(sit_down, name):
    write_mapping(f'[gestures]\nsingle = {{ do = "{name}" }}', "own")
    user = sit_down(mapping="own")
    user.do(SetScreens((Screen(0, 0, 1920, 1080),)))
    user.breathe("single")
    if DO_ROWS[name].question:
        assert user.state.control.mode == "listening"
        (no,), (yes,), _ = user.state.control.menu.rows
        assert no.label == "No"
        for _ in range(3):  # uncalibrated, a quick breath is missed now and then
            if user.state.control.menu:
                end = user.sensor.perform("quick", at=yes.turn.next_moment(user.state.now + 3)).end
                user.wait(end + 2 - user.state.now)
    user.eventually(lambda state: state.window_request)
    sitting = user.state.monitor.sitting
    plan = sitting and (sitting.plan.practice, sitting.plan.ask_ratings)
    assert (user.state.window_request.show, user.state.control.mode, plan) == OUTCOMES[name]


@pytest.mark.parametrize(
    ("labels", "show"),
    [
        (("More", "Recalibrate", "Yes, calibrate"), Show(Place.CALIBRATION, by_breath=True)),
        (("More", "Monitor", "Show the monitor"), MONITOR),
    ],
)
def test_the_shipped_menu_reaches_the_engine(labels, show):
    with Walk(0) as walk:
        write_mapping("", "menus/main").unlink()
        walk.command(ChangeSettings(Settings(setup_done=True)))
        walk.command(SetScreens((Screen(0, 0, 1920, 1080),)))
        walk.command(UseMapping("desktop"))
        walk.open_menu()
        for label in labels:
            walk.choose(label)
        assert walk.state.window_request.show == show


@pytest.mark.parametrize("wanted", [True, False])
def test_the_screen_stays_awake_without_a_signal_and_always_during_a_call(wanted):
    with Walk(0) as walk:
        walk.command(ChangeSettings(Settings(control=ControlSettings(keep_awake=wanted))))
        walk.band.fault, awake = "lost", []
        for command in (Order.PAUSE, Order.TEST_HELP, Order.ACKNOWLEDGE_HELP):
            walk.command(command)
            awake.append(walk.awake)
    assert (*awake, walk.awake) == (wanted, True, wanted, False)
