"""`breathclick` with no arguments, and the icon of `run`, as real processes on a real X server."""

import os
import shutil
import signal
import sys
import tempfile

import pytest

from breathclick.process.control_socket import Request, ask
from breathclick.userdata.settings import Settings, save_settings
from tests.rigs.driver import Driver, breathclick, environment, on_display
from tests.rigs.xserver import XServer, wait_for

CRASHING_WINDOWS = """
import os, pathlib, sys, time

def crash(event, details):
    if event == "import" and details[0] == "breathclick.ui.shell":
        time.sleep(0.3)
        with pathlib.Path(__file__).with_name("crashes").open("a") as file:
            file.write("x")
        os.kill(os.getpid(), 9)

sys.addaudithook(crash)
"""


@pytest.fixture
def screen(tmp_path):
    with XServer(tmp_path) as server:
        yield server


@pytest.fixture
def session_bus(screen, tmp_path):
    """Its address, and a file that shows every notification that is sent over it."""
    if not (shutil.which("dbus-daemon") and shutil.which("dbus-monitor")):
        pytest.skip("needs dbus")
    with tempfile.TemporaryDirectory() as folder:  # a socket's path must be shorter than pytest's are
        address, ready, heard = f"unix:path={folder}/bus", tmp_path / "ready", tmp_path / "heard"
        screen.start("dbus-daemon", "--session", "--nofork", "--print-address", f"--address={address}", log=ready)
        wait_for(ready.read_text)
        screen.start("dbus-monitor", "--address", address, "member=Notify", log=heard)
        wait_for(heard.read_text)
        yield {"DBUS_SESSION_BUS_ADDRESS": address}, heard


def managed_windows(screen):
    found = screen.run("xdotool", "search", "--onlyvisible", "--name", "breathclick").split()
    return [window for window in found if "Normal" in screen.run("xprop", "-id", window, "WM_STATE")]


def test_a_second_launch_raises_the_first_and_the_app_comes_back_after_a_crash(screen):
    save_settings(Settings(setup_done=True, source="sim", show_indicator=False))
    env = environment(on_display(screen))
    with Driver(env=env) as app:
        pid = app.wait_until(state="listening", windows=True)["pid"]
        screen.xev()
        assert breathclick(env=env).returncode == 0
        wait_for(lambda: "breathclick" in screen.focused_title(), "the main window")
        assert app.status()["pid"] == pid
        ask(Request.PAUSE)
        os.kill(pid, signal.SIGKILL)
        status = app.wait_for_successor(pid)
        assert (status["mode"], status["windows"]) == ("paused", True)
        ask(Request.SHOW)
        wait_for(lambda: managed_windows(screen), "the main window")
        ask(Request.STOP)
        assert app.supervisor.wait(60) == 0
        assert "Traceback" not in app.said


def test_where_qt_cannot_start_the_windowless_driver_does_and_the_system_says_why(screen, session_bus):
    save_settings(Settings(setup_done=True, source="sim"))
    address, heard = session_bus
    with Driver(env=environment(on_display(screen), address, {"QT_QPA_PLATFORM": "nonesuch"})) as app:
        app.wait_until(state="listening", windows=False)
        wait_for(lambda: "running without windows" in heard.read_text(), "a notification")
        assert "nonesuch" in heard.read_text()


def test_with_no_display_at_all_the_app_says_so_and_ends(session_bus):
    address, heard = session_bus
    done = breathclick(env=environment(address, {"QT_QPA_PLATFORM": "xcb"}))
    assert (done.returncode, "no display" in done.stderr, "Traceback" in done.stderr) == (2, True, False)
    wait_for(lambda: "no display" in heard.read_text(), "a notification")


def test_the_icon_of_run_sits_in_a_real_tray_and_follows_the_state(screen):
    if not shutil.which("trayer"):
        pytest.skip("needs trayer")
    screen.start("trayer", "--edge", "bottom", "--widthtype", "pixel", "--width", "100", "--height", "32")
    wait_for(lambda: screen.run("xdotool", "search", "--onlyvisible", "--class", "trayer"), "the tray")

    def icon(state):
        return screen.run("xdotool", "search", "--onlyvisible", "--name", f"^breathclick: {state}$")

    with Driver("run", "--source", "sim", env=environment(on_display(screen), {"PYSTRAY_BACKEND": "xorg"})) as driver:
        wait_for(lambda: icon("listening"), "the icon")
        ask(Request.PAUSE)
        wait_for(lambda: icon("paused"), "the icon to change")
        ask(Request.STOP)
        assert driver.supervisor.wait(60) == 0
        assert "Traceback" not in driver.said


@pytest.mark.slow
def test_after_three_crashes_of_the_windows_it_runs_on_without_them(screen, tmp_path):
    save_settings(Settings(setup_done=True, source="sim"))
    (tmp_path / "sitecustomize.py").write_text(CRASHING_WINDOWS)
    path = os.pathsep.join([str(tmp_path), *sys.path])
    with Driver(env=environment(on_display(screen), {"PYTHONPATH": path})) as app:
        app.wait_until(state="listening", windows=False)
        wait_for(lambda: "The windows failed each time" in app.said)
    assert (tmp_path / "crashes").read_text() == "xxx"
