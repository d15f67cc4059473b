"""What the user is likely to type next: from their language, and from what they have typed before."""

import bisect
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from breathclick.control.keyboard.language_model import SENTENCE_START, LanguageModel, language_model
from breathclick.control.language import Language

WORDS_SHOWN = 6
WORTH_SHOWING = 0.01
OVERLOOKED = 0.05  # how often a word that was on show is still the one wanted after a letter was chosen instead
UNKNOWN_WORD = 0.02
UNKNOWN_LETTER = 0.12  # the typical probability of each letter of a word that is in no list
OWN_SHARE = 0.25  # of the probability, for the learnt words once there are many
OWN_WORDS_FOR_HALF = 400

FEWEST_WORDS_SAVED = 2  # or else an earlier sentence is not worth a key


@dataclass(frozen=True)
class Forecast:
    """The probabilities of `words`, `letters` and `word_ends` add up to 1."""

    words: Mapping[str, float]  # as they are spelt within a sentence
    letters: Mapping[str, float]  # for the words that are not on show
    word_ends: float
    sentence_ends: float  # given that the word ends, or has ended


def words_in(language: Language, text: str) -> list[str]:
    """Leaves out what has digits or symbols inside, which is more likely a code or an address than a word."""
    plain = re.findall(r"(?<!\S)[(\"¿¡«]?((?:[^\W\d_]|')+)[)\"».,:;?!]*(?!\S)", text.lower())
    return re.findall(language.word_pattern, " ".join(plain))


def sentence_in_progress(text: str) -> str:
    return re.split(r"(?<=[.?!])\s+|\n", text)[-1].lstrip()


def earlier_sentence(text: str, sentences: Iterable[str]) -> str | None:
    """The latest that begins as this one has."""
    begun = sentence_in_progress(text).lower()
    fitting = (one for one in sentences if begun and one.lower().startswith(begun))
    return next((one for one in fitting if len(one[len(begun) :].split()) >= FEWEST_WORDS_SAVED), None)


def forecast(language: Language, text: str, own_words: Mapping[str, int], passed_over: Collection[str]) -> Forecast:
    model, begun = language_model(language.code), language.word_in_progress(text)
    prefix, sentence = begun.lower(), re.split(r"[.?!\n]", text[: len(text) - len(begun)].lower())[-1]
    history = (SENTENCE_START, *re.findall(language.word_pattern, sentence))
    candidates = _candidates(model, history, prefix, own_words)
    for word in map(str.lower, passed_over):
        if word in candidates and word != prefix:
            candidates[word] *= OVERLOOKED
    unknown = UNKNOWN_WORD * UNKNOWN_LETTER ** len(prefix) + 1e-300
    total = sum(candidates.values()) + unknown
    word_ends = (candidates.pop(prefix, 0.0) + 0.2 * unknown) / total if prefix else 0.0

    likeliest = sorted(candidates, key=candidates.__getitem__, reverse=True)[:WORDS_SHOWN]
    words = {
        model.capitals.get(word, language.spelt(word)): candidates.pop(word) / total
        for word in likeliest
        if candidates[word] / total >= WORTH_SHOWING
    }
    each_letter = (0.8 if prefix else 1) * unknown / total / len(language.letters)
    letters = defaultdict(float, dict.fromkeys(language.letters, each_letter))
    for word, probability in candidates.items():
        letters[word[len(prefix)]] += probability / total
    ends = model.ends_sentence((*history, prefix) if prefix else history) if sentence.strip() or prefix else 0.0
    return Forecast(words, letters, word_ends, ends)


def _candidates(
    model: LanguageModel, history: tuple[str, ...], prefix: str, own_words: Mapping[str, int]
) -> dict[str, float]:
    first, last = (bisect.bisect_left(model.words, bound) for bound in (prefix, prefix + "\uffff"))
    typed = sum(own_words.values())
    own_share = OWN_SHARE * typed / (typed + OWN_WORDS_FOR_HALF)
    probabilities = (1 - own_share) * model.after(history)[first:last]
    candidates = dict(zip(model.words[first:last], probabilities.tolist(), strict=True))
    for word, count in own_words.items():
        if word.startswith(prefix):
            candidates[word] = candidates.get(word, 0.0) + own_share * count / typed
    return candidates
