"""Records in a byte stream whose layout the user describes. iBreath's own is not public, so ours are proposals."""

import re
import struct
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from operator import xor
from typing import Literal

from breathclick.recordings.limits import MAX_VALUE
from breathclick.sensors.protocols.framing import Decoded, find_start

UART_SERVICE = "6e400001-b5a3-f393-e0a9-e50e24dcca9e"
MAX_RECORD_BYTES = 512

Field = tuple[str, str]  # a name, and a key of TYPES
TYPES = {"u8": 1, "i8": 1, "u16": 2, "i16": 2, "u24": 3, "i24": 3, "u32": 4, "i32": 4, "f32": 4, "f64": 8}
CHECKSUMS = {"sum8": lambda content: sum(content) % 256, "xor8": lambda content: reduce(xor, content, 0)}
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_LABELLED = re.compile(rf'([A-Za-z_]\w*)"?\s*[:=]\s*({_NUMBER})(?![\d.])')
_LINE_END = re.compile(rb"[\r\n]")


@dataclass(frozen=True)
class LayoutRecord:
    magnitudes: tuple[float, ...]
    phases: tuple[float, ...] = ()
    time: float | None = None  # of the last sample, in the device's ticks
    counter: int | None = None


@dataclass(frozen=True)
class TextRecords:
    """A line for each sample: bare numbers in the order of `fields`, or numbers with `labels`."""

    fields: tuple[str, ...] = ()  # without any: a magnitude, and perhaps a phase
    labels: Mapping[str, str] = field(
        default_factory=lambda: {
            **dict.fromkeys(("rzmag", "magnitude", "mag", "impedance"), "magnitude"),
            **dict.fromkeys(("rzphase", "phase"), "phase"),
        }
    )

    def decode(self, content: bytes) -> Decoded[LayoutRecord]:
        *lines, rest = _LINE_END.split(content)
        records = [self._record(line) for line in lines if line.strip()]
        good = [record for record in records if record]
        # Of an overlong line, enough is kept for it to be refused once it ends.
        return Decoded(good, rest[: MAX_RECORD_BYTES + 1], len(records) - len(good))

    def _record(self, line: bytes) -> LayoutRecord | None:
        if len(line) > MAX_RECORD_BYTES:
            return None
        text = line.decode("latin-1").strip()
        if labelled := _LABELLED.findall(text):
            pairs = [(self.labels[label.lower()], number) for label, number in labelled if label.lower() in self.labels]
        else:
            cells = re.split(r"\s*[,;\s]\s*", text.rstrip(",;"))
            names = self.fields or ("magnitude", "phase")[: len(cells)]
            if len(cells) != len(names):
                return None
            pairs = [pair for pair in zip(names, cells, strict=True) if pair[0] != "skip"]
        if len(dict(pairs)) < len(pairs) or not all(re.fullmatch(_NUMBER, number) for _, number in pairs):
            return None
        return _record([(name, float(number)) for name, number in pairs])


@dataclass(frozen=True)
class BinaryRecords:
    """`sync`, the `header`'s fields, those of `sample` for each of `samples`, and a checksum of all that."""

    sample: tuple[Field, ...]
    header: tuple[Field, ...] = ()
    sync: bytes = b""
    samples: int = 1
    byte_order: Literal["little", "big"] = "little"
    checksum: str | None = None

    @property
    def size(self) -> int:
        fields = sum(TYPES[kind] for _, kind in self.header) + self.samples * sum(
            TYPES[kind] for _, kind in self.sample
        )
        return len(self.sync) + fields + bool(self.checksum)

    def decode(self, content: bytes) -> Decoded[LayoutRecord]:
        """With no `sync` nothing marks where a record begins, so `content` has to be one packet of whole records."""
        records: list[LayoutRecord] = []
        bad, at, size = 0, 0, self.size
        if not self.sync and len(content) % size:
            return Decoded([], b"", 1)
        while True:
            start = find_start(content, self.sync, at)
            bad, at = bad + (start > at), start
            if at + size > len(content):
                return Decoded(records, content[at:], bad)
            if record := self._record(content[at : at + size]):
                records.append(record)
            bad += record is None
            at = at + size if record or not self.sync else find_start(content, self.sync, at + 1)

    def _record(self, content: bytes) -> LayoutRecord | None:
        if self.checksum and CHECKSUMS[self.checksum](content[:-1]) != content[-1]:
            return None
        pairs, at = [], len(self.sync)
        for name, kind in self.header + self.sample * self.samples:
            piece, at = content[at : at + TYPES[kind]], at + TYPES[kind]
            if name == "skip":
                continue
            if kind.startswith("f"):
                layout = ("<" if self.byte_order == "little" else ">") + ("f" if kind == "f32" else "d")
                pairs.append((name, struct.unpack(layout, piece)[0]))
            else:
                pairs.append((name, int.from_bytes(piece, self.byte_order, signed=kind.startswith("i"))))
        return _record(pairs)


def _record(pairs: list[tuple[str, float]]) -> LayoutRecord | None:
    named = dict(pairs)
    if "magnitude" not in named or not all(abs(value) < MAX_VALUE for _, value in pairs):
        return None
    magnitudes, phases = (tuple(value for name, value in pairs if name == wanted) for wanted in ("magnitude", "phase"))
    return LayoutRecord(magnitudes, phases, named.get("time"), int(named["counter"]) if "counter" in named else None)


@dataclass(frozen=True)
class Layout:
    records: TextRecords | BinaryRecords
    rate_hz: float | None = None  # without it, the rate is measured
    scale: float = 1.0
    time_ticks_per_s: float = 1000.0
    start: bytes = b""
    stop: bytes = b""
    characteristic: str = "6e400003-b5a3-f393-e0a9-e50e24dcca9e"
    write_characteristic: str = "6e400002-b5a3-f393-e0a9-e50e24dcca9e"
    baud: int = 115_200


BUILT_IN = {
    "text": Layout(TextRecords()),
    "binary": Layout(
        BinaryRecords((("magnitude", "f32"), ("phase", "f32")), (("counter", "u8"),), b"\xa5\x5a", checksum="sum8"),
        rate_hz=20.0,
    ),
}
