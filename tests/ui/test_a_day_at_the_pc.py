"""The real app and real Chromium, by breath alone. BREATHCLICK_SCREENSHOTS names a folder for pictures."""

import os
import sys
from pathlib import Path

import pytest

from benchmarks.overlay_user import Goal
from breathclick.core.kinds import Gesture
from breathclick.outputs.programs import NOT_LAUNCHED
from tests.rigs.app import App, already_set_up
from tests.rigs.own_process import in_own_process
from tests.rigs.programs import AccessibleDesktop, article

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="needs AT-SPI")]
FORM = "<h1>A walk by the river</h1><select><option>Tea<option>Coffee<option>Water</select> <input> <p>"


@in_own_process
def test_click_choose_type_speak_read_and_launch(tmp_path, monkeypatch, caplog):
    from breathclick.ui.app import make_application

    caplog.set_level("DEBUG", "breathclick")
    monkeypatch.setattr("breathclick.ui.shell.TRAY_PATIENCE_MS", 10_000_000)
    with AccessibleDesktop(tmp_path) as desktop:
        for name, value in desktop.variables.items():
            monkeypatch.setenv(name, value)
        started = [desktop.install(f"{name} Secret") for name in ("Mail", "Music", "Photos", "Radio", "Writer")][-1]
        desktop.install("Broken", "false")
        qt = make_application()
        already_set_up(mapping="desktop")
        try:
            with App(desktop) as app:
                app.wait_until(lambda: not app.engine.inquiring)
                work(app, desktop, desktop.browser(), started)
        finally:
            qt.shutdown()
    assert "Secret" not in caplog.text


def work(app, desktop, browser, started):
    def photograph(name):
        if folder := os.environ.get("BREATHCLICK_SCREENSHOTS"):
            user.wait(2.5)
            for _ in range(5):
                app.wait_until(lambda: not app.engine.pressing)
            desktop.screenshot(Path(folder, f"day-{name}.png"))

    def until(label, done):
        while not done():
            user.choose(label)

    drop_down, field, *links = browser.show(FORM + "<p>".join(article(14, seed, real_words=True) for seed in range(40)))
    user = app.listening().overlay_user()
    user.gesture(Gesture.DOUBLE, lambda view: view.targets)
    app.wait_until(lambda: len(user.rig.view.targets.marks) > len(links))
    photograph("targets")
    user.click(goal(links[20]), "Click")
    assert app.wait_until(lambda: browser.all("clicked")) == [22]

    user.click(goal(drop_down), "Click")
    user.wait(2)
    photograph("drop-down")
    user.click(Goal(drop_down.x, drop_down.y + drop_down.height + 52, 20, drop_down.width), "Click")
    assert app.wait_until(lambda: browser.all("value"))[0] == "Water"

    user.click(goal(field), "Click")
    app.wait_until(lambda: user.rig.view.keyboard)
    user.type("more tea please")
    app.wait_until(lambda: browser.all("value")[-1].strip() == "more tea please")
    until("Speak", lambda: user.rig.view.caption)
    photograph("speak")
    until("Save", lambda: any("saved" in notice for notice in app.notices) or app.engine._jobs.busy)

    user.turn_page()
    app.wait_until(lambda: browser.all("scrolled"))
    photograph("reading")

    user.open("Programs")
    photograph("programs")
    user.launch("Writer Secret")
    app.wait_until(started.exists)
    user.launch("Broken")
    app.wait_until(lambda: NOT_LAUNCHED.text in app.notices and user.rig.view.menu)
    photograph("menu")
    until("Phrases", lambda: user.rig.view.menu.title == "Phrases")
    photograph("phrases")
    until("My phrases", lambda: user.rig.view.menu.title == "My phrases")
    assert user.rig.view.menu.rows[0][0].label == "more tea please"


def goal(place):
    return Goal(place.x, place.y, place.height, place.width)
