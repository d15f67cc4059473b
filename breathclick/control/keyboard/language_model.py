"""English word probabilities, from the trigram model that the pocketsphinx package carries (BSD licence)."""

import math
import re
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from breathclick.core.samples import Floats

VOCABULARY = 30_000  # rarer words cost time to score, and are spelt out nearly as fast
SENTENCE_START = "<s>"
SENTENCE_END = "</s>"
_NATS_PER_UNIT = math.log(1.0001)  # the model gives logarithms to this base


class English:
    def __init__(self) -> None:
        import pocketsphinx  # with its model it takes 50 MB, which only those who type should pay

        self._model = pocketsphinx.NGramModel.readfile(pocketsphinx.get_model_path("en-us/en-us.lm.bin"))
        dictionary = Path(pocketsphinx.get_model_path("en-us/cmudict-en-us.dict")).read_text(encoding="utf-8")
        spellings = re.findall(r"^([a-z][a-z']*) ", dictionary, re.MULTILINE)
        commonest = sorted(spellings, key=lambda word: -self._model.prob([word]))[:VOCABULARY]
        self.words = sorted(commonest)
        self._after = lru_cache(maxsize=8)(self._score)

    def after(self, history: tuple[str, ...]) -> Floats:
        """The probability of each of `words` after the words in `history`."""
        return self._after(history[-2:])

    def ends_sentence(self, history: tuple[str, ...]) -> float:
        return math.exp(_NATS_PER_UNIT * self._model.prob([SENTENCE_END, *reversed(history[-2:])]))

    def _score(self, history: tuple[str, ...]) -> Floats:
        newest_first = history[::-1]
        scores = np.fromiter((self._model.prob([word, *newest_first]) for word in self.words), float, len(self.words))
        probabilities: Floats = np.exp(_NATS_PER_UNIT * scores)
        probabilities /= probabilities.sum()
        return probabilities


@cache
def english() -> English:
    return English()
