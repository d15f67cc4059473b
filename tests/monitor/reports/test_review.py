import csv
import io
from html.parser import HTMLParser

import pytest

from breathclick.core.quality import Quality
from breathclick.monitor.breathing.reading import BreathReading
from breathclick.monitor.commands import Practice
from breathclick.monitor.reports.page import report_page
from breathclick.monitor.reports.review import review_sitting
from breathclick.monitor.reports.table import ReportTable
from breathclick.monitor.reports.trend import trend_of
from breathclick.monitor.sittings.store import SittingStore
from breathclick.monitor.sittings.summary import CHART_POINTS, summarise, tiles
from tests.rigs.sittings import keep, rated, simulated_sitting


def readings(rates):
    reason = Quality.MOVING.advice
    return [BreathReading(n, rate, None if rate else reason, still=rate is not None) for n, rate in enumerate(rates, 1)]


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), set(), []
        self.feed(content.decode())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data):
        self.texts.append(data)


def test_a_sitting_is_told_in_figures_and_plain_words():
    summary = summarise(readings([14] * 100 + [None] * 20 + [6] * 180))
    assert summary.words == "Your breathing slowed from about 14 to 6 a minute. You spent 3 minutes in the slow zone."
    assert {tile.name: tile.value for tile in tiles(summary)} == {
        "Average rate": "8.9",
        "Slow zone": "3:00",
        "Steadiness": "96%",
        "Stillness": "93%",
    }


@pytest.mark.parametrize(
    ("rates", "words"),
    [([], "too short"), ([12] * 59, "too short"), ([12] * 50 + [None] * 70, Quality.MOVING.advice)],
)
def test_a_sitting_too_short_or_too_noisy_says_so_instead_of_giving_figures(rates, words):
    summary = summarise(readings(rates))
    assert words in summary.words
    assert (summary.figures, tiles(summary)) == (None, [])


def test_a_long_recording_makes_a_small_chart_that_keeps_its_gaps():
    points = summarise(readings([12] * 9000 + [None] * 1000 + [8] * 9000)).figures.rates
    assert len(points) <= CHART_POINTS
    assert {rate for _, rate in points} == {12, None, 8}


def test_the_trend_compares_like_with_like():
    records = [simulated_sitting(pace, 60, day) for day, pace in enumerate([14, 14, 8, 8])]
    records.insert(2, simulated_sitting(5, 60, 9, practice=Practice.PACED))
    trend = trend_of(records)
    assert "last 4 sittings of this kind, your breathing is about 6 a minute slower" in trend.words
    assert [rate for _, rate in trend.charts[0].points] == pytest.approx([14, 14, 8, 8], abs=1)
    assert trend_of(records[:1]).charts == ()


def test_the_page_stands_alone_and_a_note_and_a_name_stay_text():
    note, history = '<script>alert("é")</script><img src=x>', SittingStore.of("<b>Ann</b>")
    paths = [keep(history, rated(simulated_sitting(8, 60, day, note=note), True)) for day in range(2)]
    page = Page(report_page(review_sitting(paths[-1])[0]))
    assert note in page.texts
    assert any("<b>Ann</b>" in text for text in page.texts)
    assert page.texts.count("2 → 3") == 3
    assert "polyline" in page.tags
    assert not page.tags & {"script", "img", "b", "link"}
    assert not page.attributes & {"src", "href"}


@pytest.mark.parametrize("words", ["=1+1", "+1", "-2", "@SUM(A1)", "\t=1", "  =1"])
def test_a_note_and_a_name_are_no_formula_in_the_table(words):
    table = ReportTable(words, words + ',"\nmore')
    table.add(BreathReading(1, 6.0, depth=1.2, still=True))
    (row,) = csv.DictReader(io.StringIO(table.content().decode("utf-8-sig"), newline=""))
    assert (row["name"], row["note"]) == (f"'{words}", f"'{words},\"\nmore")
    assert (row["time"], row["rate"], row["slow_zone"]) == ("1", "6.0", "1")
