"""The Qt application."""

import sys

from PySide6.QtWidgets import QApplication

from breathclick.engine.engine import Engine
from breathclick.engine.state import Status
from breathclick.ui.drawings.status_icon import status_icon
from breathclick.ui.native import prepare_qt
from breathclick.ui.probe import linux_platforms
from breathclick.ui.shell import Shell
from breathclick.ui.widgets.style import follow_system


def run_app(engine: Engine) -> int:
    """Until the engine stops. Ask `probe.qt_obstacle` first: where Qt cannot start, it aborts."""
    app = make_application()
    # An error in a button or a drawing becomes a notice in plain words, and its traceback goes to the log.
    sys.excepthook = lambda _, error, __: isinstance(error, Exception) and engine.notices.fault("A window", error)
    app.aboutToQuit.connect(engine.ask_to_stop)  # as when the user logs out
    shell = Shell(engine)
    shell.start()
    return 0 if engine.state.stopped else app.exec()


def make_application() -> QApplication:
    prepare_qt()
    # As an argument, not in the environment, which the programs that a mapping runs would inherit.
    app = QApplication(["breathclick", *(["-platform", linux_platforms()] if sys.platform == "linux" else [])])
    app.setApplicationName("breathclick")
    app.setDesktopFileName("breathclick")
    app.setWindowIcon(status_icon(Status.LISTENING))
    app.setQuitOnLastWindowClosed(False)
    follow_system(app)
    return app
