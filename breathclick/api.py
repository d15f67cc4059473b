"""What `import breathclick` offers. docs/python-api.md is its manual."""

import warnings
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from breathclick.core.errors import BreathclickError
from breathclick.core.events import GestureEvent
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.samples import CHANNELS, SampleBlock
from breathclick.gestures.calibration.recorded import calibrate_from
from breathclick.gestures.pipeline import Pipeline
from breathclick.gestures.profile.loading import load_profile, profile_path
from breathclick.gestures.profile.profile import Profile
from breathclick.recordings.reader import open_recording

File = str | PathLike[str]


def detect(
    recording: File,
    *,
    sensor: str | None = None,
    profile: File | None = None,
    recogniser: str | None = None,
    column: str | None = None,
    rate_hz: float | None = None,
) -> list[GestureEvent]:
    """The gestures in a recording, as `breathclick detect` lists them."""
    kind = None if sensor is None else sensor_kind(sensor)
    fitted = _profile(profile, kind)
    opened = open_recording(Path(recording), fitted.kind if fitted else kind, column=column, rate_hz=rate_hz)
    events = list(Pipeline(opened.kind, fitted, recogniser).events_in(opened.blocks()))
    _warn(opened.notes)
    return events


def calibrate(
    recording: File,
    marks: File,
    output: File,
    *,
    sensor: str | None = None,
    column: str | None = None,
    rate_hz: float | None = None,
) -> frozenset[Gesture]:
    """Writes a profile, as `breathclick calibrate --recording` does, and returns the gestures that work."""
    kind = None if sensor is None else sensor_kind(sensor)
    opened = open_recording(Path(recording), kind, column=column, rate_hz=rate_hz)
    profile = calibrate_from(opened, Path(marks), profile_path(_name_or_path(output)))
    _warn(opened.notes)
    return profile.working - profile.doubtful


class Detector:
    """Finds gestures in samples as they arrive. Any split into blocks gives the same events."""

    def __init__(
        self, sensor: str, *, profile: File | None = None, recogniser: str | None = None, rate_hz: float | None = None
    ) -> None:
        self._kind = sensor_kind(sensor)
        if rate_hz is None and self._kind is SensorKind.MIC:
            raise BreathclickError("Sound needs its sample rate; give the Detector rate_hz.")
        if rate_hz is not None and not 0 < rate_hz < np.inf:
            raise BreathclickError(f"rate_hz={rate_hz} cannot be right; give the samples a second.")
        self._pipeline = Pipeline(self._kind, _profile(profile, self._kind), recogniser)
        self._rate_hz, self._count, self._newest = rate_hz, 0, -np.inf

    def push(self, values: ArrayLike, times: ArrayLike | None = None) -> list[GestureEvent]:
        """`values` has a row for each sample. Without `times`, in seconds, the samples follow on at `rate_hz`."""
        rows, names = np.array(values, float, ndmin=1), CHANNELS[self._kind]
        rows = rows[:, None] if rows.ndim == 1 else rows
        if rows.ndim != 2 or not 0 < rows.shape[1] <= len(names):
            raise BreathclickError(f"values has the shape {rows.shape}; give one row a sample, of {', '.join(names)}.")
        if times is None:
            if self._rate_hz is None:
                raise BreathclickError("The samples have no times; give push() times, or the Detector rate_hz.")
            times = (self._count + np.arange(len(rows))) / self._rate_hz
        seconds = np.array(times, float, ndmin=1)
        if seconds.shape != (len(rows),):
            raise BreathclickError(f"There are {seconds.size} times for {len(rows)} samples; give one for each.")
        if not len(rows):
            return []
        if not np.isfinite(seconds).all() or (np.diff(seconds, prepend=self._newest) <= 0).any():
            raise BreathclickError("The times do not rise; use a new Detector for each stream.")
        self._count, self._newest = self._count + len(rows), seconds[-1]
        rows[~np.isfinite(rows)] = np.nan
        return list(self._pipeline.events_in([SampleBlock(seconds, rows, names[: rows.shape[1]], self._rate_hz)]))


def sensor_kind(name: str) -> SensorKind:
    try:
        return SensorKind(name)
    except ValueError:
        raise BreathclickError(f'There is no sensor kind "{name}"; choose from {", ".join(SensorKind)}.') from None


def _name_or_path(profile: File) -> str | Path:
    return profile if isinstance(profile, str) else Path(profile)


def _profile(profile: File | None, kind: SensorKind | None) -> Profile | None:
    if profile is None:
        return None
    loaded = load_profile(_name_or_path(profile), kind)
    _warn([loaded.notice] if loaded.notice else [])
    return loaded.value


def _warn(notes: list[str]) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=3)
