"""The local socket through which `status`, `pause`, `resume`, `stop` and a second launch reach the worker.

It is a Unix socket in a private folder, or a named pipe on Windows. A request is one word and a reply one JSON object.
"""

import contextlib
import json
import logging
import sys
import threading
import time
from collections.abc import Callable
from enum import StrEnum
from multiprocessing.connection import Client, Listener
from pathlib import Path
from typing import Any

from breathclick.core.errors import BreathclickError
from breathclick.process.instance import is_private, is_running, make_private, socket_addresses

MAX_REQUEST_BYTES = 64
MAX_REPLY_BYTES = 256 * 1024
REQUEST_WAIT_S = 2.0
REPLY_WAIT_S = 20.0  # long enough for a worker that hangs to be replaced

Reply = dict[str, Any]
log = logging.getLogger(__name__)


class Request(StrEnum):
    STATUS = "status"
    PAUSE = "pause"
    RESUME = "resume"
    STOP = "stop"
    ACKNOWLEDGE = "acknowledge"
    SHOW = "show"


class NotRunningError(BreathclickError):
    pass


class ControlSocket:
    """Only the holder of the instance lock may open it, so whatever is at its address is left over."""

    def __init__(self, answer: Callable[[Request], Reply]) -> None:
        self._answer = answer
        self._listener = _listen()
        self._answering = threading.Lock()
        self._closed = False
        threading.Thread(target=self._serve, name="control socket", daemon=True).start()

    def close(self) -> None:
        with self._answering:  # `stop` gets its reply before the process ends
            self._closed = True
            self._listener.close()

    def _serve(self) -> None:
        while not self._closed:
            try:
                with self._listener.accept() as connection, self._answering:
                    if connection.poll(REQUEST_WAIT_S):
                        request = Request(connection.recv_bytes(MAX_REQUEST_BYTES).decode())
                        connection.send_bytes(json.dumps(self._answer(request)).encode())
            except (OSError, EOFError, ValueError):
                time.sleep(0.01)  # a fault that repeats must not take a whole core
            except Exception:
                log.exception("A request on the control socket failed.")


def _listen() -> Listener:
    for address in socket_addresses():
        with contextlib.suppress(OSError):
            if sys.platform == "win32":  # a pipe's default rights let only its owner and administrators write
                return Listener(address, backlog=8)
            path = Path(address)
            make_private(path.parent)
            path.unlink(missing_ok=True)
            listener = Listener(address, backlog=8)
            path.chmod(0o600)
            return listener
    raise BreathclickError("`breathclick status`, `pause` and `stop` cannot reach this driver; free some disk space.")


def ask(request: Request) -> Reply:
    """Waits for a worker that is starting or restarting."""
    deadline = time.monotonic() + REPLY_WAIT_S
    while (left_s := deadline - time.monotonic()) > 0:
        for address in socket_addresses():
            if sys.platform == "win32" or is_private(Path(address).parent):
                with contextlib.suppress(OSError, EOFError, ValueError), Client(address) as connection:
                    connection.send_bytes(request.encode())
                    if connection.poll(left_s):
                        reply: Reply = json.loads(connection.recv_bytes(MAX_REPLY_BYTES))
                        return reply
        if not is_running():
            raise NotRunningError("breathclick is not running; start it with `breathclick` or `breathclick run`.")
        time.sleep(0.05)
    raise BreathclickError("breathclick is running but does not answer; wait a moment and try again.")
