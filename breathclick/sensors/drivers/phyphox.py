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
# The app samples as fast as it can into lists with no bound (accelerometer.phyphox), and copies them whole for each
# poll (phyphox-android, RemoteServer.java). This is 100 s of a fast phone.
CLEAR_AFTER_SAMPLES = 50_000
# Clearing stops the measurement, and a stopped app looks for the command to start every 0.4 s (Experiment.java).
# That pause is shortened to what the front ends bridge, so that it interrupts no gesture. A longer one is a true gap.
RESTART_WITHIN_S = 1.0
MAX_PAUSE_S = 0.3
_MIN_SAMPLES_FOR_RATE = 10
_USUAL_PORTS = (8080, 80)  # on Android and on an iPhone


class Phyphox(DeviceDriver):
    if_silent = 'The {title} sends nothing; keep phyphox on the screen, with "Acceleration with g" open.'
    if_garbled = (
        "The {title} sends data that cannot be understood; check that the address is the one that phyphox shows."
    )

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
        follower = _Follower(link, feed)
        while not feed.closed.wait(POLL_EVERY_S):
            try:
                follower.poll()
            except ValueError:
                feed.bad_packets()
        if follower.measurement:
            with contextlib.suppress(ValueError):
                link.get(phyphox.STOP)


@dataclass
class _Measurement:
    """One stretch of the phone's measuring. In the next, its times may begin again."""

    session: str
    clock: DeviceClock = field(default_factory=DeviceClock)
    shift_s: float = 0.0  # added to the phone's times, so that they go on rising after it was cleared
    newest_s: float | None = None  # the phone's own time, as is `first_s`
    first_s: float = 0.0
    unseen_s: float = 0.0  # how long it had been measuring before this connection
    received: int = 0
    cleared_at: float | None = None  # on the feed's clock, until the first sample after that has come

    @property
    def step_s(self) -> float:
        if self.newest_s is None or self.received < _MIN_SAMPLES_FOR_RATE:
            return math.inf
        return (self.newest_s - self.first_s) / self.received

    @property
    def samples_held(self) -> float:
        return self.received + self.unseen_s / self.step_s


class _Follower:
    """Fetches the phone's new samples, keeps it measuring, and clears it before it slows down."""

    def __init__(self, link: HttpLink, feed: Feed) -> None:
        self._link, self._feed = link, feed
        self.measurement: _Measurement | None = None

    def poll(self) -> None:
        current = self.measurement
        cleared_at = current.cleared_at if current else None
        is_restarting = cleared_at is not None
        body = self._link.get(
            phyphox.poll_all() if is_restarting else phyphox.poll(current.newest_s if current else None)
        )
        self._feed.packet("http", body)
        reply = phyphox.decode_reply(body)
        if not reply.has_acceleration:
            raise UnavailableError('phyphox is showing another experiment; open "Acceleration with g".')
        if not reply.measuring and (cleared_at is None or self._feed.now() - cleared_at > RESTART_WITHIN_S):
            self._link.get(phyphox.START)
        if current is None or (not is_restarting and (reply.session != current.session or not reply.measuring)):
            self.measurement = _Measurement(reply.session)
        elif len(reply.times_s) and reply.measuring:
            if is_restarting:
                self._rejoin(current, reply)
            self._deliver(current, reply)
            if current.samples_held > CLEAR_AFTER_SAMPLES:
                current.cleared_at = self._feed.now()
                self._link.get(phyphox.CLEAR)
                self._link.get(phyphox.START)

    def _rejoin(self, current: _Measurement, reply: phyphox.PollReply) -> None:
        """Puts the first samples after a clearing behind the last ones before it."""
        first_s, last_s = float(reply.times_s[0]), float(reply.times_s[-1])
        pause_s = self._feed.now() - (current.cleared_at or 0.0) - (last_s - first_s)
        current.session, current.cleared_at = reply.session, None
        if current.newest_s in reply.times_s:
            return  # it has not been cleared
        if pause_s < RESTART_WITHIN_S:
            pause_s = min(max(pause_s, current.step_s), MAX_PAUSE_S)
        current.shift_s += (current.newest_s or 0.0) + pause_s - first_s
        current.newest_s, current.first_s = math.nextafter(first_s, -math.inf), first_s
        current.received, current.unseen_s = 0, 0.0

    def _deliver(self, current: _Measurement, reply: phyphox.PollReply) -> None:
        if current.newest_s is None:  # the values of a first, bare answer may belong to different samples
            current.newest_s = current.first_s = current.unseen_s = float(reply.times_s[-1])
            return
        fresh = reply.times_s > current.newest_s
        if fresh.any():
            current.newest_s, current.received = float(reply.times_s[-1]), current.received + int(fresh.sum())
            if (times := current.clock.place(reply.times_s[fresh] + current.shift_s, self._feed.now())) is not None:
                self._feed.samples(SampleBlock(times, reply.acceleration_g[fresh], CHANNELS[SensorKind.ACCEL]))
