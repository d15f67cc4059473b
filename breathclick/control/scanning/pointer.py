"""The pointer: lines sweep across the screen and down it, fast and then slowly, and a breath stops each."""

import math
from enum import StrEnum

from breathclick.control.actions import Click, Hold, Scroll
from breathclick.control.effects import MoveTo
from breathclick.control.key_names import Button
from breathclick.control.scanning.pointer_axis import Axis
from breathclick.control.scanning.scanner import LOOK_S, Highlight, Outcome, Pace, Step
from breathclick.control.state import Screen
from breathclick.control.view import Option, Panel, PointerView, Role, Sweep

NUDGE_PX = 22  # just under 24, the least that WCAG allows a target, so that none lies between two dots
SCROLL_NOTCHES = 5


class PointerChoice(StrEnum):
    CLICK = "Click"
    CLOSER = "Aim closer"
    DOUBLE = "Double-click"
    RIGHT = "Right-click"
    DRAG = "Drag"
    SCROLL = "Scroll"
    AGAIN = "Aim again"
    CANCEL = "Cancel"
    DROP = "Drop here"
    SCROLL_DOWN = "Scroll down"
    SCROLL_UP = "Scroll up"
    DONE = "Done"


_AT_A_PLACE = (
    PointerChoice.CLICK,
    PointerChoice.CLOSER,
    PointerChoice.DOUBLE,
    PointerChoice.RIGHT,
    PointerChoice.DRAG,
    PointerChoice.SCROLL,
    PointerChoice.AGAIN,
    PointerChoice.CANCEL,
)
_WHILE_DRAGGING = (PointerChoice.DROP, PointerChoice.CLOSER, PointerChoice.AGAIN, PointerChoice.CANCEL)
_WHILE_SCROLLING = (PointerChoice.SCROLL_DOWN, PointerChoice.SCROLL_UP, PointerChoice.DONE)
_CLICKS = {PointerChoice.CLICK: Click(), PointerChoice.DOUBLE: Click(count=2), PointerChoice.RIGHT: Click(Button.RIGHT)}
_NUDGES = ((-1, 0), (1, 0), (0, -1), (0, 1))


class Pointer:
    def __init__(self, screens: tuple[Screen, ...]) -> None:
        self._screens = screens
        self._dragging_from: MoveTo | None = None
        self._sweep: Sweep | None = None
        self._aim_again()

    def begin(self, at: float, pace: Pace) -> None:
        self._sweep = None
        if self._to_sweep:
            axis = self._to_sweep[0]
            self._sweep = axis.begin(at, pace)
            self.round_s = self._sweep.times_s[-1] + LOOK_S
            self.expires = math.inf if axis.guess_px is None else at + 2 * self.round_s + pace.latency_s
            return
        self._highlight.begin(at, pace)
        self.round_s, self.expires = self._highlight.round_s, self._highlight.expires

    def press(self, onset: float) -> Outcome:
        if not self._to_sweep:
            index = self._highlight.press(onset)
            return Outcome() if index is None else self._choose(index)
        self._to_sweep.pop(0).press(onset)
        if self._to_sweep:
            return Outcome()
        self._offer(_WHILE_DRAGGING if self._dragging_from else _AT_A_PLACE)
        return Outcome((self._place(),), repeatable=False)

    def expire(self) -> Outcome:
        if not self._to_sweep:
            return self._choose(self._highlight.expire())
        self._to_sweep[0].forget()  # the slow line was let pass, so the target lies outside its stretch
        self._to_sweep.insert(0, self._to_sweep[0])
        return Outcome()

    @property
    def view(self) -> PointerView:
        if self._screen is None:
            monitors = tuple(
                (Option(label, turn),) for label, turn in zip(self._labels, self._highlight.turns, strict=True)
            )
            return PointerView(self._screens, None, None, None, None, Panel("Monitor", monitors), "Choose a monitor.")
        x, y = (None if axis.guess_px is None else axis.fraction(axis.pixel) for axis in self._axes)
        if self._sweep:
            goal = "where it should be dropped" if self._dragging_from else "your target"
            hint = f"Breathe as the line crosses {goal}."
            if self._to_sweep[0].guess_px is not None:
                hint += " If it never does, wait."
            return PointerView(self._screens, self._screen, self._sweep, x, y, None, hint)
        rows, marks = [], []
        for (choice, nudge), turn in zip(self._choices, self._highlight.turns, strict=True):
            option = Option(
                choice.value, turn, Role.CONTROL if choice in (PointerChoice.CANCEL, PointerChoice.DONE) else Role.PLAIN
            )
            if nudge == (0, 0):
                rows.append((option,))
            if choice in (PointerChoice.CLICK, PointerChoice.DROP):
                x_px, y_px = self._pixels(nudge)
                marks.append((self._axes[0].fraction(x_px), self._axes[1].fraction(y_px), option))
        hint = "Breathe while the dot on your target is lit, or choose from the list."
        return PointerView(
            self._screens, self._screen, None, x, y, Panel("Pointer", tuple(rows)), hint if marks else "", tuple(marks)
        )

    def _aim_again(self) -> None:
        self._screen: int | None = None
        self._to_sweep: list[Axis] = []
        if len(self._screens) == 1:
            self._aim_at(0)
        else:
            self._labels = [
                *(f"Monitor {number + 1}" for number in range(len(self._screens))),
                PointerChoice.CANCEL.value,
            ]
            self._highlight = Highlight(len(self._labels))

    def _aim_at(self, index: int) -> None:
        self._screen, screen = index, self._screens[index]
        self._axes = Axis(True, screen.width, screen.scale), Axis(False, screen.height, screen.scale)
        across, down = self._axes
        self._to_sweep = [across, across, down, down]

    def _offer(self, choices: tuple[PointerChoice, ...]) -> None:
        """A near miss needs no second aim: the first choice is offered a little to each side as well."""
        nudges = _NUDGES if choices[0] in (PointerChoice.CLICK, PointerChoice.DROP) else ()
        self._choices = [(choices[0], (0, 0)), *((choices[0], nudge) for nudge in nudges)]
        self._choices += [(choice, (0, 0)) for choice in choices[1:]]
        self._highlight = Highlight(len(self._choices), hurried=1 + len(nudges) if nudges else 0)

    def _pixels(self, nudge: tuple[int, int]) -> tuple[int, int]:
        screen = self._screens[self._screen or 0]
        step_px = round(NUDGE_PX * screen.scale)
        x_px, y_px = (axis.pixel + way * step_px for axis, way in zip(self._axes, nudge, strict=True))
        return min(max(x_px, 0), screen.width - 1), min(max(y_px, 0), screen.height - 1)

    def _place(self, nudge: tuple[int, int] = (0, 0)) -> MoveTo:
        screen = self._screens[self._screen or 0]
        x_px, y_px = self._pixels(nudge)
        return MoveTo(screen.x + x_px, screen.y + y_px)

    def _choose(self, index: int) -> Outcome:
        if self._screen is None:
            if index < len(self._screens):
                self._aim_at(index)
            return Outcome(close=self._screen is None)
        choice, nudge = self._choices[index]
        place = self._place(nudge)
        match choice:
            case PointerChoice.CLICK | PointerChoice.DOUBLE | PointerChoice.RIGHT:
                return Outcome((place, _CLICKS[choice]), close=True)
            case PointerChoice.DROP:
                assert self._dragging_from
                return Outcome(_drag(self._dragging_from, place), close=True)
            case PointerChoice.SCROLL_DOWN | PointerChoice.SCROLL_UP:
                return Outcome(
                    (place, Scroll(down=SCROLL_NOTCHES if choice is PointerChoice.SCROLL_DOWN else -SCROLL_NOTCHES))
                )
            case PointerChoice.SCROLL:
                self._offer(_WHILE_SCROLLING)
            case PointerChoice.CLOSER:
                self._to_sweep = list(self._axes)
            case PointerChoice.DRAG | PointerChoice.AGAIN:
                self._dragging_from = place if choice is PointerChoice.DRAG else self._dragging_from
                self._aim_again()
        return Outcome(close=choice in (PointerChoice.CANCEL, PointerChoice.DONE))


def _drag(start: MoveTo, end: MoveTo) -> tuple[Step, ...]:
    """All at once when both ends are known, so that no button is down while the user aims."""
    halfway = MoveTo((start.x_px + end.x_px) // 2, (start.y_px + end.y_px) // 2)  # programs need to see motion
    return start, Hold((Button.LEFT,)), halfway, end, Hold((Button.LEFT,))
