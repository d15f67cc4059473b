"""Gives the controller its mappings and menu, and again whenever their files change."""

import time

from breathclick.control.controller import Controller
from breathclick.control.mappings.library import Library
from breathclick.core.errors import BreathclickError
from breathclick.engine.notices import Notices

LOOK_AT_FILES_S = 1.0


class MappingWatcher:
    def __init__(self, library: Library, controller: Controller, notices: Notices) -> None:
        self._library, self._controller, self._notices = library, controller, notices
        self._catalogue, self._looked_at = library.catalogue, time.monotonic()
        self._follow_library()

    @property
    def titles(self) -> tuple[tuple[str, str], ...]:
        return tuple((key, mapping.title) for key, mapping in self._catalogue.mappings.items())

    def use(self, name_or_path: str) -> None:
        try:
            key = self._library.add(name_or_path)
        except BreathclickError as error:
            raise BreathclickError(f"{error} The previous mapping is still in use.") from error
        self._follow_library()
        self._controller.use_mapping(key)

    def watch_files(self) -> None:
        if time.monotonic() - self._looked_at >= LOOK_AT_FILES_S:
            self._looked_at = time.monotonic()
            with self._notices.contained("Reading the mappings"):
                self._library.notices += self._library.poll()
                self._follow_library()

    def _follow_library(self) -> None:
        while self._library.notices:
            self._notices.post(self._library.notices.pop(0), urgent=True)
        if self._library.catalogue is not self._catalogue:
            self._catalogue = self._library.catalogue
            self._controller.use_catalogue(self._catalogue)
