import pytest

from breathclick.control import actions as a
from breathclick.control.mappings.editing import editable_menu_path, import_mapping, set_gesture
from breathclick.control.mappings.library import Library, built_in_menu, list_mappings, load_mapping, mappings_folder
from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import Gesture
from tests.rigs.desk import Desk


def write(path, single):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"[gestures]\nsingle = {single}\n", encoding="utf-8")
    return path


def single_of(library, key):
    return library.catalogue.mappings[key].gestures["single"]


def test_every_shipped_file_is_sound():
    assert Library().notices == []
    assert {"desktop", "mouse", "slides", "reading", "media", "switch"} <= {file.key for file in list_mappings()}


def test_a_saved_change_takes_effect_and_a_bad_one_leaves_the_previous_working():
    path = write(mappings_folder() / "mine.toml", '{ key = "a" }')
    library = Library("Mine")
    write(path, '{ key = "left" }')
    assert library.poll() == []
    assert single_of(library, "mine") == (a.PressKeys(("left",)),)

    before = library.catalogue
    write(path, '{ key = "rigth" }')
    (notice,) = library.poll()
    assert notice.endswith('Did you mean "right"? The previous mapping is still in use.')
    assert library.catalogue is before
    assert library.poll() == []


def test_after_a_restart_the_last_good_copy_serves_and_the_bad_file_is_left_to_be_mended():
    path = write(mappings_folder() / "mine.toml", '{ key = "a" }')
    Library("mine")
    path.write_bytes(b"[gestures]\nsingle = { ke")
    library = Library("mine")
    assert single_of(library, "mine") == (a.PressKeys(("a",)),)
    assert "mine.toml, line 2" in library.notices[0]
    assert path.read_bytes() == b"[gestures]\nsingle = { ke"


def test_a_bad_or_missing_mapping_is_refused_at_start_or_replaced_on_request(tmp_path):
    bad = write(tmp_path / "bad.toml", "{ key = 'rigth' }")
    for name, words in ((bad, "line 2"), ("slids", 'Did you mean "slides"'), (tmp_path / "no.toml", "no file")):
        with pytest.raises(BreathclickError, match=words):
            Library(name)
        library = Library(name, fall_back=True)
        assert library.start == "desktop"
        assert words in library.notices[-1]


def test_mappings_outside_the_folders_switch_to_each_other(tmp_path):
    write(tmp_path / "two.toml", '[{ key = "2" }, { mapping = "one" }]')
    library = Library(write(tmp_path / "one.toml", '[{ key = "1" }, { mapping = "two.toml" }]'))
    desk = Desk(library.start, catalogue=library.catalogue)
    desk.breathe("single", "single", "single")
    assert desk.log == ["key 1", "key 2", "key 1"]


def test_a_file_that_notepad_gave_a_txt_ending_is_found():
    write(mappings_folder() / "Mine.toml.txt", '{ key = "a" }')
    assert Library("mine").start == "mine"


def test_a_caregivers_page_replaces_one_page_and_a_broken_menu_leaves_the_built_in_one():
    library, path = Library(), editable_menu_path()
    path.write_text('[pages.phrases]\nitems = [{ say = "Tea, please." }]\n')
    assert library.poll() == []
    assert [item.label for item in library.catalogue.menu["phrases"].items] == ["Tea, please."]
    assert library.catalogue.menu["main"] == built_in_menu()["main"]

    path.write_text('[pages.main]\nitems = [\n  { say = "Hi" },\n  { page = "frases" },\n]\n')
    (notice,) = library.poll()
    assert "main.toml, line 4" in notice
    assert notice.endswith('Did you mean "phrases"? The built-in menu is in use.')
    assert library.catalogue.menu == built_in_menu()


def test_editing_a_shipped_mapping_makes_a_copy_with_its_comments():
    path = set_gesture("slides", Gesture.SINGLE, (a.TypeText('say "hi"\n\\'),))
    assert path == mappings_folder() / "slides.toml"
    assert "# next" in path.read_text()
    assert "# For presentations" in path.read_text()
    assert load_mapping("slides").gestures["single"] == (a.TypeText('say "hi"\n\\'),)


@pytest.mark.parametrize(
    "text",
    [
        '# top\n[Gestures]\nSingle = [\n  { key = "a" },  # inner\n  { text = "#no" },\n]  # after\n',
        "# top\n# inner\n[gestures]\nsingle = { key = \u201ca\u201d }  # after\n",
        '# top\n[gestures.single]  # after\n# inner\nkey = "a"\n[gestures.double]\nkey = "b"\n',
        '# top\n# inner\ngestures.double = { key = "a" }  # after\n',
    ],
)
def test_the_editor_keeps_every_comment_however_the_file_is_written(tmp_path, text):
    path = tmp_path / "mine.toml"
    path.write_text(text, encoding="utf-16")
    for actions in ((a.Click(),), (a.Scroll(down=2), a.Run(("x", "y")))):
        set_gesture(path, Gesture.SINGLE, actions)
        assert load_mapping(path).gestures["single"] == actions
        assert [path.read_text().count(comment) for comment in ("# top", "# inner", "# after")] == [1, 1, 1]


def test_an_import_shows_its_programs_and_overwrites_nothing(tmp_path):
    path = write(tmp_path / "slides.toml", '{ run = ["calc"] }')
    assert load_mapping(path).programs == (a.Run(("calc",)),)
    assert [import_mapping(path), import_mapping(path)] == ["slides-2", "slides-3"]
    assert load_mapping("slides").programs == ()
