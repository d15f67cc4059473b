"""Repeats a held key on systems that repeat only those of a real keyboard."""

import threading
from collections.abc import Callable


class Repeater:
    """As on a real keyboard, only the key that went down last repeats."""

    def __init__(self) -> None:
        self._name: str | None = None
        self._stop = threading.Event()
        self._thread: threading.Thread | None = None

    def start(self, name: str, press: Callable[[], None], delay_s: float, interval_s: float) -> None:
        self.stop()
        self._name, self._stop = name, threading.Event()

        def repeat(stop: threading.Event) -> None:
            wait_s = delay_s
            while not stop.wait(wait_s):
                press()
                wait_s = interval_s

        self._thread = threading.Thread(target=repeat, args=(self._stop,), name="key repeat", daemon=True)
        self._thread.start()

    def stop(self, name: str | None = None) -> None:
        """That key, or any. No repeat comes after this returns, so none can follow the key's release."""
        if self._thread and name in (None, self._name):
            self._stop.set()
            self._thread.join()
            self._thread = None
