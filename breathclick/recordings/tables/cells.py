"""The cells of a line, and numbers as people and spreadsheets spell them."""

import csv
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np

from breathclick.core.samples import Floats
from breathclick.recordings.limits import MAX_VALUE

DecimalMark = Literal[".", ","]

_MISSING = {"", "-", "--", "\u2013", "\u2014", "?", "na", "n/a", "#n/a", "#nv", "nan", "-nan", "null", "none", "nil"}
_TIDY = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'"})
_OTHER_MARK: dict[DecimalMark, DecimalMark] = {".": ",", ",": "."}
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?:[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+|\d+|(?=[{mark}]\d))(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, other in _OTHER_MARK.items()
}
_CLOCK = re.compile(r"\d:\d\d")
_ROW_COMMENT = re.compile(r'(?:^|(?<=[\t ,;|]))"?#[*\d ].*')  # and not a spreadsheet's #N/A or #DIV/0!


def split_cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = line.strip().replace("\t", " ")
    elif '"' not in line:
        return [cell.strip() for cell in line.split(separator)] if line else []
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]


def without_comment(line: str) -> str:
    """LabChart appends a comment to the row of its moment, as "#* mark" or "#2 mark"."""
    return _ROW_COMMENT.sub("", line) if "#" in line else line


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in _MISSING


def _tidy(cell: str) -> str:
    """Without what spreadsheets wrap around a number to keep it as text."""
    plain = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_TIDY)
    return plain.strip().removeprefix("=").strip("\"'")


def _marks_that_fit(cell: str) -> list[DecimalMark]:
    tidy = _tidy(cell)
    return [mark for mark, number in _NUMBER.items() if number.fullmatch(tidy)]


def is_number(cell: str) -> bool:
    return bool(_marks_that_fit(cell))


def is_clock(cell: str) -> bool:
    return bool(_CLOCK.search(cell)) and sum(map(str.isdigit, cell)) > sum(map(str.isalpha, cell))


def is_value(cell: str) -> bool:
    return is_number(cell) or is_clock(cell)


def is_text(cell: str) -> bool:
    return not is_value(cell) and not is_missing(cell)


def _proven_mark(cells: Iterable[str]) -> DecimalMark | None:
    for cell in cells:
        if ("." in cell or "," in cell) and len(marks := _marks_that_fit(cell)) == 1:
            return marks[0]
    return None


def _mark_beside_grouping(cells: Sequence[str]) -> DecimalMark | None:
    """A column that goes from 950 to 1,000 is grouping its thousands, which leaves the other sign for decimals."""
    numbers = [_tidy(cell).lstrip("+-") for cell in cells if is_number(cell)]
    bare = [float(number) for number in numbers if number.isdecimal()]
    for grouping, mark in _OTHER_MARK.items():
        leading = [int(found[1]) for number in numbers if (found := re.match(rf"(\d+)[{grouping}]", number))]
        if leading and bare and 10 * min(leading) < max(bare) < 1000:
            return mark
    return None


def decimal_mark(column: Sequence[str], neighbours: Sequence[Sequence[str]]) -> DecimalMark:
    """In 1,234 the comma may mark decimals or thousands, so other cells have to settle it.

    Where none can, every number of the column is spelled alike, and the choice changes only the signal's scale.
    """
    clues = (find(cells) for find in (_proven_mark, _mark_beside_grouping) for cells in (column, *neighbours))
    return next(filter(None, clues), "," if any("," in cell for cell in column) else ".")


def parse_number(cell: str, mark: DecimalMark) -> float:
    """NaN for an empty cell. Anything else that is no number raises ValueError, with the cell as its argument."""
    if is_missing(cell):
        return math.nan
    tidy = _tidy(cell)
    if tidy.lower().lstrip("+-") in ("inf", "infinity"):
        return math.nan
    if not _NUMBER[mark].fullmatch(tidy):
        raise ValueError(cell)
    number = float(re.sub(rf"[^-+\deE{mark}]", "", tidy).replace(",", "."))
    return number if abs(number) < MAX_VALUE else math.nan


def either_decimal(cell: str) -> float:
    """A number that a program wrote, with either decimal mark and no grouping. Anything else is NaN."""
    try:
        number = float(cell.replace(",", "."))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan


def parse_numbers(cells: Sequence[str], mark: DecimalMark) -> Floats:
    """`parse_number` for a column, and far faster where the cells are plain."""
    joined = "\n".join(cells)
    if "_" not in joined and (mark == "." or "." not in joined):
        try:
            numbers = np.array(cells if mark == "." else [cell.replace(",", ".") for cell in cells], dtype=np.float64)
        except ValueError:
            pass
        else:
            return np.where(np.abs(numbers) < MAX_VALUE, numbers, np.nan)
    return np.array([parse_number(cell, mark) for cell in cells], dtype=np.float64)


def quoted(cell: str) -> str:
    """A cell as a message may quote it."""
    text = "".join(character if character.isprintable() else "?" for character in cell.strip()[:41])
    return f'"{text[:40]}..."' if len(text) > 40 else f'"{text}"'
