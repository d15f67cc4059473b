"""What Windows' audio interface, WASAPI, needs beyond what sounddevice does by itself."""

import contextlib
import ctypes
import functools
import sys
from collections.abc import Iterator
from typing import Any

_COINIT_MULTITHREADED = 0
_STREAM_OPTION_RAW = 1  # eStreamOptionRaw in PortAudio's pa_win_wasapi.h


@contextlib.contextmanager
def com_on_this_thread() -> Iterator[None]:
    """PortAudio starts COM only on the thread that loaded it, and opens no stream on any other (its issue 250)."""
    ole32 = _ole32()
    # It fails on a thread that has COM in the other mode, as Qt's has. That serves as well, and is not ours to end.
    started = ole32 is not None and ole32.CoInitializeEx(None, _COINIT_MULTITHREADED) >= 0
    try:
        yield
    finally:
        if started:
            ole32.CoUninitialize()


def import_comtypes() -> Any:
    """It starts COM as it is imported, and must agree on the mode."""
    vars(sys).setdefault("coinit_flags", _COINIT_MULTITHREADED)
    import comtypes

    return comtypes


@functools.cache
def _ole32() -> Any:
    """None on other systems."""
    if sys.platform == "win32":
        ole32 = ctypes.WinDLL("ole32")
        # PortAudio's devices outlive the thread that listed them, so their apartment has to last for good.
        with contextlib.suppress(AttributeError):
            ole32.CoIncrementMTAUsage(ctypes.byref(ctypes.c_void_p()))
        return ole32
    return None


def raw_input_settings(sounddevice: Any) -> Any | None:
    """Asks for sound without Windows' effects, which take breath for noise. None if sounddevice cannot ask."""
    try:
        settings = sounddevice.WasapiSettings(auto_convert=True)  # raw sound may come at another rate
        settings._streaminfo.streamOption = _STREAM_OPTION_RAW  # there is no public way
    except (AttributeError, TypeError):
        return None
    return settings
