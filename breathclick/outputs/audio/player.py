"""A process that only plays sounds.

PortAudio lists the devices once, and can list them again only while no stream is open. Beside an open microphone, it
would go on playing to a loudspeaker that has gone.
"""

import contextlib
import struct
import subprocess
import sys
import threading
import time
from typing import Any

from breathclick.core.errors import BreathclickError
from breathclick.core.program import PLAYER_FLAG, this_program

RATE_HZ = 48_000
LIST_AGAIN_S = 4.0  # listing takes a moment, which would spoil the rhythm of sounds in a row
LONGEST_S = 20.0  # for one sound, with the start of the process on a busy machine
_LENGTH = struct.Struct("<I")
_PLAYED, _FAILED = b"y", b"n"


class Player:
    """The parent's end, for one thread."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def play(self, float32_samples: bytes) -> None:
        """Returns once they have been heard."""
        answer = b""
        with contextlib.suppress(OSError):
            if not self._process or self._process.poll() is not None:
                self.close()
                self._process = _start()
            process = self._process
            assert process.stdin
            assert process.stdout
            watchdog = threading.Timer(LONGEST_S, process.kill)  # a device that is pulled out can block for good
            watchdog.daemon = True
            watchdog.start()
            try:
                process.stdin.write(_LENGTH.pack(len(float32_samples)) + float32_samples)
                process.stdin.flush()
                answer = process.stdout.read(1)
            finally:
                watchdog.cancel()
        if answer != _PLAYED:
            raise BreathclickError("No sound can be played, so the alarm would be silent; connect a loudspeaker.")

    def close(self) -> None:
        if process := self._process:
            self._process = None
            with contextlib.suppress(OSError), process:
                process.kill()


def _start() -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [*this_program(), PLAYER_FLAG],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def serve_sounds() -> None:
    """The child's end. It ends with its parent, whose pipe then closes."""
    listed_at = None
    with open(0, "rb") as requests, open(1, "wb", buffering=0) as answers:  # a program with no console has no sys.stdin
        while len(header := requests.read(_LENGTH.size)) == _LENGTH.size:
            samples = requests.read(*_LENGTH.unpack(header))
            for stale in (listed_at is None or time.monotonic() - listed_at > LIST_AGAIN_S, True):
                listed_at = time.monotonic() if stale else listed_at
                if played := _played(samples, list_again=stale):
                    break
            answers.write(_PLAYED if played else _FAILED)


def _played(samples: bytes, *, list_again: bool) -> bool:
    try:
        with _sounddevice(list_again).RawOutputStream(RATE_HZ, channels=1, dtype="float32") as stream:
            stream.write(samples)
    except Exception:  # a missing library and a missing device are alike to the listener
        return False
    return True


def _sounddevice(list_again: bool) -> Any:
    loaded = "sounddevice" in sys.modules
    import sounddevice

    if loaded and list_again:
        with contextlib.suppress(sounddevice.PortAudioError):  # it is not running if the last listing failed
            sounddevice._terminate()
        sounddevice._initialize()
    return sounddevice
