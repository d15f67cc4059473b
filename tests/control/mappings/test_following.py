import pytest

from breathclick.control.inquiries import FindFocus, Findings, OpenWindow
from breathclick.control.mappings.editing import editable_path, set_follows
from tests.rigs.desk import Desk


def focus(desk, program, title=""):
    desk.do("inform", Findings(FindFocus(), windows=(OpenWindow("1", program, title),)))


def test_slides_follow_the_presentation_and_the_menu_stays_in_reach():
    set_follows("slides", ["POWERPNT"])
    desk = Desk()
    focus(desk, "powerpnt.exe")
    desk.breathe("single", "double")
    assert (desk.log, desk.view.mapping, bool(desk.view.menu)) == (["key right"], "Slides", True)
    focus(desk, "mail")
    assert desk.view.mapping == "Slides"  # not while a scanner is open
    desk.breathe("double")
    focus(desk, "mail")
    assert (desk.view.mapping, desk.controller.state.mapping) == ("Whole PC", "desktop")


@pytest.mark.parametrize("working", [("single", "double", "triple", "sos"), ("single", "triple", "sos")])
def test_pause_and_help_are_never_lost_to_a_mapping_that_follows(working):
    lines = [f'{gesture} = {{ key = "a" }}' for gesture in ("single", "double", "triple", "sos")]
    editable_path("media").write_text("\n".join(['follows = "game"', "[gestures]", *lines]))
    desk = Desk(working=working)
    focus(desk, "x", "A Game")
    desk.breathe("triple", "sos")
    assert (desk.view.mapping, desk.log) == ("media", ["paused", "countdown"])
    assert "Open the menu" in dict(desk.view.bindings).values()
