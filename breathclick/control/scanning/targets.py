"""Clicking by target: every link, button and field in view gets a clock."""

import math
from collections import Counter
from collections.abc import Sequence

from breathclick.control.actions import Click, Do
from breathclick.control.effects import MoveTo, Notice
from breathclick.control.inquiries import CheckTarget, Findings, FindTargets, Target
from breathclick.control.key_names import Button
from breathclick.control.scanning.choice import Choice, rows_of_at_most
from breathclick.control.scanning.scanner import Outcome, Pace
from breathclick.control.scanning.user_model import UserModel
from breathclick.control.state import Screen
from breathclick.control.view import Option, Panel, Role, TargetsView

SETTLE_S = 0.5  # after a click, for the program to open its menu or page
LOOK_AGAIN_S = 1.0
TRIES_FOR_A_TREE, TRY_AGAIN_S = 3, 0.3  # a browser builds its tree only once it is asked
MUCH_CHANGE = 0.2  # of the weight. Less than that does not interrupt a round
MOST_INTERRUPTIONS = 4  # between breaths, or a page that keeps moving could never be clicked
POPUP_SHARE = 0.9
LEAST_CONTROL_SHARE, MOST_CONTROL_SHARE = 0.003, 0.02  # between these, each is as likely as the least likely target
FIELD_WEIGHT, SURROUND_WEIGHT, MOST_EARNED = 2.0, 0.4, 30.0
NO_TARGETS = "This program shows no targets, so the line pointer takes over."
MOVED = "The target has moved, so nothing was clicked."
POINTER, READ, KEYBOARD, DOUBLE, RIGHT, CLOSE = (
    "Line pointer",
    "Read",
    "Keyboard",
    "Double-click",
    "Right-click",
    "Close",
)
_CONTROLS = POINTER, READ, KEYBOARD, DOUBLE, RIGHT, CLOSE
_OPENS = {POINTER: "pointer", READ: "read", KEYBOARD: "keyboard"}
_CLICKS = {DOUBLE: Click(count=2), RIGHT: Click(Button.RIGHT)}


class Targets:
    """It stays open after a click. A click takes two breaths or more, and a fresh look at its target."""

    _asked: FindTargets | None
    _checking: CheckTarget | None
    _look_at: float | None
    _look_in_s: float

    def __init__(
        self, screens: tuple[Screen, ...], user_model: UserModel, *, by_rows: bool, bare: bool = False
    ) -> None:
        """A `bare` one offers nothing but the targets."""
        self._screens, self._user_model, self._by_rows = screens, user_model, by_rows
        self._controls = [] if bare else list(_CONTROLS)
        self._click = Click()
        self._start_looking(0.0)

    def inquiry(self, now: float) -> FindTargets | None:
        """What to ask now, if anything."""
        if self._asked or self._checking:
            return None
        self._look_at = now + self._look_in_s if self._look_at is None else self._look_at
        if now < self._look_at:
            return None
        self._asked, self._look_at = FindTargets(self._screens), None
        return self._asked

    def inform(self, answer: Findings) -> Outcome | None:
        """None if the round goes on."""
        if answer.inquiry is self._checking:
            return self._click_on(answer.targets[0]) if answer.targets else self._miss()
        if answer.inquiry is not self._asked or self._checking:
            return None
        self._asked, self._look_in_s = None, LOOK_AGAIN_S
        if answer.targets:
            self._tries = 0
            return self._update(answer.targets)
        self._tries, self._look_in_s = self._tries + 1, TRY_AGAIN_S
        if self._tries < TRIES_FOR_A_TREE and not answer.problem:
            return None
        return Outcome((Do("pointer"),), requests=(Notice(answer.problem or NO_TARGETS, topic="targets"),))

    def offer(self, targets: Sequence[Target]) -> None:
        self._targets: list[Target | None] = [*targets]  # None for one that has gone during the round
        weights = self._weights(targets)
        weights += [min(max(min(weights), LEAST_CONTROL_SHARE), MOST_CONTROL_SHARE)] * len(self._controls)
        rows = rows_of_at_most(len(targets), math.ceil(math.sqrt(len(targets)))) + [len(self._controls)] * bool(
            self._controls
        )
        self._choice: Choice | None = Choice(weights, rows if self._by_rows else None, least_breaths=2)

    def begin(self, at: float, pace: Pace) -> None:
        if self._choice:
            self._choice.begin(at, pace)

    def press(self, onset: float) -> Outcome:
        self._interruptions = 0
        return self._choose(self._choice.press(onset)) if self._choice else Outcome()

    def expire(self) -> Outcome:
        assert self._choice
        return self._choose(self._choice.expire())

    @property
    def expires(self) -> float:
        return self._choice.expires if self._choice else math.inf

    @property
    def round_s(self) -> float:
        return self._choice.round_s if self._choice else 0.0

    @property
    def view(self) -> TargetsView:
        turns = self._choice.turns if self._choice else [(None, False)] * len(self._controls)
        marks = tuple(
            (target.area, Option("", turn, favoured=favoured))
            for target, (turn, favoured) in zip(self._targets, turns, strict=False)
            if target
        )
        controls = tuple(
            Option(name, turn, Role.CONTROL, _CLICKS.get(name) == self._click, favoured)
            for name, (turn, favoured) in zip(self._controls, turns[len(self._targets) :], strict=True)
        )
        return TargetsView(marks, Panel("Click", (controls,), clocks=not self._by_rows))

    def _start_looking(self, in_s: float) -> None:
        self._targets, self._choice = [], None
        self._asked = self._checking = self._look_at = None
        self._look_in_s, self._tries, self._interruptions = in_s, 0, 0

    def _weights(self, targets: Sequence[Target]) -> list[float]:
        """Targets of one name share what that name has earned."""
        chosen, alike = self._user_model.learnt.targets, Counter(one.digest for one in targets)
        weights = [
            (FIELD_WEIGHT if one.takes_text else 1) * (SURROUND_WEIGHT if one.in_surround else 1)
            + _earned(chosen.get(one.digest, 0)) / alike[one.digest]
            for one in targets
        ]
        in_popups = sum(weight for weight, one in zip(weights, targets, strict=True) if one.in_popup)
        totals = {
            True: in_popups / POPUP_SHARE,
            False: (sum(weights) - in_popups) / (1 - POPUP_SHARE * bool(in_popups)),
        }
        return [weight / totals[one.in_popup] for weight, one in zip(weights, targets, strict=True)]

    def _update(self, found: Sequence[Target]) -> Outcome | None:
        shown = set(self._targets)
        changed = sum(weight for weight, one in zip(self._weights(found), found, strict=True) if one not in shown)
        if not self._choice or (changed > MUCH_CHANGE and self._interruptions < MOST_INTERRUPTIONS):
            self._interruptions += 1
            self.offer(found)
            return Outcome()
        by_handle = {one.handle: one for one in found}
        self._targets = [one and by_handle.get(one.handle) for one in self._targets]
        return None

    def _choose(self, index: int | None) -> Outcome:
        if index is None:
            return Outcome()
        assert self._choice
        if index < len(self._targets):
            if not (target := self._targets[index]):
                return self._miss()
            self._user_model.learn_timing(self._choice.lates_s)
            self._targets, self._choice, self._checking = [], None, CheckTarget(target, self._screens)
            return Outcome(requests=(self._checking,))
        name = self._controls[index - len(self._targets)]
        if name in _CLICKS:
            self._click = Click() if self._click == _CLICKS[name] else _CLICKS[name]
            self._start_looking(0.0)
            return Outcome()
        return Outcome((Do(_OPENS[name]),) if name in _OPENS else (), close=True)

    def _miss(self) -> Outcome:
        self._start_looking(0.0)
        return Outcome(requests=(Notice(MOVED, topic="targets"),))

    def _click_on(self, target: Target) -> Outcome:
        steps, self._click = (MoveTo(*target.area.centre), self._click), Click()
        if target.digest:
            self._user_model.learn_target(target.digest)
        self._start_looking(SETTLE_S)
        typing = target.takes_text and steps[1] == Click()
        return Outcome((*steps, Do("keyboard")) if typing else steps, close=typing, repeatable=False)


def _earned(clicks: int) -> float:
    """One click says little, since most links are followed once. A habit says much."""
    return min(clicks**2 / (clicks + 3), MOST_EARNED)
