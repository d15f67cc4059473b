"""All of the user's files as one zip file. docs/formats/archive.md specifies it."""

import io
import json
import shlex
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path, PurePosixPath

from breathclick.control.actions import Run
from breathclick.control.learnt import parse_learnt
from breathclick.control.mappings.library import built_in_menu
from breathclick.control.mappings.mapping_file import parse_mapping
from breathclick.control.mappings.menu_file import parse_menu
from breathclick.core import storage
from breathclick.core.errors import BreathclickError, DamagedFileError, NewerFormatError
from breathclick.core.folders import user_folder
from breathclick.gestures.profile.format import parse_profile
from breathclick.monitor.meditation.marker import parse_marker
from breathclick.monitor.sittings.sitting_file import parse_sitting
from breathclick.userdata.profiles import is_portable_name
from breathclick.userdata.settings import parse_settings

FORMAT = 1
SUFFIX = ".zip"
MANIFEST = "breathclick.json"
MAX_BYTES = 512 * 1024 * 1024  # packed, and unpacked
MAX_FILE_BYTES = 64 * 1024 * 1024
MAX_FILES = 20_000
MAX_NAME_BYTES = 200

# Only what these patterns name is exported or imported, so an archive can write nowhere else.
_KINDS = {
    "settings.toml": "settings",
    "learnt.json": "learnt words",
    "profiles/*.profile": "profile",
    "mappings/*.toml": "mapping",
    "mappings/*.toml.txt": "mapping",
    "mappings/menus/main.toml": "menu",
    "sittings/*/*.sqlite": "sitting",
    "sittings/*/marker.json": "meditation marker",
    "sittings/*/skills.onnx": "skills estimator",
}
_ZIP_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, RuntimeError, OverflowError)


@dataclass(frozen=True)
class Archive:
    """What has been read and checked, and not yet written."""

    files: Mapping[str, bytes]  # by path below the user's folder
    programs: tuple[str, ...]  # all that it would run or contact
    left_out: tuple[str, ...]  # why, for each file that cannot be used

    @property
    def summary(self) -> str:
        kinds = [_kind_of(name) for name in self.files]
        counts = {kind: kinds.count(kind) for kind in dict.fromkeys(_KINDS.values()) if kind in kinds}
        parts = [kind if kind.endswith("s") else f"{n} {kind}{'s' * (n > 1)}" for kind, n in counts.items()]
        return " ".join([f"It holds {', '.join(parts) or 'nothing'}.", *self.left_out])


def export_archive(path: Path) -> None:
    folder = user_folder()
    files = _own_files(folder)
    if len(files) > MAX_FILES or sum(file.stat().st_size for file in files.values()) > MAX_BYTES:
        raise BreathclickError(f"There is too much for one file; copy the folder {folder} instead.")
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(MANIFEST, json.dumps({"format": FORMAT}))
        for name, file in files.items():
            archive.writestr(name, storage.read_bytes(file, MAX_FILE_BYTES))
    storage.write_atomically(path, content.getvalue())


def read_archive(path: Path) -> Archive:
    """Writes nothing. Show its `programs` to the user before importing it."""
    return parse_archive(storage.read_bytes(path, MAX_BYTES), path.name)


def parse_archive(content: bytes, name: str) -> Archive:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = _unpack(archive, name)
    except _ZIP_DAMAGE as error:
        raise _not_an_export(name) from error
    files, programs, left_out = {}, [], []
    for member, stored in unpacked.items():
        try:
            programs += list(_check(member, stored))
            files[member] = stored
        except NewerFormatError:
            raise
        except BreathclickError:
            left_out.append(f"{member} cannot be read, and is left out.")
    return Archive(files, tuple(dict.fromkeys(programs)), tuple(left_out))


def import_archive(archive: Archive, approved_programs: tuple[str, ...]) -> Path | None:
    """Files of the same name are replaced, and the others stay. Gives the export that holds how things were."""
    if not set(archive.programs) <= set(approved_programs):
        raise BreathclickError("That file would run programs that have not been approved; look at them and try again.")
    folder = user_folder()
    own, backup = _own_files(folder), None
    for name in archive.files.keys() & own.keys():
        _refuse_if_newer(name, own[name])
    if own:
        backup = folder / "backups" / f"before-import-{datetime.now():%Y-%m-%d-%H%M%S-%f}{SUFFIX}"
        export_archive(backup)
    for name, content in archive.files.items():
        storage.save(folder / name, content)
    return backup


def _refuse_if_newer(name: str, file: Path) -> None:
    try:
        list(_check(name, storage.read_bytes(file, MAX_FILE_BYTES)))
    except NewerFormatError:
        raise
    except BreathclickError:
        return  # replacing a damaged file is what an import is for


def _own_files(folder: Path) -> dict[str, Path]:
    found = {file.relative_to(folder).as_posix(): file for pattern in _KINDS for file in sorted(folder.glob(pattern))}
    return {name: file for name, file in found.items() if _kind_of(name) and file.is_file()}


def _kind_of(name: str) -> str | None:
    parts = name.split("/")
    if not all(is_portable_name(part) and len(part.encode()) <= MAX_NAME_BYTES for part in parts):
        return None
    for pattern, kind in _KINDS.items():
        if len(parts) == len(pattern.split("/")) and PurePosixPath(name).match(pattern):
            return kind
    return None


def _unpack(archive: zipfile.ZipFile, name: str) -> dict[str, bytes]:
    members = [member for member in archive.infolist() if not member.is_dir()]
    sizes = [member.file_size for member in members]
    if len(members) > MAX_FILES + 1 or sum(sizes) > MAX_BYTES or max(sizes, default=0) > MAX_FILE_BYTES:
        raise BreathclickError(
            f"{name} unpacks to more than the limit of {MAX_FILES:,} files, {MAX_FILE_BYTES >> 20} MB each"
            f" and {MAX_BYTES >> 20} MB in all; is it the right file?"
        )
    # A file manager that packs an unpacked export again puts it in a folder, and may add files of its own.
    manifests = [member for member in members if PurePosixPath(member.filename).name == MANIFEST]
    if len(manifests) != 1:
        raise _not_an_export(name)
    manifest = json.loads(_read(archive, manifests[0]))
    storage.check_format(manifest.get("format") if isinstance(manifest, dict) else None, FORMAT, name)
    files = {}
    for member in members:
        path = member.filename.replace("\\", "/")
        if path.startswith("/") or ".." in path.split("/") or path[1:2] == ":":
            raise DamagedFileError(f"{name} names a file outside breathclick's folder; export it again.")
        inner = path.removeprefix(manifests[0].filename.removesuffix(MANIFEST))
        if _kind_of(inner):
            files[inner] = _read(archive, member)
    return files


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Never unpacks more than the size that the archive declared, which has been checked."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others unpack without bound
        raise zipfile.BadZipFile
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _not_an_export(name: str) -> DamagedFileError:
    return DamagedFileError(f"{name} is damaged or was not exported by breathclick; export it again.")


def _check(name: str, content: bytes) -> Iterator[str]:
    """Raises if the file cannot be used. Yields what it would run or contact."""
    match _kind_of(name):
        case "settings":
            settings = parse_settings(content)
            if settings.help.command:
                yield f"A call for help runs: {shlex.join(settings.help.command)}"
            if settings.help.webhook_url:
                yield f"A call for help is posted to: {settings.help.webhook_url}"
            if settings.source.strip().casefold().startswith(("phyphox", "lsl")):
                yield f"The sensor is read over the network: {settings.source}"
        case "mapping":
            yield from (f"{name} runs: {shlex.join(run.arguments)}" for run in parse_mapping(content, name).programs)
        case "menu":
            pages = parse_menu(content, name, None, built_in_menu()).values()
            actions = (action for page in pages for item in page.items for action in item.actions)
            yield from (f"The menu runs: {shlex.join(run.arguments)}" for run in actions if isinstance(run, Run))
        case "learnt words":
            parse_learnt(content, name)
        case "profile":
            parse_profile(content, name)
        case "sitting":
            parse_sitting(content, name)
        case "meditation marker":
            parse_marker(content, name)
