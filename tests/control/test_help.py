import pytest

from breathclick.control.effects import PlaySound, SendHelp, Sound
from breathclick.control.mode import Mode
from breathclick.control.settings import HelpSettings
from breathclick.control.view import Delivery, DeliveryState
from breathclick.core.errors import BreathclickError
from tests.rigs.desk import Desk


def test_help_gets_through_a_pause_and_sounds_until_it_is_acknowledged():
    desk = Desk("slides")
    desk.breathe("single", "triple", "single", "sos")
    desk.advance(19)
    assert desk.log == ["key right", "paused", "countdown"]
    desk.advance(3600)
    assert (desk.log[-1], desk.view.help.stage, len(desk.of_type(SendHelp))) == ("alarm", "alarm", 1)
    desk.do("acknowledge_help")
    assert (desk.log[-1], desk.view.help) == ("quiet", None)


@pytest.mark.parametrize("scanner", ["Pointer", "Keyboard", "Phrases"])
def test_sos_in_a_scanner_calls_help_and_its_quick_breath_selects_nothing(scanner):
    desk = Desk()
    desk.breathe("single")
    desk.choose(scanner)
    desk.breathe("sos")
    assert desk.log == ["countdown"]
    assert not desk.view.scanning


def test_help_gets_through_practice():
    desk = Desk("slides")
    desk.do("set_mode", Mode.PRACTISING, True)
    desk.breathe("single", "double", "sos")
    assert desk.log == ["countdown"]


def on_the_cue(desk, gesture):
    while not desk.view.help.on_cue:
        desk.advance(0.1)
    desk.breathe(gesture)


def test_a_triple_click_cancels_and_does_nothing_else():
    desk = Desk("slides")
    desk.breathe("sos", "triple")
    desk.advance(60)
    assert desk.log == ["countdown", "quiet"]


@pytest.mark.parametrize("heard_as", ["single", "double", "quick"])
def test_what_sos_is_mistaken_for_neither_cancels_nor_delays(heard_as):
    desk = Desk("slides")
    desk.breathe("sos")
    alarm_at = desk.view.help.alarm_at
    desk.breathe(heard_as, heard_as)
    desk.advance(alarm_at - desk.now)
    assert desk.log == ["countdown", "alarm"]


def test_sos_once_more_sounds_the_alarm_at_once():
    desk = Desk()
    desk.breathe("sos", "sos")
    assert desk.log == ["countdown", "alarm"]


def test_during_the_alarm_the_pc_works_and_the_user_can_stop_it_by_calling_and_cancelling():
    desk = Desk("slides")
    desk.breathe("sos")
    desk.advance(21)
    desk.breathe("single", "sos", "triple")
    assert desk.log == ["countdown", "alarm", "key right", "countdown", "quiet"]


@pytest.mark.parametrize("gesture", ["single", "sos"])
def test_somebody_with_one_gesture_stops_the_alarm_by_making_it_on_two_cues(gesture):
    desk = Desk(working=[gesture], sounds=False)
    desk.do("test_help")
    for confirmed in (False, True):
        desk.breathe(gesture)
        desk.choose("Stop the alarm", switch=gesture)
        on_the_cue(desk, gesture)
        if confirmed:
            on_the_cue(desk, gesture)
        desk.advance(60)
        assert desk.log == ["alarm", "quiet"][: 1 + confirmed]
    assert len(desk.of_type(SendHelp)) == 1
    assert PlaySound(Sound.CANCEL_NOW) in desk.effects


@pytest.mark.parametrize("gap_s", [0, 1, 2, 3, 4, 5])
def test_one_gesture_made_over_and_over_never_cancels(gap_s):
    desk = Desk("slides", working=["single", "sos"])
    desk.breathe("sos")
    while desk.view.help.stage == "countdown":
        desk.advance(gap_s)
        desk.breathe("single")
    assert desk.log[:2] == ["countdown", "alarm"]
    assert desk.now < 35


def test_slow_gestures_get_a_countdown_that_they_can_cancel():
    desk = Desk(quick_breath=False)
    desk.breathe("sos")
    desk.advance(28)
    desk.breathe("triple")
    assert desk.log == ["countdown", "quiet"]


def test_a_lost_signal_is_announced_three_times_and_then_left_in_peace():
    desk = Desk()
    desk.controller.signal_loss.expect_signal(0)
    desk.do("set_signal", False)
    desk.advance(20)
    desk.do("set_signal", True)
    assert desk.log == []  # it was still starting
    desk.do("set_signal", False)
    for _ in range(8 * 360):
        desk.advance(10)
    assert desk.log == ["warning"] * 3


def test_a_sensor_on_the_table_that_comes_and_goes_does_not_nag_all_night_but_a_wearer_is_always_missed():
    desk = Desk("slides")
    desk.controller.signal_loss.expect_signal(0)
    for usable in (False, True) * 200:
        desk.do("set_signal", usable)
        desk.advance(40)
    assert desk.log == ["warning"] * 6
    desk.breathe("single")
    desk.do("set_signal", False)
    desk.advance(4)
    assert desk.log[6:] == ["key right", "warning"]


def test_a_crash_does_not_lose_a_call():
    before = Desk()
    before.breathe("sos")
    after = Desk(state=before.controller.state)
    after.advance(0.1)
    assert after.log == ["alarm"]


def test_a_sensor_that_stays_lost_calls_once_but_a_short_loss_does_not():
    desk = Desk(help_settings=HelpSettings(sensor_lost_s=60))
    desk.do("set_signal", False)
    desk.advance(65)
    desk.do("set_signal", True)
    desk.advance(100)
    assert desk.log == ["countdown"]
    desk.do("set_signal", False)
    desk.advance(61)
    desk.advance(20)
    desk.do("acknowledge_help")
    desk.advance(1000)
    assert [call.reason for call in desk.of_type(SendHelp)] == ["sensor lost"]


def test_the_test_button_says_that_it_is_a_test_and_shows_whether_it_arrived():
    desk = Desk(help_settings=HelpSettings(webhook_url="http://127.0.0.1/x"))
    desk.do("test_help")
    assert desk.of_type(SendHelp)[0].message.startswith("This is a test")
    assert [each.state for each in desk.view.help.deliveries] == ["sending"]
    desk.do("report", Delivery("webhook", DeliveryState.ARRIVED, "Arrived."))
    assert [each.state for each in desk.view.help.deliveries] == ["arrived"]
    assert not desk.controller.state.calling_help


@pytest.mark.parametrize("url", ["example.org/topic", "file:///etc/passwd", "http://", "http://a b/", "http://a:x/"])
def test_a_webhook_must_be_a_web_address(url):
    with pytest.raises(BreathclickError, match="no web address"):
        HelpSettings(webhook_url=url)
