"""`breathclick monitor`: watches breathing live, in the terminal or in a window. It presses nothing."""

import json
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from breathclick.cli.commands.options import ColumnOption, JsonOption, RateOption, SensorOption
from breathclick.cli.commands.rate import as_fields, as_text
from breathclick.core.errors import BreathclickError
from breathclick.monitor.commands import BeginSitting, Practice
from breathclick.monitor.wording import WATCHING_ONLY
from breathclick.process.options import Options

if TYPE_CHECKING:
    from breathclick.engine.engine import Engine

app = typer.Typer()

REFRESH_S = 0.1


@app.command()
def monitor(
    source: Annotated[
        str | None, typer.Option(help="Such as mic, polar, muse, file:take.csv or sim. By default, the app's sensor.")
    ] = None,
    sensor: SensorOption = None,
    profile: Annotated[str | None, typer.Option(help="A name or a path. By default, the app's.")] = None,
    window: Annotated[bool, typer.Option("--window", help="Open the window, with sittings and the game.")] = False,
    sit: Annotated[float | None, typer.Option(metavar="MINUTES", help="Record a sitting of this length.")] = None,
    listening: Annotated[bool, typer.Option("--listening", help="That sitting is of listening to speech.")] = False,
    note: Annotated[str, typer.Option(help="Words to keep with that sitting.")] = "",
    as_json: JsonOption = False,
    speed: Annotated[float, typer.Option(help="Play a file or sim at this many times real time.")] = 1.0,
    column: ColumnOption = None,
    rate: RateOption = None,
) -> None:
    """Watch breathing live: its curve, rate, phase and depth."""
    from breathclick.engine.engine import Engine

    if not speed > 0:
        raise BreathclickError(f"--speed cannot be {speed:g}; give a number above 0, such as 10.")
    if sit is None and (listening or note):
        raise BreathclickError("--listening and --note describe a sitting; add --sit with its length in minutes.")
    if window and (as_json or sit is not None):
        raise BreathclickError("--json and --sit are for the terminal; leave them out, or leave out --window.")
    plan = (
        None if sit is None else BeginSitting(Practice.LISTENING if listening else Practice.MEDITATING, sit, note=note)
    )
    options = Options(source, sensor, profile, speed=speed, column=column, rate_hz=rate, dry_run=True, windows=window)
    engine = Engine(options, write=lambda _action: None)
    engine.monitor_shown = True
    print(WATCHING_ONLY, file=sys.stderr)
    if window:
        from breathclick.ui.monitor_app import run_monitor_window

        with engine:
            run_monitor_window(engine)
    else:
        _watch(engine, plan, as_json, REFRESH_S / max(speed, 1))


def _watch(engine: "Engine", plan: BeginSitting | None, as_json: bool, step_s: float) -> None:
    """Steps the engine on this thread, so that no second is missed however fast a file plays."""
    from breathclick.cli.terminal.monitor_screen import live_screen

    drawn = sys.stdout.isatty() and not as_json
    told = printed = 0
    begun = False
    try:
        with suppress(KeyboardInterrupt), live_screen(enabled=drawn) as draw:
            while True:
                engine.step()
                state = engine.state
                draw(state)
                for notice in (notice for notice in state.notices if notice.number > told):
                    print(notice.text, file=sys.stderr)
                    told = notice.number
                for reading in state.monitor.readings if state.monitor and not drawn else ():
                    if reading.time > printed:
                        print(json.dumps(as_fields(reading)) if as_json else as_text(reading), flush=True)
                        printed = reading.time
                if engine.stopping or (begun and not (state.monitor and state.monitor.sitting)):
                    break
                if plan and not begun and state.monitor and state.monitor.trace:
                    begun = bool(engine.send(plan))
                engine.wait(step_s)
    finally:
        engine.stop()
    if engine.failure:
        raise engine.failure
    if begun:
        print("`breathclick report` charts the latest sitting.", file=sys.stderr)
