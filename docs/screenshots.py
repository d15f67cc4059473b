"""Takes the pictures in docs/images/, by setting the real application up with the simulated person.

python -m docs.screenshots                  the pictures that the docs use
python -m docs.screenshots --all FOLDER     every screen, light and dark, to look over; add --scale 2 for 200%

targets.png needs a real browser: it is one of the pictures of tests/ui/test_a_day_at_the_pc.py.
"""

import argparse
import json
import os
import tempfile
from pathlib import Path
from unittest import mock

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFont, QPixmap
from PySide6.QtWidgets import QApplication

from breathclick.core.kinds import Gesture, SensorKind
from breathclick.engine.commands import Order, Place, Show
from breathclick.engine.state import Status
from breathclick.gestures.calibration.view import Stage
from breathclick.monitor.commands import BeginSitting, EndSitting, Practice
from breathclick.sensors.discovery import Device, Search
from breathclick.ui.drawings.status_icon import status_icon
from breathclick.ui.main_window import TITLES
from breathclick.ui.overlays.window import Overlay
from breathclick.ui.widgets.painting import draw_box, draw_text, painting
from breathclick.ui.widgets.style import apply_theme, follow_system
from breathclick.ui.widgets.theme import make_theme, theme
from tests.rigs.app import App

IN_THE_DOCS = {
    *("setup-sensor", "setup-wear-band", "calibration-trial", "calibration-result", "your-breath", "history"),
    *("mapping", "indicator", "statuses", "menu", "keyboard", "help-alarm"),
    *("monitor", "paced-breathing"),
}
EXAMPLE_SENSORS = Search(
    (
        Device("mic:Headset", "USB headset", (SensorKind.MIC,)),
        Device("uart:Band", "Chest band", (SensorKind.BAND,)),
        Device("polar:H10", "Polar H10", (SensorKind.ACCEL,)),
        Device("muse:S", "Muse S", (SensorKind.PPG,)),
    ),
    (),
)
LETTER = "Dear Anna,\n\nThank you for the photographs. The garden looks wonderful this year."


class Camera:
    def __init__(self, app, folder, wanted):
        self.app, self._folder, self._wanted = app, folder, wanted

    def take(self, name, subject):
        """`subject` is a widget, or a function that gives a picture."""
        for dark, file in ((False, name), (True, f"{name}-dark")):
            if self._wanted is None or file in self._wanted:
                if dark != theme().dark:
                    apply_theme(QApplication.instance(), make_theme(dark=dark, em=theme().em))
                for _ in range(3):
                    self.app.tick(0.01)
                picture = subject() if callable(subject) else subject.grab()
                picture.save(str(self._folder / f"{file}.png"), quality=0)  # lossless, and packed as tightly as can be


def first_start(camera):
    app, window = camera.app, camera.app.shell.setup_window
    app.click("USB headset")
    camera.take("setup-sensor", window)
    for device in EXAMPLE_SENSORS.devices:
        app.click(device.name)
        app.click("Next")
        camera.take(f"setup-wear-{device.kinds[0]}", window)
        app.click("Back")
    for name in ("Try without a sensor", "Next", "Next"):
        app.click(name)
    app.listening().breathe(10)
    camera.take("setup-signal", window)
    app.click("Next")
    calibration(camera, window)
    app.click("Next")
    app.gesture("double")
    camera.take("setup-practise", window)
    app.click("Next")
    camera.take("setup-mapping", window)
    app.click("Next")
    camera.take("setup-help", window)
    app.click("Next")
    app.click("Begin the lesson")
    app.wait_until(lambda: app.state.control.lesson)
    camera.take("setup-lesson", window)
    app.click("Next")
    camera.take("setup-ready", window)
    app.click("Start at login")  # off: this is no user's own set-up
    app.click("Finish")


def calibration(camera, window):
    app = camera.app

    def reach(stage, gesture=None, counter=""):
        def reached():
            view = app.state.calibration.view
            return view.stage is stage and gesture in (None, view.gesture) and view.counter.startswith(counter)

        app.breathe_until(reached, within_s=900)

    camera.take("calibration-start", window)
    app.click("Start calibration")
    app.breathe(15)
    camera.take("calibration-ordinary", window)
    reach(Stage.BRIEFING)
    camera.take("calibration-briefing", window)
    reach(Stage.TRIAL, Gesture.DOUBLE, "Trial 2")
    app.breathe_until(lambda: app.state.calibration.view.cue == "Quick in", step_s=0.1)
    app.breathe(0.3)
    camera.take("calibration-trial", window)
    reach(Stage.VERDICT)
    camera.take("calibration-verdict", window)
    app.calibrate()
    camera.take("calibration-result", window)
    app.click("Use my own pattern for Triple")
    reach(Stage.BRIEFING)
    camera.take("own-pattern-briefing", window)
    reach(Stage.VERDICT, counter="Trial 3")
    camera.take("own-pattern-trial", window)
    app.calibrate()
    camera.take("own-pattern-result", window)
    app.click("Redo Triple")
    app.calibrate()


def main_window(camera):
    app = camera.app
    app.open("Mapping")
    app.pick("Mapping in use", "Slides")
    app.breathe(10)
    for gesture in ("single", "double", "single"):
        app.breathe(3)
        app.gesture(gesture)
    camera.take("indicator", app.shell.indicator)
    for title in TITLES.values():
        app.click(title)
        camera.take(title.lower().replace(" ", "-"), app.shell.main_window)
    app.click("Mapping")
    app.pick("Mapping in use", "Whole PC")
    app.shell.main_window.close()
    app.send(Show(Place.CALIBRATION))
    camera.take("calibration-window", app.shell.calibration_window)
    app.shell.calibration_window.close()
    app.send(Order.ASK_TO_QUIT)
    camera.take("quit", app.shell.quit_question)
    app.click("Keep running")
    camera.take("statuses", statuses)


def monitor(camera):
    app, window = camera.app, camera.app.shell.monitor_window

    def picture():
        window.refresh()
        QApplication.processEvents()
        return window.grab()

    app.send(Show(Place.MONITOR))
    app.breathe(120)
    camera.take("monitor", picture)
    app.send(BeginSitting(Practice.PACED, 2))
    app.breathe(12)
    camera.take("paced-breathing", picture)
    app.send(EndSitting())
    window.close()


def overlays(camera):
    app, card = camera.app, camera.app.shell.scanning.card
    app.gesture("double")
    app.breathe(2)
    camera.take("pointer-sweep", desktop)
    while app.state.control.pointer and not app.state.control.pointer.panel:
        app.demonstrate("quick")
        app.breathe(4)
    camera.take("pointer-choices", desktop)
    app.breathe_until(lambda: not app.state.control.scanning, within_s=600)
    app.gesture("single")
    app.breathe(2)
    camera.take("menu", card)
    user = app.overlay_user()
    user.type("thank you for th")
    user.wait(1.5)
    camera.take("keyboard", card)
    app.gesture("sos")
    app.breathe(3)
    camera.take("help-countdown", app.shell.help_notice)
    app.breathe(25)
    camera.take("help-alarm", app.shell.help_notice)
    camera.take("help-desktop", desktop)
    app.send(Order.ACKNOWLEDGE_HELP)


def desktop():
    """The overlays where they lie, over a page of text."""
    screen = QApplication.primaryScreen()
    picture = blank(screen.size().width(), screen.size().height(), QColor("#8fa3ad"))
    with painting(picture) as painter:
        draw_box(painter, QRectF(200, 60, 900, 700), 6, theme().surface)
        draw_text(painter, QRectF(260, 100, 780, 200), LETTER, theme().font(1.2), theme().text, wrap=True)
        for window in QApplication.topLevelWidgets():
            if isinstance(window, Overlay) and window.isVisible():
                painter.setClipRegion((window.mask() or window.visibleRegion()).translated(window.pos()))
                painter.drawPixmap(window.pos(), window.grab())
    return picture


def statuses():
    picture = blank(640, 64, theme().surface)
    with painting(picture) as painter:
        for index, status in enumerate(Status):
            status_icon(status).paint(painter, 16 + 155 * index, 16, 32, 32)
            draw_text(painter, QRectF(58 + 155 * index, 0, 110, 64), status.capitalize(), theme().font(), theme().text)
    return picture


def blank(width, height, colour):
    scale = QApplication.primaryScreen().devicePixelRatio()
    picture = QPixmap(round(width * scale), round(height * scale))
    picture.setDevicePixelRatio(scale)
    picture.fill(colour)
    return picture


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--all", type=Path, metavar="FOLDER")
    parser.add_argument("--scale", type=int, default=1)
    parser.add_argument("--font", default="Inter,10", help="family and size in points, as the system would set them")
    arguments = parser.parse_args()
    folder = arguments.all or Path(__file__).parent / "images"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        screen = {"x": 0, "y": 0, "width": 1440 * arguments.scale, "height": 900 * arguments.scale}
        Path(home, "screens.json").write_text(json.dumps({"screens": [screen], "windowFrameMargins": False}))
        os.environ |= {"BREATHCLICK_HOME": home, "XDG_CONFIG_HOME": home, "QT_SCALE_FACTOR": str(arguments.scale)}
        qt = QApplication(["breathclick", "-platform", f"offscreen:configfile={home}/screens.json"])
        family, size = arguments.font.split(",")
        qt.setFont(QFont(family, int(size)))
        follow_system(qt)
        with mock.patch("breathclick.ui.panels.sensor_choice.find_devices", return_value=EXAMPLE_SENSORS), App() as app:
            camera = Camera(app, folder, None if arguments.all else IN_THE_DOCS)
            for scene in (first_start, main_window, overlays, monitor):
                scene(camera)


if __name__ == "__main__":
    main()
