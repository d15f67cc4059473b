import sys

import pytest

from breathclick.control.inquiries import Area, FindFocus, ListPrograms, Target
from breathclick.control.state import Screen
from breathclick.inspection import inspector as module
from breathclick.inspection.visibility import in_view
from tests.rigs.xserver import wait_for


@pytest.mark.parametrize("script", ["import time; time.sleep(600)", "print('nonsense')", "pass"])
def test_a_process_that_hangs_or_dies_gives_an_answer_and_is_replaced(script, monkeypatch):
    inspector = module.Inspector()
    with monkeypatch.context() as patch:
        patch.setattr(module, "this_program", lambda: [sys.executable, "-c", script])
        patch.setattr(module, "STARTING_S", 0.5)
        inspector.ask(FindFocus())
        assert wait_for(lambda: list(inspector.answers()))[0].problem == module.NO_ANSWER
    inspector.ask(ListPrograms())
    assert wait_for(lambda: list(inspector.answers()))[0].problem == ""
    inspector.close()


def test_only_what_can_be_seen_is_a_target():
    targets = [
        Target("half", Area(-20, 0, 60, 20)),
        Target("off screen", Area(0, 900, 50, 20)),
        Target("one pixel", Area(100, 0, 1, 1)),
        Target("row", Area(200, 50, 50, 20)),
        Target("its link", Area(201, 50, 48, 20)),
        Target("covered", Area(0, 100, 50, 20)),
        *(Target("item", Area(0, y, 100, 30), in_popup=True) for y in (90, 120)),
    ]
    seen = in_view(targets, [Screen(0, 0, 800, 600)])
    assert ([one.handle for one in seen], seen[0].area) == (["half", "its link", "item", "item"], Area(0, 0, 40, 20))
