"""The user's choices, and the file that keeps them."""

import contextlib
import dataclasses
import difflib
import json
from collections.abc import Iterator, Mapping, MutableMapping
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import tomli

from breathclick.control.settings import ControlSettings, HelpSettings
from breathclick.control.state import DEFAULT_MAPPING
from breathclick.core import storage
from breathclick.core.errors import BreathclickError, DamagedFileError
from breathclick.core.folders import user_folder
from breathclick.core.kinds import SensorKind
from breathclick.core.text import decode_text
from breathclick.monitor.settings import MonitorSettings

FORMAT = 1
MAX_BYTES = 64 * 1024
DEFAULT_PROFILE = "default"
LEAST_LIKENESS = 0.6
MOST_NAMED = 10  # sentences about unknown settings

Section = TypeVar("Section")


class Corner(StrEnum):
    TOP_LEFT = "top_left"
    TOP_RIGHT = "top_right"
    BOTTOM_LEFT = "bottom_left"
    BOTTOM_RIGHT = "bottom_right"


@dataclass(frozen=True)
class Settings:
    setup_done: bool = False
    setup_step: str = ""  # where an unfinished set-up goes on
    source: str = ""  # none has been chosen
    sensor: SensorKind | None = None  # for a source that offers several kinds
    profile: str = DEFAULT_PROFILE
    mapping: str = DEFAULT_MAPPING
    came_from: str = ""  # the mapping that breath left for this one, so that the way back outlives a reboot
    show_indicator: bool = True
    indicator_corner: Corner = Corner.BOTTOM_RIGHT
    control: ControlSettings = field(default_factory=ControlSettings)
    help: HelpSettings = field(default_factory=HelpSettings)
    monitor: MonitorSettings = field(default_factory=MonitorSettings)


def settings_path() -> Path:
    return user_folder() / "settings.toml"


def load_settings() -> storage.Loaded[Settings]:
    path = settings_path()
    if not path.is_file():
        return storage.Loaded(Settings())
    loaded = storage.load(path, lambda content: (parse_settings(content), _table_of(content)), MAX_BYTES)
    settings, table = loaded.value
    notices = [loaded.notice, *islice(_unknown_settings(Settings, table, ""), MOST_NAMED)]
    return storage.Loaded(settings, " ".join(filter(None, notices)) or None)


def save_settings(settings: Settings) -> None:
    """Comments stay, and so does a setting that is misspelt or from a newer release."""
    import tomlkit  # slow to import, and needed only once something changes

    check_size(settings)
    path, values = settings_path(), _values_of(settings)
    content = settings_as_toml(settings)
    with contextlib.suppress(BreathclickError, ValueError, TypeError, RecursionError):
        document = tomlkit.parse(decode_text(storage.read_bytes(path, MAX_BYTES), path.name))
        _update(document, values, Settings)
        edited = tomlkit.dumps(document).encode(errors="replace")
        if len(edited) <= MAX_BYTES and parse_settings(edited) == parse_settings(content):
            content = edited
    storage.save(path, content)


def check_size(settings: Settings) -> None:
    """Refuses what could not be read back. JSON needs no slow import, and is about as long."""
    if len(json.dumps(_values_of(settings))) > MAX_BYTES - 1024:
        raise BreathclickError("These settings are too long to keep; shorten the help message or command.")


def settings_as_toml(settings: Settings) -> bytes:
    import tomlkit

    return tomlkit.dumps(_values_of(settings)).encode(errors="replace")


def parse_settings(content: bytes) -> Settings:
    name, stored = settings_path().name, _table_of(content)
    storage.check_format(stored.get("format"), FORMAT, name)
    try:
        return _section(Settings, stored)
    except (BreathclickError, OverflowError) as error:
        raise DamagedFileError(f"{name}: {error}") from error


def _table_of(content: bytes) -> dict[str, Any]:
    name = settings_path().name
    try:
        return tomli.loads(decode_text(content, name))
    except (BreathclickError, ValueError, RecursionError) as error:
        raise DamagedFileError(f"{name} cannot be read ({error}); mend it, or delete it to start anew.") from error


def _values_of(settings: Settings) -> dict[str, Any]:
    stored = dataclasses.asdict(settings, dict_factory=lambda pairs: {k: v for k, v in pairs if v is not None})
    return {"format": FORMAT, **stored}


def _update(table: MutableMapping[str, Any], values: Mapping[str, Any], shape: Any) -> None:
    hints = get_type_hints(shape)
    for key in hints.keys() - values.keys():
        table.pop(key, None)
    for key, value in values.items():
        if isinstance(value, dict) and isinstance(table.get(key), MutableMapping):
            _update(table[key], value, hints[key])
        elif table.get(key) != (list(value) if isinstance(value, tuple) else value):
            table[key] = value


def _unknown_settings(shape: Any, stored: Mapping[str, Any], section: str) -> Iterator[str]:
    """A sentence or two for each. They never quote a value, which may be a secret address."""
    hints = get_type_hints(shape)
    for key, value in stored.items():
        if dataclasses.is_dataclass(hints.get(key)):
            yield from _unknown_settings(hints[key], value, key)
        elif key not in hints and (section, key) != ("", "format"):
            yield f"{settings_path().name} has {_place(key[:40], section)}, which is no setting and has no effect."
            if likely := _likely_setting(key[:40].casefold(), section):
                yield f"Did you mean {likely}?"


def _likely_setting(key: str, section: str) -> str | None:
    hints = get_type_hints(Settings)
    known = [(name, "") for name in hints]
    known += [
        (name, own) for own, hint in hints.items() if dataclasses.is_dataclass(hint) for name in get_type_hints(hint)
    ]
    likeness, _, name, own = max(
        (difflib.SequenceMatcher(None, key, name).ratio(), own == section, name, own) for name, own in known
    )
    return _place(name, own) if likeness >= LEAST_LIKENESS else None


def _place(key: str, section: str) -> str:
    return f'"{key}" under [{section}]' if section else f'"{key}"'


def _section(shape: type[Section], stored: Mapping[str, object]) -> Section:
    """An unknown key is no error, so that a release can add a setting without raising the format."""
    hints = get_type_hints(shape)
    return shape(**{key: _value(key, hints[key], value) for key, value in stored.items() if key in hints})


def _value(key: str, hint: Any, value: object) -> object:
    """Not pydantic or msgspec: turning their errors into a caregiver's words takes more lines than these."""
    if type(None) in get_args(hint):
        hint = get_args(hint)[0]
    if get_origin(hint) is tuple:
        if isinstance(value, list) and all(isinstance(item, str) for item in value):
            return tuple(value)
        raise BreathclickError(f'{key} must be a list such as ["one", "two"].')
    if dataclasses.is_dataclass(hint) and isinstance(hint, type):
        if isinstance(value, dict):
            return _section(hint, value)
        raise BreathclickError(f"{key} must be a section, [{key}].")
    if issubclass(hint, StrEnum):
        if (word := str(value).strip().lower()) in list(hint):
            return hint(word)
        choices = ", ".join(f'"{choice}"' for choice in hint)
        raise BreathclickError(f"{key} must be one of {choices}.")
    if hint is float and type(value) is int:
        return float(value)
    if type(value) is hint:
        return value
    complaints = {bool: f"{key} must be true or false.", str: f"{key} must be text in quotes."}
    raise BreathclickError(complaints.get(hint, f"{key} must be a number."))
