"""Starts other programs, from a list of arguments and never through a shell."""

import contextlib
import ctypes
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from breathclick.control.effects import Notice
from breathclick.core.errors import BreathclickError
from breathclick.outputs.installed import installed_programs

STARTING_S = 10.0  # a program that fails later had started
NOT_LAUNCHED = Notice("That program could not be started; it may have been removed.", topic="launch")
_SEARCH_PATHS = "PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "QT_PLUGIN_PATH", "QML2_IMPORT_PATH"
_one_at_a_time = threading.Lock()


def start_program(
    arguments: Sequence[str], variables: Mapping[str, str] | None = None, *, hidden: bool = False, piped: bool = False
) -> "subprocess.Popen[bytes]":
    """The program gets a session of its own, so that it outlives a restart of breathclick."""
    environment = {**os.environ, **(variables or {})}
    try:
        with _without_the_bundle(environment):
            return subprocess.Popen(
                [os.path.expanduser(arguments[0]), *arguments[1:]],  # noqa: PTH111 - Path would drop a leading "./"
                env=environment,
                stdin=subprocess.PIPE if piped else subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0) if hidden else 0,
            )
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "its arguments are not valid"
        raise BreathclickError(f"{Path(arguments[0]).name} could not be started ({reason}); check its path.") from error


@contextlib.contextmanager
def _without_the_bundle(environment: dict[str, str]) -> Iterator[None]:
    """A bundle's libraries suit no other program, which would inherit the way to them."""
    bundle = getattr(sys, "_MEIPASS", None)
    for name in _SEARCH_PATHS if bundle else ():
        kept = [
            part for part in environment.pop(name, "").split(os.pathsep) if not Path(part).is_relative_to(bundle or "")
        ]
        if any(kept):
            environment[name] = os.pathsep.join(kept)
    if sys.platform == "win32" and bundle:
        with _one_at_a_time:
            ctypes.windll.kernel32.SetDllDirectoryW(None)
            try:
                yield
            finally:
                ctypes.windll.kernel32.SetDllDirectoryW(bundle)
    else:
        yield


class Programs:
    """Those that `run` and `launch` have started."""

    def __init__(self) -> None:
        self._running: dict[subprocess.Popen[bytes], str] = {}
        self._launched: dict[subprocess.Popen[bytes], float] = {}  # and when

    def start(self, arguments: Sequence[str]) -> None:
        self._running[start_program(arguments)] = Path(arguments[0]).name

    def launch(self, name: str) -> bool:
        """Whether there is such a program, and it could be started."""
        commands = {installed.casefold(): command for installed, command in installed_programs().items()}
        with contextlib.suppress(KeyError, OSError, BreathclickError):
            if sys.platform == "win32":
                with _without_the_bundle({}):
                    os.startfile(commands[name.casefold()][0])
            else:
                self._launched[start_program(commands[name.casefold()])] = time.monotonic()
            return True
        return False

    def failures(self) -> Iterator[Notice]:
        for process in [process for process in list(self._running) if process.poll() is not None]:
            name = self._running.pop(process)
            if process.returncode:
                yield Notice(f"{name} ended with error {process.returncode}.")
        for process in [process for process in list(self._launched) if process.poll() is not None]:
            if time.monotonic() - self._launched.pop(process) < STARTING_S and process.returncode:
                yield NOT_LAUNCHED
