"""A text file as a recording: its signal's columns, each row at its time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import Floats, SampleBlock
from breathclick.recordings.acceleration import units_per_g
from breathclick.recordings.columns import SIGNAL_QUANTITIES, ColumnChoice, Columns
from breathclick.recordings.headings import STANDARD_GRAVITY, Heading, Quantity, read_heading
from breathclick.recordings.recording import FORMAT_COLUMN, ReadOptions, Recording, add_note
from breathclick.recordings.stored_file import StoredFile
from breathclick.recordings.tables.bids import is_bids_name, is_sidecar, with_sidecar
from breathclick.recordings.tables.cells import is_text, parse_numbers, quoted
from breathclick.recordings.tables.dialects import read_table
from breathclick.recordings.tables.table import Row, Table
from breathclick.recordings.tables.time_choice import own_time_columns, time_columns
from breathclick.recordings.tables.time_column import CellReader, TimeColumn, read_time
from breathclick.recordings.tables.timeline import Timeline

_MAX_FOOTER_ROWS = 10
_NOT_A_NUMBER = "{cell} is not a number like those above it; mend or empty it."
_NOT_A_TIME = "{cell} is not a time like those above it; mend or empty it."
_STREAM_HEADINGS = {"sensor", "sensor name", "sensor type", "channel", "stream", "signal", "name", "type"}


def open_table(file: StoredFile, options: ReadOptions) -> Recording:
    table = with_sidecar(file, read_table(file))
    if is_sidecar(table):
        raise BreathclickError(f"{file.name} only describes a BIDS recording; choose the .tsv.gz file of that name.")
    headings = [read_heading(text) for text in table.headings]
    numeric = [at for at, heading in enumerate(headings) if _is_offered(table, at, heading)]
    if not numeric:
        raise BreathclickError(f"{file.name} holds no rows of numbers; choose a recording of a sensor.")
    _refuse_mixed_streams(table, headings)
    choice, time = _choose_columns(file, table, headings, numeric, options)
    readers = [partial(parse_numbers, mark=table.decimal_mark(at)) for at in choice.columns]
    origin_s = time.origin_s if options.origin_s is None else options.origin_s
    samples = _TableSamples(file, table, time, choice, readers, origin_s)
    notes = [choice.note, time.note]
    if choice.kind == SensorKind.ACCEL:
        sensor_logger = STANDARD_GRAVITY if "seconds_elapsed" in table.headings else None  # that app states no unit
        first_values = samples.values(samples.without_footer(table.first_rows)[0])
        chosen = [headings[at] for at in choice.columns]
        samples.unit, note = units_per_g(file.name, chosen, first_values, sensor_logger)
        notes.append(note)
        if len(chosen) == 2:
            notes.append(f"{file.name} has only two of the three axes.")
    table.notes.extend(filter(None, notes))
    return Recording(file.name, choice.kind, samples.stream, origin_s, table.notes)


def _choose_columns(
    file: StoredFile, table: Table, headings: Sequence[Heading], numeric: list[int], options: ReadOptions
) -> tuple[ColumnChoice, TimeColumn]:
    times = time_columns(table, headings)
    if is_bids_name(file) and not (times or table.rate_hz or options.rate_hz or any(table.headings)):
        raise BreathclickError(
            f"{file.name} is a BIDS recording, and its sidecar is missing; put the .json file of that name beside it, "
            "or give --rate and --column."
        )
    offered = [at for at in numeric if at not in times]
    named = [name.split("=", 1)[1] for name in (options.column or "").split(",") if name.strip().startswith("time=")]
    if named:
        times = [Columns(file.name, headings, times or numeric).find(named[0])]
        offered = [at for at in offered if at not in times]
    choice = Columns(file.name, headings, offered).choose(options)
    if options.rate_hz:
        time = read_time(table, headings, options.rate_hz, [])
        return choice, replace(time, note=f"{file.name}: --rate was used in place of its time column." if times else "")
    if untimed := sorted(table.untimed_columns & set(choice.columns)):
        raise BreathclickError(
            f"{file.name}: {quoted(table.headings[untimed[0]])} has fewer samples than the other channels, and the "
            "file does not say when they were taken; give that channel's samples a second with --rate."
        )
    signals = [at for at in offered if headings[at].quantity != Quantity.COUNTER]
    own = [own_time_columns(table, headings, times, signals, at) for at in choice.columns]
    in_step = [other == own[0] or table.first_cells(other[0]) == table.first_cells(own[0][0]) for other in own]
    if not all(in_step[: choice.required]):
        raise BreathclickError(f"{file.name}: the axes were measured at different times; choose one with --column.")
    kept = in_step.index(False) if False in in_step else len(in_step)
    choice = replace(choice, columns=choice.columns[:kept], channels=choice.channels[:kept])
    return choice, read_time(table, headings, None, own[0])


def _is_offered(table: Table, column: int, heading: Heading) -> bool:
    """A signal's column counts even if its numbers are misspelled, so that it is reported and not passed over."""
    if heading.quantity in SIGNAL_QUANTITIES:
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
class _TableSamples:
    file: StoredFile
    table: Table
    time: TimeColumn
    choice: ColumnChoice
    readers: Sequence[CellReader]
    origin_s: float
    unit: float = 1.0

    def values(self, rows: list[Row]) -> Floats:
        pairs = zip(self.readers, self.choice.columns, strict=True)
        columns = [self._read(read, rows, at, _NOT_A_NUMBER) for read, at in pairs]
        return np.column_stack(columns) / self.unit

    def without_footer(self, rows: list[Row]) -> tuple[list[Row], list[Row]]:
        """Splits off closing lines such as "Total" or "End of export"."""
        leading = [at for at in {0, self.time.index or 0} if not is_text(self.table.first_rows[0][1][at])]
        for end in range(len(rows), max(0, len(rows) - _MAX_FOOTER_ROWS), -1):
            if not any(is_text(rows[end - 1][1][at]) for at in leading):
                return rows[:end], rows[end:]
        return rows, []

    def stream(self) -> Iterator[tuple[SampleBlock, float]]:
        read_stamps = self.time.new_reader()
        timeline = Timeline(self.origin_s, self.time.step_s, self.time.shared_stamps, self.table.line_error)
        footer: list[Row] = []
        incomplete = 0
        for batch in self.table.batches():
            rows, footer = self.without_footer(footer + batch)
            stamps, values = self._read(read_stamps, rows, self.time.index or 0, _NOT_A_TIME), self.values(rows)
            missing = np.isnan(np.column_stack([stamps, values[:, : self.choice.required]]))
            whole = ~missing.any(axis=1)
            incomplete += int(np.sum(~whole & ~missing.all(axis=1)))  # the others belong to a longer signal
            lines = np.array([line for line, _ in rows])
            yield self._block(*timeline.push(stamps[whole], values[whole], lines[whole])), self.file.progress
        yield self._block(*timeline.finish()), 1.0
        if incomplete:
            add_note(self.table.notes, f"{self.file.name}: rows with an empty cell were left out ({incomplete:,}).")
        if repeats := timeline.repeats:
            add_note(self.table.notes, f"{self.file.name}: rows that repeated a time were left out ({repeats:,}).")
        if footer:
            add_note(self.table.notes, f"{self.file.name}, line {footer[0][0]}: the closing text was left out.")

    def _block(self, times: Floats, values: Floats) -> SampleBlock:
        return SampleBlock(times, values, self.choice.channels)

    def _read(self, read: CellReader, rows: list[Row], column: int, complaint: str) -> Floats:
        cells = [row[column] for _, row in rows]
        try:
            return read(cells)
        except ValueError as error:
            cell = error.args[0]
            raise self.table.line_error(rows[cells.index(cell)][0], complaint.format(cell=quoted(cell))) from error
