"""The whole app on the desktop under test, overlays and all. BREATHCLICK_SCREENSHOTS names a folder for pictures."""

import os
from pathlib import Path

import pytest

from benchmarks.overlay_user import Goal
from breathclick.control.actions import Click
from breathclick.control.key_names import Button
from breathclick.control.mappings.editing import editable_path
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.recordings.writer import write_recording
from breathclick.simulation.takes import scripted_take
from tests.desktops.conftest import NAME
from tests.rigs.app import App, already_set_up
from tests.rigs.driver import Driver
from tests.rigs.own_process import in_own_process
from tests.rigs.xserver import wait_for

pytestmark = pytest.mark.slow
MAPPING = """
[gestures]
single = { do = "menu" }
double = [{ click = "left" }, { text = "Hello, world" }]
triple = { scroll = "down 1" }
"""


def photograph(session, name):
    if folder := os.environ.get("BREATHCLICK_SCREENSHOTS"):
        session.screenshot(Path(folder, f"{NAME}-{name}.png"))


def test_a_replayed_recording_types_and_clicks_into_another_program(bench, session, tmp_path):
    receiver, acts = bench.receiver, [Gesture.DOUBLE, Gesture.SINGLE]
    write_recording(tmp_path / "take.csv", SensorKind.BAND, scripted_take(SensorKind.BAND, 0, acts, lead_s=15)[0])
    already_set_up(source=f"file:{tmp_path / 'take.csv'}", sensor=SensorKind.BAND)
    editable_path("slides").write_text(MAPPING)
    if NAME == "x11":  # or else the main window would stand in for the tray, and lie over the receiver
        session.start("trayer", "--widthtype", "request", "--SetPartialStrut", "false")
    with Driver(env=dict(os.environ)) as app:
        wait_for(lambda: receiver.text().endswith("world"), "the text")
        photograph(session, "replay")
        assert app.status()["state"] == "listening"
    assert (receiver.text(), len(receiver.events("press"))) == ("Hello, world", 1)


@in_own_process
def test_breath_clicks_where_the_overlays_are_and_types_with_the_keyboard_up(bench, session, monkeypatch):
    from breathclick.ui.app import make_application

    qt = make_application()
    monkeypatch.setattr("breathclick.ui.shell.TRAY_PATIENCE_MS", 1_000_000)
    already_set_up(mapping="desktop")
    receiver = bench.receiver
    with App(session) as app:
        app.wait_until(lambda: not app.engine.desktop_obstacle)
        user = app.listening().overlay_user()
        bench.perform(Click(Button.MIDDLE))  # Wine's tray is a window, which has taken the focus
        app.wait_until(lambda: receiver.focused)
        receiver.forget()
        indicator, scale = app.shell.indicator.geometry().center(), app.shell.indicator.devicePixelRatio()
        user.open("Pointer")
        app.breathe(1)
        photograph(session, "pointer")
        user.click(Goal(round(indicator.x() * scale), round(indicator.y() * scale), size=60))
        app.wait_until(lambda: len(receiver.events("release")) == len(user.clicks))
        user.type("i am here")
        app.wait_until(lambda: receiver.text().lower().strip() == "i am here")
        assert app.shell.scanning.card.isVisible()
        photograph(session, "keyboard")
        assert receiver.events("focus") == []
    qt.shutdown()
