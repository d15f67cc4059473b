"""Reads a source as the engine does, and remembers what it gave."""

import time

import numpy as np

from breathclick.core.samples import SampleBlock, join_blocks
from tests.rigs.xserver import TIMEOUT_S, wait_for


def wave(seconds, *levels, hertz=0.25, size=1.0, rate_hz=100):
    """A sine about each of `levels`, for a device to send."""
    times = np.arange(round(seconds * rate_hz)) / rate_hz
    values = np.array(levels) + size * np.sin(2 * np.pi * hertz * times)[:, None]
    return SampleBlock(times, values, ("x", "y", "z") if len(levels) == 3 else ("magnitude",))


class Listener:
    def __init__(self, source):
        self.source, self.blocks, self.eeg, self.news = source, [], [], []
        self._newest_s = -np.inf

    def until(self, condition, what="the condition"):
        deadline = time.monotonic() + TIMEOUT_S
        while not condition():
            assert time.monotonic() < deadline, f"gave up waiting for {what}; heard {self.news}"
            for reading in self.source.read(0.02):
                self._note(reading)

    def hear(self, words):
        """The first message with these words in it, and forgets it and all before."""
        self.until(lambda: any(words in news.message for news in self.news), f'"{words}"')
        at = next(at for at, news in enumerate(self.news) if words in news.message)
        found, self.news = self.news[at], self.news[at + 1 :]
        return found

    def take(self, count):
        """All samples since the last call, once there are at least `count`."""
        self.until(lambda: sum(map(len, self.blocks)) >= count, f"{count} samples")
        taken, self.blocks = join_blocks(self.blocks), []
        return taken

    def _note(self, reading):
        if not isinstance(reading, SampleBlock):
            self.news.append(reading)
        elif reading.is_eeg:
            self.eeg.append(reading)
        else:
            assert np.all(np.diff(reading.times, prepend=self._newest_s) > 0), "time must rise"
            self._newest_s = reading.times[-1]
            self.blocks.append(reading)


def started(listener, gadget):
    """A device thinks that it is streaming a moment before the driver has read its reply."""
    gadget.wait_until_streaming()
    wait_for(lambda: listener.source._connection._started)


def sent_and_received(listener, gadget, block, count):
    started(listener, gadget)
    gadget.send(block)
    return listener.take(count)
