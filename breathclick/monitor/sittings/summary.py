"""The figures of a sitting or a recording, and calm words for them. They describe, and never grade."""

import math
from array import array
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from breathclick.core.samples import Floats
from breathclick.monitor.breathing.rate import AVERAGE_OVER_S
from breathclick.monitor.breathing.reading import BreathReading
from breathclick.monitor.sittings.record import SittingHeader

SHORTEST_S = 60
LEAST_COVERAGE = 0.5
STEADY_WITHIN = 0.15
CHART_POINTS = 600


@dataclass(frozen=True)
class Figures:
    mean_rate: float
    first_rate: float  # over the first quarter
    last_rate: float
    slow_s: int
    steadiness: float | None  # the share of seconds whose rate is near that of half a minute before
    stillness: float | None  # the share of seconds without movement, where the sensor can tell
    coverage: float  # the share of seconds with a rate
    rates: tuple[tuple[float, float | None], ...]  # seconds and rates, thinned for a chart


@dataclass(frozen=True)
class Summary:
    duration_s: int
    figures: Figures | None
    words: str  # how it went, or why there are no figures


@dataclass(frozen=True)
class Tile:
    name: str
    value: str
    meaning: str


def summarise(readings: Iterable[BreathReading]) -> Summary:
    """Keeps a few bytes of each reading, so that a recording of days can be streamed through."""
    times, rates = array("d"), array("d")
    reasons: Counter[str] = Counter()
    still: Counter[bool | None] = Counter()
    slow_s = 0
    for reading in readings:
        times.append(reading.time)
        rates.append(math.nan if reading.rate is None else reading.rate)
        reasons.update([reading.reason] if reading.reason else [])
        still[reading.still] += 1
        slow_s += reading.slow
    duration_s = int(times[-1]) if times else 0
    given = np.array(rates)[np.isfinite(rates)]
    if len(given) < LEAST_COVERAGE * duration_s and duration_s >= SHORTEST_S:
        why = reasons.most_common(1)[0][0] if reasons else "The signal was missing."
        return Summary(duration_s, None, f"The breath could be read for too little of the time to give figures. {why}")
    if duration_s < SHORTEST_S:
        return Summary(duration_s, None, f"At {spoken(duration_s)} this is too short for figures; they need a minute.")
    change = np.abs(np.array(rates[AVERAGE_OVER_S:]) / rates[:-AVERAGE_OVER_S] - 1)
    change = change[np.isfinite(change)]
    quarter, judged = len(given) // 4, still[True] + still[False]
    figures = Figures(
        float(given.mean()),
        float(given[:quarter].mean()),
        float(given[-quarter:].mean()),
        slow_s,
        float(np.mean(change <= STEADY_WITHIN)) if len(change) else None,
        still[True] / judged if judged else None,
        len(given) / duration_s,
        _thinned(np.array(times), np.array(rates)),
    )
    return Summary(duration_s, figures, _words(figures))


def tiles(summary: Summary, about: SittingHeader | None = None) -> list[Tile]:
    if not (figures := summary.figures):
        return []
    found = []
    if about and about.distance_m is not None:
        found.append(Tile("Distance", f"{about.distance_m:.0f} m", "sailed on your breath"))
    if about and about.accuracy is not None:
        found.append(Tile("Accuracy", f"{about.accuracy:.0%}", "in time with the cues"))
    found.append(Tile("Average rate", f"{figures.mean_rate:.1f}", "breaths a minute"))
    found.append(Tile("Slow zone", clock(figures.slow_s), "spent at 4 to 9 breaths a minute"))
    if figures.steadiness is not None:
        found.append(Tile("Steadiness", f"{figures.steadiness:.0%}", "of the time at an even pace"))
    if figures.stillness is not None:
        found.append(Tile("Stillness", f"{figures.stillness:.0%}", "of the time without moving"))
    return found


def clock(seconds: float) -> str:
    minutes, rest = divmod(max(round(seconds), 0), 60)
    return f"{minutes}:{rest:02}" if minutes < 60 else f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def spoken(seconds: float) -> str:
    count, unit = (round(seconds), "second") if seconds < 90 else (round(seconds / 60), "minute")
    return f"{count} {unit}{'' if count == 1 else 's'}"


def _thinned(times: Floats, rates: Floats) -> tuple[tuple[float, float | None], ...]:
    slots = ((times - 1) // math.ceil(times[-1] / CHART_POINTS)).astype(int).clip(0)
    known = np.isfinite(rates)
    counts, sums, moments = (np.bincount(slots, values * known) for values in (1.0, np.nan_to_num(rates), times))
    return tuple(
        (float(moment / count), float(total / count)) if count else (0.0, None)
        for count, total, moment in zip(counts, sums, moments, strict=True)
    )


def _words(figures: Figures) -> str:
    first, last = figures.first_rate, figures.last_rate
    if abs(last - first) < max(1.5, STEADY_WITHIN * first):
        course = f"Your breathing stayed near {figures.mean_rate:.0f} breaths a minute."
    elif last < first:
        course = f"Your breathing slowed from about {first:.0f} to {last:.0f} a minute."
    else:
        course = f"Your breathing rose from about {first:.0f} to {last:.0f} a minute."
    slow = f"You spent {spoken(figures.slow_s)} in the slow zone."
    if not figures.slow_s:
        slow = "It kept above the slow zone, as ordinary breathing does."
    unread = f" It could not be read for {1 - figures.coverage:.0%} of the time." if figures.coverage < 0.85 else ""
    return f"{course} {slow}{unread}"
