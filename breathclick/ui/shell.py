"""Keeps every window in step with the engine. A window that fails takes neither the others nor the engine down."""

import time
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QSystemTrayIcon

from breathclick.engine.commands import Place, SetScreens, Show
from breathclick.engine.engine import Engine
from breathclick.ui.link import ChangeDetector, EngineLink
from breathclick.ui.overlays.help_notice import HelpNotice
from breathclick.ui.overlays.indicator import Indicator
from breathclick.ui.overlays.scanners import ScannerOverlays
from breathclick.ui.screens import all_screens
from breathclick.ui.tray.qt_icon import Tray
from breathclick.ui.widgets.basic import Window

if TYPE_CHECKING:
    from breathclick.ui.calibration import CalibrationWindow
    from breathclick.ui.main_window import MainWindow
    from breathclick.ui.monitor.window import MonitorWindow
    from breathclick.ui.setup.window import SetupWindow

IDLE_MS = 100  # as often as the engine has anything new
MOVING_MS = 25  # a breath is timed by what a scanner or the calibration shows
SCREENS_MS = 1000
TRAY_PATIENCE_MS = 3000  # at login the tray may start a little after breathclick does


class Shell(QObject):
    """The ordinary windows are imported and built when first opened, because on most days none is."""

    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self.link = EngineLink(engine)
        self.scanning, self.help_notice = ScannerOverlays(), HelpNotice(self.link)
        self.tray, self.indicator = Tray(self.link), Indicator(self.scanning.card)
        self._windows: list[MainWindow | SetupWindow | CalibrationWindow] = []
        self._contained = engine.notices.contained
        self._wanted = 0
        self._screens = ChangeDetector()
        self._timer, self._screen_timer = QTimer(self), QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.refresh)
        self._screen_timer.timeout.connect(self._tell_screens)

    def start(self) -> None:
        self._tell_screens()
        self._screen_timer.start(SCREENS_MS)
        self._timer.start(IDLE_MS)
        self.refresh()
        if self.link.state.settings.setup_done:
            QTimer.singleShot(TRAY_PATIENCE_MS, self, self._stand_in_for_the_tray)
        else:
            self._open(Show(Place.MAIN))

    def refresh(self) -> None:
        self.link.engine.window_seen_at = time.monotonic()
        state = self.link.state
        if state.stopped:
            self._timer.stop()
            QGuiApplication.exit()
            return
        if state.window_request and state.window_request.number != self._wanted:
            self._wanted = state.window_request.number
            self._open(state.window_request.show)
        visible = [window for window in self._windows if window.isVisible()]
        for part in (self.tray, self.scanning, self.indicator, self.help_notice, *visible):
            with self._contained("A window"):
                part.show_state(state)
        interval = MOVING_MS if state.control.scanning or state.control.help or state.calibration else IDLE_MS
        if interval != self._timer.interval():
            self._timer.setInterval(interval)

    @cached_property
    def main_window(self) -> "MainWindow":
        from breathclick.ui.main_window import MainWindow

        self._windows.append(window := MainWindow(self.link))
        return window

    @cached_property
    def setup_window(self) -> "SetupWindow":
        from breathclick.ui.setup.window import SetupWindow

        self._windows.append(window := SetupWindow(self.link, self._stand_in_for_the_tray))
        return window

    @cached_property
    def calibration_window(self) -> "CalibrationWindow":
        from breathclick.ui.calibration import CalibrationWindow

        self._windows.append(window := CalibrationWindow(self.link))
        return window

    @cached_property
    def monitor_window(self) -> "MonitorWindow":
        from breathclick.ui.monitor.window import MonitorWindow

        return MonitorWindow(self.link)

    def _open(self, show: Show) -> None:
        with self._contained(f"The {show.place} window"):
            window = self._window_for(show)
            if not show.visible:
                window.hide()
            elif show.by_breath and show.place is Place.MONITOR:
                self.monitor_window.show_by_breath()
            else:
                window.present(focus=not show.by_breath)

    def _window_for(self, show: Show) -> Window:
        if show.place is Place.MONITOR:
            return self.monitor_window
        if not (self.link.settings.setup_done or show.by_breath or show.place is Place.SETTINGS):
            return self.setup_window
        if show.place is Place.CALIBRATION:
            return self.calibration_window
        self.main_window.go_to(show.place)
        return self.main_window

    def _stand_in_for_the_tray(self) -> None:
        """Without the focus, because by now the user may be working by breath."""
        if not QSystemTrayIcon.isSystemTrayAvailable() and not self.main_window.isVisible():
            self.main_window.present(focus=False)

    def _tell_screens(self) -> None:
        if self._screens.changed(screens := all_screens()):
            self.link.send(SetScreens(screens))
