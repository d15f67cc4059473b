import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from breathclick.core.kinds import Gesture, SensorKind
from breathclick.gestures.profile.loading import save_profile
from breathclick.gestures.profile.profile import Profile
from breathclick.simulation.takes import scripted_take

BAND = Path(__file__).parents[2] / "fixtures" / "band.csv.gz"
ALL_FOUR = ["single", "double", "triple", "sos"]


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def band_table():
    return np.loadtxt(BAND, delimiter=",", skiprows=1, usecols=(0, 1))


def write(name, table, header="time,magnitude"):
    np.savetxt(name, table, delimiter=",", header=header, comments="")


def gestures(out):
    return [json.loads(line)["gesture"] for line in out.splitlines()]


def test_each_file_starts_afresh_and_is_named_as_it_was_given(command):
    write("a.csv", band_table())
    done = command("detect", "--sensor", "band", "--json", "./a.csv", BAND)
    events = [json.loads(line) for line in done.out.splitlines()]
    assert list(events[0]) == ["file", "gesture", "start", "end", "emitted", "confidence"]
    assert [event.pop("file") for event in events] == ["./a.csv"] * 4 + [str(BAND)] * 4
    assert events[:4] == events[4:]
    assert (done.code, done.err) == (0, "")


def test_quick_adds_the_lone_quick_breaths_and_none_from_inside_a_gesture(command):
    block, marks = scripted_take(SensorKind.BAND, 0, ["quick", Gesture.DOUBLE])
    write("a.csv", np.column_stack([block.times, block.values[:, 0]]))
    assert gestures(command("detect", "--json", "a.csv").out) == ["double"]
    out = command("detect", "--quick", "--json", "a.csv").out
    assert gestures(out) == ["quick", "double"]
    starts = [json.loads(line)["start"] for line in out.splitlines()]
    assert starts == pytest.approx([mark.start for mark in marks], abs=0.5)


def test_without_json_each_gesture_is_a_line(command):
    assert [line.removeprefix(str(BAND)).split()[0] for line in command("detect", BAND).out.splitlines()] == ALL_FOUR


def test_a_table_with_no_times_and_several_columns_takes_rate_and_column(command):
    write("belts.csv", np.column_stack([band_table()[::-1, 1], band_table()[:, 1]]), header="upper,lower")
    done = command("detect", "--sensor", "band", "--rate", "20", "--column", "lower", "--json", "belts.csv")
    assert gestures(done.out) == ALL_FOUR


def test_the_plot_marks_the_gestures_whatever_the_files_name(command):
    write("$x_$ 呼吸.csv", band_table())
    assert command("detect", "--plot", "take.png", "$x_$ 呼吸.csv").code == 0
    with Image.open("take.png") as picture:
        below_the_key = np.array(picture.convert("RGB"), int)[picture.height // 2]
    assert (np.ptp(below_the_key, axis=1) > 15).mean() > 0.1  # coloured, where the breath and the paper are grey


def flat(table):
    return np.column_stack([table[:, 0], np.full(len(table), 500.0)])


def clipped(table):
    return np.column_stack([table[:, 0], np.clip(table[:, 1], *np.percentile(table[:, 1], [30, 60]))])


def interrupted(table):
    return table[table[:, 0] % 3 < 1.5]


@pytest.mark.parametrize(
    ("fault", "why"), [(flat, "is flat"), (clipped, "sensor's limit"), (interrupted, "was interrupted")]
)
def test_a_faulty_signal_gives_no_event_and_the_reason(command, fault, why):
    write("take.csv", fault(band_table()))
    done = command("detect", "--json", "take.csv")
    assert (done.code, done.out) == (0, "")
    assert why in done.err


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["missing.csv"], "missing.csv"),
        (["empty.csv"], "is empty"),
        (["noise.bin"], "noise.bin"),
        (["--sensor", "band", "--profile", "mic.profile", BAND], "for the mic sensor"),
        (["--profile", "nobody", BAND], "breathclick calibrate"),
        (["--recogniser", "best", BAND], '"default" or "breathnet"'),
        (["--plot", "empty.csv", BAND], "such as gestures.png"),
    ],
)
def test_bad_input_gives_one_sentence_and_changes_nothing(command, arguments, advice):
    Path("empty.csv").touch()
    Path("noise.bin").write_bytes(np.random.default_rng(0).bytes(4000))
    save_profile(Path("mic.profile"), Profile(SensorKind.MIC))
    done = command("detect", *arguments)
    assert (done.code, done.out, len(done.err.splitlines())) == (2, "", 1)
    assert advice in done.err
    assert Path("empty.csv").read_bytes() == b""
