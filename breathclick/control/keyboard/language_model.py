"""Word probabilities, from the trigram model in models/words-LANGUAGE.npz."""

from functools import cache, lru_cache

import numpy as np

from breathclick.core.errors import BreathclickError
from breathclick.core.folders import shipped_folder
from breathclick.core.samples import Floats

SENTENCE_START, SENTENCE_END = "<s>", "</s>"
STEPS_PER_NAT = 10  # probabilities are stored as bytes: so many times their negative logarithm


class LanguageModel:
    """After a known context, each word has its share of what the shorter context gives, and some have a part added."""

    def __init__(self, language: str) -> None:
        path = shipped_folder("models") / f"words-{language}.npz"
        if not path.is_file():
            raise BreathclickError(f"The model {path.name} is missing; install breathclick again.")
        with np.load(path) as stored:
            spellings: list[str] = stored["words"].tobytes().decode().split("\n")
            contexts = stored["contexts"].tobytes().decode().split("\n")
            self._alone, self._shares, self._added = (
                np.exp(stored[name] / -STEPS_PER_NAT, dtype=np.float32) for name in ("alone", "shares", "added")
            )
            self._followers, self._bounds = stored["followers"], np.append(0, np.cumsum(stored["lengths"], dtype=int))
        self.words = [spelling.lower() for spelling in spellings]  # sorted
        self.capitals = {spelling.lower(): spelling for spelling in spellings if spelling[0].isupper()}
        self._rows = {context: row for row, context in enumerate(contexts)}
        self._with_end = lru_cache(maxsize=8)(self._score)

    def after(self, history: tuple[str, ...]) -> Floats:
        """The probability of each of `words` after the words in `history`, if the sentence goes on."""
        going_on = self._with_end(history[-2:])[:-1]
        return np.asarray(going_on / going_on.sum())

    def ends_sentence(self, history: tuple[str, ...]) -> float:
        return float(self._with_end(history[-2:])[-1])

    def _score(self, history: tuple[str, ...]) -> Floats:
        probabilities: Floats = self._alone.astype(np.float64)
        for first in reversed(range(len(history))):
            if (row := self._rows.get(" ".join(history[first:]))) is not None:
                entries = slice(self._bounds[row], self._bounds[row + 1])
                probabilities *= self._shares[row]
                probabilities[self._followers[entries]] += self._added[entries]
        probabilities /= probabilities.sum()
        return probabilities


@cache
def language_model(code: str) -> LanguageModel:
    return LanguageModel(code)
