"""Saves one sitting as it goes on, and says once if that fails."""

from collections.abc import Sequence
from pathlib import Path

from breathclick.core.errors import BreathclickError
from breathclick.monitor.sittings.record import SittingHeader, SittingSecond
from breathclick.monitor.sittings.sitting_file import SittingWriter
from breathclick.monitor.sittings.store import SittingStore


class SittingSaver:
    """It touches no file before the first `save`."""

    def __init__(self, store: SittingStore) -> None:
        self._store, self._failing = store, False
        self._writer: SittingWriter | None = None
        self.finished: Path | None = None

    def save(self, about: SittingHeader, moments: Sequence[SittingSecond], *, last: bool) -> list[str]:
        """Gives notices for the user."""
        self._writer = writer = self._writer or SittingWriter(self._store.new_path(about.began))
        told, self._failing = self._failing, False
        try:
            writer.save(about, moments)
        except BreathclickError as problem:
            self._failing = True
            return [] if told and not last else [str(problem)]
        if last:
            writer.close()
            self.finished = writer.path
        return []
