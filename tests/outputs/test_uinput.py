"""The kernel's device is a stub here. The layout comes from a real X server, as it would from XWayland."""

import pytest

from breathclick.control.key_names import NAMED_KEYS
from breathclick.core.errors import BreathclickError
from breathclick.outputs.desktops import open_desktop
from tests.rigs.xserver import XServer

evdev = pytest.importorskip("evdev")
codes = evdev.ecodes


@pytest.fixture
def sent(monkeypatch):
    from breathclick.outputs import uinput_desktop

    events = []

    class Device:
        def __init__(self, abilities, name):
            self._declared = {
                kind: [each[0] if isinstance(each, tuple) else each for each in all_]
                for kind, all_ in abilities.items()
            }
            self._unsent = []

        def write(self, kind, code, value):
            assert code in self._declared[kind]
            self._unsent.append((code, value))

        def syn(self):
            events.extend(self._unsent)
            self._unsent.clear()

    monkeypatch.setattr(uinput_desktop, "UInput", Device)
    monkeypatch.setattr(uinput_desktop, "NOTICED_AFTER_S", 0)
    monkeypatch.setenv("XDG_SESSION_TYPE", "wayland")
    monkeypatch.delenv("DISPLAY", raising=False)
    return events


def pressed(sent):
    return [code for code, value in sent if value]


def test_without_xwayland_the_layout_is_american(sent):
    open_desktop().write("a?\n")
    assert pressed(sent) == [codes.KEY_A, codes.KEY_LEFTSHIFT, codes.KEY_SLASH, codes.KEY_ENTER]
    assert sorted(pressed(sent)) == sorted(code for code, value in sent if not value)


def test_every_named_key_and_the_mouse_have_a_code(sent):
    desktop = open_desktop()
    for name in NAMED_KEYS:
        desktop.set_down(name, True)
    assert len(sent) == len(NAMED_KEYS)
    sent.clear()
    desktop.click("right_button", 1)
    desktop.scroll(0, 2)
    assert sent == [(codes.BTN_RIGHT, 1), (codes.BTN_RIGHT, 0), (codes.REL_HWHEEL, 0), (codes.REL_WHEEL, -2)]


def test_the_layout_and_the_desktops_size_come_from_xwayland(sent, monkeypatch, tmp_path):
    with XServer(tmp_path, size=(1000, 500), layout="fr", window_manager=False) as server:
        monkeypatch.setenv("DISPLAY", server.display)
        desktop = open_desktop()
        desktop.write("aé")
        assert pressed(sent) == [codes.KEY_Q, codes.KEY_2]
        desktop.move_to(250, 499)
        assert (sent[-2][1] * 1000 // 65536, sent[-1][1] * 500 // 65536) == (250, 499)
        with pytest.raises(BreathclickError, match="on the keyboard layout"):
            desktop.write("λ")


def test_a_device_that_may_not_be_opened_is_named_with_the_fix(sent, monkeypatch):
    def refuse(*_):
        raise evdev.UInputError("cannot be opened for writing")

    monkeypatch.setattr("breathclick.outputs.uinput_desktop.UInput", refuse)
    with pytest.raises(BreathclickError, match=r"allow-uinput\.sh"):
        open_desktop()
