"""Inhale or exhale, from the slope of the curve."""

from breathclick.breath.trace import TRACE_HZ
from breathclick.core.samples import Floats
from breathclick.monitor.breathing.reading import CyclePhase

USUAL_PERIOD_S = 4.0
SKEW_OVER_S, CLEAR_SKEW = 30, 0.1
LONGEST_STEP_S = 0.8  # about one heartbeat, which a mean of this length removes
LEVEL_SHARE = 0.25  # of a breath's mean slope; a pause, which is gentler than this, continues the phase before it


class Upright:
    """Which way up a curve is, for a sensor whose sign changes with posture.

    Most people linger at the bottom of a breath, so the curve is lopsided, with its long tail towards inhaling.
    """

    def __init__(self, sign: int) -> None:
        self.sign = sign
        self._skew = 0.0

    def watch(self, curve: Floats) -> None:
        """Call once a second."""
        centred = curve - curve.mean()
        squares = centred * centred
        skew = float(squares @ centred / len(curve) / (squares.mean() ** 1.5 + 1e-30))
        self._skew += (min(max(skew, -1), 1) - self._skew) / SKEW_OVER_S
        if abs(self._skew) > CLEAR_SKEW:
            self.sign = 1 if self._skew > 0 else -1


def phase_at_end(curve: Floats, period_s: float, before: CyclePhase | None) -> CyclePhase | None:
    """`curve` rises on inhaling and holds at least the last breath. Slow breathing allows more smoothing."""
    step = round(min(period_s / 8, LONGEST_STEP_S) * TRACE_HZ)
    if len(curve) < 2 * step:
        return before
    breath = curve[-round(period_s * TRACE_HZ) :]
    mean_rise = 2 * (breath.max() - breath.min()) * step / (period_s * TRACE_HZ)
    rise = (curve[-step:].sum() - curve[-2 * step : -step].sum()) / step
    if abs(rise) <= LEVEL_SHARE * mean_rise:
        return before
    return CyclePhase.INHALE if rise > 0 else CyclePhase.EXHALE
