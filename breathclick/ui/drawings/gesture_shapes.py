"""Each gesture as a small curve, which says more at a glance than its name."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from breathclick.core.kinds import BREATHS_OF, Breath, Gesture
from breathclick.gestures.profile.fit import Outline
from breathclick.gestures.profile.profile import Profile
from breathclick.ui.widgets.basic import Figure
from breathclick.ui.widgets.painting import draw_box, draw_line, on_grid
from breathclick.ui.widgets.theme import theme

_SIZE = {Breath.DEEP: (17.0, 24.0), Breath.QUICK: (10.0, 11.0)}  # width and height on a grid of 60 by 44


def breaths_in_words(gesture: Gesture, profile: Profile | None = None) -> str:
    if profile and gesture in profile.fit.own_patterns:
        return "Your own pattern"
    return ", ".join(BREATHS_OF[gesture]).capitalize()


class GestureShape(Figure):
    def __init__(self, gesture: Gesture, width: float = 4.2) -> None:
        super().__init__(self._draw_shape, width, width * 44 / 60, breaths_in_words(gesture))
        self._gesture, self._lit = gesture, False
        self._own: Outline | None = None

    def show_profile(self, profile: Profile | None) -> None:
        """A gesture that is made with a pattern of the person's own is drawn as that."""
        own = profile.fit.own_patterns.get(self._gesture) if profile else None
        if own is not self._own:
            self._own = own
            self.setAccessibleName(breaths_in_words(self._gesture, profile))
            self.update()

    def light(self, lit: bool) -> None:
        if lit != self._lit:
            self._lit = lit
            self.update()

    def _draw_shape(self, painter: QPainter, area: QRectF) -> None:
        t = theme()
        points = _own_points(self._own) if self._own else _standard_points(self._gesture)
        with on_grid(painter, area, 60, 44):
            draw_box(painter, QRectF(0, 0, 60, 44), 9, t.accent if self._lit else t.wash(t.accent))
            draw_line(painter, points, t.on_accent if self._lit else t.accent, 2)


def _own_points(outline: Outline) -> list[tuple[float, float]]:
    return list(
        zip(np.linspace(6, 54, len(outline.heights)).tolist(), (34 - 24 * outline.heights).tolist(), strict=True)
    )


def _standard_points(gesture: Gesture) -> list[tuple[float, float]]:
    sizes = [_SIZE[breath] for breath in BREATHS_OF[gesture]]
    left = (60 - sum(width for width, _ in sizes)) / 2
    points = []
    for width, height in sizes:
        points += [(left + width * x, 34 - height * np.sin(np.pi * x) ** 2) for x in np.linspace(0, 1, 17)]
        left += width
    return points
