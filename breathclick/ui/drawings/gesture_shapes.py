"""Each gesture as a small curve, which says more at a glance than its name."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from breathclick.core.kinds import BREATHS_OF, Breath, Gesture
from breathclick.ui.widgets.basic import Figure
from breathclick.ui.widgets.painting import draw_box, draw_line, on_grid
from breathclick.ui.widgets.theme import theme

_SIZE = {Breath.DEEP: (17.0, 24.0), Breath.QUICK: (10.0, 11.0)}  # width and height on a grid of 60 by 44


def breaths_in_words(gesture: Gesture) -> str:
    return ", ".join(BREATHS_OF[gesture]).capitalize()


class GestureShape(Figure):
    def __init__(self, gesture: Gesture, width: float = 4.2) -> None:
        super().__init__(self._draw_shape, width, width * 44 / 60, breaths_in_words(gesture))
        self._gesture, self._lit = gesture, False

    def light(self, lit: bool) -> None:
        if lit != self._lit:
            self._lit = lit
            self.update()

    def _draw_shape(self, painter: QPainter, area: QRectF) -> None:
        t, sizes = theme(), [_SIZE[breath] for breath in BREATHS_OF[self._gesture]]
        left = (60 - sum(width for width, _ in sizes)) / 2
        points = []
        for width, height in sizes:
            points += [(left + width * x, 34 - height * np.sin(np.pi * x) ** 2) for x in np.linspace(0, 1, 17)]
            left += width
        with on_grid(painter, area, 60, 44):
            draw_box(painter, QRectF(0, 0, 60, 44), 9, t.accent if self._lit else t.wash(t.accent))
            draw_line(painter, points, t.on_accent if self._lit else t.accent, 2)
