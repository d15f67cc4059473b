"""The one record of which keys and buttons are down.

X11 and Windows leave an input down when the process that pressed it dies. So each is written to a file before it goes
down, and struck off after it has come up, and any later process can release what is left.
"""

import contextlib
import json
import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from breathclick.control.key_names import NAMED_KEYS, Button
from breathclick.core import storage
from breathclick.core.errors import BreathclickError
from breathclick.outputs.desktops.contract import Desktop

FORMAT = 1
MAX_BYTES = 64 * 1024
ANY_KEY = "any_key"  # stands for text that is being typed, which must not be written down
STUCK = "A key could not be let up. breathclick keeps trying, and presses nothing else until it is up."


class Ledger:
    def __init__(self, desktop: Desktop, path: Path | None, left_over: Sequence[str] = ()) -> None:
        """Lets up what the file lists, and `left_over` too."""
        self.desktop, self._path = desktop, path
        self.down = list(dict.fromkeys([*(read_ledger(path) if path else []), *left_over]))
        self._wanted: Sequence[str] = ()
        with contextlib.suppress(BreathclickError):
            self.settle()

    @property
    def stuck(self) -> list[str]:
        """Those that should be up, and whose release has failed so far."""
        return [name for name in self.down if name not in self._wanted]

    def set_down(self, names: Sequence[str]) -> None:
        """Afterwards exactly these are down."""
        self._wanted = tuple(names)
        self.settle()

    def settle(self) -> None:
        """One input that fails does not keep the others from coming up. While one is stuck, none goes down."""
        if leaving := self.stuck:
            released = [name for name in reversed(leaving) if self._let_up(name)]
            self.down = [name for name in self.down if name not in released]
            self._write(self.down)
        if self.stuck:
            raise BreathclickError(STUCK)
        for name in (name for name in self._wanted if name not in self.down):
            self.down = [*self.down, name]
            self._write(self.down)
            self.desktop.set_down(name, True)

    def also_down(self, names: Sequence[str]) -> contextlib.AbstractContextManager[None]:
        return self._meanwhile([*self._wanted, *names])

    def lifted(self, names: Sequence[str]) -> contextlib.AbstractContextManager[None]:
        return self._meanwhile([name for name in self._wanted if name not in names])

    @contextlib.contextmanager
    def _meanwhile(self, names: Sequence[str]) -> Iterator[None]:
        before = self._wanted
        try:
            self.set_down(names)
            yield
        finally:
            self.set_down(before)

    @contextlib.contextmanager
    def touching(self, names: Sequence[str]) -> Iterator[None]:
        """For inputs that the desktop presses and lets up by itself, in case it fails or the process dies between."""
        self.settle()
        touched = [name for name in names if name not in self.down]
        self._write([*self.down, *touched])
        try:
            yield
        except Exception:
            self.down = [*self.down, *touched]
            with contextlib.suppress(BreathclickError):
                self.settle()
            raise
        self._write(self.down)

    def _let_up(self, name: str) -> bool:
        try:
            if name == ANY_KEY:
                self.desktop.let_all_up()
            else:
                self.desktop.set_down(name, False)
        except BreathclickError:  # a key that this system lacks cannot be down
            pass
        except Exception:
            return False
        return True

    def _write(self, names: Sequence[str]) -> None:
        """Not flushed to the disk: that would delay each key, and a power cut lets every key up anyway."""
        if not self._path:
            return
        with contextlib.suppress(OSError):  # a full or read-only disk must not stop input
            if not names:
                self._path.unlink(missing_ok=True)
                return
            self._path.parent.mkdir(parents=True, exist_ok=True)
            draft = self._path.with_name(f".{self._path.name}.part")
            draft.write_text(json.dumps({"format": FORMAT, "down": list(names)}), encoding="utf-8")
            draft.replace(self._path)


def read_ledger(path: Path) -> list[str]:
    """Where the file cannot be understood, anything may be down."""
    if not os.path.exists(path):  # noqa: PTH110 - unlike Path.exists, it never raises
        return []
    try:
        stored = json.loads(storage.read_bytes(path, MAX_BYTES))
        storage.check_format(stored["format"], FORMAT, path.name)
        return [name for name in stored["down"] if name in (*NAMED_KEYS, *Button, ANY_KEY) or ord(name) >= 32]
    except (BreathclickError, ValueError, KeyError, TypeError, RecursionError):
        return [ANY_KEY, *Button]


def release_left_over(path: Path, open_desktop: Callable[[], Desktop], also: Sequence[str] = ()) -> None:
    if also or read_ledger(path):
        with contextlib.closing(open_desktop()) as desktop:
            Ledger(desktop, path, also)
