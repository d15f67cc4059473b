"""The on-screen keyboard."""

import math
import re
from collections import deque
from dataclasses import replace

import numpy as np

from breathclick.control.actions import Say
from breathclick.control.effects import SavePhrase
from breathclick.control.keyboard.key_odds import key_odds
from breathclick.control.keyboard.layout import BACKSPACE, ENTER, LETTERS, SPEAK, UNDO, Key, KeyKind, rows_of
from breathclick.control.keyboard.prediction import earlier_sentence, forecast, words_in
from breathclick.control.keyboard.text_buffer import REMEMBERED_CHARACTERS, TextBuffer
from breathclick.control.language import language_of
from breathclick.control.scanning.clocks import Clocks, Spacing
from breathclick.control.scanning.rows import RowsAndColumns
from breathclick.control.scanning.scanner import Outcome, Pace
from breathclick.control.scanning.user_model import UserModel
from breathclick.control.settings import ControlSettings
from breathclick.control.view import KeyboardView, Option, Panel, Role, Turn

SPACING, LATER_SPACING = Spacing(4.0, 0.06, 0.6, 60), Spacing(4.0, 0.05, 0.7, 45)
NEVER_LAST, AS_LIKELY_AS = (UNDO, BACKSPACE, ENTER, SPEAK), 0.012
READ_WORD_S = 0.1  # whoever wants a letter has first read all the words on offer
SURE_ENOUGH = 0.65  # for what Undo can take back
VERY_SURE = 0.98  # for Enter, shortcuts and the like
FEWEST_WORDS_LEARNT = 3  # of a sentence
UNDO_DEPTH = 30
SHOWN_CHARACTERS = 60

_ROLES = {KeyKind.CHARACTER: Role.PLAIN, KeyKind.WORD: Role.WORD, KeyKind.SENTENCE: Role.WORD}


class _Board:
    """The keys on offer for one state of the text, and how far the user has got in choosing one."""

    def __init__(
        self, buffer: TextBuffer, settings: ControlSettings, user_model: UserModel, doubt: float | None
    ) -> None:
        self.buffer, learnt, language = buffer, user_model.learnt, buffer.language
        predicts = settings.predict and buffer.assisted and buffer.page == LETTERS and not buffer.in_shortcut
        expected = forecast(language, buffer.text, learnt.words, buffer.passed_over) if predicts else None
        sentence = earlier_sentence(buffer.text, learnt.sentences) if predicts else None
        self.unread = True  # its words have just appeared
        self.words = tuple(expected.words) if expected else ()
        by_rows = settings.by_rows
        self.rows = rows_of(language, buffer.page, self.words, sentence, commonest_first=by_rows)
        self.keys = [key for row in self.rows for key in row]
        self.method: RowsAndColumns | Clocks = (
            RowsAndColumns([len(row) for row in self.rows])
            if by_rows
            else Clocks(key_odds(self.keys, buffer, expected, doubt), SPACING, LATER_SPACING)
        )

    def begin(self, at: float, pace: Pace) -> None:
        if isinstance(self.method, Clocks):
            offered = np.array([_ROLES.get(key.kind) is Role.WORD for key in self.keys])
            find_s = READ_WORD_S * (np.cumsum(offered) - offered) * self.unread
            find_s[self.keys.index(UNDO)] = 0
            least = AS_LIKELY_AS * np.array([key in NEVER_LAST for key in self.keys])
            self.method.begin(pace.round_start(at), pace.timing, find_s - (pace.round_start(at) - at), least)
        else:
            self.method.begin(at, pace)

    def option(self, key: Key, turn: Turn | None, favoured: bool) -> Option:
        latched = key.kind is KeyKind.MODIFIER and key.value in self.buffer.modifiers
        spelt = key.kind in (KeyKind.CHARACTER, KeyKind.WORD) and key.value != " "
        label = self.buffer.spelling(key) if spelt else key.label
        on = latched or (key.kind is KeyKind.PRIVATE and not self.buffer.assisted)
        return Option(label, turn, _ROLES.get(key.kind, Role.CONTROL), on, favoured)


class Keyboard:
    """It outlives being closed, so that after a rest the user goes on in the middle of a word."""

    def __init__(self, settings: ControlSettings, user_model: UserModel) -> None:
        self._settings, self._user_model = settings, user_model
        self._done: deque[tuple[_Board, int]] = deque(maxlen=UNDO_DEPTH)
        self._unlearnt: list[float] = []  # how late the breaths for the last key were, until it proves to be right
        self._in_password = False
        self._learnt_to = 0  # how much of the text has been learnt from
        self._start(TextBuffer(language_of(settings.language)))

    def reopen(self, settings: ControlSettings, cursor_moved: bool) -> None:
        self._settings = settings
        buffer, language = self._board.buffer, language_of(settings.language)
        if cursor_moved or language is not buffer.language:
            self._start(TextBuffer(language, assisted=buffer.assisted))
        else:
            self._show(buffer)

    def enter_field(self, *, is_password: bool) -> None:
        """A password's field switches private mode on, and the next other field switches it off again."""
        if is_password != self._in_password:
            self._in_password = is_password
            self._start(TextBuffer(self._board.buffer.language, assisted=not is_password))

    def learn_text(self, ending: str = "") -> None:
        """Done late, so that what was typed by mistake and taken back is never learnt."""
        buffer = self._board.buffer
        text = buffer.text + ending
        whole = len(text) - len(buffer.language.word_in_progress(text))
        if buffer.assisted and self._settings.learn_words:
            self._user_model.learn_words(words_in(buffer.language, text[self._learnt_to : whole]))
            for found in re.finditer(r"\S.*?(?:[.?!](?!\S)|\n)", text):
                words = found[0].split()
                plain = len(words_in(buffer.language, found[0])) >= len(words)
                if found.end() > self._learnt_to and plain and len(words) >= FEWEST_WORDS_LEARNT:
                    self._user_model.learn_sentence(" ".join(words))
        self._learnt_to = max(min(whole, len(buffer.text)), self._learnt_to)

    def begin(self, at: float, pace: Pace) -> None:
        self._board.begin(at, pace)

    def press(self, onset: float) -> Outcome:
        method = self._board.method
        if isinstance(method, RowsAndColumns):
            return self._choose(method.press(onset))
        method.press(onset)
        self._board.unread = False
        best = int(method.probabilities.argmax())
        needed = SURE_ENOUGH if self._is_harmless(self._board.keys[best]) else VERY_SURE
        if method.probabilities[best] < needed:
            return Outcome()
        if self._board.keys[best].kind is not KeyKind.UNDO:
            self._user_model.learn_timing(self._unlearnt)
        self._unlearnt = method.lates_s(best)
        return self._choose(best, doubt=1 - float(method.probabilities[best]))

    def expire(self) -> Outcome:
        assert isinstance(self._board.method, RowsAndColumns)
        return self._choose(self._board.method.expire())

    @property
    def text(self) -> str:
        return self._board.buffer.text

    @property
    def expires(self) -> float:
        return self._board.method.expires if isinstance(self._board.method, RowsAndColumns) else math.inf

    @property
    def round_s(self) -> float:
        return self._board.method.round_s

    @property
    def view(self) -> KeyboardView:
        board, buffer, method = self._board, self._board.buffer, self._board.method
        favoured = method.favoured if isinstance(method, Clocks) else [False] * len(board.keys)
        options = map(board.option, board.keys, method.turns, favoured)
        rows = tuple(tuple(next(options) for _ in row) for row in board.rows)
        name = "Keyboard" if buffer.assisted else "Private keyboard"
        panel = Panel(" + ".join([name, *map(str.capitalize, buffer.modifiers)]), rows, isinstance(method, Clocks))
        typed = buffer.text[-SHOWN_CHARACTERS:]
        return KeyboardView(panel, typed if buffer.assisted else "•" * len(typed))

    def _start(self, buffer: TextBuffer) -> None:
        """From here on, nothing earlier can be undone."""
        self._done.clear()
        self._learnt_to = len(buffer.text)
        self._show(buffer)

    def _show(self, buffer: TextBuffer, doubt: float = 0.0) -> None:
        self._board = _Board(buffer, self._settings, self._user_model, doubt if self._done else None)

    def _is_harmless(self, key: Key) -> bool:
        if key.kind in (KeyKind.SPEAK, KeyKind.SAVE, KeyKind.PRIVATE, KeyKind.CLOSE):
            return False
        buffer = self._board.buffer
        unseen = not buffer.assisted and key.kind is KeyKind.CHARACTER  # a wrong dot looks like a right one
        return key.kind is KeyKind.UNDO or (buffer.after(key)[1] is None and not unseen)

    def _choose(self, index: int | None, doubt: float = 0.0) -> Outcome:
        if index is None:
            return Outcome()
        board, buffer, key = self._board, self._board.buffer, self._board.keys[index]
        match key.kind:
            case KeyKind.UNDO:
                return self._undo()
            case KeyKind.CLOSE:
                self._show(buffer)
                return Outcome(close=True)
            case KeyKind.SPEAK | KeyKind.SAVE:
                self.learn_text(ending="\n")
                self._show(buffer)
                sentence = buffer.last_sentence if buffer.assisted else ""
                if not sentence:
                    return Outcome()
                return Outcome((Say(sentence),)) if key == SPEAK else Outcome(requests=(SavePhrase(sentence),))
            case KeyKind.PRIVATE:
                self.learn_text()
                self._start(TextBuffer(buffer.language, assisted=not buffer.assisted))
                return Outcome()
        following, pressed = replace(buffer, passed_over=buffer.passed_over.union(board.words)).after(key)
        if pressed:
            self.learn_text(ending="\n" if key == ENTER else "")
            self._start(following)
            return Outcome((pressed,))
        self._done.append((board, index))
        self._show(following, doubt)
        if len(following.text) > REMEMBERED_CHARACTERS:
            self.learn_text()
            self._start(replace(following, text=following.text[-SHOWN_CHARACTERS:]))
        return Outcome(buffer.edits_to(following), repeatable=False)

    def _undo(self) -> Outcome:
        buffer = self._board.buffer
        if not self._done:
            self._show(buffer)
            return Outcome()
        self._board, index = self._done.pop()
        self._board.unread = True
        if isinstance(self._board.method, Clocks):
            self._board.method.rule_out(index)
        return Outcome(buffer.edits_to(self._board.buffer), repeatable=False)
