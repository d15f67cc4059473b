"""The sensor in use, and the way to another."""

from breathclick.engine.state import EngineState
from breathclick.ui.link import EngineLink
from breathclick.ui.pages.page import Page
from breathclick.ui.panels.sensor_cards import HowToWear, SignalCheck
from breathclick.ui.panels.sensor_choice import SensorChoice, use_sensor
from breathclick.ui.widgets.basic import boxed, button, column, row


class SensorPage(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._wearing, self._signal = HowToWear(10), SignalCheck(7)
        self._choice, self._to_wear = SensorChoice(link), HowToWear(8)
        self._use = button("Use this sensor", self._switch, "primary")
        another = button("Choose another sensor", lambda: self._choose(True))
        self._present = boxed(column(self._wearing, self._signal, row(another, None), gap=1))
        buttons = row(self._use, button("Cancel", lambda: self._choose(False)), None)
        self._choosing = boxed(column(self._choice, self._to_wear, buttons, None, gap=1))
        lead = "breathclick waits for this very sensor, and never takes another in its place."
        self.lay_out("Sensor", lead, self._present, self._choosing)
        self._choose(not link.state.sensor.source)

    def show_state(self, state: EngineState) -> None:
        self._signal.show_state(state)
        self._wearing.setVisible(state.sensor.kind is not None)
        if state.sensor.kind:
            self._wearing.show_sensor(state.sensor.source, state.sensor.kind)
        chosen = self._choice.sensor
        self._use.setEnabled(chosen is not None)
        self._to_wear.setVisible(chosen is not None)
        if chosen:
            self._to_wear.show_sensor(chosen.spec, chosen.kind)

    def _choose(self, choosing: bool) -> None:
        self._present.setVisible(not choosing)
        self._choosing.setVisible(choosing)

    def _switch(self) -> None:
        if sensor := self._choice.sensor:
            use_sensor(self.link, sensor, lambda: self._choose(False))
