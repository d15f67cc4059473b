"""What every back end must do, as a separate program sees it."""

import time

import pytest

from breathclick.control.actions import Click, Move, PressKeys, Scroll, TypeText
from breathclick.control.effects import MoveTo, SetHeld
from breathclick.control.key_names import Button, read_keys
from tests.rigs.receiver import STALL_KEY

ASCII = "".join(map(chr, range(32, 127)))
FOREIGN = "5€ «sí» ñ Ü ł λ→ 🙂"
RUSSIAN = "Съешь же ещё этих мягких французских булок, да выпей чаю."
GREEK = "Ξεσκεπάζω την ψυχοφθόρα βδελυγμία."


def keys(*combinations):
    return [PressKeys(read_keys(one)) for one in combinations]


def sample(session):
    return f"Hallo, amazon 12 @#{{|}} {FOREIGN if session.types_any_character else ''}"


def test_text_arrives_exactly(bench):
    bench.perform(TypeText(f"{ASCII}\tone\r\ntwo\n"))
    assert bench.receiver.text() == f"{ASCII}\tone\ntwo\n"


def test_what_the_layout_lacks_is_typed_or_else_reported(bench, session):
    bench.perform(TypeText(FOREIGN))
    if session.types_any_character:
        assert bench.receiver.text() == FOREIGN
    else:
        assert (bench.receiver.text(), "not typed" in bench.notices()[0]) == ("", True)


def test_a_control_character_is_reported_and_not_sent(bench):
    bench.perform(TypeText("a\x1bb"))
    assert (bench.receiver.keys(), "control character" in bench.notices()[0]) == ([], True)


@pytest.mark.parametrize(
    ("layouts", "active"),
    [("fr", 0), ("de", 0), ("ru", 0), ("us,es", 0), ("us,ru", 1), ("us,ru,de", 2), ("us,ru,de,fr", 3)],
)
def test_text_and_shortcuts_are_right_under_any_layout(bench, session, layouts, active):
    session.set_layout(layouts, active)
    bench.perform(TypeText(sample(session)))
    assert bench.receiver.text() == sample(session)
    bench.receiver.forget()
    bench.perform(*keys("ctrl+a", "ctrl+z", "ctrl+shift+t"))
    assert bench.receiver.keys() == ["Ctrl+A", "Ctrl+Z", "Ctrl+Shift+T"]


def test_caps_lock_does_not_change_text_and_is_left_on(bench):
    bench.perform(*keys("caps_lock"), TypeText("Hello 12"), *keys("c", "caps_lock", "d"))
    assert bench.receiver.text() == "Hello 12Cd"


def test_nor_does_shift_lock(bench, session):
    session.set_layout("fr", options="caps:shiftlock")
    bench.perform(*keys("caps_lock"), TypeText("Test 12"), *keys("caps_lock"))
    assert bench.receiver.text() == "Test 12"


@pytest.mark.parametrize(("modifier", "then"), [("ctrl", "Ctrl+Right"), ("shift", "Shift+Right")])
def test_a_latched_modifier_spares_text_and_stays_for_keys(bench, modifier, then):
    bench.perform(SetHeld((modifier,)), TypeText("wq"), *keys("right"), SetHeld(()))
    assert (bench.receiver.keys(), bench.receiver.text()) == (["W", "Q", then], "wq")


def test_a_program_that_reads_late_gets_the_same_text(bench, session):
    text = RUSSIAN + GREEK if session.types_any_character else ASCII
    bench.perform(*keys(STALL_KEY), TypeText(text))
    assert bench.receiver.text() == text


def test_shortcuts_arrive_as_keys(bench):
    bench.perform(*keys("ctrl+c", "ctrl++", "ctrl+?", "ctrl+-", "shift+left", "page_down", "f5"))
    pressed = bench.receiver.keys()
    found = [name.replace("Ctrl+Shift+", "Ctrl+") for name in pressed]  # + and ? take Shift
    assert found == ["Ctrl+C", "Ctrl++", "Ctrl+?", "Ctrl+-", "Shift+Left", "PgDown", "F5"]


def test_a_shortcut_with_alt_and_shift_does_not_switch_the_layout(bench, session):
    session.set_layout("us,ru", options="grp:alt_shift_toggle")
    bench.perform(*keys("alt+shift+f6", "f7"), SetHeld(("alt", "shift")), *keys("f6", "f6"), SetHeld(()), *keys("a"))
    assert bench.receiver.keys() == ["Alt+Shift+F6", "F7", "Alt+Shift+F6", "Alt+Shift+F6", "A"]


def test_a_held_key_repeats(bench):
    bench.performer.perform(SetHeld(("down",)))
    deadline = time.monotonic() + 10
    while len(bench.receiver.keys()) < 5 and time.monotonic() < deadline:
        time.sleep(0.05)
    bench.perform(SetHeld(()))
    assert bench.receiver.keys()[:5] == ["Down"] * 5
    bench.receiver.forget()
    time.sleep(0.2)
    bench.perform()
    assert bench.receiver.keys() == []


def test_a_pressed_key_does_not_repeat_however_long_the_press(bench):
    bench.performer.hold_s = 1
    bench.perform(*keys("a"))
    assert bench.receiver.text() == "a"


def clicks(bench):
    return [(event["kind"], event["button"]) for event in bench.receiver.events("press", "double")]


def test_a_click_lands_where_the_pointer_was_put(bench):
    bench.perform(MoveTo(250, 260), Move(10, -20), Click(Button.RIGHT), MoveTo(600, 500), Click(Button.MIDDLE))
    places = [(event["button"], event["x"], event["y"]) for event in bench.receiver.events("press")]
    assert places == [("RightButton", *near(260, 240)), ("MiddleButton", *near(600, 500))]


def near(*place):
    return (pytest.approx(one, abs=2) for one in place)


def test_a_click_is_the_primary_button_for_a_left_handed_mouse(bench, session):
    session.set_left_handed()
    bench.perform(MoveTo(320, 200), Click(), Click(Button.RIGHT))
    assert clicks(bench) == [("press", "LeftButton"), ("press", "RightButton")]


def test_every_double_click_counts_as_one(bench):
    for number in range(7):
        bench.perform(MoveTo(200 + 50 * number, 400), Click(count=2))
    assert clicks(bench) == [("press", "LeftButton"), ("double", "LeftButton")] * 7


def test_a_drag_holds_the_button_on_its_way(bench):
    bench.perform(MoveTo(200, 200), SetHeld((Button.LEFT,)), MoveTo(500, 450), SetHeld(()))
    found = [(event["kind"], event["x"], event["y"]) for event in bench.receiver.events("press", "release")]
    assert found == [("press", *near(200, 200)), ("release", *near(500, 450))]


def test_letting_up_what_is_not_down_sends_no_click(bench):
    bench.performer.desktop.set_down(Button.RIGHT, False)
    bench.perform()
    assert bench.receiver.events("press", "release") == []


@pytest.mark.parametrize(("right", "down"), [(0, 2), (0, -1), (3, 0)])
def test_a_notch_is_a_notch_of_a_wheel(bench, right, down):
    """Qt scrolls three lines for each."""
    bench.perform(Scroll(right=right, down=down))
    wheel = bench.receiver.events("wheel")
    assert [sum(event[axis] for event in wheel) for axis in ("right", "down")] == pytest.approx([right, down], rel=0.3)
