"""How likely each key is before the user has breathed for it."""

import re

import numpy as np

from breathclick.control.keyboard.layout import (
    ACCENTS,
    BACKSPACE,
    CLOSE,
    ENTER,
    LETTERS,
    SHIFT,
    SPEAK,
    UNDO,
    Key,
    KeyKind,
)
from breathclick.control.keyboard.prediction import Forecast, sentence_in_progress
from breathclick.control.keyboard.text_buffer import TextBuffer
from breathclick.core.samples import Floats

RARE = 0.001
AFTER_A_STATEMENT, AFTER_A_QUESTION = (0.55, 0.03), (0.08, 0.65)  # the shares of a full stop and a question mark
SLIP = 0.01  # a key that the breaths pointed to surely is still taken back this often


def key_odds(keys: list[Key], buffer: TextBuffer, forecast: Forecast | None, doubt: float | None) -> Floats:
    """`doubt` is the probability that the last key was not the one meant, or None if it cannot be undone."""
    odds = np.array([_weight(key, buffer, forecast) for key in keys])
    undo = RARE / 10 if doubt is None else min(doubt + SLIP, 0.5)
    odds[keys.index(UNDO)] = 0
    odds *= (1 - undo) / odds.sum()
    odds[keys.index(UNDO)] = undo
    return odds


def _weight(key: Key, buffer: TextBuffer, forecast: Forecast | None) -> float:
    if forecast is None:
        return 5.0 if key == LETTERS else 2.0 if key.value.isdigit() else 1.0 if key.kind is not KeyKind.PAGE else 0.5
    in_word = bool(buffer.word_in_progress)
    boundary = forecast.word_ends if in_word else 1.0
    ends = min(forecast.sentence_ends, 0.6)
    stop = boundary * (ends if in_word else ends / (1 - ends))  # between words, the words' own odds add up to 1
    if key.kind is KeyKind.SENTENCE:
        return 0.6 if " " in sentence_in_progress(buffer.text).strip() else 0.15
    if key.kind is KeyKind.WORD:
        return forecast.words[key.value]
    if key.kind is KeyKind.CHARACTER:
        full_stop, question_mark = AFTER_A_QUESTION if _is_question(buffer) else AFTER_A_STATEMENT
        marks = {" ": forecast.word_ends * (1 - stop / 2), ".": full_stop * stop, "?": question_mark * stop}
        marks[","] = 0.02 * boundary
        if key.value == " " and not in_word and buffer.text[-1:].strip():
            return 3.0  # after a typed full stop or digit
        return marks.get(key.value, forecast.letters.get(key.value, 0.0)) + RARE / 5
    finished = buffer.text.rstrip()[-1:] in (".", "?", "!")
    if key in (ENTER, CLOSE, SPEAK):
        return RARE + (0.05 if finished else 0.03 * stop)
    if key == ACCENTS:
        return RARE + sum(odds for letter, odds in forecast.letters.items() if letter not in buffer.language.letters)
    if key == BACKSPACE:
        return 0.5 if buffer.erasing else 0.005
    return RARE + (0.0 if in_word else 0.01 if key == SHIFT else 0.002)


def _is_question(buffer: TextBuffer) -> bool:
    first = re.search(buffer.language.word_pattern, sentence_in_progress(buffer.text).lower())
    return first is not None and first[0] in buffer.language.questions.split()
