"""The actions that the controller leaves to the engine, each begun by a real breath."""

import pytest

from breathclick.control.actions import DO_ROWS
from breathclick.control.state import Screen
from breathclick.engine.commands import Place, SetScreens, Show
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
    user.eventually(lambda state: state.window_request)
    sitting = user.state.monitor.sitting
    plan = sitting and (sitting.plan.practice, sitting.plan.ask_ratings)
    assert (user.state.window_request.show, user.state.control.mode, plan) == OUTCOMES[name]
