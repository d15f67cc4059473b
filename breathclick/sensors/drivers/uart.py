"""A band that sends records over the Nordic UART service, or over any one characteristic that its layout names."""

from breathclick.core.kinds import SensorKind
from breathclick.sensors.driver import Feed
from breathclick.sensors.drivers.bluetooth import BluetoothDriver
from breathclick.sensors.drivers.layout_stream import LayoutStream
from breathclick.sensors.links.ble import BleLink
from breathclick.sensors.protocols.layout import BUILT_IN, UART_SERVICE, Layout


class UartBand(BluetoothDriver):
    family, device_title, service = "uart", "band", UART_SERVICE
    names_are_unique = False
    first_sample_within_s = 8.0  # the first three go into measuring the rate
    if_silent = "The {title} sends nothing; if it waits for a command, put that into its layout as `start`."
    if_garbled = (
        "The {title} sends data that cannot be understood; "
        "describe its packets in a layout. `breathclick record --dump` shows them."
    )

    def __init__(self, which: str, kind: SensorKind, layout: Layout = BUILT_IN["text"]) -> None:
        super().__init__(which, kind)
        self._layout = layout

    async def start_stream(self, link: BleLink, feed: Feed) -> None:
        await self.listen(link, feed, self._layout.characteristic, LayoutStream(self._layout, feed).receive)
        if self._layout.start:
            await link.write(self._layout.write_characteristic, self._layout.start)
        feed.started()

    async def stop_stream(self, link: BleLink) -> None:
        if self._layout.stop:
            await link.write(self._layout.write_characteristic, self._layout.stop)
