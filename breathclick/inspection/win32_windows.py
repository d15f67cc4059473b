"""The open windows on Windows: those that Alt+Tab offers."""

import ctypes
import sys
from ctypes import wintypes
from pathlib import PurePath

from breathclick.control.inquiries import OpenWindow
from breathclick.core.errors import BreathclickError
from breathclick.inspection.contract import WINDOW_GONE

assert sys.platform == "win32"

_GW_OWNER, _GWL_EXSTYLE, _WS_EX_TOOLWINDOW, _DWMWA_CLOAKED, _SW_RESTORE = 4, -20, 0x80, 14, 9
_MOUSEEVENTF_MOVE, _QUERY_LIMITED_INFORMATION = 1, 0x1000
_user32, _kernel32 = ctypes.WinDLL("user32"), ctypes.WinDLL("kernel32")


class Win32Windows:
    def focused(self) -> OpenWindow | None:
        number = _user32.GetForegroundWindow()
        return _describe(number) if number else None

    def all(self) -> list[OpenWindow]:
        numbers: list[int] = []

        def note(number: int, _: int) -> bool:
            numbers.append(number)
            return True

        _user32.EnumWindows(ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.HWND, wintypes.LPARAM)(note), 0)
        return [window for window in map(_describe, filter(_is_listed, numbers)) if window.title]

    def bring_forward(self, handle: str) -> None:
        window = wintypes.HWND(int(handle))
        if not _user32.IsWindow(window):
            raise BreathclickError(WINDOW_GONE)
        if _user32.IsIconic(window):
            _user32.ShowWindowAsync(window, _SW_RESTORE)
        _user32.mouse_event(_MOUSEEVENTF_MOVE, 0, 0, 0, None)  # only the process of the last input may move the focus
        if not _user32.SetForegroundWindow(window):
            raise BreathclickError("Windows did not let that window come forward; try Last window.")


def _is_listed(number: int) -> bool:
    """A suspended program from the Store keeps a window that is visible, but cloaked."""
    window, cloaked = wintypes.HWND(number), wintypes.DWORD()
    ctypes.windll.dwmapi.DwmGetWindowAttribute(window, _DWMWA_CLOAKED, ctypes.byref(cloaked), ctypes.sizeof(cloaked))
    lesser = _user32.GetWindow(window, _GW_OWNER) or _user32.GetWindowLongW(window, _GWL_EXSTYLE) & _WS_EX_TOOLWINDOW
    return bool(_user32.IsWindowVisible(window)) and not (lesser or cloaked.value)


def _describe(number: int) -> OpenWindow:
    window, title, process = wintypes.HWND(number), ctypes.create_unicode_buffer(256), wintypes.DWORD()
    _user32.GetWindowTextW(window, title, len(title))
    _user32.GetWindowThreadProcessId(window, ctypes.byref(process))
    path = ctypes.create_unicode_buffer(1024)
    if handle := wintypes.HANDLE(_kernel32.OpenProcess(_QUERY_LIMITED_INFORMATION, False, process)):
        _kernel32.QueryFullProcessImageNameW(handle, 0, path, ctypes.byref(wintypes.DWORD(len(path))))
        _kernel32.CloseHandle(handle)
    return OpenWindow(str(number), PurePath(path.value).name, title.value)
