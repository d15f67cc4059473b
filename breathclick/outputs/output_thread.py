"""Carries out keys, clicks and programs on a thread of its own, so that listening never waits for them."""

import threading
import time
from collections import deque
from collections.abc import Iterable

from breathclick.control.actions import TypeText
from breathclick.control.effects import Output, SetHeld
from breathclick.core.errors import BreathclickError
from breathclick.outputs.desktops.choice import open_desktop
from breathclick.outputs.performer import Performer

RELEASE_AGAIN_S = 0.2
OPEN_AGAIN_S = 2.0
SHORTEST_OUTPUT_S = 0.05
SOON_DONE_S = 1.0  # what takes no longer is let finish
CLOSING_S = 5.0


class OutputThread:
    """Where the `performer` has no desktop, it keeps trying for one."""

    def __init__(self, performer: Performer) -> None:
        self._performer = performer
        self._waiting: deque[Output] = deque()
        self._current: Output | None = None
        self._began = 0.0
        self._changed = threading.Condition()
        self._closed = False
        self.obstacle = ""  # why the latest try for a desktop failed
        self._thread = threading.Thread(target=self._serve, name="outputs", daemon=True)
        self._thread.start()

    @property
    def unfinished(self) -> tuple[Output, ...]:
        with self._changed:
            return (*([self._current] if self._current else []), *self._waiting)

    @property
    def blocked_s(self) -> float:
        """How long the output that is under way has taken."""
        with self._changed:
            return time.monotonic() - self._began if self._current else 0.0

    def extend(self, outputs: Iterable[Output]) -> None:
        with self._changed:
            self._waiting += outputs
            self._changed.notify_all()

    def drop_waiting(self) -> bool:
        """Whether any was dropped. The keys still end up held as they were last asked to be."""
        with self._changed:
            if len(self._waiting) * max(self._performer.hold_s, SHORTEST_OUTPUT_S) <= SOON_DONE_S:
                return False
            self._waiting = deque([output for output in self._waiting if isinstance(output, SetHeld)][-1:])
            return True

    def close(self) -> None:
        self.drop_waiting()
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        self._thread.join(CLOSING_S)

    def _drop_rest_of_text(self) -> None:
        """A text with a hole in it could say something else."""
        with self._changed:
            while self._waiting and isinstance(self._waiting[0], TypeText):
                self._waiting.popleft()

    def _serve(self) -> None:
        performer = self._performer
        while self._waiting or not self._closed:
            patience_s = OPEN_AGAIN_S if not performer.desktop else RELEASE_AGAIN_S if performer.stuck else None
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._closed, patience_s)
                self._current, self._began = self._waiting.popleft() if self._waiting else None, time.monotonic()
            if self._current:
                if not performer.perform(self._current) and isinstance(self._current, TypeText):
                    self._drop_rest_of_text()
                self._current = None
            elif performer.desktop:
                performer.release_stuck()
            elif not self._closed:
                try:
                    performer.desktop = open_desktop()
                except BreathclickError as error:
                    self.obstacle = str(error)
        performer.close()
