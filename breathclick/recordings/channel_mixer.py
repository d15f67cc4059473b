"""Mixes the channels of a sound into one, in the same way for a file and for a live microphone."""

import numpy as np

from breathclick.core.samples import Floats

# Each verdict has a threshold for being made and a looser one for being kept, so that none flickers.
_USED_LEVEL = (0.1, 0.07)  # as a share of the loudest channel's
_OPPOSED_CORRELATION = (-0.5, -0.3)
_SAME_CORRELATION = 0.9


class ChannelMixer:
    """A plain mean would halve a microphone beside an unused input, and cancel one that is wired in opposite phase.

    The wiring is judged from all sound so far, including the block that is being mixed.
    """

    def __init__(self, channels: int) -> None:
        self._covariance = np.zeros((channels, channels))
        self._weights = np.zeros(channels)

    def mix(self, frames: Floats) -> Floats:
        """From [frames, channels] to [frames, 1]."""
        if len(self._weights) == 1:
            return frames
        self._judge(np.nan_to_num(frames))
        used = self._weights != 0
        mixed: Floats = frames[:, used] @ self._weights[used, None]
        return mixed

    @property
    def channels_differ(self) -> bool:
        """Whether the channels in use have held different signals, and not one signal several times."""
        used = self._weights != 0
        covariance = self._covariance[used][:, used]
        levels = np.sqrt(np.diag(covariance))
        return bool(np.any(np.abs(covariance) < _SAME_CORRELATION * np.outer(levels, levels)))

    def _judge(self, frames: Floats) -> None:
        centred = frames - frames.mean(axis=0)
        self._covariance += centred.T @ centred
        levels = np.sqrt(np.diag(self._covariance))
        used = levels >= np.where(self._weights == 0, *_USED_LEVEL) * levels.max()
        first = np.argmax(used)
        opposed = self._covariance[first] < np.where(self._weights >= 0, *_OPPOSED_CORRELATION) * levels * levels[first]
        self._weights = np.where(opposed, -1.0, 1.0) * used / used.sum()
