"""The scorer: its arithmetic on events written out here, and whole runs on a simulated person's folder."""

import shutil

import numpy as np
import pytest

from benchmarks.score.__main__ import score
from benchmarks.score.gestures import first_trials
from benchmarks.score.matching import match
from benchmarks.score.program import Detected
from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.core.marks import Mark
from breathclick.recordings.marks import read_marks, write_marks
from breathclick.recordings.writer import write_recording
from breathclick.simulation.takes import calibration_take
from breathclick.testing import simulate

MARKS = [Mark(10, 14, "single"), Mark(30, 34, "single"), Mark(50, 56, "sos"), Mark(70, 80, "skip")]


def given(*events):
    return match(MARKS, [Detected(label, emitted - 4, emitted) for label, emitted in events], late_s=3)


@pytest.mark.parametrize(("emitted", "answered"), [(11.9, 0), (12, 1), (17, 1), (17.1, 0)])
def test_an_event_counts_from_the_middle_of_its_gesture_until_a_little_after(emitted, answered):
    matching = given(("single", emitted))
    assert (len(matching.answered), len(matching.stray)) == (answered, 1 - answered)


def test_a_miss_a_second_click_and_a_confusion_each_lower_the_f1():
    right = [("single", 15), ("single", 35), ("sos", 57)]
    assert given(*right).f1 == 1
    assert given(*right[1:]).f1 == pytest.approx((2 / 3 + 1) / 2)
    assert given(*right, ("single", 16)).f1 == pytest.approx((4 / 5 + 1) / 2)
    assert given(*right[:2], ("single", 57)).f1 == pytest.approx((4 / 5 + 0) / 2)


def test_a_skipped_stretch_counts_neither_as_events_nor_as_time():
    matching = given(("double", 75))
    assert (matching.stray, matching.seconds) == ((), 70)


def test_trials_beyond_the_first_are_skipped():
    assert [mark.label for mark in first_trials(MARKS, 1)] == ["single", "skip", "sos", "skip"]
    assert first_trials(MARKS, None) == MARKS


@pytest.fixture(scope="module")
def person(tmp_path_factory):
    folder = tmp_path_factory.mktemp("people") / "ann"
    block, marks = calibration_take(SensorKind.BAND, 0)
    write_marks(folder / "calibration.marks.csv", marks)
    write_recording(folder / "calibration.csv.gz", SensorKind.BAND, block)
    simulate(folder / "morning.csv", ["single", "double", "sos"], marks=folder / "morning.marks.csv")
    return folder


@pytest.mark.slow
def test_one_persons_folder_is_calibrated_and_scored(person):
    figures = score(["gestures", "band", str(person)])
    assert (figures["f1"], figures["wrong_gesture"], figures["people"]) == (1, 0, {"ann": 1})
    assert 0 < figures["delay_s"] < 3


def test_wrong_marks_give_a_wrong_gesture_and_false_events(person, tmp_path):
    folder = shutil.copytree(person, tmp_path / "bob")
    single, double, sos = read_marks(folder / "morning.marks.csv")
    write_marks(folder / "morning.marks.csv", [single, Mark(double.start, double.end, "triple"), sos])
    shutil.copy(folder / "morning.csv", folder / "lunch.csv")
    write_marks(folder / "lunch.marks.csv", [Mark(0, 1800, "talk")])
    figures = score(["gestures", "band", str(tmp_path), "--trials", "0"])
    assert figures["wrong_gesture"] == pytest.approx(1 / 3)
    assert (figures["people"], figures["switch_f1"], figures["false_per_h_busy"]) == ({"bob": 0.67}, 1, 6)


def test_somebody_whom_the_calibration_refuses_misses_everything(person, tmp_path, capsys):
    folder = shutil.copytree(person, tmp_path / "eve")
    (folder / "calibration.csv.gz").write_bytes(b"")
    assert score(["gestures", "band", str(folder)])["f1"] == 0
    assert "calibration.csv.gz" in capsys.readouterr().err


def test_the_rate_is_compared_with_the_marked_breaths(tmp_path):
    times = np.arange(0, 120, 0.05)
    table = np.column_stack([times, 500 + np.sin(2 * np.pi * times / 4)])  # 15 a minute
    np.savetxt(tmp_path / "rest.csv", table, delimiter=",", header="time,magnitude", comments="")
    np.savetxt(tmp_path / "rest.breaths.csv", np.arange(0, 120, 5), header="time", comments="")  # 12 a minute
    figures = score(["rate", "band", str(tmp_path)])
    assert (figures["moments"], figures["coverage_all"]) == (8, 1)
    assert figures["mae_all"] == pytest.approx(3, abs=0.3)


@pytest.mark.parametrize(("task", "words"), [("gestures", "NAME.marks.csv"), ("rate", "NAME.breaths.csv")])
def test_a_folder_without_marks_is_told_what_it_lacks(tmp_path, task, words):
    (tmp_path / "take.csv").touch()
    with pytest.raises(BreathclickError, match=words):
        score([task, "band", str(tmp_path)])
