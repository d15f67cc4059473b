"""Learns the user's timing, words and choices as they work."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from breathclick.control import learnt as limits
from breathclick.control.learnt import Learnt, Timing
from breathclick.control.scanning.clocks import learn_timing


class UserModel:
    def __init__(self, learnt: Learnt) -> None:
        self.learnt = learnt
        self._breaths = 0 if learnt.timing_only == Learnt() else math.inf  # that the timing rests on
        self.by_gesture = False  # a whole gesture is timed differently from a quick breath

    @property
    def timing(self) -> Timing:
        return self.learnt.gesture if self.by_gesture else self.learnt.quick

    @timing.setter
    def timing(self, timing: Timing) -> None:
        self.learnt = replace(self.learnt, gesture=timing) if self.by_gesture else replace(self.learnt, quick=timing)

    def learn_timing(self, lates_s: Iterable[float]) -> None:
        for late_s in lates_s:
            self.timing = learn_timing(self.timing, late_s, self._breaths)
            self._breaths += 1

    def learn_words(self, words: Iterable[str]) -> None:
        if new := [word for word in words if len(word) <= limits.MAX_WORD_LETTERS]:
            self.learnt = replace(self.learnt, words=_counted(new, self.learnt.words, limits.MAX_WORDS))

    def learn_sentence(self, sentence: str) -> None:
        if len(sentence) <= limits.MAX_SENTENCE_CHARACTERS:
            others = (one for one in self.learnt.sentences if one.lower() != sentence.lower())
            self.learnt = replace(self.learnt, sentences=(sentence, *others)[: limits.MAX_SENTENCES])

    def learn_target(self, digest: str) -> None:
        self.learnt = replace(self.learnt, targets=_counted([digest], self.learnt.targets, limits.MAX_TARGETS))

    def learn_program(self, name: str) -> None:
        recent = tuple(dict.fromkeys((name, *self.learnt.programs)))
        self.learnt = replace(self.learnt, programs=recent[: limits.MAX_PROGRAMS])


def _counted(new: list[str], old: Mapping[str, int], most: int) -> dict[str, int]:
    kept = (Counter(new) + Counter(old)).most_common(most)  # among equals the newest come first, and stay
    return {one: min(count, limits.MAX_COUNT) for one, count in kept}
