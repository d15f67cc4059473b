"""On or off, and the sensitivity, for each gesture."""

from PySide6.QtWidgets import QWidget

from breathclick.core.kinds import Gesture
from breathclick.engine.commands import Calibrate, Place, SetGesture, Show
from breathclick.engine.state import EngineState
from breathclick.gestures.profile.profile import GestureSetting, Profile
from breathclick.ui.drawings.gesture_shapes import GestureShape
from breathclick.ui.feedback import NAMES
from breathclick.ui.link import ChangeDetector, EngineLink
from breathclick.ui.pages.page import Page, listed
from breathclick.ui.panels.teach_buttons import TeachButtons
from breathclick.ui.widgets.basic import Banner, button, column, label, row
from breathclick.ui.widgets.controls import Slider, Toggle
from breathclick.ui.widgets.theme import Tone


class GestureLine(QWidget):
    def __init__(self, link: EngineLink, gesture: Gesture) -> None:
        super().__init__()
        self._link, self._gesture, self._sensitivity = link, gesture, GestureSetting().sensitivity
        name = NAMES[gesture]
        self._report = label(role="muted")
        self._slider = Slider(f"Sensitivity of {name}", self._send, (0, 1), 0.05, lambda value: f"{value:.0%}")
        self._switch = Toggle(f"Use {name}", lambda _: self._send(self._sensitivity))
        self._shape, self._teach = GestureShape(gesture, 5.4), TeachButtons(gesture, self._calibrate)
        words = column(label(name, "strong"), self._report, gap=0.1)
        sensitivity = row(label("Sensitivity", "muted", wrap=False), self._slider, self._teach, gap=1)
        sensitivity.setStretch(1, 1)
        rest = column(row(words, self._switch), sensitivity, gap=0)
        self.setLayout(row(self._shape, rest, gap=1.2))

    def show_profile(self, profile: Profile) -> None:
        setting = profile.gestures[self._gesture]
        self._sensitivity = setting.sensitivity
        self._report.setText(profile.reports[self._gesture].summary)
        self._shape.show_profile(profile)
        self._teach.show_profile(profile)
        self._switch.show_value(setting.enabled)
        self._slider.show_value(setting.sensitivity)
        self._slider.setEnabled(setting.enabled)

    def _send(self, sensitivity: float) -> None:
        self._sensitivity = sensitivity
        self._link.send(SetGesture(self._gesture, self._switch.isChecked(), sensitivity))

    def _calibrate(self, command: Calibrate) -> None:
        self._link.send(command, lambda: self._link.send(Show(Place.CALIBRATION)))


class GesturesPage(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._lines = [GestureLine(link, gesture) for gesture in Gesture]
        self._card, self._warnings, self._profile = listed(*self._lines), Banner(), ChangeDetector()
        self.lay_out(
            "Gestures",
            "Lower a gesture's sensitivity if it clicks by itself, and raise it if it is often missed.",
            self._warnings,
            self._card,
            row(button("Calibrate", lambda: link.send(Show(Place.CALIBRATION)), "primary"), None),
        )

    def show_state(self, state: EngineState) -> None:
        profile = state.profile.profile
        self._card.setVisible(profile is not None)
        self._warnings.say(" ".join(state.control.warnings) if profile else "Choose a sensor first.", Tone.WARN)
        if profile and not self.link.busy and self._profile.changed(profile, self.link.answers):
            for line in self._lines:
                line.show_profile(profile)
