"""Polar's H10, Verity Sense and OH1."""

import asyncio
import math

import numpy as np

from breathclick.core.kinds import SensorKind
from breathclick.core.samples import CHANNELS, SampleBlock
from breathclick.sensors.clocks import DeviceClock
from breathclick.sensors.driver import Feed, UnavailableError, decoded
from breathclick.sensors.drivers.bluetooth import BluetoothDriver
from breathclick.sensors.drivers.pulse_choice import PulseChoice
from breathclick.sensors.links.ble import BleLink, NearbyDevice
from breathclick.sensors.protocols import polar
from breathclick.sensors.protocols.polar import Operation, ReplyStatus, Stream, StreamSetting

_REPLY_WITHIN_S = 10.0
_LIGHT_CHANNELS = 3  # the fourth is the room's light


class Polar(BluetoothDriver):
    family, called, service, name_prefix = "polar", "Polar sensor", polar.SERVICE, "polar"
    first_sample_within_s = 35.0  # half a minute has been reported
    silent_for_at_most_s = 4.0  # a Verity Sense sends about once a second

    @classmethod
    def kinds_of(cls, seen: NearbyDevice) -> tuple[SensorKind, ...]:
        return (SensorKind.ACCEL,) if "H10" in seen.name else (SensorKind.ACCEL, SensorKind.PPG)

    @property
    def _stream(self) -> Stream:
        return Stream.PPG if self.kind == SensorKind.PPG else Stream.ACCELERATION

    async def start_stream(self, link: BleLink, feed: Feed) -> None:
        control, frames = _Control(link, feed, self._stream), _Frames(feed, self._stream)
        await self.listen(link, feed, polar.CONTROL, control.receive)
        await self.listen(link, feed, polar.DATA, frames.receive)
        chosen = polar.best_settings(self._accepted(await control.ask(Operation.SETTINGS)))
        reply = await control.ask(Operation.START, chosen)
        if reply.status == ReplyStatus.ALREADY:  # an earlier run never stopped it, and its settings are unknown
            await control.ask(Operation.STOP)
            reply = await control.ask(Operation.START, chosen)
        factor = (self._accepted(reply).get(StreamSetting.FACTOR) or (1.0,))[0]
        frames.begin(chosen.get(StreamSetting.RATE) or 50, factor if math.isfinite(factor) and factor > 0 else 1.0)
        feed.started()

    async def stop_stream(self, link: BleLink) -> None:
        await link.write(polar.CONTROL, polar.request(Operation.STOP, self._stream))

    def _accepted(self, reply: polar.ControlReply) -> polar.StreamSettings:
        if reply.status == ReplyStatus.ON_CHARGER:
            raise UnavailableError(f"{self.device_name} does not measure while it charges; take it off its charger.")
        if reply.status in (ReplyStatus.BAD_TYPE, ReplyStatus.UNSUPPORTED):
            raise UnavailableError(f"{self.device_name} cannot measure {self.kind}; choose another sensor or kind.")
        if reply.status != ReplyStatus.OK:
            raise UnavailableError(
                f"{self.device_name} refuses to start (status {reply.status}); switch it off and on."
            )
        return polar.decode_settings(reply.payload)


class _Control:
    def __init__(self, link: BleLink, feed: Feed, stream: Stream) -> None:
        self._link, self._feed, self._stream = link, feed, stream
        self._replies: asyncio.Queue[polar.ControlReply] = asyncio.Queue(maxsize=16)

    def receive(self, packet: bytes) -> None:
        if packet[:1] == bytes([polar.STOPPED_BY_DEVICE]) and self._stream in packet[1:]:
            self._feed.closed.set()
        elif packet[:1] == bytes([polar.REPLY]):  # BlueZ also echoes any program's reads to here
            reply = decoded(self._feed, polar.decode_reply, packet)
            if reply and not self._replies.full():
                self._replies.put_nowait(reply)

    async def ask(self, operation: Operation, settings: dict[int, int] | None = None) -> polar.ControlReply:
        await self._link.write(polar.CONTROL, polar.request(operation, self._stream, settings))
        payload = b""
        async with asyncio.timeout(_REPLY_WITHIN_S):
            while True:
                reply = await self._replies.get()
                if reply.operation == operation:
                    payload += reply.payload
                    if not reply.more:
                        return polar.ControlReply(operation, reply.status, False, payload)


class _Frames:
    def __init__(self, feed: Feed, stream: Stream) -> None:
        self._feed, self._stream = feed, stream
        self._clock, self._pulse = DeviceClock(), PulseChoice(feed, 0)
        self._step_s: float | None = None
        self._factor = 1.0
        self._first_ns: int | None = None
        self._previous_s = -math.inf
        self._misfits = 0

    def begin(self, stated_hz: float, factor: float) -> None:
        self._step_s, self._factor = 1 / stated_hz, factor

    def receive(self, packet: bytes) -> None:
        frame = decoded(self._feed, polar.decode_frame, packet)
        if frame is None or frame.stream != self._stream or self._step_s is None:
            return
        if self._first_ns is None:
            self._first_ns = frame.last_sample_ns
        last_s, count = (frame.last_sample_ns - self._first_ns) / 1e9, len(frame.counts)
        # A frame that is later than its samples explain follows a lost one. When several in a row are, it is the
        # stated rate that is wrong, as in firmware that says 135 Hz and sends 55.
        spread_s = (last_s - self._previous_s) / count
        self._misfits = self._misfits + 1 if spread_s > 1.4 * self._step_s else 0
        plausible = 0.25 * self._step_s < spread_s < 4 * self._step_s
        step_s = spread_s if plausible and self._misfits not in (1, 2) else self._step_s
        times = self._clock.place(last_s - step_s * np.arange(count)[::-1], self._feed.now())
        if times is None:
            self._feed.bad_packets()
            return
        self._previous_s, self._step_s, values = last_s, step_s, frame.values(self._factor)
        if self._stream == Stream.ACCELERATION:
            self._feed.samples(SampleBlock(times, values, CHANNELS[SensorKind.ACCEL]))
        else:
            for channel in range(_LIGHT_CHANNELS):
                self._pulse.push(channel, times, values[:, channel])
