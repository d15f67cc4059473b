"""A private X server with a window manager, and separate programs that report the input that reaches them."""

import contextlib
import ctypes
import os
import re
import shutil
import subprocess
import time
from dataclasses import dataclass

import pytest

TIMEOUT_S = 60
CORE_KEYBOARD = 0x100
_EVENT = re.compile(
    r"(?P<kind>(?:Key|Button)(?:Press|Release)) event, serial \d+, synthetic (?P<synthetic>YES|NO).*?"
    r"time (?P<time>\d+),.*?root:\((?P<x>-?\d+),(?P<y>-?\d+)\),\s+state (?P<state>0x\w+), "
    r"(?:keycode \d+ \(keysym 0x\w+, (?P<key>[^)]+)\)|button (?P<button>\d+),)",
    re.DOTALL,
)


def wait_for(condition, what="the condition"):
    """The condition's first true value."""
    deadline = time.monotonic() + TIMEOUT_S
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.03)
    return value


@dataclass(frozen=True)
class InputEvent:
    kind: str  # KeyPress, KeyRelease, ButtonPress or ButtonRelease
    name: str  # a keysym such as "Right" or "eacute", or "button1"
    state: int  # the modifier mask: 1 is Shift and 4 is Control
    x: int
    y: int
    time_ms: int
    synthetic: bool


class Xev:
    def __init__(self, log):
        self._log = log

    def events(self):
        return [
            InputEvent(
                found["kind"],
                found["key"] or f"button{found['button']}",
                int(found["state"], 16),
                int(found["x"]),
                int(found["y"]),
                int(found["time"]),
                found["synthetic"] == "YES",
            )
            for found in _EVENT.finditer(self._log.read_text(errors="replace"))
        ]

    def presses(self):
        return [event.name for event in self.events() if event.kind.endswith("Press")]

    def wait_for_presses(self, count):
        wait_for(lambda: len(self.presses()) >= count, f"{count} presses")
        return self.presses()


class Xterm:
    """A text field: each line reaches `text` once Enter has ended it, with Backspace applied."""

    def __init__(self, file):
        self._file = file

    def text(self):
        return self._file.read_text(encoding="utf-8", errors="replace")

    def wait_for_lines(self, count=1):
        wait_for(lambda: self.text().count("\n") >= count, f"{count} lines")
        return self.text().splitlines()


class XServer:
    """Use it as a context manager. `env` is the environment for any program that is to run on it."""

    types_any_character = True

    def __init__(self, folder, size=(1280, 800), layout=None, window_manager=True):
        needed = ("Xvfb", "openbox", "xev", "xterm", "xdotool", "setxkbmap")
        if missing := [name for name in needed if not shutil.which(name)]:
            pytest.skip(f"needs {', '.join(missing)}")
        self._folder, self._size, self._layout, self._window_manager = folder, size, layout, window_manager
        self._processes, self._keyboard_was_used = [], False
        self.display = ""
        self.env = {name: value for name, value in os.environ.items() if name != "WAYLAND_DISPLAY"}
        self.env |= {"HOME": str(folder), "LC_ALL": "C.UTF-8", "XDG_SESSION_TYPE": "x11", "QT_QPA_PLATFORM": "xcb"}

    def __enter__(self):
        with contextlib.ExitStack() as on_failure:
            on_failure.push(self)
            self._folder.mkdir(parents=True, exist_ok=True)
            number = self._folder / "display"
            screen = "{}x{}x24".format(*self._size)
            self.start("Xvfb", "-displayfd", "1", "-screen", "0", screen, "-nolisten", "tcp", "-noreset", log=number)
            wait_for(lambda: number.read_text().endswith("\n"), "Xvfb")
            self.display = self.env["DISPLAY"] = f":{number.read_text().strip()}"
            if self._layout:
                self.set_layout(self._layout)
            if self._window_manager:
                ready = self._folder / "openbox-ready"
                ready.unlink(missing_ok=True)
                self.start("openbox", "--sm-disable", "--startup", f"touch '{ready}'")
                wait_for(ready.exists, "openbox")
            on_failure.pop_all()
        return self

    def __exit__(self, *_):
        for process in reversed(self._processes):
            self.stop(process)

    def start(self, *command, log=None):
        """Starts a program on this server, and stops it at the end."""
        with open(log or os.devnull, "wb") as output:  # noqa: PTH123
            process = subprocess.Popen(command, env=self.env, stdout=output, stderr=subprocess.DEVNULL)
        self._processes.append(process)
        return process

    def stop(self, process):
        process.terminate()
        try:
            process.wait(5)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()

    def run(self, *command):
        done = subprocess.run(command, env=self.env, capture_output=True, text=True, timeout=TIMEOUT_S, check=False)
        return done.stdout.strip()

    def set_layout(self, layouts, active=0, options=""):
        if not self._keyboard_was_used:  # XTEST's keyboard takes on a layout only once it has been used
            self.run("xdotool", "key", "Shift_L")
            self._keyboard_was_used = True
        self.run("setxkbmap", "-layout", layouts, "-option", "", "-option", options)
        xlib = ctypes.CDLL("libX11.so.6")
        xlib.XOpenDisplay.restype = ctypes.c_void_p
        display = ctypes.c_void_p(xlib.XOpenDisplay(self.display.encode()))
        xlib.XkbLockGroup(display, CORE_KEYBOARD, active)
        xlib.XCloseDisplay(display)

    def set_left_handed(self, order=(3, 2, 1)):
        with self._connection() as connection:
            connection.set_pointer_mapping([*order, *connection.get_pointer_mapping()[3:]])

    def reset_input_settings(self):
        self.set_layout("us")
        self.set_left_handed((1, 2, 3))

    def screenshot(self, path):
        from PIL import ImageGrab

        ImageGrab.grab(xdisplay=self.display).save(path)

    def xev(self, geometry="400x400+0+0"):
        """A focused window under the pointer, which logs keys and buttons."""
        title = f"xev-{len(self._processes)}"
        log = self._folder / f"{title}.log"
        events = ("-event", "keyboard", "-event", "button")
        self.start("stdbuf", "-oL", "xev", "-name", title, "-geometry", geometry, *events, log=log)
        self.focus(title)
        return Xev(log)

    def xterm(self, geometry="60x10+500+100"):
        title = f"xterm-{len(self._processes)}"
        file = self._folder / f"{title}.txt"
        reader = ("sh", "-c", 'stty iutf8; exec cat > "$0"', str(file))
        self.start("xterm", "-u8", "-T", title, "-xrm", "*ptyInitialErase: true", "-geometry", geometry, "-e", *reader)
        wait_for(file.exists, "xterm")
        self.focus(title)
        return Xterm(file)

    def focus(self, title):
        window = wait_for(lambda: self.run("xdotool", "search", "--onlyvisible", "--name", f"^{title}$"), title)
        self.run("xdotool", "mousemove", "--window", window, "100", "60")

        def focused():
            self.run("xdotool", "windowactivate" if self._window_manager else "windowfocus", window)
            return self.focused_title() == title

        wait_for(focused, f"focus on {title}")

    def focused_title(self):
        return self.run("xdotool", "getwindowfocus", "getwindowname")

    def held(self):
        """The key codes that are down, and the buttons as "button1" and so on. Empty when nothing is stuck."""
        with self._connection() as connection:
            keymap, mask = connection.query_keymap(), connection.screen().root.query_pointer().mask
        keys = {code for code in range(256) if keymap[code // 8] >> code % 8 & 1}
        return keys | {f"button{number}" for number in (1, 2, 3) if mask >> (7 + number) & 1}

    def pointer(self):
        with self._connection() as connection:
            found = connection.screen().root.query_pointer()
        return found.root_x, found.root_y

    def _connection(self):
        from Xlib.display import Display

        return contextlib.closing(Display(self.display))
