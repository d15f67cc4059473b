"""The text export of ADInstruments' LabChart, as the phys2bids tutorial shows it.

    Interval=       0.05 s
    ChannelTitle=   Pulse   Respiration
    UnitName=       *       mV
    0       0.050   0.0481
    0.05    0.245   0.1164  #* a comment

The header is repeated for each block. The columns of time and date are optional.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice, zip_longest

from breathclick.recordings.headings import TICKS_PER_SECOND, read_heading
from breathclick.recordings.stored_file import StoredFile
from breathclick.recordings.tables.blocks import Block, table_of_blocks
from breathclick.recordings.tables.cells import either_decimal, is_number, split_cells, trimmed, without_comment
from breathclick.recordings.tables.table import Table, too_many_cells

_HEADER_LINE = re.compile(r'\s*"?[A-Za-z]+=')
_CHANNEL_TITLE = re.compile(r'\s*"?ChannelTitle="? *([\t;,|])')
_LOOK_AT_ROWS = 50


def read_labchart(file: StoredFile, head: Sequence[str]) -> Table | None:
    """None if the file's first lines, `head`, are not LabChart's."""
    found = next(filter(None, map(_CHANNEL_TITLE.match, head)), None)
    return table_of_blocks(file.name, lambda: _blocks(file, found[1]), []) if found else None


def _blocks(file: StoredFile, separator: str) -> Iterator[Block]:
    lines = ((number, without_comment(line)) for number, line in enumerate(file.lines(), 1))
    filled = ((number, line) for number, line in lines if line.strip(separator + " "))
    header: dict[str, list[str]] = {}
    for is_header, run in groupby(filled, lambda numbered: _HEADER_LINE.match(numbered[1]) is not None):
        rows = ((number, trimmed(split_cells(line, separator))) for number, line in run)
        if is_header:
            header |= {cells[0].rstrip("="): cells[1:] for _, cells in rows}
        elif "ChannelTitle" in header:
            yield _block(file.name, header, rows)


def _block(name: str, header: dict[str, list[str]], rows: Iterator[tuple[int, list[str]]]) -> Block:
    names, units = header["ChannelTitle"], header.get("UnitName", [])
    titles = tuple(
        title if unit in ("", "*") else f"{title} ({unit})"
        for title, unit in zip_longest(names, units[: len(names)], fillvalue="")
    )
    interval_s = _interval_s(" ".join(header.get("Interval", [])))
    first_rows = list(islice(rows, _LOOK_AT_ROWS))
    widths = sorted(len(cells) for _, cells in first_rows)
    leading = max(0, widths[len(widths) // 2] - len(titles))  # the columns of time and date
    steps = [_mean_step(cells[at] for _, cells in first_rows if at < len(cells)) for at in range(max(1, leading))]
    if not leading and math.isclose(steps[0], interval_s, rel_tol=1e-3):  # it is the last channel that is empty
        leading = 1
    time_at = next((at for at in range(leading) if steps[at] > 0), None)
    fitting = (
        ticks
        for ticks in TICKS_PER_SECOND.values()
        if time_at is not None and math.isclose(steps[time_at] / ticks, interval_s, rel_tol=0.2)
    )

    def split_rows() -> Iterator[tuple[int, str, list[str]]]:
        for line, cells in chain(first_rows, rows):
            if any(map(is_number, cells[leading + len(titles) :])):  # text there is a comment
                raise too_many_cells(name, line, cells, leading + len(titles))
            yield line, "" if time_at is None else "".join(cells[time_at : time_at + 1]), cells[leading:]

    return Block(titles, interval_s, next(fitting, 1.0), split_rows())


def _interval_s(text: str) -> float:
    number, _, unit = text.partition(" ")
    interval_s = either_decimal(number) / (read_heading(unit).unit(TICKS_PER_SECOND) or 1.0)
    return interval_s if interval_s > 0 else math.nan


def _mean_step(cells: Iterable[str]) -> float:
    numbers = [number for number in map(either_decimal, cells) if not math.isnan(number)]
    return (numbers[-1] - numbers[0]) / (len(numbers) - 1) if len(numbers) > 1 else math.nan
