"""Chooses, of a table's columns, those that may hold the time of one signal. Each signal may have its own."""

import re
from collections.abc import Sequence

import numpy as np

from breathclick.core.samples import Floats
from breathclick.recordings.headings import TICKS_PER_SECOND, Heading, Quantity, read_heading
from breathclick.recordings.tables.cells import is_clock, is_value, parse_numbers
from breathclick.recordings.tables.table import Table

_MAX_FALLING_SHARE = 0.05  # of the rising steps: a logger may swap a few rows
_MIN_EVEN_STEPS = 10


def time_columns(table: Table, headings: Sequence[Heading]) -> list[int]:
    """Best first: a sensor's own clock is steadier than a phone's, and a spreadsheet rounds long stamps."""
    if table.time_column is not None:
        return [table.time_column]
    named = [at for at, heading in enumerate(headings) if heading.quantity == Quantity.TIME]
    if named or table.is_evenly_spaced:
        return sorted(named, key=lambda at: not {"elapsed", "sensor", "relative"} & set(headings[at].words))
    return [at for at, heading in enumerate(headings) if _looks_like_time(table, at, heading)]


def own_time_columns(
    table: Table, headings: Sequence[Heading], times: list[int], signals: Sequence[int], signal: int
) -> list[int]:
    """Those of `times` that belong to `signal`: by a shared name, else by their place, else by a shared number."""
    if len(times) < 2:
        return times
    labels = {at: _label(headings[at]) for at in times}
    worded = [at for at in times if not all(map(str.isdecimal, labels[at]))]
    others = [at for at in worded if any(_is_part_of(labels[at], headings[other]) for other in signals)]
    times = _best_named(worded, labels, headings[signal]) or [at for at in times if at not in others] or times
    times = _nearest(table, times, signals, signal)
    return _best_named(times, labels, headings[signal]) or times


def _tokens(heading: Heading) -> list[str]:
    return re.findall(r"[^\W\d]+|\d+", " ".join(heading.words))


def _label(heading: Heading) -> list[str]:
    """What a time's heading says besides that it is one: "Data Set 2:Time (s)" gives data, set and 2."""
    return [
        token
        for token in _tokens(heading)
        if token not in TICKS_PER_SECOND and read_heading(token).quantity != Quantity.TIME
    ]


def _is_part_of(label: Sequence[str], signal: Heading) -> bool:
    """A word may be shortened, as in t_resp beside Respiration."""
    words = _tokens(signal)
    return bool(label) and all(
        token in words or (token.isalpha() and len(token) > 2 and any(word.startswith(token) for word in words))
        for token in label
    )


def _best_named(times: list[int], labels: dict[int, list[str]], signal: Heading) -> list[int]:
    fitting = [at for at in times if _is_part_of(labels[at], signal)]
    return [at for at in fitting if len(labels[at]) == max(len(labels[other]) for other in fitting)]


def _nearest(table: Table, times: list[int], signals: Sequence[int], signal: int) -> list[int]:
    """A table puts each time either before its signals or after them. Times with no signal between them tie."""
    if len(times) > 1:
        times = [at for at in times if _rising_steps(table, at) is not None] or times
    before, after = [at for at in times if at < signal], [at for at in times if at > signal]
    leads = bool(before) and (min(times) < min(signals, default=signal) or not after)
    nearest = max(before) if leads else min(after, default=signal)
    return [at for at in times if not any(min(at, nearest) < other < max(at, nearest) for other in (*signals, signal))]


def _rising_steps(table: Table, column: int) -> Floats | None:
    """The steps between a column's first values, or None unless they rise as times do. Clock times have none."""
    cells = [cell for cell in table.first_cells(column) if is_value(cell)]
    if cells and is_clock(cells[0]):
        return np.empty(0)
    try:
        steps = np.diff(parse_numbers(cells, table.decimal_mark(column)))
    except ValueError:
        return None
    return steps if np.sum(steps < 0) < _MAX_FALLING_SHARE * np.sum(steps > 0) else None


def _looks_like_time(table: Table, column: int, heading: Heading) -> bool:
    is_numbered_t = any(re.fullmatch(r"t\d+", word) for word in heading.words[:1])  # which are also EEG electrodes
    if not (heading.quantity == Quantity.UNKNOWN or is_numbered_t) or len(table.headings) < 2:
        return False
    is_likely = column == 0 or is_numbered_t or heading.unit(TICKS_PER_SECOND) is not None
    if not (is_likely or column == 1 or not heading.text) or (steps := _rising_steps(table, column)) is None:
        return False
    if is_likely or not len(steps):
        return True
    is_even = len(steps) >= _MIN_EVEN_STEPS and np.mean(np.isclose(steps, np.median(steps), rtol=0.2, atol=0)) > 0.7
    return bool(is_even and np.median(steps) > 0) and not heading.text and column < len(table.headings) - 1
