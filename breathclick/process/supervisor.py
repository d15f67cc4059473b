"""Keeps the driver's process alive. It imports next to nothing, so it is small and has little that can fail."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from breathclick.process.heartbeat import FAREWELL, FAULT_VARIABLE, RESTART_VARIABLE

NEVER_STARTED, USER_MISTAKE = 1, 2  # exit codes
LOOK_S = 0.25
CRASHED, HUNG = "crashed", "stopped responding"


@dataclass(frozen=True)
class Timeouts:
    hang_s: tuple[float, ...] = (2.5, 2.5, 2.5, 8, 20)  # hangs that keep coming may be only a slow machine
    forget_hangs_s: float = 600.0
    start_s: float = 60.0  # until the first heartbeat
    farewell_s: float = 15.0  # for a fit that is under way to be saved
    healthy_s: float = 10.0  # a driver that lived this long starts the back-off anew
    back_off_s: tuple[float, ...] = (0, 0.1, 0.25, 0.5, 1, 2)
    failed_start_s: float = 2.0  # more for each further start in a row that never gave a heartbeat
    longest_wait_s: float = 30.0
    first_starts: int = 3  # a driver that has never worked is given up, because somebody is still there to see why


class _WorkerProcess:
    """One life of the driver."""

    def __init__(self, command: Sequence[str], carryover: str, fault: str) -> None:
        self.carryover = carryover
        self.beats = 0
        self.let_go = self.leaving = False
        listen, speak = os.pipe()
        # OpenBLAS would start a thread for each core, each with its own buffers.
        extra = {RESTART_VARIABLE: carryover, FAULT_VARIABLE: fault}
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
            for line in pipe:
                if line.strip() == FAREWELL:
                    self.leaving = True
                elif line.endswith("\n") and line.strip():
                    self.carryover = line.strip()
                self.beats += 1
                if self.let_go:  # the closed pipe asks it to end, on every system alike
                    self.leaving = True
                    return


class Supervisor:
    """`let_go` releases the keys that a carryover names, when no successor is starting at once to do so."""

    def __init__(
        self, command: Sequence[str], patience: Timeouts | None = None, let_go: Callable[[str], object] = lambda _: None
    ) -> None:
        self._command, self._let_go = command, let_go
        self._patience = patience or Timeouts()
        self._stopping = False  # a plain flag, because a signal handler must take no lock
        self._hangs = 0
        self._keys_may_be_down = False
        self.carryover = ""

    def stop(self) -> None:
        self._stopping = True

    def run(self) -> int:
        """The exit code, once the driver has ended on purpose or cannot be started."""
        code = self._keep_alive()
        self._release()
        return code

    def _release(self) -> None:
        if self._keys_may_be_down:
            self._keys_may_be_down = False
            self._let_go(self.carryover)

    def _keep_alive(self) -> int:
        patience, fault = self._patience, ""
        short_lives = failed_starts = 0
        while not self._stopping:
            began = time.monotonic()
            try:
                driver = _WorkerProcess(self._command, self.carryover, fault)
            except OSError:  # out of memory or of processes, which may pass
                fault, refused, failed_starts = CRASHED, False, failed_starts + 1
            else:
                fault = self._watch(driver)
                code, self.carryover = driver.process.returncode, driver.carryover
                refused, failed_starts = code == USER_MISTAKE, 0 if driver.beats else failed_starts + 1
                self._keys_may_be_down = code != 0 and bool(self.carryover)
                if driver.leaving or self._stopping or (refused and not self.carryover):
                    return USER_MISTAKE if refused else 0
            if failed_starts >= patience.first_starts and (refused or not self.carryover):
                return USER_MISTAKE if refused else NEVER_STARTED  # refused again and again: the desktop has gone
            lived_s = time.monotonic() - began
            self._hangs = (0 if lived_s >= patience.forget_hangs_s else self._hangs) + (fault == HUNG)
            short_lives = 0 if lived_s >= patience.healthy_s else short_lives
            wait_s = _step_of(patience.back_off_s, short_lives) + patience.failed_start_s * max(failed_starts - 2, 0)
            if wait_s:  # a key that is down would repeat all through the wait
                self._release()
            self._wait(min(wait_s, patience.longest_wait_s))
            short_lives += 1
        return 0

    def _watch(self, driver: _WorkerProcess) -> str:
        """Counts looks rather than seconds, so that sleep, or a change of the clock, is not taken for a hang."""
        beats, silent_looks, fault = 0, 0, CRASHED
        while driver.process.poll() is None:
            if driver.listener.is_alive():
                driver.listener.join(LOOK_S)  # its end is the earliest news of a death
            else:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    driver.process.wait(LOOK_S)
            silent_looks = silent_looks + 1 if driver.beats == beats else 0
            beats = driver.beats
            driver.let_go = self._stopping
            if silent_looks * LOOK_S >= self._allowed_silence_s(driver):
                fault = HUNG
                driver.process.kill()
                driver.process.wait()
        driver.listener.join(1)
        return fault

    def _allowed_silence_s(self, driver: _WorkerProcess) -> float:
        if driver.leaving:
            return self._patience.farewell_s
        if driver.beats or self._stopping:
            return _step_of(self._patience.hang_s, self._hangs)
        return self._patience.start_s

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
