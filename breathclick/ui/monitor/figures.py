"""A figure in a card, and a chart."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPaintEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from breathclick.monitor.reports.charts import Chart, Ink, chart_svg
from breathclick.ui.widgets.basic import Card, label, row
from breathclick.ui.widgets.painting import painting
from breathclick.ui.widgets.theme import theme


class FigureCard(Card):
    def __init__(self, name: str, value: str = "", meaning: str = "") -> None:
        self.value, self.meaning = label(value, "title", wrap=False), label(meaning, "muted")
        super().__init__(label(name, "strong"), self.value, self.meaning, gap=0.15, margin=0.9)
        self.body.setAlignment(Qt.AlignmentFlag.AlignTop)

    def show_value(self, value: str | None, meaning: str | None = None) -> None:
        self.value.setText(value or "\N{EN DASH}")
        if meaning is not None:
            self.meaning.setText(meaning)


class ChartView(QWidget):
    """Draws the same SVG as the report page, in the theme's colours."""

    def __init__(self, chart: Chart | None = None, height: float = 11) -> None:
        super().__init__()
        self._height = height
        self._chart: Chart | None = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.show_chart(chart)

    def show_chart(self, chart: Chart | None) -> None:
        self._chart = chart
        self.setAccessibleName(f"Chart: {chart.title}" if chart else "")
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(9), theme().px(self._height))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._chart:
            t = theme()
            colours = (colour.name() for colour in (t.accent, t.outline, t.line, t.muted, t.wash(t.good, 0.14), t.good))
            line, faint, grid, text, zone, zone_text = colours
            ink = Ink(line, faint, grid, text, zone, zone_text, t.font().family(), t.px(0.85))
            picture = QSvgRenderer(chart_svg(self._chart, self.width(), self.height(), ink).encode())
            with painting(self) as painter:
                picture.render(painter, QRectF(self.rect()))


def chart_card(chart: Chart, height: float = 11) -> Card:
    return Card(label(chart.title, "strong"), ChartView(chart, height), gap=0.4, margin=0.9)


def evenly(*cards: QWidget) -> QHBoxLayout:
    """Side by side at one width, whatever they hold."""
    layout = row(*cards)
    for index, card in enumerate(cards):
        card.setSizePolicy(QSizePolicy.Policy.Ignored, card.sizePolicy().verticalPolicy())
        layout.setStretch(index, 1)
    return layout
