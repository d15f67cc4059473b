"""The clocks on other programs' targets. Where there is no blank place for one, a bar under the target stands in."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QGuiApplication, QPainter, QPaintEvent, QPixmap, QRegion, QScreen
from PySide6.QtWidgets import QApplication

from breathclick.control.view import Option, TargetsView
from breathclick.ui.overlays.mark_places import clock_places, ink_on, pixels_of
from breathclick.ui.overlays.options import draw_hands, is_due
from breathclick.ui.overlays.pointer import EDGE, MOVING, STILL, WAITING
from breathclick.ui.overlays.window import FloatingCard, Overlay
from breathclick.ui.screens import in_qt
from breathclick.ui.widgets.painting import draw_disc, painting
from breathclick.ui.widgets.theme import theme

CLOCK_EMS, BAR_PX, BAR_EMS, LINK_PX = 1.4, 6, (1.6, 3.5), 2
RIM = QColor("#0b57d0")
RIM_STEPS, FACE_STEPS = 24, 40


class ScreenMarks(Overlay):
    """One window for a monitor, masked to its marks."""

    def __init__(self) -> None:
        super().__init__("Targets")
        self._targets: list[QRect] = []
        self._places: dict[object, QRect | None] = {}
        self._marks: list[tuple[QRect, QRect | None, Option]] = []
        self._now, self._by_clocks = 0.0, True

    def show_marks(self, screen: QScreen, marks: list[tuple[QRect, Option]], now: float, *, by_clocks: bool) -> None:
        if not marks:
            self._targets, self._places = [], {}
            self.hide()
            return
        targets = [target.translated(-screen.geometry().topLeft()) for target, _ in marks]
        if targets != self._targets or by_clocks != self._by_clocks:
            self._targets, self._by_clocks = targets, by_clocks
            self._lay_out(screen)
        self._marks = [
            (one, self._places[one.getRect()], option) for one, (_, option) in zip(targets, marks, strict=True)
        ]
        self._now = now
        self.float_at(screen, screen.geometry().adjusted(0, 0, 0, -1))  # or it would pass for a full-screen program
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        for target, clock, option in self._marks:
            turn, now = option.turn, self._now
            if not self._by_clocks:
                lit = turn is not None and turn.progress(now) is not None
                painter.fillRect(_bar(target), STILL)
                painter.fillRect(_bar(target).adjusted(1, 1, -1, -1), MOVING if lit else WAITING if turn else EDGE)
            elif turn and clock:
                steps = round(RIM_STEPS * turn.wait(now)), round(FACE_STEPS * turn.ring(now))
                painter.fillRect(_link(target, clock), MOVING if option.favoured else RIM)
                face = _face(clock.width(), self.devicePixelRatio(), *steps, is_due(turn, now), option.favoured)
                painter.drawPixmap(clock.topLeft(), face)
            elif turn:
                _draw_bar(
                    painter, _bar(target), turn.wait(now), 1 if is_due(turn, now) else turn.ring(now), option.favoured
                )
        painter.end()

    def _clear_place(self, screen: QScreen, area: QRect) -> QRect:
        return area  # the marks are gone before any click

    def _lay_out(self, screen: QScreen) -> None:
        if new := [target for target in self._targets if target.getRect() not in self._places]:
            places: list[QRect | None] = [None] * len(new)
            if self._by_clocks:
                places = clock_places(new, self._targets, self._ink(screen), theme().px(CLOCK_EMS))
            self._places |= zip(map(QRect.getRect, new), places, strict=True)
        shape = QRegion()
        for target in self._targets:
            clock = self._places[target.getRect()]
            shape += (
                QRegion(clock, QRegion.RegionType.Ellipse) + _link(target, clock) if clock else QRegion(_bar(target))
            )
        self.setMask(shape)

    def _ink(self, screen: QScreen) -> NDArray[np.bool_]:
        """What lies under the other overlays cannot be seen, so it counts as ink."""
        ink = ink_on(screen)
        for window in QApplication.topLevelWidgets():
            if isinstance(window, FloatingCard) and window.isVisible():
                ink[pixels_of(window.geometry().translated(-screen.geometry().topLeft()))] = True
        return ink


class MarksOverlay:
    def __init__(self) -> None:
        self.windows: list[ScreenMarks] = []
        self._view: TargetsView | None = None
        self.marks: list[tuple[QRect, Option]] = []

    def show_view(self, view: TargetsView | None, now: float) -> None:
        if view is not self._view:
            self._view, self.marks = view, [(in_qt(area), option) for area, option in view.marks] if view else []
        screens = QGuiApplication.screens() if self.marks else []
        self.windows += [ScreenMarks() for _ in screens[len(self.windows) :]]
        for number, window in enumerate(self.windows):
            screen = screens[number] if number < len(screens) else QGuiApplication.primaryScreen()
            area = screen.geometry() if number < len(screens) else QRect()
            own = [mark for mark in self.marks if area.contains(mark[0].center())]
            window.show_marks(screen, own, now, by_clocks=bool(view and view.panel.clocks))


def _bar(target: QRect) -> QRect:
    shortest, longest = map(theme().px, BAR_EMS)
    return QRect(target.left(), target.bottom() - 1, min(max(target.width(), shortest), longest), BAR_PX)


def _link(target: QRect, clock: QRect) -> QRect:
    """A line along the foot of the target shows whose a clock is that lies beside it."""
    if target.contains(clock.center()):
        return QRect()
    left, right = min(target.left(), clock.center().x()), max(target.right(), clock.center().x())
    y = target.top() if clock.bottom() < target.top() else min(target.bottom(), clock.bottom() - 1)
    return QRect(left, y, right - left + 1, LINK_PX)


def _draw_bar(painter: QPainter, bar: QRect, wait: float, ring: float, favoured: bool) -> None:
    """Blue shrinks over the whole wait, and pink fills it in the last two seconds."""
    inside = bar.adjusted(1, 1, -1, -1)
    painter.fillRect(bar, STILL)
    painter.fillRect(inside, WAITING if favoured else EDGE)
    painter.fillRect(inside.adjusted(round(inside.width() * (1 - wait)), 2, 0, 0), RIM)
    painter.fillRect(inside.adjusted(0, 0, -round(inside.width() * (1 - ring)), 0), MOVING)


@lru_cache(maxsize=1024)
def _face(side: int, ratio: float, wait: int, ring: int, due: bool, favoured: bool) -> QPixmap:
    """Hundreds are drawn in each frame. A white edge round a dark one shows on any page."""
    picture = QPixmap(round(side * ratio), round(side * ratio))
    picture.setDevicePixelRatio(ratio)
    picture.fill(Qt.GlobalColor.white)
    face = QRectF(0, 0, side, side).adjusted(2.5, 2.5, -2.5, -2.5)
    with painting(picture) as painter:
        draw_disc(
            painter, face.center(), face.width() / 2 + 0.5, MOVING if due else WAITING if favoured else EDGE, STILL, 1
        )
        if not due:
            draw_hands(painter, face, wait / RIM_STEPS, ring / FACE_STEPS, RIM, MOVING, STILL)
    return picture
