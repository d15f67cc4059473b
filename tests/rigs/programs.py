"""Real programs with real accessibility trees, on a private X server. Each reports its own layout and clicks."""

import contextlib
import json
import os
import queue
import random
import shutil
import signal
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from breathclick.control.inquiries import Area
from tests.rigs.xserver import TIMEOUT_S, XServer, wait_for

SIZE = 1366, 768
BUS_SERVICE = Path("/usr/share/dbus-1/services/org.a11y.Bus.service")
WORDS = "river garden window letter music summer bridge market island doctor yellow winter silver forest".split()  # noqa: SIM905
_SCRIPT = """<meta charset=utf-8><body style="font: 16px/1.6 sans-serif; margin: 14px 30px">%s<script>
const tell = facts => fetch("/", {method: "POST", body: JSON.stringify(facts)});
const all = [...document.querySelectorAll("a, button, input, select")];
all.forEach((one, number) => {
  one.onclick = event => { if (one.href) event.preventDefault(); tell({clicked: number}); };
  one.onchange = one.oninput = () => tell({value: one.value});
});
onscroll = () => tell({scrolled: scrollY});
setTimeout(() => tell({places: all.map(one => one.getBoundingClientRect()).filter(at => at.bottom < innerHeight).map(
  at => [at.x + screenX, at.y + screenY + outerHeight - innerHeight, at.width, at.height].map(Math.round))}), 500);
(async () => { while (true) eval(await (await fetch("/script")).text()); })();
</script>"""


def article(targets, seed=0, real_words=False):
    """Links among running text, and some buttons. Up to 200 are in view at once."""
    rng, parts = random.Random(seed), []
    for _ in range(targets):
        word = rng.choice(WORDS)[:3] + rng.choice(WORDS)[-3:]  # as on real pages, most names differ
        word = rng.choice(WORDS) if real_words else word
        control = f"<button>{word}</button>" if rng.random() < 0.1 else f'<a href="#{word}">{word}</a>'
        parts += [*rng.choices(WORDS, k=rng.randint(0, max(1, 400 // targets))), control]
    return " ".join(parts)


class Reports:
    """What a program has said about itself."""

    def __init__(self):
        self.told = []

    def all(self, name):
        return [facts[name] for facts in self.told if name in facts]

    def places(self):
        return [Area(*place) for place in wait_for(lambda: self.all("places"), "its layout")[-1]]


class Browser(Reports):
    def __init__(self, desktop, folder):
        super().__init__()
        browser, self._page, self._scripts = self, "", queue.SimpleQueue()

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                text = browser._scripts.get() if self.path == "/script" else _SCRIPT % browser._page
                with contextlib.suppress(OSError):
                    self.send_response(200)
                    self.send_header("Content-Type", "text/html")
                    self.end_headers()
                    self.wfile.write(text.encode())

            def do_POST(self):
                browser.told.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
                self.send_response(204)
                self.end_headers()

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        threading.Thread(target=self._server.serve_forever, daemon=True).start()
        quiet = ["--no-first-run", "--disable-background-networking", "--disable-component-update", "--test-type"]
        quiet += ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        self.process = desktop.start(
            *("chromium", "--no-sandbox", "--disable-gpu", "--start-maximized", "--password-store=basic", *quiet),
            f"--user-data-dir={folder}",
            f"http://127.0.0.1:{self._server.server_port}/",
        )
        self.places()

    def show(self, body):
        """Returns where its controls lie, for those that are in view."""
        self._page, self.told = body, []
        self.run("scrollTo(0, 0); location.reload(); throw 0")
        return self.places()

    def run(self, script):
        self._scripts.put(script)

    def close(self):
        self._server.shutdown()
        self._server.server_close()


class GtkForm(Reports):
    def __init__(self, desktop, log):
        self._log = log
        self.process = desktop.start(sys.executable, str(Path(__file__).with_name("gtk_form.py")), log=log)
        self.places()

    @property
    def told(self):
        return [json.loads(line) for line in self._log.read_text().splitlines(keepends=True) if line.endswith("\n")]


class AccessibleDesktop(XServer):
    """With a session bus and the accessibility bus. `variables` let this process use them too."""

    def __init__(self, folder):
        super().__init__(folder, SIZE)
        if not (BUS_SERVICE.exists() and shutil.which("chromium") and shutil.which("dbus-daemon")):
            pytest.skip("needs chromium, dbus and at-spi2-core")
        self._browser = None

    def __enter__(self):
        super().__enter__()
        self.env |= {"GSETTINGS_BACKEND": "memory", "XDG_RUNTIME_DIR": str(self._folder), "GTK_USE_PORTAL": "0"}
        self.env |= {"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={self._folder}/none"}
        self.env |= {"XDG_DATA_HOME": str(self._folder), "XDG_DATA_DIRS": str(self._folder)}
        command = ["dbus-daemon", "--session", "--nofork", "--print-address"]
        self._bus = subprocess.Popen(
            command,
            env=self.env | {"XDG_DATA_DIRS": ""},
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self.env["DBUS_SESSION_BUS_ADDRESS"] = self._bus.stdout.readline().decode().strip()
        self.variables = {name: value for name, value in self.env.items() if os.environ.get(name) != value}
        self.env["XDG_DATA_DIRS"] = "/usr/share"  # the programs need their themes
        return self

    def __exit__(self, *_):
        if self._browser:
            self._browser.close()
        super().__exit__()
        os.killpg(self._bus.pid, signal.SIGTERM)
        self._bus.communicate(timeout=TIMEOUT_S)

    def browser(self):
        self._browser = Browser(self, self._folder / "chromium")
        return self._browser

    def gtk_form(self):
        return GtkForm(self, self._folder / "form.log")

    def install(self, name, command=None):
        """An entry in the applications menu. Starting it makes the file that is returned."""
        started, folder = self._folder / f"{name} started", self._folder / "applications"
        folder.mkdir(exist_ok=True)
        command = command or f'touch "{started}" %U'
        (folder / f"{name}.desktop").write_text(f"[Desktop Entry]\nType=Application\nName={name}\nExec={command}\n")
        return started
