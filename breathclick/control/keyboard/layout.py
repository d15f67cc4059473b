"""The keys of the on-screen keyboard, page by page."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from breathclick.control.key_names import input_name
from breathclick.control.language import Language


class KeyKind(Enum):
    CHARACTER = auto()
    WORD = auto()
    SENTENCE = auto()
    NAMED = auto()
    MODIFIER = auto()
    PAGE = auto()
    UNDO = auto()
    SPEAK = auto()
    SAVE = auto()
    PRIVATE = auto()
    CLOSE = auto()


@dataclass(frozen=True)
class Key:
    kind: KeyKind
    value: str
    label: str = field(compare=False)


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
SAVE = Key(KeyKind.SAVE, "", "Save")
PRIVATE = Key(KeyKind.PRIVATE, "", "Private")
CLOSE = Key(KeyKind.CLOSE, "", "Close")
BACKSPACE, ENTER = _named(KeyKind.NAMED, "backspace", "enter")
SHIFT, *_OTHER_MODIFIERS = _named(KeyKind.MODIFIER, "shift", "ctrl", "alt", "cmd")

ROWS_BY_COMMONNESS = 5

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
}


def rows_of(
    language: Language, page: Key, words: Iterable[str], sentence: str | None, *, commonest_first: bool
) -> Rows:
    if page == LETTERS:
        body = _by_commonness(language) if commonest_first else _alphabetical(language)
    else:
        body = _OTHER_PAGES.get(page) or (*map(_characters, language.other_rows), (UNDO, BACKSPACE))
    predictions = (
        (Key(KeyKind.SENTENCE, sentence, sentence),) if sentence else (),
        tuple(Key(KeyKind.WORD, word, word) for word in words),
    )
    letters, accents = replace(LETTERS, label=language.letters[:3]), replace(ACCENTS, label=language.other_label)
    pages = (other for other in (letters, SYMBOLS, KEYS, accents) if other != page)
    return (*filter(None, predictions), *body, (SHIFT, *pages, SPEAK, SAVE, PRIVATE, CLOSE))


def typable(language: Language) -> frozenset[str]:
    pages = (rows_of(language, page, (), None, commonest_first=False) for page in (LETTERS, SYMBOLS, ACCENTS))
    return frozenset(key.value for rows in pages for row in rows for key in row if key.kind is KeyKind.CHARACTER)


def _alphabetical(language: Language) -> Rows:
    return (*map(_characters, language.rows), (*_characters(" .,?"), UNDO, BACKSPACE, ENTER))


def _by_commonness(language: Language) -> Rows:
    """Rows and columns take longer the further a key is from the top left, so the commonest letters lie there."""
    letters = _characters(language.commonest_first)
    keys = [*_characters(" "), *letters[:4], UNDO, *letters[4:18], *_characters("."), BACKSPACE, ENTER, *letters[18:]]
    keys += _characters(",?")
    width = -(-len(keys) // ROWS_BY_COMMONNESS)
    places = sorted(((row, column) for row in range(ROWS_BY_COMMONNESS) for column in range(width)), key=sum)
    placed = list(zip(places, keys, strict=False))
    return tuple(tuple(key for (row, _), key in placed if row == number) for number in range(ROWS_BY_COMMONNESS))
