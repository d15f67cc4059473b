"""The breath as it is now."""

from breathclick.engine.state import EngineState
from breathclick.monitor.breathing.tracker import SETTLING
from breathclick.monitor.monitoring import CHART_S
from breathclick.monitor.reports.charts import rate_chart
from breathclick.monitor.sittings.summary import clock
from breathclick.monitor.state import MonitorState
from breathclick.monitor.wording import depth_in_words, meditation_in_words, phase_in_words
from breathclick.ui.drawings.breath_curve import BreathCurve
from breathclick.ui.link import ChangeDetector, EngineLink
from breathclick.ui.monitor.figures import ChartView, FigureCard, evenly
from breathclick.ui.pages.page import Page
from breathclick.ui.widgets.basic import Banner, Card, boxed, label
from breathclick.ui.widgets.theme import Tone

_TICKS = [(-60.0 * minutes, f"{minutes} min ago" if minutes else "now") for minutes in (4, 3, 2, 1, 0)]


class LivePage(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._rate = FigureCard("Rate", meaning="breaths a minute")
        self._phase = FigureCard("Phase", meaning="right now")
        self._depth = FigureCard("Depth", meaning="of your usual")
        self._slow = FigureCard("Slow zone", meaning="at 4 to 9 a minute")
        self._reason = Banner()
        self._meditation = FigureCard("Meditation")
        self._bands = [FigureCard(name, meaning="µV²") for name in ("Theta", "Alpha", "Beta")]
        self._locked = FigureCard("Phase locking", meaning="of the pairs")
        self._eeg = boxed(evenly(*self._bands, self._locked))
        self._curve, self._chart, self._second = BreathCurve(40, 7), ChartView(height=10), ChangeDetector()
        curve = Card(self._curve, margin=0.9)
        self.lay_out(
            "Your breath",
            "",
            evenly(self._rate, self._phase, self._depth, self._slow, self._meditation),
            self._reason,
            curve,
            Card(label("Breaths a minute", "strong"), self._chart, gap=0.4, margin=0.9),
            self._eeg,
            growing=curve,
        )
        self._meditation.hide()
        self._eeg.hide()

    def show_state(self, state: EngineState) -> None:
        monitor = state.monitor if state.sensor.connected else None  # a lost sensor must not leave a stale rate
        self._curve.show_trace(monitor.trace if monitor else None, monitor.inhale_sign if monitor else 1)
        self._phase.show_value(phase_in_words(monitor.phase if monitor else None))
        if not monitor:
            self._reason.say(state.advice, Tone.WARN)
        if self._second.changed(monitor and monitor.reading, monitor is None):
            self._show_second(monitor)

    def _show_second(self, monitor: MonitorState | None) -> None:
        reading = monitor.reading if monitor else None
        self._rate.show_value(f"{reading.rate:.1f}" if reading and reading.rate else None)
        self._depth.show_value(depth_in_words(reading))
        if not monitor:
            return
        reason = (reading.reason or "") if reading else SETTLING
        self._reason.say(reason, Tone.INFO if reason == SETTLING else Tone.WARN)
        self._slow.show_value(clock(monitor.slow_s))
        points = [(ago_s, past.rate) for past in monitor.readings if (ago_s := past.time - monitor.now) >= -CHART_S]
        self._chart.show_chart(rate_chart("Breaths a minute", points, (-CHART_S, 0), _TICKS))
        if (depth := monitor.meditation_depth) is not None:
            self._meditation.show()
        self._meditation.show_value(*((None, "") if depth is None else (f"{depth:.0%}", meditation_in_words(depth))))
        if eeg := monitor.eeg:
            self._eeg.show()
        for card, power in zip(self._bands, (eeg.theta, eeg.alpha, eeg.beta) if eeg else (None,) * 3, strict=True):
            card.show_value(None if power is None else f"{power:.1f}")
        self._locked.show_value(f"{eeg.locked:.0%}" if eeg else None)
