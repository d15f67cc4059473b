"""A TOML file as a caregiver's editor leaves it, with errors that show the line, the cause and the fix."""

import bisect
import contextlib
import re
from collections.abc import Iterator, Sequence
from typing import Any

import tomli

from breathclick.control.toml_values import BadValueError, suggest
from breathclick.core.errors import DamagedFileError
from breathclick.core.storage import check_format
from breathclick.core.text import decode_text

MAX_BYTES = 256 * 1024
MAX_LINES = 5000
MAX_NESTING = 10

KeyPath = tuple[str | int, ...]  # the keys, in lower case, and the list positions that lead to a value

_DOUBLE_QUOTES = '"\u201c\u201d\u201e\u00ab\u00bb'
_SINGLE_QUOTES = "'\u2018\u2019\u201a"
_AFTER_STRING = r"(?=[^\S\n]*(?:[,\]}=#]|$))"
_TOKEN = re.compile(
    r"(?P<sound>#.*"
    r'|"""[\s\S]*?"{3,5}|\'\'\'[\s\S]*?\'{3,5}'
    rf"""|(?:"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'){_AFTER_STRING})"""
    rf"|[{_DOUBLE_QUOTES}](?P<double>.{{0,2000}}?)[{_DOUBLE_QUOTES}]{_AFTER_STRING}"
    rf"|[{_SINGLE_QUOTES}](?P<single>.{{0,2000}}?)[{_SINGLE_QUOTES}]{_AFTER_STRING}"
    rf"|(?P<unclosed>[{_DOUBLE_QUOTES}{_SINGLE_QUOTES}].*)"
    r"|(?P<space>[\u00a0\u2000-\u200b\u202f\u3000\ufeff])"
    r"|(?P<dash>[\u2013\u2212])",
    re.MULTILINE,
)
_SYNTAX_ADVICE = (  # by how tomli's message begins
    (("Cannot overwrite", "Cannot declare", "Duplicate"), "this is set twice.", "Keep only one of the two."),
    (
        ("Unescaped", "Invalid hex", "Escaped"),
        "a backslash cannot stand alone inside double quotes.",
        "Write each backslash twice.",
    ),
    (("Illegal character", "Unterminated", "Expected \"'", "Found invalid"), "a quote is not closed.", "Close it."),
    (("Unclosed inline",), "a } or a comma is missing.", 'Write an action like { key = "right" }.'),
    (("Unclosed array",), "a ] or a comma is missing.", "Put a comma between actions, and ] after the last."),
    (("Invalid value",), "a value is missing, or has no quotes.", 'Put words in quotes, like { key = "right" }.'),
)


class TomlFile:
    def __init__(self, content: bytes, name: str) -> None:
        self.name = name
        self.text = decode_text(content, name)
        if self.text.count("\n") > MAX_LINES:
            raise DamagedFileError(f"{name} has more than {MAX_LINES:,} lines; is it the right file?")
        try:
            self.table = self._parse()
        except DamagedFileError:
            self.text = _TOKEN.sub(_straighten, self.text)
            self.table = self._parse()

    def check_format(self, newest: int) -> None:
        """Comes first, since a newer file may hold anything. A file with no number is in format 1."""
        number = next((value for key, value in self.table.items() if key.casefold() == "format"), 1)
        try:
            check_format(number, newest, self.name)
        except DamagedFileError:
            raise self.error(("format",), "this is not a format number.", f"Write format = {newest}.") from None

    def fields(self, place: KeyPath, value: object, known: Sequence[str] | None, noun: str) -> dict[str, Any]:
        """A table's entries under lower-case names, which must be among `known` if that is given."""
        if not isinstance(value, dict):
            raise self.error(
                place, "a heading is needed here.", f"Write [{'.'.join(map(str, place))}] on its own line."
            )
        fields: dict[str, Any] = {}
        for written, entry in value.items():
            key = written.casefold()
            if known is not None and key not in known:
                fix = suggest(key, known, f"Choose from {', '.join(known)}.")
                raise self.error((*place, key), f'there is no {noun} called "{written[:40]}".', fix)
            if key in fields:
                raise self.error((*place, key), f"{key} is set twice.", "Keep only one of the two.")
            fields[key] = entry
        return fields

    @contextlib.contextmanager
    def at(self, place: KeyPath) -> Iterator[None]:
        """Gives a bad value its place in the file."""
        try:
            yield
        except BadValueError as error:
            raise self.error(place, error.cause, error.fix) from None

    def error(self, place: KeyPath, cause: str, fix: str) -> DamagedFileError:
        lines = self.text.split("\n")
        found = bisect.bisect_left(range(len(lines)), True, key=lambda last: _holds(lines, last, place))
        return self._error_on(min(found + 1, len(lines)), cause, fix)

    def _error_on(self, number: int, cause: str, fix: str) -> DamagedFileError:
        shown = self.text.split("\n")[number - 1].strip()[:160]
        lines = (f"{self.name}, line {number}: {cause}", f"    {shown}", fix)
        return DamagedFileError("\n".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line) for line in lines))

    def _parse(self) -> dict[str, Any]:
        depth = 0
        for number, line in enumerate(_TOKEN.sub(_blank, self.text).split("\n"), 1):
            for bracket in re.findall(r"[][{}]", line):
                depth += 1 if bracket in "[{" else -1
                if depth > MAX_NESTING:
                    raise self._error_on(number, "too many brackets are open.", f"Nest at most {MAX_NESTING} deep.")
        try:
            return tomli.loads(self.text)
        except tomli.TOMLDecodeError as error:
            general = (
                "this line cannot be understood.",
                'Write it like single = { key = "right" }, or begin it with #.',
            )
            cause, fix = next((advice for starts, *advice in _SYNTAX_ADVICE if error.msg.startswith(starts)), general)
            raise self._error_on(self._line_at_fault(error), cause, fix) from None
        except (ValueError, RecursionError):
            raise DamagedFileError(f"{self.name} holds a number or name that is far too long; shorten it.") from None

    def _line_at_fault(self, error: tomli.TOMLDecodeError) -> int:
        """A missing bracket is noticed only at whatever comes next, which may be lines further down."""
        before = _TOKEN.sub(_blank, self.text[: error.pos])
        if error.pos >= len(self.text) or error.msg.startswith("Unclosed"):
            return before.rstrip().count("\n") + 1
        return error.lineno


def comments_in(text: str) -> list[str]:
    return [token[0] for token in _TOKEN.finditer(text) if token[0].startswith("#")]


def _blank(token: re.Match[str]) -> str:
    return "" if token[0].startswith("#") else "x" + "\n" * token[0].count("\n")


def _straighten(token: re.Match[str]) -> str:
    """Undoes what a word processor did to the syntax, and leaves what is inside the quotes as it is."""
    match token.lastgroup:
        case "double":
            return '"' + re.sub(r'(?<!\\)"', r'\\"', token["double"]) + '"'
        case "single":
            return f"'{token['single']}'"
        case "space":
            return " "
        case "dash":
            return "-"
    return token[0]


def _holds(lines: list[str], last: int, place: KeyPath) -> bool:
    """Whether the file has reached `place` by line `last`. TOML parsers keep no positions, so the start is parsed."""
    for end in range(last + 1, last + 20):
        for closers in ("", "]", "}", "]}", "}]", "]}]", '"""', '"""}', '"""}]'):
            try:
                value: Any = tomli.loads("\n".join([*lines[:end], closers]))
            except tomli.TOMLDecodeError:
                continue
            for step in place:
                if isinstance(value, dict):
                    value = next((entry for key, entry in value.items() if key.casefold() == step), None)
                else:
                    value = (
                        value[step] if isinstance(value, list) and isinstance(step, int) and step < len(value) else None
                    )
            return value is not None
    return True
