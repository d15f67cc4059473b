"""Drawings of how each kind of sensor is worn."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath

from breathclick.core.kinds import SensorKind
from breathclick.ui.widgets.painting import draw_box, draw_disc, draw_line, on_grid, pen
from breathclick.ui.widgets.theme import theme

_SIDE = 200  # every figure is drawn on a square of this many units


def draw_wearing(painter: QPainter, area: QRectF, family: str, kind: SensorKind) -> None:
    with on_grid(painter, area, _SIDE, _SIDE):
        backdrop = QPainterPath()
        backdrop.addRoundedRect(QRectF(0, 0, _SIDE, _SIDE), 14, 14)
        painter.fillPath(backdrop, theme().wash(theme().accent))
        painter.setClipPath(backdrop)
        figures = {SensorKind.MIC: _headset, SensorKind.PPG: _headband}
        figures.get(kind, _phone if family == "phyphox" else _strap)(painter)
    with on_grid(painter, area, _SIDE, _SIDE):
        draw_box(painter, QRectF(0, 0, _SIDE, _SIDE), 14, None, theme().wash(theme().accent, 0.25))


def _outline(painter: QPainter, path: QPainterPath, width: float) -> None:
    painter.setPen(pen(theme().muted, width))
    painter.setBrush(theme().surface)
    painter.drawPath(path)


def _stroke(painter: QPainter, start: tuple[float, float], *curve: float, width: float, worn: bool = False) -> None:
    path = QPainterPath(QPointF(*start))
    path.quadTo(*curve)
    painter.strokePath(path, pen(theme().accent if worn else theme().muted, width))


def _person(painter: QPainter, line: float = 2.0) -> None:
    body = QPainterPath(QPointF(89, 62))
    body.lineTo(89, 76)
    body.cubicTo(84, 88, 44, 82, 38, 112)
    body.lineTo(28, 210)
    body.lineTo(172, 210)
    body.lineTo(162, 112)
    body.cubicTo(156, 82, 116, 88, 111, 76)
    body.lineTo(111, 62)
    _outline(painter, body, line)
    _stroke(painter, (60, 122), 60, 160, 55, 205, width=line)
    _stroke(painter, (140, 122), 140, 160, 145, 205, width=line)
    head = QPainterPath()
    head.addEllipse(QPointF(100, 44), 22, 26)
    _outline(painter, head, line)
    for x in (86, 105):
        _stroke(painter, (x, 44), x + 4.5, 48, x + 9, 44, width=line * 0.8)
    _stroke(painter, (94, 57), 100, 61, 106, 57, width=line * 0.8)


def _close_up(painter: QPainter) -> None:
    """The same person, near enough that the face fills the picture."""
    painter.translate(100, 84)
    painter.scale(2, 2)
    painter.translate(-100, -44)
    _person(painter, line=1.0)


def _strap(painter: QPainter) -> None:
    t = theme()
    _person(painter)
    _stroke(painter, (63, 134), 100, 143, 137, 134, width=11, worn=True)
    for x in (66, 134):
        draw_disc(painter, QPointF(x, 134.5), 6, t.surface, t.accent, 3)
    draw_box(painter, QRectF(86, 128, 28, 21), 6, t.surface, t.accent, 3)
    draw_disc(painter, QPointF(100, 138.5), 2.6, t.accent)


def _phone(painter: QPainter) -> None:
    t = theme()
    _person(painter)
    painter.setPen(pen(t.accent, 2.5, Qt.PenStyle.DotLine))
    painter.drawLine(QPointF(62, 150), QPointF(138, 150))
    draw_box(painter, QRectF(85, 124, 30, 52), 6, t.accent)
    draw_box(painter, QRectF(88.5, 128, 23, 42), 3, t.surface)
    draw_line(painter, [(92, 152), (96, 143), (100, 156), (104, 146), (108, 151)], t.accent, 1.8)


def _headband(painter: QPainter) -> None:
    t = theme()
    _close_up(painter)
    _stroke(painter, (78.5, 36), 100, 28, 121.5, 36, width=6, worn=True)
    for x in (75, 120):
        draw_box(painter, QRectF(x, 35, 5, 14), 2.5, t.accent)
    draw_disc(painter, QPointF(100, 32), 4.5, t.surface, t.accent, 2)


def _headset(painter: QPainter) -> None:
    t = theme()
    _close_up(painter)
    painter.setPen(pen(t.accent, 3.2))
    painter.drawArc(QRectF(75, 13.5, 50, 58), 0, 180 * 16)
    for x in (72, 120):
        draw_box(painter, QRectF(x, 36, 8, 17), 3.5, t.accent)
    _stroke(painter, (124, 51), 124, 64, 113, 64, width=2.2, worn=True)
    draw_box(painter, QRectF(105, 60.5, 11, 7), 3.5, t.accent)
