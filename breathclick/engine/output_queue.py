"""Carries out the controller's outputs, in order, on the desktop or as a dry run."""

import contextlib
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator

from breathclick.control.actions import Click, PressKeys, TypeText
from breathclick.control.effects import Notice, Output
from breathclick.control.view import Delivery
from breathclick.core.errors import BreathclickError
from breathclick.engine.notices import Notices
from breathclick.outputs.awake import KeepAwake
from breathclick.outputs.desktops import open_desktop
from breathclick.outputs.ledger import ANY_KEY
from breathclick.outputs.performer import DryPerformer, Performer
from breathclick.process.release_keys import ledger_path

PIECE_CHARACTERS = 20  # a long text is typed in pieces, so that it is not taken for a hang
RETRY_S = 5.0


class OutputQueue:
    """With `write` it is a dry run. Unless it is to `insist` on a desktop, it starts without one and keeps trying."""

    def __init__(self, notices: Notices, *, write: Callable[[str], None] | None, insist: bool) -> None:
        self._notices = notices
        self.waiting: deque[Output] = deque()
        self._awake = None if write else KeepAwake()
        self._tried_at = time.monotonic()
        self.obstacle: str | None = None  # why no key can be pressed
        self._performer: Performer | DryPerformer
        if write:
            self._performer = DryPerformer(write=write)
            return
        try:
            desktop = open_desktop()
        except BreathclickError as error:
            if insist:
                raise
            desktop, self.obstacle = None, str(error)  # the alarm still sounds, and the windows can explain
            notices.post(self.obstacle, urgent=True)
        self._performer = Performer(desktop, ledger_path=ledger_path())

    def add(self, output: Output) -> None:
        if isinstance(output, TypeText) and isinstance(self._performer, Performer):
            starts = range(0, len(output.text), PIECE_CHARACTERS)
            self.waiting += (TypeText(output.text[start : start + PIECE_CHARACTERS]) for start in starts)
        else:
            self.waiting.append(output)

    def inputs_touched(self) -> Iterator[str]:
        """The keys and buttons that the waiting outputs press."""
        for output in self.waiting:
            match output:
                case PressKeys(keys):
                    yield from keys
                case Click(button):
                    yield button
                case TypeText():
                    yield ANY_KEY

    def perform_next(self, hold_s: float) -> None:
        self._performer.hold_s = hold_s
        with self._notices.contained("An action"):
            self._performer.perform(self.waiting.popleft())

    def reports(self) -> Iterable[Notice | Delivery]:
        """What has come of earlier outputs. It also tries again for a desktop that was not there."""
        if self.obstacle and isinstance(self._performer, Performer) and time.monotonic() - self._tried_at > RETRY_S:
            self._tried_at = time.monotonic()
            with contextlib.suppress(BreathclickError):
                self._performer.desktop, self.obstacle = open_desktop(), None
                self._notices.post("Keys and clicks work now.")
        return self._performer.poll()

    def keep_awake(self, on: bool) -> None:
        if self._awake:
            with self._notices.contained("Keeping the screen awake"):
                self._awake.set(on)

    def close(self) -> None:
        self._performer.close()
        self.keep_awake(False)
