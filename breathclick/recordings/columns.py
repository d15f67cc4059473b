"""Chooses the columns that hold the signal, or says why it cannot."""

from collections.abc import Sequence
from dataclasses import dataclass

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import CHANNELS, EEG_PREFIX
from breathclick.recordings.headings import Heading, Quantity
from breathclick.recordings.recording import ReadOptions
from breathclick.recordings.tables.cells import quoted

# What each kind of sensor is read from, best first.
_QUANTITIES = {
    SensorKind.BAND: (Quantity.MAGNITUDE, Quantity.BREATH, Quantity.AIRFLOW, Quantity.BAND_READING),
    SensorKind.ACCEL: (Quantity.ACCELERATION,),
    SensorKind.PPG: (Quantity.PULSE,),
}
SIGNAL_QUANTITIES = frozenset(quantity for quantities in _QUANTITIES.values() for quantity in quantities)
_SIGNAL_NAMES = {SensorKind.BAND: "breathing", SensorKind.ACCEL: "acceleration", SensorKind.PPG: "PPG"}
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
        if not self.offered:
            raise BreathclickError(f"{self.name} holds times and no signal; choose a recording of a sensor.")
        if options.eeg:
            return self._eeg()
        named = [self.find(name) for name in self._names(options.column)]
        kind = options.kind or self._kind_of(named or self.offered)
        if kind == SensorKind.MIC:
            raise BreathclickError(f"{self.name} is not sound; choose a WAV, FLAC or Ogg file, or another --sensor.")
        if len(named) > len(CHANNELS[kind]):
            raise BreathclickError(f"--column names {len(named)} columns, but {kind} takes {len(CHANNELS[kind])}.")
        columns, note = named or self._recognised(kind), None
        if not columns:
            columns = self._only_unknown(kind)
            note = f"{self.name}: {self._list(columns)} was read as {_SIGNAL_NAMES[kind]}, since nothing else could be."
        elif not named and self._has_alternative(columns, [options.kind] if options.kind else list(_QUANTITIES)):
            note = f"{self.name}: {self._list(columns)} was read; --column chooses another of its signals."
        return ColumnChoice(kind, tuple(columns), CHANNELS[kind][: len(columns)], note)

    def find(self, name: str) -> int:
        """The column that the user named, by its heading, a word of its heading or its number."""
        text, numbers = name.strip().strip('"').casefold(), range(len(self.headings))
        by_word = [at for at in numbers if text in self.headings[at].words]
        found = (
            [at for at in numbers if self.headings[at].text.casefold() == text]
            or [at for at in numbers if str(at + 1) == text]
            or [at for at in numbers if self._without_unit(at).casefold() == text]
            or [at for at in by_word if at in self.offered]
            or by_word
        )
        if not found:
            raise BreathclickError(
                f"{self.name} has no column called {quoted(name)}; "
                f"choose with --column from {self._list(self.offered)}."
            )
        if len(found) > 1:
            raise BreathclickError(
                f"{self.name} has several columns called {quoted(name)}; choose with --column from {self._list(found)}."
            )
        return found[0]

    def candidates(self, kind: SensorKind) -> list[int]:
        """The columns whose headings fit this kind of sensor best."""
        quantities = list(_QUANTITIES[kind])
        if self.holding(Quantity.ACCELERATION):  # a magnitude is then likely to be the acceleration's
            quantities.sort(key=lambda quantity: quantity == Quantity.MAGNITUDE)
        return next(filter(None, map(self.holding, quantities)), [])

    def holding(self, quantity: Quantity) -> list[int]:
        return [at for at in self.offered if self.headings[at].quantity == quantity]

    def _without_unit(self, column: int) -> str:
        return self.headings[column].text.replace("[", "(").partition("(")[0].strip()

    def _names(self, column: str | None) -> list[str]:
        if not column:
            return []
        whole = any(
            column.casefold() in (heading.text.casefold(), self._without_unit(at).casefold())
            for at, heading in enumerate(self.headings)
        )
        return [column] if whole else [name for name in column.split(",") if not name.strip().startswith("time=")]

    def _kind_of(self, columns: Sequence[int]) -> SensorKind:
        quantities = {self.headings[at].quantity for at in columns}
        kinds = [kind for kind, fitting in _QUANTITIES.items() if quantities & set(fitting)]
        if len(kinds) == 1 or quantities & {Quantity.BREATH, Quantity.AIRFLOW}:
            return kinds[0]
        if not kinds and Quantity.UNKNOWN not in quantities:
            raise self._nothing_of(SensorKind.BAND)
        raise BreathclickError(
            f"{self.name} does not say which sensor is meant; add --sensor {' or '.join(kinds or _QUANTITIES)}."
        )

    def _has_alternative(self, chosen: Sequence[int], kinds: Sequence[SensorKind]) -> bool:
        """Whether another column could have been read, had its heading not ranked lower."""
        fitting = {quantity for kind in kinds for quantity in _QUANTITIES[kind]} - {self.headings[chosen[0]].quantity}
        return any(map(self.holding, fitting))

    def _recognised(self, kind: SensorKind) -> list[int]:
        found = self.candidates(kind)
        if kind == SensorKind.ACCEL:
            return self._axes(found)
        own_name = CHANNELS[kind][0]
        found = [at for at in found if self.headings[at].words[0] == own_name] or found
        found = [at for at in found if self.headings[at].words == (own_name,)] or found
        if len(found) > 1:
            raise self._ambiguous(found, kind)
        return found + self.holding(Quantity.PHASE)[:1] if found and kind == SensorKind.BAND else found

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
        if other := next(filter(self.candidates, _QUANTITIES), None):
            raise BreathclickError(
                f"{self.name} holds {_SIGNAL_NAMES[other]} and no {_SIGNAL_NAMES[kind]} column; use --sensor {other}, "
                f"or choose with --column from {self._list(self.offered)}."
            )
        if not (unknown := self.holding(Quantity.UNKNOWN)):
            raise self._nothing_of(kind)
        if len(unknown) not in ((1, 3) if kind == SensorKind.ACCEL else (1,)):
            raise self._ambiguous(unknown, kind)
        return unknown

    def _eeg(self) -> ColumnChoice:
        found = self.holding(Quantity.EEG)
        if not found:
            raise BreathclickError(f"{self.name} has no EEG column; their names begin with {EEG_PREFIX}.")
        sites = [[word for word in self.headings[at].words if word not in ("eeg", "raw", "uv")] for at in found]
        channels = tuple(EEG_PREFIX + ("_".join(site) or str(at)) for site, at in zip(sites, found, strict=True))
        return ColumnChoice(SensorKind.PPG, tuple(found), channels)  # EEG comes from the PPG headband

    def _list(self, columns: Sequence[int]) -> str:
        """Each as --column takes it: by its heading, or by its number where the heading does not tell it apart."""
        texts = [heading.text for heading in self.headings]
        names = [quoted(texts[at]) if texts[at] and texts.count(texts[at]) == 1 else str(at + 1) for at in columns]
        return ", ".join(names[:_MAX_LISTED]) + (", ..." if len(names) > _MAX_LISTED else "")

    def _ambiguous(self, columns: Sequence[int], kind: SensorKind) -> BreathclickError:
        if kind == SensorKind.ACCEL:
            return BreathclickError(
                f"{self.name} has several columns that could be acceleration; "
                f"choose with --column from {self._list(columns)} (up to three, with commas between)."
            )
        return BreathclickError(
            f"{self.name} has several columns that could be {_SIGNAL_NAMES[kind]}; "
            f"choose with --column from {self._list(columns)}."
        )

    def _nothing_of(self, kind: SensorKind) -> BreathclickError:
        return BreathclickError(
            f"{self.name} has no {_SIGNAL_NAMES[kind]} channel, only {self._list(self.offered)}; "
            "choose a file that has one, or name it with --column."
        )
