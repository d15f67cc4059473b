"""The worker's end of the pipe to its supervisor.

Each line is a heartbeat. One that is not empty is also what a successor must know. That travels by pipe, not by file,
so that it survives a full disk. The pipe arrives as standard input, the one spare handle that every system passes on.
"""

import os
import sys

FAREWELL = "farewell"
PRESSING = "!"  # begins a line while a key may be down that repeats if the worker stops
RESTART_VARIABLE = "BREATHCLICK_CARRYOVER"
FAULT_VARIABLE = "BREATHCLICK_FAULT"


class HeartbeatPipe:
    def __init__(self) -> None:
        self.restart_line = os.environ.pop(RESTART_VARIABLE, "")  # the predecessor's last word
        self.fault = os.environ.pop(FAULT_VARIABLE, "")  # what became of it
        self._told = ""
        self._pipe = os.dup(0)
        nothing = os.open(os.devnull, os.O_RDONLY)
        os.dup2(nothing, 0)  # programs that a mapping runs must not inherit the pipe
        os.close(nothing)
        if sys.platform != "win32":
            os.set_blocking(self._pipe, False)

    def beat(self, restart_line: str, *, pressing: bool = False) -> bool:
        """False once the supervisor has let go or died, and the worker should end."""
        try:
            news = "" if restart_line == self._told else restart_line
            os.write(self._pipe, f"{PRESSING * pressing}{news}\n".encode())
            self._told = restart_line
        except BlockingIOError:  # the supervisor is suspended
            pass
        except OSError:
            return False
        return True

    def farewell(self) -> None:
        """The worker is ending on purpose: however slowly or badly that goes, it must not be started again."""
        self.beat(FAREWELL)
