"""Asks before quitting. Left alone, it goes away and breathclick keeps running."""

import math

from PySide6.QtGui import QCloseEvent

from breathclick.engine.commands import Order
from breathclick.engine.state import EngineState
from breathclick.ui.link import EngineLink
from breathclick.ui.widgets.basic import Banner, Window, button, column, label, row
from breathclick.ui.widgets.theme import Tone

WARNING = "Once breathclick has quit, breath does nothing and cannot call for help, until somebody starts it again."


class QuitQuestion(Window):
    def __init__(self, link: EngineLink) -> None:
        super().__init__("Quit?", 38, 18)
        self._link, self._left = link, label(role="muted")
        self._keep = button("Keep running", self.close, "primary")
        leave = button("Quit now", lambda: link.send(Order.CONFIRM_QUIT), "danger")
        title, warning = label("Quit breathclick?", "title"), Banner(WARNING, Tone.WARN)
        self.setLayout(column(title, warning, self._left, row(None, leave, self._keep), gap=0.8, margin=1.6))

    def show_state(self, state: EngineState) -> None:
        if state.quit_asked_until is None:
            self.hide()
            return
        self._left.setText(f"With no answer in {math.ceil(state.quit_asked_until - state.now)} s, it keeps running.")
        if not self.isVisible() and not self._link.busy:
            self._keep.setFocus()
            self.present()

    def closeEvent(self, event: QCloseEvent) -> None:
        self._link.send(Order.KEEP_RUNNING)
