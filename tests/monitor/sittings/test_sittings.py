import sqlite3
import subprocess
import sys

import pytest

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.monitor.commands import Answer, BeginSitting, EndSitting, Practice, Skill
from breathclick.monitor.monitoring import ENDED, Monitoring
from breathclick.monitor.sittings import ratings
from breathclick.monitor.sittings.sitting import READY_S
from breathclick.monitor.sittings.sitting_file import load_sitting
from breathclick.monitor.sittings.store import SittingStore, delete_sitting
from breathclick.monitor.state import SittingStage
from tests.rigs.sittings import Sitter, keep, simulated_sitting


def kept():
    (record,) = SittingStore.of("default").read().records.values()
    return record


def choose(sitter, value):
    while sitter.sitting.question.lit != value:
        sitter.breathe(0.5)
    sitter.breathe(1)
    sitter.gesture()
    assert sitter.sitting.question.chosen == value
    sitter.breathe(ratings.CONFIRMING_S + 0.1)


def test_a_sitting_ends_by_its_timer_and_is_kept():
    sitter = Sitter(per_min=6)
    sitter.ask(BeginSitting(minutes=2, note="Morning"))
    sitter.breathe(READY_S + 119)
    assert sitter.monitor.sitting_open
    sitter.breathe(30)
    assert (sitter.monitor.sitting_open, sitter.notices) == (False, [ENDED])
    assert [reading.time for reading in kept().readings] == list(range(1, 121))
    assert all(reading.slow for reading in kept().readings)
    assert load_sitting(sitter.monitor.state().finished).value.about.note == "Morning"


def test_ratings_are_given_by_breath_alone_even_after_the_pause_gesture():
    sitter = Sitter()
    sitter.ask(BeginSitting(ask_ratings=True))
    for value in (1, 3, 5):
        choose(sitter, value)
    sitter.breathe(20)
    sitter.gesture()
    sitter.ask(EndSitting(gently=True))
    for value in (4, 3, 2):
        sitter.ask(EndSitting(gently=True))  # the pause gesture may be this person's only one
        choose(sitter, value)
    assert not sitter.monitor.sitting_open
    assert [kept().about.improved(skill) for skill in Skill] == [True, False, False]
    assert list(kept().about.before.values()) == [1, 3, 5]


@pytest.mark.parametrize("practice", Practice)
def test_nothing_waits_for_an_answer(practice):
    sitter = Sitter()
    sitter.ask(BeginSitting(practice, 1, ask_ratings=True, tutorial=True))
    sitter.breathe(155)
    assert not sitter.monitor.sitting_open
    assert (len(kept().moments), kept().about.before) == (60, {})


def test_a_call_for_help_ends_a_sitting_at_once_in_any_stage():
    sitter = Sitter()
    sitter.ask(BeginSitting(ask_ratings=True))
    sitter.ask(Answer(4))
    sitter.ask(EndSitting())
    assert not sitter.monitor.sitting_open
    assert SittingStore.of("default").paths() == []


def test_the_tutorial_can_be_turned_and_skipped():
    sitter = Sitter()
    sitter.ask(BeginSitting(Practice.PACED, 2, tutorial=True))
    sitter.ask(Answer(1))
    assert (sitter.sitting.stage, sitter.sitting.page) == (SittingStage.TUTORIAL, 1)
    sitter.ask(Answer(None))
    assert sitter.sitting.stage is SittingStage.READY


def test_a_crash_in_the_middle_of_a_save_loses_a_few_seconds_at_most():
    sitter = Sitter()
    sitter.ask(BeginSitting())
    for _ in range(45):
        sitter.breathe(1)
    (path,) = SittingStore.of("default").paths()
    dying = (
        "import os, sqlite3, sys; database = sqlite3.connect(sys.argv[1]); database.execute('PRAGMA cache_size = 1');"
        "database.execute('UPDATE seconds SET rate = 99, signal = zeroblob(9999)'); os._exit(0)"
    )
    subprocess.run([sys.executable, "-S", "-c", dying, path], check=True)
    assert path.with_name(f"{path.name}-journal").exists()
    assert len(kept().moments) >= sitter.sitting.elapsed_s - 3
    assert max(reading.rate for reading in kept().readings) < 14


def test_a_folder_that_cannot_be_written_is_reported_once_and_nothing_is_lost_when_it_can(home):
    (home / "sittings").write_text("in the way")
    sitter = Sitter()
    sitter.ask(BeginSitting(minutes=1))
    for _ in range(4):
        sitter.breathe(10)
    assert len(sitter.notices) == 1
    assert "could not be saved" in sitter.notices[0]
    (home / "sittings").unlink()
    sitter.breathe(30)
    assert len(kept().moments) == 60


def test_a_damaged_sitting_comes_back_from_its_good_copy_and_hides_no_other():
    history, record = SittingStore.of("Ann"), simulated_sitting(12, 20)
    mended, lost, newer, _ = (keep(history, record) for _ in range(4))
    mended.write_bytes(mended.read_bytes()[:5000])
    delete_sitting(lost)
    lost.write_bytes(b"")
    database = sqlite3.connect(newer)
    database.execute("PRAGMA user_version = 2")
    database.close()
    untouched, past = newer.read_bytes(), history.read()
    assert [len(record.moments) for record in past.records.values()] == [20, 20]
    assert [any(words in notice for notice in past.notices) for words in ("good copy", "damaged or", "newer")] == [
        True
    ] * 3
    assert newer.read_bytes() == untouched


@pytest.mark.parametrize("name", ["..", "a/b", "Zoë & co", "C:\\x"])
def test_any_name_stays_inside_the_users_folder(name, home):
    assert SittingStore.of(name).folder.resolve().parent == (home / "sittings").resolve()
    assert SittingStore.of(name).person == name


@pytest.mark.parametrize(
    "wrong", [{"minutes": 0}, {"minutes": float("nan")}, {"paced_per_min": 30}, {"note": "x" * 9999}]
)
def test_an_impossible_sitting_is_refused(wrong):
    with pytest.raises(BreathclickError, match=";"):
        BeginSitting(**wrong)


def test_a_sitting_needs_a_signal():
    monitor = Monitoring(SensorKind.BAND)
    assert monitor.handle(BeginSitting()) == ["A sitting needs a signal; connect the sensor first."]
    assert not monitor.sitting_open
