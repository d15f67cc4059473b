"""Rows of cells under headings: what every layout of text is read into."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from breathclick.core.errors import BreathclickError
from breathclick.core.storage import check_format
from breathclick.recordings import limits
from breathclick.recordings.recording import FORMAT, FORMAT_COLUMN
from breathclick.recordings.tables.cells import DecimalMark, decimal_mark, is_number, quoted

Row = tuple[int, list[str]]  # the line's number, and a cell for each heading

_BATCH_CELLS = 50_000
_BATCH_ROWS = 4096


@dataclass(frozen=True)
class Table:
    name: str
    headings: tuple[str, ...]  # a column without one has ""
    rows: Callable[[], Iterator[Row]]
    notes: list[str]
    rate_hz: float | None = None  # where the file states it
    is_evenly_spaced: bool = False  # the format promises `rate_hz`, so no column's times count
    time_column: int | None = None  # where the format fixes it
    untimed_columns: frozenset[int] = frozenset()  # those whose samples do not lie on the rows' times

    def __post_init__(self) -> None:
        if len(self.headings) > limits.MAX_COLUMNS:
            raise BreathclickError(
                f"{self.name} has more than the limit of {limits.MAX_COLUMNS:,} columns; export one sample to a line."
            )

    def batches(self) -> Iterator[list[Row]]:
        rows, size = self.rows(), min(_BATCH_ROWS, max(200, _BATCH_CELLS // max(1, len(self.headings))))
        while batch := list(islice(rows, size)):
            yield batch

    @cached_property
    def first_rows(self) -> list[Row]:
        """What every choice about the table is made from."""
        return next(self.batches(), [])

    def first_cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.first_rows]

    def holds_numbers(self, column: int) -> bool:
        return any(map(is_number, set(self.first_cells(column))))

    def decimal_mark(self, column: int) -> DecimalMark:
        neighbours = list(zip(*(cells[:20] for _, cells in self.first_rows[:200]), strict=True))
        return decimal_mark(self.first_cells(column), neighbours)

    def refuse_newer_format(self) -> None:
        if FORMAT_COLUMN in self.headings and self.first_rows:
            number = self.first_cells(self.headings.index(FORMAT_COLUMN))[0].strip()
            if number.isdecimal() and len(number) < 9:
                check_format(int(number), FORMAT, self.name)

    def line_error(self, line: int, sentence: str) -> BreathclickError:
        return BreathclickError(f"{self.name}, line {line}: {sentence}")


def too_many_cells(name: str, line: int, cells: list[str], width: int) -> BreathclickError:
    return BreathclickError(
        f"{name}, line {line}: there are {len(cells)} cells for {width} columns; "
        f"remove {quoted(cells[-1])}, or whatever else does not belong on that line."
    )
