"""Shows a guided calibration in the terminal: a live curve where that can be redrawn, or else a line at each cue."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.text import Text

from breathclick.gestures.calibration.view import GuideCue, GuideView, Point, Stage

MAX_COLUMNS, MAX_ROWS = 100, 14
TEXT_ROWS = 12  # around the picture, when the longer lines wrap
BRAILLE = 0x2800
BRAILLE_DOTS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])
VERDICT_STYLES = {True: "bold green", False: "bold red", None: "bold"}

Show = Callable[[GuideView, Sequence[GuideCue], str], None]  # the view, the cues since the last call, and any trouble


@contextmanager
def guide_screen(console: Console, bell: bool = True) -> Iterator[Show]:
    if not console.is_interactive:
        yield _Transcript(console).show
        return
    # On a screen of its own each picture overwrites the last. Erasing it first would flicker.
    with Live(console=console, auto_refresh=False, screen=True) as live:

        def show(view: GuideView, cues: Sequence[GuideCue], trouble: str) -> None:
            if bell and any(cue.stage is Stage.TRIAL for cue in cues):
                console.bell()
            live.update(render(view, trouble, console), refresh=True)

        yield show


class _Transcript:
    """Also what a screen reader can follow."""

    def __init__(self, console: Console) -> None:
        self._console = console
        self._trouble, self._warned = "", False

    def show(self, view: GuideView, cues: Sequence[GuideCue], trouble: str) -> None:
        lines = [view.warning] * (not self._warned) + [trouble] * (trouble != self._trouble)
        self._trouble, self._warned = trouble, True
        if cues and view.stage is not Stage.READY:
            words = {Stage.TRIAL: f"{view.counter}: now.", Stage.VERDICT: f"    {view.cue}"}
            lines.append(words.get(view.stage, f"{view.title}: {view.instruction}"))
        for line in filter(None, lines):
            self._console.print(Text(line), soft_wrap=True)


def render(view: GuideView, trouble: str, console: Console) -> RenderableType:
    columns, rows = min(console.width, MAX_COLUMNS), max(min(console.height - TEXT_ROWS, MAX_ROWS), 4)
    return Group(
        Text.assemble((view.title, "bold"), "   ", view.counter),
        Text(view.instruction),
        _picture(view, columns, rows, console.options.ascii_only),
        Text(view.cue, VERDICT_STYLES[view.usable]),
        Text(trouble, "bold red"),
        ProgressBar(total=1, completed=view.progress, width=columns, complete_style="cyan"),
        Text(f"\nAt most about {max(round(view.remaining_s / 60), 1)} min to go. Ctrl+C stops.", "dim"),
        Text(view.warning, "dim"),
    )


def _picture(view: GuideView, columns: int, rows: int, ascii_only: bool) -> Text:
    cells = [[(" ", "")] * columns for _ in range(rows)]
    for points, style, plain in ((view.curve, "dim", "."), (view.breath, "bold cyan", "*")):
        for (row, column), dots in _dots(points, columns, rows).items():
            cells[row][column] = (plain if ascii_only else chr(BRAILLE + dots), style)
    for row, column in _dots([view.ball] if view.ball else [], columns, rows):
        cells[row][column] = ("O" if ascii_only else "●", "bold dark_orange")
    return Text("\n", no_wrap=True).join(Text.assemble(*row) for row in cells)


def _dots(points: Sequence[Point], columns: int, rows: int) -> dict[tuple[int, int], int]:
    """The Braille dots of a line through `points`, for each cell that it touches. A cell is 2 dots wide and 4 high."""
    if not points:
        return {}
    xs, ys = np.array(points).T
    along, known = np.linspace(0, len(xs) - 1, 8 * len(xs)), np.arange(len(xs))
    across = np.rint(np.interp(along, known, xs) * (2 * columns - 1)).astype(int)
    down = np.rint((1 - np.interp(along, known, ys)) * (4 * rows - 1)).astype(int)
    cells: dict[tuple[int, int], int] = {}
    for x, y in set(zip(across.tolist(), down.tolist(), strict=True)):
        cells[y // 4, x // 2] = cells.get((y // 4, x // 2), 0) | int(BRAILLE_DOTS[y % 4, x % 2])
    return cells
