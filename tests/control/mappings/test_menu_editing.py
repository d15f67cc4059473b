import pytest

from breathclick.control.actions import Say
from breathclick.control.language import language_of
from breathclick.control.mappings.editing import editable_menu_path
from breathclick.control.mappings.library import Library
from breathclick.control.mappings.menu_editing import load_page, save_page, save_phrase
from breathclick.control.mappings.toml_file import comments_in
from breathclick.core.errors import BreathclickError

ENGLISH = language_of("en")
OWN = """# Anna's menu
[pages.saved]  # hers
items = [
    # mornings
    { say = "Tea." },  # no sugar
    { label = "Radio", run = ['C:\\radio.exe'], stay = true },  # loud
]
"""


@pytest.mark.parametrize("text", ["Good night.", 'He said "no" # twice \\ ]', "Dzień dobry\n[pages.main]"])
def test_a_saved_sentence_stays_text_and_only_its_page_leaves_the_shipped_menu(text):
    save_phrase(text, ENGLISH)
    save_phrase(text, ENGLISH)
    menu = Library().catalogue.menu
    assert [item.actions for item in menu["saved"].items[:2]] == [(Say(text),), (Say("Thank you."),)]
    assert [key for key, page in menu.items() if not page.shipped] == ["saved"]


def test_a_comment_follows_its_item_and_outlives_it():
    editable_menu_path().write_text(OWN)
    tea, radio = load_page("saved", ENGLISH).items
    save_page("saved", [radio, tea])
    assert '{ say = "Tea." },  # no sugar' in editable_menu_path().read_text()
    save_page("saved", [radio])
    assert load_page("saved", ENGLISH).items == (radio,)
    assert sorted(comments_in(editable_menu_path().read_text())) == sorted(comments_in(OWN))


def test_every_page_of_a_copied_menu_can_be_written_back_as_it_was():
    before = comments_in(editable_menu_path().read_text())
    for key, page in (menu := Library().catalogue.menu).items():
        save_page(key, page.items)
    assert (Library().catalogue.menu, sorted(comments_in(editable_menu_path().read_text()))) == (menu, sorted(before))


@pytest.mark.parametrize(
    "content", ["[pages.saved]\nitems = [{ say = }]", '[[pages.saved.items]]\nsay = "Tea."  # no sugar\n']
)
def test_a_file_with_a_mistake_is_left_alone_and_an_unusual_one_loses_nothing(content):
    editable_menu_path().write_text(content)
    try:
        save_phrase("Hello", ENGLISH)
    except BreathclickError:
        assert editable_menu_path().read_text() == content
    else:
        assert [item.label for item in load_page("saved", ENGLISH).items] == ["Hello", "Tea."]
        assert "# no sugar" in editable_menu_path().read_text()


def test_a_full_page_says_where_to_make_room():
    with pytest.raises(BreathclickError, match="remove one"):  # noqa: PT012
        for number in range(30):
            save_phrase(f"Phrase {number}", ENGLISH)
