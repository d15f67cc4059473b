import pytest
from hypothesis import given
from hypothesis import strategies as st

from breathclick.control.actions import Click, PressKeys, Run
from breathclick.control.mappings.editing import editable_path
from breathclick.control.mappings.library import load_mapping, mapping_paths
from breathclick.core.errors import BreathclickError
from breathclick.ui.panels.command_line import join_line, split_line

RUNS = '[gestures]\nsingle = { run = ["open-door", "front door"] }\nsos = { do = "help" }\n'


@pytest.fixture
def editor(app):
    app.open("Mapping")
    return app


def write(text):
    editable_path("slides").write_text(text, encoding="utf-8")


def test_a_picked_action_takes_effect_and_the_comments_survive(editor):
    write('# For Anna\n[gestures]\nsingle = { key = "right" }  # her favourite\ntriple = { do = "pause" }\n')
    editor.wait_until(lambda: editor.find("Action for Double").currentText() == "Nothing")
    editor.enter("Particulars for Single", "Ctrl + S")
    editor.pick("Action for Double", "Double-click")

    gestures = load_mapping("slides").gestures
    assert (gestures["single"], gestures["double"]) == ((PressKeys(("ctrl", "s")),), (Click(count=2),))
    assert "# For Anna" in editable_path("slides").read_text()
    assert "# her favourite" in editable_path("slides").read_text()
    editor.wait_until(lambda: "Press Ctrl+s" in dict(editor.state.control.bindings).values())
    editor.listening().gesture("single")
    assert editor.outputs == ["Press Ctrl+s"]


def test_the_editor_follows_the_file_and_leaves_alone_what_it_cannot_show(editor):
    write('[gestures]\nsingle = [{ key = "a" }, { text = "<i>b" }]\ndouble = { say = "Hello" }\n')
    editor.wait_until(lambda: 'Press a, then type "<i>b"' in editor.words())
    assert editor.find("Particulars for Double").text() == "Hello"

    editor.pick("Action for Triple", "Run a program")
    editor.enter("Particulars for Triple", r'"C:\Program Files\new.exe" --quiet')
    gestures = load_mapping("slides").gestures
    assert len(gestures["single"]) == 2
    assert gestures["triple"] == (Run((r"C:\Program Files\new.exe", "--quiet")),)


def test_a_misspelt_key_is_not_saved_and_the_right_one_is_suggested(editor):
    editor.enter("Particulars for Double", "rigth")
    assert 'Did you mean "right"?' in editor.words()
    assert load_mapping("slides").gestures["double"] == (PressKeys(("left",)),)


def test_a_broken_file_shows_its_line_and_is_not_overwritten(editor):
    write('[gestures]\nsingle = { key = "rigth" }\n')
    editor.wait_until(lambda: "Open the file to mend it" in editor.words())
    assert "slides.toml, line 2" in editor.words()
    assert not [
        control for control in editor.controls() if control.isEnabled() and "Action" in control.accessibleName()
    ]


def test_taking_the_call_for_help_away_is_warned_about(editor):
    editor.pick("Action for SOS", "Nothing")
    editor.click("Change it anyway")
    editor.wait_until(lambda: "Breath cannot call for help" in editor.words())


def test_a_mapping_that_runs_programs_is_shown_and_imported_only_on_a_yes(editor, tmp_path):
    (tmp_path / "door.toml").write_text(RUNS)
    for answer, imported in (("Cancel", False), ("Import it", True)):
        editor.click("Import a mapping")
        editor.choose_file(tmp_path / "door.toml")
        assert 'open-door "front door"' in editor.words()
        assert "door" not in mapping_paths()
        editor.click(answer)
        assert ("door" in mapping_paths()) is imported
    assert editor.state.mapping == "door"


def test_a_file_that_changed_after_it_was_shown_is_shown_again(editor, tmp_path):
    (tmp_path / "door.toml").write_text(RUNS)
    editor.click("Import a mapping")
    editor.choose_file(tmp_path / "door.toml")
    (tmp_path / "door.toml").write_text(RUNS.replace("open-door", "lock-door"))
    editor.click("Import it")
    assert "lock-door" in editor.words()
    assert "door" not in mapping_paths()


@given(st.lists(st.text(st.sampled_from("ab é\\'\"#$;\t")), max_size=4))
def test_a_command_reads_back_as_it_was_written(arguments):
    assert split_line(join_line(arguments)) == tuple(arguments)


def test_an_open_quotation_mark_is_named():
    with pytest.raises(BreathclickError, match="never closed"):
        split_line('say "hello')


def test_taking_the_menu_from_its_last_gesture_must_be_confirmed(editor):
    editor.pick("Mapping in use", "Whole PC")
    editor.pick("Action for Single", "Double-click")
    assert "no gesture opens the menu" in editor.words()
    editor.click("Cancel")
    editor.wait_until(lambda: editor.find("Action for Single").currentText() == "Open the menu")
    editor.pick("Action for Single", "Double-click")
    editor.click("Change it anyway")
    assert load_mapping("desktop").gestures["single"] == (Click(count=2),)


def test_an_error_leaves_the_screen_once_the_file_is_mended(editor):
    write('[gestures]\nsingle = { key = "rigth" }\n')
    editor.wait_until(lambda: any("rigth" in notice for notice in editor.notices))
    write('[gestures]\nsingle = { key = "left" }\n')
    editor.wait_until(lambda: "Press Left" in dict(editor.state.control.bindings).values())
    editor.wait_until(lambda: editor.find("Action for Single"))
    editor.wait_until(lambda: "rigth" not in editor.words())
