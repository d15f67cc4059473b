"""`breathclick rate`: the breathing rate of recordings, second by second."""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from breathclick.cli.commands.options import ColumnOption, JsonOption, RateOption, SensorOption
from breathclick.cli.terminal.progress import progress_bar
from breathclick.core.kinds import SensorKind
from breathclick.monitor.breathing.reading import BreathReading

if TYPE_CHECKING:
    from breathclick.gestures.profile.profile import Profile
    from breathclick.recordings.recording import Recording

app = typer.Typer()

MOSTLY = 0.5


@app.command()
def rate(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Recordings; each starts from fresh state.")],
    sensor: SensorOption = None,
    profile: Annotated[
        str | None, typer.Option(metavar="NAME|PATH", help="A calibration, to find the gestures to leave out.")
    ] = None,
    as_json: JsonOption = False,
    column: ColumnOption = None,
    rate_hz: RateOption = None,
) -> None:
    """Give the breathing rate for each second of recordings."""
    from breathclick.recordings.reader import open_recording

    fitted = chosen_profile(profile, sensor)
    for file in files:
        recording = open_recording(file, fitted.kind if fitted else sensor, column=column, rate_hz=rate_hz)
        reasons: Counter[str | None] = Counter()
        for reading in readings_of(recording, fitted):
            print(json.dumps({"file": file, **as_fields(reading)}) if as_json else f"{file}  {as_text(reading)}")
            reasons[reading.reason] += 1
        sys.stdout.flush()  # keeps the note below the rates where both go to one place
        if note := _note(file, reasons):
            print(note, file=sys.stderr)


def chosen_profile(name: str | None, sensor: SensorKind | None) -> "Profile | None":
    from breathclick.gestures.profile.loading import load_profile

    if name is None:
        return None
    loaded = load_profile(name, sensor)
    if loaded.notice:
        print(loaded.notice, file=sys.stderr)
    return loaded.value


def readings_of(recording: "Recording", profile: "Profile | None" = None) -> Iterator[BreathReading]:
    """Through the front end, recogniser and tracker that serve a live user."""
    from breathclick.gestures.pipeline import Pipeline
    from breathclick.monitor.breathing.tracker import BreathTracker

    pipeline, tracker = Pipeline(recording.kind, profile), BreathTracker(recording.kind)
    with progress_bar(recording.name) as show_progress:
        for block in recording.blocks():
            yield from (second.reading for second in tracker.push(*pipeline.push(block)))
            show_progress(recording.progress)
    for note in recording.notes:
        print(note, file=sys.stderr)


def _note(file: str, reasons: Counter[str | None]) -> str | None:
    from breathclick.monitor.breathing.tracker import SETTLING

    if reasons[None] > MOSTLY * reasons.total():
        return None
    faults = [reason for reason, _ in reasons.most_common() if reason not in (None, SETTLING)]
    if not faults:
        return None if reasons[None] else f"{file} gives no rate: it is too short; record half a minute or more."
    verdict = f"{file} gives no rate for most of its length." if reasons[None] else f"{file} gives no rate."
    return f"{verdict} {faults[0]}"


def as_fields(reading: BreathReading) -> dict[str, object]:
    extra = {"depth": reading.depth} if reading.reason is None else {"reason": reading.reason}
    return {"time": reading.time, "rate": reading.rate, **extra}


def as_text(reading: BreathReading) -> str:
    said = f"   -  {reading.reason}" if reading.rate is None else f"{reading.rate:4.1f}  a minute"
    return f"{reading.time:5} s  {said}{', slow zone' if reading.slow else ''}"
