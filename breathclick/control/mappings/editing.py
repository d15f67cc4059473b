"""Changes the user's mapping files for the editor, and keeps every comment in them."""

from collections.abc import MutableMapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Array, InlineTable, Item

from breathclick.control.actions import NOTHING, Action, Actions, write_action
from breathclick.control.mappings.library import MENU_FILE, find_mapping, mapping_paths, mappings_folder, reachable_from
from breathclick.control.mappings.mapping_file import mapping_key, parse_mapping
from breathclick.control.mappings.toml_file import MAX_BYTES, TomlFile, comments_in
from breathclick.core import storage
from breathclick.core.errors import BreathclickError
from breathclick.core.folders import shipped_folder
from breathclick.core.kinds import Gesture


def editable_path(name_or_path: str | Path) -> Path:
    """A shipped file is first copied to the user's folder, where an update cannot overwrite it."""
    path = find_mapping(name_or_path)
    return _own_copy(Path(path.name)) if path.parent == shipped_folder("mappings") else path


def editable_menu_path() -> Path:
    return _own_copy(MENU_FILE)


def set_gesture(name_or_path: str | Path, gesture: Gesture, actions: Actions) -> Path:
    path = editable_path(name_or_path)
    content = storage.read_bytes(path, MAX_BYTES)
    before = parse_mapping(content, path.name)
    actions = actions or (NOTHING,)
    document = document_of(content, path.name)
    gestures: Any = document[as_written(document, "gestures")]
    key = as_written(gestures, gesture)
    inner_comments = _comments_inside(gestures.get(key))
    gestures[key] = _inline(actions[0]) if len(actions) == 1 and not inner_comments else _list(actions, inner_comments)
    edited = tomlkit.dumps(document).encode()
    after = parse_mapping(edited, path.name, reachable_from(path))
    if after.gestures != {**before.gestures, gesture: actions}:
        raise cannot_be_changed(path.name)
    storage.save(path, edited)
    return path


def set_follows(name: str, follows: Sequence[str]) -> None:
    path = editable_path(name)
    document = document_of(storage.read_bytes(path, MAX_BYTES), path.name)
    document[as_written(document, "follows")] = list(follows)
    edited = tomlkit.dumps(document).encode()
    parse_mapping(edited, path.name)
    storage.save(path, edited)


def document_of(content: bytes, name: str) -> tomlkit.TOMLDocument:
    try:
        return tomlkit.parse(TomlFile(content, name).text)
    except TOMLKitError as error:
        raise cannot_be_changed(name) from error


def cannot_be_changed(name: str) -> BreathclickError:
    return BreathclickError(f"{name} cannot be changed from here; open the file and edit it there.")


def import_mapping(path: Path) -> str:
    """Copies a mapping into the user's folder under a name that is still free, and returns that name."""
    content = storage.read_bytes(path, MAX_BYTES)
    key = wanted = mapping_key(path.name).lstrip(".~$") or "imported"
    taken = mapping_paths()
    parse_mapping(content, path.name, {*taken, wanted})
    for number in range(2, len(taken) + 3):
        if key not in taken:
            break
        key = f"{wanted}-{number}"
    storage.save(mappings_folder() / f"{key}.toml", content)
    return key


def _own_copy(relative: Path) -> Path:
    own = mappings_folder() / relative
    if not own.exists():
        storage.save(own, storage.read_bytes(shipped_folder("mappings") / relative, MAX_BYTES))
    return own


def as_written(table: MutableMapping[str, Any], key: str) -> str:
    return next((written for written in table if written.casefold() == key), str(key))


def _comments_inside(value: object) -> list[str]:
    return comments_in(value.as_string()) if isinstance(value, Item) else []


def _inline(action: Action) -> InlineTable:
    kind, value = write_action(action)
    table: Any = tomlkit.value(f"{{ {kind} = {tomlkit.item(value).as_string()} }}")  # spaced as the shipped files are
    assert isinstance(table, InlineTable)
    return table


def _list(actions: Actions, comments: list[str]) -> Array:
    entries = [_inline(action).as_string() for action in actions]
    if not comments:
        return tomlkit.array(f"[{', '.join(entries)}]")
    lines = [*comments, *(f"{entry}," for entry in entries)]
    return tomlkit.array("[\n" + "".join(f"    {line}\n" for line in lines) + "]")
