"""`breathclick calibrate`: learns a person's gestures, guided or from a recording."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from breathclick.cli.commands.options import ColumnOption, RateOption, SensorOption
from breathclick.cli.terminal.progress import progress_bar
from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import Gesture, SensorKind

if TYPE_CHECKING:
    from breathclick.gestures.profile.profile import Profile

app = typer.Typer()

GUIDED, RECORDED = "Guided", "From a recording"


@app.command()
def calibrate(
    sensor: SensorOption = None,
    output: Annotated[
        str | None,
        typer.Option("--output", "--profile", metavar="NAME|PATH", help="The profile to write. By default, the app's."),
    ] = None,
    source: Annotated[
        str | None,
        typer.Option(help="Such as mic, polar, serial:COM3 or sim. By default, the app's.", rich_help_panel=GUIDED),
    ] = None,
    gesture: Annotated[
        list[Gesture] | None,
        typer.Option(case_sensitive=False, help="Redo only this gesture. May be repeated.", rich_help_panel=GUIDED),
    ] = None,
    own: Annotated[
        list[Gesture] | None,
        typer.Option(
            case_sensitive=False,
            help="Teach this gesture with a breath pattern of your own. May be repeated.",
            rich_help_panel=GUIDED,
        ),
    ] = None,
    afresh: Annotated[
        bool, typer.Option("--afresh", help="Do not carry on an interrupted calibration.", rich_help_panel=GUIDED)
    ] = False,
    all_trials: Annotated[
        bool,
        typer.Option("--all-trials", help="Ask for 14 trials of each gesture, not 14 in all.", rich_help_panel=GUIDED),
    ] = False,
    speed: Annotated[float, typer.Option(help="Play sim at this many times real time.", rich_help_panel=GUIDED)] = 1.0,
    layout: Annotated[
        str | None, typer.Option(help="The name or path of a packet layout, for uart.", rich_help_panel=GUIDED)
    ] = None,
    recording: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A recording of cued trials.", rich_help_panel=RECORDED)
    ] = None,
    marks: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Its trials, as CSV: start,end,label.", rich_help_panel=RECORDED)
    ] = None,
    column: ColumnOption = None,
    rate: RateOption = None,
) -> None:
    """Learn this person's way of making each gesture."""
    if recording or marks:
        if not (recording and marks and output):
            raise BreathclickError("Calibrating from a recording needs all of --recording, --marks and --output.")
        if source or gesture or own:
            raise BreathclickError(
                "--source, --gesture and --own are for a guided calibration; leave them or --recording out."
            )
        profile, path = _from_recording(sensor, recording, marks, output, column, rate)
    else:
        from breathclick.cli.terminal.guided_calibration import calibrate_guided, source_to_use
        from breathclick.sensors.sources import open_source

        opened = open_source(*source_to_use(source, sensor), speed=speed, column=column, rate_hz=rate, layout=layout)
        asked = list(dict.fromkeys([*(gesture or ()), *(own or ())])) or None
        calibrated, path = calibrate_guided(opened, output, asked, own or (), afresh=afresh, all_trials=all_trials)
        profile = calibrated.profile
        for name, report in calibrated.refusals.items():
            print(f"{name} stays as it was. {report.summary}", file=sys.stderr)
    print_report(profile)
    print(f"Saved as {path}.")


def print_report(profile: "Profile") -> None:
    for gesture, report in profile.reports.items():
        own = " It is made with a pattern of the person's own." * (gesture in profile.fit.own_patterns)
        print(f"{gesture:<6}  {report.summary}{own}")
    print(profile.summary)


def _from_recording(
    sensor: SensorKind | None, recording: Path, marks: Path, output: str, column: str | None, rate_hz: float | None
) -> tuple["Profile", Path]:
    from breathclick.gestures.calibration.recorded import calibrate_from
    from breathclick.gestures.profile.loading import profile_path
    from breathclick.recordings.reader import open_recording

    opened, path = open_recording(recording, sensor, column=column, rate_hz=rate_hz), profile_path(output)
    with progress_bar("Calibrating") as show_progress:
        profile = calibrate_from(opened, marks, path, show_progress)
    for note in opened.notes:
        print(note, file=sys.stderr)
    return profile, path
