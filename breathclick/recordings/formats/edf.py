"""The European Data Format (EDF, EDF+ and the 24-bit BDF), read one data record at a time."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import Floats, SampleBlock, join_blocks
from breathclick.recordings import limits
from breathclick.recordings.acceleration import units_per_g
from breathclick.recordings.columns import SIGNAL_QUANTITIES, ColumnChoice, Columns
from breathclick.recordings.headings import Heading, read_heading
from breathclick.recordings.recording import ReadOptions, Recording, add_note
from breathclick.recordings.stored_file import StoredFile
from breathclick.recordings.tables.cells import either_decimal, quoted
from breathclick.recordings.tables.stamps import DAY_S

BDF_MAGIC = b"\xffBIOSEMI"
_HEADER_BYTES = 256  # once for the file, and once more for each signal
_FIELD_BYTES = (16, 80, 8, 8, 8, 8, 8, 80, 8)  # each field is written for all signals before the next begins
_MAX_RECORD_BYTES = 16 * 1024**2
_BLOCK_SAMPLES = 4096
_ONSET = re.compile(rb"[-+]\d{1,12}(\.\d{1,12})?(?=\x14\x14)")


def is_edf(head: bytes) -> bool:
    return (
        head.startswith((b"0       ", BDF_MAGIC)) and len(head) >= _HEADER_BYTES and b"\n" not in head[:_HEADER_BYTES]
    )


@dataclass(frozen=True)
class _EdfSignal:
    label: str
    unit: str
    gain: float  # NaN where the header gives no usable range
    offset: float
    samples: int  # in each record
    bytes_at: slice

    @property
    def is_annotation(self) -> bool:
        return self.label.endswith("DF Annotations")

    @property
    def has_range(self) -> bool:
        return math.isfinite(self.gain) and math.isfinite(self.offset) and self.gain != 0

    def values(self, record: bytes) -> Floats:
        digits = np.frombuffer(record[self.bytes_at], np.uint8).reshape(self.samples, -1).astype(np.int64)
        digits[:, -1] = digits[:, -1].astype(np.int8)
        values: Floats = (digits @ 256 ** np.arange(digits.shape[1])) * self.gain + self.offset
        return values


@dataclass(frozen=True)
class _EdfHeader:
    signals: tuple[_EdfSignal, ...]
    records: int  # -1 while a recording is still being written
    record_s: float
    continuous: bool


def _parse_header(content: bytes) -> _EdfHeader:
    """Raises ValueError only for what hides where the samples lie. A flaw in one signal is left to whoever uses it."""
    text = content.decode("latin-1").replace("\0", " ")
    count, width = int(text[252:256]), 3 if content.startswith(BDF_MAGIC) else 2
    if not 0 < count <= limits.MAX_COLUMNS:
        raise ValueError(count)
    starts = accumulate((size * count for size in _FIELD_BYTES), initial=_HEADER_BYTES)
    fields = [
        [text[start + size * at : start + size * (at + 1)].strip() for at in range(count)]
        for start, size in zip(starts, _FIELD_BYTES, strict=False)
    ]
    signals, end = [], 0
    for label, _, unit, *ranges, _, samples_text in zip(*fields, strict=True):
        low, high, digital_low, digital_high = map(either_decimal, ranges)
        gain = (high - low) / (digital_high - digital_low or math.nan)
        if not (samples := either_decimal(samples_text)).is_integer() or samples < 0:
            raise ValueError(label)
        size = int(samples) * width
        signals.append(_EdfSignal(label, unit, gain, low - gain * digital_low, int(samples), slice(end, end + size)))
        end += size
    records = int(text[236:244].strip() or -1)
    header = _EdfHeader(tuple(signals), records, either_decimal(text[244:252]), text[195:197] != "+D")
    if end > _MAX_RECORD_BYTES or not 0 <= header.record_s < DAY_S:
        raise ValueError(end)
    return header


def _read_header(file: StoredFile) -> _EdfHeader:
    try:
        header = _parse_header(file.head(_HEADER_BYTES * (limits.MAX_COLUMNS + 1)))
    except ValueError as error:
        raise BreathclickError(f"{file.name} has a damaged EDF header; export it again.") from error
    annotations = [signal.is_annotation for signal in header.signals]
    if all(annotations) or (any(annotations) and not header.record_s):
        raise BreathclickError(
            f"{file.name} holds only events and no signal; choose the EDF file with the signals of that recording."
        )
    if not header.record_s:
        raise BreathclickError(f"{file.name} does not state how long its records last; export it again.")
    return header


def _records(file: StoredFile, header: _EdfHeader, notes: list[str]) -> Iterator[tuple[float, bytes]]:
    """Each record, with its time from the first."""
    size, skip = header.signals[-1].bytes_at.stop, _HEADER_BYTES * (len(header.signals) + 1)
    annotation = next((signal for signal in header.signals if signal.is_annotation), None)
    waiting, count, first_s, free_from_s = bytearray(), 0, None, 0.0
    for chunk in file.chunks():
        waiting += chunk[skip:]
        skip = max(0, skip - len(chunk))
        while len(waiting) >= size and count != (header.records or -1):
            record, start_s = bytes(waiting[:size]), count * header.record_s
            del waiting[:size]
            count += 1
            if not header.continuous:
                onset = _ONSET.match(record[annotation.bytes_at]) if annotation else None
                first_s = float(onset[0]) if onset and first_s is None else first_s
                start_s = float(onset[0]) - (first_s or 0.0) if onset else -1.0
            if not free_from_s - 1e-6 <= start_s <= limits.MAX_DAYS * DAY_S:
                raise BreathclickError(f"{file.name}: record {count} has no valid start time; export it again.")
            free_from_s = start_s + header.record_s
            yield start_s, record
        if count == header.records > 0:
            return
    if count < header.records:
        add_note(notes, f"{file.name} is cut off after {count:,} of its {header.records:,} records.")


def _choose(name: str, header: _EdfHeader, headings: list[Heading], options: ReadOptions) -> ColumnChoice:
    """A flawed signal is passed over, unless it was asked for or there is no other."""
    offered = [at for at, signal in enumerate(header.signals) if not signal.is_annotation]
    usable = [at for at in offered if header.signals[at].has_range and header.signals[at].samples]
    columns = Columns(name, headings, usable)
    if options.column or not any(headings[at].quantity in SIGNAL_QUANTITIES for at in usable):
        columns = Columns(name, headings, usable if options.eeg else offered)
    choice = columns.choose(options)
    first = header.signals[choice.columns[0]]
    if choice.kind == SensorKind.BAND and any(header.signals[at].samples != first.samples for at in choice.columns):
        choice = replace(choice, columns=choice.columns[:1], channels=choice.channels[:1])  # without its phase
    for signal in (header.signals[at] for at in choice.columns):
        if not signal.has_range or signal.is_annotation:
            raise BreathclickError(
                f"{name}: the header gives {quoted(signal.label)} no range of values; "
                "export it again, or choose another channel with --column."
            )
    return choice


def open_edf(file: StoredFile, options: ReadOptions) -> Recording:
    header = _read_header(file)
    headings = [read_heading(f"{s.label} ({s.unit})" if s.unit else s.label) for s in header.signals]
    choice = _choose(file.name, header, headings, options)
    signals = [header.signals[at] for at in choice.columns]
    rate_hz = signals[0].samples / header.record_s
    if len({signal.samples for signal in signals}) > 1:
        raise BreathclickError(f"{file.name}: the channels have different rates; choose one with --column.")
    if not limits.MIN_RATE_HZ <= rate_hz <= limits.MAX_RATE_HZ:
        raise BreathclickError(
            f"{file.name}: {quoted(signals[0].label)} has {rate_hz:.3g} samples a second, and breathing needs "
            f"{limits.MIN_RATE_HZ:g} to {limits.MAX_RATE_HZ:,.0f}; choose another channel with --column."
        )
    notes = [choice.note] if choice.note else []
    if options.rate_hz and options.rate_hz != rate_hz:
        notes.append(f"{file.name} states its own rate, {rate_hz:g} Hz, so --rate was not used.")
    unit = 1.0

    def stream() -> Iterator[tuple[SampleBlock, float]]:
        offsets_s, gathered = np.arange(signals[0].samples) / rate_hz, []
        for start_s, record in _records(file, header, notes):
            values = np.column_stack([signal.values(record) for signal in signals]) / unit
            gathered.append(SampleBlock(np.round(start_s + offsets_s, 6), values, choice.channels))
            if len(gathered) * len(offsets_s) >= _BLOCK_SAMPLES:
                yield join_blocks(gathered), file.progress
                gathered = []
        if gathered:
            yield join_blocks(gathered), 1.0

    if choice.kind == SensorKind.ACCEL and (first := next(stream(), None)):
        unit, note = units_per_g(file.name, [headings[at] for at in choice.columns], first[0].values, None)
        notes += [note] if note else []
    return Recording(file.name, choice.kind, stream, notes=notes)
