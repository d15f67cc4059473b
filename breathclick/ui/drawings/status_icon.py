"""The status shapes as Qt icons, and as a widget."""

from functools import cache

from PySide6.QtCore import QRectF
from PySide6.QtGui import QIcon, QImage, QPainter, QPixmap

from breathclick.engine.state import Status
from breathclick.ui.drawings.status_shapes import status_picture
from breathclick.ui.widgets.basic import Figure


@cache
def status_icon(status: Status) -> QIcon:
    icon = QIcon()
    for size in (32, 128):
        pixels = status_picture(status, size).tobytes()
        icon.addPixmap(QPixmap.fromImage(QImage(pixels, size, size, QImage.Format.Format_RGBA8888).copy()))
    return icon


class StatusMark(Figure):
    def __init__(self, ems: float) -> None:
        super().__init__(self._draw_status, ems, ems)
        self._status = Status.NO_SENSOR

    def show_status(self, status: Status) -> None:
        if status is not self._status:
            self._status = status
            self.update()

    def _draw_status(self, painter: QPainter, area: QRectF) -> None:
        status_icon(self._status).paint(painter, area.toRect())
