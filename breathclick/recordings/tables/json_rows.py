"""JSON Lines, or one JSON list of samples, as a table."""

import json
import re
from collections.abc import Iterator
from itertools import islice

from breathclick.core.errors import BreathclickError
from breathclick.recordings import limits
from breathclick.recordings.stored_file import StoredFile
from breathclick.recordings.tables.table import Row, Table

_OUTER_LIST = re.compile(r"\s*\[(?=\s*[{\[])")
_BETWEEN = re.compile(r"(?:[\s,\]]+|(?://|```|#).*)*+")
_BEGINNING = re.compile(_BETWEEN.pattern + r'(\{\s*"|\[\s*[-\d{\[])')
_LOOK_AT_ROWS = 500


def is_json(file: StoredFile) -> bool:
    return bool(_BEGINNING.match(next(file.text(), "")))


def read_json(file: StoredFile) -> Table:
    keys = dict.fromkeys(key for _, cells in islice(_objects(file), _LOOK_AT_ROWS) for key in cells)

    def rows() -> Iterator[Row]:
        for line, cells in _objects(file):
            yield line, [cells.get(key, "") for key in keys]

    return Table(file.name, tuple("" if key.isdecimal() else key for key in keys), rows, [])


def _objects(file: StoredFile) -> Iterator[tuple[int, dict[str, str]]]:
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)  # cells are text, as in any table
    pieces = file.text()
    text, at, line, exhausted = next(pieces, ""), 0, 1, False
    if outer := _OUTER_LIST.match(text):
        at, line = outer.end(), 1 + outer[0].count("\n")
    while True:
        if not exhausted and len(text) - at < limits.MAX_LINE_CHARACTERS:
            piece = next(pieces, None)
            text, at, exhausted = text[at:] + (piece or ""), 0, piece is None
            continue
        between = _BETWEEN.match(text, at)
        if between and between[0]:
            at, line = between.end(), line + between[0].count("\n")
            continue
        if at == len(text):
            return
        try:
            value, end = decoder.raw_decode(text, at)
            cells = dict(_flatten(value, "", 0))
        except (ValueError, RecursionError) as error:
            raise BreathclickError(
                f"{file.name}, line {line}: this is not a JSON sample of at most {limits.MAX_LINE_CHARACTERS:,} "
                f"characters and {limits.MAX_JSON_DEPTH} levels; mend it, or export one sample to a line."
            ) from error
        yield line, cells
        at, line = end, line + text.count("\n", at, end)


def _flatten(value: object, name: str, depth: int) -> Iterator[tuple[str, str]]:
    if depth > limits.MAX_JSON_DEPTH or (isinstance(value, list) and len(value) > limits.MAX_COLUMNS):
        raise ValueError(name)
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from _flatten(inner, f"{name}.{key}" if name else str(key), depth + 1)
    else:
        yield name or "1", "" if value is None else str(value)
