"""The countdown before a call for help, and the notice that stays until somebody answers it."""

import math

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QGuiApplication, QPainter

from breathclick.control.help.call import DISCLAIMER
from breathclick.control.view import DeliveryState, HelpStage, HelpView
from breathclick.engine.commands import Order
from breathclick.engine.state import EngineState
from breathclick.ui.link import EngineLink
from breathclick.ui.overlays.window import FloatingCard
from breathclick.ui.screens import placed, room_on
from breathclick.ui.widgets.basic import Banner, Figure, announce, button, column, label, row
from breathclick.ui.widgets.painting import CENTRE, draw_disc, draw_text, pen
from breathclick.ui.widgets.theme import Tone, theme

DELIVERY_TONES = {
    DeliveryState.SENDING: Tone.INFO,
    DeliveryState.ARRIVED: Tone.GOOD,
    DeliveryState.RETRYING: Tone.WARN,
    DeliveryState.FAILED: Tone.BAD,
}
LONGEST_MESSAGE = 200  # more would push the button off the screen


class HelpNotice(FloatingCard):
    """It takes a click on its button, but never the focus."""

    def __init__(self, link: EngineLink) -> None:
        super().__init__("Call for help", clickable=True)
        self._left_s: float | None = None  # None once the alarm sounds
        self._countdown_s, self._on_cue = 1.0, False
        self._dial = Figure(self._draw_dial, 6.5, 6.5)
        self._title, self._hint = label(role="display"), label(role="lead")
        self._deliveries = {"webhook": Banner(), "command": Banner()}
        self._answer = button("", lambda: link.send(Order.ACKNOWLEDGE_HELP), "primary")
        self._answer.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._column = column(
            row(self._dial, column(None, self._title, self._hint, None, gap=0.3), gap=1.6),
            *self._deliveries.values(),
            row(label(DISCLAIMER, "muted"), self._answer, gap=1.6),
            gap=1,
            margin=2,
        )
        self.setLayout(self._column)

    def show_state(self, state: EngineState) -> None:
        view = state.control.help
        if view is None:
            self.hide()
            return
        counting = view.stage is HelpStage.COUNTDOWN
        if (counting, view.on_cue) != (self._left_s is not None, self._on_cue):
            self._on_cue = view.on_cue
            self.update()
        self._left_s = max(0.0, view.alarm_at - state.sample_time()) if counting else None
        self._countdown_s = view.countdown_s
        self._dial.update()
        self._show_words(view, counting=counting)
        screen = QGuiApplication.primaryScreen()
        size = self.fitted(self._column, min(theme().px(44), room_on(screen).width()))
        self.float_at(screen, placed(screen, size, *((0, 0) if state.control.scanning else (0.5, 0.3))))

    def edge(self) -> tuple[QColor, float]:
        return theme().bad if self._left_s is None else theme().good if self._on_cue else theme().warn, 5

    def _show_words(self, view: HelpView, *, counting: bool) -> None:
        title = " ".join(view.message.split())[:LONGEST_MESSAGE]
        self._title.setText(title)
        self._hint.setText(view.hint)
        self._answer.setText("Cancel" if counting else "I am here: stop the alarm")
        announce(self, f"{title} {view.hint}")
        for channel, banner in self._deliveries.items():
            delivery = next((delivery for delivery in view.deliveries if delivery.channel == channel), None)
            banner.say(*((delivery.text, DELIVERY_TONES[delivery.state]) if delivery else ("",)))

    def _draw_dial(self, painter: QPainter, area: QRectF) -> None:
        t = theme()
        if self._left_s is None:
            draw_disc(painter, area.center(), area.width() / 2, t.bad)
            draw_text(painter, area, "SOS", t.font(2, bold=True), t.surface, CENTRE)
            return
        width = t.px(0.5)
        ring = area.adjusted(width, width, -width, -width)
        draw_disc(painter, ring.center(), ring.width() / 2, None, t.line, width)
        painter.setPen(pen(t.warn, width))
        painter.drawArc(ring, 90 * 16, round(360 * 16 * min(1, self._left_s / self._countdown_s)))
        draw_text(painter, area, str(math.ceil(self._left_s)), t.font(2.4, bold=True), t.text, CENTRE)
