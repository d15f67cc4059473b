"""`breathclick detect`: lists the gestures in recordings."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from breathclick.cli.commands.options import ColumnOption, JsonOption, RateOption, SensorOption
from breathclick.cli.terminal.progress import progress_bar
from breathclick.core.events import GestureEvent, QuickBreath
from breathclick.core.quality import Quality

if TYPE_CHECKING:
    from breathclick.cli.terminal.detect_plot import Plot
    from breathclick.gestures.pipeline import Pipeline
    from breathclick.recordings.recording import Recording

app = typer.Typer()

QUICK = "quick"
NOTABLE_SHARE = 0.2  # of a file with one fault in its signal, beyond which the user is told why there are few events


@app.command()
def detect(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Recordings; each starts from fresh state.")],
    sensor: SensorOption = None,
    profile: Annotated[
        str | None, typer.Option(metavar="NAME|PATH", help="A person's calibration. Without one, none is used.")
    ] = None,
    recogniser: Annotated[
        str | None, typer.Option(metavar="NAME", help="default, or breathnet for the iBreath paper's.")
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="Also list each quick breath that a scanner would take as a press.")
    ] = False,
    as_json: JsonOption = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="PICTURE", help="Also draw the breath and gestures, as .png, .svg or .pdf.")
    ] = None,
    column: ColumnOption = None,
    rate: RateOption = None,
) -> None:
    """List the gestures in recordings."""
    from breathclick.cli.terminal.detect_plot import Plot
    from breathclick.gestures.pipeline import Pipeline
    from breathclick.gestures.profile.loading import load_profile
    from breathclick.recordings.reader import open_recording

    picture = Plot(plot, len(files)) if plot else None
    fitted = None
    if profile is not None:
        loaded = load_profile(profile, sensor)
        fitted, sensor = loaded.value, loaded.value.kind
        if loaded.notice:
            print(loaded.notice, file=sys.stderr)
    for file in files:
        recording = open_recording(Path(file), sensor, column=column, rate_hz=rate)
        _list_gestures(file, recording, Pipeline(recording.kind, fitted, recogniser), quick, as_json, picture)
    if picture:
        picture.save()


def _list_gestures(
    file: str, recording: "Recording", pipeline: "Pipeline", quick: bool, as_json: bool, plot: "Plot | None"
) -> None:
    import numpy as np

    found, frames_of_quality = 0, np.zeros(max(Quality) + 1, int)
    line = _as_json if as_json else _as_text
    if plot:
        plot.begin(file)
    with progress_bar(file) as show_progress:
        for block in recording.blocks():
            trace, observations = pipeline.push(block)
            events = [seen for seen in observations if isinstance(seen, GestureEvent)]
            for seen in observations:
                if isinstance(seen, GestureEvent):
                    print(line(file, seen.gesture, seen.start, seen.end, seen.emitted, seen.confidence))
                elif quick and isinstance(seen, QuickBreath) and not seen.in_gesture:
                    print(line(file, QUICK, seen.onset, seen.emitted, seen.emitted, seen.confidence))
                else:
                    continue
                found += 1
            frames_of_quality += np.bincount(trace.quality, minlength=len(frames_of_quality))
            if plot:
                plot.add(trace, events)
            show_progress(recording.progress)
    sys.stdout.flush()  # keeps the notes below the events where both go to one place
    for note in [*recording.notes, *_signal_notes(file, frames_of_quality.tolist())]:
        print(note, file=sys.stderr)
    if not found and not as_json:
        print(f"{file}: no gestures.", file=sys.stderr)


def _signal_notes(file: str, frames_of_quality: list[int]) -> list[str]:
    frames = sum(frames_of_quality)
    faults = [quality for quality in Quality if quality not in (Quality.GOOD, Quality.SETTLING)]
    notes = [
        f"{file}, for {frames_of_quality[fault] / frames:.0%} of its length: {fault.advice}"
        for fault in faults
        if frames_of_quality[fault] > NOTABLE_SHARE * frames
    ]
    if frames_of_quality[Quality.SETTLING] == frames:
        notes.append(f"{file} is too short to hold a gesture.")
    return notes


def _as_json(file: str, name: str, start: float, end: float, emitted: float, confidence: float) -> str:
    # `emitted` is not rounded: a file that is cut there must still hold the sample that decided.
    times = {"start": round(start, 3), "end": round(end, 3), "emitted": emitted}
    return json.dumps({"file": file, "gesture": name, **times, "confidence": round(confidence, 3)})


def _as_text(file: str, name: str, start: float, end: float, emitted: float, confidence: float) -> str:
    return f"{file}  {name:<6}  {start:7.1f} to {end:7.1f} s  given at {emitted:7.1f} s  {confidence:4.0%} sure"
