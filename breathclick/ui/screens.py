"""Monitors as the pointer counts them, and as Qt does."""

from PySide6.QtCore import QPoint, QRect, QSize
from PySide6.QtGui import QCursor, QGuiApplication, QScreen

from breathclick.control.state import Screen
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


def screen_in_use() -> QScreen:
    return QGuiApplication.screenAt(QCursor.pos()) or QGuiApplication.primaryScreen()


def room_on(screen: QScreen) -> QRect:
    margin = theme().px(1)
    return screen.availableGeometry().adjusted(margin, margin, -margin, -margin)


def placed(screen: QScreen, size: QSize, x: float, y: float) -> QRect:
    """`x` and `y` run from 0, against the left or top edge, to 1, against the other."""
    room = room_on(screen)
    spare = room.size() - size.boundedTo(room.size())
    return QRect(room.topLeft() + QPoint(round(spare.width() * x), round(spare.height() * y)), room.size() - spare)
