import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.overlay_user import OverlayUser, UserSkill
from breathclick.control.effects import Remember, SavePhrase
from breathclick.control.keyboard.layout import typable
from breathclick.control.keyboard.prediction import forecast
from breathclick.control.language import language_of, languages, system_language
from breathclick.control.learnt import Learnt
from breathclick.control.settings import KeyboardMethod, Scanning
from tests.rigs.desk import Desk

ENGLISH = language_of("en")


class Typist:
    """Has perfect timing, and breathes for each key until it is taken."""

    def __init__(self, **options):
        self.desk = Desk(**options)
        self.desk.breathe("single")
        self.desk.choose("Keyboard")

    def press(self, *labels):
        for label in labels:
            before = self._situation()
            for _ in range(4):
                if self._situation() == before:
                    self.desk.choose(label)

    def _situation(self):
        keyboard = self.desk.view.keyboard
        return self.desk.log, keyboard and (keyboard.panel.title, self.desk.labels)

    @property
    def document(self):
        text = ""
        for line in self.desk.log:
            text = text[:-1] if line == "key backspace" else text + line.removeprefix("text ")
        return text

    @property
    def learnt(self):
        stored = [effect.value for effect in self.desk.of_type(Remember) if isinstance(effect.value, Learnt)]
        return stored[-1] if stored else Learnt()


def test_words_are_predicted_from_what_came_before():
    assert next(iter(forecast(ENGLISH, "thank ", {}, ()).words)) == "you"
    assert "hospital" in forecast(ENGLISH, "take me to the ho", {}, ()).words
    assert max(forecast(ENGLISH, "a big q", {}, ()).letters.items(), key=lambda item: item[1])[0] == "u"


@given(st.text("abcqzé' .1\n", max_size=8))
def test_a_forecast_is_always_a_distribution(ending):
    expected = forecast(ENGLISH, ending.replace(" ", "x"), {"zébra": 3}, {"a"})
    assert sum(expected.words.values()) + sum(expected.letters.values()) + expected.word_ends == pytest.approx(1)


def test_spaces_and_capitals_come_by_themselves():
    typist = Typist()
    typist.press("I", "k", "know", ".", "Y", "Yes", "?")
    assert typist.document == "I know. Yes? "


def test_undo_takes_back_a_whole_word_and_then_what_came_before():
    typist = Typist()
    typist.press("t", "h", "that", "Undo")
    assert typist.document == "th"
    typist.press("Undo", "Undo", "Undo")
    assert typist.document == ""


def test_modifiers_stick_for_one_key_and_hold_nothing_down():
    typist = Typist()
    typist.press("Shift", "X", "x", "Keys", "Ctrl")
    assert (typist.desk.view.keyboard.panel.title, typist.desk.view.held) == ("Keyboard + Ctrl", ())
    typist.press("s", "Keys", "Shift", "Left", "Left")
    assert typist.desk.log == ["text X", "text x", "key ctrl+s", "key shift+left", "key left"]


def test_every_printable_ascii_character_has_a_key():
    assert {chr(code).lower() for code in range(32, 127)} <= typable(ENGLISH)


def test_speak_says_the_last_sentence():
    typist = Typist()
    typist.press("I", ".", "N", "No", "Speak")
    assert typist.desk.log[-1] == "say No"


def test_a_word_that_was_typed_is_offered_next_time_but_one_that_was_undone_is_not():
    typist = Typist()
    typist.press(*"zyx", "Space", *"qqq", "Space", *["Undo"] * 4, "Close")
    assert typist.learnt.words == {"zyx": 1}
    later = Typist(learnt=typist.learnt)
    later.press("z")
    assert "zyx" in later.desk.labels
    later.desk.do("set_learnt", Learnt())
    assert not later.desk.view.scanning


def test_nothing_is_learnt_when_that_is_switched_off():
    typist = Typist(learn_words=False)
    typist.press(*"zyx", "Space", "Close")
    assert typist.learnt.words == {}


def test_private_mode_shows_predicts_speaks_and_learns_nothing():
    typist = Typist()
    typist.press("Private", *"i.z", "Space", "z", "Speak")
    view = typist.desk.view.keyboard
    assert (view.typed, view.panel.rows[0][0].label) == ("•••••", "a")
    typist.press("Private", "Close")
    assert (typist.document, typist.learnt.words) == ("i.z z", {})


def test_after_a_rest_typing_goes_on_in_mid_word_but_not_after_a_click_elsewhere():
    typist = Typist()
    typist.press("t", "h")
    typist.desk.advance(200)
    typist.desk.breathe("single")
    typist.desk.choose("Keyboard")
    assert typist.desk.view.keyboard.typed == "th"
    typist.desk.breathe("double", "single")
    typist.desk.choose("Windows", "Last window")
    typist.desk.breathe("single")
    typist.desk.choose("Keyboard")
    typist.press("Undo")
    assert (typist.desk.view.keyboard.typed, typist.desk.log[-1]) == ("", "key switcher+tab")


def test_a_user_who_is_always_late_is_allowed_for():
    desk = Desk()
    OverlayUser(desk, skill=UserSkill(bias_s=0.3)).type("the garden needs water every second day and the lawn is dry")
    desk.breathe("triple")
    learnt = [effect.value for effect in desk.of_type(Remember) if isinstance(effect.value, Learnt)][-1]
    assert 0.15 < learnt.quick.bias_s < 0.4


@pytest.mark.parametrize("method", KeyboardMethod)
def test_a_fumbling_user_types_digits_marks_and_unknown_words(method):
    user = OverlayUser(Desk(keyboard=method), seed=1)
    user.type("Zoë, 42 (ok)")
    assert user.document.lower() == "zoë, 42 (ok)"


def test_step_scanning_types_with_no_timing_at_all():
    desk = Desk('single = { do = "keyboard" }', scanning=Scanning.STEP, predict=False)
    desk.breathe("single", "quick", "quick")
    desk.advance(8.5)
    desk.breathe("quick")
    desk.advance(8.5)
    assert desk.log == ["text t"]


def test_undo_backspace_enter_and_speak_come_in_the_first_half_of_a_short_round():
    typist = Typist()
    typist.press("t")
    turns = {option.label: option.turn for row in typist.desk.view.keyboard.panel.rows for option in row}
    later = [
        sum(turn.start > turns[label].start for turn in turns.values())
        for label in ("Undo", "Backspace", "Enter", "Speak")
    ]
    assert min(later) > len(turns) / 2
    assert turns["Undo"].period_s < 14


def test_an_earlier_sentence_is_offered_once_it_has_been_begun():
    user = OverlayUser(desk := Desk(), skill=UserSkill(0.05, 0))
    user.type("please water the roses.")
    desk.breathe("triple")
    learnt = [effect.value for effect in desk.of_type(Remember) if isinstance(effect.value, Learnt)][-1]
    typist = Typist(learnt=learnt)
    typist.press("p", "please water the roses.")
    assert typist.document == "please water the roses. "
    typist.press("Undo")
    assert typist.document == "p"


def test_save_keeps_the_last_sentence_but_never_a_private_one():
    typist = Typist()
    typist.press("I", "k", "know", "Save", "Private", "x", "Save")
    assert set(typist.desk.of_type(SavePhrase)) == {SavePhrase("I know")}


@pytest.mark.parametrize(
    ("code", "sentence"),
    [
        ("de", "ich möchte die große Straße sehen"),
        ("fr", "j'ai oublié l'été à la forêt"),
        ("es", "mañana también quiero café"),
        ("pl", "ty i ja pójdziemy później na łąkę"),
        ("ru", "я хочу ещё немного чаю"),
    ],
)
def test_a_sentence_is_typed_in_another_language_with_its_own_spelling_and_fewer_keys_than_letters(code, sentence):
    user = OverlayUser(desk := Desk(language=code), skill=UserSkill(0.05, 0))
    user.type(sentence)
    assert user.document.strip() == sentence
    assert sum(line.startswith("text") for line in desk.log) < 0.85 * len(sentence)


@pytest.mark.parametrize("language", languages().values(), ids=languages())
def test_every_language_can_type_its_own_phrases_by_clocks_and_by_rows(language):
    assert sorted(language.commonest_first) == sorted(language.letters)
    assert set("".join([language.examples.replace("\n", " "), *language.phrases.values()]).lower()) <= typable(language)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not go by these variables")
@pytest.mark.parametrize(("setting", "code"), [("pl_PL.UTF-8", "pl"), ("ja:fr_CA", "fr"), ("ja", "en")])
def test_the_language_is_the_systems_by_default(setting, code, monkeypatch):
    for name in ("LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("LANGUAGE", setting)
    assert system_language.__wrapped__() == code
