"""A board on a serial port: one of ProtoCentral's, or any other with a layout."""

import contextlib

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.sensors.clocks import CountingClock
from breathclick.sensors.driver import DeviceDriver, Feed, UnavailableError
from breathclick.sensors.drivers.layout_stream import LayoutStream
from breathclick.sensors.drivers.magnitudes import feed_magnitudes
from breathclick.sensors.links.serial_port import UsbPort, open_port, read_batches, usb_ports
from breathclick.sensors.protocols import protocentral
from breathclick.sensors.protocols.layout import BinaryRecords, Layout


class SerialBoard(DeviceDriver):
    first_sample_within_s = 6.0  # opening the port restarts an Arduino
    if_silent = "The {title} sends nothing; check that it is switched on and set to stream over USB."
    if_garbled = (
        "The {title} sends data that cannot be understood; unless it is a ProtoCentral board, give it a layout. "
        "`breathclick record --dump` shows its packets."
    )

    def __init__(self, which: str, layout: Layout | None) -> None:
        super().__init__(f"board on {which}", SensorKind.BAND, which)
        if layout and isinstance(layout.records, BinaryRecords) and not layout.records.sync:
            raise BreathclickError("On a serial port nothing shows where a record begins; add `sync` to the layout.")
        self._layout = layout
        self._bauds = [layout.baud] if layout else list(protocentral.BAUD_RATES)
        self._seen: UsbPort | None = None
        self._kept: UsbPort | None = None

    def keep_device(self) -> None:
        super().keep_device()
        self._kept, self._bauds = self._seen, self._bauds[-1:]

    def stream(self, feed: Feed) -> None:
        self.found = self._locate()
        receiver = LayoutStream(self._layout, feed) if self._layout else _ProtoCentralStream(feed)
        with open_port(self.found, self._bauds[0]) as port:
            self._bauds.append(self._bauds.pop(0))  # if this speed gives nothing, the next attempt tries the other
            feed.started()
            start, heard, asked_s = self._layout.start if self._layout else b"", False, -1e9
            with contextlib.suppress(OSError):  # it was unplugged
                for content in read_batches(port, feed.closed):
                    if start and not heard and feed.now() - asked_s > 2.5:  # a board that was restarting missed it
                        port.write(start)
                        asked_s = feed.now()
                    if content:
                        heard = True
                        feed.packet("serial", content)
                        receiver.receive(content)
                if self._layout and self._layout.stop:
                    port.write(self._layout.stop)

    def _locate(self) -> str:
        """A port's name goes to whatever is plugged in next, so a USB board is known by its own numbers."""
        ports = usb_ports()
        self._seen = next((port for port in ports if port.is_at(self.which)), None)
        if self._kept is None or (self._seen and self._seen.identity == self._kept.identity):
            return self.which
        moved = [port for port in ports if port.identity == self._kept.identity and port.identity[2]]
        if len(moved) != 1:
            raise UnavailableError(f"The {self.title} is unplugged; plug it in again.")
        self._seen = moved[0]
        return moved[0].path


class _ProtoCentralStream:
    def __init__(self, feed: Feed) -> None:
        self._feed, self._rest = feed, b""
        self._board: protocentral.Board | None = None
        self._clock = CountingClock(None)

    def receive(self, content: bytes) -> None:
        decoded = protocentral.decode_serial(self._rest + content)
        self._rest = decoded.rest
        if decoded.records and self._board is None:
            self._board = decoded.records[0].board
            self._clock = CountingClock(self._board.rate_hz)
        own = [frame for frame in decoded.records if frame.board == self._board]
        self._feed.bad_packets(decoded.bad + len(decoded.records) - len(own))
        feed_magnitudes(self._feed, self._clock, [value for frame in own for value in frame.respiration])
