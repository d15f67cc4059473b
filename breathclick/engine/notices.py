"""What the user is told. A notice never takes the focus, and never needs dismissing."""

import contextlib
import logging
import threading
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace

from breathclick.core.errors import BreathclickError
from breathclick.engine.state import Message
from breathclick.process.logs import log_path

KEPT = 30
REPEAT_AFTER_S = 600.0

log = logging.getLogger(__name__)


class Notices:
    """Any thread may post."""

    def __init__(self) -> None:
        self.recent: tuple[Message, ...] = ()
        self._lock = threading.Lock()
        self._posted_at: dict[str, float] = {}

    def post(self, text: str, *, urgent: bool = False, topic: str = "") -> None:
        """It outdates earlier notices on its `topic`. With no `text`, that is all it does."""
        with self._lock:
            if topic:
                self.recent = tuple(replace(one, outdated=True) if one.topic == topic else one for one in self.recent)
            if not text:
                return
            number = self.recent[-1].number + 1 if self.recent else 1
            self.recent = (*self.recent[1 - KEPT :], Message(number, text, urgent, time.time(), topic))
        # Further lines quote a mapping, which may hold text to be typed.
        log.log(logging.WARNING if urgent else logging.INFO, "%s", text.partition("\n")[0])

    def post_all(self, texts: Iterable[str | None]) -> None:
        for text in filter(None, texts):
            self.post(text)

    def post_once(self, text: str, topic: str = "") -> bool:
        """Posts what may go on being true, such as a full disk, unless it was posted a short while ago."""
        now = time.monotonic()
        with self._lock:
            self._posted_at = {told: at for told, at in self._posted_at.items() if now - at < REPEAT_AFTER_S}
            fresh = text not in self._posted_at
            self._posted_at.setdefault(text, now)
        if fresh:
            self.post(text, urgent=True, topic=topic)
        return fresh

    def fault(self, part: str, error: Exception) -> BreathclickError:
        """Reports an error that nobody foresaw, and gives it in words for the user."""
        text = f"{part} failed unexpectedly, and the rest keeps working. If it happens again, report {log_path()}."
        if self.post_once(text):
            log.error("%s failed.", part, exc_info=error)
        return BreathclickError(text)

    @contextlib.contextmanager
    def contained(self, part: str) -> Iterator[None]:
        """Keeps a failure of `part` from taking the rest down."""
        try:
            yield
        except BreathclickError as error:
            self.post_once(str(error))
        except Exception as error:
            self.fault(part, error)
