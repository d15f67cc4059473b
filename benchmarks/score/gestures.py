"""The figures for whole gestures, for false events, and for the quick breath as a switch."""

import tempfile
from collections import Counter, defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean, median, quantiles, stdev

from benchmarks.score.folders import QUICK, IndexRow, PersonFolder
from benchmarks.score.matching import Matching, match
from benchmarks.score.program import Detected, Program
from breathclick.core.errors import BreathclickError
from breathclick.core.marks import SKIP, TALK, Mark
from breathclick.recordings.marks import write_marks

LATE_S, LATE_ON_A_PULSE_S, QUICK_LATE_S = 3.0, 6.0, 1.0
UNKNOWN_SPREAD_S = 1.0  # for somebody of whose quick breaths fewer than two were heard

Figures = dict[str, object]


@dataclass(frozen=True)
class Scorer:
    program: Program
    trials: int | None = None  # of each gesture in the calibration: None is all of them, and 0 is no calibration
    jobs: int = 2

    def gestures(self, people: Sequence[PersonFolder], index: Sequence[IndexRow] = ()) -> Figures:
        people = [_with_marks_of_quick_breaths(person, False) for person in people]
        idle = _deal_out([row for row in index if row.idle], people)
        late_s = LATE_ON_A_PULSE_S if self.program.sensor == "ppg" else LATE_S
        tests: dict[str, Matching] = defaultdict(Matching)
        false_events: Counter[str] = Counter()
        hours: dict[str, float] = defaultdict(float)

        def count_false(events: int, seconds: float, *groups: str) -> None:
            for group in groups:
                false_events[group] += events
                hours[group] += seconds / 3600

        for person, rows, found in zip(people, idle, self._detect(people, idle, quick=False), strict=True):
            for recording in person.recordings:
                matching = match(recording.marks, found[recording.path], late_s)
                if matching.made:
                    tests[person.name] += matching
                else:
                    busy = any(mark.label == TALK for mark in recording.marks)
                    count_false(len(matching.stray), matching.seconds, "busy" if busy else "quiet")
            for row in rows:
                count_false(len(found[row.path]), row.seconds, row.idle, row.origin)
        if not (tests or any(hours.values())):
            raise BreathclickError("The marks hold no gesture and no rest; label some, or score `switch` instead.")
        each = {name: round(matching.f1, 2) for name, matching in tests.items()}
        return {
            **(_accuracy(sum(tests.values(), Matching()), min(each.values())) if tests else {}),
            **{
                f"false_per_h_{kind}": false_events[kind] / hours[kind] for kind in ("quiet", "busy") if hours.get(kind)
            },
            "false": {group: f"{false_events[group]} in {hours[group]:.1f} h" for group in sorted(hours)},
            "people": each,
        }

    def switch(self, people: Sequence[PersonFolder]) -> Figures:
        """Each figure is a mean over people."""
        people = [one for person in people if (one := _with_marks_of_quick_breaths(person, True)).recordings]
        if not people:
            raise BreathclickError(f'No mark is labelled "{QUICK}"; mark each lone quick breath with that.')
        each = []
        for person, found in zip(people, self._detect(people, [[] for _ in people], quick=True), strict=True):
            presses, gestures = Matching(), 0
            for recording in person.recordings:
                events = found[recording.path]
                presses += match(recording.marks, (event for event in events if event.label == QUICK), QUICK_LATE_S)
                gestures += sum(event.label != QUICK for event in events)
            lags_s = [event.start - mark.start for mark, event in presses.answered]
            each.append(
                {
                    "heard": len(lags_s) / presses.made,
                    "false_per_min": 60 * len(presses.stray) / presses.seconds,
                    "taken_for_gesture": gestures / presses.made,
                    "onset_spread_s": stdev(lags_s) if len(lags_s) > 1 else UNKNOWN_SPREAD_S,
                }
            )
        means = {name: fmean(figures[name] for figures in each) for name in each[0]}
        return {**means, "worst_person_heard": min(figures["heard"] for figures in each)}

    def _detect(
        self, people: Sequence[PersonFolder], idle: Sequence[Sequence[IndexRow]], *, quick: bool
    ) -> list[dict[Path, list[Detected]]]:
        """Somebody whom the calibration refuses misses every gesture, as they would in life."""

        def for_one(person: PersonFolder, rows: Sequence[IndexRow]) -> dict[Path, list[Detected]]:
            paths = [each.path for each in person.recordings] + [row.path for row in rows]
            if not paths:
                return {}
            if self.trials == 0 or not person.calibration:
                return self.program.detect(paths, None, quick=quick)
            with tempfile.TemporaryDirectory() as scratch:
                marks, profile = Path(scratch, "calibration.marks.csv"), Path(scratch, "scored.profile")
                write_marks(marks, first_trials(person.calibration.marks, self.trials))
                if self.program.calibrate(person.calibration.path, marks, profile):
                    return self.program.detect(paths, profile, quick=quick)
            return {path: [] for path in paths}

        with ThreadPoolExecutor(self.jobs) as pool:
            return list(pool.map(for_one, people, idle))


def first_trials(marks: Sequence[Mark], trials: int | None) -> list[Mark]:
    """Later trials are skipped, not dropped: unmarked time would be learnt as ordinary breathing."""
    kept: list[Mark] = []
    for mark in marks:
        enough = mark.gesture and sum(earlier.label == mark.label for earlier in kept) == trials
        kept.append(replace(mark, label=SKIP) if enough else mark)
    return kept


def _with_marks_of_quick_breaths(person: PersonFolder, wanted: bool) -> PersonFolder:
    chosen = [each for each in person.recordings if any(mark.label == QUICK for mark in each.marks) == wanted]
    return replace(person, recordings=chosen)


def _deal_out(rows: Sequence[IndexRow], people: Sequence[PersonFolder]) -> list[list[IndexRow]]:
    """Each recording is heard with its owner's profile. Those of other people go round the profiles in turn."""
    names = [person.name for person in people]
    dealt: list[list[IndexRow]] = [[] for _ in people]
    for turn, row in enumerate(rows):
        dealt[names.index(row.owner) if row.owner in names else turn % len(names)].append(row)
    return dealt


def _accuracy(total: Matching, worst_person_f1: float) -> Figures:
    answered, right = len(total.answered), total.right
    delays_s = [event.emitted - mark.end for mark, event in right]
    return {
        "f1": total.f1,
        "worst_person_f1": worst_person_f1,
        "switch_f1": 2 * answered / (total.made + answered + len(total.stray)),
        "wrong_gesture": (answered - len(right)) / total.made,
        "stray_per_h": 3600 * len(total.stray) / total.seconds,
        "delay_s": median(delays_s) if right else None,
        "delay_p90_s": quantiles(delays_s, n=10)[8] if len(right) > 1 else None,
        "onset_error_s": median(abs(event.start - mark.start) for mark, event in right) if right else None,
    }
