"""The X server's keyboard: its keymap and its state, through the XKB extension, which python-xlib lacks."""

from ctypes import c_void_p
from dataclasses import dataclass

from Xlib.display import Display
from Xlib.error import ConnectionClosedError, DisplayError
from Xlib.ext import xinput
from Xlib.protocol import rq

from breathclick.core.errors import BreathclickError
from breathclick.outputs.desktops.keymap import Keymap, system_library, xkb_context

_CORE_KEYBOARD = 0x100
_REPLY_HEAD = rq.ReplyCode(), rq.Pad(1), rq.Card16("sequence_number"), rq.ReplyLength()


class _UseExtension(rq.ReplyRequest):  # type: ignore[misc]
    _request = rq.Struct(rq.Card8("opcode"), rq.Opcode(0), rq.RequestLength(), rq.Card16("major"), rq.Pad(2))
    _reply = rq.Struct(*_REPLY_HEAD, rq.Pad(24))


class _GetState(rq.ReplyRequest):  # type: ignore[misc]
    _request = rq.Struct(rq.Card8("opcode"), rq.Opcode(4), rq.RequestLength(), rq.Card16("device"), rq.Pad(2))
    _reply = rq.Struct(*_REPLY_HEAD, *map(rq.Card8, ("effective", "held", "latched", "locked", "layout")), rq.Pad(19))


class _LatchLockState(rq.Request):  # type: ignore[misc]
    _request = rq.Struct(
        *(rq.Card8("opcode"), rq.Opcode(5), rq.RequestLength(), rq.Card16("device")),
        *(rq.Card8("affect_locks"), rq.Card8("locks"), rq.Pad(2)),
        *(rq.Card8("affect_latches"), rq.Card8("latches"), rq.Pad(4)),
    )


@dataclass(frozen=True)
class KeyboardState:
    """The first three are masks of modifiers."""

    held: int
    latched: int
    locked: int
    layout: int


def open_display() -> Display:
    try:
        return Display()
    except (DisplayError, ConnectionClosedError, OSError, OverflowError) as error:
        raise BreathclickError(
            "There is no display to press keys on; start breathclick inside a desktop session, or add --dry-run."
        ) from error


class XkbKeyboard:
    def __init__(self, display: Display) -> None:
        self._display = display
        self._xcb = system_library("libxcb.so.1", "libxcb1")
        self._xkb = system_library("libxkbcommon-x11.so.0", "libxkbcommon-x11-0")
        self._xcb.xcb_connect.restype = self._xkb.xkb_x11_keymap_new_from_device.restype = c_void_p
        self._connection = c_void_p(self._xcb.xcb_connect(display.get_display_name().encode(), None))
        if not self._xkb.xkb_x11_setup_xkb_extension(self._connection, 1, 0, 0, None, None, None, None):
            self.close()
            raise BreathclickError("The display lacks the XKEYBOARD extension; switch it on in the X server.")
        self._opcode = display.query_extension("XKEYBOARD").major_opcode
        _UseExtension(display=display.display, opcode=self._opcode, major=1)
        self._core = int(self._xkb.xkb_x11_get_core_keyboard_device_id(self._connection))
        devices = display.xinput_query_device(xinput.AllDevices).devices
        self._xtest = next((one.deviceid for one in devices if one.name == "Virtual core XTEST keyboard"), self._core)

    def keymap(self, *, of_xtest: bool) -> Keymap:
        """Each keyboard has its own, and programs read a key by that of the keyboard that sent it."""
        device = self._xtest if of_xtest else self._core
        return Keymap(self._xkb.xkb_x11_keymap_new_from_device(xkb_context(), self._connection, device, 0))

    def state(self) -> KeyboardState:
        reply = _GetState(display=self._display.display, opcode=self._opcode, device=_CORE_KEYBOARD)
        return KeyboardState(reply.held, reply.latched, reply.locked, reply.layout)

    def set_locked(self, mask: int, *, on: bool) -> None:
        self._change(affect_locks=mask, locks=mask * on, affect_latches=0, latches=0)

    def set_latched(self, mask: int, *, on: bool) -> None:
        """A latched modifier applies to the next key, and then ends by itself."""
        self._change(affect_locks=0, locks=0, affect_latches=mask, latches=mask * on)

    def close(self) -> None:
        self._xcb.xcb_disconnect(self._connection)

    def _change(self, **masks: int) -> None:
        _LatchLockState(display=self._display.display, opcode=self._opcode, device=_CORE_KEYBOARD, **masks)
