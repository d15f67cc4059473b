"""Finds the people, recordings and marks in a folder, and reads the index of a corpus."""

import csv
from dataclasses import dataclass
from pathlib import Path

from breathclick.core.errors import BreathclickError
from breathclick.core.marks import LABELS, Mark
from breathclick.recordings.marks import read_marks

QUICK = "quick"  # the label of a lone quick breath
CALIBRATION = "calibration"
_NOT_RECORDINGS = (".marks.csv", ".breaths.csv", ".phases.csv", ".cycles.csv", ".eeg.csv", ".eeg.csv.gz", ".profile")
_INDEX_COLUMNS = ("file", "sensor", "origin", "person", "seconds", "idle", "use")


@dataclass(frozen=True)
class MarkedRecording:
    path: Path
    marks: list[Mark]


@dataclass(frozen=True)
class PersonFolder:
    name: str
    calibration: MarkedRecording | None
    recordings: list[MarkedRecording]


@dataclass(frozen=True)
class IndexRow:
    path: Path
    origin: str  # the set that it comes from
    owner: str  # the name of that person's folder, if they have one
    seconds: int
    idle: str  # "quiet" or "busy" if it holds no gesture and counts toward false events; else empty


def stem_of(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem


def beside(recording: Path, ending: str) -> Path:
    return recording.with_name(stem_of(recording) + ending)


def recordings_in(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise BreathclickError(f"{folder} is not a folder; give the one that holds the recordings and their marks.")
    return [path for path in sorted(folder.iterdir()) if path.is_file() and not path.name.endswith(_NOT_RECORDINGS)]


def people_in(folder: Path, only: str | None = None, marks_of: str | None = None) -> list[PersonFolder]:
    """One person's folder, or a folder of those. `only` names the one recording to score, and `marks_of` its marks."""
    holds_one_person = bool(recordings_in(folder)) and any(folder.glob("*.marks.csv"))
    folders = [folder] if holds_one_person else sorted(path for path in folder.iterdir() if path.is_dir())
    people = [person for each in folders if (person := _person_in(each, only, marks_of)).recordings]
    if not people:
        raise BreathclickError(f"{folder} has nothing to score; put NAME.marks.csv beside each recording NAME.")
    return people


def _person_in(folder: Path, only: str | None, marks_of: str | None) -> PersonFolder:
    calibration, recordings = None, []
    for path in recordings_in(folder):
        name, marks = stem_of(path), beside(path, ".marks.csv")
        if name == CALIBRATION and marks.exists():
            calibration = MarkedRecording(path, read_marks(marks))
        elif only in (None, name) and (marks := folder / f"{marks_of or name}.marks.csv").exists():
            recordings.append(MarkedRecording(path, read_marks(marks, (*LABELS, QUICK))))
    return PersonFolder(folder.name, calibration, recordings)


def scored_rows(corpus: Path, sensor: str) -> list[IndexRow]:
    """The recordings that the corpus's index keeps for scoring, in its order."""
    index = corpus / "index.csv"
    try:
        with index.open(encoding="utf-8-sig", newline="") as file:
            rows = [[row[column] for column in _INDEX_COLUMNS] for row in csv.DictReader(file)]
        return [
            IndexRow(corpus / name, origin, f"{origin}-{person:0>2}", int(seconds), idle)
            for name, kind, origin, person, seconds, idle, use in rows
            if (kind, use) == (sensor, "score")
        ]
    except (OSError, KeyError, ValueError, TypeError) as error:
        raise BreathclickError(f"{index} cannot be read; it needs the columns {','.join(_INDEX_COLUMNS)}.") from error
