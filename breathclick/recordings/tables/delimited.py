"""Finds the table in a text file: its separator, its headings, and where its title rows end."""

import csv
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, zip_longest

from breathclick.core.errors import BreathclickError
from breathclick.recordings.headings import is_unit
from breathclick.recordings.recording import add_note
from breathclick.recordings.stored_file import StoredFile
from breathclick.recordings.tables.cells import is_missing, is_number, is_text, is_value, split_cells, trimmed
from breathclick.recordings.tables.table import Row, Table, too_many_cells

_SEPARATORS = ("\t", ";", "|", ",", " ")  # commas and spaces come last because they also occur inside cells
_COMMENT = re.compile(r"\s*(%|//|```|#(?!N/A|NV\b|[A-Z/0]+[!?]))")  # and not a spreadsheet's #N/A or #DIV/0!
LOOK_AT_ROWS = 30
_STATED_RATE = re.compile(r"(?i)\b(?:sampl\w*[ _]?(?:rate|frequency)|fs)\W*(?:hz\W*)?(\d+(?:[.,]\d+)?)\s*(k?)")


def read_delimited(file: StoredFile, head: list[str]) -> Table:
    """`head` is the file's first lines."""
    separator = _find_separator(head)
    rows = [_without_comment(split_cells(line, separator)) for line in head]
    start, header_lines = _find_start(head, rows)
    headings = _join_headings([split_cells(head[index].lstrip("#%/ "), separator) for index in header_lines])
    title = head[: header_lines[0] if header_lines else start]
    rate_hz = _stated_rate(title)
    if opensignals := _opensignals_headings(title):
        headings = opensignals
    elif not headings:
        headings = ("",) * max((len(trimmed(row)) for row in rows[start : start + LOOK_AT_ROWS]), default=0)
    notes: list[str] = []
    return Table(file.name, headings, lambda: _rows(file, separator, start, headings, notes), notes, rate_hz)


def _reader(lines: Iterable[str], separator: str) -> "csv._reader":  # type: ignore[name-defined]
    if separator == " ":
        lines = (line.strip().replace("\t", " ") for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)


def _without_comment(cells: list[str]) -> list[str]:
    """A row of values without the remark that may follow them."""
    at = next((at for at, cell in enumerate(cells) if at > 1 and cell[:1] == "#" and _is_comment(cell)), None)
    return cells[:at] if at and is_value(cells[at - 1]) else cells


def _is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def _find_separator(head: list[str]) -> str:
    """The first that cuts most lines into several cells, one of them a value. A lone column gets a tab."""
    filled = [line for line in head if line.strip() and not _is_comment(line)]
    body = [line for line in filled if any(map(str.isdigit, line))][-LOOK_AT_ROWS:]
    if not body:
        return next((separator for separator in _SEPARATORS if filled and separator in filled[-1]), "\t")
    shares = {
        separator: sum(len(cells := split_cells(line, separator)) > 1 and any(map(is_value, cells)) for line in body)
        for separator in _SEPARATORS
    }
    best = max(shares.values())
    separator = next(separator for separator in _SEPARATORS if shares[separator] >= 0.8 * best)
    lone_values = sum(map(is_number, body))
    if separator in ", " and lone_values >= 0.8 * len(body):  # 499,879 is one number unless two headings stand above it
        above = [line for line in filled if not is_number(line)]
        if not above or len(split_cells(above[-1], separator)) == 1:
            return "\t"
    return separator if best > lone_values or separator in ", " else "\t"


def _find_start(head: list[str], rows: list[list[str]]) -> tuple[int, list[int]]:
    """The index of the first line of data, and those of the lines of headings."""
    filled = [index for index, row in enumerate(rows) if any(row)]
    valued = [index for index in filled if any(map(is_value, rows[index][:20])) and not _is_comment(head[index])]
    if not valued:
        return len(head), filled[-1:]
    usual = [rows[index] for index in valued[-LOOK_AT_ROWS:]]
    width = Counter(len(row) for row in reversed(usual)).most_common(1)[0][0]
    usual = [row for row in usual if len(row) == width]
    numeric = [at for at in range(min(width, 20)) if 2 * sum(is_value(row[at]) for row in usual) >= len(usual)]

    def is_data(index: int) -> bool:
        cells = [rows[index][at] for at in numeric if at < len(rows[index])]
        return len(cells) == len(numeric) and not any(map(is_text, cells))

    def is_heading(index: int) -> bool:
        row = trimmed(rows[index])
        if row[0].endswith("="):  # a setting and its values
            return False
        return 2 * len(row) >= min(width, 3) and any(map(is_text, row)) and not any(map(is_value, row))

    run = next((at for at in range(len(valued)) if all(map(is_data, valued[at : at + 3]))), 0)
    above = [index for index in filled if index < valued[run]]
    candidates = [index for index in above if is_heading(index)]
    headings = [index for index in candidates if not _is_comment(head[index])] or [
        index for index in candidates if width > 1 and len(rows[index]) >= width
    ]
    if not headings:
        numbered = above and len(rows[above[-1]]) == width > 1 and not _is_comment(head[above[-1]])  # time,1,2
        return valued[run], above[-1:] if numbered and not is_value(rows[above[-1]][0]) and above[-1] == 0 else []
    under_a_heading = len(headings) > 1 and len(rows[headings[-2]]) >= len(trimmed(rows[headings[-1]]))
    has_units = under_a_heading and any(map(is_unit, rows[headings[-1]])) and rows[headings[-1]][0] != "t"
    return headings[-1] + 1, headings[-2:] if has_units else headings[-1:]


def _join_headings(lines: list[list[str]]) -> tuple[str, ...]:
    """A second line holds the units."""
    if len(lines) < 2:
        return tuple(trimmed(lines[0])) if lines else ()
    pairs = zip_longest(trimmed(lines[0]), trimmed(lines[1]), fillvalue="")
    return tuple(name if is_missing(unit) else f"{name} ({unit.strip('()[]')})" for name, unit in pairs)


def _stated_rate(title: list[str]) -> float | None:
    """None if there are several, since nothing says which is the signal's."""
    found = _STATED_RATE.findall("\n".join(title))
    rates_hz = {float(number.replace(",", ".")) * (1000 if kilo else 1) for number, kilo in found}
    return rates_hz.pop() if len(rates_hz) == 1 else None


def _opensignals_headings(title: list[str]) -> tuple[str, ...]:
    """OpenSignals describes its columns in a line of JSON, and says there what was plugged into each port."""
    if len(title) < 2 or "OpenSignals" not in title[0]:
        return ()
    headings = []
    try:
        for device in sorted(json.loads(title[1].lstrip("# ")).values(), key=lambda device: device.get("position", 0)):
            sensors = dict(zip(device["label"], device["sensor"], strict=False))
            headings += [f"{sensors[name]} {name}" if name in sensors else str(name) for name in device["column"]]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return ()
    return tuple(headings)


def _rows(file: StoredFile, separator: str, start: int, headings: tuple[str, ...], notes: list[str]) -> Iterator[Row]:
    width, header = len(headings), list(headings)
    lines = islice(file.lines(), start, None)
    reader = _reader(("" if line[:1] in "#%/`" and _is_comment(line) else line for line in lines), separator)
    blanks_are_samples = width == 1 and _has_few_blanks(islice(file.lines(), start, start + LOOK_AT_ROWS))
    short: Row | None = None
    line = start
    try:
        for cells in reader:
            line = start + reader.line_num
            if len(cells) == width and cells[0] and short is None and cells != header:
                yield line, cells
                continue
            if not (used := trimmed(cells)):
                if blanks_are_samples and line > start + 1:
                    yield line, [""]
                continue
            if short is not None:  # more follows, so its last cells were merely left off
                yield short[0], short[1] + [""] * (width - len(short[1]))
                short = None
            if len(used) > width and len(used := _without_comment(used)) > width:
                if separator == "," and not any(map(is_text, used)) and not any("." in cell for cell in used):
                    raise BreathclickError(
                        f"{file.name}, line {line}: there are {len(used)} cells for {width} columns; mend that line "
                        "or, if the numbers have decimal commas, save the file with semicolons between the cells."
                    )
                raise too_many_cells(file.name, line, used, width)
            if len(cells) < width:
                short = (line, cells)
            elif cells[:width] != header:
                yield line, cells[:width]
    except csv.Error as error:
        raise BreathclickError(
            f"{file.name}, line {line + 1}: a quotation mark is out of place or never closed; remove it."
        ) from error
    if short is not None:
        add_note(notes, f"{file.name}, line {short[0]}: the last line is incomplete and was left out.")


def _has_few_blanks(lines: Iterable[str]) -> bool:
    """In a lone column a blank line is an empty cell, unless the whole file is double-spaced."""
    blank = [not line.strip() for line in lines]
    return 3 * sum(blank) < len(blank)
