"""A simulated user who works the scanners. They know only what the overlay shows and what their document holds."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from breathclick.control.actions import Click, Launch, PressKeys, TypeText
from breathclick.control.effects import Effect, Handled, MoveTo
from breathclick.control.inquiries import Area
from breathclick.control.mode import Mode
from breathclick.control.view import HelpStage, Option, Panel, PointerView, Role, Sweep, View
from breathclick.core.events import GestureEvent
from breathclick.core.kinds import BREATHS_OF, MAX_DELIBERATE_BREATHS_PER_MIN, Gesture
from breathclick.simulation.person import Act

TICK_S = 0.1
FIND_S, WATCH_S = 0.7, 0.3  # after every change of the overlay: to find one's choice, and then to see when it is due
READ_WORD_S = 0.1  # for each word on offer before one's own, or before knowing that it is not there
READ_LIST_S = 1.0  # to find a name in a list that is in order
PREPARE_S = 1.3  # how long before a breath the user commits to it, and breathes out
NO_ANSWER_S = 1.5  # after a breath's end, before the user concludes that it was missed
EARLY_ANSWER_S = 0.3  # before a breath's end, from when the user watches for its result
SAFE_EDGE_S = 0.4  # nobody aims closer than this to the end of a highlight
NEAR_PX = 40
GIVE_UP_S = 120.0  # for each character or click

_IS_OPEN: dict[str, Callable[[View], object]] = {
    "Keyboard": lambda view: view.keyboard,
    "Pointer": lambda view: view.pointer,
    "Click": lambda view: view.targets or view.pointer,
    "Read": lambda view: view.reading,
    "Programs": lambda view: view.menu and view.menu.title == "Programs",
}


class Rig(Protocol):
    """Whatever lies between the user's chest and the controller."""

    @property
    def now(self) -> float: ...

    @property
    def view(self) -> View: ...

    def perform(self, act: Act, at: float) -> float:
        """Returns when the act will end."""

    def advance(self, seconds: float) -> list[Effect]: ...


@dataclass(frozen=True)
class UserSkill:
    spread_s: float = 0.15
    fumbles: float = 1 / 20  # half are too feeble to be seen, and half begin 0.4 to 1 s off their moment
    bias_s: float = 0.0


@dataclass(frozen=True)
class Goal:
    """A place that the user sees on the screen, and wants to click."""

    left: int
    top: int
    size: int = 24
    width: int = 0  # if it is no square

    @property
    def area(self) -> Area:
        return Area(self.left, self.top, self.width or self.size, self.size)

    def holds(self, x: float, y: float) -> bool:
        return self.area.holds(x, y)


class GaveUpError(Exception):
    pass


class OverlayUser:
    def __init__(self, rig: Rig, seed: int = 0, skill: UserSkill | None = None, switch: Act = "quick") -> None:
        self.rig, self.switch, self._skill = rig, switch, skill or UserSkill()
        self.document = ""
        self.clicks: list[MoveTo] = []
        self.launched: list[str] = []
        self.breaths = self.sos_calls = self.pages_turned = 0
        self._rng = np.random.default_rng(seed)
        self._pointer = MoveTo(0, 0)
        self._onsets: deque[float] = deque(maxlen=MAX_DELIBERATE_BREATHS_PER_MIN)
        self._seen: object = None
        self._sought: object = None
        self._changed_at = self._busy_until = rig.now

    def wait(self, seconds: float) -> None:
        until = self.rig.now + seconds
        while self.rig.now < until - TICK_S / 2:
            self._tick(until - self.rig.now)

    def gesture(self, gesture: Gesture, worked: Callable[[View], object]) -> None:
        """Makes the gesture until the overlay shows that it worked."""
        for _ in range(10):
            end = self._breathe(gesture, max(self.rig.now + PREPARE_S, self._free_at(gesture)))
            self.wait(end - EARLY_ANSWER_S - self.rig.now)
            while self.rig.now < end + 2 * NO_ANSWER_S:
                self._tick()
                if worked(self.rig.view):
                    return
        raise GaveUpError(f"{gesture} never worked")

    def choose(self, label: str, role: Role | None = None) -> None:
        """One attempt at the option with this label, wherever it is shown."""
        view = self.rig.view
        panel = view.scanner if isinstance(view.scanner, Panel | None) else view.scanner.panel
        assert panel
        options = _options(panel)
        fitting = [place for place, one in enumerate(options) if one.label.casefold() == label.casefold()]
        place = next((place for place in fitting if options[place].role is role), fitting[0])
        read_s = READ_WORD_S * sum(one.role is Role.WORD for one in options[:place]) if view.keyboard else 0.0
        read_s = READ_LIST_S if view.menu and panel.clocks else read_s
        sought, self._sought = self._sought, (label, [one.label for one in options])
        self._select(options[place], 0.0 if sought == self._sought or label == "Undo" else read_s)  # it is read once

    def open(self, label: str) -> None:
        """Gets to a scanner from anywhere, through the menu's item with that label."""
        deadline = self.rig.now + 3 * GIVE_UP_S
        while not _IS_OPEN[label](view := self._look(deadline)):
            if _counts_down(view):
                self.gesture(Gesture.TRIPLE, lambda now: not _counts_down(now))
            elif view.mode is not Mode.LISTENING:
                self.gesture(Gesture.TRIPLE, lambda now: now.mode is Mode.LISTENING)
            elif view.menu:
                labels = [option.label for option in _options(view.menu)]
                self.choose(label if label in labels else labels[-1])
            elif view.scanning:
                self.gesture(Gesture.DOUBLE, lambda now: not now.scanning)
            else:
                self.gesture(Gesture.SINGLE, lambda now: now.scanning)

    def type(self, text: str) -> None:
        """Adds `text` to the document, and corrects every error. Letter case is not minded."""
        goal, deadline = (self.document + text).lower(), self.rig.now + GIVE_UP_S * len(text)
        undo_is_stuck, label, space_stays = False, "", None
        while (typed := self.document.lower()) not in (goal, f"{goal} "):
            if not (keyboard := self._look(deadline).keyboard):
                self.open("Keyboard")
                continue
            spaced, label = label == "Space", _next_key(keyboard.panel, typed, goal)
            if label in tuple(".,?!:;") and typed.endswith(" ") and goal.startswith(typed) and not spaced:
                label = "Backspace"  # the mark would take the place of a space that came with a word
            if label == "Undo" and typed[-2:-1] == " " and typed[-1] in ".,?!:;":
                space_stays = typed[:-1]  # the mark did not take its place
            elif typed == space_stays and not goal.startswith(typed):
                label = "Backspace"
            if label == "Undo" and (undo_is_stuck or not keyboard.typed) and "+" not in keyboard.panel.title:
                label = "Backspace"
            self.choose(label.strip(), Role.WORD if label.endswith(" ") else Role.PLAIN)
            undo_is_stuck = label == "Undo" and self.document.lower() == typed and self._rng.random() < 0.2

    def end_line(self) -> None:
        deadline = self.rig.now + 3 * GIVE_UP_S
        while not self.document.endswith("\n"):
            if keyboard := self._look(deadline).keyboard:
                self.choose(_next_key(keyboard.panel, "", "\n"))
            else:
                self.open("Keyboard")

    def click(self, target: Goal, way: str = "Pointer") -> None:
        """Goes on until a click has landed on the target. The other way is "Click", by its mark."""
        deadline, clicked = self.rig.now + 3 * GIVE_UP_S, len(self.clicks)
        while not any(target.holds(click.x_px, click.y_px) for click in self.clicks[clicked:]):
            if pointer := (view := self._look(deadline)).pointer:
                self._aim(pointer, target)
            elif not view.targets:
                self.open(way)
            elif not view.targets.marks:
                self._tick()
            elif mark := next((one for area, one in view.targets.marks if target.holds(*area.centre)), None):
                self._select(mark)
            else:
                self.choose("Line pointer")

    def launch(self, name: str) -> None:
        deadline, launched = self.rig.now + 3 * GIVE_UP_S, len(self.launched)
        while name not in self.launched[launched:]:
            if not _IS_OPEN["Programs"](view := self._look(deadline)) or not view.menu:
                self.open("Programs")
            elif len(labels := [option.label for option in _options(view.menu)]) == 1:
                self._tick()
            else:
                self.choose(name if name in labels else next((one for one in labels if _spans(one, name)), labels[-1]))

    def turn_page(self) -> None:
        """With the reading bar at rest, there is no moment to wait for."""
        deadline, turned = self.rig.now + GIVE_UP_S, self.pages_turned
        while self.pages_turned == turned:
            if reading := self._look(deadline).reading:
                self._select_at(partial(max, reading.rests_from + SAFE_EDGE_S))
            else:
                self.open("Read")

    def _aim(self, pointer: PointerView, target: Goal) -> None:
        x, y = target.left + (target.area.width - 1) / 2, target.top + (target.size - 1) / 2
        wanted = next(
            index
            for index, each in enumerate(pointer.screens)
            if each.x <= x < each.x + each.width and each.y <= y < each.y + each.height
        )
        if pointer.screen is None:
            return self.choose(f"Monitor {wanted + 1}")
        screen = pointer.screens[pointer.screen]
        if sweep := pointer.sweep:
            corner, size, middle = (screen.x, screen.width, x) if sweep.vertical else (screen.y, screen.height, y)
            goal = (middle - corner + 0.5) / size
            reach = (target.area.width if sweep.vertical else target.size) / 2 / size
            if min(sweep.positions) - reach <= goal <= max(sweep.positions) + reach or pointer.screen != wanted:
                return self._select_at(lambda earliest: _crossing(sweep, goal, earliest))
            return self._wait_for_change(self.rig.now + GIVE_UP_S)
        assert pointer.panel
        labels = [option.label for option in _options(pointer.panel)]
        if "Click" not in labels:
            return self.choose(labels[-1])
        spots = [
            (screen.x + fx * screen.width - 0.5, screen.y + fy * screen.height - 0.5) for fx, fy, _ in pointer.marks
        ]
        for spot, (_, _, option) in zip(spots, pointer.marks, strict=True):
            if target.holds(round(spot[0]), round(spot[1])):
                return self._select(option)
        return self.choose("Aim closer" if math.dist(spots[0], (x, y)) < NEAR_PX else "Aim again")

    def _select(self, option: Option, read_s: float = 0.0) -> None:
        turn = option.turn
        if turn is None:  # the wrong row is being scanned
            return self._wait_for_change(self.rig.now + GIVE_UP_S)

        def moment(earliest: float) -> float:
            progress = turn.progress(earliest)
            in_time = progress is not None and progress >= 0.5 and (1 - progress) * turn.length_s >= SAFE_EDGE_S
            return earliest if in_time else turn.next_moment(earliest)

        return self._select_at(moment, read_s)

    def _select_at(self, moment: Callable[[float], float], read_s: float = 0.0) -> None:
        earliest = max(self._changed_at + FIND_S + read_s + WATCH_S, self._free_at(self.switch), self.rig.now + 0.3)
        onset = moment(earliest) + self._skill.bias_s + self._rng.normal(0, self._skill.spread_s)
        fumbled, feeble = self._rng.random() < self._skill.fumbles, self._rng.random() < 0.5
        if fumbled and not feeble:
            onset += self._rng.choice([-1, 1]) * self._rng.uniform(0.4, 1.0)
        changed_at = self._changed_at
        self.wait(onset - PREPARE_S - self.rig.now)
        if self._changed_at == changed_at:
            end = self._breathe(self.switch, max(onset, self.rig.now), seen=not (fumbled and feeble))
            self.wait(end - EARLY_ANSWER_S - self.rig.now)
            self._wait_for_change(end + NO_ANSWER_S, since=changed_at)

    def _breathe(self, act: Act, onset: float, seen: bool = True) -> float:
        count = _breaths_in(act)
        self._busy_until = self.rig.perform(act, onset) if seen else onset + count
        self._onsets.extend(np.linspace(onset, self._busy_until, count, endpoint=False).tolist())
        self.breaths += count
        return self._busy_until

    def _free_at(self, act: Act) -> float:
        surplus = len(self._onsets) + _breaths_in(act) - MAX_DELIBERATE_BREATHS_PER_MIN
        return max(self._busy_until, self._onsets[surplus - 1] + 60 if surplus > 0 else 0)

    def _look(self, deadline: float) -> View:
        if self.rig.now > deadline:
            raise GaveUpError("this is taking too long")
        self._notice(self.rig.view)
        return self.rig.view

    def _wait_for_change(self, until: float, since: float | None = None) -> None:
        changed_at = self._changed_at if since is None else since
        while self.rig.now < until and self._changed_at == changed_at:
            self._tick()

    def _tick(self, seconds: float = TICK_S) -> None:
        """Long blocks are cheap. What changes within one is noticed only at its end, which never favours the user."""
        for effect in self.rig.advance(TICK_S * max(round(seconds / TICK_S), 1)):
            match effect:
                case TypeText(text):
                    self.document += text
                case PressKeys((*_, "backspace")):
                    self.document = self.document[:-1]
                case PressKeys((*_, "enter")):
                    self.document += "\n"
                case PressKeys(("page_down",)):
                    self.pages_turned += 1
                case Launch(name):
                    self.launched.append(name)
                case Handled(GestureEvent(Gesture.SOS), _, True):
                    self.sos_calls += 1
                case MoveTo():
                    self._pointer = effect
                case Click():
                    self.clicks.append(self._pointer)
        self._notice(self.rig.view)

    def _notice(self, view: View) -> None:
        shown = view.scanner
        if shown is not self._seen and shown != self._seen:
            self._changed_at = self.rig.now
        self._seen = shown


def _counts_down(view: View) -> bool:
    return view.help is not None and view.help.stage is HelpStage.COUNTDOWN


def _breaths_in(act: Act) -> int:
    return len(BREATHS_OF[act]) if isinstance(act, Gesture) else 1


def _options(panel: Panel) -> list[Option]:
    return [option for row in panel.rows for option in row]


def _spans(label: str, name: str) -> bool:
    first, dash, last = label.casefold().partition(" \N{EN DASH} ")
    return bool(dash) and first <= name.casefold() and name.casefold()[: len(last)] <= last


def _crossing(sweep: Sweep, goal: float, earliest: float) -> float:
    first = sweep.start + float(np.interp(goal, sweep.positions[:2], sweep.times_s[:2]))
    return first + sweep.times_s[-1] * max(math.ceil((earliest - first) / sweep.times_s[-1]), 0)


def _next_key(panel: Panel, typed: str, goal: str) -> str:
    """Its label, with a space behind it for a word."""
    options = _options(panel)
    if any(option.on and option.label == "Private" for option in options):
        return "Private"
    if "+" in panel.title:  # a modifier is latched
        return "Undo"
    rest = goal[len(typed) :] if goal.startswith(typed) else None
    if rest is None and typed.endswith(" ") and goal.startswith(typed[:-1]):  # a space came with the last word
        following = goal[len(typed) - 1]
        if following not in ".,?!:;" or goal[len(typed) : len(typed) + 1].strip():
            return "Backspace"
        rest = goal[len(typed) - 1 :]
    if rest is None:
        return "Undo"
    start = len(typed)
    while start and (typed[start - 1].isalpha() or typed[start - 1] == "'"):
        start -= 1
    word = goal[start:].split(" ")[0].split("\n")[0].rstrip(".,?!:;")
    if rest[0].isalpha() or rest[0] == "'":
        shown = (option.label for option in options if option.role is Role.WORD and option.label.lower() == word)
        if label := next(shown, None):
            return f"{label} "
    label = {" ": "Space", "\n": "Enter"}.get(rest[0], rest[0])
    if any(option.label.lower() == label.lower() for option in options):
        return label
    pages = [option.label for option in options[-7:-4]]  # the three other pages, before Speak, Save, Private and Close
    if not rest[0].isalpha() and rest[0] not in "' ?":
        return "123" if "123" in pages else pages[0]
    return pages[-1] if pages[0] == "123" else pages[0]
