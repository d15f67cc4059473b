"""What every source of samples offers, whether it is a device, a file or the simulated person."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import StrEnum
from typing import Self

from breathclick.core.kinds import SensorKind
from breathclick.core.samples import SampleBlock


class SourceState(StrEnum):
    WAITING = "waiting"  # no sample has come yet
    CONNECTED = "connected"
    LOST = "lost"  # samples came and then stopped; the source keeps trying
    ENDED = "ended"  # a file is over


@dataclass(frozen=True)
class SourceStatus:
    """`message` is for the user: what is the matter, and what to do. It is not repeated while it stays true."""

    state: SourceState
    message: str


@dataclass(frozen=True)
class LowBattery:
    percent: int
    message: str


SourceUpdate = SampleBlock | SourceStatus | LowBattery


class Source(ABC):
    """Sample times rise for the source's whole life, and any interruption is a jump in them."""

    kind: SensorKind
    spec: str  # what `open_source` takes. Once a device has answered, it names that very device
    status = SourceStatus(SourceState.WAITING, "Waiting for the sensor.")
    bad_packets = 0
    battery_percent: int | None = None
    eeg_wanted = False  # EEG costs a headband's battery, so whoever uses it sets this, at any time

    @abstractmethod
    def start(self) -> None:
        """Returns at once, whether or not the device is there."""

    @abstractmethod
    def read(self, timeout_s: float) -> list[SourceUpdate]:
        """All that has arrived, in order. Waits up to `timeout_s` for something, and may return nothing."""

    @abstractmethod
    def stop(self) -> None:
        """Lets go of the device. A stopped source cannot be started again."""

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
