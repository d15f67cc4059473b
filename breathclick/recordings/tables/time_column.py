"""Reads the time of each row of a table, from a column or by counting the rows."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from breathclick.core.errors import BreathclickError
from breathclick.core.samples import Floats
from breathclick.recordings import limits
from breathclick.recordings.headings import TICKS_PER_SECOND, Heading
from breathclick.recordings.tables.cells import is_clock, is_missing, parse_numbers, quoted
from breathclick.recordings.tables.stamps import ClockReader, guess_ticks_per_second, usual_step
from breathclick.recordings.tables.table import Table

CellReader = Callable[[Sequence[str]], Floats]


@dataclass(frozen=True)
class TimeColumn:
    index: int | None  # None where the rows are simply counted
    new_reader: Callable[[], CellReader]  # each pass over the file needs its own, as a reader remembers
    origin_s: float
    step_s: float
    shared_stamps: bool = False
    note: str = ""
    span_s: float = 0.0  # how long the table's first rows last by this column


def read_time(table: Table, headings: Sequence[Heading], rate_hz: float | None, candidates: list[int]) -> TimeColumn:
    """From `rate_hz` if the user gave it, and otherwise from the best of `candidates` that can be used."""
    if rate_hz := rate_hz or (table.rate_hz if table.is_evenly_spaced else None):
        return _counted(rate_hz, None)
    usable, first_error = [], None
    for index in candidates:
        try:
            usable.append(_stamped(table, index, headings[index]))
        except BreathclickError as error:
            first_error = first_error or error
    if usable:
        _refuse_disagreement(table, usable)
        best = min(usable, key=lambda column: column.shared_stamps)
        if best.index == candidates[0] or best.index is None:
            return best
        return replace(best, note=f"{table.name}: its times were taken from {_name_of(table, best.index)}.")
    if table.rate_hz and limits.MIN_RATE_HZ <= table.rate_hz <= limits.MAX_RATE_HZ:
        return _counted(table.rate_hz, next((at for at, h in enumerate(headings) if h.words == ("n", "seq")), None))
    raise first_error or BreathclickError(f"{table.name} has no time column; give the samples a second with --rate.")


def _name_of(table: Table, column: int) -> str:
    text = table.headings[column]
    return quoted(text) if text and table.headings.count(text) == 1 else str(column + 1)


def _refuse_disagreement(table: Table, usable: Sequence[TimeColumn]) -> None:
    """Two clocks may time the same rows. Columns that run at different speeds time different signals."""
    certain = {column.index: column for column in usable if column.index is not None and not column.note}
    spans_s = [column.span_s for column in certain.values()]
    if spans_s and max(spans_s) > 1.2 * min(spans_s) + 1.5:
        raise BreathclickError(
            f"{table.name} has time columns that disagree ({', '.join(_name_of(table, at) for at in certain)}); "
            "name the signal's own, as in --column SIGNAL,time=TIME."
        )


def _counted(rate_hz: float, counter: int | None) -> TimeColumn:
    """A device's own `counter` column shows where samples were lost."""

    def new_reader() -> CellReader:
        count, previous = -1.0, math.nan

        def read(cells: Sequence[str]) -> Floats:
            nonlocal count, previous
            steps = np.ones(len(cells))
            if counter is not None:
                numbers = parse_numbers(cells, ".")
                steps, previous = np.fmax(np.diff(numbers, prepend=previous), 1), numbers[-1]
            counts = count + np.cumsum(steps)
            count = counts[-1]
            return counts / rate_hz

        return read

    return TimeColumn(counter, new_reader, 0.0, 1 / rate_hz)


def _stamped(table: Table, index: int, heading: Heading) -> TimeColumn:
    cells = table.first_cells(index)
    name = _name_of(table, index)
    filled = [at for at, cell in enumerate(cells) if not is_missing(cell) and any(map(str.isdigit, cell))]
    values = [cells[at] for at in filled]
    clock = bool(values) and is_clock(values[0])
    numbers = partial(parse_numbers, mark=table.decimal_mark(index))
    stamps = _readable(ClockReader() if clock else numbers, values)
    if not len(stamps):
        line, row = table.first_rows[filled[0] if filled else 0]
        raise table.line_error(
            line,
            f"{quoted(row[index])} is no time to the second or better; "
            "mend it, or give the samples a second with --rate.",
        )
    ticks, note = 1.0 if clock else heading.unit(TICKS_PER_SECOND), ""
    if ticks is None:
        guess = guess_ticks_per_second(stamps)
        if guess is None:
            raise BreathclickError(
                f"{table.name}: the time column {name} rises by 1, which may count samples, milliseconds or seconds; "
                "give the samples a second with --rate."
            )
        ticks = guess[0]
        note = f"{table.name}: the time column {name} states no unit and was read as {guess[1]}." if guess[1] else ""
    stamps = stamps / ticks
    step_s, steps = usual_step(stamps), np.diff(stamps)
    if np.sum(steps < 0) > np.sum(steps > 0):
        raise BreathclickError(
            f"{table.name}: the time column {name} runs backwards; sort the rows with the oldest first."
        )
    if len(stamps) > 2 and math.isnan(step_s):
        raise BreathclickError(
            f"{table.name}: the time column {name} never rises; mend it, or give the samples a second with --rate."
        )
    if len(stamps) > 2 and not 1 / limits.MAX_RATE_HZ <= step_s <= 1.001 / limits.MIN_RATE_HZ:
        raise BreathclickError(
            f"{table.name}: the time column {name} gives {1 / step_s:.3g} samples a second, and breathing needs "
            f"{limits.MIN_RATE_HZ:g} to {limits.MAX_RATE_HZ:,.0f}; "
            "check its unit, or give the samples a second with --rate."
        )
    unit = ticks

    def new_reader() -> CellReader:
        return ClockReader() if clock else lambda cells: numbers(cells) / unit

    shared = bool(np.sum(steps == 0) > 0.2 * len(steps) > 1)
    span_s = float(np.ptp(stamps)) * len(cells) / max(1, filled[len(stamps) - 1] - filled[0])
    return TimeColumn(index, new_reader, float(stamps.min()), step_s, shared, note, span_s)


def _readable(read: CellReader, cells: list[str]) -> Floats:
    """The stamps before the first that cannot be read. That one is reported, with its line, when its turn comes."""
    try:
        stamps = read(cells)
    except ValueError as error:
        stamps = (ClockReader() if isinstance(read, ClockReader) else read)(cells[: cells.index(error.args[0])])
    return stamps[~np.isnan(stamps)]
