"""Each second of a sitting or a recording as CSV, for a spreadsheet."""

import csv
import io

from breathclick.monitor.breathing.reading import BreathReading
from breathclick.monitor.sittings.record import SittingRecord

FORMAT = 1
COLUMNS = ("time", "rate", "depth", "slow_zone", "still", "meditation_depth", "withheld", "name", "note", "format")


class ReportTable:
    """The name, the note and the format number stand in the first row only."""

    def __init__(self, name: str, note: str) -> None:
        self._text = io.StringIO()
        self._writer = csv.writer(self._text)
        self._writer.writerow(COLUMNS)
        self._once: tuple[object, ...] = (_as_text(name), _as_text(note), FORMAT)

    def add(self, reading: BreathReading, meditation_depth: float | None = None) -> BreathReading:
        still = None if reading.still is None else int(reading.still)
        marker = None if meditation_depth is None else round(meditation_depth, 2)
        figures = reading.time, reading.rate, reading.depth, int(reading.slow), still, marker
        self._writer.writerow([*figures, _as_text(reading.reason or ""), *self._once])
        self._once = (None, None, None)
        return reading

    def content(self) -> bytes:
        return self._text.getvalue().encode("utf-8-sig", errors="replace")  # without the mark, Excel garbles accents


def _as_text(words: str) -> str:
    """A spreadsheet runs a cell that begins like a formula, unless an apostrophe comes first."""
    return f"'{words}" if words.lstrip().startswith(("=", "+", "-", "@")) or words.startswith(("\t", "\r")) else words


def sitting_table(name: str, record: SittingRecord) -> bytes:
    table = ReportTable(name, record.about.note)
    for moment in record.moments:
        table.add(moment.reading, moment.meditation_depth)
    return table.content()
