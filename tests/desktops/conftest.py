"""The desktop under test: Windows' or macOS' own, or on Linux a private one that BREATHCLICK_DESKTOP names."""

import contextlib
import os
import sys

import pytest

from breathclick.control.actions import Click, PressKeys
from breathclick.control.effects import MoveTo
from breathclick.control.key_names import Button
from breathclick.outputs.desktops.choice import open_desktop
from breathclick.outputs.desktops.contract import ConsentAwaitedError
from breathclick.outputs.performer import Performer
from tests.rigs.compositors import Mutter, Sway
from tests.rigs.native_desktop import NativeDesktop
from tests.rigs.receiver import Receiver
from tests.rigs.xserver import XServer, wait_for

NAME = os.environ.get("BREATHCLICK_DESKTOP", "x11" if sys.platform == "linux" else "native")


@pytest.fixture(scope="package")
def system(tmp_path_factory):
    rigs = {
        "x11": lambda: XServer(tmp_path_factory.mktemp("x")),
        "sway": Sway,
        "mutter": Mutter,
        "native": NativeDesktop,
    }
    with rigs[NAME]() as running:
        yield running


@pytest.fixture
def session(system, monkeypatch):
    """This process is on that desktop too."""
    for name, value in system.env.items():
        if name != "BREATHCLICK_HOME" and not name.startswith("PYTEST"):
            monkeypatch.setenv(name, value)
    return system


@pytest.fixture(scope="package")
def shared_receiver(system, tmp_path_factory):
    platform = {"QT_QPA_PLATFORM": "wayland"} if NAME in ("sway", "mutter") else {}
    receiver = Receiver(tmp_path_factory.mktemp("receiver") / "log", system.env | platform)
    yield receiver
    receiver.stop()


class Bench:
    """A performer, and the program that it types into."""

    def __init__(self, performer, receiver):
        self.performer, self.receiver = performer, receiver

    def perform(self, *outputs):
        """Returns once the receiver has read all of it."""
        for output in outputs:
            self.performer.perform(output)
        before = len(self.receiver.events("mark"))
        self.performer.desktop.tap(Receiver.MARK_KEY, 0)
        wait_for(lambda: len(self.receiver.events("mark")) > before, "the receiver")

    def notices(self):
        return [report.text for report in self.performer.poll()]


@pytest.fixture
def bench(session, shared_receiver, home):
    def opened():
        with contextlib.suppress(ConsentAwaitedError):
            return open_desktop()

    def is_reached():
        performer.perform(MoveTo(400, 300))
        performer.perform(PressKeys((Receiver.MARK_KEY,)))
        return shared_receiver.events("mark")

    performer = Performer(wait_for(opened, "consent"), hold_s=0.01, ledger_path=home / "held.json", quiet=True)
    shared_receiver.forget()
    wait_for(is_reached, "the receiver's focus")
    bench = Bench(performer, shared_receiver)
    bench.perform(Click(Button.MIDDLE))  # a window manager that is still reading a changed layout holds clicks back
    wait_for(lambda: shared_receiver.events("release"), "a click")
    shared_receiver.forget()
    yield bench
    notices = bench.notices()
    performer.close()
    session.reset_input_settings()
    assert notices == []
