"""A program and its arguments as one line of text. No shell ever sees it: only quotes have a meaning."""

import shlex
from collections.abc import Sequence

from breathclick.core.errors import BreathclickError


def split_line(line: str) -> tuple[str, ...]:
    reader = shlex.shlex(line, posix=True)
    reader.whitespace_split = True
    reader.commenters = reader.escape = ""  # a Windows path is full of backslashes
    try:
        return tuple(reader)
    except ValueError:
        raise BreathclickError("A quotation mark in the command is never closed; close it or remove it.") from None


def join_line(arguments: Sequence[str]) -> str:
    return " ".join(map(_quoted, arguments))


def _quoted(argument: str) -> str:
    if argument and not any(character.isspace() or character in "'\"" for character in argument):
        return argument
    return '"' + argument.replace('"', '"\'"\'"') + '"'
