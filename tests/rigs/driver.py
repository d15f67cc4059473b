"""The real program, supervisor and all, in processes of its own. It uses the current BREATHCLICK_HOME."""

import contextlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from breathclick.core.errors import BreathclickError
from breathclick.process.control_socket import Request, ask
from tests.rigs.xserver import TIMEOUT_S, wait_for

PROGRAM = (sys.executable, "-m", "breathclick")


def environment(*extras):
    """With no way to this machine's own display, buses or loudspeakers, unless an extra gives one."""
    nowhere = f"unix:path={Path(os.environ['BREATHCLICK_HOME']) / 'none'}"
    cut_off = dict.fromkeys(("DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"), nowhere)
    base = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "WAYLAND_DISPLAY")}
    result = base | cut_off | {"PULSE_SERVER": nowhere.replace("path=", ""), "XDG_SESSION_TYPE": "x11"}
    for extra in extras:
        result |= extra
    return result


def on_display(server):
    return {name: server.env[name] for name in ("DISPLAY", "LC_ALL", "QT_QPA_PLATFORM")}


def breathclick(*arguments, env=None, **how):
    command = [*PROGRAM, *map(str, arguments)]
    return subprocess.run(command, env=env or environment(), capture_output=True, text=True, timeout=TIMEOUT_S, **how)


def cpu_s(pid):
    """Of all its threads. Linux only, as is `memory_mb`."""
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def memory_mb(pid):
    """All that is resident, shared libraries included."""
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


class Driver:
    def __init__(self, *arguments, env=None):
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._output = Path(self._folder.name) / "output"
        with self._output.open("wb") as output:
            command = [*PROGRAM, *map(str, arguments)]
            self.supervisor = subprocess.Popen(command, env=env or environment(), stdout=output, stderr=output)

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        if failure:
            print(self.said[-3000:], file=sys.stderr)
        self.supervisor.terminate()
        self.supervisor.wait(TIMEOUT_S)
        self._folder.cleanup()

    @property
    def said(self):
        return self._output.read_text(errors="replace")

    def status(self):
        """Empty until it answers."""
        assert self.supervisor.poll() is None, self.said
        with contextlib.suppress(BreathclickError):
            return ask(Request.STATUS)
        return {}

    def wait_until(self, **expected):
        """The status, once it has those values."""

        def matches():
            status = self.status()
            return status and expected.items() <= status.items() and status

        return wait_for(matches, f"the status {expected}")

    def wait_for_successor(self, pid):
        return wait_for(lambda: (status := self.status()).get("pid", pid) != pid and status, "a restart")
