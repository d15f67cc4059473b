"""A phone's accelerometer, polled from the phyphox app."""

import contextlib
import math
from dataclasses import dataclass, field

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import CHANNELS, SampleBlock
from breathclick.sensors.clocks import DeviceClock
from breathclick.sensors.driver import DeviceDriver, Feed, UnavailableError
from breathclick.sensors.links.http import HttpLink, parse_address
from breathclick.sensors.protocols import phyphox

POLL_EVERY_S = 0.1
CLEAR_AFTER_S = 9_000.0  # the app keeps every sample, and past 10,000 s its times are only good to a millisecond
_USUAL_PORTS = (8080, 80)  # on Android and on an iPhone


class Phyphox(DeviceDriver):
    if_silent = 'keep phyphox on the screen, with "Acceleration with g" open'
    if_garbled = "check that the address is the one that phyphox shows"

    def __init__(self, which: str) -> None:
        super().__init__("phone", SensorKind.ACCEL, which)
        try:
            self._host, port = parse_address(which)
        except ValueError as error:
            raise BreathclickError(
                f'"{which}" is no address; copy the one that phyphox shows, as in phyphox:192.168.1.23:8080.'
            ) from error
        self._ports = [port] if port else list(_USUAL_PORTS)

    def keep_device(self) -> None:
        self._ports = self._ports[-1:]

    def stream(self, feed: Feed) -> None:
        self._ports.append(self._ports.pop(0))
        with contextlib.closing(HttpLink(self._host, self._ports[-1])) as link:
            feed.started()
            try:
                self._poll(link, feed)
            except OSError as error:
                raise UnavailableError(
                    f'The phone at {self.which} does not answer; in phyphox choose "Allow remote access", '
                    "and check that the phone is on this computer's network."
                ) from error

    def _poll(self, link: HttpLink, feed: Feed) -> None:
        run: _Run | None = None
        while not feed.closed.wait(POLL_EVERY_S):
            try:
                run = _follow(link, feed, run)
            except ValueError:
                feed.bad_packets()
        if run:
            with contextlib.suppress(ValueError):
                link.get(phyphox.STOP)


@dataclass
class _Run:
    """One stretch of measuring. In the next, the phone's times may begin again."""

    session: str
    clock: DeviceClock = field(default_factory=DeviceClock)
    after_s: float | None = None


def _follow(link: HttpLink, feed: Feed, run: _Run | None) -> _Run:
    body = link.get(phyphox.poll(run.after_s if run else None))
    feed.packet("http", body)
    reply = phyphox.decode_reply(body)
    if not reply.has_acceleration:
        raise UnavailableError('phyphox is showing another experiment; open "Acceleration with g".')
    if not reply.measuring:
        link.get(phyphox.START)
    if run is None or reply.session != run.session or not reply.measuring:
        return _Run(reply.session)
    if not len(reply.times_s):
        return run
    fresh = reply.times_s > (run.after_s or math.inf)  # the first answer's values may belong to different samples
    if fresh.any() and (times := run.clock.place(reply.times_s[fresh], feed.now())) is not None:
        feed.samples(SampleBlock(times, reply.acceleration_g[fresh], CHANNELS[SensorKind.ACCEL]))
    run.after_s = max(run.after_s or 0.0, float(reply.times_s[-1]))
    if run.after_s > CLEAR_AFTER_S:
        link.get(phyphox.CLEAR)
        return _Run(reply.session)
    return run
