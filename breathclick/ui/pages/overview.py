"""The live breath, and what each gesture does now."""

from breathclick.engine.commands import Place, Show
from breathclick.engine.state import EngineState
from breathclick.ui import feedback
from breathclick.ui.link import EngineLink
from breathclick.ui.pages.page import Page
from breathclick.ui.panels.gesture_tiles import GestureTiles
from breathclick.ui.panels.live_breath import LiveBreath
from breathclick.ui.widgets.basic import Banner, button, label
from breathclick.ui.widgets.theme import Tone

UNCALIBRATED = "Not calibrated yet. Gestures work much better once breathclick has learnt this person's breathing."


class OverviewPage(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._breath, self._tiles = LiveBreath(), GestureTiles(link)
        self._mapping, self._last = label(role="heading"), label(role="muted")
        self._held, self._warnings = Banner(), Banner()
        self._uncalibrated = Banner("", Tone.INFO, button("Calibrate", lambda: link.send(Show(Place.CALIBRATION))))
        self.lay_out(
            "Your breath",
            "",
            self._uncalibrated,
            self._held,
            self._breath,
            self._last,
            self._mapping,
            self._tiles,
            self._warnings,
            growing=self._breath,
        )

    def show_state(self, state: EngineState) -> None:
        self._breath.show_state(state)
        self._last.setText(feedback.entry_words(state.history[-1]) if state.history else "No gesture yet.")
        self._mapping.setText(f"What the gestures do: {state.control.mapping}")
        self._tiles.show_notes(dict(state.control.bindings), feedback.fresh_gesture(state))
        self._tiles.offer_to_show()
        self._held.say(feedback.held_words(state), Tone.WARN)
        self._warnings.say(" ".join(state.control.warnings), Tone.WARN)
        self._uncalibrated.say(UNCALIBRATED if state.sensor.connected and not state.profile.calibrated else "")
