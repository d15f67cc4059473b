"""The small card in a corner of the screen that shows what breathclick sees and does."""

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QGuiApplication, QPainter
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from breathclick.core.kinds import BREATHS_OF
from breathclick.engine.state import EngineState, Status
from breathclick.ui import feedback, screens
from breathclick.ui.drawings.breath_curve import BreathCurve
from breathclick.ui.drawings.status_icon import StatusMark
from breathclick.ui.link import ChangeDetector
from breathclick.ui.overlays.window import FloatingCard
from breathclick.ui.screens import placed
from breathclick.ui.widgets.basic import Banner, Figure, column, label, row
from breathclick.ui.widgets.painting import draw_disc
from breathclick.ui.widgets.theme import Tone, theme
from breathclick.userdata.settings import Corner

WIDTH_EMS = 18
POINTER_REACH_EMS = 2
MOST_BREATHS = max(map(len, BREATHS_OF.values()))
CORNERS = {Corner.TOP_LEFT: (0, 0), Corner.TOP_RIGHT: (1, 0), Corner.BOTTOM_LEFT: (0, 1), Corner.BOTTOM_RIGHT: (1, 1)}


class Indicator(FloatingCard):
    """Switched off, it still appears for a notice or a held key: neither may go unseen."""

    def __init__(self, *cards: QWidget) -> None:
        """It keeps off the other `cards`."""
        super().__init__("Indicator")
        self._cards = cards
        self._counted = 0
        self._words, self._size = ChangeDetector(), QSize()
        self._mark, self._headline = StatusMark(1.25), label(role="strong")
        self._pips = Figure(self._draw_pips, MOST_BREATHS * 0.95, 1.25)
        self._curve = BreathCurve(seconds=10, height=2.6, empty_text="")
        self._advice = label(role="muted")
        self._event, self._held, self._notice = (Banner(margin=0.45) for _ in range(3))
        title = row(self._mark, self._headline, self._pips, gap=0.5)
        title.setStretchFactor(self._headline, 1)
        self._column = column(
            title, self._curve, self._advice, self._event, self._held, self._notice, gap=0.4, margin=0.7
        )
        self.setLayout(self._column)

    def show_state(self, state: EngineState) -> None:
        notice, held = feedback.fresh_notice(state), feedback.held_words(state)
        control = state.control  # a target or the text may lie beneath
        aiming = bool(control.pointer or control.targets or control.reading) and state.status is Status.LISTENING
        being_set_up = not state.settings.setup_done and (state.practising or not state.sensor.source)
        if being_set_up or not (held or notice or (state.settings.show_indicator and not aiming)):
            self.hide()
            return
        entry, headline = None if aiming else feedback.fresh_entry(state), feedback.headline(state)
        advice = "" if state.status is Status.LISTENING else state.advice
        if self._words.changed(state.status, headline, advice, entry, held, notice, aiming, theme().em):
            self._curve.setVisible(not aiming)
            self._mark.show_status(state.status)
            self._headline.setText(headline)
            self._advice.setText(advice)
            self._advice.setVisible(bool(advice))
            self._event.say(*((feedback.entry_words(entry), feedback.entry_tone(entry)) if entry else ("",)))
            self._held.say(held, Tone.WARN)
            self._notice.say(*feedback.notice_words(notice))
            self._size = self.fitted(self._column, theme().px(WIDTH_EMS))
        if state.breaths_counted != self._counted:
            self._counted = state.breaths_counted
            self._pips.setAccessibleName(f"{self._counted} breaths counted")
            self._pips.update()
        self._curve.show_trace(state.trace if state.sensor.connected else None, state.profile.inhale_sign)
        screen = QGuiApplication.primaryScreen()
        x, y = CORNERS[state.settings.indicator_corner]
        areas = [placed(screen, self._size, *corner) for corner in ((x, y), (x, 1 - y), (1 - x, y), (1 - x, 1 - y))]
        obstacles = [
            *self._obstacles(),
            *(screens.in_qt(area) for area, _ in (control.targets.marks if control.targets else ())),
        ]
        covered = [sum(_size_of(area.intersected(obstacle)) for obstacle in obstacles) for area in areas]
        if min(covered) and not (held or notice):
            self.hide()
        else:
            self.float_at(screen, areas[covered.index(min(covered))])

    def _obstacles(self) -> list[QRect]:
        """Clicks go through the card, so it must hide nothing that takes them.

        Other programs' menus and buttons cannot be seen from here, so it also gives way to the pointer.
        """
        reach = theme().px(POINTER_REACH_EMS)
        obstacles = [QRect(screens.pointer.position(), QSize(1, 1)).adjusted(-reach, -reach, reach, reach)]
        for window in QApplication.topLevelWidgets():
            if not window.isVisible() or window.isMinimized():
                continue
            if window in self._cards or window.windowType() is Qt.WindowType.Popup:
                obstacles.append(window.geometry())
            else:
                buttons = (button for button in window.findChildren(QAbstractButton) if button.isVisible())
                obstacles += (QRect(button.mapToGlobal(QPoint()), button.size()) for button in buttons)
        return obstacles

    def _draw_pips(self, painter: QPainter, area: QRectF) -> None:
        t = theme()
        for index in range(MOST_BREATHS):
            centre = QPointF((index + 0.5) * area.width() / MOST_BREATHS, area.center().y())
            if index < self._counted:
                draw_disc(painter, centre, t.em * 0.38, t.accent)
            else:
                draw_disc(painter, centre, t.em * 0.2, t.line)


def _size_of(area: QRect) -> int:
    return area.width() * area.height()
