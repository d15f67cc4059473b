"""Feeds the samples of a byte stream with a user's layout, whichever link it comes over."""

import numpy as np

from breathclick.core.kinds import SensorKind
from breathclick.core.samples import CHANNELS, Floats, SampleBlock
from breathclick.sensors.clocks import CountingClock, DeviceClock, PacketCounter
from breathclick.sensors.driver import Feed
from breathclick.sensors.protocols.layout import TYPES, BinaryRecords, Layout, LayoutRecord, TextRecords


class LayoutStream:
    def __init__(self, layout: Layout, feed: Feed) -> None:
        self._layout, self._feed = layout, feed
        # The first line may have lost its beginning, and 499.8 would be read as 9.8. This makes it no number.
        self._rest = b"? ? ?" if isinstance(layout.records, TextRecords) else b""
        self._has_phase: bool | None = None
        header = dict(layout.records.header) if isinstance(layout.records, BinaryRecords) else {}
        self._counter = PacketCounter(256 ** TYPES[header.get("counter", "u8")])
        self._time_modulus = 256 ** TYPES[header["time"]] if header.get("time", "f").startswith("u") else None
        self._ticks: float | None = None
        self._counting, self._device = CountingClock(layout.rate_hz), DeviceClock()

    def receive(self, content: bytes) -> None:
        decoded = self._layout.records.decode(self._rest + content)
        self._rest, now = decoded.rest, self._feed.now()
        self._feed.bad_packets(decoded.bad)
        times, values = [], []
        for record in decoded.records:
            if (stamped := self._stamp(record, now)) is not None:
                magnitudes = np.array(record.magnitudes) * self._layout.scale
                times.append(stamped)
                values.append(np.column_stack([magnitudes, record.phases] if record.phases else [magnitudes]))
        if times:
            channels = CHANNELS[SensorKind.BAND][: values[0].shape[1]]
            self._feed.samples(SampleBlock(np.concatenate(times), np.concatenate(values), channels))

    def _stamp(self, record: LayoutRecord, now: float) -> Floats | None:
        count = len(record.magnitudes)
        if self._has_phase is None:
            self._has_phase = bool(record.phases)
        lost = 0 if record.counter is None else self._counter.lost_before(record.counter)
        if lost is None or self._has_phase != bool(record.phases):
            self._feed.bad_packets()
            return None
        counted = self._counting.stamp(count, now, lost * count)
        if record.time is None or (count > 1 and counted is None):
            return counted
        if self._time_modulus and self._ticks is not None:
            half = self._time_modulus / 2
            self._ticks += (record.time - self._ticks + half) % self._time_modulus - half
        else:
            self._ticks = record.time
        before_last_s = np.arange(count)[::-1] / (self._counting.rate_hz or 1.0)
        times = self._device.place(self._ticks / self._layout.time_ticks_per_s - before_last_s, now)
        if times is None:
            self._feed.bad_packets()
        return times
