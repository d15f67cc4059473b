"""The desktop that the tests themselves run on: Windows, Wine or macOS. They press real keys there."""

import ctypes
import os
import sys

import pytest

ON_WINE = sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")


class NativeDesktop:
    types_any_character = True

    def __enter__(self):
        if not (ON_WINE or os.environ.get("CI") or os.environ.get("BREATHCLICK_DESKTOP")):
            pytest.skip("this presses real keys; set BREATHCLICK_DESKTOP=native to allow it")
        self.env = {name: value for name, value in os.environ.items() if name != "QT_QPA_PLATFORM"}
        return self

    def __exit__(self, *_):
        pass

    def set_layout(self, layouts, active=0, options=""):
        pytest.skip("a test cannot change the layout of another program here")

    def set_left_handed(self):
        if sys.platform != "win32" or ON_WINE:
            pytest.skip("only Windows itself swaps the buttons of input that a program sends")
        ctypes.windll.user32.SwapMouseButton(True)

    def reset_input_settings(self):
        if sys.platform == "win32":
            ctypes.windll.user32.SwapMouseButton(False)

    def screenshot(self, path):
        from PIL import ImageGrab

        ImageGrab.grab().save(path)
