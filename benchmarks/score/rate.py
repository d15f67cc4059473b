"""The figures for the breathing rate, against breaths that were marked one by one."""

import csv
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from benchmarks.score.folders import beside, recordings_in, scored_rows
from breathclick.core.errors import BreathclickError

OVER_S = 30
SLOW_BELOW_PER_MIN = 10

Rates = Mapping[int, float | None]  # by the second


@dataclass(frozen=True)
class TrueRates:
    recording: Path
    origin: str  # empty outside a corpus
    per_min: dict[int, float]  # by the second


def true_rates(folder: Path, sensor: str) -> list[TrueRates]:
    """For each recording whose breaths are marked: those in `folder`, or those that its index keeps for scoring."""
    recordings: list[tuple[Path, str, int | None]] = [(path, "", None) for path in recordings_in(folder)]
    if (folder / "index.csv").exists():
        recordings = [(row.path, row.origin, row.seconds) for row in scored_rows(folder, sensor)]
    first_s, every_s = (15, 5) if sensor == "mic" else (40, 10)  # clips of sound are short
    truths = []
    for path, origin, seconds in recordings:
        if breaths := _breaths_of(path):
            moments = range(first_s, seconds or int(breaths[-1]) + 1, every_s)
            recent = {now: [time for time in breaths if 0 <= now - time < OVER_S] for now in moments}
            per_min = {now: 60 * (len(at) - 1) / (at[-1] - at[0]) for now, at in recent.items() if len(at) > 1}
            truths.append(TrueRates(path, origin, per_min))
    if not any(truth.per_min for truth in truths):
        raise BreathclickError(
            f"{folder} has no rate to score; put NAME.breaths.csv beside each recording, for over {first_s} s."
        )
    return truths


def rate_figures(truths: Sequence[TrueRates], found: Mapping[Path, Rates]) -> dict[str, object]:
    errors: dict[str, list[float | None]] = defaultdict(list)
    for truth in truths:
        for now, true in truth.per_min.items():
            given = found[truth.recording].get(now)
            for group in filter(None, ("all", truth.origin, "slow" if true < SLOW_BELOW_PER_MIN else "")):
                errors[group].append(None if given is None else abs(given - true))
    figures: dict[str, object] = {"moments": len(errors["all"])}
    for group, each in errors.items():
        answered = [error for error in each if error is not None]
        figures[f"mae_{group}"] = round(fmean(answered), 3) if answered else None
        figures[f"coverage_{group}"] = round(len(answered) / len(each), 3)
    return figures


def _breaths_of(recording: Path) -> list[float]:
    """One time for each breath: as marked, or the start of each marked exhale."""
    breaths, phases = beside(recording, ".breaths.csv"), beside(recording, ".phases.csv")
    marks = breaths if breaths.exists() else phases
    if not marks.exists():
        return []
    try:
        with marks.open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        if marks == breaths:
            return sorted({float(row["time"]) for row in rows})
        starts = {float(row["start"]) for row in rows if row["label"] == "exhale"}
        return sorted(starts - {0.0})  # an exhale at 0 s began before the recording
    except (OSError, KeyError, ValueError, TypeError) as error:
        heading = "time" if marks == breaths else "start,end,label"
        raise BreathclickError(f"{marks} cannot be read; head it with {heading}, and give times in seconds.") from error
