"""Feeds a band whose device sends bare values."""

from collections.abc import Sequence

import numpy as np

from breathclick.core.kinds import SensorKind
from breathclick.core.samples import CHANNELS, SampleBlock
from breathclick.sensors.clocks import CountingClock
from breathclick.sensors.driver import Feed


def feed_magnitudes(feed: Feed, clock: CountingClock, values: Sequence[float], lost: int | None = 0) -> None:
    if values and (times := clock.stamp(len(values), feed.now(), lost)) is not None:
        feed.samples(SampleBlock(times, np.array(values, dtype=np.float64)[:, None], CHANNELS[SensorKind.BAND][:1]))
