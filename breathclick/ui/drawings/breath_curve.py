"""The live breath, drawn with a bare painter because it is on screen all day."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from breathclick.breath.trace import TRACE_HZ, Trace
from breathclick.core.quality import Quality
from breathclick.core.samples import Floats
from breathclick.ui.widgets.painting import CENTRE, draw_box, draw_disc, draw_line, draw_text, painting, pen
from breathclick.ui.widgets.theme import Tone, theme

SMALL_REDRAW_S = 0.35  # the indicator's curve is on screen all day, and drawing it is most of what the windows cost
_LONGEST_STEP_S = 4 / TRACE_HZ  # the line breaks at a longer one


@dataclass(frozen=True)
class Span:
    """A labelled stretch behind the curve, in seconds on the samples' clock."""

    start: float
    end: float
    text: str
    tone: Tone = Tone.INFO


class Scale:
    """Fits the curve to its box. It widens at once and narrows slowly, so that the picture does not pump."""

    NARROWING_S = 4.0

    def __init__(self) -> None:
        self._low = self._high = 0.0
        self._time = -np.inf

    def heights(self, times: Floats, values: Floats) -> Floats:
        """`values` between 0 and 1."""
        low, high, passed = float(values.min()), float(values.max()), times[-1] - self._time
        kept = float(np.exp(-passed / self.NARROWING_S)) if passed >= 0 else 0.0
        self._low = min(low, low + kept * (self._low - low))
        self._high = max(high, high + kept * (self._high - high))
        self._time = times[-1]
        if self._high == self._low:
            return np.full(len(values), 0.5)
        return (values - self._low) / (self._high - self._low)


def _draw_breath(
    painter: QPainter, xs: Floats, ys: Floats, times: Floats, good: NDArray[np.bool_], colour: QColor, width: float
) -> None:
    """Solid where the signal can be trusted, faint and thin where it cannot, broken where there was none."""
    jumps = np.diff(times) > _LONGEST_STEP_S
    edges = [0, *(np.flatnonzero(jumps | (good[1:] != good[:-1])) + 1).tolist(), len(xs)]
    for start, end in pairwise(edges):
        first = start if start == 0 or jumps[start - 1] else start - 1
        points = zip(xs[first:end].tolist(), ys[first:end].tolist(), strict=True)
        draw_line(painter, points, *((colour, width) if good[start] else (theme().outline, width * 0.6)), dense=True)


class BreathCurve(QWidget):
    """The last `seconds` of breathing, inhaling upwards, with the newest moment at the right. It belongs on a card."""

    def __init__(self, seconds: float = 30, height: float = 9, empty_text: str = "No signal yet") -> None:
        """`height` is the least height, in ems."""
        super().__init__()
        self._seconds, self._height, self._empty_text = seconds, height, empty_text
        self._small = height < 6
        self._scale = Scale()
        self._times = self._heights = np.empty(0)
        self._good: NDArray[np.bool_] = np.empty(0, bool)
        self._spans: tuple[Span, ...] = ()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)  # so that the card behind is not drawn each time
        self.setAccessibleName("Live breathing curve")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_trace(self, trace: Trace | None, inhale_sign: float = 1, spans: Sequence[Span] = ()) -> None:
        if trace is None or not len(trace):
            if len(self._times):
                self._times = np.empty(0)
                self.update()
            return
        fresh_s = SMALL_REDRAW_S if self._small else 0
        if len(self._times) and 0 <= trace.times[-1] - self._times[-1] <= fresh_s and tuple(spans) == self._spans:
            return
        shown = trace.between(trace.times[-1] - self._seconds, trace.times[-1])
        # A small curve needs only every other frame. Chosen by time, they stay the same ones, so nothing shimmers.
        kept = np.floor(shown.times * TRACE_HZ + 0.25) % (2 if self._small else 1) == 0
        kept[-1] = True
        self._times, self._good, self._spans = shown.times[kept], shown.quality[kept] == Quality.GOOD, tuple(spans)
        self._heights = self._scale.heights(self._times, shown.breath[kept] * inhale_sign)
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(6), theme().px(self._height))

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        t, area = theme(), QRectF(self.rect())
        with painting(self) as painter:
            painter.fillRect(self.rect(), t.surface)
            if not len(self._times):
                middle = area.center().y()
                painter.setPen(pen(t.line, 2, Qt.PenStyle.DotLine))
                painter.drawLine(QPointF(1, middle), QPointF(area.right() - 1, middle))
                draw_text(painter, area.adjusted(0, 0, 0, -t.px(2.2)), self._empty_text, t.font(), t.muted, CENTRE)
                return
            dot = min(t.em * 0.33, area.height() / 10)
            headroom = dot + 1 if self._small else t.px(1.9)
            plot = area.adjusted(1, headroom, -dot - 1, -max(dot + 1, headroom / 2))
            for span in self._spans:
                self._draw_span(painter, plot, span)
            xs = plot.right() - (self._times[-1] - self._times) * plot.width() / self._seconds
            ys = plot.bottom() - self._heights * plot.height()
            _draw_breath(painter, xs, ys, self._times, self._good, t.accent, t.em / 7)
            draw_disc(painter, QPointF(xs[-1], ys[-1]), dot, t.accent if self._good[-1] else t.outline)

    def _draw_span(self, painter: QPainter, plot: QRectF, span: Span) -> None:
        t = theme()
        left, right = (
            plot.right() - (self._times[-1] - time) * plot.width() / self._seconds for time in (span.start, span.end)
        )
        if right > 0:
            box = QRectF(left, 0, right - left, self.height())
            draw_box(painter, box, t.px(0.4), t.wash(t.colour(span.tone)))
            caption = QRectF(box.center().x() - t.px(6), 0, t.px(12), t.px(1.7))
            draw_text(painter, caption, span.text, t.font(0.92, bold=True), t.colour(span.tone), CENTRE)
