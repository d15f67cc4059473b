"""Leads through the steps of the first start. Until the last one, no gesture presses anything."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QCloseEvent, QPainter, QShowEvent
from PySide6.QtWidgets import QFrame

from breathclick.core.quality import Quality
from breathclick.engine.commands import Order
from breathclick.engine.state import EngineState
from breathclick.gestures.calibration.signal_check import BreathCheck
from breathclick.ui.calibration import Calibration
from breathclick.ui.link import EngineLink
from breathclick.ui.pages.practice import PracticePage
from breathclick.ui.pages.stack import PageMaker, PageStack
from breathclick.ui.panels.notice_strip import NoticeStrip
from breathclick.ui.panels.sensor_choice import use_sensor
from breathclick.ui.setup.lesson import LessonStep
from breathclick.ui.setup.steps import FinishStep, HelpStep, MappingStep, SensorStep, SignalStep, WearStep
from breathclick.ui.widgets.basic import Divider, Figure, Window, announce, button, column, row
from breathclick.ui.widgets.painting import CENTRE, draw_disc, draw_line, draw_text, draw_tone
from breathclick.ui.widgets.theme import Tone, theme


class PracticeStep(PracticePage):
    def leave(self) -> None:
        """Practice goes on to the end of the first start."""


TITLES: dict[PageMaker, str] = {
    SensorStep: "Sensor",
    WearStep: "Put it on",
    SignalStep: "Signal",
    Calibration: "Calibrate",
    PracticeStep: "Practise",
    MappingStep: "Mapping",
    HelpStep: "Help",
    LessonStep: "Lesson",
    FinishStep: "Ready",
}
STEPS = list(TITLES)
STEP_EMS = 3.0


class SetupWindow(Window):
    def __init__(self, link: EngineLink, on_finished: Callable[[], object]) -> None:
        super().__init__("Set up", 68, 48)
        self._link, self._on_finished = link, on_finished
        self._deck, self._notices = PageStack(link), NoticeStrip(link)
        self._index, self._had_result = 0, False
        self._rail = Figure(self._draw_rail, 10, STEP_EMS * len(STEPS))
        self._back = button("Back", lambda: self._go(self._index - 1))
        self._skip = button("Skip for now", lambda: self._go(self._index + 1), "quiet")
        self._next = button("Next", self._advance, "primary")
        self._next.setMinimumWidth(theme().px(8))
        side, foot = QFrame(), QFrame()
        side.setObjectName("bar")
        side.setLayout(column(self._rail, None, margin=1.4))
        foot.setLayout(row(self._back, None, self._skip, self._next))
        foot.setContentsMargins(*map(theme().px, (1.6, 0.9, 1.6, 0.9)))
        content = column(self._deck, self._notices, Divider(), foot, gap=0)
        self.setLayout(row(side, Divider(upright=True), content, gap=0))
        first = self._deck.turn_to(SensorStep)
        assert isinstance(first, SensorStep)
        self._choice = first.choice
        titles, settings = list(TITLES.values()), link.settings
        self._go(titles.index(settings.setup_step) if settings.setup_step in titles and settings.source else 0)

    def show_state(self, state: EngineState) -> None:
        step, calibration = STEPS[self._index], state.calibration
        has_result = calibration is not None and calibration.result is not None
        if step is Calibration and self._had_result and calibration is None:
            self._had_result = False
            self._go(self._index + 1)  # the result has put itself away, and no hand is needed to go on
            return
        self._had_result = has_result
        guiding = calibration is not None and not (has_result or calibration.problem)
        self._deck.show_state(state)
        conditions: dict[PageMaker, bool] = {
            SensorStep: self._choice.sensor is not None,
            SignalStep: state.sensor.quality is Quality.GOOD and self._breath_check is BreathCheck.CLEAR,
            Calibration: state.profile.calibrated,
        }
        ready = conditions.get(step, True)
        self._next.setEnabled(ready and not guiding)
        self._skip.setVisible(step in (SignalStep, Calibration) and not ready and not guiding)
        self._back.setVisible(self._index > 0)
        self._back.setEnabled(not guiding)
        self._notices.show_state(state)

    @property
    def _breath_check(self) -> BreathCheck:
        return self._page.check.breath if isinstance(self._page, SignalStep) else BreathCheck.NOTHING

    def showEvent(self, event: QShowEvent) -> None:
        self._link.send(Order.START_PRACTICE)

    def closeEvent(self, event: QCloseEvent) -> None:
        finished = self._link.settings.setup_done
        for order in (Order.END_CALIBRATION, Order.RESUME, Order.END_PRACTICE) if finished else (Order.LEAVE_SETUP,):
            self._link.send(order)

    def _advance(self) -> None:
        step, sensor = STEPS[self._index], self._choice.sensor
        if isinstance(self._page, FinishStep):
            if not self._page.start_at_login.apply():
                return
            self._link.change("setup_step", "")
            self._link.change("setup_done", True)
            self.close()
            self._on_finished()
        elif step is WearStep and sensor:  # only now, so that the warnings come before any current flows
            use_sensor(self._link, sensor, lambda: self._go(STEPS.index(SignalStep)))
        else:
            self._go(self._index + 1)

    def _go(self, index: int) -> None:
        if STEPS[self._index] is Calibration:
            self._link.send(Order.END_CALIBRATION)
        self._index, self._had_result = index, False
        if index == STEPS.index(WearStep) and not self._choice.sensor:  # it was carried on after a restart
            self._index = index = 0
        # Before the signal is checked, the chosen sensor is not yet in use, and there is nothing to come back to.
        self._link.change("setup_step", TITLES[STEPS[index]] if index >= STEPS.index(SignalStep) else "")
        if self.isVisible():
            self._link.send(Order.START_PRACTICE)  # the pause gesture may have ended it
        self._page = page = self._deck.turn_to(STEPS[index])
        if isinstance(page, WearStep) and (sensor := self._choice.sensor):
            page.wearing.show_sensor(sensor.spec, sensor.kind)
        self._next.setText("Finish" if STEPS[index] is FinishStep else "Next")
        self.setFocus()  # so that Tab begins at the top of the new step
        self._rail.update()
        announce(self._rail, f"Step {index + 1} of {len(STEPS)}: {TITLES[STEPS[index]]}")
        self.show_state(self._link.state)

    def _draw_rail(self, painter: QPainter, area: QRectF) -> None:
        t = theme()
        radius, pitch = t.px(0.85), t.em * STEP_EMS
        x = radius + 2
        draw_line(painter, [(x, pitch / 2), (x, area.height() - pitch / 2)], t.line, 2)
        for index, title in enumerate(TITLES.values()):
            y, here = (index + 0.5) * pitch, index == self._index
            disc = QRectF(x - radius, y - radius, 2 * radius, 2 * radius)
            if index < self._index:
                draw_tone(painter, disc.adjusted(-1, -1, 1, 1), Tone.GOOD)
            else:
                draw_disc(painter, QPointF(x, y), radius, t.accent if here else t.surface, None if here else t.outline)
                draw_text(
                    painter, disc, str(index + 1), t.font(0.9, bold=True), t.on_accent if here else t.muted, CENTRE
                )
            words = QRectF(QPointF(disc.right() + t.px(0.8), disc.top()), QPointF(area.right(), disc.bottom()))
            draw_text(painter, words, title, t.font(bold=here), t.text if here else t.muted)
