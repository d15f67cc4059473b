"""Where a person's sittings, and what was learnt from them, are kept."""

from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path
from urllib.parse import quote, unquote

from breathclick.core.errors import BreathclickError
from breathclick.core.folders import user_folder
from breathclick.core.storage import good_copy_of
from breathclick.monitor.sittings.record import SittingRecord
from breathclick.monitor.sittings.sitting_file import SUFFIX, load_sitting

UNNAMED = "default"
MOST_READ = 100  # trends and estimates use the latest sittings only
_NAME = "%Y-%m-%d-%H%M%S"


@dataclass(frozen=True)
class PastSitting:
    records: dict[Path, SittingRecord]  # oldest first
    notices: tuple[str, ...]  # about files that were mended or could not be read


@dataclass(frozen=True)
class SittingStore:
    folder: Path

    @staticmethod
    def of(person: str) -> "SittingStore":
        return SittingStore(user_folder() / "sittings" / quote(person or UNNAMED, safe=" ").replace(".", "%2E"))

    @staticmethod
    def latest() -> "SittingStore":
        """That of whoever sat last."""
        paths = (user_folder() / "sittings").glob(f"*/[!.]*{SUFFIX}")
        last = max(paths, key=lambda path: path.stem, default=None)
        return SittingStore(last.parent) if last else SittingStore.of(UNNAMED)

    @property
    def person(self) -> str:
        return unquote(self.folder.name)

    @property
    def marker_path(self) -> Path:
        return self.folder / "marker.json"

    @property
    def skills_path(self) -> Path:
        return self.folder / "skills.onnx"

    def paths(self) -> list[Path]:
        """Oldest first."""
        return sorted(self.folder.glob(f"[!.]*{SUFFIX}"), key=lambda path: path.stem)

    def new_path(self, began: datetime) -> Path:
        taken = {path.stem for path in self.paths()}
        names = (f"{began:{_NAME}}{f'-{n}' if n > 1 else ''}" for n in count(1))
        return self.folder / (next(name for name in names if name not in taken) + SUFFIX)

    def read(self, until: Path | None = None, *, signals: bool = True) -> PastSitting:
        """The latest sittings, up to and with `until`. A file that cannot be read does not hide the others."""
        paths = [path for path in self.paths() if until is None or path.stem <= until.stem]
        records, notices = {}, []
        for path in paths[-MOST_READ:]:
            try:
                loaded = load_sitting(path, signals=signals)
            except BreathclickError as problem:
                notices.append(str(problem))
            else:
                records[path] = loaded.value
                notices += [loaded.notice] if loaded.notice else []
        return PastSitting(records, tuple(notices))


def date_in_name(path: Path) -> datetime | None:
    """None for a file that somebody has renamed."""
    try:
        return datetime.strptime("-".join(path.stem.split("-")[:4]), _NAME)
    except ValueError:
        return None


def delete_sitting(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
        good_copy_of(path).unlink(missing_ok=True)
    except OSError as error:
        raise BreathclickError(f"{path.name} could not be deleted ({error.strerror}); allow writing there.") from error
