"""An opened recording, whatever its format."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import SampleBlock, join_blocks

FORMAT = 1
FORMAT_COLUMN = "breathclick_format"  # a column and not a comment, so that the file stays plain CSV for other programs


@dataclass(frozen=True)
class ReadOptions:
    """What the user asked to have read from a file."""

    kind: SensorKind | None = None
    column: str | None = None
    rate_hz: float | None = None
    eeg: bool = False
    origin_s: float | None = None  # the file's own time that becomes zero; by default that of its first sample


@dataclass
class Recording:
    """Holds no open file and no samples: each call of `blocks` streams the file from its beginning."""

    name: str
    kind: SensorKind
    stream: Callable[[], Iterator[tuple[SampleBlock, float]]]  # each block, and the share of the file read by then
    origin_s: float = 0.0
    notes: list[str] = field(default_factory=list)  # what was assumed or skipped; complete once `blocks` has ended
    eeg: Callable[[], "Recording | None"] = lambda: None
    progress: float = 0.0

    def blocks(self) -> Iterator[SampleBlock]:
        """Times are seconds from the file's first sample."""
        self.progress, empty = 0.0, True
        for block, progress in self.stream():
            self.progress = progress
            if len(block):
                empty = False
                yield block
        if empty:
            raise BreathclickError(f"{self.name} holds no samples; record it again or choose another file.")
        self.progress = 1.0

    def read(self) -> SampleBlock:
        """The whole recording in memory."""
        return join_blocks(list(self.blocks()))


def add_note(notes: list[str], note: str) -> None:
    if note not in notes:
        notes.append(note)
