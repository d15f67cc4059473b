"""Choosing one of a few things with one switch, and what every scanner has in common."""

import math
from dataclasses import dataclass
from typing import Protocol

from breathclick.control.actions import Action
from breathclick.control.effects import MoveTo, Notice, SavePhrase
from breathclick.control.inquiries import Inquiry
from breathclick.control.learnt import Timing
from breathclick.control.view import ScannerView, Turn

LOOK_S = 1.1  # a person needs a second to find something after the overlay has changed, and it is drawn a little late
HURRIED = 0.6

Step = Action | MoveTo
Request = Inquiry | SavePhrase | Notice


@dataclass(frozen=True)
class Pace:
    step_s: float
    stepping: bool
    latency_s: float  # the longest that the switch takes from its onset to being recognised
    timing: Timing
    sign_s: float  # the longest that any gesture takes from its onset to showing itself
    recovered_at: float  # a breath before then runs into the last one, and is often missed

    def round_start(self, at: float) -> float:
        """For a round whose likeliest choice comes first."""
        return max(at, self.recovered_at - LOOK_S)


@dataclass(frozen=True)
class Outcome:
    steps: tuple[Step, ...] = ()
    close: bool = False
    repeatable: bool = True
    requests: tuple[Request, ...] = ()  # for the engine
    step_s: float | None = None  # a new scan speed


class Scanner(Protocol):
    """What a user selects in. After every `press`, and every `expire`, comes a `begin`."""

    def begin(self, at: float, pace: Pace) -> None:
        """Starts a round at time `at`."""

    def press(self, onset: float) -> Outcome: ...

    def expire(self) -> Outcome:
        """Called once `expires` has come with no press."""

    @property
    def expires(self) -> float: ...

    @property
    def round_s(self) -> float: ...

    @property
    def view(self) -> ScannerView: ...


class Highlight:
    """A highlight that runs through `count` things: by itself, or a step for each press."""

    def __init__(self, count: int, hurried: int = 0) -> None:
        """The first `hurried` things need no reading, and get shorter turns."""
        self._count, self._hurried = count, hurried
        self._stepped_to: int | None = None  # nothing is lit at first, so that waiting alone never selects
        self.turns: tuple[Turn | None, ...] = (None,) * count
        self.expires = math.inf
        self.round_s = 0.0

    def begin(self, at: float, pace: Pace) -> None:
        self._pace = pace
        if pace.stepping:
            dwell_s = LOOK_S + 2 * pace.step_s
            lit = Turn(at, dwell_s + max(pace.latency_s, pace.sign_s))
            self.turns = tuple(lit if index == self._stepped_to else None for index in range(self._count))
            self.expires = math.inf if self._stepped_to is None else at + lit.length_s
            self.round_s = lit.length_s
        else:
            short_s = min(pace.step_s, max(HURRIED * pace.step_s, 4.5 * pace.timing.spread_s))
            lengths_s = [short_s if index < self._hurried else pace.step_s for index in range(self._count)]
            self.turns = turns_in_a_row(pace.round_start(at), lengths_s)
            self.round_s = sum(lengths_s) + LOOK_S

    def press(self, onset: float) -> int | None:
        """What was chosen, if anything."""
        if not self._pace.stepping:
            return lit_at(self.turns, onset - self._pace.timing.bias_s)
        following = 0 if self._stepped_to is None else self._stepped_to + 1
        self._stepped_to = following if following < self._count else None
        return None

    def expire(self) -> int:
        chosen, self._stepped_to = self._stepped_to, None
        assert chosen is not None
        return chosen


def turns_in_a_row(at: float, lengths_s: list[float]) -> tuple[Turn, ...]:
    """The first is lit for longer, since it must be found before it can be chosen."""
    lengths_s = [LOOK_S + lengths_s[0], *lengths_s[1:]]
    period_s = sum(lengths_s)
    return tuple(Turn(at + sum(lengths_s[:index]), length_s, period_s) for index, length_s in enumerate(lengths_s))


def lit_at(turns: tuple[Turn | None, ...], time: float) -> int:
    return next((index for index, turn in enumerate(turns) if turn and turn.progress(time) is not None), 0)
