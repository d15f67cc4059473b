"""Reads the values that stand in a mapping or menu file. Each reader raises `BadValueError` with a cause and a fix."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import TypeVar

from breathclick.core.errors import BreathclickError

T = TypeVar("T")

MAX_TEXT_CHARACTERS = 2000
MAX_ARGUMENTS = 100

_DIRECTIONS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}


class BadValueError(BreathclickError):
    """`TomlFile.at` adds the file and the line."""

    def __init__(self, cause: str, fix: str) -> None:
        super().__init__(f"{cause}\n{fix}")
        self.cause, self.fix = cause, fix


def squeeze(word: str) -> str:
    """Takes out the differences between "Page Down", "page-down" and "page_down"."""
    return re.sub(r"[\s_/-]", "", word).casefold()


def suggest(word: str, known: Iterable[str], otherwise: str) -> str:
    close = difflib.get_close_matches(word.casefold()[:40], list(known), n=1)
    return f'Did you mean "{close[0]}"?' if close else otherwise


def read_text(written: object, limit: int = MAX_TEXT_CHARACTERS) -> str:
    if not isinstance(written, str) or not written:
        raise BadValueError("some text is needed here.", 'Write it in quotes, "like this".')
    if len(written) > limit:
        raise BadValueError(f"this text has {len(written):,} characters.", f"Use at most {limit:,}.")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in re.sub(r"[\n\t]", "", written)):
        raise BadValueError("this text holds a control character.", "Write each backslash twice.")
    return unicodedata.normalize("NFC", written)


def read_choice(written: object, choices: Mapping[str, T], field: str) -> T:
    word = read_text(written)
    for name, choice in choices.items():
        if squeeze(name) == squeeze(word):
            return choice
    fix = suggest(word, choices, f"Choose from {', '.join(choices)}.")
    raise BadValueError(f'{field} cannot be "{word[:40]}".', fix)


def read_offset(written: object, usual: int, limit: int, *, up_is_positive: bool) -> tuple[int, int]:
    """How far right and down, from "down", "left 3" or [x, y]."""
    if isinstance(written, str) and (found := re.fullmatch(r"\s*([a-zA-Z]+)\s*([0-9]{1,9})?\s*", written)):
        right, down = (unit * int(found[2] or usual) for unit in read_choice(found[1], _DIRECTIONS, "the direction"))
    elif isinstance(written, list) and [type(number) for number in written] == [int, int]:
        right, down = written[0], -written[1] if up_is_positive else written[1]
    else:
        fix = f'Write "down", "left {usual}" or two whole numbers, [x, y].'
        raise BadValueError("a direction is needed here.", fix)
    if max(abs(right), abs(down)) > limit:
        raise BadValueError("that is too far for one action.", f"Use at most {limit:,}.")
    return right, down


def write_offset(right: int, down: int) -> str | None:
    """Such as "down 3", or None for a diagonal."""
    size = abs(right + down)
    written = (f"{name} {size}" for name, (x, y) in _DIRECTIONS.items() if (x * size, y * size) == (right, down))
    return next(written, None)


def read_arguments(written: object) -> tuple[str, ...]:
    if not (isinstance(written, list) and written and written[0] and all(isinstance(part, str) for part in written)):
        fix = 'Write the program and each argument in quotes of its own: ["firefox", "--new-window"].'
        raise BadValueError("run takes a list, never a command line.", fix)
    if len(written) > MAX_ARGUMENTS:
        raise BadValueError(f"this program has {len(written)} arguments.", f"Use at most {MAX_ARGUMENTS}.")
    for index, part in enumerate(written):
        is_path = index == 0 or re.match(r"[A-Za-z]:", part)
        if re.search(r"[\x00-\x1f]" if is_path else r"\x00", part):  # "C:\new" is valid TOML, and holds a line break
            raise BadValueError("a backslash here was read as a control character.", "Write each backslash twice.")
    return tuple(written)
