"""The small bar at the screen's edge: for reading, and for what goes with the targets."""

import math

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QFontMetricsF, QPaintEvent

from breathclick.control.view import Option, Panel, Turn
from breathclick.ui.overlays.options import draw_clocked, draw_lit, option_width
from breathclick.ui.overlays.window import FloatingCard
from breathclick.ui.widgets.painting import LEFT, draw_text, painting
from breathclick.ui.widgets.theme import theme

MARGIN_EMS, GAP_EMS, ROW_EMS = 0.3, 0.25, 2.1


class Bar(FloatingCard):
    def __init__(self) -> None:
        super().__init__("Bar")
        self._panel, self._words, self._now = Panel("", ((),)), "", 0.0

    def show_panel(self, panel: Panel, words: str, now: float, *, at_rest: bool = False) -> QSize:
        """`at_rest`, its first option stays lit. Returns the size that it wants."""
        if at_rest:
            first, *others = panel.rows[0]
            lit = Option(first.label, Turn(-1, 2))
            panel, now = Panel(panel.title, ((lit, *(Option(one.label, None, one.role) for one in others)),)), 0.0
        if (panel, words, now) != (self._panel, self._words, self._now):
            self._panel, self._words, self._now = panel, words, now
            self.update()
        t = theme()
        width = self._words_width() + sum(self._widths()) + t.em * (2 * MARGIN_EMS + GAP_EMS * len(panel.rows[0]))
        return QSize(math.ceil(width), t.px(ROW_EMS + 2 * MARGIN_EMS))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        t, draw = theme(), draw_clocked if self._panel.clocks else draw_lit
        left, top, height = t.em * MARGIN_EMS + self._words_width(), t.px(MARGIN_EMS), t.px(ROW_EMS)
        with painting(self) as painter:
            draw_text(painter, QRectF(t.px(0.8), top, self._words_width(), height), self._words, t.font(), t.text, LEFT)
            for option, width in zip(self._panel.rows[0], self._widths(), strict=True):
                draw(painter, QRectF(round(left), top, round(width), height), option, self._now)
                left += width + t.em * GAP_EMS

    def _words_width(self) -> float:
        return QFontMetricsF(theme().font()).horizontalAdvance(self._words) + theme().px(1.2) if self._words else 0

    def _widths(self) -> list[float]:
        return [option_width(option, clock=self._panel.clocks) for option in self._panel.rows[0]]
