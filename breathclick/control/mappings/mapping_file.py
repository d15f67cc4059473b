"""A mapping says what each gesture does."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import PurePath

from breathclick.control.action_syntax import read_actions, read_text
from breathclick.control.actions import Actions, Command, Do, Run, SwitchMapping
from breathclick.control.key_names import suggest
from breathclick.control.mappings.toml_file import KeyPath, TomlFile
from breathclick.core.errors import DamagedFileError
from breathclick.core.kinds import Gesture

FORMAT = 1
MAX_TITLE_CHARACTERS = 80


@dataclass(frozen=True)
class GestureMapping:
    title: str
    gestures: Mapping[Gesture, Actions]

    @property
    def programs(self) -> tuple[Run, ...]:
        return tuple(action for actions in self.gestures.values() for action in actions if isinstance(action, Run))


def mapping_key(name: str) -> str:
    """What a mapping goes by: its file's name, in any letter case, with or without the ending."""
    return name.casefold().removesuffix(".txt").removesuffix(".toml")  # Notepad adds .txt unasked


def key_among(keys: Collection[str], name: str) -> str | None:
    """The key that `name` stands for. A file outside the usual folders goes by its whole path, and comes first."""
    by_path_first = sorted(keys, key=lambda key: PurePath(key).name == key)
    fitting = (key for key in by_path_first if mapping_key(PurePath(key).name) == mapping_key(name))
    return name if name in keys and PurePath(name).name != name else next(fitting, None)


def parse_mapping(content: bytes, name: str, others: Collection[str] | None = None) -> GestureMapping:
    """`others` are the keys of the mappings that this one may switch to; None leaves that unchecked."""
    file = TomlFile(content, name)
    file.check_format(FORMAT)
    for key in file.table:
        if key.casefold() in tuple(Gesture):
            raise file.error((key.casefold(),), f"{key} is not under [gestures].", "Add a line [gestures] above it.")
    fields = file.fields((), file.table, ("format", "name", "gestures"), "setting")
    if "gestures" not in fields:
        example = 'Add a line [gestures], and under it a line such as single = { key = "right" }.'
        raise DamagedFileError(f"{name}, line 1: this mapping binds no gesture.\n{example}")
    with file.at(("name",)):
        title = read_text(fields["name"], MAX_TITLE_CHARACTERS) if fields.get("name") else PurePath(name).stem
    gestures: dict[Gesture, Actions] = {}
    for key, value in file.fields(("gestures",), fields["gestures"], tuple(Gesture), "gesture").items():
        gestures[Gesture(key)] = read_actions(file, ("gestures", key), value)
        check_switches(file, ("gestures", key), gestures[Gesture(key)], others)
    gestures.setdefault(Gesture.SOS, (Do(Command.HELP),))
    return GestureMapping(title, {gesture: gestures[gesture] for gesture in Gesture if gesture in gestures})


def check_switches(file: TomlFile, place: KeyPath, actions: Actions, others: Collection[str] | None) -> None:
    for action in actions:
        if isinstance(action, SwitchMapping) and others is not None and mapping_key(action.name) not in others:
            fix = suggest(action.name, others, f"Choose from {', '.join(sorted(others))}.")
            raise file.error(place, f'there is no mapping called "{action.name}".', fix)
