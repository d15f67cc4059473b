"""Sources with no device behind them: a recording and the simulated person. Their time passes in `read`."""

import math
import threading
import time
from abc import abstractmethod
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from breathclick.core.kinds import SensorKind
from breathclick.core.marks import Mark
from breathclick.core.samples import SampleBlock
from breathclick.recordings.recording import Recording
from breathclick.sensors.source import Source, SourceState, SourceStatus, SourceUpdate
from breathclick.simulation.person import Act, SimulatedPerson

_STEP_S = 0.05
_MAX_STEP_S = 1.0  # a simulated person has to hear a cue before the time to answer it has passed


class _PacedSource(Source):
    def __init__(self, speed: float, first_message: str) -> None:
        self._speed, self._first_message = speed, first_message
        self._played_s = 0.0
        self._began_s = 0.0
        self._stopped = threading.Event()

    @abstractmethod
    def _play_until(self, time_s: float) -> list[SourceUpdate]: ...

    def start(self) -> None:
        self._began_s = time.monotonic()

    def stop(self) -> None:
        self._stopped.set()

    def read(self, timeout_s: float) -> list[SourceUpdate]:
        if self.status.state == SourceState.ENDED or self._stopped.is_set():
            self._stopped.wait(timeout_s)
            return []
        readings: list[SourceUpdate] = []
        if self.status.state == SourceState.WAITING:
            self.status = SourceStatus(SourceState.CONNECTED, self._first_message)
            readings.append(self.status)
        if step_s := self._wait_for_step(timeout_s):
            self._played_s = round(self._played_s + step_s, 6)
            readings += self._play_until(self._played_s)
        return readings

    def _wait_for_step(self, timeout_s: float) -> float:
        if math.isinf(self._speed):
            return _MAX_STEP_S
        early_s = (_STEP_S - self._behind_s()) / self._speed
        if early_s > 0 and timeout_s > 0:
            self._stopped.wait(min(early_s + 0.001, timeout_s))
        return min(_MAX_STEP_S, math.floor(self._behind_s() / _STEP_S + 1e-6) * _STEP_S)

    def _behind_s(self) -> float:
        return (time.monotonic() - self._began_s) * self._speed - self._played_s


def _read_ahead(blocks: Iterator[SampleBlock]) -> Iterator[SampleBlock]:
    """The next block is read on another thread while this one plays."""
    with ThreadPoolExecutor(1, "file") as reader:
        coming = reader.submit(next, blocks, None)
        while (block := coming.result()) is not None:
            coming = reader.submit(next, blocks, None)
            yield block


class _Cursor:
    def __init__(self, blocks: Iterator[SampleBlock]) -> None:
        self._blocks = _read_ahead(blocks)
        self.waiting = next(self._blocks, None)

    def before(self, time_s: float) -> Iterator[SampleBlock]:
        while self.waiting is not None and self.waiting.times[0] < time_s:
            count = int(np.searchsorted(self.waiting.times, time_s))
            yield self.waiting[:count]
            self.waiting = self.waiting[count:] if count < len(self.waiting) else next(self._blocks, None)


class FileSource(_PacedSource):
    """`read` raises BreathclickError where the file has a line that cannot be read."""

    def __init__(self, recording: Recording, speed: float = 1.0) -> None:
        super().__init__(speed, " ".join([f"Playing {recording.name}.", *recording.notes]))
        self.recording, self.kind, self.spec = recording, recording.kind, f"file:{recording.name}"
        self._notes_told = len(recording.notes)
        self._samples = _Cursor(recording.blocks())
        eeg = recording.eeg() if recording.kind != SensorKind.MIC else None
        self._eeg = _Cursor(eeg.blocks() if eeg else iter(()))

    def _play_until(self, time_s: float) -> list[SourceUpdate]:
        readings: list[SourceUpdate] = [*self._samples.before(time_s), *self._eeg.before(time_s)]
        if self._samples.waiting is None:
            message = " ".join([f"{self.recording.name} has ended.", *self.recording.notes[self._notes_told :]])
            self.status = SourceStatus(SourceState.ENDED, message)
            readings.append(self.status)
        return readings


class SimulatedSource(_PacedSource):
    """`person` belongs to the thread that reads. Other threads use `perform` and `now`."""

    def __init__(self, kind: SensorKind, seed: int = 0, speed: float = 1.0) -> None:
        super().__init__(speed, "A simulated person is breathing.")
        self.person = SimulatedPerson(kind, seed)
        self.kind, self.spec = kind, f"sim:{seed}" if seed else "sim"
        self._lock = threading.Lock()
        self._advanced_s = 0.0

    @property
    def now(self) -> float:
        return self.person.now

    def perform(self, act: Act, at: float | None = None) -> Mark:
        with self._lock:
            return self.person.perform(act, at)

    def _play_until(self, time_s: float) -> list[SourceUpdate]:
        with self._lock:
            block = self.person.advance(time_s - self._advanced_s)
        self._advanced_s = time_s
        return [block] if len(block) else []
