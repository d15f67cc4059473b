"""`breathclick demo`: a simulated person calibrates and clicks."""

import sys
from typing import Annotated

import typer

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind

app = typer.Typer()


@app.command()
def demo(
    sensor: Annotated[SensorKind, typer.Option(case_sensitive=False, help="What the person wears.")] = SensorKind.BAND,
    seed: Annotated[int, typer.Option(min=0, help="Person 0 is typical; every other number is somebody else.")] = 0,
    mapping: Annotated[str, typer.Option(help="A name or a path.")] = "slides",
    speed: Annotated[
        float | None, typer.Option(help="Times real time. By default 3 in a terminal, and otherwise no waiting.")
    ] = None,
    press_keys: Annotated[
        bool, typer.Option("--press-keys", help="Really press the keys, in whichever window has the focus.")
    ] = False,
) -> None:
    """Watch a simulated person calibrate and click. Needs no sensor, screen or permission."""
    from breathclick.cli.commands.demo_show import run_demo

    if speed is not None and not speed > 0:
        raise BreathclickError(f"--speed cannot be {speed:g}; give a number above 0, such as 10.")
    watched = sys.stdout.isatty() or press_keys
    run_demo(sensor, seed, mapping, speed or (3.0 if watched else float("inf")), press_keys)
