"""Marks files: which stretch of a recording holds what."""

import csv
import difflib
import io
import math
from collections.abc import Collection, Iterable
from pathlib import Path

from breathclick.core.errors import BreathclickError
from breathclick.core.marks import LABELS, Mark
from breathclick.core.storage import write_atomically
from breathclick.recordings import limits
from breathclick.recordings.headings import TICKS_PER_SECOND, read_heading
from breathclick.recordings.recording import FORMAT, FORMAT_COLUMN
from breathclick.recordings.stored_file import StoredFile
from breathclick.recordings.tables.cells import DecimalMark, is_clock, parse_number, quoted
from breathclick.recordings.tables.dialects import read_table
from breathclick.recordings.tables.stamps import DAY_S, ClockReader
from breathclick.recordings.tables.table import Table

_NAMES = (("start", "begin", "onset", "from"), ("end", "stop", "offset", "to"), ("label", "gesture", "event", "name"))


def read_marks(path: Path | str, labels: Collection[str] = LABELS) -> list[Mark]:
    """In order of time."""
    table = read_table(StoredFile(Path(path)))
    columns = _find_columns(table)
    units = [read_heading(table.headings[at]).unit(TICKS_PER_SECOND) or 1.0 for at in columns[:2]]
    decimals = [table.decimal_mark(at) for at in columns[:2]]
    marks = []
    for line, cells in table.rows():
        start, end = (
            _seconds(table, line, cells[at], mark, unit)
            for at, mark, unit in zip(columns, decimals, units, strict=False)
        )
        if end < start:
            raise table.line_error(
                line, f"the mark ends at {end:g} s, before its start at {start:g} s; mend one of them."
            )
        marks.append(Mark(start, end, _label(table, line, cells[columns[2]], labels)))
        if len(marks) > limits.MAX_MARKS:
            raise table.line_error(
                line, f"there are more than the limit of {limits.MAX_MARKS:,} marks; split the file."
            )
    if table.notes:  # a lost sample does no harm, but a lost mark would be learnt as ordinary breathing
        raise BreathclickError(f"{table.name}: the last line is incomplete; give it a start, an end and a label.")
    return sorted(marks, key=lambda mark: mark.start)


def write_marks(path: Path, marks: Iterable[Mark]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["start", "end", "label", FORMAT_COLUMN])
    writer.writerows([round(mark.start, 6), round(mark.end, 6), mark.label, FORMAT] for mark in marks)
    write_atomically(path, text.getvalue().encode())


def _find_columns(table: Table) -> list[int]:
    if not table.headings:
        raise BreathclickError(f"{table.name} is empty; fill it with start,end,label and a row for each mark.")
    if table.headings == ("", "", ""):  # as Audacity exports its labels
        return [0, 1, 2]
    words = [read_heading(text).words for text in table.headings]
    columns = []
    for names in _NAMES:
        matches = [[at for at, heading in enumerate(words) if heading == (name,)] for name in names]
        matches += [[at for at, heading in enumerate(words) if name in heading] for name in names]
        found = next(filter(None, matches), [])
        if not found:
            raise BreathclickError(f'{table.name} has no column called "{names[0]}"; head it with start,end,label.')
        if len(found) > 1:
            raise BreathclickError(
                f'{table.name} has several columns called "{names[0]}"; head it with start,end,label.'
            )
        columns += found
    return columns


def _seconds(table: Table, line: int, cell: str, mark: DecimalMark, ticks_per_second: float) -> float:
    try:
        seconds = ClockReader().seconds(cell) if is_clock(cell) else parse_number(cell, mark) / ticks_per_second
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds <= limits.MAX_DAYS * DAY_S:
        raise table.line_error(
            line, f"{quoted(cell)} is no time; write the seconds since the recording's first sample."
        )
    return seconds


def _label(table: Table, line: int, cell: str, labels: Collection[str]) -> str:
    label = cell.strip().strip("\"'\u201c\u201d\u2018\u2019").lower()
    if label not in labels:
        if near := difflib.get_close_matches(label, labels, n=1):
            raise table.line_error(line, f'there is no label {quoted(cell)}; did you mean "{near[0]}"?')
        raise table.line_error(line, f"there is no label {quoted(cell)}; use one of {', '.join(labels)}.")
    return label
