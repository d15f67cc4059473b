import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from breathclick.control import actions as a
from breathclick.control.actions import ACTION_KINDS, read_action, write_action
from breathclick.control.mappings.mapping_file import parse_mapping
from breathclick.control.mappings.menu_file import parse_menu
from breathclick.core.errors import BreathclickError, NewerFormatError

CLEAN = """format = 1
name = "Café"

[gestures]
single = { key = "ctrl+c" }  # copy
double = [{ text = "Déjà vu" }, { scroll = -3 }]
"""


def parse(text, encoding="utf-8"):
    return parse_mapping(text.encode(encoding), "slides.toml", ["mouse"])


def single(action):
    return parse(f"[gestures]\nsingle = {action}").gestures["single"]


def complaint(text):
    with pytest.raises(BreathclickError) as caught:
        parse(text)
    return str(caught.value)


EVERY_ACTION = [
    ('{ key = "Page Down" }', a.PressKeys(("page_down",))),
    ('{ key = "Control + Shift + T" }', a.PressKeys(("ctrl", "shift", "t"))),
    ('{ key = "ctrl++" }', a.PressKeys(("ctrl", "+"))),
    ('{ key = "A" }', a.PressKeys(("A",))),
    ('{ key = "-" }', a.PressKeys(("-",))),
    ("{ key = 1 }", a.PressKeys(("1",))),
    ('{ text = "two\\nlines é" }', a.TypeText("two\nlines é")),
    ('{ click = "Right" }', a.Click(a.Button.RIGHT)),
    ('{ click = "double" }', a.Click(count=2)),
    ('{ hold = "left" }', a.Hold(("left",))),
    ('{ hold = "left button" }', a.Hold(("left_button",))),
    ('{ hold = "W" }', a.Hold(("w",))),
    ('{ scroll = "down" }', a.Scroll(down=3)),
    ("{ scroll = 2 }", a.Scroll(down=-2)),
    ("{ scroll = [1, -2] }", a.Scroll(1, 2)),
    ('{ move = "left 40" }', a.Move(-40, 0)),
    ("{ move = [5, -6] }", a.Move(5, -6)),
    ('{ say = "Hello" }', a.Say("Hello")),
    ("{ run = ['C:\\new\\app.exe', 'a b; c'] }", a.Run(("C:\\new\\app.exe", "a b; c"))),
    ('{ mapping = "Mouse" }', a.SwitchMapping("Mouse")),
    ('{ do = "Pause" }', a.Do("pause")),
]


@pytest.mark.parametrize(("written", "action"), EVERY_ACTION)
def test_every_action_is_read_and_written_back(written, action):
    assert single(written) == (action,)
    assert read_action(*write_action(action)) == action


def test_sos_calls_for_help_unless_it_is_given_another_job():
    assert parse(CLEAN).gestures["sos"] == (a.Do("help"),)
    assert parse(CLEAN + 'sos = { key = "x" }').gestures["sos"] == (a.PressKeys(("x",)),)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_any_editors_encoding_gives_the_same_mapping(encoding, newline):
    assert parse(CLEAN.replace("\n", newline), encoding) == parse(CLEAN)


def test_what_a_word_processor_does_is_undone():
    mangled = (
        "Format = 1\nName = \u201cCafé\u201d\n[Gestures]\n"
        'Single\u00a0= { Key = "Ctrl + C\u201d }  # don\u2019t "change\n'
        "Double = [{ text = \u2018Déjà vu\u2019 }, { scroll = \u20133 }]\n"
    )
    assert parse(mangled) == parse(CLEAN)


def test_curly_quotes_inside_text_are_kept():
    inner = "it\u2019s \u201cso\u201d \u2013 no"
    assert single(f'[{{ text = "{inner}" }}, {{ say = \u201c{inner}\u201d }}]') == (a.TypeText(inner), a.Say(inner))


def test_a_misspelt_key_shows_line_cause_and_fix():
    assert complaint('# rigth\n\n[gestures]\ndouble = { key = "left" }\nsingle = { key = "rigth" }\n') == (
        'slides.toml, line 5: there is no key called "rigth".\n    single = { key = "rigth" }\nDid you mean "right"?'
    )


@pytest.mark.parametrize(
    ("lines", "number", "words"),
    [
        ('singel = { key = "a" }', 3, 'Did you mean "single"?'),
        ('single = { kye = "a" }', 3, 'Did you mean "key"?'),
        ('single = "right"', 3, "in braces"),
        ("single = { key = right }", 3, "in quotes"),
        ('single = { key = "right }', 3, "quote is not closed"),
        ('single = { key = "right"\n\ntriple = { key = "a" }', 3, "} or a comma"),
        ('single = { key = "a", text = "b" }', 3, "its own braces"),
        ('single = [\n  { key = "a" },\n  # note\n  { do = "paws" },\n]', 6, 'Did you mean "pause"?'),
        ('double = { key = "b" }', 3, "set twice"),
        ('Double = { key = "b" }', 2, "set twice"),
        ('single = { run = "rm -rf x" }', 3, "never a command line"),
        ('single = { run = ["C:\\Users\\a.exe"] }', 3, "backslash twice"),
        ('single = { run = ["C:\\new\\tool.exe"] }', 3, "backslash twice"),
        ('single = { key = "Ctrl-C" }', 3, "Join keys with +"),
        ('single = { mapping = "mous" }', 3, 'Did you mean "mouse"?'),
        ("single = { scroll = 1000 }", 3, "at most 100"),
        ("single = { move = 5 }", 3, "direction"),
        ("single = [" + '{ key = "a" },' * 101 + "]", 3, "at most 100"),
        (f'single = {{ text = "{"a" * 2001}" }}', 3, "at most 2,000"),
        ("single = " + "[" * 5000, 3, "at most 10 deep"),
        ('[gestures.single]\nclick = "top"', 4, "left, right, middle, double"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_each_mistake_is_placed_and_explained(lines, number, words):
    message = complaint(f'[gestures]\ndouble = {{ key = "a" }}\n{lines}\n')
    assert message.startswith(f"slides.toml, line {number}: ")
    assert words in message


def test_a_missing_heading_and_an_empty_file_are_explained():
    assert "Add a line [gestures]" in complaint('single = { key = "a" }')
    assert "binds no gesture" in complaint("")


def test_a_newer_format_is_refused_before_anything_else():
    with pytest.raises(NewerFormatError, match="update breathclick"):
        parse("format = 2\n[wonders]\n")


@given(st.data())
def test_a_damaged_file_is_read_or_refused_but_never_crashes(data):
    menu = '[pages.main]\ntitle = "T"\nitems = [{ label = "L", page = "main" }, { key = "a", stay = true }]\n'
    for parser, text in ((parse_mapping, CLEAN), (parse_menu, menu)):
        start, length = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 12))
        junk = data.draw(st.text("[]{}\"'=,.#\n\\1a\u201c", max_size=4))
        for content in ((text[:start] + junk + text[start + length :]).encode(), data.draw(st.binary(max_size=40))):
            with contextlib.suppress(BreathclickError):
                assert parser(content, "file.toml")


@given(st.sampled_from(ACTION_KINDS), st.recursive(st.text() | st.integers() | st.booleans() | st.floats(), st.lists))
def test_any_value_is_an_action_or_has_a_cause_and_a_fix(kind, value):
    try:
        action, message = read_action(kind, value), "cause\nfix"
    except BreathclickError as error:
        action, message = None, str(error)
    assert "\n" in message
    assert action is None or read_action(*write_action(action)) == action
