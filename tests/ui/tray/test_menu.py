from types import SimpleNamespace

from breathclick.control.mode import Mode
from breathclick.control.view import HelpStage, HelpView, View
from breathclick.engine.commands import Order, UseMapping
from breathclick.engine.state import EngineState, Status
from breathclick.ui.tray.menu import tray_menu, tray_title
from breathclick.ui.tray.pystray_icon import pystray_menu


def labels(state, windows):
    return [item.label for group in tray_menu(state, windows=windows) for item in group]


def test_run_offers_only_what_needs_no_window():
    state = EngineState(Status.LISTENING)
    assert labels(state, windows=False) == ["Listening", "Pause", "Mapping", "Profile", "Quit"]
    assert {"Calibrate", "Practise", "Monitor", "Settings"} < set(labels(state, windows=True))


def test_an_alarm_a_pause_and_a_held_key_show_even_with_no_sensor():
    view = View(modes=frozenset([Mode.PAUSED]), held=("ctrl",), help=HelpView(HelpStage.ALARM, "", "", 0))
    state = EngineState(Status.NO_SENSOR, control=view)
    assert labels(state, windows=False)[:3] == ["No sensor", "Stop the call for help", "Resume"]
    assert tray_title(state) == "breathclick: no sensor, holding Ctrl"


def test_the_items_of_pystrays_own_menu_send_the_commands(monkeypatch):
    monkeypatch.setenv("PYSTRAY_BACKEND", "dummy")
    sent = []
    state = EngineState(mapping="slides", mappings=(("mouse", "Mouse"), ("slides", "Slides")))
    menu = pystray_menu(tray_menu(state, windows=False), SimpleNamespace(send=sent.append))
    items = {item.text: item for item in menu}
    mouse, slides = items["Mapping"].submenu
    assert (mouse.checked, slides.checked, items["No sensor"].enabled) == (False, True, False)
    for item in (mouse, items["Pause"]):
        item(None)
    assert sent == [UseMapping("mouse"), Order.PAUSE]
