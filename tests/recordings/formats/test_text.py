"""Tables as people bring them: each gives the samples of the clean file, or a message that names the cause."""

import contextlib
import gzip
import json
import re
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.recordings.reader import open_eeg, open_recording

BAND, ACCEL, PPG = SensorKind.BAND, SensorKind.ACCEL, SensorKind.PPG
TIMES = np.arange(80) / 20
VALUES = np.round(1000 + 3 * np.sin(TIMES), 3)
NEARLY_MIDNIGHT = datetime(2025, 12, 31, 23, 59, 58)


def table(header="time,magnitude", row="{t:.2f},{v:.3f}"):
    """In `row`, t is the time, v the value, i the row's number and d the date."""
    rows = (
        row.format(t=t, v=v, i=i, d=NEARLY_MIDNIGHT + timedelta(seconds=t), ms=50 * i)
        for i, (t, v) in enumerate(zip(TIMES, VALUES, strict=True))
    )
    return "\n".join([header, *rows] if header else rows) + "\n"


CLEAN = table()


@pytest.fixture(scope="module")
def bring(bring):
    return lambda content, kind=BAND, **options: bring(content, kind, **options)


SAME_AS_CLEAN = {
    "gzip": gzip.compress(CLEAN.encode()),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "legacy code page": table("Zeit [s],Atmung (µV),Größe", "{t},{v},groß").encode("cp1252"),
    "old Mac endings": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": table(row='"{t:.2f}";"{v:.3f}"').replace(".", ",").replace(";", ","),
    "thousands": table(row='{t:.2f},"{v:,.3f}"'),
    "German thousands": table("time;magnitude", "{t:.2f};{v:,.3f}").translate(str.maketrans(".,", ",.")),
    "grouped milliseconds": table("time_ms\tresp", "{ms:,}\t{v:,.3f}"),
    "bars": CLEAN.replace(",", " | "),
    "aligned with spaces": table("  time    magnitude", "{t:6.2f} {v:12.3f}"),
    "Excel's sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title rows": "Breathing study\nSubject,7\nSaved,2025-12-31 10:00\n\n" + CLEAN,
    "comments": "# by hand, 1\n" + CLEAN.replace("\n1.00", "\n# cough, 2\n1.00"),
    "a commented header": "# " + CLEAN,
    "a code fence": f"```csv\n{CLEAN}```\n",
    "a row of units": table("time,magnitude\nms,Ohm", "{ms},{v}"),
    "blank lines": CLEAN.replace("\n", "\n\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "a repeated header": CLEAN.replace("\n1.00", "\ntime,magnitude\n1.00"),
    "a totals row": CLEAN + "Total,80000\n",
    "a cut-off last line": CLEAN + "4.0",
    "a repeated row": CLEAN.replace("\n1.05", f"\n1.00,{VALUES[20]}\n1.05"),
    "swapped rows": re.sub(r"\n(1\.00.*)\n(1\.05.*)", r"\n\2\n\1", CLEAN),
    "other names and extra columns": table(",Resp Rate,RESPIRATION,ECG,Time (s),Note", '{i},15,{v},0.1,{t},"a, b"'),
    "one unknown column": table("time,ch1", "{t},{v}"),
    "no header": table(""),
    "bare milliseconds": table(row="{ms},{v}"),
    "a unit in two words": table("time (milliSec),magnitude", "{ms},{v}"),
    "microseconds": table("t (µs),magnitude", "{ms}000,{v}"),
    "Unix milliseconds": table("timestamp,magnitude", "17000000{ms:05},{v}"),
    "Unix nanoseconds": table("timestamp,magnitude", "17000000{ms:05}000000,{v}"),
    "Unix seconds": table("timestamp,magnitude", "170000000{t:.2f},{v}"),
    "ISO dates": table(row="{d:%Y-%m-%dT%H:%M:%S.%f}+01:00,{v}"),
    "European dates": table(row="{d:%d.%m.%Y %H:%M:%S.%f},{v}"),
    "American dates": table(row="{d:%m/%d/%Y %I:%M:%S.%f %p},{v}"),
    "the time of day beside a date": table("date,time,magnitude", "{d:%d/%m/%Y},{d:%H:%M:%S.%f},{v}"),
    "Excel's minutes and seconds": table(row="{d:%M:%S.%f},{v}"),
    "whole seconds": table(row="{d:%Y-%m-%d %H:%M:%S},{v}"),
    "remarks after the values": CLEAN.replace("\n0.05", ",#* cue\n0.05").replace("\n3.05", ",#2 a, b\n3.05"),
    "WFDB's rdsamp": table("'Elapsed time','II','RESP'\n'seconds','mV','pm'", "{t},0.1,{v}"),
    "a rate in the title": "Sampling rate: 20 Hz\n" + table("resp", "{v}"),
    "OpenSignals": '# OpenSignals Text File Format\n# {"a": {"sensor": ["ECG", "RESPIRATION"], "label": ["A", "B"], '
    '"column": ["nSeq", "DI", "A", "B"], "sampling rate": 20}}\n# EndOfHeader\n' + table("", "{i}\t0\t7\t{v}\t"),
    "JSON Lines": table("", '{{"time": {t}, "values": {{"magnitude": {v}}}, "ok": true}}'),
    "JSON lists": table("", "[{t}, {v}]"),
    "one JSON list": json.dumps([{"time": t, "magnitude": v} for t, v in zip(TIMES, VALUES, strict=True)], indent=2),
}


@pytest.mark.parametrize("name", SAME_AS_CLEAN)
def test_it_reads_as_the_clean_file(bring, name):
    block, _ = bring(SAME_AS_CLEAN[name])
    assert block.channels == ("magnitude",)
    assert block.times == pytest.approx(TIMES, abs=1e-9)
    assert block.values[:, 0].tolist() == VALUES.tolist()


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (table("magnitude", "{v}"), {"rate_hz": 20}),
        (table("magnitude", "{v:.3f}").replace(".", ","), {"rate_hz": 20}),
        (table("", "{v}"), {"rate_hz": 20}),
        (table("time,magnitude", "{i},{v}"), {"rate_hz": 20}),
        (table("time,chest,belly", "{t},1,{v}"), {"column": "Belly"}),
        (table("", "{t},1,{v}"), {"column": "3"}),
        (table("a,b,czas", "1,{v},{t}"), {"column": "b,time=czas"}),
    ],
)
def test_an_option_settles_what_the_file_leaves_open(bring, content, options):
    block, _ = bring(content, **options)
    assert (block.times.tolist(), block.values[:, 0].tolist()) == (TIMES.tolist(), VALUES.tolist())


REFUSED = {
    "is empty": "",
    "holds no rows of numbers": "time,magnitude\n",
    'choose with --column from "Thorax", "Abdomen"': table("time,Thorax,Abdomen", "{t},{v},{v}"),
    'choose with --column from "a", "b"': table("time,a,b", "{t},{v},{v}"),
    "choose with --column from 2, 3": table("", "{t},{v},{v}"),
    'no breathing channel, only "ECG"': table("time,ECG", "{t},{v}"),
    "use --sensor ppg": table("time,pleth", "{t},{v}"),
    "has no time column; give the samples a second with --rate": table("magnitude", "{v}"),
    "rises by 1": table(row="{i},{v}"),
    "gives 0.02 samples a second": table("time (s),magnitude", "{ms},{v}"),
    'line 2: "31/12/2025 23:59" is no time to the second': table(row="{d:%d/%m/%Y %H:%M},{v}"),
    "runs backwards": "\n".join(["time,magnitude", *reversed(CLEAN.split()[1:])]),
    "line 82: the time goes back by 4.0 s": CLEAN + table(""),
    "line 22: the time is more than the limit of 31 days": CLEAN.replace("\n1.00", "\n9e9"),
    'line 22: "oops" is not a number': re.sub(r"\n1\.00.*", "\n1.00,oops", CLEAN),
    'line 22: "#DIV/0!" is not a time': CLEAN.replace("\n1.00", "\n#DIV/0!"),
    'line 22: "1,5" is not a number': re.sub(r"\n1\.00.*", '\n1.00,"1,5"', CLEAN),
    'line 2: "1000.0 Ohm" is not a number': table(row="{t},{v} Ohm"),
    "decimal commas": CLEAN.replace(".", ","),
    'line 22: there are 3 cells for 2 columns; remove "cough"': CLEAN.replace("\n1.05", ",cough\n1.05"),
    "has no time column": "ECG sampling rate: 500\nBelt sampling rate: 20\n" + table("resp", "{v}"),
    "line 22: a quotation mark": CLEAN.replace("\n1.00", '\n"1.00'),
    "mixes the rows of several sensors": table("time,sensor,magnitude", "{t},left,{v}\n{t},right,1"),
    "line 2: this is not a JSON sample": '{"time": 0, "magnitude": 1}\n{"time": 0.05, "magn',
    "8 levels": '{"a":' * 5000,
    "longer than the limit of 100,000 characters": CLEAN + "1," * 200_000,
    "limit of 1,000 columns": "1," * 2000 + "\n",
    "damaged or incomplete": gzip.compress(CLEAN.encode())[:-20],
    "cannot read; export it as CSV": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
    "convert it to WAV": b"\0\0\0\x20ftypM4A ",
    "packed again": gzip.compress(gzip.compress(CLEAN.encode())),
    "from a newer breathclick": table("time,magnitude,breathclick_format", "{t},{v},2"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_it_is_refused_with_its_cause(bring, message):
    with pytest.raises(BreathclickError, match=re.escape(message)):
        bring(REFUSED[message])


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(BreathclickError, match="There is no file"):
        open_recording(tmp_path / "absent.csv")
    with pytest.raises(BreathclickError, match="is a folder"):
        open_recording(tmp_path)


def test_empty_cells_and_gaps_stay_gaps_and_are_told(bring):
    block, notes = bring("time,magnitude\n5.0,\n5.1,1\n5.2,NA\n,7\n5.31,2\n9.0,3\n9.1,1e308\n9.2,4\n")
    assert block.times.tolist() == [0.1, 0.31, 4, 4.2]
    assert block.values[:, 0].tolist() == [1, 2, 3, 4]
    assert "empty cell were left out (4)" in notes


def test_a_blank_line_in_a_lone_column_keeps_its_place_in_time(bring):
    assert bring("resp\n1\n2\n\n4\n5\n6\n", rate_hz=10)[0].times.tolist() == [0, 0.1, 0.3, 0.4, 0.5]


def test_the_clean_file_needs_no_note_and_a_guess_gets_one(bring):
    assert bring(CLEAN)[1] == ""
    assert "read as milliseconds" in bring(SAME_AS_CLEAN["bare milliseconds"])[1]
    assert '"ch1" was read as breathing' in bring(SAME_AS_CLEAN["one unknown column"])[1]
    assert "last line is incomplete" in bring(SAME_AS_CLEAN["a cut-off last line"])[1]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("x,y,z", "0,0.6,0.8"),
        ("z,y,x", "0.8,0.6,0"),
        ("X [mg],Y [mg],Z [mg]", "0,600,800"),
        ("ax (m/s²),ay (m/s²),az (m/s²),Absolute acceleration (m/s²)", "0,5.88399,7.84532,9.8"),
        ("gyro_x,gyro_y,gyro_z,accX,accY,accZ,mag_x", "9,9,9,0,5.88399,7.84532,9"),
        ("userAccelerationX,userAccelerationY,userAccelerationZ,accel_x,accel_y,accel_z", "0,0,0,0,600,800"),
        ("a,b,c", "0,9830.4,13107.2"),
    ],
)
def test_acceleration_comes_out_in_g_and_in_order(bring, header, cells):
    block, _ = bring(table(f"time,{header}", "{t}," + cells), ACCEL)
    assert block.channels == ("x", "y", "z")
    assert block.values[0] == pytest.approx([0, 0.6, 0.8])


def test_an_axis_that_cannot_be_read_is_never_passed_over(bring):
    with pytest.raises(BreathclickError, match=r'line 2: "\(0.6\)" is not a number'):
        bring(table("time,x,y,z", "{t},0,(0.6),0.8"), ACCEL)


def test_the_headings_give_the_kind_unless_they_name_two(bring):
    assert bring(table("time,magnitude,phase", "{t},{v},-8"), None)[0].channels == ("magnitude", "phase")
    assert bring(table("time,PLETH", "{t},{v}"), None)[0].channels == ("ppg",)
    with pytest.raises(BreathclickError, match="add --sensor accel or ppg"):
        bring(table("time,acc,pleth", "{t},{v},1"), None)


def test_eeg_in_further_columns_comes_apart_from_the_pulse(tmp_path):
    (tmp_path / "muse.csv").write_text("time,ppg,eeg_tp9,eeg_af7\n9,1,10,20\n9.01,,11,21\n9.02,2,12,\n")
    recording = open_recording(tmp_path / "muse.csv")
    assert recording.read().times.tolist() == [0, 0.02]
    for eeg in (recording.eeg().read(), open_eeg(tmp_path / "muse.csv").read()):
        assert (eeg.channels, eeg.times.tolist()) == (("eeg_tp9", "eeg_af7"), [0, 0.01, 0.02])


def test_a_long_file_streams_in_blocks_with_rising_progress(tmp_path):
    (tmp_path / "long.csv").write_text("time,ppg\n" + "".join(f"{row // 5 / 5},{row}\n" for row in range(30_000)))
    recording = open_recording(tmp_path / "long.csv")
    progress, lengths = zip(*((recording.progress, len(block)) for block in recording.blocks()), strict=True)
    assert max(lengths) < 5000
    assert progress[0] < 0.5
    assert list(progress) == sorted(progress)
    assert recording.read().times == pytest.approx(np.arange(30_000) / 25)


@given(
    st.lists(st.tuples(st.integers(10, 400), st.floats(-1e6, 1e6, allow_subnormal=False)), min_size=3, max_size=20),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), ("\t", "."), (" ", "."), ("|", ",")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["\n", "\r\n"]),
)
def test_any_samples_in_any_dialect_come_back(bring, samples, dialect, encoding, ending):
    times, values = np.cumsum([step for step, _ in samples]) / 1000, [value for _, value in samples]
    rows = [f"{time}{dialect[0]}{value}".replace(".", dialect[1]) for time, value in zip(times, values, strict=True)]
    block, _ = bring(ending.join([f"time{dialect[0]}magnitude", *rows]).encode(encoding))
    assert block.times == pytest.approx(times - times[0])
    assert block.values[:, 0].tolist() == values


@given(
    st.sampled_from(sorted(SAME_AS_CLEAN)),
    st.integers(0, 300),
    st.integers(0, 30),
    st.text(',;"\n\t-.e019:{[x#', max_size=6),
)
def test_any_damage_gives_sound_samples_or_a_refusal(bring, name, at, removed, added):
    content = SAME_AS_CLEAN[name]
    content = content.encode() if isinstance(content, str) else content
    with contextlib.suppress(BreathclickError):
        block, _ = bring(content[:at] + added.encode() + content[at + removed :])
        assert np.all(np.diff(block.times) > 0)
        assert block.times[0] >= 0
        assert np.isfinite(block.values[:, 0]).all()
