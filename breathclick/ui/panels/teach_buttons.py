"""The two ways of teaching one gesture again."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from breathclick.core.kinds import Gesture
from breathclick.engine.commands import Calibrate
from breathclick.gestures.profile.profile import Profile
from breathclick.ui.feedback import NAMES
from breathclick.ui.widgets.basic import button, row

OWN_PATTERN = "Use my own pattern"


class TeachButtons(QWidget):
    """After a failure, a pattern of the person's own comes first."""

    def __init__(self, gesture: Gesture, send: Callable[[Calibrate], object], *, failed: bool = False) -> None:
        super().__init__()
        self._gesture = gesture
        own, standard = Calibrate((gesture,), own=(gesture,)), Calibrate((gesture,))
        name = NAMES[gesture]
        own_button = button(
            OWN_PATTERN, lambda: send(own), "primary" if failed else "quiet", name=f"{OWN_PATTERN} for {name}"
        )
        self._standard = button("Redo", lambda: send(standard), "quiet", name=f"Redo {name}")
        self.setLayout(row(own_button, self._standard, gap=0.3))

    def show_profile(self, profile: Profile | None) -> None:
        has_own = profile is not None and self._gesture in profile.fit.own_patterns
        self._standard.setText("Use the standard one" if has_own else "Redo")
