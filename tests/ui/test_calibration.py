from PySide6.QtCore import Qt

from breathclick.core.kinds import Gesture
from breathclick.engine.commands import Calibrate, Place, Show
from breathclick.gestures.calibration.view import Stage


def reach(app, stage, counter):
    def reached():
        view = app.state.calibration.view
        return view.stage is stage and view.counter.startswith(counter)

    app.breathe_until(reached, within_s=400)


def test_trials_get_a_verdict_and_outlast_an_interruption(app):
    app.send(Show(Place.CALIBRATION))
    app.click("Start calibration")
    reach(app, Stage.VERDICT, "Trial 2 of")
    assert app.state.calibration.view.cue in app.words()
    assert "dizzy" in app.words()
    assert app.outputs == []

    app.shell.calibration_window.close()
    app.breathe(10)
    app.gesture("single")
    assert app.outputs == ["Press Right"]

    app.send(Show(Place.CALIBRATION))
    app.click("Carry on where it stopped")
    reach(app, Stage.TRIAL, "Trial")
    assert "Trial 1 of" not in app.words()


def test_begun_by_breath_it_ends_and_goes_away_without_a_hand(app):
    app.send(Calibrate((Gesture.SINGLE,)))
    app.send(Show(Place.CALIBRATION, by_breath=True))
    window = app.shell.calibration_window
    assert window.isVisible()
    assert window.testAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)

    app.calibrate()
    assert app.state.profile.profile.reports[Gesture.SINGLE].summary in app.words()
    app.breathe_until(lambda: app.state.calibration is None, within_s=200, step_s=1)
    assert not window.isVisible()


def test_a_pattern_of_ones_own_is_taught_and_then_drawn_and_used(app):
    app.listening().open("Gestures")
    standard = app.shell.main_window.grab().toImage()
    app.click("Use my own pattern for Double")
    app.calibrate()
    assert set(app.state.profile.profile.fit.own_patterns) == {Gesture.DOUBLE}
    app.click("Done")
    assert app.find("Redo Double").text() == "Use the standard one"
    assert app.shell.main_window.grab().toImage() != standard
    app.gesture("double")
    assert app.outputs == ["Press Left"]
