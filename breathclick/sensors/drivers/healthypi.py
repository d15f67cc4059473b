"""The HealthyPi 5 over Bluetooth."""

from breathclick.sensors.clocks import CountingClock
from breathclick.sensors.driver import Feed, decoded
from breathclick.sensors.drivers.bluetooth import BluetoothDriver
from breathclick.sensors.drivers.magnitudes import feed_magnitudes
from breathclick.sensors.links.ble import BleLink
from breathclick.sensors.protocols import protocentral


class HealthyPi(BluetoothDriver):
    family, device_title, service = "healthypi", "HealthyPi", protocentral.BLE_SERVICE
    name_prefix, names_are_unique = "healthypi", False
    if_silent = "The {title} sends nothing; set the board's output to BLE, since it streams to one place at a time."

    async def start_stream(self, link: BleLink, feed: Feed) -> None:
        clock = CountingClock(protocentral.BLE_HZ)

        def receive(packet: bytes) -> None:
            feed_magnitudes(feed, clock, decoded(feed, protocentral.decode_notification, packet) or ())

        await self.listen(link, feed, protocentral.BLE_RESPIRATION, receive)
        feed.started()
