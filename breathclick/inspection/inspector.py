"""Passes inquiries to a process of their own, so that a program that hangs can hold up nothing but that."""

import contextlib
import pickle
import queue
import subprocess
import threading
from collections.abc import Callable, Iterator
from typing import Any

from breathclick.control.inquiries import FindFocus, Findings, Inquiry, ListPrograms
from breathclick.core.program import INSPECTOR_FLAG, this_program

PATIENCE_S = 4.0
STARTING_S = 20.0
NO_ANSWER = "The program does not answer."


class Inspector:
    """`ask` never waits. Every inquiry gets an answer, and `on_answer` is then called, on another thread."""

    def __init__(self, on_answer: Callable[[], None] = lambda: None) -> None:
        self._on_answer = on_answer
        self._inquiries: queue.SimpleQueue[Inquiry | None] = queue.SimpleQueue()
        self._answers: queue.SimpleQueue[Findings] = queue.SimpleQueue()
        self._process: subprocess.Popen[bytes] | None = None
        self._closed, self.unanswered = False, 0
        self._thread = threading.Thread(target=self._serve, name="inspector", daemon=True)
        self._thread.start()

    def ask(self, inquiry: Inquiry) -> None:
        self.unanswered += 1
        self._inquiries.put(inquiry)

    def warm_up(self) -> None:
        """Programs on Linux build their trees only if accessibility was switched on before they started."""
        self.ask(FindFocus())

    def answers(self) -> Iterator[Findings]:
        while not self._answers.empty():
            self.unanswered -= 1
            yield self._answers.get()

    def close(self) -> None:
        self._closed = True
        self._inquiries.put(None)
        if process := self._process:
            process.kill()
        self._thread.join(PATIENCE_S)

    def _serve(self) -> None:
        while (inquiry := self._inquiries.get()) and not self._closed:
            try:
                found = self._exchange(inquiry)
            except (OSError, EOFError, pickle.PickleError):
                found = {"problem": NO_ANSWER}
                self._end_process()
            self._answers.put(Findings(inquiry, **found))
            self._on_answer()
        self._end_process()

    def _exchange(self, inquiry: Inquiry) -> dict[str, Any]:
        patience_s = PATIENCE_S if self._process and not isinstance(inquiry, ListPrograms) else STARTING_S
        self._process = process = self._process or subprocess.Popen(
            [*this_program(), INSPECTOR_FLAG],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # a library's complaint could quote another program's text
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert process.stdin
        assert process.stdout
        watchdog = threading.Timer(patience_s, process.kill)
        watchdog.daemon = True
        watchdog.start()
        try:
            pickle.dump(inquiry, process.stdin)
            process.stdin.flush()
            return dict(pickle.load(process.stdout))
        finally:
            watchdog.cancel()

    def _end_process(self) -> None:
        if process := self._process:
            self._process = None
            with contextlib.suppress(OSError), process:
                process.kill()
