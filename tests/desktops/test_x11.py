"""What the contract leaves out and X11 needs, seen by separate programs on a private X server."""

import contextlib
import os
import signal
import subprocess
import sys
import threading

import pytest

from breathclick.control.actions import Click, Move, PressKeys, Scroll, TypeText
from breathclick.control.effects import MoveTo
from breathclick.control.key_names import NAMED_KEYS, Button
from breathclick.core.errors import BreathclickError
from breathclick.outputs.desktops.choice import open_desktop
from breathclick.outputs.ledger import release_left_over
from breathclick.outputs.performer import Performer
from tests.rigs.xserver import XServer, wait_for

SENTENCE = "Aq zW m; 12 @#{|} é à ç € ñ Ü λ→ 🙂"
RUSSIAN = "съешь же ещё этих мягких французских булок, да выпей чаю"
CONTROL = 4
Display = pytest.importorskip("Xlib.display").Display


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with XServer(tmp_path_factory.mktemp("x")) as server:
        yield server


@pytest.fixture
def performer(server, monkeypatch, home):
    monkeypatch.setenv("DISPLAY", server.display)
    monkeypatch.setenv("XDG_SESSION_TYPE", "x11")
    server.set_layout("us")
    performer = Performer(open_desktop(), hold_s=0, ledger_path=home / "held.json", quiet=True)
    yield performer
    assert performer.poll() == []
    performer.close()
    assert server.held() == set()


def perform(performer, *outputs):
    for output in outputs:
        performer.perform(output)


def test_keys_clicks_and_scrolling_arrive_as_real_events(server, performer):
    xev = server.xev()
    perform(performer, PressKeys(("right",)), PressKeys(("primary", "c")), MoveTo(150, 160), Move(10, -20))
    perform(performer, Click(Button.RIGHT), Click(count=2), Scroll(down=1), Scroll(right=-1))
    assert xev.wait_for_presses(8) == ["Right", "Control_L", "c", "button3", "button1", "button1", "button5", "button6"]
    events = {event.name: event for event in xev.events()}
    assert events["c"].state == CONTROL
    assert (events["button3"].x, events["button3"].y) == (160, 140)
    assert not any(event.synthetic for event in events.values())


def test_every_named_key_arrives(server, performer):
    xev = server.xev()
    names = [name for name in NAMED_KEYS if name not in ("caps_lock", "print_screen")]  # openbox takes the latter
    perform(performer, *(PressKeys((name,)) for name in names))
    pressed = dict(zip(names, xev.wait_for_presses(len(names)), strict=True))
    assert [pressed[name] for name in ("page_down", "f20", "play_pause", "cmd", "alt_gr")] == [
        *("Next", "F20", "XF86AudioPlay", "Super_L", "ISO_Level3_Shift")
    ]


@pytest.mark.parametrize("layout", ["us", "fr", "de", "ru"])
def test_text_is_right_in_a_terminal_under_any_layout_even_one_chosen_later(server, performer, layout):
    xterm = server.xterm()
    server.set_layout(layout)
    perform(performer, TypeText(f"{SENTENCE}x"), PressKeys(("backspace",)), TypeText("\n"))
    assert xterm.wait_for_lines() == [SENTENCE]


def test_a_and_q_are_not_swapped_on_a_french_keyboard(server, performer):
    xev = server.xev()
    server.set_layout("fr")
    perform(performer, PressKeys(("ctrl", "a")), PressKeys(("q",)), PressKeys(("1",)))
    assert xev.wait_for_presses(5) == ["Control_L", "a", "q", "Shift_L", "1"]


def test_caps_lock_does_not_change_text_and_is_left_on(server, performer):
    xterm = server.xterm()
    perform(performer, PressKeys(("caps_lock",)), TypeText("aB"), PressKeys(("c",)), PressKeys(("caps_lock",)))
    perform(performer, TypeText("\n"))
    assert xterm.wait_for_lines() == ["aBC"]


def test_the_hold_time_can_be_set(server, performer):
    xev, performer.hold_s = server.xev(), 0.2
    perform(performer, PressKeys(("shift",)))
    down, up = wait_for(lambda: xev.events()[1:] and xev.events())
    assert up.time_ms - down.time_ms >= 190


def test_text_follows_the_layout_of_the_keyboard_that_sends_it(server, performer):
    xterm = server.xterm()
    server.set_layout("fr")
    with contextlib.closing(Display(server.display)) as display:
        (xtest,) = (one.deviceid for one in display.xinput_query_device(0).devices if "XTEST keyboard" in one.name)
    server.run("setxkbmap", "-device", str(xtest), "us")
    perform(performer, TypeText("amazon\n"))
    assert xterm.wait_for_lines() == ["amazon"]


@pytest.mark.parametrize("layout", ["ru", "us"])
def test_a_terminal_that_is_stopped_meanwhile_gets_the_same_text(server, performer, layout):
    xterm = server.xterm()
    terminal = int(server.run("xdotool", "getwindowfocus", "getwindowpid"))
    server.set_layout(layout)
    os.kill(terminal, signal.SIGSTOP)
    try:
        perform(performer, TypeText(f"{RUSSIAN}\n"))
    finally:
        os.kill(terminal, signal.SIGCONT)
    assert xterm.wait_for_lines() == [RUSSIAN]


def test_once_the_spare_keys_run_out_a_stopped_program_is_reported_and_gets_nothing_false(server, performer):
    xterm, text = server.xterm(), "".join(map(chr, range(0x4E00, 0x4E60)))
    terminal = int(server.run("xdotool", "getwindowfocus", "getwindowpid"))
    os.kill(terminal, signal.SIGSTOP)
    try:
        perform(performer, TypeText(text), TypeText("\n"))
    finally:
        os.kill(terminal, signal.SIGCONT)
    (typed,), (notice,) = xterm.wait_for_lines(), performer.poll()
    assert (text.startswith(typed), len(typed) > 20, "not answering" in notice.text) == (True, True, True)


def test_a_modifier_that_somebody_else_holds_stops_the_text_and_is_named(server, performer):
    xev = server.xev()
    server.run("xdotool", "keydown", "ctrl")
    perform(performer, TypeText("wq"))
    server.run("xdotool", "keyup", "ctrl")
    assert ("let it up" in performer.poll()[0].text, xev.wait_for_presses(1)) == (True, ["Control_L"])


@pytest.mark.parametrize("ledger_is_damaged", [False, True])
def test_another_process_releases_what_a_killed_one_held(server, performer, home, ledger_is_damaged):
    script = (
        "import sys, pathlib; from breathclick.outputs import ledger; from breathclick.outputs.desktops import choice;"
        "ledger.Ledger(choice.open_desktop(), pathlib.Path(sys.argv[1])).set_down(['ctrl', 'W', 'left_button']);"
        "print(flush=True); input()"
    )
    command = [sys.executable, "-c", script, str(home / "held.json")]
    server.xev()
    with subprocess.Popen(command, env=server.env, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.kill()
    assert len(server.held()) == 4
    if ledger_is_damaged:
        (home / "held.json").write_text('{"form')
    release_left_over(home / "held.json", open_desktop)
    assert server.held() == set()
    assert not (home / "held.json").exists()


def test_without_a_screen_saver_service_the_x_server_is_kept_awake(server, performer, monkeypatch):
    from breathclick.outputs import awake

    monkeypatch.setenv("WAKEPY_FORCE_FAILURE", "1")
    monkeypatch.setattr(awake, "NUDGE_EVERY_S", 0.05)
    display, keeper = Display(server.display), awake.KeepAwake()
    display.force_screen_saver(1)
    saver_is_on = lambda: display.screen().root.screensaver_query_info().state == 1  # noqa: E731
    assert saver_is_on()
    keeper.set(True)
    wait_for(lambda: not saver_is_on())
    keeper.set(False)
    wait_for(lambda: not any(thread.name == "keep awake" for thread in threading.enumerate()))
    display.close()


def test_with_no_display_one_sentence_gives_the_fix(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setenv("XDG_SESSION_TYPE", "x11")
    with pytest.raises(BreathclickError, match=r"no display.*--dry-run"):
        open_desktop()


def test_a_hang_in_the_middle_of_a_press_leaves_no_key_repeating(server):
    script = (
        "from breathclick.control.actions import PressKeys\n"
        "from breathclick.outputs.desktops.choice import open_desktop\n"
        "from breathclick.outputs.performer import Performer\n"
        "Performer(open_desktop(), hold_s=0.5).perform(PressKeys(('a',)))"
    )
    xev = server.xev()
    with subprocess.Popen([sys.executable, "-c", script], env=server.env) as pressing:
        xev.wait_for_presses(1)
        pressing.send_signal(signal.SIGSTOP)
        try:
            wait_for(lambda: not server.held(), "the key to come up")
        finally:
            pressing.kill()
    assert xev.presses() == ["a"]
