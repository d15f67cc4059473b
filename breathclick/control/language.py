"""The languages that a user can type and speak in. Each is a file in languages/, and a model of its words."""

import ctypes
import os
import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

import tomli

from breathclick.core.folders import shipped_folder

ENGLISH = "en"
_LETTER = r"[^\W\d_]"


@dataclass(frozen=True, eq=False)
class Language:
    """docs/formats/language.md describes the fields."""

    code: str
    name: str
    windows_id: int
    rows: list[str]
    commonest_first: str
    other_rows: list[str]
    other_label: str = "éü"
    capitalised: list[str] = field(default_factory=list)
    questions: str = ""
    elides: bool = False
    examples: str = ""
    phrases: Mapping[str, str] = field(default_factory=dict)

    @property
    def letters(self) -> str:
        return "".join(self.rows)

    @property
    def word_pattern(self) -> str:
        return f"{_LETTER}+'?" if self.elides else f"{_LETTER}(?:{_LETTER}|')*"

    def word_in_progress(self, text: str) -> str:
        found = re.search(rf"{_LETTER}+\Z" if self.elides else rf"{self.word_pattern}\Z", text)
        return found[0] if found else ""

    def spelt(self, word: str) -> str:
        return word.capitalize() if word in self.capitalised else word


@cache
def languages() -> dict[str, Language]:
    files = sorted(shipped_folder("languages").glob("*.toml"))
    return {file.stem: Language(file.stem, **tomli.loads(file.read_text(encoding="utf-8"))) for file in files}


@cache
def system_language() -> str:
    """The first of the user's preferred languages that there is a file for."""
    if sys.platform == "win32":
        primary = ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF
        preferred = [code for code, language in languages().items() if language.windows_id == primary]
    elif sys.platform == "darwin":
        from AppKit import NSLocale

        preferred = list(NSLocale.preferredLanguages())
    else:
        preferred = ":".join(os.environ.get(name, "") for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")).split(
            ":"
        )
    codes = (re.split(r"[-_.@]", name)[0].lower() for name in preferred)
    return next((code for code in codes if code in languages()), ENGLISH)


def language_of(setting: str) -> Language:
    return languages()[setting or system_language()]
