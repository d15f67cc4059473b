"""`breathclick devices`: which sensors are within reach."""

import json
from typing import Annotated

import typer

from breathclick.cli.commands.options import JsonOption
from breathclick.cli.terminal.progress import progress_bar

app = typer.Typer()


@app.command()
def devices(
    seconds: Annotated[float, typer.Option(min=0, max=120, help="How long to listen for Bluetooth devices.")] = 4.0,
    as_json: JsonOption = False,
) -> None:
    """List the microphones, Bluetooth sensors and serial boards within reach."""
    from breathclick.sensors.catalogue import FAMILIES
    from breathclick.sensors.discovery import find_devices

    with progress_bar("Looking for sensors"):
        search = find_devices(seconds)
    for device in search.devices:
        if as_json:
            typer.echo(json.dumps({"source": device.spec, "name": device.name, "sensors": device.kinds}))
        else:
            line = f'{device.name} ({" or ".join(device.kinds)})\n    --source "{device.spec}"'
            typer.echo("".join(letter for letter in line if letter.isprintable() or letter == "\n"))
    for problem in search.problems:
        typer.echo(problem, err=True)
    if not search.devices:
        typer.echo("No sensor was found; switch yours on, or try without one: --source sim", err=True)
    typer.echo(f"A phone is not searched for; name it, as in --source {FAMILIES['phyphox'].example}", err=True)
