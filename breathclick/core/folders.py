"""Where the user's files and the shipped files are."""

import os
from pathlib import Path
from typing import Literal

import platformdirs

_PACKAGE = Path(__file__).resolve().parent.parent


def user_folder() -> Path:
    """The one folder for all of the user's files. It is made by the first save, not here."""
    moved = os.environ.get("BREATHCLICK_HOME")
    return Path(moved).expanduser() if moved else platformdirs.user_data_path("breathclick", appauthor=False)


def shipped_folder(name: Literal["calibration", "languages", "mappings", "models"]) -> Path:
    """A wheel carries these inside the package; a checkout keeps them beside it."""
    packaged = _PACKAGE / "shipped" / name
    return packaged if packaged.is_dir() else _PACKAGE.parent / name
