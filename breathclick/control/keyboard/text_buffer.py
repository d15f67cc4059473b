"""What has been typed, and what each key makes of it. A buffer is frozen, so that undoing is going back to one."""

import operator
import re
from dataclasses import dataclass, field, replace
from itertools import takewhile

from breathclick.control.actions import Action, PressKeys, TypeText
from breathclick.control.keyboard.layout import ACCENTS, BACKSPACE, LETTERS, SHIFT, Key, KeyKind
from breathclick.control.keyboard.prediction import sentence_in_progress
from breathclick.control.language import Language

REMEMBERED_CHARACTERS = 400
_CLOSING_MARKS = ".,?!:;"


@dataclass(frozen=True)
class TextBuffer:
    language: Language
    text: str = field(default="", repr=False)  # what lies just before the cursor, as far as the keyboard knows
    page: Key = LETTERS
    modifiers: tuple[str, ...] = ()  # each lasts for one key
    added_space: bool = False  # the last space came with a word, and was not typed
    passed_over: frozenset[str] = field(default=frozenset(), repr=False)  # words on show during this word
    erasing: bool = False  # the last key was Backspace
    assisted: bool = True  # capitals and spaces are added; never in a password

    @property
    def in_shortcut(self) -> bool:
        return any(name != SHIFT.value for name in self.modifiers)

    @property
    def word_in_progress(self) -> str:
        return self.language.word_in_progress(self.text)

    def spelling(self, key: Key) -> str:
        """What a character or word key would type now, in place of the word in progress if it is a word."""
        begun = self.word_in_progress if key.kind is KeyKind.WORD else ""
        rest = key.value[len(begun) :]
        opens_sentence = self.assisted and not begun and re.search(r"[.?!]\s+[¿¡]?\Z", self.text) is not None
        if opens_sentence != (SHIFT.value in self.modifiers) and len(rest[:1].upper()) == 1:
            rest = rest[0].upper() + rest[1:]
        return (begun.capitalize() if begun.islower() and key.value[0].isupper() else begun) + rest

    def after(self, key: Key) -> tuple["TextBuffer", PressKeys | None]:
        """The next buffer, and the keys to press if this is more than a change of text, and so cannot be undone."""
        if key.kind is KeyKind.PAGE:
            return replace(self, page=key), None
        if key.kind is KeyKind.MODIFIER:
            if key.value in self.modifiers:
                return replace(self, modifiers=tuple(name for name in self.modifiers if name != key.value)), None
            page = self.page if key == SHIFT else LETTERS  # most shortcuts end in a letter
            return replace(self, modifiers=(*self.modifiers, key.value), page=page), None
        plain = replace(self, modifiers=(), added_space=False, page=LETTERS if self.page == ACCENTS else self.page)
        plain = replace(plain, erasing=key == BACKSPACE)
        if key == BACKSPACE and self.text and not self.in_shortcut:
            return replace(plain, text=self.text[:-1], passed_over=frozenset()), None
        if key.kind is KeyKind.NAMED or self.in_shortcut:
            pressed = PressKeys((*self.modifiers, "space" if key.value == " " else key.value))
            return replace(plain, text="", passed_over=frozenset()), pressed

        begun = self.word_in_progress
        before = self.text[: len(self.text) - len(begun)]
        if key.kind is KeyKind.WORD:
            space = "" if self.language.elides and key.value.endswith("'") else " "
            plain = replace(plain, text=before + self.spelling(key) + space, added_space=bool(space))
        elif key.kind is KeyKind.SENTENCE:
            rest = key.value[len(sentence_in_progress(self.text)) :]
            plain = replace(plain, text=f"{self.text}{rest} ", added_space=True)
        elif key.value in _CLOSING_MARKS and self.added_space:
            plain = replace(plain, text=f"{self.text[:-1]}{key.value} ", added_space=True)
        elif key.value == " " and self.assisted and (before == "" or before[-1].isspace()):
            plain = replace(plain, text=f"{before}{self.language.spelt(begun)} ")
        else:
            plain = replace(plain, text=self.text + self.spelling(key))
        return plain if plain.word_in_progress else replace(plain, passed_over=frozenset()), None

    def edits_to(self, other: "TextBuffer") -> tuple[Action, ...]:
        shared = len(list(takewhile(bool, map(operator.eq, self.text, other.text))))
        erasing = (PressKeys((BACKSPACE.value,)),) * (len(self.text) - shared)
        return (*erasing, TypeText(other.text[shared:])) if other.text[shared:] else erasing

    @property
    def last_sentence(self) -> str:
        return re.split(r"(?<=[.?!])\s+", self.text.strip())[-1]
