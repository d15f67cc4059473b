"""Notices imports, files and programs on one thread."""

import contextlib
import os
import sys
import threading
from unittest import mock

_AUDITED = {
    "import",
    "open",
    "os.listdir",
    "os.scandir",
    "os.remove",
    "os.rename",
    "sqlite3.connect",
    "subprocess.Popen",
}
_watched = threading.local()


def note(what):
    """Whether this thread is being watched."""
    if (found := getattr(_watched, "found", None)) is not None:
        found.append(what)
    return found is not None


sys.addaudithook(lambda event, details: event in _AUDITED and note(f"{event} {details[:1]}"))


@contextlib.contextmanager
def slow_work_on_this_thread():
    stat = os.stat  # it raises no audit event

    def noted_stat(path, **how):
        note(f"stat {path}")
        return stat(path, **how)

    with mock.patch.object(os, "stat", noted_stat):
        _watched.found = []
        try:
            yield _watched.found
        finally:
            _watched.found = None
