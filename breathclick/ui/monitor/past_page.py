"""A past sitting: its figures, its chart and the trend up to it."""

from collections.abc import Iterator
from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from breathclick.core.storage import write_atomically
from breathclick.engine.state import EngineState
from breathclick.monitor.reports.page import report_page
from breathclick.monitor.reports.review import DISCLAIMER, Review, review_sitting, written_date
from breathclick.monitor.reports.table import sitting_table
from breathclick.monitor.reports.trend import RATINGS_KEY
from breathclick.monitor.sittings.store import SittingStore, date_in_name, delete_sitting
from breathclick.ui.link import ChangeDetector, EngineLink
from breathclick.ui.monitor.begin_pages import history_of
from breathclick.ui.monitor.figures import FigureCard, chart_card, evenly
from breathclick.ui.pages.page import Page
from breathclick.ui.widgets.basic import Banner, Divider, Part, boxed, button, clear, column, label, row, scrolling
from breathclick.ui.widgets.controls import Dropdown
from breathclick.ui.widgets.theme import Tone

NONE_YET = "No sittings yet. After one, its chart and the trend over your sittings appear here."


class PastPage(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self.message = Banner()
        self._chosen: Path | None = None
        self._latest, self._screenful = ChangeDetector(), ChangeDetector()
        self._choice: Dropdown[Path] = Dropdown("Sitting", self._open, width=18)
        self.delete = button("Delete", self._delete, "danger")
        tools = row(self._choice, None, button("Save report…", self._ask_where), self.delete, margin=0.8)
        self._tools = boxed(column(Divider(), tools, gap=0))
        self._body = column()
        self._area = scrolling(column(self.message, self._body, None, gap=1, margin=1.6))
        self.setLayout(column(self._area, self._tools, gap=0))
        self.setAccessibleName("Past sittings")

    def show_state(self, state: EngineState) -> None:
        if self._latest.changed(history_of(state), state.monitor and state.monitor.finished):
            self._list(history_of(state))

    def show_screenful(self, number: int) -> None:
        if self._screenful.changed(number, self._chosen):
            bar = self._area.verticalScrollBar()
            bar.setValue(round(0.85 * number * bar.pageStep()))

    def save_report(self, path: Path) -> None:
        """As CSV where the name says so, else as HTML."""
        if not (source := self._chosen):
            return

        def save() -> str:
            review, record = review_sitting(source)
            as_table = path.suffix.lower() == ".csv"
            write_atomically(
                path, sitting_table(SittingStore(source.parent).person, record) if as_table else report_page(review)
            )
            return f"Saved as {path}."

        self.link.work(save, lambda words: self.message.say(words, Tone.GOOD), self._fail)

    def _list(self, history: SittingStore) -> None:
        paths = history.paths()[::-1]
        self._choice.show_options(
            [(path, written_date(date) if (date := date_in_name(path)) else path.stem) for path in paths]
        )
        self._tools.setVisible(bool(paths))
        if paths:
            self._open(paths[0])
        else:
            self._chosen = None
            self._fill(label("Past sittings", "title"), label(NONE_YET, "muted"))

    def _open(self, path: Path) -> None:
        def opened(review: Review) -> None:
            if path == self._chosen:
                self.message.say(" ".join(review.notices), Tone.WARN)
                self._fill(*_parts(review))

        self._chosen = path
        self._choice.show_value(path)
        self.delete.setText("Delete")
        self.link.work(lambda: review_sitting(path)[0], opened, self._fail)

    def _fill(self, *parts: Part) -> None:
        clear(self._body)
        content = boxed(column(*parts, gap=0.8))
        self._body.addWidget(content)
        content.show()
        self.show_screenful(0)

    def _ask_where(self) -> None:
        def chosen(name: str) -> None:
            self.save_report(Path(name))

        suggested = Path.home() / f"sitting-{self._chosen and self._chosen.stem}"
        dialog = QFileDialog(self, "Save report - breathclick", str(suggested), "Web page (*.html);;Table (*.csv)")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("html")
        dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix("csv" if "csv" in kind else "html"))
        dialog.fileSelected.connect(chosen)
        dialog.finished.connect(dialog.deleteLater)
        dialog.show()  # not modal: a sitting begun by breath must not be blocked by it

    def _delete(self) -> None:
        if self.delete.text() == "Delete":
            self.delete.setText("Delete for good?")
        elif path := self._chosen:
            self.link.work(lambda: delete_sitting(path), lambda _: self._list(SittingStore(path.parent)), self._fail)

    def _fail(self, words: str) -> None:
        self.message.say(words, Tone.BAD)


def _parts(review: Review) -> Iterator[Part]:
    yield column(label(review.title, "title"), label(review.details, "muted"), gap=0.25)
    if review.note:
        yield label(f"“{review.note}”", "muted")
    yield label(review.words)
    cards = [FigureCard(tile.name, tile.value, tile.meaning) for tile in review.tiles]
    each = 4 if len(cards) <= 4 else 3
    yield from (evenly(*cards[first : first + each]) for first in range(0, len(cards), each))
    if review.chart:
        yield chart_card(review.chart)
    if review.trend:
        yield column(label("Over time", "heading"), label(review.trend.words), gap=0.25)
    if review.trend and review.trend.charts:
        yield evenly(*(chart_card(chart, 9) for chart in review.trend.charts))
    if review.skills:
        yield label("Mindfulness skills, before and after", "heading")
        yield evenly(*(FigureCard(skill.heading, skill.rating, skill.estimate) for skill in review.skills))
    if review.trend and review.trend.rating_charts:
        yield evenly(*(chart_card(chart, 8) for chart in review.trend.rating_charts))
        yield label(RATINGS_KEY, "muted")
    yield label(DISCLAIMER, "muted")
