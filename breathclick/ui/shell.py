"""Keeps every window in step with the engine. A window that fails takes neither the others nor the engine down."""

import time
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QSystemTrayIcon

from breathclick.engine.commands import Place, SetScreens, Show
from breathclick.engine.engine import Engine
from breathclick.engine.state import EngineState
from breathclick.outputs.desktops.choice import on_wayland
from breathclick.ui.link import ChangeDetector, EngineLink
from breathclick.ui.overlays.caption import CaptionCard
from breathclick.ui.overlays.help_notice import HelpNotice
from breathclick.ui.overlays.indicator import Indicator
from breathclick.ui.overlays.scanners import ScannerOverlays
from breathclick.ui.screens import all_screens, pointer
from breathclick.ui.tray.qt_icon import Tray
from breathclick.ui.widgets.basic import Window

if TYPE_CHECKING:
    from breathclick.ui.calibration import CalibrationWindow
    from breathclick.ui.main_window import MainWindow
    from breathclick.ui.monitor.window import MonitorWindow
    from breathclick.ui.quit_question import QuitQuestion
    from breathclick.ui.setup.window import SetupWindow

RESTING_MS = 250  # with no window open and no gesture under way
ALERT_MS = 100  # as often as the engine has anything new
MOVING_MS = 25  # a breath is timed by what a scanner or the calibration shows
SCREENS_MS = 1000
TRAY_PATIENCE_MS = 3000  # at login the tray may start a little after breathclick does
NO_TRAY = "This desktop has no tray. To open the window of breathclick, start it again."
NO_OVERLAYS = "The menu, pointer and keyboard cannot be shown without XWayland; install it, and log in again."


class Shell(QObject):
    """The ordinary windows are imported and built when first opened, because on most days none is."""

    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self.link = EngineLink(engine)
        self.scanning, self.help_notice = ScannerOverlays(), HelpNotice(self.link)
        self.tray, self.caption = Tray(self.link), CaptionCard(self.scanning.card)
        self.indicator = Indicator(self.scanning.card, self.scanning.bar, self.caption, self.help_notice)
        self._windows: list[MainWindow | SetupWindow | CalibrationWindow | QuitQuestion] = []
        self._monitor: MonitorWindow | None = None  # it keeps itself up to date
        self._contained = engine.notices.contained
        self._window_requests_seen = 0
        self._shown: EngineState | None = None
        self._screens = ChangeDetector()
        self._timer, self._screen_timer = QTimer(self), QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._refresh_if_needed)
        self._screen_timer.timeout.connect(self._tell_screens)
        self.tray.contextMenu().aboutToShow.connect(lambda: QTimer.singleShot(0, self, self.refresh))

    def start(self) -> None:
        self._tell_screens()
        self._screen_timer.start(SCREENS_MS)
        self._timer.start(ALERT_MS)
        self.refresh()
        if QGuiApplication.platformName() == "wayland":
            self.link.engine.notices.post(NO_OVERLAYS, urgent=True)
        if self.link.state.settings.setup_done:
            QTimer.singleShot(TRAY_PATIENCE_MS, self, self._stand_in_for_the_tray)
        else:
            self._open(Show(Place.MAIN))

    def refresh(self) -> None:
        self.link.engine.window_seen_at = time.monotonic()
        self._shown = state = self.link.state
        if state.stopped:
            self._timer.stop()
            QGuiApplication.exit()
            return
        if state.window_request and state.window_request.number != self._window_requests_seen:
            self._window_requests_seen = state.window_request.number
            self._open(state.window_request.show)
        if state.quit_asked_until is not None:
            with self._contained("The question"):
                self.quit_question.show_state(state)
        pointer.note_put(self.link.engine.pointer_px)
        visible = [window for window in self._windows if window.isVisible()]
        self.link.engine.monitor_shown = bool(self._monitor and self._monitor.isVisible())
        self.link.engine.window_open = bool(visible) or self.link.engine.monitor_shown
        for part in (self.tray, self.scanning, self.caption, self.help_notice, *visible, self.indicator):
            with self._contained("A window"):
                part.show_state(state)
        if state.control.scanning or state.control.help or state.calibration:
            interval = MOVING_MS
        else:
            interval = ALERT_MS if state.breaths_counted or self.link.engine.window_open else RESTING_MS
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

        self._monitor = MonitorWindow(self.link)
        return self._monitor

    @cached_property
    def quit_question(self) -> "QuitQuestion":
        from breathclick.ui.quit_question import QuitQuestion

        self._windows.append(window := QuitQuestion(self.link))
        return window

    def _refresh_if_needed(self) -> None:
        """At rest, with no window open, nothing changes between one state and the next."""
        if self.link.state is not self._shown or self.link.engine.window_open or self._timer.interval() == MOVING_MS:
            self.refresh()
        else:
            self.link.engine.window_seen_at = time.monotonic()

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
        """Without the focus, because by now the user may be working by breath. Wayland would give it all the same."""
        if QSystemTrayIcon.isSystemTrayAvailable():
            return
        if on_wayland():
            self.link.engine.notices.post(NO_TRAY)
        elif not self.main_window.isVisible():
            self.main_window.present(focus=False)

    def _tell_screens(self) -> None:
        if self._screens.changed(screens := all_screens()):
            self.link.send(SetScreens(screens))
