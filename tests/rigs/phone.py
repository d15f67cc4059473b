"""The phyphox app's remote interface, served on loopback. Like Android's, it can be slow to obey a start."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

from tests.rigs.xserver import wait_for

BUFFERS = ("acc_time", "accX", "accY", "accZ")


class Phone:
    def __init__(self):
        self.port, self.session, self.buffers = 0, 0, BUFFERS
        self.commands, self.bad_answers = [], []
        self.start_delay_s, self.already_measured_s, self.most_held = 0.0, 0.0, 0
        self._server, self._lock = None, threading.Lock()

    def __enter__(self):
        self.switch_on()
        return self

    def __exit__(self, *_):
        self.switch_off()

    @property
    def spec(self):
        return f"phyphox:127.0.0.1:{self.port}"

    def switch_on(self):
        phone = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                with phone._lock:
                    status, body = phone.bad_answers.pop(0) if phone.bad_answers else (200, phone._answer(self.path))
                self.send_response(status)
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *_):
                pass

        self._clear()
        self.session += 1
        self._server = HTTPServer(("127.0.0.1", self.port), Handler)
        self._server.handle_error = lambda *_: None  # the program hangs up on an answer that is too long
        self.port = self._server.server_port
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()

    def switch_off(self):
        if self._server:
            self._server.shutdown()
            self._server.server_close()
            self._server = None

    def wait_until_streaming(self):
        wait_for(lambda: self._following, "the program to ask for new samples")

    def send(self, block):
        with self._lock:
            if self._offset_s is None:
                self._offset_s = self._rows[-1][0] + 0.02 - block.times[0]
            rows = zip(block.times + self._offset_s, *(block.values.T * 9.80665), strict=True)
            self._rows += [[float(f"{value:.7e}") for value in row] for row in rows]
            self.most_held = max(self.most_held, len(self._rows))

    def _clear(self):
        self._rows, self.measuring, self._following, self._offset_s, self._start_at = [], False, False, None, None

    def _answer(self, path):
        query = dict(parse_qsl(urlsplit(path).query, keep_blank_values=True))
        if command := query.get("cmd"):
            self.commands.append(command)
            if command == "clear":
                self._clear()
                self.already_measured_s = 0.0
            self.measuring = False
            self._start_at = (self._start_at or time.monotonic() + self.start_delay_s) if command == "start" else None
            return b'{"result": true}'
        if self._start_at and time.monotonic() >= self._start_at:
            self.measuring, self._start_at = True, None
            self._rows = self._rows or [[self.already_measured_s + 0.01, 0.0, 0.0, 9.8]]
        if (after := query["acc_time"]) == "full":
            rows = self._rows
        elif after:
            assert all(query[name] == f"{after}|acc_time" for name in BUFFERS[1:])
            rows, self._following = [row for row in self._rows if row[0] > float(after)], True
        else:
            rows = self._rows[-1:] or [[None] * 4]
        buffers = {name: {"size": 0, "buffer": [row[at] for row in rows]} for at, name in enumerate(self.buffers)}
        status = {"session": f"{self.session:x}", "measuring": self.measuring, "timedRun": False, "countDown": 0}
        return json.dumps({"buffer": buffers, "status": status}).encode()
