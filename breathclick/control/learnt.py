"""What the scanners have learnt about their user, and the file that keeps it."""

import contextlib
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from breathclick.core import storage
from breathclick.core.errors import DamagedFileError

FORMAT = 1
MAX_BYTES = 1024 * 1024
MAX_WORDS = 5000
MAX_WORD_LETTERS = 40
MAX_SENTENCES, MAX_SENTENCE_CHARACTERS = 300, 200
MAX_TARGETS, MAX_PROGRAMS = 1000, 10
MAX_COUNT = 1_000_000
MAX_BIAS_S = 0.8
SPREAD_RANGE_S = (0.08, 0.8)


@dataclass(frozen=True)
class Timing:
    """How late a breath begins after the moment that it was meant for, and how much that varies."""

    bias_s: float = 0.0
    spread_s: float = 0.2


@dataclass(frozen=True)
class Learnt:
    words: Mapping[str, int] = field(default_factory=dict, repr=False)  # typed text must not reach a log
    quick: Timing = Timing()
    gesture: Timing = Timing(spread_s=0.3)
    sentences: tuple[str, ...] = field(default=(), repr=False)  # the latest first, as are the programs
    targets: Mapping[str, int] = field(default_factory=dict, repr=False)  # how often each was clicked, by its digest
    programs: tuple[str, ...] = field(default=(), repr=False)

    @property
    def timing_only(self) -> "Learnt":
        return Learnt(quick=self.quick, gesture=self.gesture)


def save_learnt(path: Path, learnt: Learnt) -> None:
    timings = {"quick": vars(learnt.quick), "gesture": vars(learnt.gesture)}
    habits = {name: getattr(learnt, name) for name in ("words", "sentences", "targets", "programs")}
    storage.save(path, json.dumps({"format": FORMAT, **timings, **habits}, indent=1).encode())


def load_learnt(path: Path) -> storage.Loaded[Learnt]:
    """Nothing has been learnt where there is no file yet."""
    if not path.exists():
        return storage.Loaded(Learnt())
    return storage.load(path, lambda content: parse_learnt(content, path.name), MAX_BYTES)


def erase_words(path: Path, learnt: Learnt) -> None:
    """Leaves no copy of the words behind, and keeps the timing."""
    save_learnt(path, learnt.timing_only)
    with contextlib.suppress(OSError):
        path.with_name(f"{path.name}.damaged").unlink()


def parse_learnt(content: bytes, name: str) -> Learnt:
    try:
        stored = json.loads(content)
        storage.check_format(stored["format"], FORMAT, name)
        words = {word: min(int(count), MAX_COUNT) for word, count in stored["words"].items()}
        if len(words) > MAX_WORDS or not all(0 < len(word) <= MAX_WORD_LETTERS and words[word] > 0 for word in words):
            raise ValueError("words out of range")
        targets = {digest: min(max(int(count), 1), MAX_COUNT) for digest, count in stored.get("targets", {}).items()}
        sentences, programs = _texts(stored.get("sentences", [])), _texts(stored.get("programs", []))
        return Learnt(words, _timing(stored["quick"]), _timing(stored["gesture"]), sentences, targets, programs)
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise DamagedFileError(f"{name} is damaged; erase the learnt words in the settings to start anew.") from error


def _texts(stored: object) -> tuple[str, ...]:
    if not isinstance(stored, list) or not all(isinstance(text, str) and text.isprintable() for text in stored):
        raise ValueError("not a list of texts")
    return tuple(stored)


def _timing(stored: Mapping[str, float]) -> Timing:
    timing = Timing(float(stored["bias_s"]), float(stored["spread_s"]))
    if not (math.fabs(timing.bias_s) <= MAX_BIAS_S and SPREAD_RANGE_S[0] <= timing.spread_s <= SPREAD_RANGE_S[1]):
        raise ValueError("timing out of range")
    return timing
