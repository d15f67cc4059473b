"""The one description of the tray's menu. Qt draws it for the app, and pystray for `breathclick run`."""

from dataclasses import dataclass

from breathclick.control.key_names import input_name
from breathclick.engine.commands import Command, Order, Place, Show, UseMapping, UseProfile
from breathclick.engine.state import EngineState


@dataclass(frozen=True)
class MenuItem:
    """With neither a command nor items it only informs, and is drawn disabled."""

    label: str  # plain text: a toolkit that reads & or _ as a shortcut must escape them
    command: Command | None = None
    chosen: bool | None = None  # None unless it is one of a set of choices
    items: tuple["MenuItem", ...] = ()


TrayMenu = tuple[tuple[MenuItem, ...], ...]  # groups, with a line between them
# "Keep running" takes the place of "Quit", so that a second click on the same spot does no harm.
_QUIT_ANSWERS = (MenuItem("Quit now", Order.CONFIRM_QUIT), MenuItem("Keep running", Order.KEEP_RUNNING))


def tray_menu(state: EngineState, *, windows: bool) -> TrayMenu:
    """Equal states give equal menus, so a tray need redraw only when the result changes."""
    switches = [MenuItem("Resume", Order.RESUME) if state.paused else MenuItem("Pause", Order.PAUSE)]
    if state.control.help:
        switches.insert(0, MenuItem("Stop the call for help", Order.ACKNOWLEDGE_HELP))
    mappings = tuple(MenuItem(title, UseMapping(name), name == state.mapping) for name, title in state.mappings)
    profiles = tuple(MenuItem(name, UseProfile(name), name == state.profile.name) for name in state.profile.names)
    places = (
        MenuItem("Open breathclick", Show(Place.MAIN)),
        MenuItem("Calibrate", Show(Place.CALIBRATION)),
        MenuItem("Practise", Show(Place.PRACTICE)),
        MenuItem("Monitor", Show(Place.MONITOR)),
        MenuItem("Settings", Show(Place.SETTINGS)),
    )
    groups = (
        (MenuItem(state.status.capitalize()), *switches),
        (MenuItem("Mapping", items=mappings), MenuItem("Profile", items=profiles)),
        places if windows else (),
        (MenuItem("Quit", Order.ASK_TO_QUIT),) if state.quit_asked_until is None or windows else _QUIT_ANSWERS,
    )
    return tuple(group for group in groups if group)


def tray_title(state: EngineState) -> str:
    held = f", holding {' and '.join(map(input_name, state.control.held))}" if state.control.held else ""
    return f"breathclick: {state.status}{held}"
