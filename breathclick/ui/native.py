"""What the windows need from Windows and macOS that Qt does not give. None of it has run on either."""

import ctypes
import os
import sys

from PySide6.QtCore import QRect
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

_ABOVE_MENUS_AND_DOCK = 1000  # NSScreenSaverWindowLevel
_ON_EVERY_SPACE = 1 | 16 | 256  # it joins all spaces, stays put, and may lie over a full-screen program
_SYSTEM_PANEL_CLASSES = "Windows.UI.Core.CoreWindow", "XamlExplorerHostIslandWindow", "ControlCenterWindow"


def prepare_qt() -> None:
    if sys.platform == "darwin":  # or else raising an overlay would take the focus from the user's program
        os.environ["QT_MAC_SET_RAISE_PROCESS"] = "0"


def lift_above_menus(overlay: QWidget) -> None:
    if QGuiApplication.platformName() == "cocoa":
        import objc

        window = objc.objc_object(c_void_p=ctypes.c_void_p(int(overlay.winId()))).window()
        window.setLevel_(_ABOVE_MENUS_AND_DOCK)
        window.setCollectionBehavior_(_ON_EVERY_SPACE)


def activate_application() -> None:
    if QGuiApplication.platformName() == "cocoa":
        from AppKit import NSApplication

        NSApplication.sharedApplication().activateIgnoringOtherApps_(True)


def system_panel_px() -> QRect | None:
    """Windows' Start menu, search or notifications while one is open. No program's window can lie above them."""
    if sys.platform == "win32":
        from ctypes import wintypes

        user32, name, area = ctypes.windll.user32, ctypes.create_unicode_buffer(64), wintypes.RECT()
        window = wintypes.HWND(user32.GetForegroundWindow())
        user32.GetClassNameW(window, name, len(name))
        if name.value in _SYSTEM_PANEL_CLASSES and user32.GetWindowRect(window, ctypes.byref(area)):
            return QRect(area.left, area.top, area.right - area.left, area.bottom - area.top)
    return None
