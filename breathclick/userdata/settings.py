"""The user's choices, and the file that keeps them."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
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

Section = TypeVar("Section")


class Corner(StrEnum):
    TOP_LEFT = "top_left"
    TOP_RIGHT = "top_right"
    BOTTOM_LEFT = "bottom_left"
    BOTTOM_RIGHT = "bottom_right"


@dataclass(frozen=True)
class Settings:
    setup_done: bool = False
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
    return storage.load(path, parse_settings, MAX_BYTES)


def save_settings(settings: Settings) -> None:
    storage.save(settings_path(), settings_as_toml(settings))


def settings_as_toml(settings: Settings) -> bytes:
    import tomlkit  # slow to import, and needed only once something changes

    stored = dataclasses.asdict(settings, dict_factory=lambda pairs: {k: v for k, v in pairs if v is not None})
    content = tomlkit.dumps({"format": FORMAT, **stored}).encode(errors="replace")
    if len(content) > MAX_BYTES:
        raise BreathclickError("These settings are too long to keep; shorten the help message or command.")
    return content


def parse_settings(content: bytes) -> Settings:
    name = settings_path().name
    try:
        stored = tomli.loads(decode_text(content, name))
    except (BreathclickError, ValueError, RecursionError) as error:
        raise DamagedFileError(f"{name} cannot be read ({error}); mend it, or delete it to start anew.") from error
    storage.check_format(stored.pop("format", None), FORMAT, name)
    try:
        return _section(Settings, stored)
    except (BreathclickError, OverflowError) as error:
        raise DamagedFileError(f"{name}: {error}") from error


def _section(shape: type[Section], stored: Mapping[str, object]) -> Section:
    """Unknown keys are passed over, so that a release can add a setting without raising the format."""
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
