"""Finding a place along one side of the screen, by stopping a line that sweeps past it."""

import math

from breathclick.control.scanning.scanner import LOOK_S, Pace
from breathclick.control.settings import ControlSettings
from breathclick.control.view import Sweep

# A line's speed is set by its blur: how far it travels within the usual spread of a breath's timing.
COARSE_BLUR = 0.048  # of the screen
FINE_BLUR_PX = 15.0  # at most, in pixels of a program's layout
FINER_BY = 5.0
LEAST_SPREAD_PX = 1.0  # below this, a further breath would hardly move the guess
USUAL_SPREAD_S = 0.16
SLOWER_ABOVE_S = 0.2  # lines keep one speed, which can be learnt, unless the user is less exact than this
WINDOW_SPREADS = 2.7  # a slow line covers this many spreads to each side of the guess
READY_SPREADS = 1.6  # and has come this near to the guess by the time that the user has found it
RUN_UP_S = 0.5  # a target at the edge is crossed as soon as the line sets off
GAP_SPREADS = 3.0  # between passes, so that a late breath at the end is not taken for an early one at the start


class Axis:
    """A guess and its spread, which each breath narrows."""

    def __init__(self, vertical: bool, size_px: int, scale: float) -> None:
        self._vertical, self._size_px, self._scale = vertical, size_px, scale
        self.forget()

    def forget(self) -> None:
        self.guess_px: float | None = None
        self._spread_px = math.inf

    @property
    def pixel(self) -> int:
        return min(max(round(self.guess_px or 0), 0), self._size_px - 1)

    def fraction(self, pixel: float) -> float:
        return (pixel + 0.5) / self._size_px

    def begin(self, at: float, pace: Pace) -> Sweep:
        spread_s, last_px = max(pace.timing.spread_s, USUAL_SPREAD_S), self._size_px - 1.0
        if self.guess_px is None:
            self._low_px, high_px, ready_px = 0.0, last_px, 0.0
            blur_px = COARSE_BLUR * self._size_px
        else:
            reach_px = WINDOW_SPREADS * self._spread_px
            self._low_px, high_px = max(self.guess_px - reach_px, 0), min(self.guess_px + reach_px, last_px)
            ready_px = max(self.guess_px - READY_SPREADS * self._spread_px, self._low_px)
            blur_px = min(FINE_BLUR_PX * self._scale, self._spread_px / FINER_BY)
        speed = ControlSettings.step_s / pace.step_s * min(SLOWER_ABOVE_S / spread_s, 1)
        self._px_per_s, self._bias_s = speed * blur_px / USUAL_SPREAD_S, pace.timing.bias_s
        self._blur_px = self._px_per_s * spread_s
        self._pass_s, self._rest_s = max(high_px - self._low_px, 1) / self._px_per_s, GAP_SPREADS * spread_s / 2
        self._start = (
            pace.round_start(at)
            + (RUN_UP_S if self.guess_px is None else 0)
            + max(LOOK_S - (ready_px - self._low_px) / self._px_per_s, 0)
        )
        back_s = self._pass_s + self._rest_s  # it rests at the end, jumps back, and rests at the start
        low, high = self.fraction(self._low_px), self.fraction(high_px)
        times_s = (0.0, self._pass_s, back_s, back_s + 1e-6, back_s + self._rest_s)
        return Sweep(self._vertical, self._start, times_s, (low, high, high, low, low))

    def press(self, onset: float) -> None:
        since_s = max(onset - self._bias_s - self._start + self._rest_s, 0)
        into_s = since_s % (self._pass_s + 2 * self._rest_s) - self._rest_s
        seen_px = self._low_px + self._px_per_s * min(max(into_s, 0), self._pass_s)
        trust = 1 / (1 + (self._blur_px / self._spread_px) ** 2)
        self.guess_px = trust * seen_px + (1 - trust) * (self.guess_px or 0)
        self._spread_px = max(self._blur_px * math.sqrt(trust), LEAST_SPREAD_PX)
