"""The ball on a gesture's curve, with the person's own breath drawn over it."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from breathclick.gestures.calibration.view import GuideView, Point
from breathclick.ui.widgets.painting import draw_disc, draw_line, painting
from breathclick.ui.widgets.theme import theme

BALL = QColor("#ffc857")  # as in the application's icon


class GuidePicture(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._view: GuideView | None = None
        self.setAccessibleName("The curve to follow, and your breath")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_view(self, view: GuideView) -> None:
        if view is not self._view:
            self._view = view
            self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(16), theme().px(5))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._view is None:
            return
        t, view = theme(), self._view
        with painting(self) as painter:
            self._draw(painter, view.curve, t.wash(t.accent, 0.17), t.px(1.3))
            self._draw(painter, view.breath, t.accent, t.em / 5)
            if view.ball:
                draw_disc(painter, QPointF(*self._placed([view.ball])[0]), t.px(0.95), BALL, t.text, 2)

    def _draw(self, painter: QPainter, points: Sequence[Point], colour: QColor, width: float) -> None:
        if points:
            draw_line(painter, self._placed(points), colour, width)

    def _placed(self, points: Sequence[Point]) -> list[Point]:
        margin = theme().px(1.1)
        area = QRectF(self.rect()).adjusted(margin, margin, -margin, -margin)
        return [(area.left() + x * area.width(), area.bottom() - y * area.height()) for x, y in points]
