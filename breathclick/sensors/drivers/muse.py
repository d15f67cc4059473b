"""The Muse 2, the Muse S and the Muse S Athena: PPG for the breath, and EEG while it is wanted."""

import asyncio
from functools import partial

import numpy as np

from breathclick.core.kinds import SensorKind
from breathclick.core.samples import Floats, SampleBlock
from breathclick.sensors.clocks import CountingClock, PacketCounter
from breathclick.sensors.driver import Feed, UnavailableError, decoded
from breathclick.sensors.drivers.bluetooth import BATTERY_EVERY_S, BluetoothDriver, until_one_ends
from breathclick.sensors.drivers.pulse_choice import PulseChoice
from breathclick.sensors.links.ble import BleLink, NearbyDevice
from breathclick.sensors.protocols import athena, muse

KEEP_ALIVE_EVERY_S = 10.0
_LOOK_EVERY_S = 0.25
_TOLERANCE = 1.1
_INFRARED = 1
_ATHENA_START = (("v6", 0.2), ("s", 0.2), ("h", 0.2), ("p1035", 0.2), ("s", 0.2), ("dc001", 0.05), ("dc001", 0.1))


class Muse(BluetoothDriver):
    family, device_title, service, name_prefix = "muse", "Muse", muse.SERVICE, "muse"

    def __init__(self, which: str, kind: SensorKind) -> None:
        super().__init__(which, kind)
        self._presets = ["p50", "p61"]  # programs disagree on which gives a Muse S its PPG, so they take turns

    @classmethod
    def kinds_of(cls, seen: NearbyDevice) -> tuple[SensorKind, ...]:
        return (SensorKind.PPG,)

    def keep_device(self) -> None:
        super().keep_device()
        self._presets = self._presets[-1:]

    async def start_stream(self, link: BleLink, feed: Feed) -> None:
        await self.listen(link, feed, muse.CONTROL, _Replies(feed).receive)
        if link.has(athena.DATA):
            await self._listen_to_athena(link, feed)
            commands = [*_ATHENA_START, ("L1", 0.1), ("s", 0.0)]
        else:
            await self._listen_to_classic(link, feed)
            self._presets.append(self._presets.pop(0))
            commands = [("h", 0.05), (self._presets[-1], 0.05), ("s", 0.05), ("d", 0.0)]
        for text, pause_s in commands:
            await link.write(muse.CONTROL, muse.command(text))
            await asyncio.sleep(pause_s)
        feed.started()
        # An Athena tells its charge in the reply to "s". Its EEG cannot be stopped: OpenMuse's table of presets has
        # none with optics and without EEG.
        upkeep = _repeat(link, "s", BATTERY_EVERY_S) if link.has(athena.DATA) else self._follow_eeg_wanted(link, feed)
        await until_one_ends(_repeat(link, "k", KEEP_ALIVE_EVERY_S), upkeep)

    async def stop_stream(self, link: BleLink) -> None:
        await link.write(muse.CONTROL, muse.command("h"))

    async def _listen_to_athena(self, link: BleLink, feed: Feed) -> None:
        packets = _AthenaPackets(feed)
        for characteristic in filter(link.has, (athena.DATA, athena.MORE_DATA)):
            await self.listen(
                link, feed, characteristic, partial(packets.receive, PacketCounter(athena.COUNTER_MODULUS))
            )

    async def _listen_to_classic(self, link: BleLink, feed: Feed) -> None:
        if not any(map(link.has, muse.PPG)):
            raise UnavailableError(f"{self.device_name} has no pulse sensor; use a Muse 2 or a Muse S.")
        pulse = PulseChoice(feed, _INFRARED)
        for channel, characteristic in enumerate(muse.PPG):
            if link.has(characteristic):
                await self.listen(link, feed, characteristic, _LightChannel(feed, pulse, channel).receive)

        def telemetry(packet: bytes) -> None:
            if (percent := decoded(feed, muse.decode_battery_percent, packet)) is not None:
                feed.battery(percent)

        await self.listen(link, feed, muse.TELEMETRY, telemetry)

    async def _follow_eeg_wanted(self, link: BleLink, feed: Feed) -> None:
        """The band transmits an electrode only while that is subscribed to."""
        while True:
            while not feed.eeg_wanted:
                await asyncio.sleep(_LOOK_EVERY_S)
            eeg = _Electrodes(feed)
            for channel, characteristic in enumerate(muse.EEG):
                await self.listen(link, feed, characteristic, partial(eeg.receive, channel))
            while feed.eeg_wanted:
                await asyncio.sleep(_LOOK_EVERY_S)
            for characteristic in muse.EEG:
                await link.unsubscribe(characteristic)


async def _repeat(link: BleLink, command: str, every_s: float) -> None:
    while True:
        await asyncio.sleep(every_s)
        await link.write(muse.CONTROL, muse.command(command))


class _Replies:
    def __init__(self, feed: Feed) -> None:
        self._feed, self._waiting = feed, b""

    def receive(self, piece: bytes) -> None:
        self._waiting, percent = muse.read_reply(self._waiting, piece)
        if percent is not None:
            self._feed.battery(percent)


class _PacketClock:
    """Times for packets that each carry a counter and the same number of samples."""

    def __init__(self, feed: Feed, rate_hz: float) -> None:
        self._feed = feed
        self._counter, self._clock = PacketCounter(muse.COUNTER_MODULUS), CountingClock(rate_hz, _TOLERANCE)

    def stamp(self, counter: int, count: int) -> Floats | None:
        lost = self._counter.lost_before(counter)
        if lost is None:
            self._feed.bad_packets()
            return None
        return self._clock.stamp(count, self._feed.now(), lost * count)


class _LightChannel:
    def __init__(self, feed: Feed, pulse: PulseChoice, channel: int) -> None:
        self._feed, self._pulse, self._channel, self._times = feed, pulse, channel, _PacketClock(feed, muse.PPG_HZ)

    def receive(self, content: bytes) -> None:
        packet = decoded(self._feed, muse.decode_ppg, content)
        if packet and (times := self._times.stamp(packet.counter, len(packet.values))) is not None:
            self._pulse.push(self._channel, times, packet.values)


class _Electrodes:
    """Each electrode has its own packets, which share a counter."""

    def __init__(self, feed: Feed) -> None:
        self._feed, self._times = feed, _PacketClock(feed, muse.EEG_HZ)
        self._counter = -1
        self._electrodes: dict[int, Floats] = {}

    def receive(self, channel: int, content: bytes) -> None:
        if packet := decoded(self._feed, muse.decode_eeg, content):
            if packet.counter != self._counter:
                self._release()
            self._counter, self._electrodes[channel] = packet.counter, packet.values
            if len(self._electrodes) == len(muse.EEG):
                self._release()

    def _release(self) -> None:
        electrodes, self._electrodes = self._electrodes, {}
        if electrodes and (times := self._times.stamp(self._counter, len(next(iter(electrodes.values()))))) is not None:
            columns = [electrodes.get(channel, np.full(len(times), np.nan)) for channel in range(len(muse.EEG))]
            self._feed.samples(SampleBlock(times, np.column_stack(columns), muse.EEG_CHANNELS))


class _AthenaPackets:
    def __init__(self, feed: Feed) -> None:
        self._feed, self._pulse = feed, PulseChoice(feed, 0)
        self._clocks = {"optics": CountingClock(muse.PPG_HZ, _TOLERANCE), "eeg": CountingClock(muse.EEG_HZ, _TOLERANCE)}
        self._interrupted: set[str] = set()

    def receive(self, counter: PacketCounter, notification: bytes) -> None:
        for packet in decoded(self._feed, athena.decode_notification, notification) or ():
            lost = counter.lost_before(packet.counter)
            self._feed.bad_packets(lost is None or not packet.whole)
            if lost is None:
                continue
            if lost:
                self._interrupted = set(self._clocks)
            if (times := self._stamp("optics", len(packet.optics))) is not None:
                for channel, light in enumerate(packet.optics.T):
                    self._pulse.push(channel, times, light)
            if (times := self._stamp("eeg", len(packet.eeg))) is not None:
                self._feed.samples(SampleBlock(times, packet.eeg, muse.EEG_CHANNELS))

    def _stamp(self, stream: str, count: int) -> Floats | None:
        if not count:
            return None
        lost = None if stream in self._interrupted else 0  # packets differ in what they hold
        self._interrupted.discard(stream)
        return self._clocks[stream].stamp(count, self._feed.now(), lost)
