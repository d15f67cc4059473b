"""`breathclick record`: save what a source sends."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from breathclick.cli.commands.options import ColumnOption, RateOption, SensorOption
from breathclick.cli.terminal.progress import progress_bar
from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind

if TYPE_CHECKING:
    from breathclick.recordings.writer import RecordingWriter
    from breathclick.sensors.source import Source

app = typer.Typer()


@app.command()
def record(
    source: Annotated[str, typer.Option(help="Where the samples come from, such as mic, polar or serial:COM3.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="A .csv or .csv.gz file, or for sound .wav, .flac or .ogg."),
    ] = None,
    seconds: Annotated[
        float | None, typer.Option("--seconds", "--duration", min=0.1, help="Stop after this long, and not at Ctrl+C.")
    ] = None,
    sensor: SensorOption = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace files that exist.")] = False,
    wait: Annotated[float, typer.Option(min=0, help="Give up if no sample has come after this many seconds.")] = 60.0,
    layout: Annotated[str | None, typer.Option(help="The packet layout of a uart or serial source.")] = None,
    dump: Annotated[
        Path | None, typer.Option(help="Also write every packet, as it arrived, to this text file.")
    ] = None,
    speed: Annotated[float, typer.Option(help="How many times real time a file or sim plays at.")] = 1.0,
    column: ColumnOption = None,
    rate: RateOption = None,
) -> None:
    """Save a recording from a sensor. Whatever interrupts it, what came before is kept."""
    from breathclick.recordings.writer import RecordingWriter
    from breathclick.sensors.sources import open_source

    for path in (output, dump):
        if path and path.exists() and not overwrite:
            raise BreathclickError(f"{path} exists already; choose another name, or add --overwrite.")
    played = Path(source.partition(":")[2])
    if output and output.exists() and played.is_file() and output.samefile(played):
        raise BreathclickError(f"{output} is the file that is being played; choose another name.")
    opened = open_source(source, sensor, speed=speed, column=column, rate_hz=rate, layout=layout, dump=dump)
    opened.eeg_wanted = True
    output = output or Path(
        time.strftime("breath-%Y%m%d-%H%M%S") + (".flac" if opened.kind == SensorKind.MIC else ".csv")
    )
    with _interruption() as interrupted, RecordingWriter(output, opened.kind) as writer, opened:
        _copy(opened, writer, seconds or math.inf, wait, interrupted)
    if opened.bad_packets:
        typer.echo(f"Packets that could not be read were skipped ({opened.bad_packets:,}).", err=True)
    if not writer.begun:
        packets = f" The packets are in {dump}." if dump else ""
        raise BreathclickError(f"Nothing was recorded. {opened.status.message}{packets}")
    typer.echo(f"Saved {writer.seconds:.1f} s of {opened.kind} to {output}")


def _copy(
    source: "Source", writer: "RecordingWriter", seconds: float, wait_s: float, interrupted: threading.Event
) -> None:
    from breathclick.core.samples import SampleBlock
    from breathclick.sensors.source import SourceState

    give_up_at, end_s = time.monotonic() + wait_s, math.inf
    with progress_bar("Recording; Ctrl+C ends it") as show:
        while not interrupted.is_set() and source.status.state != SourceState.ENDED:
            for reading in source.read(0.2):
                if not isinstance(reading, SampleBlock):
                    typer.echo(reading.message, err=True)
                    continue
                if not writer.begun:
                    end_s = reading.times[0] + seconds - 1e-9
                writer.write(reading[: int(reading.times.searchsorted(end_s))])
                if reading.times[-1] >= end_s and not reading.is_eeg:
                    return
                give_up_at = time.monotonic() + max(wait_s, end_s - reading.times[-1])
            if math.isfinite(seconds):
                show(writer.seconds / seconds)
            if time.monotonic() > give_up_at and source.status.state != SourceState.CONNECTED:
                return


@contextmanager
def _interruption() -> Iterator[threading.Event]:
    """Turns Ctrl+C, a closed terminal and a shutdown into a request, so that the file is finished properly."""
    interrupted = threading.Event()
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
    before = [signal.signal(number, lambda *_: interrupted.set()) for number in numbers]
    try:
        yield interrupted
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)
