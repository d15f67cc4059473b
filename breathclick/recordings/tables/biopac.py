"""The text export of BIOPAC's AcqKnowledge and Student Lab.

    take.acq
    5 msec/sample
    2 channels
    ECG100C
    mV
    RSP100C
    Volts
    min     CH1     CH2
            12000   12000
    0       0.012   -1.44

Each channel has a line for its name and one for its unit. The time column, the row that numbers the channels and the
row that counts their samples are optional.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, chain, groupby, islice, tee

from breathclick.core.errors import BreathclickError
from breathclick.recordings import limits
from breathclick.recordings.headings import TICKS_PER_SECOND, read_heading
from breathclick.recordings.recording import add_note
from breathclick.recordings.stored_file import StoredFile
from breathclick.recordings.tables.blocks import Block, table_of_blocks
from breathclick.recordings.tables.cells import either_decimal, split_cells, trimmed, without_comment
from breathclick.recordings.tables.table import Table, too_many_cells

_INTERVAL = re.compile(r"\W*(\d[\d.,]*(?:[eE][-+]?\d+)?) ?([mµu]?sec)/sample", re.IGNORECASE)
_CHANNEL_COUNT = re.compile(r"\W*(\d{1,4}) channels?\W*$", re.IGNORECASE)
_CHANNEL_NUMBER = re.compile(r"CH ?\d+", re.IGNORECASE)
_NUMBERS = re.compile(r'[\s,;|"]*[-+]?(?:\.?\d[\d.,]*(?:e[-+]?\d+)?|nan)"? *(?:[\t,;|]|$)', re.IGNORECASE)

_Line = tuple[int, str]


@dataclass(frozen=True)
class _BiopacHeader:
    titles: tuple[str, ...]
    interval_s: float
    separator: str
    ticks_per_second: float | None  # None where there is no time column, or its unit is not stated
    leading: int  # 1 where there is a time column
    sample_counts: tuple[float, ...]


def read_biopac(file: StoredFile, head: Sequence[str]) -> Table | None:
    """None if the file's first lines, `head`, are not BIOPAC's."""
    if not any(map(_INTERVAL.match, head)) or not any(map(_CHANNEL_COUNT.match, head)):
        return None
    notes: list[str] = []
    table = table_of_blocks(file.name, lambda: (block for _, block in _blocks(file, notes)), notes)
    counts = next((header.sample_counts for header, _ in _blocks(file, notes)), ())
    short = {
        at: count for at, count in enumerate(counts[: len(table.headings) - 1], 1) if 0 < count < 0.99 * max(counts)
    }
    return replace(table, untimed_columns=frozenset(at for at in short if _is_packed(table, at, int(short[at]))))


def _is_packed(table: Table, column: int, count: int) -> bool:
    """Whether a channel's few samples fill the first rows. It was then slower or shorter, and nothing says which."""
    cells = (cells[column] for _, cells in table.rows())
    return all(islice(cells, count)) and not any(islice(cells, 10))


def _blocks(file: StoredFile, notes: list[str]) -> Iterator[tuple[_BiopacHeader, Block]]:
    lines, ahead = tee(enumerate(file.lines(), 1))
    block_numbers = accumulate("/sample" in line and _INTERVAL.match(line) is not None for _, line in ahead)
    for number, block_lines in groupby(lines, lambda _: next(block_numbers)):
        if number:
            header, rest = _read_header(file.name, block_lines)
            rows = _rows(file.name, header, rest, notes)
            if header.leading and header.ticks_per_second is None:  # the stated interval is all there is to go by
                rows = ((line, "", values) for line, _, values in rows)
            yield header, Block(header.titles, header.interval_s, header.ticks_per_second or 1.0, rows)


def _read_header(name: str, lines: Iterator[_Line]) -> tuple[_BiopacHeader, Iterator[_Line]]:
    first_line, first_text = next(lines)
    interval = _INTERVAL.match(first_text)
    count = next((int(found[1]) for _, line in islice(lines, 5) if (found := _CHANNEL_COUNT.match(line))), 0)
    top = list(islice(lines, 2 * count + limits.MAX_TITLE_LINES))
    data_at = next((at for at, (_, line) in enumerate(top) if _NUMBERS.match(line)), len(top))
    if not interval or not count or data_at < 2 * count:
        raise BreathclickError(
            f"{name}, line {first_line}: the BIOPAC header does not name each channel and its unit; export it again."
        )
    described = [line.strip(' \t,;|"') for _, line in top[: 2 * count]]
    titles = tuple(f"{title} ({unit})" if unit else title for title, unit in zip(*[iter(described)] * 2, strict=True))
    first_rows = [line for _, line in top[data_at : data_at + 3]]
    separator = next((mark for mark in "\t;|," if any(mark in line for line in first_rows)), "\t")
    if count == 1 and separator == "," and not any("," in line for _, line in top[2 * count : data_at]):
        separator = "\t"  # a lone column with decimal commas
    above, rows = (
        [trimmed(split_cells(without_comment(line), separator)) for _, line in part]
        for part in (top[2 * count : data_at], top[data_at : data_at + 3])
    )
    numbering = next((cells for cells in above if any(map(_CHANNEL_NUMBER.fullmatch, cells))), None)
    leading = int(max(map(len, [*rows, numbering or []])) > count)
    counts = next((cells for cells in above if cells and cells[-1].endswith("samples")), [])
    if numbering and rows and not counts and _counts_samples(rows[0], leading):
        counts, data_at = rows[0], data_at + 1
    interval_s = either_decimal(interval[1]) / (read_heading(interval[2]).unit(TICKS_PER_SECOND) or 1.0)
    header = _BiopacHeader(
        titles,
        interval_s if interval_s > 0 else math.nan,
        separator,
        read_heading(numbering[0]).unit(TICKS_PER_SECOND) if numbering and leading else None,
        leading,
        tuple(either_decimal(cell.removesuffix("samples")) for cell in counts[leading:]),
    )
    return header, chain(top[data_at:], lines)


def _counts_samples(cells: list[str], leading: int) -> bool:
    """Whether the first row of numbers is the one that counts each channel's samples. That one has no time."""
    return (
        not cells[0] if leading else all(number >= 1 and number.is_integer() for number in map(either_decimal, cells))
    )


def _rows(
    name: str, header: _BiopacHeader, lines: Iterator[_Line], notes: list[str]
) -> Iterator[tuple[int, str, list[str]]]:
    width = header.leading + len(header.titles)
    for number, line in lines:
        if _NUMBERS.match(line):
            cells = trimmed(split_cells(without_comment(line), header.separator))
            if len(cells) > width:
                raise too_many_cells(name, number, cells, width)
            yield number, "".join(cells[: header.leading]), cells[header.leading :]
        elif any(map(str.isalnum, line)):
            add_note(notes, f"{name}: lines of text among the samples were left out.")
