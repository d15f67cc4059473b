import pytest

from benchmarks.overlay_user import OverlayUser, UserSkill
from breathclick.control.mode import Mode
from breathclick.core.kinds import Gesture
from tests.rigs.desk import Desk, grid


def in_a_lesson():
    desk = Desk()
    desk.do("set_mode", Mode.PRACTISING, True)
    desk.do("begin_lesson", grid(6))
    return desk


def take_lesson(user):
    while task := user.rig.view.lesson.task:
        view = user.rig.view
        if view.targets:
            user._select(view.targets.marks[-1][1])
        elif view.menu:
            user.choose(task.split()[1].rstrip("."))
        else:
            labels = [option.label for row in view.keyboard.panel.rows for option in row]
            typed = view.keyboard.typed
            user.choose("Undo" if not "yes".startswith(typed) else "yes" if "yes" in labels else "yes"[len(typed)])


@pytest.mark.parametrize(("spread_s", "fastest_s", "slowest_s"), [(0.08, 1.0, 1.2), (0.5, 1.5, 4.0)])
def test_it_presses_nothing_and_sets_a_speed_to_suit_the_timing(spread_s, fastest_s, slowest_s):
    desk = in_a_lesson()
    take_lesson(OverlayUser(desk, skill=UserSkill(spread_s, 0)))
    assert (desk.log, desk.view.scanning) == ([], False)
    assert fastest_s <= desk.view.lesson.step_s <= slowest_s
    assert spread_s > 0.1 or desk.now < 60


def test_somebody_who_never_hits_comes_to_the_end_and_pause_and_sos_work_in_it():
    desk = in_a_lesson()
    for _ in range(40):
        desk.breathe("quick", at=max(desk.now, desk.view.rest_until) + 0.4)
    assert desk.view.lesson.step_s > 2
    desk = in_a_lesson()
    desk.breathe("triple", "sos")
    assert desk.log == ["end practising", "countdown"]


def test_somebody_who_is_heard_most_of_a_step_late_can_use_the_menu_afterwards():
    take_lesson(user := OverlayUser(desk := in_a_lesson(), skill=UserSkill(0.05, 0, bias_s=0.85)))
    desk.do("set_mode", Mode.PRACTISING, False)
    user.gesture(Gesture.SINGLE, lambda view: view.menu)
    user.choose("Keyboard")
    assert desk.view.keyboard
