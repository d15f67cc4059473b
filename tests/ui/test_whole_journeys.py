"""Under a real X server with no compositor: breath samples go in, and input arrives at a separate program."""

import contextlib
import os

from benchmarks.overlay_user import Goal
from breathclick.core.kinds import Gesture
from breathclick.ui.app import make_application
from tests.rigs.app import App, already_set_up
from tests.rigs.own_process import in_own_process
from tests.rigs.xserver import XServer


@contextlib.contextmanager
def app_on_x(folder):
    with XServer(folder, size=(1600, 900)) as x:
        os.environ.update(x.env)
        qt = make_application()
        try:
            with App(x) as app:
                yield app
        finally:
            qt.shutdown()  # Qt ends the process if its X server goes first


@in_own_process
def test_from_the_first_start_to_a_key_in_another_program(tmp_path):
    with app_on_x(tmp_path) as app:
        assert app.wait_until(lambda: "breathclick" in app.x.focused_title())
        for name in ("Try without a sensor", "Next", "Next"):
            app.click(name)
        app.listening().click("Next")
        app.click("Start calibration")
        app.calibrate()
        assert "All four gestures work." in app.words()
        app.click("Next")
        app.gesture("double")
        assert "Double was recognised." in app.words()
        for name in ("Next", "Slides", "Next", "Next", "Next", "Finish"):
            app.click(name)

        program = app.x.xev()
        app.gesture("single")
        app.gesture("double")
        assert program.wait_for_presses(2) == ["Right", "Left"]
        assert not any(event.synthetic for event in program.events())


@in_own_process
def test_by_breath_alone_click_into_a_field_type_pause_call_for_help_cancel_and_resume(tmp_path):
    already_set_up(mapping="desktop")
    with app_on_x(tmp_path) as app:
        app.wait_until(lambda: app.shell.main_window.isVisible())  # it stands in for the tray
        app.shell.main_window.close()
        field = app.x.xterm("50x12+900+200")
        field_title = app.x.focused_title()
        other_program = app.x.xev("300x300+0+0")
        user = app.listening().overlay_user()

        user.open("Pointer")
        assert app.shell.scanning.pointer.upright.isVisible()
        assert app.x.focused_title() != field_title
        user.click(Goal(1020, 280, size=40))
        app.wait_until(lambda: app.x.focused_title() == field_title)

        user.type("i am here.\n")
        assert app.shell.scanning.card.isVisible()
        assert field.wait_for_lines()[0].strip().lower() == "i am here."

        user.gesture(Gesture.TRIPLE, lambda view: view.mode == "paused")
        user.gesture(Gesture.SOS, lambda view: view.help)
        assert "Calling for help" in app.words()
        assert app.x.focused_title() == field_title
        user.gesture(Gesture.TRIPLE, lambda view: not view.help)
        assert not app.shell.help_notice.isVisible()
        assert app.state.paused
        user.gesture(Gesture.TRIPLE, lambda view: view.mode == "listening")

        assert other_program.presses() == []
        assert app.x.held() == set()
