from breathclick.core.kinds import SensorKind
from breathclick.engine.commands import Place, Show
from breathclick.outputs.autostart import starts_at_login
from breathclick.sensors.discovery import NO_MICROPHONE, Device
from breathclick.userdata.settings import load_settings
from tests.control.test_lesson import take_lesson
from tests.rigs.app import App

BAND = Device("serial:/no/such/port", "Chest & <b>band</b>", (SensorKind.BAND,))


def reach_the_signal(app):
    for name in ("Try without a sensor", "Next", "Next"):
        app.click(name)
    app.listening()


def test_with_no_sensor_in_reach_it_says_why_and_finds_one_later(sensors_in_reach, new_app):
    sensors_in_reach["problems"] = ("Bluetooth is off; switch it on.",)
    new_app.click("Search again")
    new_app.wait_until(lambda: "Bluetooth is off" in new_app.words())
    assert "No sensor was found" in new_app.words()

    sensors_in_reach["devices"] = (BAND,)
    new_app.click("Search again")
    new_app.click(BAND.name)
    assert "Found 1 sensor." in new_app.words()


def test_the_implant_warning_comes_before_the_band_is_opened(sensors_in_reach, new_app):
    sensors_in_reach["devices"] = (BAND,)
    for name in ("Search again", BAND.name, "Next"):
        new_app.click(name)
    assert "pacemaker" in new_app.words()
    assert "battery power or an isolated USB link" in new_app.words()
    assert not new_app.state.sensor.source

    new_app.click("Next")
    assert new_app.state.sensor.source == BAND.spec
    assert "Check the signal" in new_app.words()
    assert "seen clearly" not in new_app.words()


def test_nothing_is_pressed_until_it_is_finished(new_app):
    reach_the_signal(new_app)
    assert "The breath was seen clearly" in new_app.words()
    for name in ("Next", "Skip for now", "Next", "Slides", "Next", "Next", "Next"):
        new_app.click(name)
    new_app.gesture("single")
    assert new_app.outputs == []

    new_app.click("Finish")
    new_app.gesture("single")
    assert new_app.outputs == ["Press Right"]
    assert starts_at_login()
    new_app.wait_until(lambda: load_settings().value.setup_done)


def test_trying_it_out_leaves_the_real_persons_profile_alone(sensors_in_reach, new_app):
    sensors_in_reach["devices"] = (BAND,)
    reach_the_signal(new_app)
    assert new_app.state.profile.name == "Simulated person"
    for name in ("Back", "Back", "Search again", BAND.name, "Next", "Next"):
        new_app.click(name)
    assert new_app.state.profile.name == "default"


def test_closed_halfway_it_pauses_says_so_and_opens_again_where_it_was(new_app):
    reach_the_signal(new_app)
    new_app.shell.setup_window.close()
    new_app.settle()
    assert "Set-up is not finished" in new_app.words()
    new_app.gesture("single")
    assert (new_app.state.paused, new_app.state.control.menu) == (True, None)
    new_app.gesture("triple")
    assert "Listening, not calibrated" in new_app.words()

    new_app.send(Show(Place.MAIN))
    assert "Check the signal" in new_app.words()


def test_after_a_restart_it_goes_on_where_it_was_and_asks_about_a_lost_signal(dressed):
    with App() as app:
        reach_the_signal(app)
        for name in ("Next", "Skip for now", "Next", "Next"):
            app.click(name)
    with App() as app:
        assert "Calling for help" in app.words()
        app.pick("Call when the signal is lost", "After 2 min")
        assert (app.state.settings.help.sensor_lost_s, app.state.practising) == (120, True)


def test_a_microphone_that_is_plugged_in_appears_by_itself(sensors_in_reach, new_app):
    sensors_in_reach["problems"] = (NO_MICROPHONE,)
    new_app.click("Search again")
    new_app.wait_until(lambda: "plug in a headset" in new_app.words())
    sensors_in_reach.update(devices=(Device("mic:Head", "Headset", (SensorKind.MIC,)),), problems=())
    new_app.click("Headset")
    assert "plug in a headset" not in new_app.words()


def test_the_lesson_is_taken_by_breath_and_the_caregiver_can_say_no_to_start_at_login(new_app):
    reach_the_signal(new_app)
    for name in ("Next", "Skip for now", "Next", "Next", "Next", "Begin the lesson"):
        new_app.click(name)
    take_lesson(new_app.overlay_user())
    step_s = new_app.state.control.lesson.step_s
    new_app.wait_until(lambda: f"lit for {step_s:g} seconds" in new_app.words())
    for name in ("Next", "Start at login", "Finish"):
        new_app.click(name)
    assert (new_app.outputs, new_app.state.settings.control.step_s, starts_at_login()) == ([], step_s, False)
