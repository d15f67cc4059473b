"""What mutter's portal is too old to show, against a stand-in on a real message bus."""

import contextlib
import shutil
import subprocess
import threading
from types import SimpleNamespace

import pytest

from breathclick.control.effects import MoveTo
from breathclick.core.errors import BreathclickError
from breathclick.doctor import _restarts
from breathclick.outputs.desktops import choice
from breathclick.outputs.desktops.contract import ConsentAwaitedError
from breathclick.outputs.performer import Performer
from tests.rigs.xserver import wait_for

jeepney = pytest.importorskip("jeepney")
portal = pytest.importorskip("breathclick.outputs.desktops.wayland.portal")


class Portal:
    def __init__(self):
        self.version, self.allows, self.running, self.tokens_given = 2, True, True, []
        self.person = threading.Event()  # has answered the dialog
        self.person.set()

    def serve(self, bus):
        with contextlib.suppress(OSError):
            while True:
                call = bus.receive()
                if call.header.message_type is jeepney.MessageType.method_call:
                    self._answer(bus, call, call.header.fields[jeepney.HeaderFields.member])

    def _answer(self, bus, call, method):
        if method == "Get":
            bus.send(jeepney.new_method_return(call, "v", (("u", self.version),)))
        elif method.startswith("Notify"):
            refusal = jeepney.new_error(call, "org.freedesktop.DBus.Error.AccessDenied")
            bus.send(jeepney.new_method_return(call) if self.running else refusal)
        else:
            bus.send(jeepney.new_method_return(call, "o", ("/request",)))
            if method == "SelectDevices":
                self.tokens_given.append(call.body[-1].get("restore_token", ("s", None))[1])
            threading.Thread(target=self._respond, args=(bus, method), daemon=True).start()

    def _respond(self, bus, method):
        results = {"session_handle": ("s", "/session")}
        if method == "Start":
            self.person.wait()
            results = {"devices": ("u", 3 * self.allows), "restore_token": ("s", f"token{len(self.tokens_given)}")}
            results["streams"] = "a(ua{sv})", [(7, {"size": ("(ii)", (800, 600))})]
        request = jeepney.DBusAddress("/request", interface="org.freedesktop.portal.Request")
        bus.send(jeepney.new_signal(request, "Response", "ua{sv}", (0, results)))


@pytest.fixture
def desktop(monkeypatch):
    from jeepney.io.threading import open_dbus_connection

    if not shutil.which("dbus-daemon"):
        pytest.skip("needs dbus-daemon")
    plain_compositor = SimpleNamespace(interfaces={"wl_seat": 1}, close=lambda: None)
    monkeypatch.setattr("breathclick.outputs.desktops.wayland.connection.Connection", lambda: plain_compositor)
    monkeypatch.setattr(portal, "desktop_size", lambda: (800, 600))
    monkeypatch.setattr(portal, "_session", None)
    monkeypatch.setattr(choice, "UINPUT", "/nonexistent")
    monkeypatch.setenv("XDG_SESSION_TYPE", "wayland")
    command = ["dbus-daemon", "--session", "--nofork", "--print-address"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as daemon:
        monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", daemon.stdout.readline().strip())
        stand_in, bus = Portal(), open_dbus_connection()
        bus.send(jeepney.message_bus.RequestName("org.freedesktop.portal.Desktop"))
        while bus.receive().header.message_type is not jeepney.MessageType.method_return:
            pass
        threading.Thread(target=stand_in.serve, args=(bus,), daemon=True).start()
        yield stand_in
        if portal._session:
            portal._session.close()
        daemon.terminate()


def opened():
    with contextlib.suppress(ConsentAwaitedError):
        return choice.open_desktop()


def test_each_start_hands_back_the_token_of_the_last(desktop):
    for _ in range(3):
        wait_for(opened).close()
    assert desktop.tokens_given == [None, "token1", "token2"]
    assert choice.choose_backend().warning == ""


def test_a_damaged_token_only_means_asking_again(desktop, home):
    (home / "remote-control.json").write_text('{"token": [1]')
    wait_for(opened).close()
    assert desktop.tokens_given == [None]


def test_a_portal_that_asks_at_each_start_is_warned_of_without_asking(desktop):
    desktop.version = 1
    with pytest.raises(BreathclickError, match=r"would strand the user.*allow-uinput"):
        _restarts()
    assert desktop.tokens_given == []


def test_the_question_is_asked_once_and_nothing_waits_for_its_answer(desktop):
    desktop.person.clear()
    assert (opened(), opened()) == (None, None)
    desktop.person.set()
    wait_for(opened).close()
    assert len(desktop.tokens_given) == 1


def test_sharing_the_screen_alone_is_a_refusal(desktop):
    desktop.allows = False
    with pytest.raises(BreathclickError, match="allow remote interaction"):
        wait_for(opened)


def test_a_session_that_the_desktop_ends_is_reported_and_asked_for_again(desktop):
    performer = Performer(wait_for(opened), quiet=True)
    desktop.running = False
    performer.perform(MoveTo(5, 5))
    assert (performer.desktop, performer.poll()[0].urgent) == (None, True)
    desktop.running = True
    wait_for(opened).close()
    assert len(desktop.tokens_given) == 2


def test_with_no_way_at_all_the_packages_and_the_permission_are_named(desktop, monkeypatch, tmp_path):
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", f"unix:path={tmp_path}/none")
    with pytest.raises(BreathclickError, match=r"xdg-desktop-portal-gnome.*allow-uinput"):
        choice.open_desktop()
