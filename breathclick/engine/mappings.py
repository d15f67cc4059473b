"""Gives the controller its mappings and menu, and again whenever their files change."""

import threading
import time
from dataclasses import dataclass

from breathclick.control.controller import Controller
from breathclick.control.mappings.library import Catalogue, Library
from breathclick.core.errors import BreathclickError
from breathclick.engine.jobs import Job, Jobs
from breathclick.engine.notices import Notices

LOOK_AT_FILES_S = 1.0
_CHOICE = "choice of mapping"


@dataclass(frozen=True)
class _LibraryReading:
    number: int  # a later reading has a higher one
    catalogue: Catalogue
    problems: frozenset[str]


class MappingWatcher:
    """The library is only ever read in the background."""

    def __init__(self, library: Library, controller: Controller, notices: Notices, jobs: Jobs) -> None:
        self._library, self._controller, self._notices, self._jobs = library, controller, notices, jobs
        self._lock, self._readings, self._looked_at = threading.Lock(), 0, time.monotonic()
        self._in_use = _LibraryReading(0, library.catalogue, library.problems)
        for text in library.notices:
            notices.post(text, urgent=True, topic=text if text in library.problems else _CHOICE)

    @property
    def titles(self) -> tuple[tuple[str, str], ...]:
        return tuple((key, mapping.title) for key, mapping in self._in_use.catalogue.mappings.items())

    def use(self, name_or_path: str) -> Job[tuple[str, _LibraryReading]]:
        def load() -> tuple[str, _LibraryReading]:
            try:
                with self._lock:
                    key = self._library.add(name_or_path)
            except BreathclickError as error:
                raise BreathclickError(f"{error} The previous mapping is still in use.") from error
            return key, self._read()

        def take_up(loaded: tuple[str, _LibraryReading]) -> None:
            self._follow(loaded[1])
            self._notices.post("", topic=_CHOICE)
            self._controller.use_mapping(loaded[0])

        return Job(load, take_up)

    def watch_files(self) -> None:
        if time.monotonic() - self._looked_at >= LOOK_AT_FILES_S and not self._jobs.looking:
            self._looked_at = time.monotonic()
            self._jobs.look(self._read, self._follow)

    def _read(self) -> _LibraryReading:
        with self._lock:
            self._library.poll()
            self._readings += 1
            return _LibraryReading(self._readings, self._library.catalogue, self._library.problems)

    def _follow(self, reading: _LibraryReading) -> None:
        before = self._in_use
        if reading.number < before.number:
            return
        self._in_use = reading
        for mended in before.problems - reading.problems:
            self._notices.post("", topic=mended)
            self._notices.post("", topic=_CHOICE)
        for problem in sorted(reading.problems - before.problems):
            self._notices.post(problem, urgent=True, topic=problem)
        if reading.catalogue is not before.catalogue:
            self._controller.use_catalogue(reading.catalogue)
