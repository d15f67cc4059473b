"""Quartz and pynput are stubs here, so this shows only what breathclick asks of them."""

import importlib
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from unittest import mock

import pytest

from breathclick.core.main_thread import serve_main_thread

COMMAND, SHIFT = 1 << 20, 1 << 17


@pytest.fixture
def mac(monkeypatch):
    posted, readers = [], []
    quartz = mock.MagicMock()
    quartz.CGEventCreateKeyboardEvent = lambda _, code, down: {"code": code, "down": down}
    quartz.CGEventCreateMouseEvent = lambda _, kind, place, button: {"button": button}
    quartz.CGEventCreateScrollWheelEvent = lambda _, unit, __, *lines: {"unit": unit, "lines": lines}
    quartz.CGEventKeyboardSetUnicodeString = lambda event, length, text: event.update(text=text, length=length)
    quartz.CGEventSetIntegerValueField = lambda event, _, clicks: event.update(clicks=clicks)
    quartz.CGEventSetFlags = lambda event, flags: event.update(flags=flags)
    quartz.CGEventPost = lambda _, event: posted.append(event)
    layout = mock.MagicMock()
    layout.get_unicode_to_keycode_map = lambda: readers.append(threading.current_thread()) or {"c": 8, "=": 24}
    stubs = {name: mock.MagicMock() for name in ("HIServices", "AppKit", "pynput", "pynput._util")}
    stubs["AppKit"].NSEvent.doubleClickInterval.return_value = 60
    with mock.patch.dict(sys.modules, stubs | {"Quartz": quartz, "pynput._util.darwin": layout}):
        sys.modules.pop("breathclick.outputs.desktops.macos", None)
        module = importlib.import_module("breathclick.outputs.desktops.macos")
        yield SimpleNamespace(open=module.MacDesktop, posted=posted, readers=readers, quartz=quartz)


def test_the_layout_is_read_on_the_main_thread_whoever_opens_the_desktop(mac):
    with ThreadPoolExecutor(1) as other:
        opening = other.submit(mac.open)
        while not opening.done():
            serve_main_thread()
    assert (bool(opening.result()), mac.readers) == (True, [threading.main_thread()])


def test_text_goes_as_itself_with_no_modifier(mac):
    mac.open().write("🙂")
    assert mac.posted[0] == {"code": 0, "down": True, "text": "🙂", "length": 2, "flags": 0}


def test_a_shortcut_goes_as_a_key_with_its_modifiers(mac):
    desktop = mac.open()
    desktop.set_down("primary", True)
    desktop.tap("c", 0)
    desktop.tap("+", 0)
    assert [(one["code"], one["flags"]) for one in mac.posted if one["down"]] == [(8, COMMAND), (24, COMMAND | SHIFT)]


def test_a_second_click_in_one_place_says_that_it_is_the_second(mac):
    desktop = mac.open()
    for moves in (False, False, True):
        if moves:
            desktop.move_to(5, 5)
        desktop.set_down("left_button", True)
        desktop.set_down("left_button", False)
    assert [one["clicks"] for one in mac.posted if "clicks" in one] == [1, 1, 2, 2, 1, 1]


def test_a_notch_is_three_lines(mac):
    mac.open().scroll(0, 2)
    assert (mac.posted[0]["unit"], mac.posted[0]["lines"]) == (mac.quartz.kCGScrollEventUnitLine, (-6, 0))
