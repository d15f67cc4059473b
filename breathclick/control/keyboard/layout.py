"""The keys of the on-screen keyboard, page by page."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from breathclick.control.key_names import input_name


class KeyKind(Enum):
    CHARACTER = auto()
    WORD = auto()
    NAMED = auto()
    MODIFIER = auto()
    PAGE = auto()
    UNDO = auto()
    SPEAK = auto()
    PRIVATE = auto()
    CLOSE = auto()


@dataclass(frozen=True)
class Key:
    kind: KeyKind
    value: str
    label: str


Rows = tuple[tuple[Key, ...], ...]


def _characters(characters: Iterable[str]) -> tuple[Key, ...]:
    return tuple(
        Key(KeyKind.CHARACTER, character, "Space" if character == " " else character) for character in characters
    )


def _named(kind: KeyKind, *names: str) -> tuple[Key, ...]:
    return tuple(Key(kind, name, input_name(name)) for name in names)


LETTERS, SYMBOLS, KEYS, ACCENTS = (Key(KeyKind.PAGE, name, name) for name in ("abc", "123", "Keys", "éü"))
UNDO = Key(KeyKind.UNDO, "", "Undo")
SPEAK = Key(KeyKind.SPEAK, "", "Speak")
PRIVATE = Key(KeyKind.PRIVATE, "", "Private")
CLOSE = Key(KeyKind.CLOSE, "", "Close")
BACKSPACE, ENTER = _named(KeyKind.NAMED, "backspace", "enter")
SHIFT, *_OTHER_MODIFIERS = _named(KeyKind.MODIFIER, "shift", "ctrl", "alt", "cmd")

_ALPHABETICAL = (
    *map(_characters, ("abcdefghi", "jklmnopqr", "stuvwxyz'")),
    (*_characters(" .,?"), UNDO, BACKSPACE, ENTER),
)
# Rows and columns take longer the further a key is from the top left, so the commonest letters lie there.
_COMMONEST_FIRST = (
    _characters(" eaihcg"),
    _characters("tonlupk"),
    (UNDO, *_characters("srmybx")),
    _characters("dwfv.,j"),
    (BACKSPACE, *_characters("'qz?"), ENTER),
)
_OTHER_PAGES: dict[Key, Rows] = {
    SYMBOLS: (
        *map(_characters, ("1234567890", '.,:-/@!"()', "+*=%&#_;$€", "£<>[]{}\\|~")),
        (*_characters("^` "), UNDO, BACKSPACE, ENTER),
    ),
    KEYS: (
        _named(KeyKind.NAMED, "left", "right", "up", "down", "home", "end"),
        _named(KeyKind.NAMED, "tab", "esc", "delete", "page_up", "page_down"),
        (*_OTHER_MODIFIERS, UNDO, BACKSPACE, ENTER),
        _named(KeyKind.NAMED, *(f"f{number}" for number in range(1, 7))),
        _named(KeyKind.NAMED, *(f"f{number}" for number in range(7, 13))),
    ),
    ACCENTS: (*map(_characters, ("éèêëáàâäã", "íîïóôöõøå", "úùûüçñßæœ")), (UNDO, BACKSPACE)),
}


def rows_of(page: Key, words: Iterable[str], *, commonest_first: bool) -> Rows:
    body = _OTHER_PAGES.get(page) or (_COMMONEST_FIRST if commonest_first else _ALPHABETICAL)
    predictions = tuple(Key(KeyKind.WORD, word, word) for word in words)
    pages = (other for other in (LETTERS, SYMBOLS, KEYS, ACCENTS) if other != page)
    return (*([predictions] if predictions else []), *body, (SHIFT, *pages, SPEAK, PRIVATE, CLOSE))


_ALL_KEYS = [key for rows in (_ALPHABETICAL, *_OTHER_PAGES.values()) for row in rows for key in row]
TYPABLE = frozenset(key.value for key in _ALL_KEYS if key.kind is KeyKind.CHARACTER)
