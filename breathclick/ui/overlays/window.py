"""A window that floats above the user's programs and never takes the focus from them."""

import math
import time

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPaintEvent, QRegion, QResizeEvent, QScreen
from PySide6.QtWidgets import QLayout, QWidget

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
        self._raised_at = 0.0

    def float_at(self, screen: QScreen, area: QRect) -> None:
        if self.screen() is not screen:
            self.hide()
            self.setScreen(screen)
        if self.geometry() != area:
            self.setGeometry(area)
        if not self.isVisible() or time.monotonic() - self._raised_at > RAISE_EVERY_S:
            self._raised_at = time.monotonic()
            self.show()
            self.raise_()


class FloatingCard(Overlay):
    """An overlay with rounded corners: smooth under a compositor, and cut out by a mask without one."""

    def __init__(self, name: str, *, clickable: bool = False) -> None:
        super().__init__(name, clickable=clickable)
        self.setAttribute(Qt.WidgetAttribute.WA_TranslucentBackground)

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
