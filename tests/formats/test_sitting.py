import sqlite3
from contextlib import closing, suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from breathclick.core.errors import BreathclickError, DamagedFileError
from breathclick.core.kinds import SensorKind
from breathclick.monitor.commands import Practice, Skill
from breathclick.monitor.sittings.sitting_file import parse_sitting
from breathclick.monitor.sittings.summary import summarise

SAMPLE = (Path(__file__).parent / "v1/sitting.sqlite").read_bytes()


def test_the_first_format_opens_whole():
    record = parse_sitting(SAMPLE, "sample")
    about, last = record.about, record.moments[-1]
    assert about.began.isoformat() == "2026-03-01T07:30:00+00:00"
    assert (about.practice, about.kind, about.note) == (Practice.PACED, SensorKind.ACCEL, "By the window, café")
    assert (about.paced_per_min, about.distance_m, about.accuracy) == (6, 150, 0.9)
    assert (about.before[Skill.CLARITY], about.after[Skill.CLARITY]) == (2, 3)
    assert (last.reading.time, last.reading.still, last.meditation_depth) == (60, True, 0.75)
    assert (last.signal.shape, last.eeg.shape) == ((20, 4), (112,))
    assert summarise(record.readings).figures.mean_rate == pytest.approx(6, abs=0.7)


@pytest.mark.parametrize(
    "change",
    [
        "DELETE FROM about",
        "UPDATE seconds SET rate = 'fast'",
        "UPDATE seconds SET rate = 0",
        "UPDATE seconds SET signal = x'00'",
        "DROP TABLE seconds; CREATE VIEW seconds AS SELECT 1",
    ],
)
def test_a_file_that_another_program_changed_is_called_damaged(change):
    with closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(SAMPLE)
        database.executescript(change)
        with pytest.raises(DamagedFileError, match="is damaged"):
            parse_sitting(database.serialize(), "sample")


@given(st.integers(0, len(SAMPLE)), st.binary(max_size=40), st.booleans())
def test_any_damage_gives_a_sitting_or_a_plain_message(at, garbage, cut):
    with suppress(BreathclickError):
        record = parse_sitting(SAMPLE[:at] + garbage + (b"" if cut else SAMPLE[at + len(garbage) :]), "sample")
        assert summarise(record.readings).words
