"""Says which event answered which mark."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from benchmarks.score.program import Detected
from breathclick.core.marks import REST, SKIP, TALK, Mark


@dataclass(frozen=True)
class Matching:
    """Of one recording, or of several added up."""

    answered: tuple[tuple[Mark, Detected], ...] = ()
    missed: tuple[Mark, ...] = ()
    stray: tuple[Detected, ...] = ()
    seconds: float = 0.0  # to the end of the last mark, less what is skipped

    def __add__(self, other: "Matching") -> "Matching":
        return Matching(
            self.answered + other.answered,
            self.missed + other.missed,
            self.stray + other.stray,
            self.seconds + other.seconds,
        )

    @property
    def made(self) -> int:
        return len(self.answered) + len(self.missed)

    @property
    def right(self) -> list[tuple[Mark, Detected]]:
        return [(mark, event) for mark, event in self.answered if mark.label == event.label]

    @property
    def f1(self) -> float:
        """The mean over the gestures that were made."""
        made = Counter([mark.label for mark, _ in self.answered] + [mark.label for mark in self.missed])
        reported = Counter([event.label for _, event in self.answered] + [event.label for event in self.stray])
        right = Counter(mark.label for mark, _ in self.right)
        return fmean(2 * right[label] / (count + reported[label]) for label, count in made.items())


def match(marks: Sequence[Mark], events: Iterable[Detected], late_s: float) -> Matching:
    """A mark is answered by the earliest free event between its middle and `late_s` after its end."""
    free = sorted(events, key=lambda event: event.emitted)
    answered, missed = [], []
    for mark in (mark for mark in marks if mark.label not in (REST, TALK, SKIP)):
        in_time = [event for event in free if (mark.start + mark.end) / 2 <= event.emitted <= mark.end + late_s]
        if in_time:
            free.remove(in_time[0])
            answered.append((mark, in_time[0]))
        else:
            missed.append(mark)
    skipped = [mark for mark in marks if mark.label == SKIP]
    stray = (event for event in free if not any(mark.start <= event.emitted <= mark.end + late_s for mark in skipped))
    seconds = max((mark.end for mark in marks), default=0.0) - sum(mark.end - mark.start for mark in skipped)
    return Matching(tuple(answered), tuple(missed), tuple(stray), seconds)
