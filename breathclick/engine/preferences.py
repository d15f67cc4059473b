"""The settings and the learnt words, saved on every change. Trouble with their files never stops the input."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from breathclick.control.learnt import Learnt, erase_words, load_learnt, save_learnt
from breathclick.core.errors import BreathclickError, DamagedFileError
from breathclick.core.folders import user_folder
from breathclick.core.storage import Loaded
from breathclick.engine.jobs import Jobs
from breathclick.engine.notices import Notices
from breathclick.userdata.settings import Settings, load_settings, save_settings, settings_path

T = TypeVar("T")


def learnt_path() -> Path:
    return user_folder() / "learnt.json"


class Preferences:
    def __init__(self, notices: Notices, jobs: Jobs) -> None:
        self._notices, self._jobs = notices, jobs
        self._untouchable: dict[Path, str] = {}  # from a newer release, or unreadable for now; and why
        self._choices: dict[str, object] | None = None
        self.reload()

    def reload(self) -> None:
        """Reads files, so it belongs in a job."""
        self._untouchable = {}
        self.settings = self._load(settings_path(), load_settings, Settings())
        self.learnt = self._load(learnt_path(), lambda: load_learnt(learnt_path()), Learnt())

    def change(self, **changes: Any) -> None:
        settings = replace(self.settings, **changes)
        if settings != self.settings:
            self.settings = settings
            self._save(settings_path(), lambda: save_settings(settings))

    def keep_choices(self, choices: dict[str, object]) -> None:
        """Saves those that differ from the last call: a stand-in for a missing file must not become the choice."""
        before, self._choices = self._choices, choices
        if before and before != choices:
            self.change(**{name: value for name, value in choices.items() if value != before[name]})

    def learn(self, learnt: Learnt) -> None:
        self.learnt = learnt
        self._save(learnt_path(), lambda: save_learnt(learnt_path(), learnt))

    def erase_words(self) -> None:
        self.learnt = learnt = self.learnt.timing_only
        self._save(learnt_path(), lambda: erase_words(learnt_path(), learnt))

    def _save(self, path: Path, write: Callable[[], object]) -> None:
        if path in self._untouchable:
            self._notices.post_once(f"{self._untouchable[path]} Changes last only until breathclick ends.")
        else:
            self._jobs.save(write)

    def _load(self, path: Path, load: Callable[[], Loaded[T]], default: T) -> T:
        try:
            loaded = load()
        except (BreathclickError, OSError) as error:
            self._notices.post(f"{error} breathclick carries on without it.", urgent=True)
            if isinstance(error, DamagedFileError):
                with contextlib.suppress(OSError):  # it may be somebody's work with one slip in it
                    path.with_name(f"{path.name}.damaged").write_bytes(path.read_bytes())
            else:
                self._untouchable[path] = str(error)
            return default
        if loaded.notice:
            self._notices.post(loaded.notice, urgent=True)
        return loaded.value
