"""The strip at the foot of a window for the newest notice, and for answering a call for help by keyboard."""

from PySide6.QtWidgets import QWidget

from breathclick.engine.commands import Order
from breathclick.engine.state import EngineState
from breathclick.ui import feedback
from breathclick.ui.link import EngineLink
from breathclick.ui.widgets.basic import Banner, button, column
from breathclick.ui.widgets.theme import Tone, theme


class NoticeStrip(QWidget):
    """At the foot, because at the top its coming and going would move the controls under the pointer."""

    def __init__(self, link: EngineLink) -> None:
        super().__init__()
        self._help = Banner("", Tone.BAD, button("Stop the call for help", lambda: link.send(Order.ACKNOWLEDGE_HELP)))
        self._notice = Banner()
        self.setLayout(column(self._help, self._notice))
        self.setContentsMargins(*map(theme().px, (1.6, 0.5, 1.6, 1)))

    def show_state(self, state: EngineState) -> None:
        notice = feedback.fresh_notice(state)
        self._help.say("breathclick is calling for help." if state.control.help else "", Tone.BAD)
        self._notice.say(*feedback.notice_words(notice))
        self.setVisible(bool(notice or state.control.help))
