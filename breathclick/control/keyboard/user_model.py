"""Learns the user's words and timing as they type."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from breathclick.control.keyboard.clocks import learn_timing
from breathclick.control.keyboard.prediction import words_in
from breathclick.control.learnt import MAX_COUNT, MAX_WORD_LETTERS, MAX_WORDS, Learnt, Timing


class UserModel:
    def __init__(self, learnt: Learnt) -> None:
        self.learnt = learnt
        self.by_gesture = False  # a whole gesture is timed differently from a quick breath

    @property
    def words(self) -> Mapping[str, int]:
        return self.learnt.words

    @property
    def timing(self) -> Timing:
        return self.learnt.gesture if self.by_gesture else self.learnt.quick

    def learn_timing(self, lates_s: Iterable[float]) -> None:
        timing = self.timing
        for late_s in lates_s:
            timing = learn_timing(timing, late_s)
        self.learnt = replace(self.learnt, gesture=timing) if self.by_gesture else replace(self.learnt, quick=timing)

    def learn_words(self, text: str) -> None:
        new = Counter(word for word in words_in(text) if len(word) <= MAX_WORD_LETTERS)
        if new:
            kept = (new + Counter(self.words)).most_common(MAX_WORDS)  # among equals the newest come first, and stay
            self.learnt = replace(self.learnt, words={word: min(count, MAX_COUNT) for word, count in kept})
