"""Opens the scanners, one at a time, and passes the switch to whichever is open."""

import math
from collections.abc import Sequence
from dataclasses import replace

from breathclick.control import actions as a
from breathclick.control.effects import Announce, Emit, Notice, PlaySound, Remember, Sound
from breathclick.control.inquiries import CheckTarget, Findings, ListPrograms, ListWindows, Target
from breathclick.control.keyboard.keyboard import Keyboard
from breathclick.control.learnt import Learnt
from breathclick.control.lesson import Lesson
from breathclick.control.mappings.menu_file import Item, MenuPages
from breathclick.control.scanning.breath_budget import BreathBudget
from breathclick.control.scanning.lists import Entry, ListScanner, program_entries, window_entries
from breathclick.control.scanning.menu import Menu
from breathclick.control.scanning.pointer import Pointer
from breathclick.control.scanning.reading_bar import BACK, ReadingBar
from breathclick.control.scanning.scanner import Outcome, Scanner, Step
from breathclick.control.scanning.switch import Switch
from breathclick.control.scanning.targets import Targets
from breathclick.control.scanning.user_model import UserModel
from breathclick.control.settings import ControlSettings
from breathclick.control.state import Screen
from breathclick.control.view import (
    KeyboardView,
    LessonView,
    Panel,
    PointerView,
    ReadingView,
    ScannerView,
    TargetsView,
    View,
)
from breathclick.core.events import GestureEvent, QuickBreath
from breathclick.core.kinds import Gesture

REACTION_S = 0.25  # a breath that began sooner after a change was no answer to it
REST_ADVICE = "Time for a rest. Breathe as usual: the scanner will close by itself, and the keyboard keeps its place."


class OpenScanner:
    _view: ScannerView
    _idle_at: float

    def __init__(self, learnt: Learnt, emit: Emit) -> None:
        self.budget = BreathBudget()
        self._emit = emit
        self._user_model, self._remembered = UserModel(learnt), learnt
        self._open: Scanner | None = None
        self._keyboard: Keyboard | None = None
        self._cursor_moved = False
        self._in_password = False  # the last target that was clicked
        self._usable = True
        self.finished_lesson: LessonView | None = None
        self._pressed_at = -math.inf  # by a quick breath

    def set_up(self, settings: ControlSettings, switch: Switch, screens: tuple[Screen, ...]) -> None:
        self._settings, self._switch, self._screens = settings, switch, screens
        self._user_model.by_gesture = switch.gesture is not None

    def set_learnt(self, learnt: Learnt) -> None:
        """Also forgets what is on the keyboard, or erased words would be learnt again from it."""
        if learnt != self._user_model.learnt:
            self._open = None if self._open is self._keyboard else self._open
            self._keyboard = None
            self._user_model.learnt = self._remembered = learnt

    def set_signal(self, usable: bool) -> None:
        """Waiting selects in step scanning, and a user with no signal can do nothing but wait."""
        self._usable = usable
        if self._open and not usable and self._pace.stepping:
            self.close()

    @property
    def is_open(self) -> bool:
        return self._open is not None

    def selects_with(self, gesture: Gesture) -> bool:
        return self.is_open and gesture is self._switch.gesture

    @property
    def awaits_quick_breath(self) -> bool:
        return self.is_open and not self._switch.gesture

    @property
    def is_reading(self) -> bool:
        return isinstance(self._open, ReadingBar)

    def was_pressed_during(self, start: float) -> bool:
        """Whether a quick breath has selected since `start`. Among ordinary breaths, one can pass for a gesture."""
        return self._pressed_at >= start

    def postpone(self, now: float) -> None:
        """A gesture seems to be under way. In step scanning, that is no waiting, so the dwell starts again."""
        aiming = self._open and isinstance(self._view, PointerView) and self._view.sweep
        if self._open and self._pace.stepping and math.isfinite(self._open.expires) and not aiming:
            self._open.begin(max(now, self._began), self._pace)
            self._view, self._idle_at = self._open.view, max(self._idle_at, self._open.expires)

    def open_menu(self, pages: MenuPages, now: float) -> None:
        self._show(Menu(pages), now)

    def open_pointer(self, now: float) -> None:
        self._show(Pointer(self._screens), now)

    def open_targets(self, now: float) -> None:
        self._show(Targets(self._screens, self._user_model, by_rows=self._settings.by_rows), now)

    def open_reading_bar(self, now: float) -> None:
        self._show(ReadingBar(), now)

    def open_programs(self, pinned: Sequence[Item], now: float) -> None:
        def entries(answer: Findings) -> list[Entry]:
            return program_entries(answer.programs, pinned, self._user_model.learnt.programs)

        self._show(ListScanner("Programs", ListPrograms(), entries, by_rows=self._settings.by_rows), now)

    def open_windows(self, now: float) -> None:
        self._show(ListScanner("Windows", ListWindows(), window_entries, by_rows=self._settings.by_rows), now)

    def open_lesson(self, targets: Sequence[Target], now: float) -> None:
        self.finished_lesson = None
        self._show(Lesson(self._settings, self._user_model, targets), now)

    def open_keyboard(self, now: float) -> None:
        self.close()
        if self._keyboard:
            self._keyboard.reopen(self._settings, self._cursor_moved)
        else:
            self._keyboard = Keyboard(self._settings, self._user_model)
        self._keyboard.enter_field(is_password=self._in_password)
        self._cursor_moved = False
        self._show(self._keyboard, now)

    def notice_step(self, step: Step) -> None:
        """After a click or a key from elsewhere, the keyboard no longer knows what lies before the cursor."""
        if not isinstance(self._open, Keyboard) and not isinstance(step, a.Say | a.Scroll):
            self._cursor_moved = True
        if isinstance(step, a.Launch):
            self._user_model.learn_program(step.name)
            self._remember()

    def lose_place(self) -> None:
        self._cursor_moved = True

    def close(self) -> None:
        if isinstance(self._open, Keyboard):
            self._open.learn_text()
        self._open = None
        self._remember()

    def begin(self, now: float) -> None:
        """Starts the next round, as soon as the breath budget allows one more selection."""
        if not self._open:
            return
        self._began = max(now, self.budget.free_at(self._switch.breaths))
        self._rest_until = self._began if self._began > now else -math.inf
        self._pace = self._switch.pace(
            self._settings, self._user_model.timing, self._is_spoken, self.budget.recovered_at
        )
        self._open.begin(self._began, self._pace)
        self._idle_at = self._began + max(self._settings.idle_s, 2 * self._open.round_s) + self._pace.latency_s
        self._view = self._open.view
        self._announced: str | None = None
        if self._user_model.learnt.words is not self._remembered.words:
            self._remember()
        if self.budget.offer_rest() and not self.is_reading:
            self._emit(Notice(REST_ADVICE))
            self._emit(PlaySound(Sound.REST))

    @property
    def deadline(self) -> float:
        return min(self._idle_at, self._open.expires) if self._open else math.inf

    def expire(self) -> Outcome:
        assert self._open
        if self._open.expires <= self._idle_at:
            return self._open.expire()
        if self._is_spoken:
            self._emit(Announce("Menu closed"))
        return Outcome(close=True)

    def hear(self, breath: QuickBreath | GestureEvent) -> Outcome | None:
        """None if the breath changed nothing. A longer gesture that is not the switch closes the scanner."""
        if not (self._open and self._usable):
            return None
        if isinstance(breath, GestureEvent):
            if breath.gesture is self._switch.gesture:
                return self._press(breath.start)
            if breath.gesture is Gesture.SINGLE and not (self._switch.gesture or self._pace.stepping):
                if isinstance(self._open, ReadingBar) and not self.was_pressed_during(breath.start):
                    return self._open.choose(BACK)
                return None  # it may be a selection just after a deep breath, or may not
            return Outcome(close=True)
        if self._switch.gesture or breath.in_gesture:  # the quick breath inside an SOS must not click something first
            return None
        self.budget.spend(breath.onset)
        if outcome := self._press(breath.onset):
            self._pressed_at = breath.onset
        return outcome

    def inform(self, answer: Findings) -> Outcome | None:
        if not isinstance(self._open, Targets | ListScanner):
            return None
        outcome = self._open.inform(answer)
        if outcome and isinstance(answer.inquiry, CheckTarget):
            self._in_password = answer.inquiry.target.is_password
        if not outcome:
            self._view = self._open.view
        return outcome

    def inquire(self, now: float) -> None:
        if isinstance(self._open, Targets | ListScanner) and (inquiry := self._open.inquiry(now)):
            self._emit(inquiry)

    def announce(self, now: float) -> None:
        if not (self._open and self._is_spoken and isinstance(self._view, Panel) and now >= self._began):
            return
        options = (option for row in self._view.rows for option in row)
        lit = (option.label for option in options if option.turn and option.turn.progress(now) is not None)
        words = next(lit, self._announced or self._view.title)
        if words != self._announced:
            self._announced = words
            self._emit(Announce(words))

    def draw_on(self, view: View) -> View:
        if not self._open:
            return replace(view, lesson=self.finished_lesson)
        return replace(
            view,
            menu=self._view if isinstance(self._view, Panel) else None,
            pointer=self._view if isinstance(self._view, PointerView) else None,
            keyboard=self._view if isinstance(self._view, KeyboardView) else None,
            targets=self._view if isinstance(self._view, TargetsView) else None,
            reading=self._view if isinstance(self._view, ReadingView) else None,
            lesson=LessonView(self._open.task) if isinstance(self._open, Lesson) else None,
            switch_hint=self._switch.hint(self._settings),
            rest_until=self._rest_until,
        )

    @property
    def _is_spoken(self) -> bool:
        return isinstance(self._open, Menu) and (self._settings.speak_menu or not self._screens)

    def _show(self, scanner: Scanner, now: float) -> None:
        self.close()
        self._open = scanner
        self.begin(now)

    def _press(self, onset: float) -> Outcome | None:
        assert self._open
        if onset < self._began + REACTION_S:
            return None
        self._emit(PlaySound(Sound.TICK))
        return self._open.press(onset)

    def _remember(self) -> None:
        if self._user_model.learnt != self._remembered:
            self._remembered = self._user_model.learnt
            self._emit(Remember(self._remembered))
