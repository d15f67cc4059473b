"""The icon of `breathclick run`, drawn with pystray so that no Qt is loaded."""

import logging
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any

from breathclick.engine.engine import Engine
from breathclick.ui.tray.menu import MenuItem, TrayMenu, tray_menu, tray_title

SIZE_PX = 64
LOOK_S = 0.5
REDRAW_S = 10.0

log = logging.getLogger(__name__)


def show_icon(engine: Engine) -> None:
    """Needs the main thread. Returns when the engine has stopped, or at once where no icon can be shown."""
    try:
        import pystray
    except Exception:  # Xlib has errors of its own for a missing display
        log.info("No tray icon can be shown.")
        return
    from breathclick.ui.drawings.status_shapes import status_picture

    logging.getLogger("pystray").addHandler(logging.NullHandler())  # it prints a traceback where there is no tray
    icon = pystray.Icon("breathclick", status_picture(engine.state.status, SIZE_PX), "breathclick")

    def following() -> Iterator[None]:
        """Brings the icon up to date, once for each turn."""
        drawn, drawn_at = None, 0.0
        shown: TrayMenu = ()
        icon.visible = True
        while not engine.state.stopped:
            state = engine.state
            icon.title = tray_title(state).encode("latin-1", "replace").decode("latin-1")[:127]  # X11's and Windows'
            # On X11 only drawing sends a new title, or docks in a tray that started late, as it may at login.
            if drawn != (state.status, icon.title) or time.monotonic() - drawn_at > REDRAW_S:
                drawn, drawn_at = (state.status, icon.title), time.monotonic()
                icon.icon = status_picture(state.status, SIZE_PX)
            if icon.HAS_MENU and (menu := tray_menu(state, windows=False)) != shown:
                shown, icon.menu = menu, pystray_menu(menu, engine)
            yield
            engine.wait(LOOK_S)

    def follow_then_stop() -> None:
        with engine.notices.contained("The tray icon"):
            for _ in following():
                pass
        icon.stop()

    if pystray.Icon.__module__ == "pystray._xorg":
        _run_on_one_thread(icon, following())
    else:
        icon.run(lambda _: threading.Thread(target=follow_then_stop, name="tray icon", daemon=True).start())


def _run_on_one_thread(icon: Any, turns: Iterator[None]) -> None:
    """python-xlib loses replies and events when two threads share a display, which freezes the icon."""

    def events() -> Iterator[Any]:
        for _ in turns:
            while icon._display.pending_events():
                yield icon._display.next_event()

    dock = icon._dock_window
    icon._dock_window = lambda: None if icon._systray_manager else dock()  # it would ask again at every drawing
    icon._events = events
    icon.run(lambda _: None)


def pystray_menu(menu: TrayMenu, engine: Engine) -> Any:
    import pystray

    def entry(item: MenuItem) -> Any:
        def act() -> None:
            if item.command:
                engine.send(item.command)

        return pystray.MenuItem(
            item.label.replace("&", "&&") if sys.platform == "win32" else item.label,
            pystray.Menu(*map(entry, item.items)) if item.items else act,
            checked=None if item.chosen is None else lambda _: bool(item.chosen),
            radio=item.chosen is not None,
            enabled=bool(item.command or item.items),
        )

    def entries() -> Iterator[Any]:
        for group in menu:
            yield from map(entry, group)
            yield pystray.Menu.SEPARATOR  # it drops the last one by itself

    return pystray.Menu(*entries())
