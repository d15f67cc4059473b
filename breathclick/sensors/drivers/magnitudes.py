"""Feeds a band whose device sends bare values."""

from collections.abc import Sequence

import numpy as np

from breathclick.core.kinds import SensorKind
from breathclick.core.samples import CHANNELS, SampleBlock
from breathclick.sensors.clocks import CountingClock
from breathclick.sensors.driver import Feed


def feed_magnitudes(feed: Feed, clock: CountingClock, values: Sequence[float], lost: int | None = 0) -> None:
    """A NaN keeps its place in time, and is left out."""
    if values and (times := clock.stamp(len(values), feed.now(), lost)) is not None:
        magnitudes = np.array(values, dtype=np.float64)
        measured = ~np.isnan(magnitudes)
        feed.samples(SampleBlock(times[measured], magnitudes[measured, None], CHANNELS[SensorKind.BAND][:1]))
