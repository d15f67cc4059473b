"""Finds the sensors within reach, and lets one be chosen."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from breathclick.core.kinds import SensorKind
from breathclick.engine.commands import UseProfile, UseSource
from breathclick.sensors.catalogue import FAMILIES
from breathclick.sensors.discovery import NO_MICROPHONE, PLUGGED_FAMILIES, Search, find_devices
from breathclick.ui.link import EngineLink
from breathclick.ui.widgets.basic import Banner, button, clear, column, label, row, tab_in_reading_order
from breathclick.ui.widgets.controls import Field, OptionButton
from breathclick.ui.widgets.theme import Tone
from breathclick.userdata.settings import DEFAULT_PROFILE

SIMULATED_PROFILE = "Simulated person"
LOOK_FOR_PLUGS_MS = 2000
WHAT_IT_FOLLOWS = {
    SensorKind.MIC: "A microphone hears the breath. A headset works best.",
    SensorKind.BAND: "Feels the chest expand. The most reliable kind.",
    SensorKind.ACCEL: "Feels the chest move.",
    SensorKind.PPG: "Reads the breath from the pulse. Slow, and may serve for monitoring only.",
}


@dataclass(frozen=True)
class OfferedSensor:
    spec: str
    kind: SensorKind


SIMULATED = OfferedSensor("sim", SensorKind.BAND)


def use_sensor(link: EngineLink, sensor: OfferedSensor, then: Callable[[], object] | None = None) -> None:
    """The simulated person has a profile of their own, so that trying it out never overwrites a real one."""
    if sensor == SIMULATED:
        link.send(UseProfile(SIMULATED_PROFILE))
    elif link.state.profile.name == SIMULATED_PROFILE:
        people = [name for name in link.state.profile.names if name != SIMULATED_PROFILE]
        link.send(UseProfile(people[0] if people else DEFAULT_PROFILE))
    link.send(UseSource(sensor.spec, sensor.kind), then)


class SensorChoice(QWidget):
    def __init__(self, link: EngineLink) -> None:
        super().__init__()
        self._link, self._searched = link, False
        self._chosen: Callable[[], OfferedSensor | None] = lambda: None
        self._found, self._problems = column(gap=0.5), Banner()
        self._progress, self._again = label(role="muted"), button("Search again", self.search)
        phone = FAMILIES["phyphox"]
        self._address = Field("The address that phyphox shows", example="The address that phyphox shows")
        self._steps = label(phone.wearing, "muted")
        self._phone = OptionButton(
            phone.title, "Feels the chest move. The app is free.", partial(self._choose, self._typed)
        )
        self._simulated = OptionButton(
            "Try without a sensor",
            "A simulated person breathes and makes the gestures, so that you can see how it all works.",
            partial(self._choose, lambda: SIMULATED),
        )
        parts = (self._found, self._phone, self._steps, self._address, self._simulated, self._problems)
        self.setLayout(column(row(self._progress, self._again), *parts, gap=0.5))
        self._choose(self._chosen)
        self._shown, self._looking = Search((), ()), False
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._look_for_plugs)

    @property
    def sensor(self) -> OfferedSensor | None:
        return self._chosen()

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start(LOOK_FOR_PLUGS_MS)
        if not self._searched:
            self.search()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()

    def search(self) -> None:
        self._searched = True
        self._again.setEnabled(False)
        self._progress.setText("Looking for microphones, Bluetooth and USB sensors…")
        self._link.work(find_devices, self._show, lambda why: self._show(Search((), (why,))))

    def _look_for_plugs(self) -> None:
        """What is plugged in appears by itself. Listening for Bluetooth takes seconds, so its last result is kept."""

        def compare(plugged: Search) -> None:
            self._looking = False
            wireless = tuple(device for device in self._shown.devices if device.family not in PLUGGED_FAMILIES)
            if self._again.isEnabled() and (*plugged.devices, *wireless) != self._shown.devices:
                others = (one for one in self._shown.problems if one not in (NO_MICROPHONE, *plugged.problems))
                self._show(Search((*plugged.devices, *wireless), (*plugged.problems, *others)))

        if self._again.isEnabled() and not self._looking:
            self._looking = True
            self._link.work(lambda: find_devices(0), compare, lambda _: setattr(self, "_looking", False))

    def _show(self, search: Search) -> None:
        self._shown = search
        kept = self._phone.isChecked() or self._simulated.isChecked()
        before = None if kept else self.sensor
        if not kept:
            self._choose(lambda: None)
        clear(self._found)
        for device in search.devices:
            for kind in device.kinds:
                sensor = OfferedSensor(device.spec, kind)
                option = OptionButton(device.name, WHAT_IT_FOLLOWS[kind], partial(self._choose_found, sensor))
                self._found.addWidget(option)
                option.setChecked(sensor == before)
        tab_in_reading_order(self.window())
        count = len(search.devices)
        found = f"Found {count} sensor{'s' * (count > 1)}." if count else "No sensor was found."
        self._progress.setText(f"{found} If yours is missing, plug it in or switch it on.")
        self._problems.say("\n".join(search.problems), Tone.INFO if count else Tone.WARN)
        self._again.setEnabled(True)

    def _choose_found(self, sensor: OfferedSensor) -> None:
        self._choose(lambda: sensor)

    def _choose(self, chosen: Callable[[], OfferedSensor | None]) -> None:
        self._chosen = chosen
        for part in (self._steps, self._address):
            part.setVisible(self._phone.isChecked())

    def _typed(self) -> OfferedSensor | None:
        address = self._address.text().strip()
        return OfferedSensor(f"phyphox:{address}", SensorKind.ACCEL) if address else None
