"""Each sitting is one SQLite file, so that damage to one costs no other. docs/formats/sitting.md specifies it."""

import math
import sqlite3
from collections.abc import Sequence
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from breathclick.breath.trace import TRACE_HZ
from breathclick.core import storage
from breathclick.core.errors import BreathclickError, DamagedFileError, SaveError
from breathclick.core.kinds import SensorKind
from breathclick.monitor.breathing.cycle import Singles
from breathclick.monitor.breathing.reading import FASTEST_PER_MIN, SLOWEST_PER_MIN, BreathReading
from breathclick.monitor.commands import LONGEST_NOTE, LONGEST_SITTING_MIN, RATING_SCALE, Practice, Skill
from breathclick.monitor.sittings.record import SittingHeader, SittingRecord, SittingSecond, signal_channels

FORMAT = 1
SUFFIX = ".sqlite"
MAX_BYTES = 64 * 1024 * 1024
_TABLES = {
    "about": "began TEXT, practice TEXT, sensor TEXT, note TEXT, paced_per_min REAL, distance_m REAL, accuracy REAL",
    "ratings": "skill TEXT PRIMARY KEY, before INTEGER, after INTEGER",
    "seconds": "time INTEGER PRIMARY KEY, rate REAL, reason TEXT, depth REAL, still INTEGER, meditation_depth REAL,"
    " signal BLOB, eeg BLOB",
}


class SittingWriter:
    """Each `save` is one transaction. What could not be saved is kept for the next try."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._unsaved: list[SittingSecond] = []

    def save(self, about: SittingHeader, moments: Sequence[SittingSecond]) -> None:
        self._unsaved += moments
        try:
            if not self.path.exists():
                storage.write_atomically(self.path, _empty_file(about))
            with closing(sqlite3.connect(self.path, timeout=0.2)) as database, database:
                _write(database, about, self._unsaved)
        except OSError as error:
            raise storage.save_error(self.path, error) from error
        except sqlite3.Error as error:
            full = error.sqlite_errorcode == sqlite3.SQLITE_FULL
            cause = "the disk is full; free some space" if full else "its folder cannot be written to; allow writing"
            raise SaveError(f"The sitting could not be saved because {cause}.") from error
        self._unsaved = []

    def close(self) -> None:
        with suppress(BreathclickError):  # the file itself is safe
            storage.write_atomically(storage.good_copy_of(self.path), storage.read_bytes(self.path, MAX_BYTES))


def load_sitting(path: Path, *, signals: bool = True) -> storage.Loaded[SittingRecord]:
    """Without `signals`, a record takes a fraction of the memory."""
    if path.with_name(f"{path.name}-journal").exists():  # a crash cut a save short: reading makes SQLite undo it
        with suppress(sqlite3.Error), closing(sqlite3.connect(path)) as database:
            database.execute("SELECT count(*) FROM sqlite_master")
    return storage.load(path, lambda content: parse_sitting(content, path.name, signals=signals), MAX_BYTES)


def parse_sitting(content: bytes, name: str, *, signals: bool = True) -> SittingRecord:
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.deserialize(content or b"\0")
            storage.check_format(database.execute("PRAGMA user_version").fetchone()[0], FORMAT, name)
            tables = {table for (table,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
            if not tables.issuperset(_TABLES):  # a view in a table's place could run for ever
                raise ValueError
            return _read(database, signals)
    except (sqlite3.Error, ValueError, TypeError, MemoryError) as error:
        raise DamagedFileError(f"{name} is damaged or is no sitting; restore it from a backup or delete it.") from error


def _empty_file(about: SittingHeader) -> bytes:
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute(f"PRAGMA user_version = {FORMAT}")
        for table, columns in _TABLES.items():
            database.execute(f"CREATE TABLE {table} ({columns})")
        with database:
            _write(database, about, [])
        return database.serialize()


def _write(database: sqlite3.Connection, about: SittingHeader, moments: Sequence[SittingSecond]) -> None:
    note = about.note.encode(errors="replace").decode()  # a terminal can deliver half of a character
    words = (about.began.isoformat(timespec="seconds"), about.practice.value, about.kind.value, note)
    database.execute("DELETE FROM about")
    database.execute(
        "INSERT INTO about VALUES (?, ?, ?, ?, ?, ?, ?)",
        (*words, about.paced_per_min, about.distance_m, about.accuracy),
    )
    database.executemany(
        "REPLACE INTO ratings VALUES (?, ?, ?)",
        [(skill.value, about.before.get(skill), about.after.get(skill)) for skill in Skill],
    )
    database.executemany("REPLACE INTO seconds VALUES (?, ?, ?, ?, ?, ?, ?, ?)", map(_row, moments))


def _row(moment: SittingSecond) -> tuple[object, ...]:
    reading = moment.reading
    blobs = (None if values is None else values.astype("<f4").tobytes() for values in (moment.signal, moment.eeg))
    return reading.time, reading.rate, reading.reason, reading.depth, reading.still, moment.meditation_depth, *blobs


def _read(database: sqlite3.Connection, signals: bool) -> SittingRecord:
    began, practice, sensor, note, *figures = database.execute(
        "SELECT began, practice, sensor, note, paced_per_min, distance_m, accuracy FROM about"
    ).fetchone()
    paced_per_min, distance_m, accuracy = map(_number, figures)
    ratings = database.execute("SELECT skill, before, after FROM ratings LIMIT ?", [len(Skill)]).fetchall()
    before, after = ({Skill(row[0]): int(row[n]) for row in ratings if row[n] in RATING_SCALE} for n in (1, 2))
    about = SittingHeader(
        datetime.fromisoformat(began),
        Practice(practice),
        SensorKind(sensor),
        str(note or "")[:LONGEST_NOTE],
        paced_per_min,
        distance_m,
        accuracy,
        before,
        after,
    )
    blobs = "signal, eeg" if signals else "NULL, NULL"
    rows = database.execute(
        f"SELECT time, rate, reason, depth, still, meditation_depth, {blobs} FROM seconds"
        " WHERE time BETWEEN 1 AND ?1 ORDER BY time LIMIT ?1",
        [LONGEST_SITTING_MIN * 60],
    )
    return SittingRecord(about, tuple(_moment(about.kind, *row) for row in rows))


def _moment(kind: SensorKind, *row: Any) -> SittingSecond:
    time, rate, reason, depth, still, meditation_depth, signal, eeg = row
    if rate is not None and not SLOWEST_PER_MIN <= rate <= FASTEST_PER_MIN:
        raise ValueError
    reason = None if reason is None else str(reason)
    reading = BreathReading(int(time), _number(rate), reason, _number(depth), None if still is None else bool(still))
    frames = _singles(signal, (TRACE_HZ, signal_channels(kind)))
    return SittingSecond(reading, frames, _singles(eeg, (-1,)), _number(meditation_depth))


def _number(value: Any) -> float | None:
    if value is not None and not 0 <= value < math.inf:
        raise ValueError
    return None if value is None else float(value)


def _singles(blob: bytes | None, shape: tuple[int, ...]) -> Singles | None:
    if blob is None:
        return None
    values = np.frombuffer(blob, "<f4").reshape(shape)
    if not np.isfinite(values).all():
        raise ValueError
    return values
