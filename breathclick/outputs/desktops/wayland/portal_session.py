"""A session with the desktop's RemoteDesktop portal, which a person must consent to.

Newer portals give a token with which the next session needs no consent.
"""

import contextlib
import json
import queue
import secrets
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jeepney import DBusAddress, MatchRule, MessageType, Properties, message_bus, new_method_call
from jeepney.io.threading import DBusRouter, RouterClosed, open_dbus_connection

from breathclick.core import storage
from breathclick.core.errors import BreathclickError
from breathclick.core.folders import user_folder
from breathclick.outputs.desktops.contract import DesktopLostError

FORMAT = 1
REMEMBERS_FROM_VERSION = 2
TIMEOUT_S = 5.0
STARTING_S = 30.0  # the portal is started by its first call
REFUSED = "The desktop did not let breathclick press keys; start breathclick again, and allow remote interaction."
ENDED = "The desktop has stopped breathclick's remote control. It asks again now."
_PORTAL = "org.freedesktop.portal"
_KEYBOARD_AND_POINTER, _MONITORS, _UNTIL_REVOKED = 3, 1, 2


@dataclass(frozen=True)
class Monitor:
    stream: int
    left: int
    top: int
    width: int
    height: int


def _address(interface: str) -> DBusAddress:
    return DBusAddress("/org/freedesktop/portal/desktop", f"{_PORTAL}.Desktop", f"{_PORTAL}.{interface}")


def portal_version() -> int:
    """0 where there is no such portal."""
    with contextlib.suppress(OSError, KeyError, ValueError, RuntimeError), open_dbus_connection() as bus:
        with DBusRouter(bus) as router:
            reply = router.send_and_get_reply(Properties(_address("RemoteDesktop")).get("version"), timeout=TIMEOUT_S)
        return 0 if reply.header.message_type is MessageType.error else int(reply.body[0][1])
    return 0


def token_path() -> Path:
    return user_folder() / "remote-control.json"


class PortalSession:
    """It asks on a thread of its own, since a person may take any time to answer."""

    def __init__(self) -> None:
        self.monitors: list[Monitor] = []
        self.problem: str | None = None
        self.answered = threading.Event()
        self._bus = open_dbus_connection()
        self._router, self._handle = DBusRouter(self._bus), ""
        threading.Thread(target=self._begin, name="portal consent", daemon=True).start()

    def notify(self, method: str, signature: str, *arguments: object) -> None:
        self._call(
            "RemoteDesktop", f"Notify{method}", f"oa{{sv}}{signature}", (self._handle, {}, *arguments), TIMEOUT_S
        )

    def close(self) -> None:
        self._router.close()
        self._bus.close()

    def _begin(self) -> None:
        try:
            naming = {"session_handle_token": _new_name()}
            self._handle = handle = self._ask("RemoteDesktop", "CreateSession", "a{sv}", naming)["session_handle"]
            devices: dict[str, Any] = {"types": ("u", _KEYBOARD_AND_POINTER), "persist_mode": ("u", _UNTIL_REVOKED)}
            if token := _stored_token():
                devices["restore_token"] = "s", token
            self._ask("RemoteDesktop", "SelectDevices", "oa{sv}", handle, devices)
            # The pointer can be put at a place only on a monitor that is shared. No picture is ever read.
            self._ask(
                "ScreenCast", "SelectSources", "oa{sv}", handle, {"types": ("u", _MONITORS), "multiple": ("b", True)}
            )
            granted = self._ask("RemoteDesktop", "Start", "osa{sv}", handle, "", {})
            if granted.get("devices", 0) & _KEYBOARD_AND_POINTER != _KEYBOARD_AND_POINTER:
                raise BreathclickError(REFUSED)
            self.monitors = [
                Monitor(stream, *facts.get("position", ("", (0, 0)))[1], *facts["size"][1])
                for stream, facts in granted.get("streams", ())
                if "size" in facts
            ]
            if renewed := granted.get("restore_token"):  # each serves once
                with contextlib.suppress(BreathclickError):
                    storage.write_atomically(token_path(), json.dumps({"format": FORMAT, "token": renewed}).encode())
        except BreathclickError:
            self.problem = REFUSED
        finally:
            self.answered.set()

    def _ask(self, interface: str, method: str, signature: str, *arguments: Any) -> dict[str, Any]:
        """A call whose answer comes later, as a signal. Its last argument holds options."""
        arguments = *arguments[:-1], arguments[-1] | {"handle_token": _new_name()}
        rule = MatchRule(type="signal", interface=f"{_PORTAL}.Request", member="Response")
        self._router.send(message_bus.AddMatch(rule))
        with self._router.filter(rule, queue=queue.Queue()) as responses:
            self._call(interface, method, signature, arguments, STARTING_S)
            refused, results = responses.get().body
        if refused:
            raise BreathclickError(REFUSED)
        return {name: value for name, (_, value) in results.items()}

    def _call(self, interface: str, method: str, signature: str, arguments: tuple[object, ...], seconds: float) -> None:
        try:
            call = new_method_call(_address(interface), method, signature, arguments)
            reply = self._router.send_and_get_reply(call, timeout=seconds)
        except (OSError, RouterClosed) as error:
            raise DesktopLostError(ENDED) from error
        if reply.header.message_type is MessageType.error:
            raise DesktopLostError(ENDED)


def _new_name() -> tuple[str, str]:
    return "s", f"breathclick{secrets.token_hex(4)}"


def _stored_token() -> str:
    """Without one the desktop simply asks."""
    with contextlib.suppress(BreathclickError, ValueError, KeyError, TypeError, RecursionError):
        token = json.loads(storage.read_bytes(token_path(), 4096))["token"]
        return token if isinstance(token, str) and token.isascii() and token.isprintable() else ""
    return ""
