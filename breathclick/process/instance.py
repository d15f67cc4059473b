"""One instance for each user folder, and where its lock and its socket are."""

import contextlib
import hashlib
import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from breathclick.core.errors import BreathclickError
from breathclick.core.folders import user_folder

_LONGEST_SOCKET_PATH = 100  # bytes: macOS allows 103, and Linux 107
_PROBE_S = 0.3  # `is_running` holds the lock for a moment, which must not turn away an instance that is starting


class AlreadyRunningError(BreathclickError):
    pass


@contextlib.contextmanager
def only_instance() -> Iterator[None]:
    """The system frees the lock when its process dies, so none is ever stale."""
    already = AlreadyRunningError("breathclick is already running; end it first with `breathclick stop`.")
    with contextlib.ExitStack() as held:
        for folder in _folders():
            try:
                make_private(folder)
                held.enter_context(FileLock(folder / "lock", timeout=_PROBE_S))
            except Timeout:
                raise already from None
            except OSError:  # read-only or full
                continue
            if any(_is_locked(other) for other in _folders() if other != folder):
                raise already
            break
        yield


def is_running() -> bool:
    return any(_is_locked(folder) for folder in _folders())


def socket_addresses() -> list[str]:
    """The worker listens at the first that it can."""
    if sys.platform == "win32":
        return [rf"\\.\pipe\breathclick-{_digest()}"]
    paths = [str(folder / "socket") for folder in _folders()]
    return [path for path in paths if len(os.fsencode(path)) <= _LONGEST_SOCKET_PATH]


def make_private(folder: Path) -> None:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if _is_own(folder) and not is_private(folder):  # as a restored backup leaves it
        folder.chmod(0o700)
    if not is_private(folder):
        raise PermissionError(f"{folder} is open to other users")


def is_private(folder: Path) -> bool:
    return _is_own(folder) and (sys.platform == "win32" or folder.lstat().st_mode & 0o077 == 0)


def _is_own(folder: Path) -> bool:
    try:
        found = folder.lstat()
    except OSError:
        return False
    return stat.S_ISDIR(found.st_mode) and (sys.platform == "win32" or found.st_uid == os.getuid())


def _folders() -> tuple[Path, Path]:
    """The second serves where the user's folder is read-only, or its path is too long for a socket."""
    # Not $TMPDIR: a terminal and a login session must agree on the place.
    spare = Path(tempfile.gettempdir() if sys.platform == "win32" else "/tmp")
    return user_folder().resolve() / "running", spare / f"breathclick-{_digest()}"


def _digest() -> str:
    if sys.platform == "win32":
        user = str(Path.home())
    else:
        user = str(os.getuid())
    return hashlib.sha256(os.fsencode(f"{user}:{user_folder().resolve()}")).hexdigest()[:16]


def _is_locked(folder: Path) -> bool:
    if not is_private(folder):
        return False
    try:
        with FileLock(folder / "lock", timeout=0):
            return False
    except Timeout:
        return True
    except OSError:
        return False
