"""The chosen source, and the one clock that the engine runs on."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

from breathclick.core.errors import BreathclickError
from breathclick.core.events import GestureEvent, Observation, QuickBreath
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import SampleBlock, join_blocks
from breathclick.engine.jobs import Job, Jobs
from breathclick.engine.notices import Notices
from breathclick.process.options import Options
from breathclick.sensors.live import LiveSource
from breathclick.sensors.playback import FileSource
from breathclick.sensors.source import LowBattery, Source, SourceState, SourceStatus
from breathclick.sensors.sources import open_source

REOPEN_S = 3.0
TOPIC = "sensor"
_SLACK_S = 0.5


class Sensor:
    """`now` is the samples' time. It runs on while none come, so that a countdown to help never stands still.

    It never goes back either: the samples of a new source are shifted to come after it.
    """

    def __init__(self, options: Options, notices: Notices, jobs: Jobs, acted_until: float) -> None:
        self._options, self._notices, self._jobs = options, notices, jobs
        self._looked_at, self._reopen_at = time.monotonic(), math.inf
        self.acted_until = self._replayed_until = acted_until  # in a file's own time
        self.speed = options.speed if math.isfinite(options.speed) else 1.0
        self.source: Source | None = None
        self.spec = ""
        self.kind: SensorKind | None = None
        self.status = SourceStatus(SourceState.WAITING, "No sensor has been chosen yet.")
        self.failure: BreathclickError | None = None
        self.now = 0.0
        self.shift_s = 0.0  # from the source's own time to `now`

    @property
    def connected(self) -> bool:
        return self.status.state is SourceState.CONNECTED

    @property
    def ends_the_run(self) -> bool:
        """`run` ends with its file, or at a bad line in it. The app outlives both."""
        return bool(self.failure) or (self.status.state is SourceState.ENDED and not self._options.windows)

    def open(self, spec: str, kind: SensorKind | None) -> Source:
        asked = self._options
        return open_source(
            spec, kind, speed=asked.speed, column=asked.column, rate_hz=asked.rate_hz, layout=asked.layout
        )

    def use(self, source: Source, spec: str) -> None:
        self.source, self.status, self.spec, self.kind = source, source.status, spec, source.kind
        self._looked_at, self._reopen_at, self.shift_s = time.monotonic(), math.inf, math.ceil(self.now)
        source.start()

    def let_go(self, why: str) -> Callable[[], None]:
        """Returns the function that stops the source. That can take seconds, so it belongs in a job."""
        source, self.source, self.status = self.source, None, SourceStatus(SourceState.LOST, why)

        def stop() -> None:
            if source:
                with self._notices.contained("The sensor"):
                    source.stop()

        return stop

    def close(self) -> None:
        self.let_go("breathclick has stopped.")()

    def reopen_later(self, spec: str, kind: SensorKind | None, why: str) -> None:
        self.spec, self.kind, self._reopen_at = spec, kind, time.monotonic() + REOPEN_S
        self._stop_in_background(why)

    def due_for_reopening(self) -> bool:
        """True once for each attempt."""
        if due := time.monotonic() >= self._reopen_at and not self._jobs.busy:
            self._reopen_at = time.monotonic() + REOPEN_S
        return due

    def want_eeg(self, wanted: bool) -> None:
        if self.source:
            self.source.eeg_wanted = wanted

    def read(self) -> list[SampleBlock]:
        """What has arrived, without waiting, in as few blocks as can be: each costs the same, however short."""
        try:
            return _joined(self._read())
        except BreathclickError as error:  # a bad line in a file, which opening it again would not mend
            self._stop_in_background(str(error))
            if self._options.windows:
                self._notices.post(str(error), urgent=True)
            else:
                self.failure = error
        except Exception as error:
            self.reopen_later(self.spec, self.kind, str(self._notices.fault("The sensor", error)))
        return []

    def is_replay(self, seen: Observation) -> bool:
        """After a restart a file plays from its start again, and must not click again."""
        if not (isinstance(seen, GestureEvent | QuickBreath) and isinstance(self.source, FileSource)):
            return False
        if seen.emitted - self.shift_s < self._replayed_until + 1e-3:
            return True
        self.acted_until = seen.emitted - self.shift_s
        return False

    def _read(self) -> list[SampleBlock]:
        blocks = []
        for reading in self.source.read(0) if self.source else ():
            match reading:
                case SampleBlock() if len(reading):
                    blocks.append(self._shifted(reading))
                case SourceStatus():
                    self.status = reading
                    urgent = reading.state in (SourceState.WAITING, SourceState.LOST)
                    self._notices.post(reading.message, urgent=urgent, topic=TOPIC)
                case LowBattery():
                    self._notices.post(reading.message, urgent=True)
        looked_at, self._looked_at = self._looked_at, time.monotonic()
        if not blocks and not self.connected:
            self.now += min(self._looked_at - looked_at, 1.0) * self.speed  # time asleep does not count
        if self.connected and isinstance(self.source, LiveSource):
            self.spec = self.source.spec  # from now on it is this very device, after a restart too
        return blocks

    def _shifted(self, block: SampleBlock) -> SampleBlock:
        if not block.is_eeg:
            behind_s = self.now - (block.times[0] + self.shift_s)
            if behind_s > _SLACK_S:
                self.shift_s += math.ceil(behind_s)  # whole seconds keep the frames where `detect` has them
            self.now = max(self.now, float(block.times[-1]) + self.shift_s)
        return replace(block, times=block.times + self.shift_s) if self.shift_s else block

    def _stop_in_background(self, why: str) -> None:
        stop = self.let_go(why)
        self._jobs.add(lambda: Job(stop, lambda _: None))


def _joined(blocks: list[SampleBlock]) -> list[SampleBlock]:
    if len(blocks) < 2:
        return blocks
    streams = sorted(blocks, key=lambda block: not block.is_eeg)
    return [join_blocks(list(run)) for _, run in groupby(streams, lambda block: (block.channels, block.rate_hz))]
