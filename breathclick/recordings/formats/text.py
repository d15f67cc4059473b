"""A table as a recording."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import Floats, SampleBlock
from breathclick.recordings.columns import ColumnChoice, Columns, units_per_g
from breathclick.recordings.headings import STANDARD_GRAVITY, Heading, Quantity, read_heading
from breathclick.recordings.recording import FORMAT_COLUMN, ReadOptions, Recording, add_note
from breathclick.recordings.stored_file import StoredFile
from breathclick.recordings.tables.cells import is_text, parse_numbers, quoted
from breathclick.recordings.tables.delimited import read_delimited
from breathclick.recordings.tables.json_rows import is_json, read_json
from breathclick.recordings.tables.table import Row, Table
from breathclick.recordings.tables.time_column import CellReader, TimeColumn, find_time, time_candidates
from breathclick.recordings.tables.timeline import Timeline

_MAX_FOOTER_ROWS = 10
_STREAM_HEADINGS = {"sensor", "sensor name", "sensor type", "channel", "stream", "signal", "name", "type"}


def read_table(file: StoredFile) -> Table:
    table = read_json(file) if is_json(file) else read_delimited(file)
    table.refuse_newer_format()
    return table


def open_table(file: StoredFile, options: ReadOptions) -> Recording:
    table = read_table(file)
    headings = [read_heading(text) for text in table.headings]
    numeric = [at for at, heading in enumerate(headings) if _is_offered(table, at, heading)]
    if not numeric:
        raise BreathclickError(f"{file.name} holds no rows of numbers; choose a recording of a sensor.")
    _refuse_mixed_streams(table, headings)
    times = time_candidates(table, headings)
    columns = Columns(file.name, headings, [at for at in numeric if at not in times])
    named = [name.split("=", 1)[1] for name in (options.column or "").split(",") if name.strip().startswith("time=")]
    time_index = columns.find(named[0]) if named else None
    choice = Columns(file.name, headings, [at for at in columns.offered if at != time_index]).choose(options)
    time = find_time(table, headings, options.rate_hz, time_index)
    readers = [partial(parse_numbers, mark=table.decimal_mark(at)) for at in choice.columns]
    origin_s = time.origin_s if options.origin_s is None else options.origin_s
    samples = _Samples(file, table, time, choice, readers, origin_s)
    notes = [choice.note, time.note]
    if choice.kind == SensorKind.ACCEL:
        sensor_logger = STANDARD_GRAVITY if "seconds_elapsed" in table.headings else None  # that app states no unit
        first_values = samples.values(samples.without_footer(table.first_rows)[0])
        chosen = [headings[at] for at in choice.columns]
        samples.unit, note = units_per_g(file.name, chosen, first_values, sensor_logger)
        notes.append(note)
        if len(chosen) == 2:
            notes.append(f"{file.name} has only two of the three axes.")
    if options.rate_hz and times:
        notes.append(f"{file.name}: --rate was used in place of its time column.")
    table.notes.extend(filter(None, notes))
    return Recording(file.name, choice.kind, samples.stream, origin_s, table.notes)


def _is_offered(table: Table, column: int, heading: Heading) -> bool:
    """A signal's column counts even if its numbers are misspelled, so that it is reported and not passed over."""
    if heading.quantity in (Quantity.BREATH, Quantity.ACCELERATION, Quantity.PULSE):
        return any(map(str.isdigit, "".join(table.first_cells(column))))
    return heading.text != FORMAT_COLUMN and table.holds_numbers(column)


def _refuse_mixed_streams(table: Table, headings: Sequence[Heading]) -> None:
    """Some apps write a gyroscope's x, y and z into the same columns as the accelerometer's."""
    for at, heading in enumerate(headings):
        if " ".join(heading.words) not in _STREAM_HEADINGS:
            continue
        names = sorted({cell.strip() for cell in table.first_cells(at)[:500] if is_text(cell)})
        if heading.words in (("name",), ("type",)):  # these may as well label what the person was doing
            names = [name for name in names if read_heading(name).quantity != Quantity.UNKNOWN]
        if len(names) > 1:
            raise BreathclickError(
                f"{table.name} mixes the rows of several sensors ({', '.join(map(quoted, names[:5]))}); "
                "export one sensor to a file."
            )


@dataclass
class _Samples:
    file: StoredFile
    table: Table
    time: TimeColumn
    choice: ColumnChoice
    readers: Sequence[CellReader]
    origin_s: float
    unit: float = 1.0

    def values(self, rows: list[Row]) -> Floats:
        columns = [
            self._read(read, rows, at, "a number") for read, at in zip(self.readers, self.choice.columns, strict=True)
        ]
        return np.column_stack(columns) / self.unit

    def without_footer(self, rows: list[Row]) -> tuple[list[Row], list[Row]]:
        """Splits off closing lines such as "Total" or "End of export"."""
        leading = [at for at in {0, self.time.index or 0} if not is_text(self.table.first_rows[0][1][at])]
        for end in range(len(rows), max(0, len(rows) - _MAX_FOOTER_ROWS), -1):
            if not any(is_text(rows[end - 1][1][at]) for at in leading):
                return rows[:end], rows[end:]
        return rows, []

    def stream(self) -> Iterator[tuple[SampleBlock, float]]:
        read_time = self.time.new_reader()
        timeline = Timeline(self.origin_s, self.time.step_s, self.time.shared_stamps, self.table.line_error)
        footer: list[Row] = []
        incomplete = 0
        for batch in self.table.batches():
            rows, footer = self.without_footer(footer + batch)
            stamps, values = self._read(read_time, rows, self.time.index or 0, "a time"), self.values(rows)
            whole = ~np.isnan(stamps) & ~np.isnan(values[:, : self.choice.required]).any(axis=1)
            incomplete += int(np.sum(~whole))
            lines = np.array([line for line, _ in rows])
            yield self._block(*timeline.push(stamps[whole], values[whole], lines[whole])), self.file.progress
        yield self._block(*timeline.finish()), 1.0
        for count, what in ((incomplete, "with an empty cell"), (timeline.repeats, "that repeated a time")):
            if count:
                add_note(self.table.notes, f"{self.file.name}: rows {what} were left out ({count:,}).")
        if footer:
            add_note(self.table.notes, f"{self.file.name}, line {footer[0][0]}: the closing text was left out.")

    def _block(self, times: Floats, values: Floats) -> SampleBlock:
        return SampleBlock(times, values, self.choice.channels)

    def _read(self, read: CellReader, rows: list[Row], column: int, expected: str) -> Floats:
        cells = [row[column] for _, row in rows]
        try:
            return read(cells)
        except ValueError as error:
            cell = error.args[0]
            raise self.table.line_error(
                rows[cells.index(cell)][0], f"{quoted(cell)} is not {expected} like those above it; mend or empty it."
            ) from error
