"""Shows whichever scanner is open, where it hides the least."""

import math
from dataclasses import replace

from PySide6.QtCore import QPoint, QRect, QSize
from PySide6.QtGui import QGuiApplication, QScreen

from breathclick.control.view import Panel, PointerView, View
from breathclick.engine.state import EngineState
from breathclick.ui import screens
from breathclick.ui.overlays.bar import Bar
from breathclick.ui.overlays.marks import MarksOverlay
from breathclick.ui.overlays.pointer import PointerOverlay
from breathclick.ui.overlays.scanner_card import ScannerCard, Sheet
from breathclick.ui.screens import placed, room_on, screen_in_use, spot
from breathclick.ui.widgets.theme import theme


class ScannerOverlays:
    def __init__(self) -> None:
        self.card, self.pointer = ScannerCard(), PointerOverlay()
        self.marks, self.bar = MarksOverlay(), Bar()

    def show_state(self, state: EngineState) -> None:
        view, now = state.control, state.sample_time() if state.control.scanning else 0.0
        pointed_at = self.pointer.show_view(view.pointer, now)
        self.marks.show_view(view.targets, now)
        self._show_bar(view, now)
        sheet = _sheet(view)
        if sheet is None:
            self.card.hide()
            return
        screen = pointed_at or screen_in_use()
        if view.lesson:
            sheet = replace(sheet, panel=replace(sheet.panel, title=view.lesson.task))
        self.card.show_sheet(sheet, now, view.rest_until)
        size = self.card.wanted_size(room_on(screen).size())
        if view.pointer and pointed_at:
            area = _clear_of_the_aim(screen, size, view.pointer, now)
        elif view.keyboard:
            # The pointer rests on the field that was clicked, which is where the text will appear.
            area = placed(screen, size, 0.5, 1)
            area = (
                placed(screen, size, 0.5, 0) if area.top() <= screens.pointer.position().y() and not view.help else area
            )
        else:
            area = placed(screen, size, 1 if view.help else 0.5, 0.5)  # the call for help moves to the top left
        self.card.float_at(screen, area)

    def _show_bar(self, view: View, now: float) -> None:
        """With targets it takes the place at the edge that covers the fewest."""
        targets, rest_s = [target for target, _ in self.marks.marks], math.ceil(max(view.rest_until - now, 0))
        words = f"Rest for {rest_s} s" if rest_s else ""
        if view.reading:
            size = self.bar.show_panel(view.reading.panel, words, now, at_rest=now >= view.reading.rests_from)
        elif view.targets and targets:
            size = self.bar.show_panel(view.targets.panel, words or (view.lesson.task if view.lesson else ""), now)
        else:
            self.bar.hide()
            return
        screen = (QGuiApplication.screenAt(targets[0].center()) if targets else None) or screen_in_use()
        room = screen.availableGeometry()
        spare = room.size() - size
        corners = (QPoint(round(spare.width() * x), spare.height() * y) for y in (1, 0) for x in (1, 0.5, 0))
        places = [QRect(room.topLeft() + corner, size) for corner in corners]
        self.bar.float_at(screen, min(places, key=lambda place: sum(map(place.intersects, targets))))


def _sheet(view: View) -> Sheet | None:
    if view.keyboard:
        when = " Begin just as your key's clock is full." if view.keyboard.panel.clocks else ""
        return Sheet(view.keyboard.panel, view.switch_hint + when, view.keyboard.typed)
    if view.pointer:
        return Sheet(view.pointer.panel or Panel("Pointer", ()), view.pointer.hint or view.switch_hint)
    when = " Begin as its clock is full." if view.menu and view.menu.clocks else ""
    return Sheet(view.menu, view.switch_hint + when) if view.menu else None


def _clear_of_the_aim(screen: QScreen, size: QSize, pointer: PointerView, now: float) -> QRect:
    """The choices lie beside the place, so that both are in view. While aiming, the card keeps well away."""
    if pointer.sweep or pointer.x is None or pointer.y is None:
        # Until there is a first guess it dodges the line, so that it never hides the target as the line nears.
        x = pointer.sweep.position(now) if pointer.x is None and pointer.sweep else pointer.x
        return placed(screen, size, float((x or 0) < 0.5), 0.5)
    area, place, gap = placed(screen, size, 0.5, pointer.y), spot(screen, pointer.x, pointer.y), theme().px(6)
    area.moveLeft(place.x() + gap if pointer.x < 0.5 else place.x() - gap - area.width())
    room = room_on(screen)
    area.moveLeft(max(room.left(), min(area.left(), room.right() - area.width())))
    return area
