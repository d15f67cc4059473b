"""The few strokes that all drawn widgets share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPaintDevice, QPainter, QPen, QPolygonF

from breathclick.ui.widgets.theme import Tone, theme

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter


@contextmanager
def painting(device: QPaintDevice) -> Iterator[QPainter]:
    painter = QPainter(device)
    try:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        yield painter
    finally:
        painter.end()


@contextmanager
def on_grid(painter: QPainter, area: QRectF, width: float, height: float) -> Iterator[None]:
    """Lets a figure be drawn in its own `width` by `height` units, centred in `area` and as large as fits."""
    scale = min(area.width() / width, area.height() / height)
    painter.save()
    painter.translate(area.center())
    painter.scale(scale, scale)
    painter.translate(-width / 2, -height / 2)
    try:
        yield
    finally:
        painter.restore()


def pen(colour: QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(colour, width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def polygon(points: Iterable[tuple[float, float]]) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points])


def draw_line(
    painter: QPainter, points: Iterable[tuple[float, float]], colour: QColor, width: float, *, dense: bool = False
) -> None:
    """`colour` must be opaque: the line is drawn in pieces, which Qt does many times faster than one long path.

    The pieces of a `dense` line are too short for their ends to show, so they get square ones, at 40% of the cost.
    """
    painter.setPen(QPen(colour, width) if dense else pen(colour, width))
    painter.drawLines([QLineF(*start, *end) for start, end in pairwise(points)])


def draw_box(
    painter: QPainter, area: QRectF, radius: float, fill: QColor | None, edge: QColor | None = None, width: float = 1.0
) -> None:
    """A rounded box whose edge lies inside `area`."""
    inset = 0 if edge is None else width / 2
    painter.setPen(Qt.PenStyle.NoPen if edge is None else pen(edge, width))
    painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else fill)
    painter.drawRoundedRect(area.adjusted(inset, inset, -inset, -inset), radius, radius)


def draw_disc(
    painter: QPainter,
    centre: QPointF,
    radius: float,
    fill: QColor | None,
    edge: QColor | None = None,
    width: float = 1.0,
) -> None:
    painter.setPen(Qt.PenStyle.NoPen if edge is None else pen(edge, width))
    painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else fill)
    painter.drawEllipse(centre, radius, radius)


def draw_text(
    painter: QPainter,
    area: QRectF,
    text: str,
    font: QFont,
    colour: QColor,
    align: Qt.AlignmentFlag = LEFT,
    *,
    wrap: bool = False,
) -> None:
    """Plain text. Unless it may wrap, it is cut short with an ellipsis."""
    painter.setFont(font)
    painter.setPen(colour)
    if wrap:
        painter.drawText(area, align.value | Qt.TextFlag.TextWordWrap.value, text)
    else:
        line = QFontMetricsF(font).elidedText(" ".join(text.splitlines()), Qt.TextElideMode.ElideRight, area.width())
        painter.drawText(area, align.value, line)


def wrapped_height(text: str, font: QFont, width: float) -> float:
    return QFontMetricsF(font).boundingRect(QRectF(0, 0, width, 0), Qt.TextFlag.TextWordWrap.value, text).height()


def draw_tone(painter: QPainter, area: QRectF, tone: Tone) -> None:
    """A tick, an "i", a warning triangle or a cross, so that colour never carries a meaning alone."""
    colour, ink = theme().colour(tone), theme().surface
    with on_grid(painter, area, 24, 24):
        if tone is Tone.WARN:
            painter.setPen(pen(colour, 4))
            painter.setBrush(colour)
            painter.drawPolygon(polygon([(12, 4), (21.5, 20), (2.5, 20)]))
            draw_line(painter, [(12, 9), (12, 14)], ink, 2.2)
            draw_disc(painter, QPointF(12, 18), 1.3, ink)
            return
        draw_disc(painter, QPointF(12, 12), 11, colour)
        if tone is Tone.GOOD:
            draw_line(painter, [(7, 12.5), (10.5, 16), (17, 8.5)], ink, 2.2)
        elif tone is Tone.BAD:
            draw_line(painter, [(8, 8), (16, 16)], ink, 2.2)
            draw_line(painter, [(16, 8), (8, 16)], ink, 2.2)
        else:
            draw_line(painter, [(12, 11.5), (12, 17)], ink, 2.2)
            draw_disc(painter, QPointF(12, 7.3), 1.4, ink)
