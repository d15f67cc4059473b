import json
import queue
import shutil
import ssl
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from breathclick.control.effects import SendHelp
from breathclick.control.settings import HelpSettings, WebhookStyle
from breathclick.outputs.help_senders import HelpSenders
from tests.rigs.xserver import TIMEOUT_S

MESSAGE = 'Hilfe, "Zoë"\r\nX-Evil: 1 $(touch x) {0}'


@pytest.fixture
def webhook(monkeypatch):
    """Answers with each status that is put into `statuses`, and waits while there is none."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            server.posts.append((self.path, self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
            if status := server.statuses.get(timeout=TIMEOUT_S):
                self.send_response(status)
                self.send_header("Location", "/elsewhere")
                self.end_headers()

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "*")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.posts, server.statuses, server.url = [], queue.Queue(), f"http://127.0.0.1:{server.server_port}/topic"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def send(**settings):
    reports = queue.Queue()
    HelpSenders(reports.put, waits_s=(0, 0, 0)).send(SendHelp(HelpSettings(**settings), "help", MESSAGE))
    return lambda: reports.get(timeout=TIMEOUT_S)


def test_ntfy_gets_the_message_as_the_body_and_the_password_as_a_header(webhook):
    webhook.statuses.put(200)
    assert send(webhook_url=webhook.url.replace("//", "//me:p%40ss@") + "é")().state == "arrived"
    ((path, headers, body),) = webhook.posts
    assert (path, body.decode(), headers["Priority"]) == ("/topic%C3%A9", MESSAGE, "urgent")
    assert (headers["Authorization"], headers["X-Evil"]) == ("Basic bWU6cEBzcw==", None)


def test_home_assistant_gets_json(webhook):
    webhook.statuses.put(200)
    send(webhook_url=webhook.url, webhook_style=WebhookStyle.JSON)()
    posted = json.loads(webhook.posts[0][2])
    assert (posted["reason"], posted["message"]) == ("help", MESSAGE)


@pytest.mark.parametrize(("last", "ending"), [(204, "arrived"), (404, "failed")])
def test_errors_redirects_and_dropped_connections_are_retried(webhook, last, ending):
    for status in (500, 302, None, last):
        webhook.statuses.put(status)
    report = send(webhook_url=webhook.url)
    reports = [report() for _ in range(4)]
    assert [each.state for each in reports] == ["retrying", "retrying", "retrying", ending]
    assert not any("topic" in each.text for each in reports)


def test_a_webhook_that_does_not_answer_holds_up_nothing_else(webhook, tmp_path):
    script = (
        "import os, pathlib, sys; pathlib.Path(sys.argv[1]).write_bytes(os.environ['BREATHCLICK_MESSAGE'].encode())"
    )
    report = send(webhook_url=webhook.url, command=(sys.executable, "-c", script, str(tmp_path / "told")))
    first = report()
    assert (first.channel, first.state) == ("command", "arrived")
    assert (tmp_path / "told").read_bytes().decode() == MESSAGE
    webhook.statuses.put(200)
    assert report().channel == "webhook"


def test_a_missing_command_is_reported(tmp_path):
    report = send(command=(str(tmp_path / "ring"),))
    reports = [report() for _ in range(3)]
    assert reports[-1].state == "failed"
    assert "ring could not be started" in reports[-1].text


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("openssl"), reason="needs OpenSSL's own store")
@pytest.mark.parametrize("trusted", [True, False])
def test_https_goes_by_the_systems_certificates(webhook, tmp_path, monkeypatch, trusted):
    key, certificate = tmp_path / "key", tmp_path / "certificate"
    making = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*making.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    accept = webhook.get_request
    webhook.get_request = lambda: (context.wrap_socket((pair := accept())[0], server_side=True), pair[1])
    if trusted:
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    webhook.statuses.put(200)
    report = send(webhook_url=webhook.url.replace("http", "https"))
    last = next(state for state in iter(lambda: report().state, None) if state in ("arrived", "failed"))
    assert (last, len(webhook.posts)) == (("arrived", 1) if trusted else ("failed", 0))
