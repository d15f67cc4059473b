"""Draws one option of a scanner: lit during its turn, or with a clock that closes at its moment."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from breathclick.control.view import Option, Role, Turn
from breathclick.ui.widgets.painting import CENTRE, LEFT, draw_box, draw_disc, draw_line, draw_text, pen
from breathclick.ui.widgets.theme import theme

FLASH_S = 0.2  # marks the moment after it has come, to show the rhythm
CLOCK_EMS = 1.5
PADDING_EMS = 0.45


def option_font(option: Option) -> QFont:
    if len(option.label) == 1:
        return theme().font(1.4, bold=True)
    return theme().font(1.0 if option.role is Role.CONTROL else 1.15, bold=option.role in (Role.WORD, Role.HELP))


def option_width(option: Option, *, clock: bool) -> float:
    """What it needs so that none of its label is cut off."""
    text = max(QFontMetricsF(option_font(option)).horizontalAdvance(option.label) + 2, theme().px(1.5))
    return text + theme().em * (CLOCK_EMS + 3 * PADDING_EMS if clock else 4 * PADDING_EMS)


def draw_lit(painter: QPainter, area: QRectF, option: Option, now: float) -> None:
    t = theme()
    progress = option.turn.progress(now) if option.turn else None
    words = area.adjusted(t.px(PADDING_EMS), 0, -t.px(PADDING_EMS), 0)
    if progress is None:
        draw_text(painter, words, option.label, option_font(option), _draw_face(painter, area, option), CENTRE)
        return
    draw_box(painter, area, t.px(0.5), t.bad if option.role is Role.HELP else t.accent)
    draw_text(painter, words.adjusted(0, 0, 0, -3), option.label, option_font(option), t.on_accent, CENTRE)
    # Two marks close in on the middle, and meet at the best moment to breathe.
    reach, y = abs(progress - 0.5) * (words.width() - t.em), area.bottom() - t.px(0.4)
    for x in (area.center().x() - reach, area.center().x() + reach):
        draw_line(painter, [(x - t.px(0.3), y), (x + t.px(0.3), y)], t.on_accent, t.em / 5)


def draw_clocked(painter: QPainter, area: QRectF, option: Option, now: float) -> None:
    t = theme()
    ink, side, padding = _draw_face(painter, area, option), t.em * CLOCK_EMS, t.em * PADDING_EMS
    text = QFontMetricsF(option_font(option)).horizontalAdvance(option.label) + 2
    left = area.left() + max(padding, (area.width() - side - padding - max(text, t.em)) / 2)
    words = QRectF(QPointF(left + side + padding, area.top()), area.bottomRight())
    draw_text(painter, words, option.label, option_font(option), ink, LEFT)
    _draw_clock(painter, QRectF(left, area.center().y() - side / 2, side, side), option.turn, now)


def _draw_face(painter: QPainter, area: QRectF, option: Option) -> QColor:
    """Returns the colour for its label."""
    t = theme()
    fills = {Role.WORD: t.wash(t.accent), Role.HELP: t.wash(t.bad), Role.CONTROL: t.wash(t.text, 0.09)}
    fill = t.wash(t.good, 0.25) if option.on else fills.get(option.role, t.wash(t.text, 0.035))
    edge = (t.warn, 3.5) if option.favoured else (t.good, 2) if option.on else (t.line, 1)
    draw_box(painter, area, t.px(0.5), fill, *edge)
    if option.turn is None:
        return t.outline
    return t.bad if option.role is Role.HELP else t.text


def _draw_clock(painter: QPainter, face: QRectF, turn: Turn | None, now: float) -> None:
    """The rim runs down over the whole wait, and the face fills in the last two seconds."""
    t, radius = theme(), face.width() / 2
    if turn and is_due(turn, now):
        draw_disc(painter, face.center(), radius + 1, t.accent)
        return
    draw_disc(painter, face.center(), radius, t.surface, t.wash(t.text, 0.22), 1.2)
    if turn:
        draw_hands(painter, face, turn.wait(now), turn.ring(now), t.accent, t.wash(t.accent, 0.6), t.text)


def is_due(turn: Turn, now: float) -> bool:
    return turn.next_moment(now - FLASH_S) <= now


def draw_hands(
    painter: QPainter, face: QRectF, wait: float, ring: float, rim: QColor, fill: QColor, mark: QColor
) -> None:
    if ring:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(fill)
        painter.drawPie(face.adjusted(1, 1, -1, -1), 90 * 16, -round(360 * 16 * ring))
        painter.setPen(pen(mark, 1.6))
        painter.drawLine(face.center(), QPointF(face.center().x(), face.top()))
    painter.setPen(pen(rim, 2.2))
    painter.drawArc(face, 90 * 16, round(360 * 16 * wait))
