"""Chooses the way to press keys by what this desktop offers, or says what stands in the way."""

import contextlib
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass

from breathclick.core.errors import BreathclickError
from breathclick.outputs.desktops.contract import Desktop

UINPUT = "/dev/uinput"
_ALLOW_UINPUT = 'run "sudo sh installers/linux/allow-uinput.sh" once, then log in again'
NO_WAY = (
    "This Wayland desktop offers no way to press keys. On GNOME or KDE, install the package xdg-desktop-portal-gnome "
    f"or xdg-desktop-portal-kde. On any desktop, you can instead {_ALLOW_UINPUT}."
)
CONSENT_AT_EACH_START = (
    "This desktop asks for consent each time that breathclick starts, which takes a hand, so a restart would strand "
    f"the user. To avoid that, {_ALLOW_UINPUT}; or log in to an X11 session, or update the desktop."
)


@dataclass(frozen=True)
class Backend:
    words: str
    open: Callable[[], Desktop]
    asks_consent: bool = False
    warning: str = ""


def on_wayland() -> bool:
    """DISPLAY is usually set there too, but reaches only the programs that still run on X11."""
    session = os.environ.get("XDG_SESSION_TYPE")
    return sys.platform == "linux" and (session == "wayland" or (session != "x11" and "WAYLAND_DISPLAY" in os.environ))


def choose_backend() -> Backend:
    """Asks the user nothing."""
    if sys.platform == "win32":
        from breathclick.outputs.desktops.windows import WindowsDesktop

        return Backend("Windows' own input", WindowsDesktop)
    elif sys.platform == "darwin":  # noqa: RET505 - mypy skips another system's code only in such a chain
        from breathclick.outputs.desktops.macos import MacDesktop

        return Backend("macOS' own input", MacDesktop)
    elif on_wayland():
        return _wayland_backend()
    else:
        from breathclick.outputs.desktops.x11.desktop import X11Desktop

        return Backend("X11", X11Desktop)


def _wayland_backend() -> Backend:
    """Those that need nobody's consent come first."""
    from breathclick.outputs.desktops.wayland import portal_session, wlroots
    from breathclick.outputs.desktops.wayland.connection import Connection
    from breathclick.outputs.desktops.wayland.portal import PortalDesktop

    with contextlib.closing(Connection()) as wayland:
        if wayland.interfaces.keys() >= set(wlroots.INTERFACES):
            return Backend("the compositor's virtual keyboard and pointer", wlroots.WlrootsDesktop)
    if os.access(UINPUT, os.W_OK):
        from breathclick.outputs.desktops.wayland.uinput import UinputDesktop

        return Backend("uinput", UinputDesktop)
    if not (version := portal_session.portal_version()):
        raise BreathclickError(NO_WAY)
    warning = CONSENT_AT_EACH_START * (version < portal_session.REMEMBERS_FROM_VERSION)
    return Backend("the remote desktop portal", PortalDesktop, asks_consent=True, warning=warning)


def open_desktop() -> Desktop:
    return choose_backend().open()
