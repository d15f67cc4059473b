from PySide6.QtCore import Qt

from breathclick.control.learnt import Learnt, load_learnt, save_learnt
from breathclick.control.settings import Scanning
from breathclick.doctor import Finding
from breathclick.userdata.settings import Corner, load_settings
from tests.rigs.app import App, already_set_up


def test_changes_made_in_quick_succession_are_all_saved(app):
    app.open("Settings")
    app.find("Sounds").click()
    app.find("Keep the screen from locking").click()  # before the engine has taken the first
    app.press("Hold each key for", Qt.Key.Key_Right)
    app.pick("Indicator's corner", "Top left")
    app.click("Menu and keyboard")
    app.pick("The highlight", "Moves by breath")

    app.wait_until(lambda: load_settings().value.control.scanning is Scanning.STEP)
    saved = load_settings().value
    assert (saved.control.sounds, saved.control.keep_awake, saved.control.hold_s) == (False, False, 0.06)
    assert saved.indicator_corner is Corner.TOP_LEFT


def test_start_at_login_falls_back_and_says_why_where_it_cannot_be_set(app, monkeypatch, tmp_path):
    (tmp_path / "autostart").write_text("a file, where a folder should be")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    app.open("Settings")
    app.click("Start at login")
    assert not app.find("Start at login").isChecked()
    assert "could not be" in app.words()


def test_learnt_words_are_erased_after_asking(dressed, home):
    already_set_up()
    save_learnt(home / "learnt.json", Learnt({"zebra": 3}))
    with App() as app:
        app.open("Menu and keyboard")
        app.click("Erase learnt words")
        assert load_learnt(home / "learnt.json").value.words
        app.click("Erase")
        app.wait_until(lambda: not load_learnt(home / "learnt.json").value.words)


def test_a_mistyped_webhook_is_kept_to_be_mended_and_never_tested(app):
    app.open("Call for help")
    assert "no medical device" in app.words()
    app.enter("Webhook address", "my topic")
    app.click("Test the call for help")
    assert "no web address" in app.words()
    assert app.find("Webhook address").text() == "my topic"
    assert app.state.control.help is None


def test_the_test_button_uses_the_address_being_typed_and_shows_what_became_of_it(app):
    app.open("Call for help")
    app.find("Webhook address").insert(" http://127.0.0.1/help ")
    app.click("Test the call for help")
    assert app.state.settings.help.webhook_url == "http://127.0.0.1/help"
    assert "The help webhook was left out, since this is a dry run." in app.words()
    app.click("I am here: stop the alarm")
    assert not app.shell.help_notice.isVisible()


def test_another_sensor_is_chosen_after_set_up(app):
    app.open("Sensor")
    for name in ("Choose another sensor", "Try without a sensor", "Use this sensor"):
        app.click(name)
    assert app.state.profile.name == "Simulated person"
    assert "The signal is good" in app.listening().words()


def test_check_everything_lists_the_troubles_first(app, monkeypatch):
    findings = [Finding("Mapping", True, "It is sound."), Finding("Bluetooth", False, "It is off; switch it on.")]
    monkeypatch.setattr("breathclick.doctor.check_everything", lambda: iter(findings))
    app.open("Settings")
    app.click("Check now")
    app.wait_until(lambda: "Bluetooth: It is off; switch it on.\nMapping: It is sound." in app.words())
