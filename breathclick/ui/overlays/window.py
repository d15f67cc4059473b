"""A window that floats above the user's programs and never takes the focus from them."""

import math
import time

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QGuiApplication, QPaintEvent, QRegion, QResizeEvent, QScreen
from PySide6.QtWidgets import QLayout, QWidget

from breathclick.outputs.desktops.choice import on_wayland
from breathclick.ui.native import lift_above_menus, system_panel_px
from breathclick.ui.screens import beside, from_pixels, pointer
from breathclick.ui.widgets.painting import draw_box, painting
from breathclick.ui.widgets.theme import theme

RADIUS_EMS = 0.8
RAISE_EVERY_S = 1.0  # other programs' menus and full-screen windows keep arriving on top


class Overlay(QWidget):
    """Each covers only what it draws: without a compositor, a see-through part of a window would show black."""

    def __init__(self, name: str, *, clickable: bool = False) -> None:
        flags = (
            Qt.WindowType.Tool
            | Qt.WindowType.FramelessWindowHint
            | Qt.WindowType.WindowStaysOnTopHint
            | Qt.WindowType.WindowDoesNotAcceptFocus
            | Qt.WindowType.X11BypassWindowManagerHint
            | Qt.WindowType.NoDropShadowWindowHint
        )
        super().__init__(None, flags if clickable else flags | Qt.WindowType.WindowTransparentForInput)
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.setAttribute(Qt.WidgetAttribute.WA_MacAlwaysShowToolWindow)
        self.setWindowTitle(f"{name} - breathclick")
        self.setAccessibleName(name)
        self._raised_at, self._clickable = 0.0, clickable

    def float_at(self, screen: QScreen, area: QRect) -> None:
        """Without XWayland it stays hidden: a Wayland window cannot place itself, and would take the focus."""
        place = self._clear_place(screen, area)
        if place is None or QGuiApplication.platformName() == "wayland":
            self.hide()
            return
        if self.screen() is not screen:
            self.hide()
            self.setScreen(screen)
        if self.geometry() != place:
            self.setGeometry(place)
        if not self.isVisible() or time.monotonic() - self._raised_at > RAISE_EVERY_S:
            self._raised_at = time.monotonic()
            self.show()
            self.raise_()
            lift_above_menus(self)

    def _clear_place(self, screen: QScreen, area: QRect) -> QRect | None:
        return None if self._would_take_clicks(area) else area

    def _would_take_clicks(self, area: QRect) -> bool:
        """Some compositors give an XWayland window the clicks that should pass through it."""
        return not self._clickable and on_wayland() and area.contains(pointer.position())


class FloatingCard(Overlay):
    """An overlay with rounded corners: smooth under a compositor, and cut out by a mask without one."""

    def __init__(self, name: str, *, clickable: bool = False) -> None:
        super().__init__(name, clickable=clickable)
        self.setAttribute(Qt.WidgetAttribute.WA_TranslucentBackground)

    def _clear_place(self, screen: QScreen, area: QRect) -> QRect | None:
        """It must be seen, so where there is no room beside an obstacle, it stays."""
        if panel_px := system_panel_px():
            obstacle = QRect(from_pixels(panel_px.topLeft()), from_pixels(panel_px.bottomRight()))
        elif self._would_take_clicks(area):
            obstacle = QRect(pointer.position(), QSize(1, 1)).adjusted(-8, -8, 8, 8)
        else:
            return area
        return (beside(area, obstacle, screen) if area.intersects(obstacle) else None) or area

    def edge(self) -> tuple[QColor, float]:
        return theme().outline, 1

    def fitted(self, layout: QLayout, width: int) -> QSize:
        """The size at which all of `layout` shows, once its text has wrapped."""
        self.ensurePolished()
        layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        layout.activate()
        return QSize(
            width, layout.totalHeightForWidth(width) if layout.hasHeightForWidth() else layout.sizeHint().height()
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        radius, shape = theme().px(RADIUS_EMS), QRegion()
        for y in range(radius + 1):  # row by row, because Qt's own rounded regions are lopsided
            x = round(radius - math.sqrt(radius**2 - (radius - y - 0.5) ** 2))
            shape = shape.united(self.rect().adjusted(x, y, -x, -y))
        self.setMask(shape)

    def paintEvent(self, event: QPaintEvent) -> None:
        with painting(self) as painter:
            draw_box(painter, QRectF(self.rect()), theme().px(RADIUS_EMS), theme().surface, *self.edge())
