"""The live curve with its events, on a card."""

from breathclick.engine.state import EngineState
from breathclick.ui.drawings.breath_curve import BreathCurve
from breathclick.ui.feedback import event_spans
from breathclick.ui.widgets.basic import Card


class LiveBreath(Card):
    def __init__(self, height: float = 10, *, events: bool = True) -> None:
        self._curve, self._events = BreathCurve(height=height), events
        super().__init__(self._curve, margin=0.8)

    def show_state(self, state: EngineState) -> None:
        trace = state.trace if state.sensor.connected else None
        self._curve.show_trace(trace, state.profile.inhale_sign, event_spans(state) if self._events else ())
