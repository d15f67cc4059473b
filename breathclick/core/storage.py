"""Saving that survives a crash at any moment, and loading that survives a damaged file."""

import contextlib
import errno
import os
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from breathclick.core.errors import BreathclickError, DamagedFileError, NewerFormatError, SaveError

T = TypeVar("T")
_IN_USE_WAITS_S = 0.05, 0.1, 0.2, 0.4, 0.5, 0.75
_IN_USE_ERRORS = 5, 32, 33  # access denied, sharing violation, lock violation


@dataclass(frozen=True)
class Loaded(Generic[T]):
    value: T
    notice: str | None = None  # for the user, when the last good copy was used


def good_copy_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.good")


def write_atomically(path: Path, content: bytes) -> None:
    """Afterwards `path` holds all of `content` or, on any failure, all that it held before."""
    target = path.resolve()  # keeps a symbolic link a link
    draft = None
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        handle, draft = tempfile.mkstemp(dir=target.parent, prefix=f".{target.name}.", suffix=".part")
        with os.fdopen(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _replace(Path(draft), target)
    except OSError as error:
        if draft:
            with contextlib.suppress(OSError):
                Path(draft).unlink()
        raise save_error(path, error) from error


def _replace(draft: Path, target: Path) -> None:
    """Windows refuses while another program has the file open, as a virus scanner or a backup does for a moment."""
    for wait_s in _IN_USE_WAITS_S if sys.platform == "win32" else ():
        with contextlib.suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(wait_s)
    draft.replace(target)


def save_error(path: Path, error: OSError) -> SaveError:
    if getattr(error, "winerror", None) in _IN_USE_ERRORS and error.filename2 and os.access(path, os.W_OK):
        return SaveError(
            f"{path} could not be saved because another program has it open; close it there and try again."
        )
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return SaveError(f"{path} could not be saved because the disk is full; free some space and try again.")
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return SaveError(f"{path} could not be saved because its folder is read-only; allow writing or choose another.")
    return SaveError(f"{path} could not be saved ({error.strerror}); choose another name or folder.")


def save(path: Path, content: bytes) -> None:
    """Writes the file and its last good copy."""
    write_atomically(path, content)
    with contextlib.suppress(SaveError):  # the file itself is safe, and the older copy remains
        write_atomically(good_copy_of(path), content)


def read_bytes(path: Path, max_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(min(max_bytes, os.fstat(file.fileno()).st_size or max_bytes) + 1)
    except FileNotFoundError as error:
        raise BreathclickError(f"There is no file {path}; check its name and folder.") from error
    except OSError as error:
        raise BreathclickError(f"{path} cannot be read ({error.strerror}); choose a file that you may open.") from error
    if len(content) > max_bytes:
        raise BreathclickError(f"{path} is larger than the limit of {max_bytes // 1024:,} kB; is it the right file?")
    return content


def load(path: Path, parse: Callable[[bytes], T], max_bytes: int) -> Loaded[T]:
    """Parses a file that `save` wrote. Where `parse` raises DamagedFileError, the last good copy is put back."""
    content = read_bytes(path, max_bytes)
    try:
        return Loaded(parse(content))
    except DamagedFileError as damage:
        try:
            good = read_bytes(good_copy_of(path), max_bytes)
            value = parse(good)
        except BreathclickError:
            raise damage from None
    kept = path.with_name(f"{path.name}.damaged")
    with contextlib.suppress(SaveError):  # on a read-only disk the good copy still serves
        write_atomically(kept, content)
        write_atomically(path, good)
    return Loaded(value, f"{path.name} was damaged, so its last good copy is in use.")


def check_format(found: object, newest: int, name: str) -> int:
    """The format number of the file called `name`, if this release can read it."""
    if not isinstance(found, int) or isinstance(found, bool) or found < 1:
        raise DamagedFileError(f"{name} has no valid format number; restore it from a backup or make it again.")
    if found > newest:
        raise NewerFormatError(f"{name} is from a newer breathclick (format {found}); update breathclick to open it.")
    return found
