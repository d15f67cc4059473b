"""Trains models/words-en.npz: sentences written for a communication aid, backed off to general English.

python -m models.training.words
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pocketsphinx

from breathclick.control.keyboard.language_model import SENTENCE_END, SENTENCE_START, STEPS_PER_NAT
from breathclick.core.samples import Floats
from models.training.corpus import corpus_folder

VOCABULARY = 30_000  # rarer words are spelt out nearly as fast
WORD_CONTEXTS, PAIR_CONTEXTS = 3000, 14_000  # the commonest in general English, beside all those of the sentences
CANDIDATES = {1: 5000, 2: 1200}  # the likeliest followers, about which the general model is asked
LEAST_GAIN = 1.5e-7  # in nats for each word of text, that an entry must save
DISCOUNT, GENERAL_WEIGHT = 0.75, 8.0  # the general model counts as so many more sightings of each context
OWN_SHARE_ALONE = 0.4

Context = tuple[str, ...]


class GeneralEnglish:
    """The word statistics that the pocketsphinx package carries."""

    def __init__(self) -> None:
        self._model = pocketsphinx.NGramModel.readfile(pocketsphinx.get_model_path("en-us/en-us.lm.bin"))
        dictionary = Path(pocketsphinx.get_model_path("en-us/cmudict-en-us.dict")).read_text(encoding="utf-8")
        spellings = re.findall(r"^([a-z][a-z']*) ", dictionary, re.MULTILINE)
        self.commonest = sorted(spellings, key=lambda word: -self._model.prob([word]))[:VOCABULARY]

    def chances(self, words: Sequence[str], context: Context) -> Floats:
        ask, newest_first = self._model.prob, context[::-1]
        return np.exp(math.log(1.0001) * np.array([ask([word, *newest_first]) for word in words], float))


def sightings(path: Path) -> dict[Context, Counter[str]]:
    seen: dict[Context, Counter[str]] = defaultdict(Counter)
    for sentence in re.split(r"[.?!\n]", path.read_text(encoding="utf-8").lower()):
        if found := re.findall(r"[a-z][a-z']*", sentence):
            words = (SENTENCE_START, *found, SENTENCE_END)
            for place in range(1, len(words)):
                for length in range(min(place, 2) + 1):
                    seen[words[place - length : place]][words[place]] += 1
    return seen


class Trainer:
    def __init__(self, general: GeneralEnglish, seen: dict[Context, Counter[str]]) -> None:
        self._general, self._seen = general, seen
        often = {word for word, count in seen[()].items() if count >= 3} - {SENTENCE_END}  # the rest may be slips
        self.words = [*sorted({*general.commonest, *often}), SENTENCE_END]
        self._places, self._spelt = {word: place for place, word in enumerate(self.words)}, np.array(self.words, object)
        self._general_alone = _normalised(general.chances(self.words, ()))
        self.alone = (1 - OWN_SHARE_ALONE) * self._general_alone + OWN_SHARE_ALONE * _normalised(self._counts(()))
        self.rows: dict[Context, tuple[float, np.ndarray, Floats]] = {}

    def train(self) -> None:
        pairs: dict[Context, float] = {}
        own = [context for context in self._seen if set(context) <= {*self._places, SENTENCE_START}]
        firsts = [SENTENCE_START, *self._general.commonest[:WORD_CONTEXTS], *(one[0] for one in own if len(one) == 1)]
        for word in dict.fromkeys(firsts):
            frequency = self.alone[self._places.get(word, -1)]  # a sentence starts as often as one ends
            following = frequency * self._fit((word,), frequency)[:-1]
            pairs |= {(word, self.words[place]): following[place] for place in np.flatnonzero(following > 3e-6)}
        commonest = sorted(pairs, key=pairs.__getitem__, reverse=True)[:PAIR_CONTEXTS]
        for pair in dict.fromkeys([*commonest, *(one for one in own if len(one) == 2)]):
            self._fit(pair, pairs.get(pair, 3e-6))

    def _fit(self, context: Context, frequency: float) -> Floats:
        """Keeps the followers that the shorter context underrates most."""
        shorter, counts = self._stored(context[1:]), self._counts(context)
        asked = np.argpartition(-shorter, CANDIDATES[len(context)])[: CANDIDATES[len(context)]]
        general, prior = self._general.chances(self._spelt[asked].tolist(), context), shorter.copy()
        prior[asked] = 0
        prior *= max(1 - general.sum(), 0.01) / prior.sum()
        prior[asked] = general
        prior = _normalised(0.65 * _normalised(prior) + 0.35 * shorter)
        spare = GENERAL_WEIGHT + DISCOUNT * np.count_nonzero(counts)
        wanted = (np.maximum(counts - DISCOUNT, 0) + spare * prior) / (counts.sum() + GENERAL_WEIGHT)
        kept = np.flatnonzero(frequency * wanted * np.log(wanted / shorter) > LEAST_GAIN)
        if len(kept):
            share = (1 - wanted[kept].sum()) / (1 - shorter[kept].sum())
            self.rows[context] = share, kept, wanted[kept] - share * shorter[kept]
        return wanted

    def _stored(self, context: Context) -> Floats:
        if context not in self.rows:
            return self.alone
        share, followers, added = self.rows[context]
        chances = share * self.alone
        chances[followers] += added
        return chances

    def _counts(self, context: Context) -> Floats:
        counts = np.zeros(len(self.words))
        for word, count in self._seen.get(context, {}).items():
            if word in self._places:
                counts[self._places[word]] = count
        return counts


def _normalised(weights: Floats) -> Floats:
    chances: Floats = (weights + 1e-12) / (weights + 1e-12).sum()
    return chances


def _bytes(chances: Floats) -> np.ndarray:
    return np.clip(np.round(-STEPS_PER_NAT * np.log(chances)), 0, 255).astype(np.uint8)


def main() -> None:
    trainer = Trainer(GeneralEnglish(), sightings(corpus_folder() / "text" / "aac-train.txt"))
    trainer.train()
    shares, followers, added = zip(*trainer.rows.values(), strict=True)
    np.savez_compressed(
        Path(__file__).parents[1] / "words-en.npz",
        words=np.frombuffer("\n".join(trainer.words[:-1]).encode(), np.uint8),
        contexts=np.frombuffer("\n".join(map(" ".join, trainer.rows)).encode(), np.uint8),
        alone=_bytes(trainer.alone),
        shares=_bytes(np.array(shares)),
        lengths=np.array(list(map(len, followers)), np.uint16),
        followers=np.concatenate(followers).astype(np.uint16),
        added=_bytes(np.concatenate(added)),
    )
    print(f"{len(trainer.words)} words, {len(trainer.rows)} contexts, {sum(map(len, followers))} entries")


if __name__ == "__main__":
    main()
