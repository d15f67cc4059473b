"""Trains models/words-LANGUAGE.npz: everyday sentences, backed off to the language in general."""

import argparse
import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pocketsphinx
import wordfreq
from simplemma.strategies.dictionaries import DefaultDictionaryFactory

from breathclick.control.keyboard.language_model import SENTENCE_END, SENTENCE_START, STEPS_PER_NAT
from breathclick.control.language import ENGLISH, Language, languages
from breathclick.core.samples import Floats
from models.training.corpus import corpus_folder

VOCABULARY = 30_000  # rarer words are spelt out nearly as fast
WORD_CONTEXTS, PAIR_CONTEXTS = 3000, 14_000  # the commonest in general English, beside all those of the sentences
CANDIDATES = {1: 5000, 2: 1200}  # the likeliest followers, about which the general model is asked
LEAST_GAIN = 1.5e-7  # in nats for each word of text, that an entry must save
DISCOUNT, GENERAL_WEIGHT = 0.75, 8.0  # the general model counts as so many more sightings of each context
OWN_SHARE_ALONE, WORDS_FOR_HALF = 0.4, 3000  # that the sentences have at most, and how many words earn a half
NOUN_ABOVE = 20  # times as common as the verb of which it could also be a form

Context = tuple[str, ...]


class GeneralEnglish:
    """The word statistics that the pocketsphinx package carries."""

    word_contexts, pair_contexts = WORD_CONTEXTS, PAIR_CONTEXTS

    def __init__(self) -> None:
        self._model = pocketsphinx.NGramModel.readfile(pocketsphinx.get_model_path("en-us/en-us.lm.bin"))
        dictionary = Path(pocketsphinx.get_model_path("en-us/cmudict-en-us.dict")).read_text(encoding="utf-8")
        spellings = re.findall(r"^([a-z][a-z']*) ", dictionary, re.MULTILINE)
        self.commonest = sorted(spellings, key=lambda word: -self._model.prob([word]))[:VOCABULARY]

    def chances(self, words: Sequence[str], context: Context) -> Floats:
        ask, newest_first = self._model.prob, context[::-1]
        return np.exp(math.log(1.0001) * np.array([ask([word, *newest_first]) for word in words], float))


class WordFrequencies:
    """How common each word is, by the wordfreq package, which knows no context."""

    word_contexts = pair_contexts = 0

    def __init__(self, language: Language) -> None:
        counted = wordfreq.get_frequency_dict(language.code)
        letters = set(language.letters + "".join(language.other_rows).strip("abcdefghijklmnopqrstuvwxyz'"))
        spell = _german_speller(counted) if language.code == "de" else _french if language.elides else str
        words = [word for word in counted if word.isalpha() and set(word) <= letters][:VOCABULARY]
        self.spellings = {spell(word).lower(): spell(word) for word in words}
        self._frequencies = {spell(word).lower(): counted[word] for word in words} | {SENTENCE_END: 0.12}
        self.commonest = list(self.spellings)

    def chances(self, words: Sequence[str], context: Context) -> Floats:
        return np.array([self._frequencies.get(word, 1e-7) for word in words])


def _french(word: str) -> str:
    """wordfreq drops the apostrophe."""
    return f"{word}'" if word in (*"cdjlmnst", "qu", "jusqu", "lorsqu", "quelqu", "aujourd") else word


def _german_speller(counted: dict[str, float]) -> Callable[[str], str]:
    """wordfreq folds the case, and with it ß. A dictionary gives both back."""
    lemmas = dict(DefaultDictionaryFactory().get_dictionary("de"))
    sharp = {word.casefold(): word.lower() for word in lemmas if "ß" in word}

    def spell(folded: str) -> str:
        after_long_vowel = re.search(r"(ei|ie|au|äu|eu)ss|(?<![a-z])(gr[oöuü]|sü|spa|stra|fu|blo|ma)ss", folded)
        listed = folded in lemmas or folded.capitalize() in lemmas
        word = sharp.get(folded, folded) if after_long_vowel or not listed else folded
        if lemmas.get(word.capitalize(), "").islower() or word.capitalize() not in lemmas:
            return word
        other = lemmas.get(word, word.capitalize())
        is_noun = other[0].isupper() or counted[folded] > NOUN_ABOVE * counted.get(other.casefold(), 0)
        return word.capitalize() if is_noun else word

    return spell


def sightings(language: Language, text: str) -> dict[Context, Counter[str]]:
    seen: dict[Context, Counter[str]] = defaultdict(Counter)
    for sentence in re.split(r"[.?!\n]", text.lower()):
        if found := re.findall(language.word_pattern, sentence):
            words = (SENTENCE_START, *found, SENTENCE_END)
            for place in range(1, len(words)):
                for length in range(min(place, 2) + 1):
                    seen[words[place - length : place]][words[place]] += 1
    return seen


class Trainer:
    def __init__(self, general: GeneralEnglish | WordFrequencies, seen: dict[Context, Counter[str]]) -> None:
        self._general, self._seen, total = general, seen, seen[()].total()
        least = 3 if total > WORDS_FOR_HALF else 1  # among many writers' words, the rare ones may be slips
        often = {word for word, count in seen[()].items() if count >= least} - {SENTENCE_END}
        self.words = [*sorted({*general.commonest, *often}), SENTENCE_END]
        self._places, self._spelt = {word: place for place, word in enumerate(self.words)}, np.array(self.words, object)
        self._general_alone = _normalised(general.chances(self.words, ()))
        own_share = min(total / (total + WORDS_FOR_HALF), OWN_SHARE_ALONE)
        self.alone = (1 - own_share) * self._general_alone + own_share * _normalised(self._counts(()))
        self.rows: dict[Context, tuple[float, np.ndarray, Floats]] = {}

    def train(self) -> None:
        pairs: dict[Context, float] = {}
        own = [context for context in self._seen if set(context) <= {*self._places, SENTENCE_START}]
        firsts = [
            SENTENCE_START,
            *self._general.commonest[: self._general.word_contexts],
            *(one[0] for one in own if len(one) == 1),
        ]
        for word in dict.fromkeys(firsts):
            frequency = self.alone[self._places.get(word, -1)]  # a sentence starts as often as one ends
            following = frequency * self._fit((word,), frequency)[:-1]
            pairs |= {(word, self.words[place]): following[place] for place in np.flatnonzero(following > 3e-6)}
        commonest = sorted(pairs, key=pairs.__getitem__, reverse=True)[: self._general.pair_contexts]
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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language", choices=languages())
    language = languages()[parser.parse_args().language]
    general = GeneralEnglish() if language.code == ENGLISH else WordFrequencies(language)
    if isinstance(general, WordFrequencies):
        text = " ".join([*language.examples.split(), *language.phrases.values()])
        within_sentences = {word.lower(): word for word in re.findall(r"(?<=[\w,] )\w+", text) if word != "Sie"}
        spellings = general.spellings | within_sentences
    else:
        text, spellings = (corpus_folder() / "text" / "aac-train.txt").read_text(encoding="utf-8"), {}
    trainer = Trainer(general, sightings(language, text))
    trainer.train()
    shares, followers, added = zip(*trainer.rows.values(), strict=True)
    np.savez_compressed(
        Path(__file__).parents[1] / f"words-{language.code}.npz",
        words=np.frombuffer("\n".join(spellings.get(word, word) for word in trainer.words[:-1]).encode(), np.uint8),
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
