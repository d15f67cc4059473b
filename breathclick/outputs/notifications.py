"""Notices through the operating system, for when breathclick has no window. They never take focus or block.

Not desktop-notifier: on macOS it shows nothing outside an app bundle, and a start-up error would then go unseen.
"""

import contextlib
import html
import subprocess
import sys
import threading

from breathclick.core.errors import BreathclickError
from breathclick.outputs.programs import start_program

TITLE = "breathclick"
TIMEOUT_S = 15.0

# Both scripts are fixed, and get the text from outside, so that it is never read as code.
_MACOS_SCRIPT = f'on run arguments\ndisplay notification (item 1 of arguments) with title "{TITLE}"\nend run'
_WINDOWS_SCRIPT = (
    "Add-Type -AssemblyName System.Windows.Forms, System.Drawing; $icon = New-Object Windows.Forms.NotifyIcon; "
    "$icon.Icon = [Drawing.SystemIcons]::Information; $icon.Visible = $true; "
    f"$icon.ShowBalloonTip(10000, '{TITLE}', $env:BREATHCLICK_NOTICE, 'None'); Start-Sleep 10; $icon.Dispose()"
)


def notify(text: str, urgent: bool = False) -> threading.Thread:
    """Without a notification service nothing is shown. Join the thread before exiting, to be sure it was sent."""
    thread = threading.Thread(target=_show, args=(text, urgent), name="notification", daemon=True)
    thread.start()
    return thread


def _show(text: str, urgent: bool) -> None:
    with contextlib.suppress(BreathclickError, subprocess.TimeoutExpired):
        if sys.platform == "win32":
            command = ["powershell", "-NoProfile", "-NonInteractive", "-Command", _WINDOWS_SCRIPT]
            start_program(command, {"BREATHCLICK_NOTICE": text}, hidden=True).wait(TIMEOUT_S)
        elif sys.platform == "darwin":
            start_program(["osascript", "-e", _MACOS_SCRIPT, "--", text]).wait(TIMEOUT_S)
        else:
            _show_on_session_bus(text, urgent)


def _show_on_session_bus(text: str, urgent: bool) -> None:
    from jeepney import DBusAddress, new_method_call
    from jeepney.io.blocking import open_dbus_connection

    name = "org.freedesktop.Notifications"
    service = DBusAddress("/org/freedesktop/Notifications", name, name)
    body = html.escape(text, quote=False)  # these services read the body as markup
    arguments = (TITLE, 0, TITLE, TITLE, body, list[str](), {"urgency": ("y", 2 if urgent else 1)}, -1)
    with contextlib.suppress(OSError, KeyError, ValueError, RuntimeError), open_dbus_connection() as bus:
        bus.send_and_get_reply(new_method_call(service, "Notify", "susssasa{sv}i", arguments), timeout=TIMEOUT_S)
