"""Tells a process that hangs from one that a busy machine keeps waiting."""

import contextlib

import psutil

BUSY_SHARE = 0.5  # of a core: a process that takes this much is at work


class ChanceMeter:
    """How much chance a process has had to run: the time that it took, and the time that its cores lay idle."""

    def __init__(self, pid: int) -> None:
        self._process: psutil.Process | None = None
        with contextlib.suppress(psutil.Error):
            self._process = psutil.Process(pid)
        self._last = self._read()

    def look(self, seconds: float) -> tuple[float, bool]:
        """Of the `seconds` since the last look, those in which it could have run, and whether it was at work."""
        before, self._last = self._last, self._read()
        if before is None or self._last is None:
            return seconds, False
        own_s, idle_s = (now - then for now, then in zip(self._last, before, strict=True))
        return min(max(own_s + idle_s, 0.0), seconds), own_s > BUSY_SHARE * seconds

    def _read(self) -> tuple[float, float] | None:
        """None where waiting would not help: it is suspended, or cannot be looked at."""
        process = self._process
        try:
            if process is None or process.status() == psutil.STATUS_STOPPED:
                return None
            # On Windows a virtual environment's python.exe only waits for the real one.
            family = [process, *process.children()] if psutil.WINDOWS else [process]
            own_s = sum(sum(member.cpu_times()[:2]) for member in family)
            cores = psutil.cpu_times(percpu=True)
            allowed = process.cpu_affinity() if hasattr(process, "cpu_affinity") else range(len(cores))
            return own_s, sum(core.idle for number, core in enumerate(cores) if number in allowed)
        except (psutil.Error, OSError):
            return None
