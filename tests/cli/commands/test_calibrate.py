import io
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from rich.console import Console

import breathclick
from breathclick.cli.terminal.guide_screen import render
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.gestures.calibration.view import GuideView, Stage
from breathclick.gestures.profile.loading import list_profiles, save_profile
from breathclick.gestures.profile.profile import Profile
from breathclick.process.instance import only_instance
from breathclick.recordings.marks import read_marks, write_marks
from breathclick.recordings.writer import write_recording
from breathclick.sensors.playback import SimulatedSource
from breathclick.simulation.takes import calibration_take
from breathclick.testing import assert_gestures

FIXTURES = Path(__file__).parents[2] / "fixtures"
RECORDED = {"--sensor": "band", "--recording": "take.csv", "--marks": "marks.csv", "--output": "ann.profile"}


@pytest.fixture(scope="module")
def take(tmp_path_factory):
    folder = tmp_path_factory.mktemp("take")
    block, marks = calibration_take(SensorKind.BAND, 0, trials=4)
    write_recording(folder / "take.csv", SensorKind.BAND, block)
    write_marks(folder / "marks.csv", marks)
    return folder


@pytest.fixture
def from_recording(command, take, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(take, tmp_path / "work"))

    def run(changes=None):
        return command(
            "calibrate", *(word for pair in (RECORDED | (changes or {})).items() if pair[1] for word in pair)
        )

    return run


def test_a_recording_becomes_a_profile_that_serves_when_the_band_is_put_on_anew(from_recording):
    done = from_recording()
    assert done.code == 0
    assert "double  Works well: recognised in 4 of 4 trials." in done.out
    assert_gestures(FIXTURES / "band.csv.gz", FIXTURES / "band.marks.csv", profile="ann.profile")


def test_a_gesture_that_was_never_made_is_switched_off_and_the_profile_is_still_written(from_recording):
    marks = read_marks("marks.csv")
    unanswered = [replace(marks[0], start=start, end=start + 7, label="triple") for start in (10, 17, 24, 31)]
    write_marks(
        Path("marks.csv"), [*unanswered, *(replace(m, label=m.label.replace("triple", "skip")) for m in marks[1:])]
    )
    done = from_recording()
    assert (done.code, "triple  Not learnt" in done.out) == (0, True)
    assert breathclick.calibrate("take.csv", "marks.csv", "ann.profile") == set(Gesture) - {Gesture.TRIPLE}


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"--recording": "missing.csv"}, "missing.csv"),
        ({"--recording": "empty.csv"}, "is empty"),
        ({"--marks": None}, "--recording, --marks and --output"),
        ({"--marks": "rest.csv"}, "marks no gesture"),
        ({"--marks": "unanswered.csv"}, "Too few trials"),
        ({"--marks": "milliseconds.csv"}, "are in seconds"),
        ({"--output": "take.csv"}, "is no profile"),
        ({"--output": "mic.profile"}, "for the mic sensor"),
        ({"--source": "sim"}, "for a guided calibration"),
    ],
)
def test_bad_input_gives_one_sentence_and_overwrites_nothing(from_recording, changes, advice):
    Path("empty.csv").touch()
    for name, row in {"rest": "0,40,rest", "unanswered": "20,27,single", "milliseconds": "60800,67500,sos"}.items():
        Path(f"{name}.csv").write_text(f"start,end,label\n{row}\n")
    save_profile(Path("ann.profile"), Profile(SensorKind.BAND))
    save_profile(Path("mic.profile"), Profile(SensorKind.MIC))
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = from_recording(changes)
    assert (done.code, done.out, len(done.err.splitlines())) == (2, "", 1)
    assert advice in done.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_two_gestures_taught_alike_give_the_reason_and_leave_the_old_profile(from_recording):
    from_recording()
    before, marks = Path("ann.profile").read_bytes(), read_marks("marks.csv")
    halved = [mark for mark in marks if mark.label == "sos"][::2]
    marks = [replace(mark, label="triple") if mark in halved else mark for mark in marks if mark.label != "triple"]
    write_marks(Path("marks.csv"), marks)
    done = from_recording()
    assert (done.code, Path("ann.profile").read_bytes()) == (2, before)
    assert "too like the sos gesture" in done.err


def test_a_gesture_is_taught_with_a_pattern_of_their_own_in_the_terminal(command):
    done = command("calibrate", "--source", "sim", "--speed", "inf", "--own", "double")
    assert done.code == 0
    assert "double  Works well: recognised in 5 of 5 trials. It is made with a pattern of the person's own." in done.out


def test_ctrl_c_keeps_the_finished_trials_and_the_same_command_carries_on(command, monkeypatch):
    read = SimulatedSource.read

    def read_until_ctrl_c(source, timeout_s):
        if source.now > 72:
            raise KeyboardInterrupt
        return read(source, timeout_s)

    with monkeypatch.context() as patch:
        patch.setattr(SimulatedSource, "read", read_until_ctrl_c)
        stopped = command("calibrate", "--source", "sim", "--speed", "inf")
    assert (stopped.code, "dizzy" in stopped.err, list_profiles()) == (130, True, [])

    done = command("calibrate", "--source", "sim", "--speed", "inf")
    assert "Carrying on from 4 finished trials." in done.err
    assert "Single click" not in done.err
    assert "All four gestures work." in done.out
    assert list_profiles() == ["simulated"]


def test_a_source_that_ends_too_soon_is_reported(command):
    done = command("calibrate", "--source", f"file:{FIXTURES / 'band.csv.gz'}", "--speed", "inf")
    assert (done.code, list_profiles()) == (2, [])
    assert "The signal ended before the calibration did" in done.err


def test_trials_are_not_asked_for_while_they_would_click(command):
    with only_instance():
        done = command("calibrate", "--source", "serial:unused")
    assert (done.code, "breathclick stop" in done.err) == (2, True)


def test_with_no_sensor_chosen_it_says_how_to_choose(command):
    done = command("calibrate")
    assert (done.code, "give --source" in done.err) == (2, True)


@pytest.mark.parametrize(("encoding", "ball"), [("utf-8", "●"), ("cp437", "O")])
def test_the_terminal_shows_the_ball_on_its_curve_and_keeps_text_as_text(encoding, ball):
    hill = tuple((x / 20, 1 - abs(x / 10 - 1)) for x in range(21))
    view = GuideView(
        Stage.TRIAL, "sos", "deep", "in", "1 of 14", "dizzy", Gesture.SOS, None, hill, (0.5, 1), (), 0.5, 90
    )
    console = Console(file=io.TextIOWrapper(io.BytesIO(), encoding), width=61, height=24)
    with console.capture() as screen:
        console.print(render(view, "[bold]Headset[/] is gone.", console))
    lines = screen.get().splitlines()
    assert lines[2].index(ball) == 30
    assert "[bold]Headset[/] is gone." in lines
    assert len(lines) <= 24
