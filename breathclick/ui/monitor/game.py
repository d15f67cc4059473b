"""The paced-breathing game: a ring to follow, over a boat at sea."""

import math

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from breathclick.monitor.sittings.pacer import FULL_SAIL_M_PER_S, TUTORIAL, beat_at
from breathclick.monitor.sittings.summary import clock
from breathclick.monitor.state import SittingStage, SittingView, Voyage
from breathclick.ui.monitor.scenery import EVENINGS, HEIGHT, Light, Scenery, blend, draw_boat, faded
from breathclick.ui.widgets.basic import announce
from breathclick.ui.widgets.painting import CENTRE, LEFT, RIGHT, draw_box, draw_disc, draw_text, painting
from breathclick.ui.widgets.theme import theme

RING_Y, SMALLEST_RING, LARGEST_RING = 152, 86, 128


class Game(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._view: SittingView | None = None
        self._ahead_s, self._still = 0.0, False
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_view(self, view: SittingView, ahead_s: float, *, still: bool) -> None:
        """`ahead_s` is the time since `view` was made, which keeps the motion smooth between a sensor's packets."""
        self._view, self._ahead_s, self._still = view, ahead_s, still
        if view.stage is SittingStage.RUNNING:
            announce(self, beat_at(view.elapsed_s + ahead_s, view.plan.paced_per_min).cue.value)
        else:
            announce(self, ". ".join(TUTORIAL[view.page]) if view.stage is SittingStage.TUTORIAL else "Get ready")
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(28), theme().px(18))

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (view := self._view) or not (voyage := view.voyage):
            return
        scale, scenery = self.height() / HEIGHT, Scenery(voyage.scenery, dark=theme().dark)
        width, light = self.width() / scale, scenery.light
        with painting(self) as painter:
            painter.scale(scale, scale)
            if self._still:
                scenery.draw(painter, width, 0)
                draw_boat(painter, QPointF(width * 0.42, 520), 0.6, 0, 0, light)
            else:
                scenery.draw(painter, width, voyage.distance_m + voyage.speed_m_per_s * self._ahead_s)
                swell = (view.elapsed_s + self._ahead_s) * 1.1
                wake, tilt = voyage.speed_m_per_s / FULL_SAIL_M_PER_S, 1.2 * math.cos(swell) + 2.5 * voyage.wind
                draw_boat(painter, QPointF(width * 0.42, 520 + 2.5 * math.sin(swell)), voyage.wind, wake, tilt, light)
            if view.stage is SittingStage.TUTORIAL:
                _draw_page(painter, width, view.page, light)
            else:
                self._draw_ring(painter, width, view, voyage, light)
            if view.stage is SittingStage.RUNNING:
                _draw_figure(painter, QRectF(28, 20, 200, 36), f"{voyage.distance_m:.0f} m", "sailed", light, left=True)
                _draw_figure(painter, QRectF(width - 228, 20, 200, 36), clock(view.left_s), "to go", light, left=False)

    def _draw_ring(self, painter: QPainter, width: float, view: SittingView, voyage: Voyage, light: Light) -> None:
        words, count, fullness = "Get ready", view.left_s, 0.0
        if view.stage is SittingStage.RUNNING:
            beat = beat_at(view.elapsed_s + self._ahead_s, view.plan.paced_per_min)
            words, count, fullness = beat.cue.value, beat.left_s, beat.fullness
        centre, ink = QPointF(width / 2, RING_Y), QColor(light.ink)
        radius = LARGEST_RING if self._still else SMALLEST_RING + (LARGEST_RING - SMALLEST_RING) * fullness
        draw_disc(painter, centre, LARGEST_RING, None, faded(ink, 0.2), 1.5)
        edge = blend(
            ink, "#ffc45e" if light in EVENINGS else "#d98a12", round(voyage.wind) if self._still else voyage.wind
        )
        draw_disc(painter, centre, radius, _paper(light, 0.8), edge, 4)
        draw_text(painter, QRectF(centre.x() - 120, RING_Y - 32, 240, 34), words, _font(20, bold=True), ink, CENTRE)
        draw_text(painter, QRectF(centre.x() - 120, RING_Y + 2, 240, 36), f"{math.ceil(count)}", _font(26), ink, CENTRE)


def _draw_page(painter: QPainter, width: float, page: int, light: Light) -> None:
    (title, words), ink = TUTORIAL[page], QColor(light.ink)
    card = QRectF(0, 56, min(600, width - 40), 200)
    card.moveLeft((width - card.width()) / 2)
    draw_box(painter, card, 20, _paper(light, 0.82))
    draw_text(painter, card.adjusted(24, 24, -24, -130), title, _font(27, bold=True), ink, CENTRE)
    draw_text(painter, card.adjusted(44, 72, -44, -48), words, _font(20), ink, CENTRE, wrap=True)
    for n in range(len(TUTORIAL)):
        dot = QPointF(width / 2 + 20 * (n - (len(TUTORIAL) - 1) / 2), card.bottom() - 28)
        draw_disc(painter, dot, 4.5, faded(ink, 1 if n == page else 0.25))


def _draw_figure(painter: QPainter, area: QRectF, value: str, meaning: str, light: Light, *, left: bool) -> None:
    ink, align = QColor(light.ink), LEFT if left else RIGHT
    draw_text(painter, area, value, _font(28, bold=True), ink, align)
    draw_text(painter, area.translated(0, 28), meaning, _font(16), ink, align)


def _paper(light: Light, opacity: float) -> QColor:
    return faded(light.sky if light in EVENINGS else "#ffffff", opacity)


def _font(size: int, *, bold: bool = False) -> QFont:
    return theme().font(size / theme().em, bold=bold)
