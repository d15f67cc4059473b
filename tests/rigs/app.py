"""The real windows on the real engine, and a caregiver who finds each control by the name a screen reader gives it.

The engine takes a step only when told to, so the simulated person's time passes as fast as it can be worked out.
"""

import math
import time
from dataclasses import replace
from unittest import mock

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAccessible
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLabel, QLineEdit, QPlainTextEdit, QWidget

from benchmarks.overlay_user import OverlayUser, UserSkill
from breathclick.core.kinds import Gesture
from breathclick.demonstration import answer_if_simulated, demonstrate
from breathclick.engine.commands import Place, Show
from breathclick.engine.engine import Engine
from breathclick.engine.state import Status
from breathclick.gestures.calibration.view import Stage
from breathclick.process.options import Options
from breathclick.ui.shell import Shell
from breathclick.ui.widgets.basic import scroll_into_view
from breathclick.userdata.settings import Settings, save_settings

TIMEOUT_S = 120


def already_set_up(**settings):
    save_settings(replace(Settings(setup_done=True, source="sim", mapping="slides"), **settings))


def name_of(widget):
    return widget.accessibleName() or QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name)


class App:
    """With `x`, an XServer that Qt runs on, keys are really pressed and the caregiver's clicks are real too."""

    def __init__(self, x=None, source=None):
        self.x, self.outputs = x, []
        options = Options(windows=True, speed=math.inf, dry_run=x is None)
        self.engine = Engine(options, write=self.outputs.append, on_cue=answer_if_simulated, source=source)
        self.shell = Shell(self.engine)
        self.faults_expected = False

    def __enter__(self):
        self.shell.start()
        self.settle()
        return self

    def __exit__(self, failure, *_):
        notices = self.notices
        self.engine.stop()
        self.shell.refresh()
        self.shell.tray.hide()
        for window in QApplication.topLevelWidgets():
            window.hide()
            window.deleteLater()
        self.shell.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if not failure and not self.faults_expected:
            assert not [notice for notice in notices if "unexpectedly" in notice]

    @property
    def state(self):
        return self.engine.state

    @property
    def notices(self):
        return [notice.text for notice in self.engine.notices.recent]

    # Time

    def tick(self, seconds=0.05, draw=True):
        with mock.patch("breathclick.sensors.playback._MAX_STEP_S", seconds):
            self.engine.step()
        if draw:
            self.draw()

    def draw(self):
        self.shell.refresh()
        QApplication.processEvents()

    def wait_until(self, condition):
        """For files, threads and other programs. Hardly any of the person's time passes."""
        deadline = time.monotonic() + TIMEOUT_S
        self.tick(0.01)
        while not (value := condition()):
            assert time.monotonic() < deadline, f"gave up waiting; the screen says: {self.words()}"
            time.sleep(0.02)
            self.tick(0.01)
        return value

    def breathe_until(self, condition, within_s=60, step_s=0.5):
        """The windows are drawn again only at the end, so `condition` should look at the state."""
        deadline = self.state.now + within_s
        while not condition():
            assert self.state.now < deadline, f"it never happened; the notices were: {self.notices}"
            self.tick(step_s, draw=False)
        self.settle()

    def breathe(self, seconds):
        until = self.state.now + seconds
        self.breathe_until(lambda: self.state.now >= until, seconds + 1, min(seconds, 1))

    def settle(self):
        self.wait_until(lambda: not self.shell.link.busy)
        self.tick(0.01)

    def listening(self):
        self.breathe_until(lambda: self.state.status is Status.LISTENING, step_s=1)
        self.breathe(20)  # the recogniser learns the size of an ordinary breath
        return self

    def gesture(self, gesture):
        """The person tries again after a miss, as anybody would."""
        for _ in range(4):
            began = self.state.now
            self.demonstrate(Gesture(gesture))
            for _ in range(28):
                self.tick(0.5, draw=False)
                if any(entry.recognised and entry.emitted > began for entry in self.state.history):
                    self.settle()
                    return
        raise AssertionError(f"{gesture} was never recognised")

    def calibrate(self):
        """The person answers every cue, until the result is there."""
        while not (self.state.calibration.fitting or self.state.calibration.result or self.state.calibration.problem):
            assert self.state.now < 3600
            self.tick(1, draw=False)
            if self.state.calibration.view.stage is Stage.CHECKING:
                self.wait_until(lambda: self.state.calibration.view.stage is not Stage.CHECKING)
        self.wait_until(lambda: not self.state.calibration.fitting)

    def send(self, command):
        self.shell.link.send(command)
        self.settle()

    def demonstrate(self, act):
        demonstrate(self.engine.source, act)
        self.settle()

    def overlay_user(self):
        return OverlayUser(_Chest(self), skill=UserSkill(spread_s=0.05, fumbles=0))

    # The caregiver

    def open(self, page):
        self.send(Show(Place.MAIN))
        self.click(page)

    def shown(self, kind=QWidget):
        windows = [window for window in QApplication.topLevelWidgets() if window.isVisible()]
        return [widget for window in windows for widget in window.findChildren(kind) if widget.isVisible()]

    def controls(self):
        return [widget for widget in self.shown() if widget.focusPolicy() & Qt.FocusPolicy.TabFocus]

    def words(self):
        texts = [widget.text() for widget in self.shown(QLabel)]
        return "\n".join(texts + [widget.toPlainText() for widget in self.shown(QPlainTextEdit)])

    def find(self, name):
        """A name that ends in "..." need only begin so."""

        def fits(found):
            return found.startswith(name[:-3]) if name.endswith("...") else found == name

        def usable():
            controls = [*self.controls(), *self.shown(QAbstractButton)]
            return [widget for widget in controls if widget.isEnabled() and fits(name_of(widget))]

        return (usable() or self.wait_until(usable))[0]

    def click(self, name):
        control = self.find(name)
        scroll_into_view(control)
        if self.x:
            clicks = []
            control.clicked.connect(lambda: clicks.append(True))
            place = control.mapToGlobal(control.rect().center())
            self.x.run("xdotool", "mousemove", str(place.x()), str(place.y()), "click", "1")
            self.wait_until(lambda: clicks)
        else:
            QTest.mouseClick(control, Qt.MouseButton.LeftButton)
        self.settle()

    def press(self, name, key):
        QTest.keyClick(self.find(name), key)
        self.settle()

    def enter(self, name, text):
        field = self.find(name)
        field.selectAll()
        field.insert(text)
        self.press(name, Qt.Key.Key_Return)

    def pick(self, name, text):
        choice = self.find(name)
        index = choice.findText(text)
        assert index >= 0, f"{name} does not offer {text}"
        choice.setCurrentIndex(index)
        choice.activated.emit(index)
        self.settle()

    def choose_file(self, path):
        (dialog,) = self.wait_until(lambda: self.shown(QFileDialog))
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        self.settle()


class _Chest:
    """Lets a simulated user, who watches the overlay and their document, breathe into the application."""

    def __init__(self, app):
        self._app, self._drawn = app, None

    @property
    def now(self):
        return self._app.state.now

    @property
    def view(self):
        return self._app.state.control

    def perform(self, act, at):
        sensor = self._app.engine._parts.sensor
        return sensor.source.perform(act, at=at - sensor.shift_s).end + sensor.shift_s

    def advance(self, seconds):
        queue_type = type(self._app.engine._parts.outputs)
        outputs, add = [], queue_type.add
        with mock.patch.object(queue_type, "add", lambda queue, output: (outputs.append(output), add(queue, output))):
            self._app.tick(seconds, draw=False)
            if self._app.engine.inquiring:
                self._app.wait_until(lambda: not (self._app.engine.inquiring or self._app.engine.pressing))
        if self.view != self._drawn:
            self._drawn = self.view
            self._app.draw()
        return outputs
