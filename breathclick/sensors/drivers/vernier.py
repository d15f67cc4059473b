"""Vernier's Go Direct respiration belt."""

import asyncio
import contextlib
from itertools import count

from breathclick.sensors.clocks import CountingClock
from breathclick.sensors.driver import Feed, decoded
from breathclick.sensors.drivers.bluetooth import BATTERY_EVERY_S, BluetoothDriver
from breathclick.sensors.drivers.magnitudes import feed_magnitudes
from breathclick.sensors.links.ble import BleLink
from breathclick.sensors.protocols import vernier

_REPLY_WITHIN_S = 5.0


class VernierBelt(BluetoothDriver):
    family, device_title, service, name_prefix = "vernier", "Vernier belt", vernier.SERVICE, "gdx-rb"

    async def start_stream(self, link: BleLink, feed: Feed) -> None:
        self._numbers = count()
        receiver = _Receiver(feed)
        await self.listen(link, feed, vernier.RESPONSE, receiver.receive)

        async def ask(body: bytes) -> bytes:
            receiver.reply = asyncio.get_running_loop().create_future()
            await self._send(link, body)
            return await asyncio.wait_for(receiver.reply, _REPLY_WITHIN_S)

        async def ask_battery() -> None:
            if (percent := decoded(feed, vernier.decode_battery_percent, await ask(vernier.STATUS))) is not None:
                feed.battery(percent)

        await ask(vernier.INITIALISE)
        await ask_battery()
        # Vernier's own program asks the first three too, and nobody has tried whether the belt starts without them.
        for body in (
            vernier.DEVICE_INFO,
            vernier.SENSORS,
            vernier.FORCE_SENSOR_INFO,
            vernier.SET_PERIOD,
            vernier.START,
        ):
            await ask(body)
        feed.started()
        while True:
            await asyncio.sleep(BATTERY_EVERY_S)
            with contextlib.suppress(TimeoutError):  # a lost reply is no reason to interrupt the samples
                await ask_battery()

    async def stop_stream(self, link: BleLink) -> None:
        await self._send(link, vernier.STOP)
        await self._send(link, vernier.DISCONNECT)

    async def _send(self, link: BleLink, body: bytes) -> None:
        await link.write(vernier.COMMAND, vernier.command(body, next(self._numbers)))


class _Receiver:
    def __init__(self, feed: Feed) -> None:
        self.reply: asyncio.Future[bytes] | None = None
        self._feed, self._clock = feed, CountingClock(vernier.RATE_HZ, tolerance=1.1)
        self._rest, self._lost = b"", False

    def receive(self, packet: bytes) -> None:
        if self._rest[:1] == packet[:1] == bytes([vernier.MEASUREMENT]) and packet[1:2] == bytes([len(packet)]):
            self._rest, self._lost = b"", True  # a whole measurement has come where the end of another was due
            self._feed.bad_packets()
        split = vernier.split_messages(self._rest + packet)
        self._rest = split.rest
        self._feed.bad_packets(split.bad)
        for message in split.records:
            if message[0] == vernier.MEASUREMENT:
                force = decoded(self._feed, vernier.decode_force, message)
                feed_magnitudes(self._feed, self._clock, force or (), None if self._lost else 0)
                self._lost = force is None or (self._lost and not force)
            elif self.reply and not self.reply.done():
                self.reply.set_result(message)
            else:
                self._rest = b""
                self._feed.bad_packets()
