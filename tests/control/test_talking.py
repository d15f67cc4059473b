import pytest

from breathclick.control.effects import PlaySound, SetAlarm, Sound
from tests.rigs.desk import Desk

CARE = ["Yes.", "No.", "I am in pain.", "I need suction.", "Please reposition me.", "I am thirsty."]


@pytest.mark.parametrize("phrase", CARE)
def test_a_care_phrase_takes_two_selections_and_is_shown_for_a_while(phrase):
    desk = Desk()
    desk.breathe("single")
    desk.choose("Phrases", phrase)
    assert (desk.log, desk.view.caption) == ([f"say {phrase}"], phrase)
    desk.advance(20)
    assert not desk.view.caption


def test_the_shipped_phrases_are_in_the_users_language():
    desk = Desk(language="de")
    desk.breathe("single")
    desk.choose("Phrases", "Ich habe Schmerzen.")
    assert desk.log == ["say Ich habe Schmerzen."]


def test_the_bell_rings_with_the_cues_off_and_is_no_alarm():
    desk = Desk(sounds=False)
    desk.breathe("single")
    desk.choose("Phrases", "Ring the bell")
    desk.advance(60)
    assert (desk.of_type(PlaySound), desk.of_type(SetAlarm)) == ([PlaySound(Sound.BELL)], [])
