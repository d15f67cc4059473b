"""Sends a call for help by webhook and by command, each on a thread of its own, so that neither delays the alarm."""

import base64
import json
import subprocess
import threading
from collections.abc import Callable, Sequence
from datetime import datetime
from urllib.parse import quote, unquote, urlsplit

from breathclick.control.effects import SendHelp
from breathclick.control.settings import WebhookStyle
from breathclick.control.view import Delivery, DeliveryState
from breathclick.core.errors import BreathclickError
from breathclick.outputs.programs import start_program

TIMEOUT_S = 10.0
COMMAND_TIMEOUT_S = 60.0
WAITS_S = (2, 5, 10, 20, 30, *[60] * 14)  # a quarter of an hour in all
COMMAND_TRIES = 3  # each try may ring somebody's phone
_SENTENCES = {
    ("webhook", DeliveryState.ARRIVED): "The call for help arrived at the webhook.",
    ("webhook", DeliveryState.RETRYING): "The help webhook is tried again.",
    ("webhook", DeliveryState.FAILED): "The help webhook failed.",
    ("command", DeliveryState.ARRIVED): "The call for help was passed on by the command.",
    ("command", DeliveryState.RETRYING): "The help command is tried again.",
    ("command", DeliveryState.FAILED): "The help command failed.",
}


class HelpSenders:
    def __init__(self, report: Callable[[Delivery], None], waits_s: Sequence[float] = WAITS_S) -> None:
        self._report, self._waits_s = report, waits_s
        self._stop = threading.Event()

    def send(self, call: SendHelp) -> None:
        """Gives up on any earlier call that is still being tried."""
        self.close()
        self._stop = threading.Event()
        for channel in call.settings.channels:
            threading.Thread(target=self._keep_trying, args=(channel, call, self._stop), daemon=True).start()

    def close(self) -> None:
        self._stop.set()

    def _keep_trying(self, channel: str, call: SendHelp, stop: threading.Event) -> None:
        def tell(state: DeliveryState, *problem: str) -> None:
            self._report(Delivery(channel, state, " ".join([_SENTENCES[channel, state], *problem])))

        attempt, waits_s = (
            (_post, self._waits_s) if channel == "webhook" else (_run, self._waits_s[: COMMAND_TRIES - 1])
        )
        for wait_s in (*waits_s, None):
            problem = attempt(call)
            if problem is None:
                tell(DeliveryState.ARRIVED)
                return
            if wait_s is None:
                tell(DeliveryState.FAILED, problem)
                return
            tell(DeliveryState.RETRYING, problem)
            if stop.wait(wait_s):
                return


def _post(call: SendHelp) -> str | None:
    """What went wrong, if anything. It never quotes the address, which is the webhook's only secret."""
    import http.client
    import ssl
    import urllib.error
    import urllib.request

    import truststore

    address = urlsplit(call.settings.webhook_url)
    if call.settings.webhook_style is WebhookStyle.JSON:
        time = datetime.now().astimezone().isoformat(timespec="seconds")
        body = json.dumps({"reason": call.reason, "message": call.message, "time": time})
        headers = {"Content-Type": "application/json"}
    else:
        body = call.message
        headers = {"Content-Type": "text/plain; charset=utf-8", "Title": "breathclick", "Priority": "urgent"}
    if address.username is not None:
        credentials = unquote(f"{address.username}:{address.password or ''}").encode()
        headers["Authorization"] = f"Basic {base64.b64encode(credentials).decode()}"
    path, query = (quote(part, safe="%/:=&?@+,;") for part in (address.path, address.query))
    url = address._replace(netloc=address.netloc.rpartition("@")[2], path=path, query=query).geturl()

    # Without a handler for redirects: following one would turn the POST into a GET, and report a lost call as arrived.
    opener = urllib.request.OpenerDirector()
    opener.add_handler(urllib.request.ProxyHandler())
    opener.add_handler(urllib.request.HTTPHandler())
    # The system's certificates: Python's own list is empty in a bundle, and as python.org installs it on macOS.
    opener.add_handler(urllib.request.HTTPSHandler(context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)))
    try:
        with opener.open(
            urllib.request.Request(url, body.encode(errors="replace"), headers), timeout=TIMEOUT_S
        ) as reply:
            return None if 200 <= reply.status < 300 else f"It answered with status {reply.status}; check its address."
    except (OSError, ValueError, http.client.HTTPException):
        return "It cannot be reached; check the network and its address."


def _run(call: SendHelp) -> str | None:
    variables = {"BREATHCLICK_REASON": call.reason, "BREATHCLICK_MESSAGE": call.message}
    try:
        status = start_program(call.settings.command, variables, hidden=True).wait(COMMAND_TIMEOUT_S)
    except BreathclickError as error:
        return str(error)
    except subprocess.TimeoutExpired:
        return None  # one that rings until it is stopped is doing its job
    return f"It ended with error {status}." if status else None
