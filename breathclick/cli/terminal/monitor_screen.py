"""The live monitor, drawn in a terminal."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from rich.console import Console, Group
from rich.live import Live
from rich.text import Text

from breathclick.breath.trace import TRACE_HZ
from breathclick.core.samples import Floats
from breathclick.engine.state import EngineState
from breathclick.monitor.sittings.summary import clock
from breathclick.monitor.state import MonitorState, SittingStage
from breathclick.monitor.wording import depth_in_words, meditation_in_words, phase_in_words

CURVE_ROWS, CURVE_S = 7, 30
REDRAW_S = 0.08
BLOCKS, PLAIN_BLOCKS = " ▁▂▃▄▅▆▇█", "    #####"


@contextmanager
def live_screen(*, enabled: bool) -> Iterator[Callable[[EngineState], None]]:
    """Gives a function to call with each state."""
    if not enabled:
        yield lambda _state: None
        return
    console, drawn_at = Console(), 0.0

    def draw(state: EngineState) -> None:
        nonlocal drawn_at
        if time.monotonic() - drawn_at >= REDRAW_S:
            drawn_at = time.monotonic()
            live.update(picture(state, min(console.width, 120), plain=console.options.ascii_only), refresh=True)

    with Live(console=console, auto_refresh=False) as live:
        yield draw


def picture(state: EngineState, width: int, *, plain: bool = False) -> Group:
    monitor = state.monitor
    if not (state.sensor.connected and monitor and monitor.trace):
        return Group(Text(state.advice, "yellow"))
    reading = monitor.reading
    curve = monitor.trace.breath[-CURVE_S * TRACE_HZ :] * monitor.inhale_sign
    figures = _figures(
        rate=f"{reading.rate:4.1f} a minute" if reading and reading.rate else None,
        now=phase_in_words(monitor.phase),
        depth=depth_in_words(reading),
        slow_zone=clock(monitor.slow_s),
    )
    lines = [Text(row, "cyan") for row in _curve_rows(curve, width, PLAIN_BLOCKS if plain else BLOCKS)]
    reason = Text((reading and reading.reason) or "", "yellow")
    return Group(*lines, Text(), figures, *_further(monitor), reason, Text("Ctrl+C ends the monitor.", "dim"))


def _further(monitor: MonitorState) -> Iterator[Text]:
    if eeg := monitor.eeg:
        powers = {name: f"{getattr(eeg, name):.1f}" for name in ("theta", "alpha", "beta")}
        yield _figures(**powers, phase_locking=f"{eeg.locked:.0%}")
    if (depth := monitor.meditation_depth) is not None:
        yield _figures(meditation=f"{depth:.0%}, {meditation_in_words(depth)}")
    if sitting := monitor.sitting:
        left = clock(sitting.left_s)
        yield _figures(sitting=f"{left} to go" if sitting.stage is SittingStage.RUNNING else f"begins in {left}")


def _figures(**values: str | None) -> Text:
    line = Text()
    for name, value in values.items():
        line.append(f"{name.replace('_', ' ').capitalize()} ", "dim")
        line.append(f"{value or '-':<6}   ", "bold")
    return line


def _curve_rows(curve: Floats, width: int, blocks: str) -> list[str]:
    """The newest moment is at the right."""
    frames = np.linspace(len(curve) - CURVE_S * TRACE_HZ, len(curve) - 1, width)
    levels = np.interp(frames, np.arange(len(curve)), (curve - curve.min()) / (np.ptp(curve) or 1))
    eighths = np.where(frames < 0, 0, 1 + levels * (CURVE_ROWS * 8 - 1)).astype(int)
    return ["".join(blocks[n] for n in (eighths - 8 * row).clip(0, 8)) for row in reversed(range(CURVE_ROWS))]
