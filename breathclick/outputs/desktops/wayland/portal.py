"""Keys and pointer through the RemoteDesktop portal, on GNOME and KDE.

The desktop finds the key for each symbol, and silently drops one that its layout lacks, so that is checked here first.
"""

from breathclick.core.errors import BreathclickError
from breathclick.outputs.desktops.contract import ConsentAwaitedError, DesktopLostError
from breathclick.outputs.desktops.keymap import KERNEL_OFFSET, Stroke, keysym_of
from breathclick.outputs.desktops.wayland import seat
from breathclick.outputs.desktops.wayland.base import HIGH_FUNCTION_KEYS
from breathclick.outputs.desktops.wayland.portal_session import PortalSession
from breathclick.outputs.desktops.wayland.user_layout import NOT_ON_THE_LAYOUT, UserLayoutDesktop
from breathclick.outputs.desktops.wayland.xwayland import desktop_size

ANSWER_S = 1.0  # enough where the desktop remembers an earlier consent
AWAITED = 'The desktop is asking whether breathclick may press keys; switch on "Allow remote interaction", and share.'
_UNUSED_CODE = 248

_session: PortalSession | None = None  # one question at a time, however often the desktop is opened


class PortalDesktop(UserLayoutDesktop):
    """A key is a keysym here or, if negative, a key code."""

    def __init__(self) -> None:
        global _session
        super().__init__()
        self._session = _session = _session or PortalSession()
        if not self._session.answered.wait(ANSWER_S):
            raise ConsentAwaitedError(AWAITED)
        if self._session.problem:
            raise BreathclickError(self._session.problem)
        self._strike((-_UNUSED_CODE,))  # the desktop makes its keyboard on the first key, and programs miss that one
        self.move_by(0, 0)

    def move_to(self, x_px: int, y_px: int) -> None:
        monitors = self._session.monitors
        widths = max((one.left + one.width for one in monitors), default=0), desktop_size()[0]
        alike = len(monitors) == 1 and abs(widths[0] / widths[1] - monitors[0].height / desktop_size()[1]) < 0.01
        scale = widths[0] / widths[1] if alike else 1.0  # XWayland counts real pixels on some desktops
        for one in monitors:
            x, y = x_px * scale - one.left, y_px * scale - one.top
            if 0 <= x < one.width and 0 <= y < one.height:
                self._notify("PointerMotionAbsolute", "udd", one.stream, x, y)
                return
        raise BreathclickError(
            "The pointer cannot reach that monitor; start breathclick again, and share every monitor."
        )

    def move_by(self, right_px: int, down_px: int) -> None:
        self._notify("PointerMotion", "dd", right_px, down_px)

    def scroll(self, right: int, down: int) -> None:
        for axis, notches in enumerate((down, right)):
            for _ in range(abs(notches)):
                self._notify("PointerAxisDiscrete", "ui", axis, 1 if notches > 0 else -1)

    def close(self) -> None:
        global _session
        if _session is self._session:
            _session = None
            self._session.close()

    def _strokes(self) -> dict[str, Stroke]:
        """Where the active layout is unknown, what every layout has."""
        keymap = seat.read_keymap()
        active = seat.active_layout(keymap)
        layouts = [keymap.strokes(one).keys() for one in (range(keymap.layouts) if active is None else [active])]
        return {name: (keysym_of(name),) for name in layouts[0] if all(name in other for other in layouts)}

    def _stroke(self, name: str) -> Stroke:
        if name not in HIGH_FUNCTION_KEYS and (stroke := self._strokes().get(name)):
            return stroke
        if codes := HIGH_FUNCTION_KEYS.get(name) or (seat.shortcut_stroke(name) if self._down else None):
            return tuple(-code for code in codes)
        raise BreathclickError(NOT_ON_THE_LAYOUT)

    def _send_key(self, key: int, down: bool) -> None:
        if key < 0:
            self._notify("KeyboardKeycode", "iu", -key - KERNEL_OFFSET, down)
        else:
            self._notify("KeyboardKeysym", "iu", key, down)

    def _send_button(self, code: int, down: bool) -> None:
        self._notify("PointerButton", "iu", code, down)

    def _notify(self, method: str, signature: str, *arguments: object) -> None:
        try:
            self._session.notify(method, signature, *arguments)
        except DesktopLostError:
            self.close()
            raise
