"""Monitors as the pointer counts them, and as Qt does."""

from PySide6.QtCore import QPoint, QRect, QSize
from PySide6.QtGui import QCursor, QGuiApplication, QScreen

from breathclick.control.inquiries import Area
from breathclick.control.state import Screen
from breathclick.outputs.desktops.choice import on_wayland
from breathclick.ui.widgets.theme import theme


def describe(screen: QScreen) -> Screen:
    """Qt scales a monitor's size but leaves its corner in real pixels. On macOS the pointer is scaled too."""
    area = screen.geometry()
    scale = 1.0 if QGuiApplication.platformName() == "cocoa" else screen.devicePixelRatio()
    return Screen(area.x(), area.y(), round(area.width() * scale), round(area.height() * scale), scale)


def all_screens() -> tuple[Screen, ...]:
    return tuple(map(describe, QGuiApplication.screens()))


def qt_screen(wanted: Screen) -> QScreen | None:
    """None where that monitor has just been unplugged or changed."""
    return next((screen for screen in QGuiApplication.screens() if describe(screen) == wanted), None)


def spot(screen: QScreen, x: float, y: float) -> QPoint:
    """The place at fractions `x` and `y` of a monitor, in Qt's coordinates."""
    area = screen.geometry()
    return area.topLeft() + QPoint(round(x * (area.width() - 1)), round(y * (area.height() - 1)))


def from_pixels(place: QPoint) -> QPoint:
    """From the pointer's coordinates to Qt's."""
    for screen in QGuiApplication.screens():
        own, corner = describe(screen), screen.geometry().topLeft()
        if QRect(corner, QSize(own.width, own.height)).contains(place):
            return corner + (place - corner) / own.scale
    return place


def in_qt(area: Area) -> QRect:
    last = QPoint(area.x + area.width - 1, area.y + area.height - 1)
    return QRect(from_pixels(QPoint(area.x, area.y)), from_pixels(last))


class _PointerPlace:
    """Under Wayland, Qt sees the pointer only over X11's windows, so the place where breath put it counts too."""

    def __init__(self) -> None:
        self._seen, self._put_px = QPoint(), (0, 0)
        self._put: QPoint | None = None

    def note_put(self, place_px: tuple[int, int] | None) -> None:
        if place_px and place_px != self._put_px and on_wayland():
            self._put_px, self._put, self._seen = place_px, from_pixels(QPoint(*place_px)), QCursor.pos()

    def position(self) -> QPoint:
        if self._put is None or QCursor.pos() != self._seen:
            self._put = None
            return QCursor.pos()
        return self._put


pointer = _PointerPlace()


def beside(area: QRect, obstacle: QRect, screen: QScreen) -> QRect | None:
    """The nearest place for `area` that is clear of the obstacle."""
    room = room_on(screen)
    moves = [
        *((obstacle.left() - area.right() - 1, 0), (obstacle.right() - area.left() + 1, 0)),
        *((0, obstacle.top() - area.bottom() - 1), (0, obstacle.bottom() - area.top() + 1)),
    ]
    places = [area.translated(*move) for move in sorted(moves, key=lambda move: abs(sum(move)))]
    return next(filter(room.contains, places), None)


def screen_in_use() -> QScreen:
    return QGuiApplication.screenAt(pointer.position()) or QGuiApplication.primaryScreen()


def room_on(screen: QScreen) -> QRect:
    margin = theme().px(1)
    return screen.availableGeometry().adjusted(margin, margin, -margin, -margin)


def placed(screen: QScreen, size: QSize, x: float, y: float) -> QRect:
    """`x` and `y` run from 0, against the left or top edge, to 1, against the other."""
    room = room_on(screen)
    spare = room.size() - size.boundedTo(room.size())
    return QRect(room.topLeft() + QPoint(round(spare.width() * x), round(spare.height() * y)), room.size() - spare)
