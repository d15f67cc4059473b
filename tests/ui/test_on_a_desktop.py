"""`breathclick` itself, launched as a user launches it, under a real window manager and a real tray."""

import contextlib
import shutil

import pytest
from Xlib import X
from Xlib.display import Display

from tests.rigs.app import already_set_up
from tests.rigs.driver import Driver, breathclick, environment, on_display
from tests.rigs.xserver import TIMEOUT_S, XServer, wait_for

TRAY = ("trayer", "--edge", "top", "--align", "right", "--widthtype", "pixel", "--width", "32", "--height", "32")


@pytest.fixture
def x(tmp_path):
    if not shutil.which("trayer"):
        pytest.skip("needs trayer")
    with XServer(tmp_path) as x:
        x.start(*TRAY)
        wait_for(lambda: x.run("xdotool", "search", "--onlyvisible", "--class", "trayer"), "the tray")
        x.start("xterm", "-bg", "red", "-T", "backdrop", "-geometry", "220x65+0+40")
        x.focus("backdrop")
        yield x


@pytest.fixture
def running(x):
    already_set_up()
    with Driver(env=environment(on_display(x))) as driver:
        driver.wait_until(state="listening")
        yield driver


def window(x, title):
    return x.run("xdotool", "search", "--onlyvisible", "--name", f"^{title}$")


def middle_of(x, window_id):
    lines = x.run("xdotool", "getwindowgeometry", "--shell", window_id).split()
    place = {name: int(value) for name, value in (line.split("=") for line in lines)}
    return place["X"] + place["WIDTH"] // 2, place["Y"] + place["HEIGHT"] // 2


def colours(x, left, top, size=1):
    with contextlib.closing(Display(x.display)) as connection:
        data = connection.screen().root.get_image(left, top, size, size, X.ZPixmap, 0xFFFFFFFF).data
    return {f"#{data[index : index + 3][::-1].hex()}" for index in range(0, len(data), 4)}


def choose_in_the_tray(x, key):
    x.run("xdotool", "mousemove", "1266", "16", "click", "3")
    wait_for(lambda: window(x, "Tray menu - breathclick"), "the tray's menu")
    x.run("xdotool", "key", key, "Return")


def test_the_trays_menu_pauses_and_quits_and_a_second_launch_raises_the_window(x, running):
    wait_for(lambda: "#0d8a9c" in colours(x, 1248, 0, 32), "the icon for listening")

    choose_in_the_tray(x, "Down")
    driver = running.wait_until(state="paused")["pid"]
    wait_for(lambda: "#66757f" in colours(x, 1248, 0, 32), "the icon for paused")

    assert breathclick(env=environment(on_display(x))).returncode == 0
    wait_for(lambda: x.focused_title() == "breathclick", "the main window")
    x.run("xdotool", "key", "ctrl+w")
    wait_for(lambda: not window(x, "breathclick"), "the window to close")
    assert running.status()["pid"] == driver

    choose_in_the_tray(x, "Up")
    wait_for(lambda: x.focused_title().startswith("Quit?"), "the question")
    assert running.status()["pid"] == driver
    x.run("xdotool", "key", "shift+Tab", "space")
    assert running.supervisor.wait(TIMEOUT_S) == 0
    assert "Traceback" not in running.said


def test_the_indicator_lies_on_top_passes_clicks_through_and_leaves_the_focus_alone(x, running):
    indicator = wait_for(lambda: window(x, "Indicator - breathclick"), "the indicator")
    place = (middle_of(x, indicator)[0], 778)
    wait_for(lambda: colours(x, *place) == {"#ffffff"}, "the indicator to be drawn")
    assert x.focused_title() == "backdrop"
    assert colours(x, 900, 778) == {"#ff0000"}  # beside it nothing has turned black

    program = x.xev("1200x760+70+20")
    title = x.focused_title()
    x.run("xdotool", "mousemove", *map(str, place), "click", "1", "key", "a")
    assert program.wait_for_presses(2) == ["button1", "a"]
    assert x.focused_title() == title
