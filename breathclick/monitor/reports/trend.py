"""How a person's sittings have changed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import mean

from breathclick.monitor.commands import RATING_SCALE, Skill
from breathclick.monitor.reports.charts import Chart, rate_chart
from breathclick.monitor.sittings.record import SittingHeader, SittingRecord
from breathclick.monitor.sittings.summary import Figures, spoken, summarise

SHOWN = 20
FEWEST_TO_COMPARE = 4
RATINGS_KEY = "From 1 to 5. The dashed line is before each sitting, and the solid line after it."


@dataclass(frozen=True)
class Trend:
    words: str
    charts: tuple[Chart, ...]
    rating_charts: tuple[Chart, ...]


def trend_of(records: Sequence[SittingRecord]) -> Trend:
    """Up to the last record. Only sittings of its practice are compared: a paced one is slow by design."""
    alike = [record for record in records if record.about.practice is records[-1].about.practice][-SHOWN:]
    summaries = [(record.about, summarise(record.readings).figures) for record in alike]
    clear = [(about, figures) for about, figures in summaries if figures]
    rated = [record.about for record in alike if record.about.before or record.about.after]
    rating_charts = tuple(_rating_chart(skill, rated) for skill in Skill) if len(rated) > 1 else ()
    if len(clear) < 2:
        return Trend("A trend appears once there are two sittings of this kind with figures.", (), rating_charts)
    span, ticks = _axis([about for about, _ in clear])
    minutes = [(n, figures.slow_s / 60) for n, (_, figures) in enumerate(clear)]
    step = max(math.ceil(max(value for _, value in minutes) / 4), 1)
    rates = rate_chart("Average rate", [(n, figures.mean_rate) for n, (_, figures) in enumerate(clear)], span, ticks)
    slow = Chart("Minutes in the slow zone", minutes, span, ticks, (0, 4 * step), step, dots=True)
    return Trend(_words([figures for _, figures in clear]), (replace(rates, dots=True), slow), rating_charts)


def _axis(sittings: Sequence[SittingHeader]) -> tuple[tuple[float, float], list[tuple[float, str]]]:
    labelled = sorted({0, len(sittings) // 2, len(sittings) - 1})
    ticks = [(float(n), f"{sittings[n].began.day} {sittings[n].began:%b}") for n in labelled]
    return (-0.4, len(sittings) - 0.6), ticks


def _rating_chart(skill: Skill, rated: Sequence[SittingHeader]) -> Chart:
    before = [(n, about.before.get(skill)) for n, about in enumerate(rated)]
    after = [(n, about.after.get(skill)) for n, about in enumerate(rated)]
    return Chart(skill.heading, after, *_axis(rated), (RATING_SCALE[0], RATING_SCALE[-1]), 1, dots=True, faint=before)


def _words(sittings: Sequence[Figures]) -> str:
    count = len(sittings)
    if count < FEWEST_TO_COMPARE:
        return f"These are your last {count} sittings of this kind. It is too early to see a direction."
    earlier, later = sittings[: count // 2], sittings[count // 2 :]
    change = mean(figures.mean_rate for figures in later) - mean(figures.mean_rate for figures in earlier)
    course = "much the same" if abs(change) < 1 else f"about {abs(change):.0f} a minute "
    course += "" if abs(change) < 1 else "slower than at first" if change < 0 else "quicker than at first"
    slow = spoken(mean(figures.slow_s for figures in later))
    return (
        f"Over your last {count} sittings of this kind, your breathing is {course}. "
        f"Lately you have spent about {slow} of each in the slow zone. It is natural for this to vary."
    )
