"""A device as a source: waits for it, watches that it keeps sending, and gets it back when it is lost."""

import logging
import math
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import replace

from breathclick.core.samples import SampleBlock
from breathclick.sensors.clocks import steady_s
from breathclick.sensors.driver import DeviceDriver, UnavailableError
from breathclick.sensors.dump import PacketDump
from breathclick.sensors.source import LowBattery, Source, SourceState, SourceStatus, SourceUpdate

RETRY_AFTER_S = (0.25, 0.5, 1.0, 2.0, 3.0)  # the last stays short, since the user can do nothing until it is back
CONNECT_WITHIN_S = 60.0
LET_GO_WITHIN_S = 5.0
RECONNECTION_GAP_S = 1.0
BATTERY_WARNINGS_PERCENT = (20, 10, 5)
MAX_UNREAD_SAMPLES = 1_000_000
_MAX_UNREAD_READINGS = 50_000
_WATCH_EVERY_S = 0.25

log = logging.getLogger(__name__)


class LiveSource(Source):
    def __init__(
        self,
        driver: DeviceDriver,
        spec_of: Callable[[str], str] = str,
        dump: PacketDump | None = None,
        clock: Callable[[], float] = steady_s,
    ) -> None:
        """`spec_of` makes the whole source's name from the device's."""
        self.driver, self.dump, self.clock = driver, dump, clock
        self.kind, self.spec, self._spec_of = driver.kind, spec_of(driver.which), spec_of
        self.status = SourceStatus(SourceState.WAITING, f"Looking for the {driver.title}.")
        self.started_s = clock()
        self.newest_s: dict[bool, float] = {}  # of the EEG, and of the rest
        self._unread: deque[SourceUpdate] = deque()
        self._unread_samples = 0
        self._changed = threading.Condition()
        self._reported: set[str] = set()
        self._warned_at_percent = 101
        self._stopping = threading.Event()
        self._connection: _Connection | None = None
        self._thread = threading.Thread(target=self._keep_connected, name="sensor", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def read(self, timeout_s: float) -> list[SourceUpdate]:
        with self._changed:
            self._changed.wait_for(lambda: self._unread or self._stopping.is_set(), timeout_s)
            readings, self._unread, self._unread_samples = list(self._unread), deque(), 0
        return readings

    def stop(self) -> None:
        with self._changed:
            self._stopping.set()
            self._changed.notify_all()
            if self._connection:
                self._connection.closed.set()
        if self._thread.is_alive():
            self._thread.join(LET_GO_WITHIN_S + 1)
        if self.dump:
            self.dump.close()

    def deliver(self, connection: "_Connection", block: SampleBlock) -> None:
        with self._changed:
            if connection.closed.is_set():
                return
            if self.status.state != SourceState.CONNECTED:
                self.driver.keep_device()
                self.spec = self._spec_of(self.driver.which)
                self._reported.clear()
                self._report(SourceState.CONNECTED, f"The {self.driver.title} is connected.")
            self.newest_s[block.is_eeg] = float(block.times[-1])
            self._put(block)

    def note_idle(self, connection: "_Connection", reason: str) -> None:
        with self._changed:
            if not connection.closed.is_set():
                self._report(SourceState.LOST, reason)

    def note_battery(self, percent: int) -> None:
        with self._changed:
            self.battery_percent = percent
            if percent >= self._warned_at_percent + 15:  # charged, and not just a wavering reading
                self._warned_at_percent = 101
            passed = [level for level in BATTERY_WARNINGS_PERCENT if percent <= level < self._warned_at_percent]
            if passed:
                self._warned_at_percent = min(passed)
                self._put(
                    LowBattery(percent, f"The {self.driver.title} has {percent}% battery left; charge or replace it.")
                )

    def _keep_connected(self) -> None:
        failures = 0
        while True:
            with self._changed:
                if self._stopping.is_set():
                    return
                connection = self._connection = _Connection(self)
            # On a thread of its own, so that a library that hangs is left behind instead of being waited for.
            worker = threading.Thread(target=connection.run, name="sensor connection", daemon=True)
            worker.start()
            while not connection.closed.wait(_WATCH_EVERY_S) and not connection.overdue():
                pass
            with self._changed:
                connection.closed.set()
                if not self._stopping.is_set():
                    self._report(SourceState.LOST if self.newest_s else SourceState.WAITING, connection.why_ended())
            worker.join(LET_GO_WITHIN_S)
            failures = 0 if connection.delivered else min(failures + 1, len(RETRY_AFTER_S) - 1)
            self._stopping.wait(RETRY_AFTER_S[failures])

    def _report(self, state: SourceState, message: str) -> None:
        self.status = SourceStatus(state, message)
        if message not in self._reported:
            self._reported.add(message)
            self._put(self.status)

    def _put(self, reading: SourceUpdate) -> None:
        self._unread.append(reading)
        self._unread_samples += len(reading) if isinstance(reading, SampleBlock) else 0
        if self._unread_samples > MAX_UNREAD_SAMPLES or len(self._unread) > _MAX_UNREAD_READINGS:
            # Nobody is reading. A gesture from minutes ago must not click later, so the samples become a gap.
            news = [unread for unread in self._unread if not isinstance(unread, SampleBlock)]
            self._unread, self._unread_samples = deque(news[-100:]), 0
        self._changed.notify_all()


class _Connection:
    """One attempt, and the `Feed` that its driver reports to."""

    def __init__(self, source: LiveSource) -> None:
        self._source, self._driver = source, source.driver
        self.closed = threading.Event()
        self.delivered = False
        self._due_s = self.now() + CONNECT_WITHIN_S
        self._started = False
        self._idle_reason: str | None = None
        self._bad_packets_before = source.bad_packets
        self._shift_s = 0.0
        self._reason: str | None = None

    def run(self) -> None:
        try:
            self._driver.stream(self)
        except UnavailableError as error:
            self._reason = str(error)
        except Exception:  # device libraries raise anything, and none of it may end the waiting
            log.info("The connection to the %s failed", self._driver.title, exc_info=True)
        finally:
            self.closed.set()

    def overdue(self) -> bool:
        return self.now() > self._due_s

    def why_ended(self) -> str:
        driver = self._driver
        if self._idle_reason:
            return self._idle_reason
        if self.delivered:
            return f"The {driver.title} was lost; it will be used again as soon as it is back."
        if self._reason:
            return self._reason
        if self._source.bad_packets > self._bad_packets_before:
            return driver.if_garbled.format(title=driver.title)
        return (driver.if_silent if self._started else driver.if_unanswered).format(title=driver.title)

    @property
    def eeg_wanted(self) -> bool:
        return self._source.eeg_wanted

    def now(self) -> float:
        return self._source.clock() - self._source.started_s

    def started(self) -> None:
        if not self.delivered or self._idle_reason:
            self._due_s = self.now() + self._driver.first_sample_within_s
        self._started, self._idle_reason = True, None

    def idle(self, reason: str) -> None:
        self._due_s, self._idle_reason = math.inf, reason
        self._source.note_idle(self, reason)

    def packet(self, origin: str, content: bytes) -> None:
        if self._source.dump:
            self._source.dump.write(self.now(), origin, content)

    def samples(self, block: SampleBlock) -> None:
        # Samples that come when it is overdue, as after the computer's sleep, may be stale or from a dying link.
        if not len(block) or self.overdue() or self._idle_reason:
            return
        if block.is_eeg and not (self.delivered and self.eeg_wanted):
            return
        newest_s = self._source.newest_s
        if not self.delivered or block.times[0] + self._shift_s <= newest_s.get(block.is_eeg, -math.inf):
            earliest_s = max(newest_s.values(), default=-RECONNECTION_GAP_S) + RECONNECTION_GAP_S
            self._shift_s = max(0.0, earliest_s - block.times[0])
        if not block.is_eeg:
            self.delivered, self._due_s = True, self.now() + self._driver.silent_for_at_most_s
        self._source.deliver(self, replace(block, times=block.times + self._shift_s))

    def bad_packets(self, count: int = 1) -> None:
        self._source.bad_packets += count

    def battery(self, percent: float) -> None:
        if 0 <= percent <= 100:
            self._source.note_battery(round(percent))
