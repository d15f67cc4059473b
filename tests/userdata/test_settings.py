import contextlib
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from breathclick.control.settings import HelpSettings
from breathclick.core.errors import DamagedFileError, NewerFormatError
from breathclick.userdata.settings import (
    Settings,
    load_settings,
    parse_settings,
    save_settings,
    settings_as_toml,
    settings_path,
)

CLEAN = settings_as_toml(Settings(source="mic:Café"))


def test_an_interrupted_write_loses_nothing():
    save_settings(Settings(source="polar"))
    settings_path().write_bytes(b"")
    loaded = load_settings()
    assert loaded.value.source == "polar"
    assert "last good copy" in loaded.notice


def test_newer_settings_are_refused_and_left_alone():
    save_settings(Settings())
    settings_path().write_text("format = 2\n")
    with pytest.raises(NewerFormatError, match="update breathclick"):
        load_settings()
    assert settings_path().read_text() == "format = 2\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_settings_saved_by_notepad_read_the_same(encoding):
    assert parse_settings(CLEAN.decode().replace("\n", "\r\n").encode(encoding)) == parse_settings(CLEAN)


def test_a_choice_may_be_typed_in_any_letter_case():
    assert parse_settings(b'format = 1\nsensor = "Mic"').sensor == "mic"


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ('show_indicator = "no"', "show_indicator must be true or false"),
        ('sensor = "belt"', 'sensor must be one of "band"'),
        ("control.step_s = 90", "choose from 0.6 to 8"),
        ("control.step_s = nan", "choose from 0.6 to 8"),
        ('help.command = "ring the bell"', "command must be a list"),
        ("help = 3", "must be a section"),
        ("a = " + "[" * 5000, "cannot be read"),
    ],
    ids=lambda text: text[:25],
)
def test_a_wrong_value_is_named(line, complaint):
    with pytest.raises(DamagedFileError, match=complaint):
        parse_settings(f"format = 1\n{line}\n".encode())


@given(st.text(), st.lists(st.text(), max_size=3))
def test_any_text_comes_back_as_it_was(text, command):
    settings = replace(Settings(source=text), help=HelpSettings(message=text, command=tuple(command)))
    assert parse_settings(settings_as_toml(settings)) == settings


@given(st.integers(0, len(CLEAN)), st.integers(0, 20), st.binary(max_size=8))
def test_damage_is_refused_in_plain_words_or_harmless(at, length, junk):
    with contextlib.suppress(DamagedFileError, NewerFormatError):
        assert isinstance(parse_settings(CLEAN[:at] + junk + CLEAN[at + length :]), Settings)


@pytest.mark.parametrize(
    ("lines", "likely"),
    [
        ('[help]\nwebhook = "https://example.org/secret"', '"webhook_url" under [help]'),
        ('webhook_url = "https://example.org/secret"', '"webhook_url" under [help]'),
        ('[contrl]\nnote = "secret"', '"control"'),
        ('[control]\nStep-S = "secret"', '"step_s" under [control]'),
    ],
)
def test_a_misspelt_setting_is_named_with_the_likely_one_and_outlives_a_save(lines, likely):
    settings_path().write_text(f'format = 1\nprofile = "Ann"  # my aunt\n{lines}\n')
    loaded = load_settings()
    assert loaded.value == Settings(profile="Ann")
    assert loaded.notice.endswith(f"has no effect. Did you mean {likely}?")
    assert "secret" not in loaded.notice
    save_settings(Settings(profile="Ann", mapping="slides"))
    assert (load_settings().value.mapping, load_settings().notice) == ("slides", loaded.notice)
    assert all(kept in settings_path().read_text() for kept in ("# my aunt", "secret"))
