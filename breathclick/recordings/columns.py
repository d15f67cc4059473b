"""Chooses the columns that hold the signal, or says why it cannot."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import CHANNELS, EEG_PREFIX, Floats
from breathclick.recordings.headings import STANDARD_GRAVITY, UNITS_PER_G, Heading, Quantity
from breathclick.recordings.recording import ReadOptions
from breathclick.recordings.tables.cells import quoted

_CONTENT_OF = {
    SensorKind.BAND: Quantity.BREATH,
    SensorKind.ACCEL: Quantity.ACCELERATION,
    SensorKind.PPG: Quantity.PULSE,
}
_CALLED = {SensorKind.BAND: "breathing", SensorKind.ACCEL: "acceleration", SensorKind.PPG: "PPG"}
_MAX_LISTED = 20


@dataclass(frozen=True)
class ColumnChoice:
    kind: SensorKind
    columns: tuple[int, ...]
    channels: tuple[str, ...]
    note: str | None = None

    @property
    def required(self) -> int:
        """How many of the first columns a sample cannot do without."""
        return len(self.columns) if self.kind == SensorKind.ACCEL and self.channels[0] == "x" else 1


@dataclass(frozen=True)
class Columns:
    name: str
    headings: Sequence[Heading]
    offered: Sequence[int]  # those that hold numbers, apart from the time

    def choose(self, options: ReadOptions) -> ColumnChoice:
        if options.eeg:
            return self._eeg()
        named = [self.find(name) for name in self._names(options.column)]
        kind = options.kind or self._only_kind(named or self.offered)
        if kind == SensorKind.MIC:
            raise BreathclickError(f"{self.name} is not sound; choose a WAV, FLAC or Ogg file, or another --sensor.")
        if len(named) > len(CHANNELS[kind]):
            raise BreathclickError(f"--column names {len(named)} columns, but {kind} takes {len(CHANNELS[kind])}.")
        columns, note = named or self._recognised(kind), None
        if not columns:
            columns = self._only_unknown(kind)
            note = f"{self.name}: {self._list(columns)} was read as {_CALLED[kind]}, since nothing else could be."
        return ColumnChoice(kind, tuple(columns), CHANNELS[kind][: len(columns)], note)

    def find(self, name: str) -> int:
        """The column that the user named, by its heading, a word of its heading or its number."""
        wish, numbers = name.strip().strip('"').casefold(), range(len(self.headings))
        found = (
            [at for at in numbers if self.headings[at].text.casefold() == wish]
            or [at for at in numbers if str(at + 1) == wish]
            or [at for at in numbers if self.headings[at].text.casefold().startswith((f"{wish} (", f"{wish} ["))]
            or [at for at in numbers if wish in self.headings[at].words]
        )
        if len(found) != 1:
            count = "several columns" if found else "no column"
            raise BreathclickError(f"{self.name} has {count} called {quoted(name)}; {self._choices(self.offered)}.")
        return found[0]

    def _names(self, column: str | None) -> list[str]:
        if not column:
            return []
        whole = any(heading.text.casefold() == column.casefold() for heading in self.headings)
        return [column] if whole else [name for name in column.split(",") if not name.strip().startswith("time=")]

    def _holding(self, content: Quantity) -> list[int]:
        return [at for at in self.offered if self.headings[at].quantity == content]

    def _only_kind(self, columns: Sequence[int]) -> SensorKind:
        contents = {self.headings[at].quantity for at in columns}
        kinds = [kind for kind, content in _CONTENT_OF.items() if content in contents]
        if len(kinds) == 1:
            return kinds[0]
        if not kinds and Quantity.UNKNOWN not in contents:
            raise self._nothing_of(SensorKind.BAND)
        options = " or ".join(kinds or _CONTENT_OF)
        raise BreathclickError(f"{self.name} does not say which sensor is meant; add --sensor {options}.")

    def _recognised(self, kind: SensorKind) -> list[int]:
        found = self._holding(_CONTENT_OF[kind])
        if kind == SensorKind.ACCEL:
            return self._axes(found)
        found = [at for at in found if self.headings[at].words[0] == CHANNELS[kind][0]] or found
        found = [at for at in found if len(self.headings[at].words) == 1] if self._one_is_bare(found, kind) else found
        if len(found) > 1:
            raise self._ambiguous(found, kind)
        return found + self._holding(Quantity.PHASE)[:1] if found and kind == SensorKind.BAND else found

    def _one_is_bare(self, found: list[int], kind: SensorKind) -> bool:
        return sum(self.headings[at].words == CHANNELS[kind][:1] for at in found) == 1

    def _axes(self, found: list[int]) -> list[int]:
        with_axis = [at for at in found if self.headings[at].axis]
        if not with_axis:
            if len(found) not in (0, 1, 3):
                raise self._ambiguous(found, SensorKind.ACCEL)
            return found
        # Breathing shows as tilt, so where both are offered the acceleration that still has its gravity is the one.
        for unwanted in ({"linear", "user", "gravity", "uncalibrated"}, {"linear", "user"}, set()):
            kept = [at for at in with_axis if not unwanted & set(self.headings[at].words)]
            if kept:
                break
        if len({self.headings[at].axis for at in kept}) < len(kept):
            raise self._ambiguous(kept, SensorKind.ACCEL)
        return sorted(kept, key=lambda at: self.headings[at].axis or "")

    def _only_unknown(self, kind: SensorKind) -> list[int]:
        unknown = self._holding(Quantity.UNKNOWN)
        others = [other for other, content in _CONTENT_OF.items() if self._holding(content)]
        if others:
            raise BreathclickError(
                f"{self.name} holds {_CALLED[others[0]]} and no {_CALLED[kind]} column; use --sensor {others[0]}, "
                f"or {self._choices(self.offered)}."
            )
        if not unknown:
            raise self._nothing_of(kind)
        if len(unknown) not in ((1, 3) if kind == SensorKind.ACCEL else (1,)):
            raise self._ambiguous(unknown, kind)
        return unknown

    def _eeg(self) -> ColumnChoice:
        found = self._holding(Quantity.EEG)
        if not found:
            raise BreathclickError(f"{self.name} has no EEG column; their names begin with {EEG_PREFIX}.")
        sites = [[word for word in self.headings[at].words if word not in ("eeg", "raw", "uv")] for at in found]
        channels = tuple(EEG_PREFIX + ("_".join(site) or str(at)) for site, at in zip(sites, found, strict=True))
        return ColumnChoice(SensorKind.PPG, tuple(found), channels)  # EEG comes from the PPG headband

    def _list(self, columns: Sequence[int]) -> str:
        names = [quoted(self.headings[at].text) if self.headings[at].text else f"column {at + 1}" for at in columns]
        return ", ".join(names[:_MAX_LISTED]) + (", ..." if len(names) > _MAX_LISTED else "")

    def _choices(self, columns: Sequence[int]) -> str:
        texts = [heading.text for heading in self.headings]
        names = [
            quoted(texts[at]) if texts[at] and texts.count(texts[at]) == 1 else str(at + 1)
            for at in columns[:_MAX_LISTED]
        ]
        return f"choose with --column from {', '.join(names)}" if names else "choose another file"

    def _ambiguous(self, columns: Sequence[int], kind: SensorKind) -> BreathclickError:
        three = " (up to three, with commas between)" if kind == SensorKind.ACCEL else ""
        return BreathclickError(
            f"{self.name} has several columns that could be {_CALLED[kind]}; {self._choices(columns)}{three}."
        )

    def _nothing_of(self, kind: SensorKind) -> BreathclickError:
        only = f", only {self._list(self.offered)}" if self.offered else ""
        return BreathclickError(
            f"{self.name} has no {_CALLED[kind]} channel{only}; choose a file that has one, or name it with --column."
        )


def units_per_g(name: str, headings: Sequence[Heading], first_values: Floats, hint: float | None) -> tuple[float, str]:
    """What to divide acceleration by, and a note if that is a guess. Without a stated unit, gravity gives it away."""
    stated = {heading.unit(UNITS_PER_G) for heading in headings} - {None}
    if len(stated) > 1:
        raise BreathclickError(f"{name} gives its axes in different units; export them all in one.")
    if unit := next(iter(stated), None):
        return unit, ""
    whole = first_values[~np.isnan(first_values).any(axis=1)]
    gravity = float(np.linalg.norm(np.median(whole, axis=0))) if len(whole) else 0.0
    if hint and not 0.9 < gravity < 1.1:
        return hint, ""
    if gravity < 2.5:
        return 1.0, ""
    all_axes = len(headings) == 3
    if gravity < 15:
        unit, called = STANDARD_GRAVITY, "m/s²"
    elif 900 < gravity < 1100 or not all_axes:
        unit, called = 1000.0, "mg"
    else:
        unit, called = gravity, f"counts, {gravity:.0f} to the g"
    return unit, f"{name} states no unit; from the size of gravity, its acceleration was read as {called}."
