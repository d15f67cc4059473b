"""Microphones through sounddevice."""

import logging
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from breathclick.core.samples import Floats
from breathclick.sensors.driver import UnavailableError
from breathclick.sensors.links.pulse import sound_server
from breathclick.sensors.links.wasapi import com_on_this_thread, raw_input_settings

BLOCK_S = 0.05
SERVER_DEVICES = ("pulse", "pipewire", "default")  # ALSA's devices that lead to the sound server, best first
_SPEAKERS = ("alsa_output", "bluez_", "auto_null")
_MAX_CHANNELS = 8  # ALSA's virtual devices claim 32 or more, whatever lies behind them
_CANNOT_OPEN = {
    "darwin": "The microphone {name} cannot be opened; allow breathclick in System Settings, Privacy & Security, "
    "Microphone, and close programs that hold it.",
    "win32": "The microphone {name} cannot be opened; let desktop apps use the microphone in Settings, "
    "Privacy & security, Microphone, and close programs that hold it.",
}.get(
    sys.platform,
    "The microphone {name} cannot be opened; check that this account may use sound (the group audio), "
    "and close programs that hold it.",
)

log = logging.getLogger(__name__)

_lock = threading.Lock()
_users = 0


@contextmanager
def portaudio(refresh: bool = False) -> Iterator[Any]:
    """The sounddevice module. Hold this while any stream is open.

    PortAudio lists the devices once. Listing them again would pull any open stream from under its user, so `refresh`
    does it only while nobody else is in here.
    """
    global _users
    with com_on_this_thread():
        with _lock:
            sounddevice = _load(refresh and not _users)
            _users += 1
        try:
            yield sounddevice
        finally:
            with _lock:
                _users -= 1


def _load(refresh: bool) -> Any:
    loaded = "sounddevice" in sys.modules
    try:
        import sounddevice
    except OSError as error:
        raise UnavailableError(
            "The sound library PortAudio is missing; run `sudo apt install libportaudio2`."
            if sys.platform == "linux"
            else "The sound library PortAudio is missing; install breathclick again."
        ) from error
    if refresh and loaded:
        with suppress(sounddevice.PortAudioError):  # it is not running if the last refresh failed
            sounddevice._terminate()
        sounddevice._initialize()
    return sounddevice


@dataclass(frozen=True)
class AudioInput:
    name: str
    identity: str  # stays the same when it is plugged in again, as PortAudio's numbers do not
    is_default: bool
    is_offered: bool
    device: str  # PortAudio's name for it, or for the way to the sound server
    channels: int
    server_source: str | None = None


def list_microphones() -> list[AudioInput]:
    with sound_server() as server:
        sources = server.sources() if server else []
    for refresh in (False, True) if sources else (True,):  # the server's own list is always fresh
        with portaudio(refresh) as sounddevice:
            devices, default = _inputs(sounddevice), _host(sounddevice).get("default_input_device")
        if server_device := next((name for name in SERVER_DEVICES if name in devices), None):
            break
    else:
        sources = []
    served = [
        AudioInput(
            source.description,
            source.name,
            source.is_default and not (source.is_monitor and source.name.startswith(_SPEAKERS)),
            not source.is_monitor,
            server_device or "",
            source.channels,
            source.name,
        )
        for source in sources
    ]
    direct = [
        AudioInput(
            name, name, not sources and device["index"] == default, not sources, name, device["max_input_channels"]
        )
        for name, device in devices.items()
        if not (sources and name in SERVER_DEVICES)
    ]
    return served + direct


def _host(sounddevice: Any) -> dict[str, Any]:
    """Windows' default host cuts names short and offers a mapper that follows whichever microphone is the default."""
    hosts = [host for host in sounddevice.query_hostapis() if "WASAPI" in host["name"] and host["devices"]]
    return next(iter(hosts or sounddevice.query_hostapis()), {"devices": []})


def _inputs(sounddevice: Any) -> dict[str, dict[str, Any]]:
    devices = (sounddevice.query_devices(index) for index in _host(sounddevice)["devices"])
    return {device["name"]: device for device in devices if device["max_input_channels"] > 0}


@contextmanager
def recording(microphone: AudioInput, receive: Callable[[Floats, bool], None]) -> Iterator[Any]:
    """An open stream, at the device's own rate. `receive` gets each block, and whether sound was lost before it.

    The block has all of the microphone's channels: the system would mix them by a plain mean, which can cancel them.
    """

    def callback(frames: Any, _count: int, _time: object, status: Any) -> None:
        receive(frames.astype(np.float64), bool(status.input_overflow))

    with portaudio() as sounddevice:
        device = _inputs(sounddevice).get(microphone.device)
        if device is None:
            raise UnavailableError(f"The microphone {microphone.name} was unplugged; plug it in again.")
        if microphone.server_source:
            os.environ["PULSE_SOURCE"] = microphone.server_source  # the only way to tell ALSA's plug-in which
        if microphone.server_source and microphone.device != "pulse":
            os.environ["PIPEWIRE_NODE"] = microphone.server_source
        try:
            stream = _start_best(sounddevice, device, microphone.channels, callback)
        except sounddevice.PortAudioError as error:
            raise UnavailableError(_CANNOT_OPEN.format(name=microphone.name)) from error
        finally:
            if microphone.server_source:
                os.environ.pop("PULSE_SOURCE", None)
                os.environ.pop("PIPEWIRE_NODE", None)
        try:
            yield stream
        finally:
            stream.close()


def _start_best(sounddevice: Any, device: dict[str, Any], channels: int, callback: Callable[..., None]) -> Any:
    """Raw sound before processed, and the microphone's own channels before any other number that opens."""
    is_wasapi = "WASAPI" in sounddevice.query_hostapis(device["hostapi"])["name"]
    raw = raw_input_settings(sounddevice) if is_wasapi else None
    counts = dict.fromkeys((channels if channels <= _MAX_CHANNELS else 2, 1, device["max_input_channels"]))
    *better, last = [(count, settings) for settings in ([raw, None] if raw else [None]) for count in counts]
    for count, settings in better:
        try:
            return _start(sounddevice, device, count, settings, callback)
        except sounddevice.PortAudioError as error:
            log.info("%s did not open with %d channels (raw: %s): %s", device["name"], count, bool(settings), error)
    return _start(sounddevice, device, *last, callback)


def _start(
    sounddevice: Any, device: dict[str, Any], channels: int, settings: Any, callback: Callable[..., None]
) -> Any:
    rate_hz = device["default_samplerate"]
    stream = sounddevice.InputStream(
        device=device["index"],
        samplerate=rate_hz,
        blocksize=round(rate_hz * BLOCK_S),
        channels=channels,
        extra_settings=settings,
        callback=callback,
    )
    try:
        stream.start()
    except sounddevice.PortAudioError:
        stream.close()
        raise
    return stream
