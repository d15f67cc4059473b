from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from breathclick.core.kinds import Gesture
from breathclick.engine.commands import Order, Place, Show
from breathclick.engine.state import Status
from breathclick.gestures.profile.loading import load_profile
from breathclick.ui.pages.overview import OverviewPage


def saved_profile(app):
    return load_profile(app.state.profile.name).value


def test_it_pauses_resumes_and_keeps_listening_once_closed(app):
    app.listening().open("Your breath")
    app.click("Pause")
    assert app.state.status is Status.PAUSED
    app.click("Resume")
    app.shell.main_window.close()
    app.gesture("single")
    assert app.outputs[-1] == "Press Right"


def test_where_there_is_no_tray_the_window_opens_by_itself_and_offers_the_rest(app):
    app.wait_until(lambda: "Your breath" in app.words())
    app.click("Monitor")
    assert app.shell.monitor_window.isVisible()
    app.click("Quit breathclick")
    assert "cannot call for help" in app.words()
    assert app.engine.stopping is False
    app.click("Quit now")
    assert app.engine.stopping


def test_eeg_is_asked_for_while_the_monitor_is_shown(app):
    app.wait_until(lambda: "Your breath" in app.words())
    assert not app.engine.source.eeg_wanted
    app.click("Monitor")
    app.wait_until(lambda: app.engine.source.eeg_wanted)
    app.shell.monitor_window.hide()
    app.wait_until(lambda: not app.engine.source.eeg_wanted)


def test_practice_presses_nothing_and_ends_with_its_page(app):
    app.listening().send(Show(Place.PRACTICE))
    app.gesture("double")
    assert "Double was recognised." in app.words()
    assert app.outputs == []

    app.shell.main_window.close()
    app.send(Show(Place.MAIN))
    app.gesture("double")
    assert app.outputs == ["Press Left"]


def test_a_gesture_that_misfires_is_made_less_sensitive_or_switched_off(app):
    app.listening().open("Gestures")
    app.press("Sensitivity of Double", Qt.Key.Key_Left)
    app.click("Use Triple")
    assert saved_profile(app).gestures[Gesture.DOUBLE].sensitivity == 0.45
    assert Gesture.TRIPLE not in saved_profile(app).working
    assert "Triple click is switched off" in app.words()


def test_that_was_not_meant_is_learnt_and_can_be_undone(app):
    app.listening().gesture("single")
    app.breathe(4)
    app.open("History")
    app.click("That was not meant: Single...")
    assert [take.correction for take in saved_profile(app).takes] == [True]
    assert "Last correction: Not meant" in app.words()

    app.click("Undo the last correction")
    assert saved_profile(app).takes == ()
    assert app.find("That was not meant: Single...")


def test_a_gesture_that_left_no_trace_is_learnt_as_missed(app):
    app.listening().open("Gestures")
    app.click("Use Double")
    app.click("History")
    app.demonstrate(Gesture.DOUBLE)
    app.breathe(10)
    app.pick("The missed gesture", "Double")
    app.click("That was missed")
    assert "Last correction: Missed double" in app.words()


def test_people_are_added_chosen_and_deleted_only_after_asking(app):
    app.listening().open("People")
    app.enter("New person's name", "Zoë & Tom")
    app.click("Gestures")
    app.click("Use Triple")
    app.click("People")
    app.enter("New person's name", "Ben")
    app.pick("Profile in use", "Zoë & Tom")
    assert Gesture.TRIPLE not in app.state.profile.profile.working

    app.click("Delete")
    app.click("Cancel")
    assert "Zoë & Tom" in app.state.profile.names
    app.click("Delete")
    app.click("Delete the profile")
    assert "Zoë & Tom" not in app.state.profile.names


def test_a_bad_name_is_refused_in_plain_words(app):
    app.open("People")
    app.enter("New person's name", "a/b")
    assert "That cannot be a profile's name" in app.words()
    assert app.state.profile.name == "default"


def test_everything_is_exported_and_imported_after_showing_what_it_runs(app, tmp_path):
    app.open("Call for help")
    app.enter("Program to run", "ring-bell --loud")
    app.click("People")
    app.click("Export")
    app.choose_file(tmp_path / "all.zip")
    app.click("Call for help")
    app.enter("Program to run", "")
    assert app.state.settings.help.command == ()

    app.click("People")
    app.click("Import")
    app.choose_file(tmp_path / "all.zip")
    app.wait_until(lambda: "ring-bell --loud" in app.words())
    assert app.state.settings.help.command == ()
    app.click("Import it")
    assert app.state.settings.help.command == ("ring-bell", "--loud")


def test_importing_the_wrong_file_says_so_and_blocks_nothing(app, tmp_path):
    (tmp_path / "holiday.zip").write_text("no archive")
    app.open("People")
    app.click("Import")
    app.choose_file(tmp_path / "holiday.zip")
    app.wait_until(lambda: "holiday.zip" in app.words())
    assert QApplication.activeModalWidget() is None


def test_a_call_for_help_can_be_answered_by_keyboard(app):
    app.open("Your breath")
    app.send(Order.TEST_HELP)
    app.press("Stop the call for help", Qt.Key.Key_Return)
    assert app.state.control.help is None


def test_a_failing_page_shows_no_traceback_and_stops_nothing_else(app, monkeypatch):
    app.faults_expected = True
    app.listening().open("Your breath")
    monkeypatch.setattr(OverviewPage, "show_state", lambda *_: 1 / 0)
    app.gesture("single")
    assert app.outputs == ["Press Right"]
    assert "A window failed unexpectedly, and the rest keeps working" in app.words()
    assert "ZeroDivisionError" not in app.words()


def test_quit_in_the_tray_asks_and_with_no_answer_keeps_running(app):
    (quit_item,) = [action for action in app.shell.tray.contextMenu().actions() if action.text() == "Quit"]
    quit_item.trigger()
    app.settle()
    assert "Quit breathclick?" in app.words()
    app.breathe(31)
    assert ("Quit breathclick?" in app.words(), app.engine.stopping) == (False, False)
