"""Keeps the worker's process alive. It imports next to nothing, so it is small and has little that can fail."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from breathclick.process.heartbeat import FAREWELL, FAULT_VARIABLE, PRESSING, RESTART_VARIABLE
from breathclick.process.starvation import ChanceMeter

NEVER_STARTED, USER_MISTAKE = 1, 2  # exit codes
LOOK_S = 0.125
UNMEASURED_S = 1.0  # a healthy worker at rest is silent for nearly so long, and measuring has its cost
CRASHED, HUNG = "crashed", "stopped responding"


@dataclass(frozen=True)
class Timeouts:
    """The limits on silence count only the time in which the worker could have run, but for `starved_s`."""

    hang_s: tuple[float, ...] = (2.5, 2.5, 2.5, 8, 20)  # hangs that keep coming may be only a slow machine
    pressing_s: float = 0.5  # about when a key that is down begins to repeat
    starved_s: float = 30.0  # more than any other limit, however busy the machine
    forget_hangs_s: float = 600.0
    start_s: float = 60.0  # until the first heartbeat
    farewell_s: float = 15.0  # for a fit that is under way to be saved
    healthy_s: float = 10.0  # a worker that lived this long starts the back-off anew
    back_off_s: tuple[float, ...] = (0, 0.1, 0.25, 0.5, 1, 2)
    failed_start_s: float = 2.0  # more for each further start in a row that never gave a heartbeat
    longest_wait_s: float = 30.0
    first_starts: int = 3  # a worker that has never worked is given up, because somebody is still there to see why


class _WorkerProcess:
    """One life of the worker."""

    def __init__(self, command: Sequence[str], restart_line: str, fault: str) -> None:
        self.restart_line = restart_line
        self.beats = 0
        self.asked_to_end = self.leaving = self.pressing = False
        listen, speak = os.pipe()
        # OpenBLAS would start a thread for each core, each with its own buffers.
        extra = {RESTART_VARIABLE: restart_line, FAULT_VARIABLE: fault}
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, **extra}
        try:
            self.process = subprocess.Popen(command, stdin=speak, env=environment)
        except OSError:
            os.close(listen)
            raise
        finally:
            os.close(speak)
        self.listener = threading.Thread(target=self._listen, args=(listen,), daemon=True)
        self.listener.start()

    def _listen(self, listen: int) -> None:
        with os.fdopen(listen, encoding="utf-8", errors="replace") as pipe:
            for whole_line in pipe:
                self.pressing, line = whole_line.startswith(PRESSING), whole_line.removeprefix(PRESSING)
                if line.strip() == FAREWELL:
                    self.leaving = True
                elif line.endswith("\n") and line.strip():
                    self.restart_line = line.strip()
                self.beats += 1
                if self.asked_to_end:  # the closed pipe asks it to end, on every system alike
                    self.leaving = True
                    return


class _Silence:
    """The time since the last heartbeat."""

    def __init__(self, pid: int) -> None:
        self._pid = pid
        self._meter: ChanceMeter | None = None
        self.whole_s = self.chance_s = self.idle_s = 0.0  # all of it; when it could have run; when it could and did not

    def look(self, *, measured: bool) -> None:
        chance_s, at_work = self._meter.look(LOOK_S) if self._meter else (LOOK_S, False)
        if measured and not self._meter:
            self._meter = ChanceMeter(self._pid)
        self.whole_s += LOOK_S
        self.chance_s += chance_s
        self.idle_s += 0 if at_work else chance_s


class Supervisor:
    """`release` lets go of the keys that a restart state names, when no successor is starting at once to do so."""

    def __init__(
        self,
        command: Sequence[str],
        timeouts: Timeouts | None = None,
        release: Callable[[str], object] = lambda _: None,
    ) -> None:
        self._command, self._release_keys = command, release
        self._timeouts = timeouts or Timeouts()
        self._stopping = False  # a plain flag, because a signal handler must take no lock
        self._hangs = 0
        self._keys_may_be_down = False
        self.restart_line = ""

    def stop(self) -> None:
        self._stopping = True

    def run(self) -> int:
        """The exit code, once the worker has ended on purpose or cannot be started."""
        code = self._keep_alive()
        self._release()
        return code

    def _release(self) -> None:
        if self._keys_may_be_down:
            self._keys_may_be_down = False
            self._release_keys(self.restart_line)

    def _keep_alive(self) -> int:
        timeouts, fault = self._timeouts, ""
        short_lives = failed_starts = 0
        while not self._stopping:
            began = time.monotonic()
            try:
                worker = _WorkerProcess(self._command, self.restart_line, fault)
            except OSError:  # out of memory or of processes, which may pass
                fault, refused, failed_starts = CRASHED, False, failed_starts + 1
            else:
                fault = self._watch(worker)
                code, self.restart_line = worker.process.returncode, worker.restart_line
                refused, failed_starts = code == USER_MISTAKE, 0 if worker.beats else failed_starts + 1
                self._keys_may_be_down = code != 0 and bool(self.restart_line)
                if worker.leaving or self._stopping or (refused and not self.restart_line):
                    return USER_MISTAKE if refused else 0
            if failed_starts >= timeouts.first_starts and (refused or not self.restart_line):
                return USER_MISTAKE if refused else NEVER_STARTED  # refused again and again: the desktop has gone
            lived_s = time.monotonic() - began
            self._hangs = (0 if lived_s >= timeouts.forget_hangs_s else self._hangs) + (fault == HUNG)
            short_lives = 0 if lived_s >= timeouts.healthy_s else short_lives
            wait_s = _step_of(timeouts.back_off_s, short_lives) + timeouts.failed_start_s * max(failed_starts - 2, 0)
            if wait_s:  # a key that is down would repeat all through the wait
                self._release()
            self._wait(min(wait_s, timeouts.longest_wait_s))
            short_lives += 1
        return 0

    def _watch(self, worker: _WorkerProcess) -> str:
        """Counts looks rather than seconds, so that sleep, or a change of the clock, is not taken for a hang."""
        beats, fault = 0, CRASHED
        silence = _Silence(worker.process.pid)
        while worker.process.poll() is None:
            if worker.listener.is_alive():
                worker.listener.join(LOOK_S)  # its end is the earliest news of a death
            else:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    worker.process.wait(LOOK_S)
            worker.asked_to_end = self._stopping
            if worker.beats != beats:
                beats, silence = worker.beats, _Silence(worker.process.pid)
                continue
            allowed_s = self._allowed_silence_s(worker)
            silence.look(measured=worker.pressing or silence.whole_s >= UNMEASURED_S)
            repeating = worker.pressing and silence.idle_s >= self._timeouts.pressing_s
            if repeating or silence.chance_s >= allowed_s or silence.whole_s >= allowed_s + self._timeouts.starved_s:
                fault = HUNG
                worker.process.kill()
                worker.process.wait()
        worker.listener.join(1)
        return fault

    def _allowed_silence_s(self, worker: _WorkerProcess) -> float:
        if worker.leaving:
            return self._timeouts.farewell_s
        if worker.beats or self._stopping:
            return _step_of(self._timeouts.hang_s, self._hangs)
        return self._timeouts.start_s

    def _wait(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while not self._stopping and (left_s := deadline - time.monotonic()) > 0:
            time.sleep(min(left_s, LOOK_S))


def _step_of(steps: tuple[float, ...], count: int) -> float:
    return steps[min(count, len(steps) - 1)]


def on_request_to_end(stop: Callable[[], object]) -> None:
    """Ctrl+C, `kill`, and a terminal or a session that closes."""
    for name in ("SIGINT", "SIGTERM", "SIGBREAK" if sys.platform == "win32" else "SIGHUP"):
        number = getattr(signal, name)
        if name != "SIGHUP" or signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
            signal.signal(number, lambda *_: stop())
