"""The switch for starting at login. The system keeps this choice, not the settings."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from breathclick.core.errors import BreathclickError
from breathclick.outputs.autostart import set_start_at_login, starts_at_login
from breathclick.ui.widgets.basic import Banner, column
from breathclick.ui.widgets.controls import Toggle, described
from breathclick.ui.widgets.theme import Tone


class StartAtLogin(QWidget):
    def __init__(self, *, proposed: bool = False) -> None:
        """If `proposed`, it shows as on until somebody says no, and `apply` makes it so."""
        super().__init__()
        self._proposed = proposed
        self._switch, self._problem = Toggle("Start at login", self._set), Banner()
        note = "Recommended: after a restart, breathclick is listening without anybody's help."
        self.setLayout(column(described("Start at login", note, self._switch), self._problem))

    def showEvent(self, event: QShowEvent) -> None:
        self._switch.show_value(self._proposed or starts_at_login())

    def apply(self) -> bool:
        """False if that has just failed, which the caregiver must see."""
        if not self._proposed:
            return True
        self._set(True)
        return starts_at_login()

    def _set(self, on: bool) -> None:
        self._proposed = False
        try:
            set_start_at_login(on)
            self._problem.say("")
        except BreathclickError as error:
            self._problem.say(str(error), Tone.BAD)
        self._switch.show_value(starts_at_login())
