"""`rate`, `monitor`, `report` and `sittings`, as a user types them."""

import csv
import json
from pathlib import Path

import pytest
from rich.console import Console

from breathclick.cli.terminal.monitor_screen import picture
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.quality import Quality
from breathclick.engine.state import EngineState, SensorState
from breathclick.monitor.commands import Practice
from breathclick.monitor.sittings.store import SittingStore
from breathclick.recordings.writer import RecordingWriter
from tests.rigs.sittings import Sitter, breather, keep, simulated_sitting


@pytest.fixture
def run(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def typed(*words, code=0):
        done = command(*words)
        assert done.code == code, done.err
        return done.out, done.err

    return typed


def record(person, seconds, name="take.csv"):
    with RecordingWriter(Path(name), person.kind) as writer:
        writer.write(person.advance(seconds))
    return name


def objects(out):
    return [json.loads(line) for line in out.splitlines()]


def test_rate_gives_one_object_a_second_and_each_file_starts_afresh(run):
    files = record(breather(8), 60, "slow.csv"), record(breather(20), 60, "fast.csv")
    lines = objects(run("rate", "--sensor", "band", "--json", *files)[0])
    assert [(line["file"], line["time"]) for line in lines] == [(file, time) for file in files for time in range(1, 60)]
    assert [lines[n]["rate"] for n in (0, 58, 59, -1)] == [
        None,
        pytest.approx(8, abs=0.6),
        None,
        pytest.approx(20, abs=1),
    ]


@pytest.mark.parametrize("kind", [SensorKind.ACCEL, SensorKind.PPG, SensorKind.MIC])
def test_rate_reads_every_sensor(run, kind):
    take = record(breather(12, kind, seed=0), 50, "take.wav" if kind is SensorKind.MIC else "take.csv")
    assert objects(run("rate", "--sensor", kind, "--json", take)[0])[-1]["rate"] == pytest.approx(12, abs=1.5)


def test_rate_leaves_out_the_gestures_that_it_finds(run):
    person = breather(10, seed=0)
    for at, gesture in ((45, Gesture.TRIPLE), (75, Gesture.DOUBLE), (105, Gesture.SOS)):
        person.perform(gesture, at=at)
    rates = [line["rate"] for line in objects(run("rate", "--json", record(person, 130))[0])[30:]]
    assert sum(rate is not None and abs(rate - 10) < 1 for rate in rates) > 0.9 * len(rates)


def test_the_phone_on_the_floor_gives_no_rate_and_the_reason(run, corpus):
    out, err = run("rate", "--sensor", "accel", "--json", str(corpus / "exports/phyphox-tabs-on-the-floor.csv.gz"))
    assert {line["rate"] for line in objects(out)} == {None}
    assert f"gives no rate. {Quality.NO_BREATHING.advice}" in err


def test_rate_says_when_a_file_is_too_short(run):
    assert "too short" in run("rate", record(breather(12), 5))[1]


def test_the_live_monitor_gives_what_rate_gives(run):
    take = record(breather(12), 45)
    live = objects(run("monitor", "--source", f"file:{take}", "--speed", "inf", "--json")[0])
    assert [{"file": take, **line} for line in live] == objects(run("rate", "--json", take)[0])


def test_a_sitting_in_the_terminal_can_be_listed_and_reported(run):
    take = record(breather(6), 150)
    run("monitor", "--source", f"file:{take}", "--speed", "200", "--sit", "1", "--note", "=calm <b>")
    name, practice, length, *_ = run("sittings", "list")[0].split()
    page, table = map(Path, run("report")[0].splitlines())
    assert (practice, length, page.name) == ("meditating", "1:00", f"{name}.report.html")
    assert "=calm &lt;b&gt;" in page.read_text(encoding="utf-8")
    rows = list(csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines()))
    assert (len(rows), rows[0]["note"], rows[-1]["slow_zone"]) == (60, "'=calm <b>", "1")


def test_the_terminal_draws_the_curve_and_the_figures():
    state = EngineState(sensor=SensorState(connected=True), monitor=Sitter(per_min=14).monitor.state())
    console = Console(width=80)
    with console.capture() as screen:
        console.print(picture(state, 80))
    assert all(words in screen.get() for words in ("█", f"{state.monitor.reading.rate} a minute", "hale", "Slow zone"))


def test_report_charts_a_recording_and_never_overwrites_it(run):
    take = record(breather(12), 90)
    before = Path(take).read_bytes()
    assert "stayed near 12" in run("report", take, "--output", "page.html")[1]
    assert "<polyline" in Path("page.html").read_text(encoding="utf-8")
    assert "would overwrite" in run("report", take, "--csv", take, code=2)[1]
    assert Path(take).read_bytes() == before


def test_the_marker_is_learnt_and_the_skills_say_what_they_need(run):
    history = SittingStore.of("Ann")
    keep(history, simulated_sitting(15, 300, practice=Practice.LISTENING))
    assert "record one meditating" in run("sittings", "marker", code=2)[1]
    keep(history, simulated_sitting(9, 300, day=1))
    assert "so it is on" in run("sittings", "marker", "--profile", "Ann")[0]
    assert history.marker_path.exists()
    assert "Equanimity: An estimate needs 16 more" in run("sittings", "skills")[0]


@pytest.mark.parametrize(
    "words",
    [("rate", "none.csv"), ("report",), ("report", "none.sqlite"), ("sittings", "list"), ("monitor", "--sit", "0")],
)
def test_a_mistake_gets_one_plain_sentence(run, words):
    out, err = run(*words, code=2)
    assert (out, err.count("\n")) == ("", 1)
    assert ";" in err
