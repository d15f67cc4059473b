"""Finds out when each row of a table was measured."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from breathclick.core.errors import BreathclickError
from breathclick.core.samples import Floats
from breathclick.recordings import limits
from breathclick.recordings.headings import TICKS_PER_SECOND, Heading, Quantity
from breathclick.recordings.tables.cells import is_clock, is_missing, is_value, parse_numbers, quoted
from breathclick.recordings.tables.stamps import ClockReader, guess_ticks_per_second, usual_step
from breathclick.recordings.tables.table import Table

CellReader = Callable[[Sequence[str]], Floats]
_GIVE_RATE = "give the samples a second with --rate."


@dataclass(frozen=True)
class TimeColumn:
    index: int | None  # None where the rows are simply counted
    new_reader: Callable[[], CellReader]  # each pass over the file needs its own, as a reader remembers
    origin_s: float
    step_s: float
    shared_stamps: bool = False
    note: str = ""


def find_time(table: Table, headings: Sequence[Heading], rate_hz: float | None, named: int | None) -> TimeColumn:
    if rate_hz is not None:
        return _counted(rate_hz, None)
    candidates = [named] if named is not None else time_candidates(table, headings)
    usable, first_error = [], None
    for index in candidates:
        try:
            usable.append(_stamped(table, index, headings[index]))
        except BreathclickError as error:
            first_error = first_error or error
    if usable:
        best = min(usable, key=lambda column: column.shared_stamps)
        if best.index == candidates[0] or best.index is None:
            return best
        return replace(best, note=f"{table.name}: its times were taken from {quoted(table.headings[best.index])}.")
    if table.rate_hz and limits.MIN_RATE_HZ <= table.rate_hz <= limits.MAX_RATE_HZ:
        return _counted(table.rate_hz, next((at for at, h in enumerate(headings) if h.words == ("n", "seq")), None))
    raise first_error or BreathclickError(f"{table.name} has no time column; {_GIVE_RATE}")


def time_candidates(table: Table, headings: Sequence[Heading]) -> list[int]:
    """Best first: a sensor's own clock is steadier than a phone's, and a spreadsheet rounds long stamps."""
    named = [at for at, heading in enumerate(headings) if heading.quantity == Quantity.TIME]
    if named:
        return sorted(named, key=lambda at: not {"elapsed", "sensor", "relative"} & set(headings[at].words))
    return [at for at, heading in enumerate(headings[:2]) if _looks_like_time(table, at, heading)]


def _looks_like_time(table: Table, index: int, heading: Heading) -> bool:
    if heading.quantity != Quantity.UNKNOWN or len(table.headings) < 2:
        return False
    cells = [cell for cell in table.first_cells(index) if is_value(cell)]
    if cells and is_clock(cells[0]):
        return True
    try:
        steps = np.diff(parse_numbers(cells, table.decimal_mark(index)))
    except ValueError:
        return False
    return len(steps) > 0 and bool(np.all(steps > 0)) and (index == 0 or heading.unit(TICKS_PER_SECOND) is not None)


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
    called = f"the time column {quoted(heading.text)}" if heading.text else "the time column"
    values = [cell for cell in cells if not is_missing(cell) and any(map(str.isdigit, cell))]
    clock = bool(values) and is_clock(values[0])
    numbers = partial(parse_numbers, mark=table.decimal_mark(index))
    stamps = _readable(ClockReader() if clock else numbers, values)
    if not len(stamps):
        line, row = table.first_rows[cells.index(values[0]) if values else 0]
        raise table.line_error(
            line, f"{quoted(row[index])} is no time to the second or better; mend it, or {_GIVE_RATE}"
        )
    ticks, note = 1.0 if clock else heading.unit(TICKS_PER_SECOND), ""
    if ticks is None:
        guess = guess_ticks_per_second(stamps)
        if guess is None:
            raise BreathclickError(
                f"{table.name}: {called} rises by 1, which may count samples, milliseconds or seconds; {_GIVE_RATE}"
            )
        ticks = guess[0]
        note = f"{table.name}: {called} states no unit and was read as {guess[1]}." if guess[1] else ""
    stamps = stamps / ticks
    step_s, steps = usual_step(stamps), np.diff(stamps)
    if np.sum(steps < 0) > np.sum(steps > 0):
        raise BreathclickError(f"{table.name}: {called} runs backwards; sort the rows with the oldest first.")
    if len(stamps) > 2 and not 1 / limits.MAX_RATE_HZ <= step_s <= 1.001 / limits.MIN_RATE_HZ:
        gives = "never rises" if math.isnan(step_s) else f"gives {1 / step_s:.3g} samples a second"
        raise BreathclickError(
            f"{table.name}: {called} {gives}, and breathing needs {limits.MIN_RATE_HZ:g} to "
            f"{limits.MAX_RATE_HZ:,.0f}; check its unit, or {_GIVE_RATE}"
        )
    unit = ticks

    def new_reader() -> CellReader:
        return ClockReader() if clock else lambda cells: numbers(cells) / unit

    shared = bool(np.sum(steps == 0) > 0.2 * len(steps) > 1)
    return TimeColumn(index, new_reader, float(stamps.min()), step_s, shared, note)


def _readable(read: CellReader, cells: list[str]) -> Floats:
    """The stamps before the first that cannot be read. That one is reported, with its line, when its turn comes."""
    try:
        stamps = read(cells)
    except ValueError as error:
        stamps = (ClockReader() if isinstance(read, ClockReader) else read)(cells[: cells.index(error.args[0])])
    return stamps[~np.isnan(stamps)]
