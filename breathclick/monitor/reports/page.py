"""A review as one HTML page that needs no other file, no script and no network."""

from collections.abc import Iterable, Iterator
from html import escape

from breathclick.monitor.reports.charts import Chart, Ink, chart_svg
from breathclick.monitor.reports.review import DISCLAIMER, Review
from breathclick.monitor.reports.trend import RATINGS_KEY

FORMAT = 1
_INK = Ink("var(--accent)", "var(--faint)", "var(--line)", "var(--muted)", "var(--zone)", "var(--good)", "inherit", 13)
_STYLE = """
:root { color-scheme: light dark; --page: #f3f6f7; --card: #fff; --line: #dce3e6; --text: #16242a; --muted: #52636b;
  --faint: #819199; --accent: #0a6e82; --good: #1d7244; --zone: #e3f1e9 }
@media screen and (prefers-color-scheme: dark) { :root { --page: #13181b; --card: #1d2428; --line: #313c42;
  --text: #e9eff1; --muted: #a3b2b9; --faint: #6b7c85; --accent: #62c9dc; --good: #6fd39a; --zone: #263a35 } }
body { margin: 0 auto; max-width: 56rem; padding: 2.5rem 1.25rem; background: var(--page); color: var(--text);
  font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 2rem; line-height: 1.2; font-weight: 600 }
h2 { margin: 2.5rem 0 0; font-size: 1.3rem; font-weight: 600 }
h3 { margin: 0; font-size: 1rem; font-weight: 600 }
p { margin: .25rem 0 }
.muted, footer { color: var(--muted) }
.lead { margin: 1.25rem 0; font-size: 1.15rem }
.note { margin: 1rem 0; padding-left: .9rem; border-left: 3px solid var(--accent); white-space: pre-wrap }
.cards { display: grid; gap: .75rem; margin-top: .75rem;
  grid-template-columns: repeat(auto-fit, minmax(min(var(--least), 100%), 1fr)) }
.cards > div { padding: 1rem 1.1rem; border: 1px solid var(--line); border-radius: .8rem; background: var(--card);
  break-inside: avoid }
.value { margin: 0; font-size: 1.9rem; font-weight: 600; line-height: 1.3 }
.cards .muted, footer { font-size: .875rem }
svg { display: block; width: 100%; margin-top: .6rem }
.narrow { display: none }
@media (max-width: 36rem) { .wide { display: none } .narrow { display: block } }
footer { margin-top: 2.5rem }
"""


def report_page(review: Review) -> bytes:
    page = f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="breathclick-format" content="{FORMAT}">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{escape(review.title)} - breathclick</title>
<style>{_STYLE}</style>
<main>
{"".join(_sections(review))}
</main>
<footer>{DISCLAIMER}</footer>
</html>
"""
    return page.encode(errors="replace")


def _sections(review: Review) -> Iterator[str]:
    yield _text("h1", review.title) + _text("p", review.details, "muted")
    if review.note:
        yield _text("p", review.note, "note")
    yield _text("p", review.words, "lead")
    least_rem = 15 if len(review.tiles) > 4 else 10
    yield _cards((_figure(tile.name, tile.value, tile.meaning) for tile in review.tiles), least_rem)
    if review.chart:
        sizes = (("wide", 860, 280), ("narrow", 340, 230))  # so that its labels stay legible on a phone
        drawn = "".join(f'<div class="{name}">{chart_svg(review.chart, x, y, _INK)}</div>' for name, x, y in sizes)
        yield _cards([_text("h3", review.chart.title) + drawn], 18)
    if review.trend:
        yield _text("h2", "Over time") + _text("p", review.trend.words)
        yield _cards((_chart(chart, 400, 200) for chart in review.trend.charts), 18)
    if review.skills:
        yield _text("h2", "Mindfulness skills") + _text("p", "Your own ratings, before and after this sitting.")
        yield _cards((_figure(skill.heading, skill.rating, skill.estimate) for skill in review.skills), 15)
    if review.trend and review.trend.rating_charts:
        yield _cards((_chart(chart, 260, 160) for chart in review.trend.rating_charts), 15)
        yield _text("p", RATINGS_KEY, "muted")


def _text(tag: str, words: str, style: str = "") -> str:
    attribute = f' class="{style}"' if style else ""
    return f"<{tag}{attribute}>{escape(words)}</{tag}>\n"


def _figure(name: str, value: str, meaning: str) -> str:
    return _text("h3", name) + _text("p", value, "value") + _text("p", meaning, "muted")


def _chart(chart: Chart, width: int, height: int) -> str:
    return _text("h3", chart.title) + chart_svg(chart, width, height, _INK)


def _cards(contents: Iterable[str], least_rem: int) -> str:
    cards = "".join(f"<div>{content}</div>\n" for content in contents)
    return f'<div class="cards" style="--least:{least_rem}rem">\n{cards}</div>\n' if cards else ""
