"""The picture that `detect --plot` draws: each recording's breath in rows, with its gestures and its poor signal."""

import io
import math
import warnings
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from breathclick.breath.trace import Trace, empty_trace, join_traces
from breathclick.core.errors import BreathclickError
from breathclick.core.events import GestureEvent
from breathclick.core.kinds import Gesture
from breathclick.core.quality import Quality
from breathclick.core.storage import write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMATS = (".png", ".svg", ".pdf")
MAX_ROWS = 16
MAX_FRAMES = 200_000  # of one recording; a longer one is thinned, so that memory stays flat
SHORTEST_ROW_S = 120
# Okabe and Ito's colours, which the colour-blind can tell apart
COLOURS = {Gesture.SINGLE: "#0072b2", Gesture.DOUBLE: "#009e73", Gesture.TRIPLE: "#cc79a7", Gesture.SOS: "#d55e00"}
POOR_SIGNAL = "#d9d9d9"


@dataclass
class _Drawn:
    file: str
    trace: Trace = field(default_factory=lambda: empty_trace(0))
    events: list[GestureEvent] = field(default_factory=list)
    stride: int = 1


class Plot:
    def __init__(self, path: Path, files: int) -> None:
        if path.suffix.lower() not in FORMATS:
            raise BreathclickError(f"--plot needs the name of a picture to make, such as gestures.png, not {path}.")
        if files > MAX_ROWS:
            raise BreathclickError(f"One picture holds at most {MAX_ROWS} recordings; plot fewer at a time.")
        self._path, self._rows_each = path, MAX_ROWS // files
        self._recordings: list[_Drawn] = []

    def begin(self, file: str) -> None:
        self._recordings.append(_Drawn(file))

    def add(self, trace: Trace, events: list[GestureEvent]) -> None:
        drawn = self._recordings[-1]
        drawn.events += events
        drawn.trace = join_traces([drawn.trace, replace(trace, features=trace.features[:, :0])[:: drawn.stride]])
        if len(drawn.trace) > MAX_FRAMES:
            drawn.trace, drawn.stride = drawn.trace[::2], drawn.stride * 2

    def save(self) -> None:
        from matplotlib.figure import Figure
        from matplotlib.lines import Line2D
        from matplotlib.patches import Patch

        rows = [(drawn, *span) for drawn in self._recordings for span in self._spans(drawn.trace)]
        figure = Figure(figsize=(14, 1 + 1.3 * len(rows)), layout="constrained")
        for axes, row in zip(figure.subplots(len(rows), squeeze=False)[:, 0], rows, strict=True):
            _draw_row(axes, *row)
        figure.axes[-1].set_xlabel("seconds")
        key = [
            *(Patch(color=colour, alpha=0.35, label=gesture.value) for gesture, colour in COLOURS.items()),
            Line2D([], [], color="#333333", linestyle=":", label="event given"),
            Patch(color=POOR_SIGNAL, label="poor signal"),
        ]
        figure.legend(handles=key, loc="outside upper right", ncols=len(key), frameon=False)
        content = io.BytesIO()
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # letters of a name that the font lacks
            figure.savefig(content, format=self._path.suffix[1:].lower())
        write_atomically(self._path, content.getvalue())

    def _spans(self, trace: Trace) -> list[tuple[float, float]]:
        length_s = float(trace.times.max(initial=1))
        if length_s <= SHORTEST_ROW_S:
            return [(0, length_s)]
        row_s = max(SHORTEST_ROW_S, length_s / self._rows_each)
        return [(row * row_s, (row + 1) * row_s) for row in range(math.ceil(length_s / row_s - 1e-9))]


def _draw_row(axes: "Axes", drawn: _Drawn, start: float, end: float) -> None:
    trace = drawn.trace.between(start, end)
    if start == 0:
        axes.set_title(drawn.file, loc="left", fontsize=10, fontweight="bold", parse_math=False)
    axes.plot(trace.times, np.where(trace.quality == Quality.GAP, np.nan, trace.breath), color="#222222", linewidth=0.9)
    full_height = axes.get_xaxis_transform()
    poor = (trace.quality != Quality.GOOD).tolist()
    axes.fill_between(trace.times, 0, 1, where=poor, color=POOR_SIGNAL, linewidth=0, transform=full_height)
    for event in drawn.events:
        if event.emitted >= start and event.start <= end:
            colour = COLOURS[event.gesture]
            axes.axvspan(event.start, event.end, color=colour, alpha=0.22, linewidth=0)
            axes.axvline(event.emitted, color=colour, linestyle=":")
            left = max(event.start, start)
            axes.text(left, 0.97, event.gesture.value, va="top", fontsize=8, transform=full_height, clip_on=True)
    axes.margins(y=0.2)
    axes.set(xlim=(start, end), yticks=[])
    axes.spines[["left", "right", "top"]].set_visible(False)
