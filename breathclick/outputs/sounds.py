"""Plays cues and the alarm in the background."""

import queue
import threading
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from breathclick.control.effects import Sound
from breathclick.outputs.tones import RATE_HZ, alarm_sound, cue_sound
from breathclick.sensors.links.audio import portaudio

RETRY_S = 2.0
MAX_WAITING = 3  # a cue that comes late misleads


class Speaker:
    """`complain` hears once that sound cannot be played. The alarm keeps trying until it is stopped."""

    def __init__(self, complain: Callable[[str], None] = lambda text: None) -> None:
        self._complain = complain
        self._waiting: queue.Queue[Sound | None] = queue.Queue()
        self._alarm = self._closed = self._failed = False
        self._thread: threading.Thread | None = None

    def play(self, cue: Sound) -> None:
        if self._waiting.qsize() < MAX_WAITING:
            self._wake(cue)

    def set_alarm(self, on: bool) -> None:
        self._alarm = on
        if on:
            self._failed = False  # a silent alarm is worth saying again
            self._wake(None)

    def close(self) -> None:
        self._closed = True
        self._waiting.put(None)
        if self._thread:
            self._thread.join(RETRY_S)  # PortAudio must not be shut down in the middle of a sound

    def _wake(self, cue: Sound | None) -> None:
        self._waiting.put(cue)
        if not self._thread:
            self._thread = threading.Thread(target=self._serve, name="sounds", daemon=True)
            self._thread.start()

    def _serve(self) -> None:
        while not self._closed:
            try:
                cue = self._waiting.get(timeout=(RETRY_S if self._failed else 0) if self._alarm else None)
            except queue.Empty:
                cue = None
            if not self._closed and (cue or self._alarm):
                self._sound(cue_sound(cue) if cue else alarm_sound())

    def _sound(self, samples: NDArray[np.float32]) -> None:
        try:
            # A stream for each sound follows the system's choice of loudspeaker, and leaves it free in between.
            with (
                portaudio(refresh=self._failed) as sounddevice,
                sounddevice.OutputStream(RATE_HZ, channels=1, dtype="float32") as stream,
            ):
                stream.write(samples)
            self._failed = False
        except Exception:
            if not self._failed:
                self._complain("No sound can be played, so the alarm would be silent; connect a loudspeaker.")
            self._failed = True
