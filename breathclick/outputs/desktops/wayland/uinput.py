"""Keys and pointer through virtual devices in the kernel, on any Wayland desktop, once an administrator allows it."""

import time
from typing import Any

from evdev import AbsInfo, UInput, UInputError, ecodes

from breathclick.core.errors import BreathclickError
from breathclick.outputs.desktops.keymap import KERNEL_OFFSET, Stroke
from breathclick.outputs.desktops.wayland import seat
from breathclick.outputs.desktops.wayland.base import BUTTON_CODES, HIGH_FUNCTION_KEYS
from breathclick.outputs.desktops.wayland.user_layout import NOT_ON_THE_LAYOUT, UserLayoutDesktop
from breathclick.outputs.desktops.wayland.xwayland import desktop_size

ABSOLUTE_RANGE = 65535
NOTICED_AFTER_S = 0.3  # the compositor misses what a device sends before it has opened it
EVENT_GAP_S = 0.003  # a reader's buffer holds only a few dozen events
_KEY_CODES = range(1, 248)
_SWAPPED = {ecodes.BTN_LEFT: ecodes.BTN_RIGHT, ecodes.BTN_RIGHT: ecodes.BTN_LEFT}


class UinputDesktop(UserLayoutDesktop):
    """To the desktop it is one more mouse, so GNOME's settings for all mice apply to it, and must be undone."""

    def __init__(self) -> None:
        super().__init__()
        axis = AbsInfo(value=0, min=0, max=ABSOLUTE_RANGE, fuzz=0, flat=0, resolution=0)
        motions = [ecodes.REL_X, ecodes.REL_Y, ecodes.REL_WHEEL, ecodes.REL_HWHEEL]
        keys: Any = {ecodes.EV_KEY: [*_KEY_CODES, *BUTTON_CODES.values()], ecodes.EV_REL: motions}
        places: Any = {ecodes.EV_KEY: [ecodes.BTN_LEFT], ecodes.EV_ABS: [(ecodes.ABS_X, axis), (ecodes.ABS_Y, axis)]}
        try:
            self._keys, self._places = UInput(keys, "breathclick"), UInput(places, "breathclick pointer")
        except (UInputError, OSError) as error:
            raise BreathclickError("/dev/uinput cannot be used; run `sudo modprobe uinput`.") from error
        self._sent_for: dict[int, int] = {}
        time.sleep(NOTICED_AFTER_S)

    def move_to(self, x_px: int, y_px: int) -> None:
        width, height = desktop_size()
        x, y = int((x_px + 0.5) / width * ABSOLUTE_RANGE), int((y_px + 0.5) / height * ABSOLUTE_RANGE)
        for shift in (1, 0):  # the kernel drops a position that equals the last, though a mouse has moved since
            _send(self._places, ecodes.EV_ABS, {ecodes.ABS_X: x + shift, ecodes.ABS_Y: y + shift})

    def move_by(self, right_px: int, down_px: int) -> None:
        _send(self._keys, ecodes.EV_REL, {ecodes.REL_X: right_px, ecodes.REL_Y: down_px})

    def scroll(self, right: int, down: int) -> None:
        sign = -1 if seat.gnome_setting("peripherals.mouse", "natural-scroll") == "true" else 1
        _send(self._keys, ecodes.EV_REL, {ecodes.REL_HWHEEL: sign * right, ecodes.REL_WHEEL: -sign * down})

    def close(self) -> None:
        self._keys.close()
        self._places.close()

    def _strokes(self) -> dict[str, Stroke]:
        """Where the active layout is unknown, what lies on the same keys in every layout."""
        keymap = seat.read_keymap()
        active = seat.active_layout(keymap)
        first, *others = map(keymap.strokes, range(keymap.layouts) if active is None else [active])
        return {name: stroke for name, stroke in first.items() if all(other.get(name) == stroke for other in others)}

    def _stroke(self, name: str) -> Stroke:
        if stroke := HIGH_FUNCTION_KEYS.get(name) or self._strokes().get(name):
            return stroke
        if self._down and (stroke := seat.shortcut_stroke(name)):
            return stroke
        raise BreathclickError(NOT_ON_THE_LAYOUT)

    def _send_key(self, key: int, down: bool) -> None:
        _send(self._keys, ecodes.EV_KEY, {key - KERNEL_OFFSET: int(down)})

    def _send_button(self, code: int, down: bool) -> None:
        if down:
            left_handed = seat.gnome_setting("peripherals.mouse", "left-handed") == "true"
            self._sent_for[code] = _SWAPPED.get(code, code) if left_handed else code
        _send(self._keys, ecodes.EV_KEY, {self._sent_for[code]: int(down)})


def _send(device: UInput, kind: int, values: dict[int, int]) -> None:
    for code, value in values.items():
        device.write(kind, code, value)
    device.syn()
    time.sleep(EVENT_GAP_S)
