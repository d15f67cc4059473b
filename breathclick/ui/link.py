"""The windows' one way to the engine and to slow work. Every answer comes back on Qt's thread."""

import dataclasses
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from breathclick.core.errors import BreathclickError
from breathclick.engine.commands import ChangeSettings, Command
from breathclick.engine.engine import Engine
from breathclick.engine.state import EngineState
from breathclick.userdata.settings import Settings

T = TypeVar("T")


class EngineLink(QObject):
    _arrived = Signal(object)

    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self.engine = engine
        self.answers = 0  # rises as commands end, so that a control whose change was refused can fall back
        self._sent = 0
        self._settings_on_the_way: Settings | None = None
        self._arrived.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def state(self) -> EngineState:
        return self.engine.state

    @property
    def busy(self) -> bool:
        """While a command is on its way, the state still shows what the user has just changed as it was."""
        return self._sent > self.answers

    @property
    def settings(self) -> Settings:
        """With the changes that the engine has yet to take, so that a second quick change keeps the first."""
        return self._settings_on_the_way or self.state.settings

    def send(self, command: Command, then: Callable[[], object] | None = None) -> None:
        """`then` runs only on success. The engine reports a failure itself, as a notice."""

        def answered(future: Future[None]) -> None:
            self.answers += 1
            if isinstance(command, ChangeSettings) and command.settings is self._settings_on_the_way:
                self._settings_on_the_way = None
            if then and not future.cancelled() and future.exception() is None:
                then()

        self._sent += 1
        self.engine.send(command).add_done_callback(lambda future: self._arrived.emit(lambda: answered(future)))

    def change(self, field: str, value: object) -> None:
        """Changes one setting, such as "help.message". A value that cannot be right raises BreathclickError."""
        self._settings_on_the_way = _with(self.settings, field, value)
        self.send(ChangeSettings(self._settings_on_the_way))

    def work(self, job: Callable[[], T], then: Callable[[T], object], failed: Callable[[str], object]) -> None:
        """Runs `job` on a thread of its own, because a window that stalls counts as a hang."""

        def run() -> None:
            try:
                result = job()
            except Exception as error:
                known = isinstance(error, BreathclickError)
                words = str(error if known else self.engine.notices.fault("A window", error))
                self._arrived.emit(lambda: failed(words))
            else:
                self._arrived.emit(lambda: then(result))

        threading.Thread(target=run, name="window work", daemon=True).start()

    def _deliver(self, answer: Callable[[], object]) -> None:
        answer()


def _with(section: Any, field: str, value: object) -> Any:
    name, _, rest = field.partition(".")
    return dataclasses.replace(section, **{name: _with(getattr(section, name), rest, value) if rest else value})


class ChangeDetector:
    """Says whether values differ from those of the last call, so that a window redoes only what has changed."""

    def __init__(self) -> None:
        self._last: tuple[object, ...] | None = None

    def changed(self, *values: object) -> bool:
        last, self._last = self._last, values
        return last != values
