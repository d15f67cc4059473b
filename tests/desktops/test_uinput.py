"""The kernel's device is a stub here, and so is the compositor that tells the layout."""

import pytest

from breathclick.control.key_names import NAMED_KEYS
from breathclick.core.errors import BreathclickError
from breathclick.outputs.desktops.keymap import Keymap, keymap_text
from tests.rigs.xserver import XServer

codes = pytest.importorskip("evdev").ecodes
uinput = pytest.importorskip("breathclick.outputs.desktops.wayland.uinput")


@pytest.fixture
def told(monkeypatch):
    """What the desktop says of itself."""
    facts = {"layouts": "us", "active": 0, "caps": False}
    monkeypatch.setattr(uinput.seat, "read_keymap", lambda: Keymap(keymap_text(facts["layouts"])))
    monkeypatch.setattr(uinput.seat, "active_layout", lambda _: facts["active"])
    monkeypatch.setattr(uinput.seat, "caps_lock_is_on", lambda: facts["caps"])
    monkeypatch.setattr(uinput.seat, "gnome_setting", lambda _, key: facts.get(key, ""))
    return facts


@pytest.fixture
def sent(monkeypatch, told):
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

    monkeypatch.setattr(uinput, "UInput", Device)
    monkeypatch.setattr(uinput, "NOTICED_AFTER_S", 0)
    return events


def pressed(sent):
    return [code for code, value in sent if value]


def test_text_takes_the_keys_of_the_layout_dead_ones_too(sent, told):
    told["layouts"] = "fr"
    uinput.UinputDesktop().write("aéâ1\n")
    wanted = (
        codes.KEY_Q,
        codes.KEY_2,
        codes.KEY_LEFTBRACE,
        codes.KEY_Q,
        codes.KEY_LEFTSHIFT,
        codes.KEY_1,
        codes.KEY_ENTER,
    )
    assert pressed(sent) == list(wanted)
    assert sorted(pressed(sent)) == sorted(code for code, value in sent if not value)


def test_caps_lock_is_switched_off_for_the_text(sent, told):
    told["caps"] = True
    uinput.UinputDesktop().write("a")
    assert pressed(sent) == [codes.KEY_CAPSLOCK, codes.KEY_A, codes.KEY_CAPSLOCK]


@pytest.mark.parametrize(("layouts", "active", "text"), [("fr", 0, "aλ"), ("us+de:2", None, "az")])
def test_nothing_is_typed_of_a_text_that_might_come_out_wrong(sent, told, layouts, active, text):
    told |= {"layouts": layouts, "active": active}
    with pytest.raises(BreathclickError, match="on the keyboard layout"):
        uinput.UinputDesktop().write(text)
    assert sent == []


def test_a_shortcut_under_a_russian_layout_takes_the_latin_key(sent, told):
    told |= {"layouts": "us+ru:2", "active": 1}
    desktop = uinput.UinputDesktop()
    desktop.set_down("ctrl", True)
    desktop.tap("c", 0)
    assert pressed(sent) == [codes.KEY_LEFTCTRL, codes.KEY_C]


def test_every_named_key_has_a_code(sent):
    desktop = uinput.UinputDesktop()
    for name in NAMED_KEYS:
        desktop.tap(name, 0)
    assert len(pressed(sent)) == len(NAMED_KEYS)
    assert pressed(sent)[NAMED_KEYS.index("f13")] == codes.KEY_F13


def test_gnomes_settings_for_mice_are_undone(sent, told):
    told |= {"left-handed": "true", "natural-scroll": "true"}
    desktop = uinput.UinputDesktop()
    desktop.set_down("left_button", True)
    desktop.scroll(0, 2)
    assert sent == [(codes.BTN_RIGHT, 1), (codes.REL_HWHEEL, 0), (codes.REL_WHEEL, 2)]


def test_the_desktops_size_comes_from_xwayland(sent, monkeypatch, tmp_path):
    with XServer(tmp_path, size=(1000, 500), window_manager=False) as server:
        monkeypatch.setenv("DISPLAY", server.display)
        uinput.UinputDesktop().move_to(250, 499)
    assert (sent[-2][1] * 1000 // 65536, sent[-1][1] * 500 // 65536) == (250, 499)
