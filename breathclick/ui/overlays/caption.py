"""What the user has just said, large enough to be read from across the room."""

from PySide6.QtCore import QRect, QRectF, QSize
from PySide6.QtGui import QFont, QGuiApplication, QPaintEvent
from PySide6.QtWidgets import QWidget

from breathclick.engine.state import EngineState
from breathclick.ui.overlays.window import FloatingCard
from breathclick.ui.screens import placed, room_on
from breathclick.ui.widgets.basic import announce
from breathclick.ui.widgets.painting import CENTRE, draw_text, painting, wrapped_height
from breathclick.ui.widgets.theme import theme

SIZES_EMS, MARGIN_EMS = (5.0, 3.5, 2.5, 1.6), 1.2
MOST_OF_THE_HEIGHT = 0.25


class CaptionCard(FloatingCard):
    def __init__(self, scanner: QWidget) -> None:
        """It keeps off the `scanner` if it can."""
        super().__init__("What was said")
        self._scanner = scanner
        self._text, self._font, self._size = "", QFont(), QSize()

    def show_state(self, state: EngineState) -> None:
        text, screen = " ".join(state.control.caption.split()), QGuiApplication.primaryScreen()
        if not text or state.control.help or state.control.targets or state.control.pointer:
            self.hide()
            return
        if text != self._text:
            room, margins = room_on(screen), 2 * theme().px(MARGIN_EMS)
            for ems in SIZES_EMS:
                self._text, self._font = text, theme().font(ems, bold=True)
                height = round(wrapped_height(text, self._font, room.width() - margins)) + margins
                self._size = QSize(room.width(), height)
                if height <= MOST_OF_THE_HEIGHT * room.height():
                    break
            announce(self, text)
            self.update()
        top, foot = (placed(screen, self._size, 0.5, y) for y in (0, 1))
        scanner = self._scanner.geometry() if self._scanner.isVisible() else QRect()
        self.float_at(screen, min(top, foot, key=lambda area: area.intersected(scanner).height()))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        margin = theme().px(MARGIN_EMS)
        with painting(self) as painter:
            area = QRectF(self.rect()).adjusted(margin, 0, -margin, 0)
            draw_text(painter, area, self._text, self._font, theme().text, CENTRE, wrap=True)
