from benchmarks.overlay_user import OverlayUser, UserSkill
from breathclick.control.effects import Remember
from breathclick.control.inquiries import OpenWindow, RaiseWindow
from breathclick.control.learnt import Learnt
from tests.rigs.desk import DeskWithPrograms

MANY = [f"{letter}{'aeiou'[number % 5]} tool {number:03}" for number, letter in enumerate("bcdfghjklmnprstvwz" * 15)]


def test_any_of_hundreds_of_programs_is_started_and_then_comes_first():
    user = OverlayUser(desk := DeskWithPrograms(programs=MANY), skill=UserSkill(0.05, 0))
    for name in MANY[200], MANY[33]:
        user.launch(name)
    user.open("Programs")
    desk.settle()
    assert desk.log == [f"launch {MANY[200]}", f"launch {MANY[33]}"]
    assert (desk.labels[:2], len(desk.labels) <= 27) == ([MANY[33], MANY[200]], True)
    assert desk.of_type(Remember)[-1].value.programs == (MANY[33], MANY[200])


def test_a_recent_program_that_has_been_removed_is_not_offered():
    desk = DeskWithPrograms('single = { do = "programs" }', programs=["Mail"], learnt=Learnt(programs=("Gone",)))
    desk.breathe("single")
    desk.settle()
    assert desk.labels == ["Mail", "Close"]


def test_the_last_window_comes_first_and_the_one_in_focus_last():
    windows = [OpenWindow(str(number), "program", title) for number, title in enumerate(["Here", "<b>Mail</b>", ""])]
    desk = DeskWithPrograms('single = { do = "windows" }', windows=windows)
    desk.breathe("single")
    desk.settle()
    assert desk.labels == ["<b>Mail</b>", "program", "Here", "Close"]
    while desk.view.menu:
        desk.choose("<b>Mail</b>")
    assert desk.of_type(RaiseWindow) == [RaiseWindow("1")]


def test_an_empty_list_gives_a_notice_and_the_menu():
    desk = DeskWithPrograms('single = { do = "windows" }\ntriple = { do = "pause" }')
    desk.breathe("single")
    desk.settle()
    assert (desk.view.menu.title, len(desk.notices)) == ("Menu", 1)
