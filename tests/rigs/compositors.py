"""Private Wayland desktops with no screen: sway, and GNOME's compositor with its portal."""

import os
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from pathlib import Path

import pytest

from tests.rigs.xserver import TIMEOUT_S, wait_for

SIZE = 1280, 800
_PASSED_ON = "DISPLAY", "WAYLAND_DISPLAY", "XAUTHORITY", "XDG_RUNTIME_DIR", "DBUS_SESSION_BUS_ADDRESS", "SWAYSOCK"


class _Compositor:
    """Use it as a context manager. `variables` are what a program needs to run on it."""

    needs = ()

    def __init__(self):
        if missing := [name for name in ("dbus-run-session", "Xwayland", *self.needs) if not shutil.which(name)]:
            pytest.skip(f"needs {', '.join(missing)}")
        self._temporary = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)  # a socket's path must be short
        self.folder = Path(self._temporary.name)
        self.variables = {"XDG_SESSION_TYPE": "wayland", "LC_ALL": "C.UTF-8"}

    def _start(self, command, more, **user):
        own = {"PATH": os.environ["PATH"], "HOME": str(self.folder), "XDG_RUNTIME_DIR": str(self.folder)}
        own |= {"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={self.folder}/none"}
        with (self.folder / "log").open("wb") as log:
            self._session = subprocess.Popen(
                ["dbus-run-session", *command],
                env=own | self.variables | more,
                stdout=log,
                stderr=log,
                cwd=self.folder,
                start_new_session=True,
                **user,
            )
        try:
            wait_for((self.folder / "ready").exists, "the compositor")
        except BaseException:
            self.__exit__()
            raise
        told = dict(line.partition("=")[::2] for line in (self.folder / "env").read_text().splitlines())
        self.variables |= {name: told[name] for name in _PASSED_ON if name in told}

    @property
    def env(self):
        return os.environ | self.variables

    def run(self, *command):
        return subprocess.run(command, env=self.env, capture_output=True, text=True, timeout=TIMEOUT_S).stdout.strip()

    def __exit__(self, *_):
        os.killpg(self._session.pid, signal.SIGKILL)
        self._session.wait()
        self._temporary.cleanup()


class Sway(_Compositor):
    needs = "sway", "grim", "xhost"
    types_any_character = True

    def __enter__(self):
        """sway refuses to run as root."""
        startup = "xhost +si:localuser:root && env > env && touch ready"
        lines = ["output HEADLESS-1 resolution {}x{}".format(*SIZE), "xwayland force", "default_border none"]
        (self.folder / "config").write_text("\n".join([*lines, f"exec {startup}\n"]))
        user = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
        if user:
            os.chown(self.folder, user["user"], user["group"])
        headless = {"WLR_BACKENDS": "headless", "WLR_RENDERER": "pixman", "WLR_LIBINPUT_NO_DEVICES": "1"}
        self._start(["sway", "-c", "config"], headless, **user)
        return self

    def set_layout(self, layouts, active=0, options=""):
        for setting in (f'xkb_layout "{layouts}"', f'xkb_options "{options}"', f"xkb_switch_layout {active}"):
            self.run("swaymsg", f"input type:keyboard {setting}")
        time.sleep(0.3)  # nobody changes the settings in the middle of a word

    def set_left_handed(self, state="enabled"):
        self.run("swaymsg", f"input type:pointer left_handed {state}")

    def reset_input_settings(self):
        self.set_layout("us")
        self.set_left_handed("disabled")

    def screenshot(self, path):
        self.run("grim", str(path))


class Mutter(_Compositor):
    """Somebody sits at it who agrees to every request for remote control, through the accessibility tree."""

    needs = "mutter", "pipewire", "wireplumber"

    types_any_character = False

    def __init__(self):
        super().__init__()
        self._ended = threading.Event()
        self.variables["XDG_CURRENT_DESKTOP"] = "GNOME"

    def __enter__(self):
        mutter = "mutter --headless --wayland --virtual-monitor {}x{} --wayland-display wl-test".format(*SIZE)
        script = f"pipewire & wireplumber & {mutter} -- sh -c 'env > env; touch ready; sleep 3600'"
        self._start(["sh", "-c", script], {"WAYLAND_DISPLAY": "wl-test", "GSETTINGS_BACKEND": "memory"})
        self._person = threading.Thread(target=self._keep_agreeing, daemon=True)
        self._person.start()
        return self

    def __exit__(self, *_):
        self._ended.set()
        super().__exit__()

    def set_layout(self, layouts, active=0, options=""):
        pytest.skip("mutter without GNOME Shell has only the American layout")

    def set_left_handed(self):
        pytest.skip("mutter applies that setting to real mice alone")

    def reset_input_settings(self):
        pass

    def screenshot(self, path):
        """One frame of a screen cast."""
        from jeepney import DBusAddress, MatchRule, message_bus, new_method_call
        from jeepney.io.blocking import open_dbus_connection

        def call(where, interface, *method):
            name = "org.gnome.Mutter.ScreenCast"
            return bus.send_and_get_reply(new_method_call(DBusAddress(where, name, name + interface), *method)).body

        with open_dbus_connection(self.variables["DBUS_SESSION_BUS_ADDRESS"]) as bus:
            (session,) = call("/org/gnome/Mutter/ScreenCast", "", "CreateSession", "a{sv}", ({},))
            call(session, ".Session", "RecordMonitor", "sa{sv}", ("", {}))
            rule = MatchRule(type="signal", member="PipeWireStreamAdded")
            bus.send_and_get_reply(message_bus.AddMatch(rule))
            with bus.filter(rule) as signals:
                call(session, ".Session", "Start")
                (stream,) = bus.recv_until_filtered(signals, timeout=TIMEOUT_S).body
            frame = f"pipewiresrc path={stream} num-buffers=1 ! videoconvert ! pngenc ! filesink"
            self.run("gst-launch-1.0", *frame.split(), f"location={path}")

    def _keep_agreeing(self):
        from jeepney import DBusAddress, MessageType, Properties, new_method_call
        from jeepney.io.blocking import open_dbus_connection

        def ask(bus, message):
            reply = bus.send_and_get_reply(message, timeout=TIMEOUT_S)
            return None if reply.header.message_type is MessageType.error else reply.body[0]

        def node(name, path, interface="Accessible"):
            return DBusAddress(path, name, f"org.a11y.atspi.{interface}")

        def below(place):
            for child in ask(tree, new_method_call(node(*place), "GetChildren")) or ():
                name = ask(tree, Properties(node(*child)).get("Name")) or ("s", "")
                yield ask(tree, new_method_call(node(*child), "GetRoleName")), name[1], child
                yield from below(child)

        with open_dbus_connection(self.variables["DBUS_SESSION_BUS_ADDRESS"]) as session:
            address = ask(
                session, new_method_call(DBusAddress("/org/a11y/bus", "org.a11y.Bus", "org.a11y.Bus"), "GetAddress")
            )
        try:
            with open_dbus_connection(address) as tree:
                while not self._ended.wait(0.5):
                    nodes = list(below(("org.a11y.atspi.Registry", "/org/a11y/atspi/accessible/root")))
                    share = [place for role, name, place in nodes if role == "button" and "Share" in name]
                    if share:
                        for place in (
                            *(place for role, _, place in nodes if role in ("check box", "switch")),
                            share[0],
                        ):
                            ask(tree, new_method_call(node(*place, "Action"), "DoAction", "i", (0,)))
                            time.sleep(0.3)
                        time.sleep(1)
        except OSError:
            if not self._ended.is_set():
                raise
