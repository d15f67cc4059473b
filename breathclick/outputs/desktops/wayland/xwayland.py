"""What only XWayland can tell."""

import contextlib

from breathclick.core.errors import BreathclickError
from breathclick.outputs.desktops.x11.keyboard import open_display


def desktop_size() -> tuple[int, int]:
    """In the pixels in which the overlays are placed."""
    try:
        display = open_display()
    except BreathclickError as error:
        raise BreathclickError("The pointer needs XWayland to learn the size of the desktop; switch it on.") from error
    with contextlib.closing(display):
        return display.screen().width_in_pixels, display.screen().height_in_pixels
