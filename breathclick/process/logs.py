"""A log that rotates, and holds neither typed text nor sound."""

import contextlib
import logging
import queue
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from logging.handlers import QueueHandler, QueueListener, RotatingFileHandler
from pathlib import Path
from types import TracebackType

from breathclick.core.folders import user_folder
from breathclick.core.storage import save_error

MAX_BYTES = 1024 * 1024
OLDER_LOGS = 3

log = logging.getLogger("breathclick")
log.addHandler(logging.NullHandler())


def log_path() -> Path:
    return user_folder() / "logs" / "breathclick.log"


class _Discreet(logging.Formatter):
    """Gives an exception's type and place. Its message could quote what the user typed."""

    def formatException(self, ei: tuple[type[BaseException] | None, BaseException | None, TracebackType | None]) -> str:
        places = [f"  {frame.filename}:{frame.lineno} in {frame.name}" for frame in traceback.extract_tb(ei[2])]
        return "\n".join([*places, f"  {type(ei[1]).__name__}"])

    def format(self, record: logging.LogRecord) -> str:
        record.exc_text = None  # another handler may have cached the whole traceback
        return super().format(record)


class _LogFile(RotatingFileHandler):
    def __init__(self, report: Callable[[str], None]) -> None:
        super().__init__(log_path(), maxBytes=MAX_BYTES, backupCount=OLDER_LOGS, encoding="utf-8", delay=True)
        self.errors = "backslashreplace"
        self._report = report
        self._reported = False

    def emit(self, record: logging.LogRecord) -> None:
        try:
            Path(self.baseFilename).parent.mkdir(parents=True, exist_ok=True)
        except OSError:
            self.handleError(record)
        else:
            super().emit(record)

    def handleError(self, record: logging.LogRecord) -> None:
        error = sys.exception()
        if isinstance(error, OSError) and not self._reported:
            self._reported = True
            self._report(f"{save_error(log_path(), error)} Breath input keeps working.")


def start_logging(report: Callable[[str], None]) -> logging.Handler:
    """`report` is told once, from any thread, that the log cannot be written."""
    handler = _LogFile(report)
    handler.setFormatter(_Discreet("%(asctime)s %(levelname)s %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    return handler


class _Handover(QueueHandler):
    def prepare(self, record: logging.LogRecord) -> logging.LogRecord:
        return record  # formatting an exception reads source files, and is the file's own job


@contextlib.contextmanager
def logging_in_background(report: Callable[[str], None]) -> Iterator[None]:
    """So that a slow disk holds up no thread that logs."""
    file, records = start_logging(report), queue.SimpleQueue[logging.LogRecord]()
    handover, writer = _Handover(records), QueueListener(records, file)
    log.removeHandler(file)
    log.addHandler(handover)
    writer.start()
    try:
        yield
    finally:
        log.removeHandler(handover)
        writer.stop()


def log_thread_faults() -> None:
    def note(fault: threading.ExceptHookArgs) -> None:
        log.error("The thread %s failed.", fault.thread and fault.thread.name, exc_info=fault.exc_value)

    threading.excepthook = note
