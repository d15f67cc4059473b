"""Joins the blocks of a laboratory program's export into one table. Each block has its own header and its own time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from breathclick.recordings.recording import add_note
from breathclick.recordings.tables.cells import either_decimal, is_text
from breathclick.recordings.tables.table import Row, Table
from breathclick.recordings.tables.timeline import REORDER_S

PAUSE_S = 1.0  # between two blocks whose distance is not known: long enough that no gesture spans it


@dataclass(frozen=True)
class Block:
    titles: tuple[str, ...]
    interval_s: float  # NaN where the header does not state it
    ticks_per_second: float  # of the time cells
    rows: Iterator[tuple[int, str, list[str]]]  # the line's number, its time cell if it has one, and its values


def table_of_blocks(name: str, read_blocks: Callable[[], Iterator[Block]], notes: list[str]) -> Table:
    """Its first column is the time in seconds, and the others are the channels of the first block."""
    titles = next((block.titles for block in read_blocks()), ())
    return Table(name, ("Time (s)", *titles), lambda: _rows(name, read_blocks(), titles, notes), notes, time_column=0)


def _rows(name: str, blocks: Iterator[Block], titles: tuple[str, ...], notes: list[str]) -> Iterator[Row]:
    time_s, previous_s, is_first_row = 0.0, math.nan, True
    for block in blocks:
        order = None if block.titles == titles else _order(titles, block.titles)
        begins_block = True
        for line, time_cell, values in block.rows:
            cells = values[: len(block.titles)]
            cells += [""] * (len(block.titles) + 1 - len(cells))
            cells = [cells[at] for at in order] if order else cells[: len(titles)]
            stamp_s = either_decimal(time_cell) / block.ticks_per_second
            if math.isnan(stamp_s) and is_text(time_cell):  # the table reports it, or takes it for a closing line
                yield line, [time_cell, *cells]
                continue
            step_s = stamp_s - previous_s
            if is_first_row:
                step_s = 0.0
            elif (begins_block and not step_s > 0) or step_s < -REORDER_S:
                step_s = PAUSE_S
                add_note(notes, f"{name} has several blocks, which were joined with a gap of {PAUSE_S:g} s between.")
            elif math.isnan(step_s):
                step_s = block.interval_s
            time_s, previous_s = time_s + step_s, previous_s + step_s if math.isnan(stamp_s) else stamp_s
            is_first_row = begins_block = False
            yield line, [f"{time_s:.6f}", *cells]


def _order(titles: tuple[str, ...], block_titles: tuple[str, ...]) -> list[int]:
    """Where a block has each of the table's channels, whatever its unit there. One that it lacks is an empty cell."""
    names = [title.partition(" (")[0] for title in block_titles]
    wanted = [title.partition(" (")[0] for title in titles]
    return [names.index(name) if name in names else len(names) for name in wanted]
