"""Through PortAudio and PulseAudio, with the host renamed to WASAPI and a stub for the part that only Windows has."""

import threading
from types import SimpleNamespace

import pytest

from breathclick.sensors.links import wasapi

WASAPI = {"name": "Windows WASAPI"}


@pytest.fixture
def as_on_windows(pulse, monkeypatch):
    """Its `asked` lists the attempts to open. Without COM on its thread, an attempt fails."""
    import sounddevice

    pulse.plug_in("Headset")
    windows = SimpleNamespace(asked=[], refuses_raw=False)
    com = threading.local()
    query, open_stream = sounddevice.query_hostapis, sounddevice.InputStream

    def start_com(*_):
        com.depth = getattr(com, "depth", 0) + 1
        return 0

    def end_com():
        com.depth -= 1

    def open_as_wasapi(extra_settings, **options):
        raw = bool(extra_settings) and extra_settings._streaminfo.streamOption == sounddevice._lib.eStreamOptionRaw
        windows.asked.append("raw" if raw else "processed")
        if not getattr(com, "depth", 0) or (raw and windows.refuses_raw):
            raise sounddevice.PortAudioError("Error opening InputStream", -9996)
        return open_stream(**options)

    monkeypatch.setattr(wasapi, "_ole32", lambda: SimpleNamespace(CoInitializeEx=start_com, CoUninitialize=end_com))
    monkeypatch.setattr(sounddevice, "query_hostapis", lambda at=None: query() if at is None else query(at) | WASAPI)
    monkeypatch.setattr(sounddevice, "InputStream", open_as_wasapi)
    return windows


def test_raw_sound_is_asked_for_with_com_started_on_that_thread(as_on_windows, listen):
    listen("mic").hear("connected")
    assert as_on_windows.asked == ["raw"]


def test_a_microphone_that_refuses_raw_sound_is_opened_as_usual(as_on_windows, listen):
    as_on_windows.refuses_raw = True
    listen("mic").hear("connected")
    assert (as_on_windows.asked[0], as_on_windows.asked[-1]) == ("raw", "processed")


def test_a_sounddevice_without_the_private_field_is_opened_as_usual(as_on_windows, listen, monkeypatch):
    monkeypatch.setattr("sounddevice.WasapiSettings", lambda **_: object())
    listen("mic").hear("connected")
    assert as_on_windows.asked == ["processed"]
