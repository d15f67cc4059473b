"""Reads a mapping, which says what each gesture does."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import PurePath

from breathclick.control.actions import ACTION_KINDS, HELP, Action, Actions, Run, SwitchMapping, read_action
from breathclick.control.mappings.toml_file import KeyPath, TomlFile
from breathclick.control.toml_values import read_text, suggest
from breathclick.core.errors import DamagedFileError
from breathclick.core.kinds import Gesture

FORMAT = 1
MAX_ACTIONS = 100
MAX_TITLE_CHARACTERS = 80


@dataclass(frozen=True)
class GestureMapping:
    title: str
    gestures: Mapping[Gesture, Actions]
    follows: tuple[str, ...] = ()  # it is used by itself while the focused window's program or title holds one of these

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
    fields = file.fields((), file.table, ("format", "name", "follows", "gestures"), "setting")
    if "gestures" not in fields:
        example = 'Add a line [gestures], and under it a line such as single = { key = "right" }.'
        raise DamagedFileError(f"{name}, line 1: this mapping binds no gesture.\n{example}")
    with file.at(("name",)):
        title = read_text(fields["name"], MAX_TITLE_CHARACTERS) if fields.get("name") else PurePath(name).stem
    with file.at(("follows",)):
        listed = fields.get("follows", [])
        follows = [
            read_text(one, MAX_TITLE_CHARACTERS).strip() for one in (listed if isinstance(listed, list) else [listed])
        ]
    gestures: dict[Gesture, Actions] = {}
    for key, value in file.fields(("gestures",), fields["gestures"], tuple(Gesture), "gesture").items():
        gestures[Gesture(key)] = read_actions(file, ("gestures", key), value)
        check_switches(file, ("gestures", key), gestures[Gesture(key)], others)
    gestures.setdefault(Gesture.SOS, (HELP,))
    return GestureMapping(
        title, {gesture: gestures[gesture] for gesture in Gesture if gesture in gestures}, tuple(filter(None, follows))
    )


def read_actions(file: TomlFile, place: KeyPath, value: object) -> Actions:
    """One action in braces, or a list of them."""
    if not isinstance(value, list):
        return (read_table(file, place, value),)
    if len(value) > MAX_ACTIONS:
        raise file.error(place, f"this list has {len(value)} actions.", f"Use at most {MAX_ACTIONS}.")
    return tuple(read_table(file, (*place, index), item) for index, item in enumerate(value))


def read_table(file: TomlFile, place: KeyPath, value: object) -> Action:
    if not isinstance(value, dict) or not value:
        raise file.error(place, "this is not an action.", 'Write it in braces, such as { key = "right" }.')
    fields = file.fields(place, value, ACTION_KINDS, "action")
    if len(fields) > 1:
        fix = 'Give each its own braces, in a list: [{ key = "a" }, { key = "b" }].'
        raise file.error(place, f"{' and '.join(fields)} share one pair of braces.", fix)
    ((kind, written),) = fields.items()
    with file.at((*place, kind)):
        return read_action(kind, written)


def check_switches(file: TomlFile, place: KeyPath, actions: Actions, others: Collection[str] | None) -> None:
    for action in actions:
        if isinstance(action, SwitchMapping) and others is not None and mapping_key(action.name) not in others:
            fix = suggest(action.name, others, f"Choose from {', '.join(sorted(others))}.")
            raise file.error(place, f'there is no mapping called "{action.name}".', fix)
