"""The pointer's lines, spots and monitor numbers. Each is a small window, so that none needs a compositor."""

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, QSize
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QRegion, QScreen

from breathclick.control.view import PointerView
from breathclick.ui.overlays.window import FloatingCard, Overlay
from breathclick.ui.screens import placed, qt_screen, spot
from breathclick.ui.widgets.painting import CENTRE, draw_disc, draw_text, painting
from breathclick.ui.widgets.theme import theme

# These lie over other programs, whatever their colours, so each is a strong colour between two white edges.
MOVING, STILL, EDGE = QColor("#e0107a"), QColor("#16242a"), QColor("#ffffff")
LINE_PX = 5
WAITING = QColor("#ffd400")  # unlike any text
DOT_PX, LIT_DOT_PX, HOLE_PX = 15, 27, 13  # the lit dot is a ring, so that the target shows through it


class SweepLine(Overlay):
    def __init__(self, *, upright: bool) -> None:
        super().__init__("Upright pointer line" if upright else "Level pointer line")
        self._upright, self._moving = upright, False

    def show_at(self, screen: QScreen, fraction: float | None, *, moving: bool) -> None:
        if fraction is None:
            self.hide()
            return
        if moving != self._moving:
            self._moving = moving
            self.update()
        area, place = screen.geometry(), spot(screen, fraction, fraction) - QPoint(LINE_PX // 2, LINE_PX // 2)
        if self._upright:
            line = QRect(place.x(), area.top(), LINE_PX, area.height())
        else:
            line = QRect(area.left(), place.y(), area.width(), LINE_PX)
        # A window that crossed the edge could pass to the next monitor, and be scaled as that one is.
        self.float_at(screen, line.intersected(area))

    def paintEvent(self, event: QPaintEvent) -> None:
        inset = 1 if self._moving else 2
        x, y = (inset, 0) if self._upright else (0, inset)
        painter = QPainter(self)
        painter.fillRect(self.rect(), EDGE)
        painter.fillRect(self.rect().adjusted(x, y, -x, -y), MOVING if self._moving else STILL)
        painter.end()


class Spots(Overlay):
    """One window, masked to its dots."""

    def __init__(self) -> None:
        super().__init__("Pointer spots")
        self._dots: list[tuple[QPoint, int]] = []

    def show_dots(self, screen: QScreen, dots: list[tuple[QPoint, int]]) -> None:
        if not dots:
            self.hide()
            return
        shape, bounds = QRegion(), QRect()
        for centre, size in dots:
            hole = _disc(centre, HOLE_PX) if size == LIT_DOT_PX else QRegion()
            shape = shape.united(_disc(centre, size).subtracted(hole))
            bounds = bounds.united(_square(centre, LIT_DOT_PX))
        bounds = bounds.intersected(screen.geometry())
        if dots != self._dots:
            self._dots = dots
            self.setMask(shape.translated(-bounds.topLeft()))
            self.update()
        self.float_at(screen, bounds)

    def paintEvent(self, event: QPaintEvent) -> None:
        with painting(self) as painter:
            painter.fillRect(self.rect(), EDGE)
            for centre, size in sorted(self._dots, key=lambda dot: dot[1]):
                middle = QPointF(centre - self.pos()) + QPointF(0.5, 0.5)
                draw_disc(painter, middle, size / 2 - 2, *((MOVING,) if size == LIT_DOT_PX else (WAITING, STILL, 2)))


class MonitorNumber(FloatingCard):
    def __init__(self, number: int) -> None:
        super().__init__(f"Monitor {number}")
        self._number = number

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with painting(self) as painter:
            font = theme().font(6, bold=True)
            draw_text(painter, QRectF(self.rect()), str(self._number), font, theme().accent, CENTRE)


class PointerOverlay:
    def __init__(self) -> None:
        self.upright, self.level, self.spots = SweepLine(upright=True), SweepLine(upright=False), Spots()
        self.numbers: list[MonitorNumber] = []

    def show_view(self, view: PointerView | None, now: float) -> QScreen | None:
        """Returns the monitor that is being pointed at, once there is one."""
        self._show_numbers(view)
        screen = qt_screen(view.screens[view.screen]) if view and view.screen is not None else None
        if view is None or screen is None:
            for window in (self.upright, self.level, self.spots):
                window.hide()
            return None
        for line, vertical, settled in ((self.upright, True, view.x), (self.level, False, view.y)):
            if view.sweep and view.sweep.vertical == vertical:
                line.show_at(screen, view.sweep.position(now), moving=True)
            else:
                line.show_at(screen, None if view.marks else settled, moving=False)
        dots = [
            (spot(screen, x, y), LIT_DOT_PX if option.turn and option.turn.progress(now) is not None else DOT_PX)
            for x, y, option in view.marks
        ]
        self.spots.show_dots(screen, dots)
        return screen

    def _show_numbers(self, view: PointerView | None) -> None:
        screens = [qt_screen(screen) for screen in view.screens] if view and view.screen is None else []
        self.numbers += [MonitorNumber(index + 1) for index in range(len(self.numbers), len(screens))]
        for index, number in enumerate(self.numbers):
            if index < len(screens) and (screen := screens[index]):
                number.float_at(screen, placed(screen, QSize(theme().px(10), theme().px(10)), 0.5, 0.1))
            else:
                number.hide()


def _square(centre: QPoint, size: int) -> QRect:
    return QRect(centre - QPoint(size // 2, size // 2), QSize(size, size))


def _disc(centre: QPoint, size: int) -> QRegion:
    return QRegion(_square(centre, size), QRegion.RegionType.Ellipse)
