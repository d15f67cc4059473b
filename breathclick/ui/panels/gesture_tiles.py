"""The four gestures side by side. The one that has just been recognised lights up."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtWidgets import QWidget

from breathclick.core.kinds import Gesture
from breathclick.demonstration import demonstrate, is_simulated
from breathclick.ui.drawings.gesture_shapes import GestureShape
from breathclick.ui.feedback import NAMES
from breathclick.ui.link import EngineLink
from breathclick.ui.widgets.basic import Card, button, centred, column, evenly, row


class GestureTiles(QWidget):
    def __init__(self, link: EngineLink, width: float = 4.6, *, standard: bool = False) -> None:
        """With `standard`, the person's own patterns are not drawn."""
        super().__init__()
        self._link, self._standard = link, standard
        self._shows = {
            gesture: button("Show me", partial(self._show_me, gesture), name=f"Show me {name}")
            for gesture, name in NAMES.items()
        }
        self._shapes = {gesture: GestureShape(gesture, width) for gesture in Gesture}
        self._notes = {gesture: centred("", "muted") for gesture in Gesture}
        cards = (
            Card(
                row(None, self._shapes[gesture], None),
                column(centred(NAMES[gesture], "strong"), self._notes[gesture], None, gap=0.1),
                self._shows[gesture],
                gap=0.5,
                margin=0.8,
            )
            for gesture in Gesture
        )
        self.setLayout(evenly(*cards))
        for show in self._shows.values():
            show.hide()

    def offer_to_show(self) -> None:
        """The simulated person makes a gesture when asked."""
        for show in self._shows.values():
            show.setVisible(is_simulated(self._link.engine.source))

    def _show_me(self, gesture: Gesture) -> None:
        demonstrate(self._link.engine.source, gesture)

    def show_notes(self, notes: Mapping[Gesture, str], lit: Gesture | None = None) -> None:
        for gesture in Gesture:
            self._notes[gesture].setText(notes.get(gesture, "Switched off"))
            self._shapes[gesture].show_profile(None if self._standard else self._link.state.profile.profile)
            self._shapes[gesture].light(gesture is lit)
