"""Charts as SVG, which both the report page and the windows show."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby

from breathclick.monitor.breathing.reading import SLOW_ZONE_PER_MIN
from breathclick.monitor.sittings.summary import Summary, clock

Points = Sequence[tuple[float, float | None]]  # a line breaks where y is None


@dataclass(frozen=True)
class Chart:
    title: str
    points: Points
    x_span: tuple[float, float]
    x_ticks: Sequence[tuple[float, str]]
    y_span: tuple[float, float]
    y_step: float
    dots: bool = False
    faint: Points = ()  # a second series, to compare with
    slow_zone: bool = False


@dataclass(frozen=True)
class Ink:
    line: str
    faint: str
    grid: str
    text: str
    zone: str
    zone_text: str
    font: str
    font_px: int


def rate_chart(title: str, points: Points, x_span: tuple[float, float], ticks: Sequence[tuple[float, str]]) -> Chart:
    fastest = max((rate for _, rate in points if rate is not None), default=0)
    step = 5 if fastest < 24 else 10
    return Chart(
        title, points, x_span, ticks, (0, max(step * math.ceil((fastest + 1) / step), 15)), step, slow_zone=True
    )


def summary_chart(summary: Summary) -> Chart | None:
    if not summary.figures:
        return None
    steps = (15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600)
    step = next((step for step in steps if summary.duration_s / step <= 7), summary.duration_s // 6)
    ticks = [(time, clock(time)) for time in range(0, summary.duration_s + 1, step)]
    return rate_chart("Breaths a minute", summary.figures.rates, (0, summary.duration_s), ticks)


def chart_svg(chart: Chart, width: int, height: int, ink: Ink) -> str:
    em = ink.font_px
    left, right, top, bottom = 2.1 * em, width - 1.6 * em, 0.7 * em, height - 1.9 * em
    (first, last), (low, high) = chart.x_span, chart.y_span

    def x_of(x: float) -> float:
        return round(left + (x - first) / (last - first) * (right - left), 1)

    def y_of(y: float) -> float:
        return round(bottom - (y - low) / (high - low) * (bottom - top), 1)

    def text(x: float, y: float, words: str, anchor: str, colour: str = ink.text) -> str:
        return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" style="fill:{colour}">{escape(words)}</text>'

    def series(points: Points, colour: str, dashes: str) -> Iterator[str]:
        for missing, run in groupby(points, lambda point: point[1] is None):
            places = [(x_of(x), y_of(y)) for x, y in run if y is not None]
            if not missing:
                style = f"fill:none;stroke:{colour};stroke-width:{em / 6:.1f};stroke-linejoin:round{dashes}"
                yield f'<polyline points="{" ".join(f"{x},{y}" for x, y in places)}" style="{style}"/>'
            if chart.dots:
                yield from (f'<circle cx="{x}" cy="{y}" r="{em / 4}" style="fill:{colour}"/>' for x, y in places)

    parts = []
    if chart.slow_zone:
        floor, ceiling = map(y_of, SLOW_ZONE_PER_MIN)
        box = f'x="{left:.1f}" y="{ceiling}" width="{right - left:.1f}" height="{floor - ceiling:.1f}"'
        parts.append(f'<rect {box} style="fill:{ink.zone}"/>')
    for step in range(round((high - low) / chart.y_step) + 1):
        level = low + step * chart.y_step
        parts.append(f'<path d="M{left:.1f} {y_of(level)}H{right:.1f}" style="stroke:{ink.grid};stroke-width:1"/>')
        parts.append(text(left - em / 2, y_of(level) + 0.35 * em, f"{level:g}", "end"))
    if chart.slow_zone:  # just under the zone, where no rate can be
        parts.append(text(left + em / 2, min(floor + 1.1 * em, bottom - 3), "slow zone", "start", ink.zone_text))
    parts += [text(x_of(x), height - 0.4 * em, words, "middle") for x, words in chart.x_ticks]
    parts += [*series(chart.faint, ink.faint, ";stroke-dasharray:4 4"), *series(chart.points, ink.line, "")]
    return (
        f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{escape(chart.title)}"'
        f' font-family="{escape(ink.font)}" font-size="{em}">{"".join(parts)}</svg>'
    )
