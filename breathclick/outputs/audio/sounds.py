"""Plays cues and the alarm in the background."""

import queue
import threading
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from breathclick.control.effects import Sound
from breathclick.core.errors import BreathclickError
from breathclick.outputs.audio.player import Player
from breathclick.outputs.audio.tones import alarm_sound, cue_sound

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
            self._thread.join(RETRY_S)

    def _wake(self, cue: Sound | None) -> None:
        self._waiting.put(cue)
        if not self._thread:
            self._thread = threading.Thread(target=self._serve, name="sounds", daemon=True)
            self._thread.start()

    def _serve(self) -> None:
        player = Player()
        while not self._closed:
            try:
                cue = self._waiting.get(timeout=(RETRY_S if self._failed else 0) if self._alarm else None)
            except queue.Empty:
                cue = None
            if not self._closed and (cue or self._alarm):
                self._sound(player, cue_sound(cue) if cue else alarm_sound())
        player.close()

    def _sound(self, player: Player, samples: NDArray[np.float32]) -> None:
        try:
            player.play(samples.tobytes())
            self._failed = False
        except BreathclickError as error:
            if not self._failed:
                self._complain(str(error))
            self._failed = True
