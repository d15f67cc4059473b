"""`run`: the driver with no windows."""

from typing import Annotated

import typer

from breathclick.cli.commands.options import ColumnOption, RateOption, SensorOption
from breathclick.cli.launch import supervise
from breathclick.core.errors import BreathclickError
from breathclick.process.options import Options

app = typer.Typer()


@app.command()
def run(
    source: Annotated[
        str | None,
        typer.Option(help="Such as mic, polar, serial:COM3, file:take.csv or sim. By default, the app's sensor."),
    ] = None,
    sensor: SensorOption = None,
    profile: Annotated[str | None, typer.Option(help="A name or a path. By default, the app's.")] = None,
    mapping: Annotated[str | None, typer.Option(help="A name or a path. By default, the app's.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print each action instead of doing it.")] = False,
    no_tray: Annotated[bool, typer.Option("--no-tray", help="Show no icon and no system notifications.")] = False,
    speed: Annotated[float, typer.Option(help="Play a file or sim at this many times real time.")] = 1.0,
    column: ColumnOption = None,
    rate: RateOption = None,
    layout: Annotated[str | None, typer.Option(help="The name or path of a packet layout, for uart.")] = None,
) -> None:
    """Turn breaths into keys and clicks, with no windows."""
    if not speed > 0:
        raise BreathclickError(f"--speed cannot be {speed:g}; give a number above 0, such as 10.")
    options = Options(source, sensor, profile, mapping, speed, column, rate, layout, dry_run=dry_run, tray=not no_tray)
    raise typer.Exit(supervise(options))
