"""Finds a place for each target's clock where it hides nothing."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRect
from PySide6.QtGui import QGuiApplication, QImage, QScreen

INK_CONTRAST = 40  # of 255, between neighbouring pixels
MOST_INK = 3  # pixels under a clock
RULE_PX = 14  # a straight edge this long is a border, which may be covered


def ink_on(screen: QScreen) -> NDArray[np.bool_]:
    """Where the screen shows text or detail, in Qt's pixels. The picture is not kept.

    macOS would ask for permission to record the screen, and Wayland shows nothing, so there all seems blank.
    """
    size = screen.geometry().size()
    picture = QImage() if QGuiApplication.platformName() == "cocoa" else screen.grabWindow(0).toImage()
    if picture.isNull():
        return np.zeros((size.height(), size.width()), bool)
    grey = picture.scaled(size).convertToFormat(QImage.Format.Format_Grayscale8)
    levels = np.frombuffer(grey.constBits(), np.uint8).reshape(grey.height(), -1)[:, : grey.width()].astype(np.int16)
    across, down = (np.abs(levels - np.roll(levels, 1, axis)) > INK_CONTRAST for axis in (1, 0))
    return np.asarray(_without_rules(across, 0) | _without_rules(down, 1))


def _without_rules(edges: NDArray[np.bool_], axis: int) -> NDArray[np.bool_]:
    shifts = range(0, RULE_PX + 1, 2)
    begins = np.logical_and.reduce([np.roll(edges, -shift, axis) for shift in shifts])
    return np.asarray(edges & ~np.logical_or.reduce([np.roll(begins, shift, axis) for shift in shifts]))


def clock_places(
    targets: Sequence[QRect], all_targets: Sequence[QRect], ink: NDArray[np.bool_], side: int
) -> list[QRect | None]:
    """Inside the target if there is room, or else touching it. None where no place is blank."""
    taken, others = np.zeros_like(ink), np.zeros_like(ink)
    for target in all_targets:
        others[pixels_of(target)] = True
    bounds, places = QRect(0, 0, ink.shape[1], ink.shape[0]), []
    for target in targets:
        level = target.center().y() - side // 2 + 1
        inside = [target.left() + 2, target.right() - side - 1] if target.width() > side + 4 else []
        inside += range(target.left() + side, target.right() - side, side)[:20]
        corners = [(x, level) for x in (*inside[:2], target.left() - side - 1, target.right() + 2, *inside[2:])]
        corners += [(target.left(), target.bottom() + 1), (target.left(), target.top() - side)]

        def is_free(place: QRect, target: QRect = target) -> bool:
            core, on_own = place.adjusted(2, 2, -2, -2), target.contains(place.center())
            blank = (
                bounds.contains(place) and ink[pixels_of(core)].sum() <= MOST_INK and not taken[pixels_of(place)].any()
            )
            return bool(blank and (on_own or not others[pixels_of(core)].any()))

        places.append(place := next(filter(is_free, (QRect(x, y, side, side) for x, y in corners)), None))
        if place:
            taken[pixels_of(place)] = True
    return places


def pixels_of(area: QRect) -> tuple[slice, slice]:
    return slice(max(area.top(), 0), max(area.bottom() + 1, 0)), slice(max(area.left(), 0), max(area.right() + 1, 0))
