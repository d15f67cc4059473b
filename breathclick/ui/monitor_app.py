"""The monitor window by itself, for `breathclick monitor --window`."""

import signal
import time

from breathclick.core.errors import BreathclickError
from breathclick.engine.engine import Engine
from breathclick.monitor.wording import WATCHING_ONLY
from breathclick.ui.probe import qt_obstacle

WATCH_MS = 200


def run_monitor_window(engine: Engine) -> None:
    """Until the window is closed or the engine ends."""
    if obstacle := qt_obstacle():
        raise BreathclickError(obstacle)
    from PySide6.QtCore import QTimer

    from breathclick.ui.app import make_application
    from breathclick.ui.link import EngineLink
    from breathclick.ui.monitor.window import MonitorWindow

    def watch() -> None:
        engine.window_seen_at = time.monotonic()
        if engine.state.stopped or not window.isVisible():
            app.quit()

    app = make_application()
    window, timer = MonitorWindow(EngineLink(engine), WATCHING_ONLY), QTimer()
    signal.signal(signal.SIGINT, lambda *_: app.quit())
    timer.timeout.connect(watch)
    timer.start(WATCH_MS)
    window.present()
    engine.window_open = True
    app.exec()
