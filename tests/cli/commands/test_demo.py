import subprocess
import sys

import pytest

from tests.rigs.xserver import XServer


@pytest.fixture(autouse=True)
def no_screen(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE"):
        monkeypatch.delenv(name, raising=False)


def test_the_demo_clicks_pauses_and_calls_for_help_with_no_screen_and_stores_nothing(command, home):
    done = command("demo")
    outcomes = [line.partition("-> ")[2] for line in done.out.splitlines() if "-> " in line]
    assert outcomes == [
        *("Press Right", "Press Left", "Paused", "Ignored while paused", "Resumed", "Press Right", "Call for help")
    ]
    assert "Recognised 7 of 7 gestures, with 0 false clicks." in done.out
    assert (done.code, done.err, list(home.iterdir())) == (0, "", [])


def test_real_keys_are_pressed_when_asked(tmp_path):
    with XServer(tmp_path) as screen:
        xev = screen.xev()
        demo = [sys.executable, "-m", "breathclick", "demo", "--press-keys", "--speed", "inf"]
        subprocess.run(demo, env=screen.env, check=True, capture_output=True, timeout=300)
        assert xev.wait_for_presses(3) == ["Right", "Left", "Right"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_asking_for_real_keys_with_no_screen_is_refused_at_once(command):
    done = command("demo", "--press-keys")
    assert (done.code, done.out, len(done.err.splitlines())) == (2, "", 1)
