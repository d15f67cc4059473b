"""Chooses the recording inside a zip archive. Nothing is ever unpacked to disk."""

import zipfile
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from pathlib import PurePosixPath

from breathclick.core.errors import BreathclickError
from breathclick.recordings import limits
from breathclick.recordings.formats.unsupported import BY_ENDING, DOCUMENT
from breathclick.recordings.recording import ReadOptions, Recording
from breathclick.recordings.stored_file import StoredFile
from breathclick.recordings.tables.cells import quoted

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".dat", ".json", ".jsonl", ".ndjson", ".edf", ".bdf")
_DESCRIPTIONS = ("meta", "metadata", "annotation", "readme", "__macosx")
# Sensor Logger's Accelerometer.csv has its gravity taken out, and with it the tilt of the chest.
_BEST_FIRST = ("totalacceleration", "accelerometeruncalibrated", "gravity", "accelerometer", "raw data")
_OTHER_MOTION = ("gyroscope", "magnetometer", "orientation")


def open_archive(
    file: StoredFile, options: ReadOptions, open_member: Callable[[StoredFile, ReadOptions], Recording]
) -> Recording:
    names = _names(file)
    members = [name for name in names if _is_table(name)]
    named, _, column = (options.column or "").partition(":")
    if chosen := [
        member for member in members if named.lower() in (member.lower(), PurePosixPath(member).name.lower())
    ]:
        members, options = chosen, replace(options, column=column or None)
    opened, errors = {}, []
    for _, equals in groupby(sorted(members, key=_rank), key=_rank):
        for member in equals:
            if chosen or not _stem(member).startswith(_OTHER_MOTION):
                try:
                    opened[member] = open_member(StoredFile(file.path, member), options)
                except BreathclickError as error:
                    errors.append(error)
        if opened:
            break
    if len(opened) > 1:
        raise BreathclickError(
            f"{file.name} holds several recordings; choose with --column from {', '.join(map(quoted, opened))}."
        )
    if not opened:
        raise _why_unreadable(file, names, errors)
    ((member, recording),) = opened.items()
    if len(members) > 1:
        recording.notes.append(f"{file.name}: {quoted(member)} was read; --column chooses another of its files.")
    return recording


def _why_unreadable(file: StoredFile, names: list[str], errors: list[BreathclickError]) -> BreathclickError:
    """A file in a format that is not read is the likelier recording than a table that could not be opened."""
    for name in names:
        if message := BY_ENDING.get(PurePosixPath(name).suffix.lower()):
            return BreathclickError(message.format(name=StoredFile(file.path, name).name))
    if errors:
        return errors[0]
    return BreathclickError(f"{file.name} holds no table or EDF file; unpack it and choose a file.")


def _stem(member: str) -> str:
    return PurePosixPath(member).stem.lower()


def _rank(member: str) -> int:
    return _BEST_FIRST.index(_stem(member)) if _stem(member) in _BEST_FIRST else len(_BEST_FIRST)


def _names(file: StoredFile) -> list[str]:
    with file.plain_errors():
        try:
            with zipfile.ZipFile(file.path) as archive:
                names = archive.namelist()
        except ValueError as error:  # a name in no encoding, or an offset before the file's start
            raise zipfile.BadZipFile from error
    if len(names) > limits.MAX_ARCHIVE_FILES:
        raise BreathclickError(
            f"{file.name} holds more than the limit of {limits.MAX_ARCHIVE_FILES} files; unpack it and choose one."
        )
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise BreathclickError(DOCUMENT.format(name=file.name))
    return sorted(names, key=lambda name: name.lower().endswith(".json"))  # a sidecar comes after its table


def _is_table(member: str) -> bool:
    path = PurePosixPath(member.lower().removesuffix(".gz"))
    return path.suffix in _TABLE_ENDINGS and not {path.stem, *path.parts[:-1]} & set(_DESCRIPTIONS)
