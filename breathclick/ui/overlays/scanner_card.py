"""The card on which the menu, the keyboard and the pointer's choices are scanned."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPaintEvent

from breathclick.control.view import Option, Panel
from breathclick.ui.overlays.options import draw_clocked, draw_lit, option_width
from breathclick.ui.overlays.window import FloatingCard
from breathclick.ui.widgets.basic import announce
from breathclick.ui.widgets.painting import CENTRE, RIGHT, draw_box, draw_line, draw_text, painting, wrapped_height
from breathclick.ui.widgets.theme import theme

MARGIN_EMS, GAP_EMS, TITLE_EMS, ROW_EMS = 0.8, 0.3, 2.6, 3.0
MENU_WIDTH_EMS, KEYBOARD_WIDTH_EMS = 22, 56


@dataclass(frozen=True)
class Sheet:
    """All that the card shows, apart from the passing of time."""

    panel: Panel
    hint: str
    typed: str | None = None  # only the keyboard has any


class ScannerCard(FloatingCard):
    def __init__(self) -> None:
        super().__init__("Scanner")
        self._sheet = Sheet(Panel("", ()), "")
        self._now = self._rest_s = 0.0

    def show_sheet(self, sheet: Sheet, now: float, rest_until: float) -> None:
        self._sheet, self._now, self._rest_s = sheet, now, max(0.0, rest_until - now)
        options = [] if sheet.panel.clocks else [option for row in sheet.panel.rows for option in row]
        lit = [option.label for option in options if option.turn and option.turn.progress(now) is not None]
        announce(self, ", ".join(lit) or sheet.panel.title)
        self.update()

    def wanted_size(self, room: QSize) -> QSize:
        """The keyboard keeps one width, so that its keys stay put while its words change."""
        t, rows = theme(), self._sheet.panel.rows
        if self._sheet.typed is None:
            widest = max((len(row) * (max(self._widths(row)) + t.em * GAP_EMS) for row in rows if row), default=0)
            width = max(t.px(MENU_WIDTH_EMS), math.ceil(widest) + 2 * t.px(MARGIN_EMS))
        else:
            width = t.px(KEYBOARD_WIDTH_EMS)
        width = min(width, room.width())
        height = t.em * (2 * MARGIN_EMS + TITLE_EMS + len(rows) * (ROW_EMS + GAP_EMS)) + self._hint_height(width)
        return QSize(width, min(math.ceil(height), room.height()))

    def cells(self) -> Iterator[tuple[Option, QRectF]]:
        """Where each option lies. The rows shrink on a screen that is too small for them."""
        t, rows = theme(), self._sheet.panel.rows
        area = self._inside().adjusted(0, t.em * TITLE_EMS, 0, -self._hint_height(self.width()))
        gap = t.em * GAP_EMS
        for index, row in enumerate(rows):
            step = area.height() / len(rows)
            left, top = area.left(), area.top() + index * step + gap
            widths = _share_out(self._widths(row), area.width() - gap * (len(row) - 1))
            for option, width in zip(row, widths, strict=True):
                yield option, QRectF(round(left), round(top), round(width), round(step - gap))
                left += width + gap

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        t, sheet, inside = theme(), self._sheet, self._inside()
        top = QRectF(inside.left(), inside.top(), inside.width(), t.em * (TITLE_EMS - GAP_EMS))
        foot = inside.adjusted(0, inside.height() - self._hint_height(self.width()) + t.em * GAP_EMS, 0, 0)
        draw = draw_clocked if sheet.panel.clocks else draw_lit
        with painting(self) as painter:
            if sheet.typed is None:
                draw_text(painter, top, sheet.panel.title, t.font(1.15, bold=True), t.text, CENTRE)
            else:
                taken = QFontMetricsF(t.font()).horizontalAdvance(sheet.panel.title) + t.em
                draw_text(painter, top.adjusted(0, 0, -t.px(0.5), 0), sheet.panel.title, t.font(), t.muted, RIGHT)
                self._draw_typed(painter, top.adjusted(0, 0, -taken, 0), sheet.typed)
            painter.setOpacity(0.35 if self._rest_s else 1)
            for option, cell in self.cells():
                draw(painter, cell, option, self._now)
            painter.setOpacity(1)
            if self._rest_s:
                rest = f"Rest for {math.ceil(self._rest_s)} s: breathe as usual"
                draw_box(painter, foot, t.px(0.5), t.wash(t.warn, 0.16))
                draw_text(painter, foot, rest, t.font(bold=True), t.text, CENTRE)
            else:
                draw_text(painter, foot, sheet.hint, t.font(), t.muted, CENTRE, wrap=True)

    def _draw_typed(self, painter: QPainter, area: QRectF, typed: str) -> None:
        t, font = theme(), theme().font(1.3)
        line, metrics = area.adjusted(t.px(0.5), 0, -t.em, 0), QFontMetricsF(font)
        shown = metrics.elidedText(typed.replace("\n", " \N{RETURN SYMBOL} "), Qt.TextElideMode.ElideLeft, line.width())
        draw_text(painter, area.adjusted(t.px(0.5), 0, 0, 0), shown, font, t.text)
        x = line.left() + metrics.horizontalAdvance(shown) + 2
        draw_line(painter, [(x, line.center().y() - t.px(0.7)), (x, line.center().y() + t.px(0.7))], t.accent, 2)

    def _inside(self) -> QRectF:
        margin = theme().px(MARGIN_EMS)
        return QRectF(self.rect()).adjusted(margin, margin, -margin, -margin)

    def _hint_height(self, width: int) -> float:
        t = theme()
        return max(t.px(1.3), wrapped_height(self._sheet.hint, t.font(), width - 2 * t.px(MARGIN_EMS))) + t.px(0.8)

    def _widths(self, row: tuple[Option, ...]) -> list[float]:
        return [option_width(option, clock=self._sheet.panel.clocks) for option in row]


def _share_out(needs: list[float], total: float) -> list[float]:
    """Equal shares, except that a long label takes what it needs from the short ones."""
    if sum(needs) >= total:
        return [need * total / sum(needs) for need in needs]
    share, left = 0.0, total
    for served, need in enumerate(sorted(needs, reverse=True)):
        share = left / (len(needs) - served)
        if need <= share:
            break
        left -= need
    return [max(need, share) for need in needs]
