"""Each kind of file gives its samples or the cause of its refusal, and real commands take it."""

import contextlib
import gzip
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from breathclick.cli.app import main
from breathclick.core.errors import BreathclickError
from tests.rigs.files import BREATH, TONE, biopac, breathing, edf, labchart, rows, sound, zipped


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}),
            "is a spreadsheet or a document; save it as CSV",
        ),
        (lambda: zipped({f"{number}.csv": "" for number in range(201)}), "limit of 200 files"),
        (lambda: zipped({"a.csv": zipped({"b.csv": BREATH})}), "packed again"),
        (lambda: zipped({"photo.png": ""}), "holds no table"),
        (lambda: zipped({"a.csv": BREATH})[:-30], "damaged or incomplete"),
        (lambda: zipped({"a.csv": BREATH + (" " * 999 + "\n") * 20_000}), "200 times its size"),
        (lambda: gzip.compress((BREATH + (" " * 999 + "\n") * 20_000).encode()), "200 times its size"),
        (lambda: edf({"ECG": 8}), 'no breathing channel, only "ECG'),
        (lambda: edf({"Thor": 4, "Abdo": 4}), "choose with --column from"),
        (lambda: edf({"Resp": 1}), "has 1 samples a second"),
        (lambda: edf({"Resp": 4})[:400], "damaged EDF header"),
        (lambda: edf({"Resp": 4}, onsets=(5, 2), continuous=False), "record 2 has no valid start time"),
        (lambda: sound(TONE)[:30], "convert it to WAV or FLAC"),
        (lambda: sound(TONE[:0]), "holds no samples"),
        (lambda: sound(TONE, 100), "outside the limits"),
    ],
)
def test_it_is_refused_with_its_cause(bring, make, message):
    with pytest.raises(BreathclickError, match=message):
        bring(make())


@pytest.mark.parametrize(
    "content",
    [
        zipped({"a.csv": BREATH}),
        edf({"Resp": 4}, continuous=False),
        sound(TONE[:20]),
        labchart({"Resp": [1, 2, 3]}, [0, 0.1, 0.2]).encode() * 2,
        biopac({"RSP": [1, 2, 3]}, [0, 0.1, 0.2]).encode() * 2,
    ],
    ids=["zip", "edf", "wav", "LabChart", "BIOPAC"],
)
@given(st.lists(st.tuples(st.integers(0, 1000), st.sampled_from(b"\0\x01\xff-.019 e")), min_size=1, max_size=4))
def test_any_damage_gives_sound_samples_or_a_refusal(bring, content, changes):
    damaged = bytearray(content)
    for at, byte in changes:
        damaged[at % len(damaged)] = byte
    with contextlib.suppress(BreathclickError):
        assert np.all(np.diff(bring(damaged)[0].times) > 0)


TIMES, BREATHS = breathing(50, 10)
SLOW_TIMES, SLOW_BREATHS = breathing(100, 5, 20)
NOISE = np.random.default_rng(0).normal(size=len(TIMES))
LABORATORY_FILES = {
    "two data sets": (
        "A:Time(s),A:Force(N),B:Time(s),B:Force(N)\n" + rows(SLOW_TIMES, SLOW_BREATHS, TIMES, BREATHS),
        ["--column", "B:Force(N)"],
    ),
    "LabChart": (labchart({"Pulse": NOISE, "Breathing": BREATHS}, TIMES), []),
    "BIOPAC": (biopac({"PPG100C": NOISE, "RSP100C": BREATHS}, TIMES / 60, "min"), []),
    "a flow": ("time,Flow (L/s),Leak\n" + rows(TIMES, BREATHS, NOISE), []),
    "a belt as sound": (sound(0.5 * breathing(50, 500)[1], 500), ["--sensor", "band"]),
}


@pytest.mark.parametrize("name", LABORATORY_FILES)
def test_the_command_gives_the_true_rate(name, tmp_path, capsys):
    content, options = LABORATORY_FILES[name]
    (tmp_path / "take").write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(SystemExit) as ending:
        main(["rate", "--json", str(tmp_path / "take"), *options])
    assert not ending.value.code
    assert json.loads(capsys.readouterr().out.splitlines()[-1])["rate"] == pytest.approx(12, abs=0.3)
