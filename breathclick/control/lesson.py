"""A minute's practice of the menu, a target and a word. It presses nothing, and finds the speed and the delay."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import replace

from breathclick.control.actions import Say
from breathclick.control.inquiries import CheckTarget, Target
from breathclick.control.keyboard.keyboard import Keyboard
from breathclick.control.language import language_of
from breathclick.control.learnt import MAX_BIAS_S, Learnt
from breathclick.control.mappings.menu_file import FIRST_PAGE, Item, MenuPage
from breathclick.control.scanning.menu import Menu
from breathclick.control.scanning.scanner import Outcome, Pace
from breathclick.control.scanning.targets import Targets
from breathclick.control.scanning.user_model import UserModel
from breathclick.control.settings import ControlSettings
from breathclick.control.view import ScannerView

ITEMS, WANTED_ITEMS = ("Red", "Green", "Blue", "Yellow"), ("Blue", "Green", "Yellow")
MOST_BREATHS = 8  # for one task. Then the lesson goes on, so that nobody is stuck in it
SLOWER_AFTER_A_MISS = 1.25
STEP_SPREADS, STEP_RANGE_S = 6.0, (1.0, 4.0)
USUAL_ERRORS_S = (0.2, 0.2)  # three breaths alone say too little


class Lesson:
    def __init__(self, settings: ControlSettings, user_model: UserModel, targets: Sequence[Target]) -> None:
        """The last of the `targets` is the one to click."""
        self._settings, self._user_model, self._targets = replace(settings, learn_words=False), user_model, targets
        self._word = language_of(settings.language).phrases.get("Yes.", "Yes.").rstrip(".").lower()
        self._errors_s: list[float] = []
        self._slowness, self._number = 1.0, 0
        self._open()

    @property
    def task(self) -> str:
        if isinstance(self._scanner, Menu):
            return f"Choose {WANTED_ITEMS[self._number]}."
        return "Click Star." if isinstance(self._scanner, Targets) else f'Type "{self._word}".'

    def begin(self, at: float, pace: Pace) -> None:
        self._pace = pace
        self._scanner.begin(
            at, replace(pace, step_s=min(pace.step_s * self._slowness, max(pace.step_s, STEP_RANGE_S[1])))
        )

    def press(self, onset: float) -> Outcome:
        self._breaths += not self._pace.stepping
        if isinstance(self._scanner, Menu) and not self._pace.stepping:
            turn = self._scanner.view.rows[ITEMS.index(WANTED_ITEMS[self._number])][0].turn
            assert turn
            self._errors_s.append(onset - turn.next_moment(onset - turn.period_s / 2))
            # A breath with a silent inhale can be heard so late that every selection would fall on the next item.
            bias_s = min(max(statistics.median(self._errors_s), -MAX_BIAS_S), MAX_BIAS_S)
            self._user_model.timing = replace(self._user_model.timing, bias_s=bias_s)
        return self._judge(self._scanner.press(onset))

    def expire(self) -> Outcome:
        self._breaths += 1
        return self._judge(self._scanner.expire())

    @property
    def expires(self) -> float:
        return self._scanner.expires

    @property
    def round_s(self) -> float:
        return self._scanner.round_s

    @property
    def view(self) -> ScannerView:
        return self._scanner.view

    def _open(self) -> None:
        self._breaths = 0
        self._scanner: Menu | Targets | Keyboard
        if self._number < len(WANTED_ITEMS):
            self._scanner = Menu({FIRST_PAGE: MenuPage("Lesson", tuple(Item(name, (Say(name),)) for name in ITEMS))})
        elif self._number == len(WANTED_ITEMS):
            self._scanner = Targets((), UserModel(Learnt()), by_rows=self._settings.by_rows, bare=True)
            self._scanner.offer(self._targets)
        else:
            self._scanner = Keyboard(self._settings, self._user_model)

    def _judge(self, outcome: Outcome) -> Outcome:
        scanner = self._scanner
        if isinstance(scanner, Menu):
            done = outcome.steps == (Say(WANTED_ITEMS[self._number]),)
            self._slowness *= SLOWER_AFTER_A_MISS if outcome.close and not done else 1
        elif isinstance(scanner, Targets):
            done = CheckTarget(self._targets[-1], ()) in outcome.requests
            if outcome.requests:
                scanner.offer(self._targets)
        else:
            done = outcome.close or scanner.text.strip().lower() == self._word
        if done or self._breaths >= MOST_BREATHS:
            if isinstance(scanner, Keyboard):
                return Outcome(close=True, step_s=self._step_s())
            self._number += 1
            self._open()
        return Outcome()

    def _step_s(self) -> float:
        if not self._errors_s:
            return self._settings.step_s
        bias_s = self._user_model.timing.bias_s
        errors_s = [*(min(abs(error_s - bias_s), 1.0) for error_s in self._errors_s), *USUAL_ERRORS_S]
        spread_s = math.sqrt(sum(error_s**2 for error_s in errors_s) / len(errors_s))
        return round(min(max(STEP_SPREADS * spread_s, STEP_RANGE_S[0]), STEP_RANGE_S[1]), 1)
