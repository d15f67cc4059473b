import contextlib
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from breathclick.core.errors import BreathclickError
from breathclick.sensors.layout_file import load_layout, parse_layout
from breathclick.sensors.protocols.layout import BUILT_IN, LayoutRecord

TEXT = 'rate_hz = 20 # \u00b5\n[text]\nlabels = { magnitude = "Z" }\n'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_layout_as_notepad_or_word_leaves_it(tmp_path, encoding):
    (tmp_path / "a.toml").write_bytes(TEXT.replace('"Z"', "\u201cZ\u201d").replace("\n", "\r\n").encode(encoding))
    assert load_layout(str(tmp_path / "a.toml")).records.decode(b"z=12.5 t=3\n").records == [LayoutRecord((12.5,))]


def test_the_examples_in_the_manual_are_layouts_and_one_is_the_built_in():
    page = (Path(__file__).parents[2] / "docs" / "formats" / "layout.md").read_text(encoding="utf-8")
    assert BUILT_IN["binary"] in [parse_layout(text, "example") for text in re.findall(r"(?s)```toml\n(.*?)```", page)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rate = 20\n[text]", 'line 1: there is no setting "rate" here; did you mean "rate_hz"?'),
        ('[binary]\nsample = ["magnitude:float"]', 'line 2: there is no type "float" here; choose from u8,'),
        ('[binary]\nsample = ["phase:f32"]', "line 2: sample has no magnitude"),
        ('[binary]\nsample = ["magnitude:f64"]\nsamples = 99', "line 3: a record of 792 bytes is over the limit"),
        ('start = "go"\n[text]', "line 1: start cannot be read; make it bytes in hexadecimal"),
        ('characteristic = "uart"\n[text]', "line 1: characteristic is no UUID"),
        ("rate_hz = true\n[text]", "line 1: rate_hz cannot be used"),
        ("\n[text", "line 2: this is not TOML"),
        ("", "either [text] or [binary]"),
        ("format = 2", "from a newer breathclick"),
        ("a = " + "[" * 5000, "nested too deeply"),
    ],
)
def test_a_mistake_is_told_with_its_line_and_its_fix(text, message):
    with pytest.raises(BreathclickError, match=re.escape(message)):
        parse_layout(text, "band.toml")


KEYS = st.sampled_from(
    ["rate_hz", "scale", "start", "sync", "sample", "header", "samples", "fields", "labels", "checksum"]
)
VALUES = st.sampled_from(
    ["0", "3", "nan", '""', '"A5"', '"sum8"', "[]", "[1]", '["magnitude:u8"]', '["time:u8"]', "{a=1}"]
)


@given(
    st.dictionaries(KEYS, VALUES, max_size=3),
    st.sampled_from(["[text]", '[binary]\nsample=["magnitude:u8"]']),
    st.binary(),
)
def test_any_layout_is_refused_or_decodes_anything(settings, section, packet):
    lines = "\n".join(f"{key} = {value}" for key, value in settings.items())
    for text in (f"{lines}\n{section}", f"{section}\n{lines}"):
        with contextlib.suppress(BreathclickError):
            assert all(record.magnitudes for record in parse_layout(text, "a.toml").records.decode(packet).records)
