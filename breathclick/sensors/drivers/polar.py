"""Polar's H10, Verity Sense and OH1."""

import asyncio
import math
from functools import partial

import numpy as np

from breathclick.core.kinds import SensorKind
from breathclick.core.samples import CHANNELS, SampleBlock
from breathclick.sensors.clocks import DeviceClock
from breathclick.sensors.driver import Feed, UnavailableError, decoded
from breathclick.sensors.drivers.bluetooth import BluetoothDriver, until_one_ends, watch_battery
from breathclick.sensors.drivers.pulse_choice import PulseChoice
from breathclick.sensors.drivers.wear_detection import WearDetector
from breathclick.sensors.links.ble import BleLink, NearbyDevice
from breathclick.sensors.protocols import polar
from breathclick.sensors.protocols.polar import Operation, ReplyStatus, Stream, StreamSetting

UNWORN_AFTER_S = 300.0
# An H10 stays on while it streams. Once stopped, it drops the link after 45 s off its strap (polar-ble-sdk,
# KnownIssues.md), so one that is still there after this long may be worn after all, and is looked at for a moment.
LOOK_AGAIN_AFTER_S = 60.0
LOOK_FOR_S = 12.0
_CHECK_EVERY_S = 0.2
_REPLY_WITHIN_S = 10.0
_LIGHT_CHANNELS = 3  # the fourth is the room's light
# Other models send PPG in frames of up to 25 channels (polar-ble-sdk, PpgData.kt), which are not decoded.
_PPG_MODELS = {"Sense", "OH1"}
_HEART_RATE_ONLY_MODELS = {"H7", "H9"}  # polar-ble-sdk, products/PolarH9.md; the H7 came before it


class Polar(BluetoothDriver):
    family, device_title, service, name_prefix = "polar", "Polar sensor", polar.SERVICE, "polar"
    first_sample_within_s = 35.0  # half a minute has been reported
    silent_for_at_most_s = 4.0  # a Verity Sense sends about once a second

    @classmethod
    def kinds_of(cls, seen: NearbyDevice) -> tuple[SensorKind, ...]:
        return _kinds_of(seen.name)

    @property
    def _stream(self) -> Stream:
        return Stream.PPG if self.kind == SensorKind.PPG else Stream.ACCELERATION

    async def start_stream(self, link: BleLink, feed: Feed) -> None:
        self._refuse_other_models()
        model, wear = self.device_name.split(), WearDetector()
        control, frames = _ControlPoint(link, feed, self._stream), _FrameReceiver(feed, self._stream, wear)
        await self.listen(link, feed, polar.CONTROL, control.receive)
        await self.listen(link, feed, polar.DATA, frames.receive)
        if "Sense" in model and self.kind == SensorKind.ACCEL:
            await _enter_sdk_mode(control)
        await self._start_measuring(control, frames)
        feed.started()
        if "H10" in model:
            if link.has(polar.HEART_RATE):
                await self.listen(link, feed, polar.HEART_RATE, partial(_note_heart_rate, wear))
            await until_one_ends(watch_battery(link, feed), self._stop_while_unworn(feed, control, frames, wear))

    async def stop_stream(self, link: BleLink) -> None:
        await link.write(polar.CONTROL, polar.request(Operation.STOP, self._stream))

    def _refuse_other_models(self) -> None:
        kinds = _kinds_of(self.device_name)
        if not kinds:
            raise UnavailableError(f"{self.device_name} measures only the heart rate; use an H10 or a Verity Sense.")
        if self.kind not in kinds and self.device_name.casefold().startswith(self.name_prefix):
            raise UnavailableError(
                f"breathclick cannot measure ppg with {self.device_name}, only with a Verity Sense or an OH1; "
                "choose the kind accel."
            )

    async def _start_measuring(self, control: "_ControlPoint", frames: "_FrameReceiver") -> None:
        chosen = polar.best_settings(self._accepted(await control.ask(Operation.SETTINGS)))
        reply = await control.ask(Operation.START, chosen)
        if reply.status == ReplyStatus.ALREADY:  # an earlier run never stopped it, and its settings are unknown
            await control.ask(Operation.STOP)
            reply = await control.ask(Operation.START, chosen)
        factor = (self._accepted(reply).get(StreamSetting.FACTOR) or (1.0,))[0]
        frames.begin(chosen.get(StreamSetting.RATE) or 50, factor if math.isfinite(factor) and factor > 0 else 1.0)

    async def _stop_while_unworn(
        self, feed: Feed, control: "_ControlPoint", frames: "_FrameReceiver", wear: WearDetector
    ) -> None:
        while True:
            while wear.unworn_s < UNWORN_AFTER_S:
                await asyncio.sleep(_CHECK_EVERY_S)
            feed.idle(
                f"{self.device_name} is not being worn, and was stopped to spare its battery; "
                "it starts again when it is put on."
            )
            signs = wear.signs_of_wear
            while wear.signs_of_wear == signs:
                await control.ask(Operation.STOP)
                await _until_worn(wear, signs, LOOK_AGAIN_AFTER_S)
                await self._start_measuring(control, frames)
                await _until_worn(wear, signs, LOOK_FOR_S)
            feed.started()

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


def _kinds_of(name: str) -> tuple[SensorKind, ...]:
    model = set(name.split())
    if model & _HEART_RATE_ONLY_MODELS:
        return ()
    return (SensorKind.ACCEL, SensorKind.PPG) if model & _PPG_MODELS else (SensorKind.ACCEL,)


async def _enter_sdk_mode(control: "_ControlPoint") -> None:
    """Otherwise a Verity Sense that finds no pulse switches off after 10 minutes (polar-ble-sdk, issues 382 and 390).

    Firmware that lacks the mode refuses, and is used as it is. The mode is never left, so that the sensor is still on
    after the computer's restart; switching the sensor off ends it.
    """
    reply = await control.ask(Operation.START, stream=Stream.SDK_MODE)
    if reply.status == ReplyStatus.BAD_STATE:  # the mode cannot change while a stream runs (SdkModeExplained.md)
        for stream in (Stream.ACCELERATION, Stream.PPG):
            await control.ask(Operation.STOP, stream=stream)
        await control.ask(Operation.START, stream=Stream.SDK_MODE)


def _note_heart_rate(wear: WearDetector, measurement: bytes) -> None:
    if polar.has_heartbeat(measurement):
        wear.note_wear()


async def _until_worn(wear: WearDetector, signs_before: int, at_most_s: float) -> None:
    for _ in range(math.ceil(at_most_s / _CHECK_EVERY_S)):
        if wear.signs_of_wear == signs_before:
            await asyncio.sleep(_CHECK_EVERY_S)


class _ControlPoint:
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

    async def ask(
        self, operation: Operation, settings: dict[int, int] | None = None, stream: Stream | None = None
    ) -> polar.ControlReply:
        await self._link.write(polar.CONTROL, polar.request(operation, stream or self._stream, settings))
        payload = b""
        async with asyncio.timeout(_REPLY_WITHIN_S):
            while True:
                reply = await self._replies.get()
                if reply.operation == operation:
                    payload += reply.payload
                    if not reply.more:
                        return polar.ControlReply(operation, reply.status, False, payload)


class _FrameReceiver:
    def __init__(self, feed: Feed, stream: Stream, wear: WearDetector) -> None:
        self._feed, self._stream, self._wear = feed, stream, wear
        self._clock, self._pulse = DeviceClock(), PulseChoice(feed, 0)
        self._step_s: float | None = None
        self._factor = 1.0
        self._first_ns: int | None = None
        self._previous_s = -math.inf
        self._misfits = 0

    def begin(self, stated_hz: float, factor: float) -> None:
        self._step_s, self._factor, self._previous_s = 1 / stated_hz, factor, -math.inf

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
            self._wear.push(times, values)
            self._feed.samples(SampleBlock(times, values, CHANNELS[SensorKind.ACCEL]))
        else:
            for channel in range(_LIGHT_CHANNELS):
                self._pulse.push(channel, times, values[:, channel])
