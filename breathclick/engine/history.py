"""The latest gestures and rejected attempts, and the corrections that the user makes of them."""

import time
from dataclasses import replace

from breathclick.breath.trace import Trace
from breathclick.core.errors import BreathclickError
from breathclick.core.events import GestureEvent, Rejection
from breathclick.core.kinds import Gesture
from breathclick.core.marks import REST, SKIP, Mark
from breathclick.engine.state import HistoryEntry
from breathclick.gestures.profile.profile import Take

KEPT = 30
AFTER_S = 2.0  # fitting needs to see how the breathing went on
MARGIN_S = 1.0
MISSED_WITHIN_S = 30.0
USUAL_ATTEMPT_S = 6.0
_FORGOTTEN = "That moment is no longer kept; correct the next one that goes wrong."


class History:
    def __init__(self) -> None:
        self.entries: tuple[HistoryEntry, ...] = ()
        self._traces: dict[int, Trace] = {}  # by entry number: the breathing that led up to it
        self._recent: Trace | None = None
        self._count = 0

    def add(self, seen: GestureEvent | Rejection, outcome: str, *, acted: bool = False) -> None:
        self._count += 1
        recognised = isinstance(seen, GestureEvent)
        start = seen.emitted - USUAL_ATTEMPT_S if seen.start is None else seen.start
        end = seen.end if isinstance(seen, GestureEvent) else seen.emitted
        entry = HistoryEntry(
            self._count, seen.gesture, start, end, seen.emitted, time.time(), recognised, acted, outcome
        )
        self.entries = (*self.entries[1 - KEPT :], entry)
        self._traces.pop(self._count - KEPT, None)

    def follow(self, recent: Trace | None) -> None:
        self._recent = recent
        if recent is None:
            return
        for entry in self.entries[-3:]:
            kept = self._traces.get(entry.number)
            if (kept is None or kept.times[-1] < entry.emitted + AFTER_S) and recent.times[0] < entry.start:
                self._traces[entry.number] = recent

    def clear(self) -> None:
        """One person's or one sensor's breathing must never be learnt into another's profile."""
        self.entries, self._traces, self._recent = (), {}, None

    def note_correction(self, number: int | None, words: str) -> None:
        self.entries = tuple(replace(one, correction=words) if one.number == number else one for one in self.entries)

    def correction_of(self, number: int, meant: Gesture | None) -> Take:
        entry = next((entry for entry in self.entries if entry.number == number), None)
        if entry is None or number not in self._traces:
            raise BreathclickError(_FORGOTTEN)
        if entry.correction:
            raise BreathclickError("That one has been corrected already; undo the correction first.")
        return _take(self._traces[number], entry.start - MARGIN_S, entry.emitted + MARGIN_S, meant or REST)

    def missed(self, meant: Gesture) -> Take:
        """The gesture lies somewhere after the last one that was recognised."""
        if (recent := self._recent) is None:
            raise BreathclickError(_FORGOTTEN)
        end = float(recent.times[-1])
        start = max([end - MISSED_WITHIN_S, *(entry.emitted for entry in self.entries if entry.recognised)])
        return _take(recent, start, end, meant)


def _take(trace: Trace, start: float, end: float, label: str) -> Take:
    """The rest is skipped, because it may hold gestures, and unmarked time would count as ordinary breathing."""
    first, last = float(trace.times[0]), float(trace.times[-1])
    start, end = max(start, first), min(end, last)
    if start >= end:
        raise BreathclickError(_FORGOTTEN)
    marks = (Mark(first, start, SKIP), Mark(start, end, str(label)), Mark(end, last, SKIP))
    return Take(trace, tuple(mark for mark in marks if mark.end > mark.start), correction=True)
