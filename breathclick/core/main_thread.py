"""The one way to the main thread, which macOS requires for some calls."""

import contextlib
import queue
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from breathclick.core.errors import BreathclickError

T = TypeVar("T")
PATIENCE_S = 3.0

_waiting: queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = queue.SimpleQueue()


def on_main_thread(call: Callable[[], T]) -> T:
    """The main thread gets to it in Qt's or the tray's run loop, or else when it calls `serve_main_thread`."""
    if threading.current_thread() is threading.main_thread():
        return call()
    result: Future[T] = Future()
    _waiting.put((call, result))
    if sys.platform == "darwin":
        from PyObjCTools.AppHelper import callAfter

        callAfter(serve_main_thread)
    try:
        return result.result(PATIENCE_S)
    except TimeoutError:
        result.cancel()
        raise BreathclickError("breathclick is too busy to reach the keyboard; try again in a moment.") from None


def serve_main_thread() -> None:
    with contextlib.suppress(queue.Empty):
        while True:
            call, result = _waiting.get_nowait()
            if result.set_running_or_notify_cancel():
                try:
                    result.set_result(call())
                except Exception as error:
                    result.set_exception(error)
