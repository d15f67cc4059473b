"""Reads the TOML file that describes a device's packets."""

import difflib
import re
import uuid
from collections.abc import Collection
from pathlib import Path
from typing import Any, TypeVar

import tomli

from breathclick.core.errors import BreathclickError
from breathclick.core.folders import user_folder
from breathclick.core.storage import check_format, read_bytes
from breathclick.core.text import decode_text
from breathclick.sensors.protocols.layout import (
    BUILT_IN,
    CHECKSUMS,
    MAX_RECORD_BYTES,
    TYPES,
    BinaryRecords,
    Field,
    Layout,
    TextRecords,
)

T = TypeVar("T")

FORMAT = 1
MAX_LAYOUT_BYTES = 64 * 1024
_FIELDS = ("magnitude", "phase", "time", "counter", "skip")
_TIME_UNITS = {"s": 1.0, "ms": 1e3, "us": 1e6}
_KEYS = ("rate_hz", "scale", "time_unit", "start", "stop", "characteristic", "write_characteristic", "baud")
_WRONG_TYPE: dict[type, str] = {
    str: "{key} has the wrong kind of value; put it in quotes.",
    list: "{key} has the wrong kind of value; make it a list in square brackets.",
    dict: "{key} has the wrong kind of value; make it a table, as in [{key}].",
}
_STRAIGHT_QUOTES = str.maketrans("\u201c\u201d\u201e\u00a0", '""" ')


def load_layout(name_or_path: str) -> Layout:
    """A built-in layout, one of the user's layouts folder, or a file."""
    if name_or_path in BUILT_IN:
        return BUILT_IN[name_or_path]
    path = Path(name_or_path)
    if path.name == name_or_path and not path.suffix:
        path = user_folder() / "layouts" / f"{name_or_path}.toml"
        if not path.exists():
            raise BreathclickError(
                f'There is no layout "{name_or_path}"; choose {" or ".join(BUILT_IN)}, or save yours as {path}.'
            )
    return parse_layout(decode_text(read_bytes(path, MAX_LAYOUT_BYTES), str(path)), str(path))


def parse_layout(text: str, name: str) -> Layout:
    try:
        values = tomli.loads(text.translate(_STRAIGHT_QUOTES))
    except tomli.TOMLDecodeError as error:
        raise BreathclickError(
            f"{name}, line {error.lineno}: this is not TOML ({error.msg}); mend that line."
        ) from error
    except (RecursionError, ValueError) as error:
        raise BreathclickError(f"{name} is nested too deeply or holds too long a number; simplify it.") from error
    check_format(values.get("format", FORMAT), FORMAT, name)
    top = _Section(name, text, values, ("format", "name", "text", "binary", *_KEYS))
    if ("text" in values) == ("binary" in values):
        raise BreathclickError(f"{name} must describe one kind of record; give it either [text] or [binary].")
    records = _text_records(top) if "text" in values else _binary_records(top)
    usual = Layout(records)
    return Layout(
        records,
        top.number("rate_hz", 2, 10_000) if "rate_hz" in values else None,
        top.number("scale", -1e12, 1e12) if "scale" in values else usual.scale,
        _TIME_UNITS[top.choice("time_unit", _TIME_UNITS, "ms")],
        top.hex("start"),
        top.hex("stop"),
        top.uuid("characteristic", usual.characteristic),
        top.uuid("write_characteristic", usual.write_characteristic),
        int(top.number("baud", 300, 12_000_000)) if "baud" in values else usual.baud,
    )


def _text_records(top: "_Section") -> TextRecords:
    section = top.section("text", ("fields", "labels"))
    fields = tuple(name for name, _ in section.fields("fields", _FIELDS, typed=False))
    labels = section.section("labels", _FIELDS[:-1])
    for key, names in (("fields", fields), ("labels", labels.values)):
        if names and "magnitude" not in names:
            raise section.error_at(key, f'{key} has no "magnitude"; add it.')
    if not labels.values:
        return TextRecords(fields)
    return TextRecords(fields, {labels.get(name, str, "").lower(): name for name in labels.values})


def _binary_records(top: "_Section") -> BinaryRecords:
    section = top.section("binary", ("sync", "header", "sample", "samples", "byte_order", "checksum"))
    checksum = section.choice("checksum", ("none", *CHECKSUMS), "none")
    records = BinaryRecords(
        section.fields("sample", ("magnitude", "phase", "skip"), typed=True),
        section.fields("header", ("time", "counter", "skip"), typed=True),
        section.hex("sync"),
        int(section.number("samples", 1, MAX_RECORD_BYTES)) if "samples" in section.values else 1,
        "big" if section.choice("byte_order", ("little", "big"), "little") == "big" else "little",
        None if checksum == "none" else checksum,
    )
    if "magnitude" not in dict(records.sample):
        raise section.error_at("sample", 'sample has no magnitude; add one, as in sample = ["magnitude:f32"].')
    if records.size > MAX_RECORD_BYTES:
        raise section.error_at("samples", f"a record of {records.size} bytes is over the limit of {MAX_RECORD_BYTES}.")
    return records


class _Section:
    def __init__(self, name: str, text: str, values: dict[str, Any], keys: Collection[str]) -> None:
        self._name, self._text, self.values = name, text, values
        for key in values:
            self._known(key, key, keys, "setting")

    def error_at(self, key: str, sentence: str) -> BreathclickError:
        found = re.search(rf"(?m)^[^#\n]*?\b{re.escape(key)}\s*[=\]]", self._text)
        line = self._text.count("\n", 0, found.start()) + 1 if found else 0
        return BreathclickError(f"{self._name}, line {line}: {sentence}" if line else f"{self._name}: {sentence}")

    def get(self, key: str, expected: type[T], default: T) -> T:
        value = self.values.get(key, default)
        if not isinstance(value, expected):
            raise self.error_at(key, _WRONG_TYPE[expected].format(key=key))
        return value

    def section(self, key: str, keys: Collection[str]) -> "_Section":
        return _Section(self._name, self._text, self.get(key, dict, {}), keys)

    def number(self, key: str, low: float, high: float) -> float:
        value = self.values[key]
        if type(value) not in (int, float) or not low <= value <= high or value == 0:
            raise self.error_at(key, f"{key} cannot be used; make it a number from {low:g} to {high:g}, and not 0.")
        return float(value)

    def choice(self, key: str, choices: Collection[str], default: str) -> str:
        return self._known(key, self.get(key, str, default).strip().lower(), choices, key)

    def hex(self, key: str) -> bytes:
        try:
            return bytes.fromhex(self.get(key, str, "").lower().replace("0x", "").replace(",", " "))
        except ValueError as error:
            raise self.error_at(key, f'{key} cannot be read; make it bytes in hexadecimal, as in "A5 5A".') from error

    def uuid(self, key: str, default: str) -> str:
        text = self.get(key, str, default).strip()
        try:
            return str(uuid.UUID(f"0000{text}-0000-1000-8000-00805f9b34fb" if len(text) == 4 else text))
        except ValueError as error:
            raise self.error_at(key, f'{key} is no UUID; write it like "{default}".') from error

    def fields(self, key: str, names: Collection[str], typed: bool) -> tuple[Field, ...]:
        fields: list[Field] = []
        for entry in self.get(key, list, []):
            name, _, kind = (part.strip() for part in str(entry).lower().partition(":"))
            if name != "skip" and name in dict(fields):
                raise self.error_at(key, f'{key} names "{name}" twice; call one of them "skip".')
            fields.append(
                (self._known(key, name, names, "field"), self._known(key, kind, TYPES, "type") if typed else "")
            )
        return tuple(fields)

    def _known(self, key: str, word: str, choices: Collection[str], what: str) -> str:
        if word not in choices:
            if near := difflib.get_close_matches(word.lower(), choices, n=1):
                raise self.error_at(key, f'there is no {what} "{word}" here; did you mean "{near[0]}"?')
            raise self.error_at(key, f'there is no {what} "{word}" here; choose from {", ".join(choices)}.')
        return word
