"""Finds mapping and menu files, and reads them again when they change. A bad file never displaces a good one."""

import contextlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from breathclick.control.actions import SwitchMapping
from breathclick.control.mappings.mapping_file import GestureMapping, mapping_key, parse_mapping
from breathclick.control.mappings.menu_file import MenuPages, parse_menu
from breathclick.control.mappings.toml_file import MAX_BYTES
from breathclick.control.state import DEFAULT_MAPPING
from breathclick.control.toml_values import suggest
from breathclick.core import storage
from breathclick.core.errors import BreathclickError, SaveError
from breathclick.core.folders import shipped_folder, user_folder
from breathclick.core.text import encoding_notice

MENU_FILE = Path("menus", "main.toml")


@dataclass(frozen=True)
class Catalogue:
    """Everything that breath can choose from, already read from its files."""

    mappings: Mapping[str, GestureMapping]  # by key
    menu: MenuPages


@dataclass(frozen=True)
class MappingFile:
    key: str
    title: str
    path: Path
    shipped: bool


def mappings_folder() -> Path:
    return user_folder() / "mappings"


def mapping_paths() -> dict[str, Path]:
    """By key. A user's file hides the shipped one of the same name."""
    return _files_in(shipped_folder("mappings")) | _files_in(mappings_folder())


def find_mapping(name_or_path: str | Path) -> Path:
    paths, given = mapping_paths(), str(name_or_path)
    path = Path(given).expanduser()
    is_name = path.name == given
    with contextlib.suppress(OSError):
        if not is_name or (path.suffix and path.is_file()):
            return path.absolute()
    if mapping_key(given) in paths:
        return paths[mapping_key(given)]
    fix = suggest(given, paths, f"Choose from {', '.join(sorted(paths))}, or give a file's path.")
    raise BreathclickError(f'There is no mapping called "{given}". {fix}')


def load_mapping(name_or_path: str | Path) -> GestureMapping:
    path = find_mapping(name_or_path)
    return parse_mapping(storage.read_bytes(path, MAX_BYTES), path.name, reachable_from(path))


def reachable_from(path: Path) -> set[str]:
    """The mappings that the file at `path` may switch to: the user's, the shipped ones, and those beside it."""
    return {*mapping_paths(), *_files_in(path.parent)}


def built_in_menu() -> MenuPages:
    pages = parse_menu(storage.read_bytes(shipped_folder("mappings") / MENU_FILE, MAX_BYTES), MENU_FILE.name)
    return {key: replace(page, shipped=True) for key, page in pages.items()}


def list_mappings() -> tuple[MappingFile, ...]:
    """A file that cannot be read is listed too, under its key, so that it can be mended."""
    files = []
    for key, path in mapping_paths().items():
        title = key
        with contextlib.suppress(BreathclickError):
            title = load_mapping(path).title
        files.append(MappingFile(key, title, path, path.parent == shipped_folder("mappings")))
    return tuple(files)


class Library:
    """`start` is the key of the mapping asked for: its name, or its full path if it is in neither folder."""

    def __init__(self, name_or_path: str | Path = DEFAULT_MAPPING, *, fall_back: bool = False) -> None:
        self._outside: dict[str, Path] = {}
        self._stamps: dict[Path, object] = {}
        self._problems: dict[Path, str] = {}
        self.catalogue = Catalogue({}, {})
        self.notices = self._reload()
        try:
            self.start = self.add(name_or_path)
            self.notices = sorted(self.problems)
        except BreathclickError as error:
            if not fall_back:
                raise
            self.start = DEFAULT_MAPPING
            self.notices = [notice for notice in self.notices if str(error) not in notice]  # said once, below
            self.notices.append(f"{error} The mapping {DEFAULT_MAPPING} is in use instead.")

    @property
    def problems(self) -> frozenset[str]:
        """What is wrong with the files as they were last read."""
        return frozenset(self._problems.values())

    def add(self, name_or_path: str | Path) -> str:
        path = find_mapping(name_or_path)
        key = mapping_key(path.name)
        if mapping_paths().get(key) != path:
            key = str(path)
            self._take_in(path)
        self._reload()
        if key not in self.catalogue.mappings:
            load_mapping(path)  # raises the reason
        return key

    def poll(self) -> list[str]:
        """Afterwards `catalogue` is another object if anything in it has changed."""
        return self._reload() if self._stamp() != self._stamps else []

    def _take_in(self, path: Path) -> None:
        """A mapping from elsewhere brings along those beside it that it switches to."""
        mapping = load_mapping(path)
        self._outside[str(path)] = path
        beside = _files_in(path.parent)
        for action in (action for actions in mapping.gestures.values() for action in actions):
            target = beside.get(mapping_key(action.name)) if isinstance(action, SwitchMapping) else None
            if target and target not in self._outside.values():
                self._take_in(target)

    def _stamp(self) -> dict[Path, object]:
        stamps: dict[Path, object] = {}
        folder = mappings_folder()
        for path in (*_files_in(folder).values(), *self._outside.values(), folder / MENU_FILE):
            with contextlib.suppress(OSError):
                status = path.stat()
                stamps[path] = status.st_mtime_ns, status.st_size, status.st_ino
        return stamps

    def _reload(self) -> list[str]:
        self._stamps = self._stamp()
        told, self._problems = self._problems, {}
        shipped = _files_in(shipped_folder("mappings"))
        mappings = {}
        for key, path in (mapping_paths() | self._outside).items():
            mapping = self._read(path, self.catalogue.mappings.get(key))
            if mapping is None and key in shipped:
                mapping = load_mapping(shipped[key])
            if mapping is not None:
                mappings[key] = mapping
        catalogue = Catalogue(mappings, self._read_menu(mappings))
        if catalogue != self.catalogue:
            self.catalogue = catalogue
        return [problem for path, problem in self._problems.items() if told.get(path) != problem]

    def _read_menu(self, mappings: Collection[str]) -> MenuPages:
        built_in = built_in_menu()
        own = mappings_folder() / MENU_FILE
        if own not in self._stamps:
            return built_in
        try:
            return parse_menu(storage.read_bytes(own, MAX_BYTES), own.name, mappings, built_in)
        except BreathclickError as error:
            self._problems[own] = f"{error} The built-in menu is in use."
            return built_in

    def _read(self, path: Path, previous: GestureMapping | None) -> GestureMapping | None:
        try:
            content = storage.read_bytes(path, MAX_BYTES)
            mapping = parse_mapping(content, path.name, reachable_from(path))
        except BreathclickError as error:
            # The bad file stays as it is, since it may be a caregiver's work with one slip in it.
            if previous is None:
                with contextlib.suppress(BreathclickError):
                    previous = parse_mapping(storage.read_bytes(storage.good_copy_of(path), MAX_BYTES), path.name)
            self._problems[path] = f"{error} The previous mapping is still in use." if previous else str(error)
            return previous
        if guessed := encoding_notice(content, path.name):
            self._problems[path] = guessed
        if path.parent == mappings_folder():
            _keep_good_copy(path, content)
        return mapping


def _keep_good_copy(path: Path, content: bytes) -> None:
    copy = storage.good_copy_of(path)
    with contextlib.suppress(SaveError, OSError):
        if not copy.exists() or copy.read_bytes() != content:
            storage.write_atomically(copy, content)


def _files_in(folder: Path) -> dict[str, Path]:
    try:
        paths = sorted(folder.iterdir(), reverse=True)  # so that a.toml hides a.toml.txt
    except OSError:
        return {}
    found = {
        mapping_key(path.name): path
        for path in paths
        if path.name.casefold().endswith((".toml", ".toml.txt")) and not path.name.startswith((".", "~$"))
    }
    return dict(sorted(found.items()))
