"""How to wear a sensor, and whether its signal is good."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QWidget

from breathclick.core.kinds import SensorKind
from breathclick.core.quality import Quality
from breathclick.engine.state import EngineState
from breathclick.gestures.calibration.signal_check import BreathCheck, check_breath
from breathclick.sensors.catalogue import FAMILIES
from breathclick.ui.drawings.wearing import draw_wearing
from breathclick.ui.panels.live_breath import LiveBreath
from breathclick.ui.widgets.basic import Banner, Card, Figure, column, label, row
from breathclick.ui.widgets.theme import Tone

_TONES = {BreathCheck.NOTHING: Tone.INFO, BreathCheck.FAINT: Tone.WARN, BreathCheck.CLEAR: Tone.GOOD}


class HowToWear(QWidget):
    def __init__(self, picture_ems: float) -> None:
        super().__init__()
        self._shown = ("", SensorKind.BAND)
        self._picture = Figure(self._draw, picture_ems, picture_ems, "A drawing of the sensor being worn")
        self._title, self._words, self._warning = label(role="heading"), label(), Banner()
        words = column(None, self._title, self._words, None, gap=0.4)
        self.setLayout(column(Card(row(self._picture, words, gap=1.6)), self._warning, gap=1))

    def show_sensor(self, spec: str, kind: SensorKind) -> None:
        name = spec.partition(":")[0].casefold()
        family = FAMILIES.get(name)
        if (name, kind) != self._shown:
            self._shown = name, kind
            self._picture.update()
        self._title.setText(family.title if family else spec)
        self._words.setText(family.wearing if family else "")
        self._warning.say(family.warning if family else "", Tone.WARN)

    def _draw(self, painter: QPainter, area: QRectF) -> None:
        draw_wearing(painter, area, *self._shown)


class SignalCheck(QWidget):
    """A signal with no fault in it is not called good until a breath has been made out in it."""

    def __init__(self, height: float) -> None:
        super().__init__()
        self._breath, self._verdict = LiveBreath(height, events=False), Banner()
        layout = column(self._breath, self._verdict, gap=1)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.breath = BreathCheck.NOTHING

    def show_state(self, state: EngineState) -> None:
        quality = state.sensor.quality
        self._breath.show_state(state)
        if not state.sensor.connected:
            self.breath = BreathCheck.NOTHING
            self._verdict.say(state.advice, Tone.WARN)
        elif quality is not Quality.GOOD or not (kind := state.sensor.kind) or state.trace is None:
            self._verdict.say(quality.advice, Tone.INFO if quality is Quality.SETTLING else Tone.WARN)
        else:
            self.breath = check_breath(kind, state.trace)
            self._verdict.say(self.breath.advice(kind), _TONES[self.breath])
