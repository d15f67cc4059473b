import pytest

from breathclick.control.effects import SendHelp
from breathclick.control.mode import Mode
from breathclick.control.settings import HelpSettings
from breathclick.control.view import Delivery, DeliveryState
from breathclick.core.errors import BreathclickError
from tests.rigs.desk import Desk


def test_help_gets_through_a_pause_and_sounds_until_it_is_acknowledged():
    desk = Desk("slides")
    desk.breathe("single", "triple", "single", "sos")
    desk.advance(9.9)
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
    desk.breathe("single", "triple", "sos")
    assert desk.log == ["countdown"]


@pytest.mark.parametrize("gesture", ["single", "double", "triple"])
def test_another_whole_gesture_cancels_and_does_nothing_else(gesture):
    desk = Desk("slides")
    desk.breathe("sos", gesture)
    desk.advance(60)
    assert desk.log == ["countdown", "quiet"]


def test_gasping_and_more_sos_neither_cancel_nor_delay():
    desk = Desk()
    desk.breathe("sos")
    alarm_at = desk.view.help.alarm_at
    desk.breathe("quick", "sos")
    assert desk.view.help.alarm_at == alarm_at
    desk.breathe("quick", "quick")
    assert desk.log == ["countdown", "alarm"]


def test_during_the_alarm_the_pc_works_and_the_user_can_stop_it_by_calling_and_cancelling():
    desk = Desk("slides")
    desk.breathe("sos")
    desk.advance(11)
    desk.breathe("single", "sos", "single")
    assert desk.log == ["countdown", "alarm", "key right", "countdown", "quiet"]


def test_somebody_with_only_sos_calls_and_stops_the_alarm_through_the_menu():
    desk = Desk(working=["sos"])
    desk.breathe("sos")
    desk.choose("Call for help", switch="sos")
    desk.breathe("sos")
    desk.advance(5)
    desk.breathe("sos")
    desk.choose("Stop the alarm", switch="sos")
    assert desk.log == ["countdown", "alarm", "quiet"]


def test_slow_gestures_get_a_countdown_that_they_can_cancel():
    desk = Desk(working=["double", "sos"], quick_breath=False)
    desk.breathe("sos")
    desk.advance(13)
    desk.breathe("double")
    assert desk.log == ["countdown", "quiet"]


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
    desk.advance(10)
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
