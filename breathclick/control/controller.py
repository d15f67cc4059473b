"""Decides what each gesture leads to. It does nothing itself: every effect goes to `emit`."""

from collections.abc import Sequence
from dataclasses import replace

from breathclick.control import actions as a
from breathclick.control.actions import DO_ROWS, HELP, NOTHING, PAUSE, describe, row_of
from breathclick.control.caption import Caption
from breathclick.control.effects import (
    DropWaiting,
    Effect,
    Emit,
    EndActivity,
    Handled,
    MoveTo,
    Notice,
    PlaySound,
    Remember,
    Sound,
)
from breathclick.control.held_keys import HeldKeys
from breathclick.control.help.call import CALLED, TEST, HelpCall
from breathclick.control.help.cancelling import choose_cancel_method
from breathclick.control.help.signal_loss import SignalLoss
from breathclick.control.inquiries import FindFocus, Findings, RaiseWindow, Target
from breathclick.control.language import language_of, languages
from breathclick.control.last_action import LastAction
from breathclick.control.learnt import Learnt
from breathclick.control.mappings.bindings import Bindings, bind, leads_back, losses
from breathclick.control.mappings.following import follower_of, with_ways_out
from breathclick.control.mappings.library import Catalogue
from breathclick.control.mappings.mapping_file import key_among
from breathclick.control.mappings.menu_file import PROGRAMS_PAGE
from breathclick.control.mode import WAYS_OUT, Mode, mode_in_force
from breathclick.control.open_scanner import OpenScanner
from breathclick.control.scanning.menu_pages import main_menu, question_menu, way_out_menu
from breathclick.control.scanning.scanner import Outcome
from breathclick.control.scanning.switch import choose_switch
from breathclick.control.settings import RANGES_S, ControlSettings, HelpSettings
from breathclick.control.state import DEFAULT_MAPPING, Abilities, ControlState, Screen
from breathclick.control.view import Delivery, LessonView, View
from breathclick.core.events import GestureEvent, Observation, QuickBreath, Rejection

SPEED_FACTOR = 1.25
SURE_WHILE_SELECTING = 0.95  # the confidence from which a call for help is not taken for a selecting breath
BELL_CAPTION = "Attention, please."
CALL_AGAIN = "To call for help, make that gesture once more."
_ALWAYS_HEARD = (Sound.COUNTDOWN, Sound.CANCEL_NOW, Sound.SIGNAL_BACK, Sound.BELL)
_SOUND_ON_ENTERING = {Mode.PAUSED: Sound.PAUSED}
_SOUND_ON_LEAVING = {Mode.PAUSED: Sound.RESUMED, Mode.SITTING: Sound.FINISHED}  # a sitter's eyes may be closed


class Controller:
    """With no `screens` there is no overlay: the menu is spoken, and leaves out what needs a screen."""

    def __init__(
        self,
        emit: Emit,
        catalogue: Catalogue,
        state: ControlState | None = None,
        abilities: Abilities | None = None,
        settings: ControlSettings | None = None,
        help_settings: HelpSettings | None = None,
        learnt: Learnt | None = None,
        screens: tuple[Screen, ...] = (),
    ) -> None:
        state = state or ControlState()
        self._send, self._catalogue, self._screens = emit, catalogue, screens
        self._abilities, self._settings = abilities or Abilities(), settings or ControlSettings()
        self._mapping, self._came_from, self._alarm_is_owed = state.mapping, state.came_from, state.calling_help
        self._usable, self._now = True, 0.0
        self.loaded_languages = set(languages())  # for any other, the engine is asked to load it and open the keyboard
        self.can_inspect = False  # whether anybody answers its inquiries about other programs
        self._follower = ""  # the mapping that the program in focus has brought in
        self._last, self._caption = LastAction(), Caption()
        self._bindings = Bindings({}, (), None, ())
        self._held = HeldKeys(self._emit)
        self._help = HelpCall(help_settings or HelpSettings(), self._emit)
        self.signal_loss = SignalLoss(self._emit)
        self._scanner = OpenScanner(learnt or Learnt(), self._emit)
        self.modes = frozenset([Mode.PAUSED] if state.paused else [])
        self._rebind()

    @property
    def mode(self) -> Mode:
        return mode_in_force(self.modes)

    @property
    def state(self) -> ControlState:
        calling_help = self._alarm_is_owed or self._help.is_called
        return ControlState(self._mapping, Mode.PAUSED in self.modes, self._came_from, calling_help)

    @property
    def view(self) -> View:
        view = View(
            modes=self.modes,
            mapping=self._catalogue.mappings[self._follower or self._mapping].title,
            bindings=self._binding_words,
            warnings=self._bindings.warnings,
            held=self._held.down,
            caption=self._caption.text,
            help=self._help.view(),
        )
        return self._scanner.draw_on(view)

    # Breath and time

    def observe(self, observation: Observation) -> None:
        self.advance(observation.emitted)
        if isinstance(observation, GestureEvent):
            self._scanner.budget.spend_gesture(observation)
            self.signal_loss.note_gesture()
            in_a_trial = self.mode is Mode.CALIBRATING
            outcome, acted = self._answer(observation)
            if acted or not in_a_trial:
                self._emit(Handled(observation, outcome, acted))
        elif isinstance(observation, QuickBreath) and (outcome_of_press := self._scanner.hear(observation)):
            self._conclude(outcome_of_press)
        elif not isinstance(observation, QuickBreath) or observation.in_gesture:
            self._scanner.postpone(self._now)
            if isinstance(observation, Rejection) and self._was_an_attempt(observation):
                self._emit(Handled(observation, observation.reason, False))

    def advance(self, now: float) -> None:
        """The clock must run on while the sensor is lost, or a call for help would stall."""
        while (deadline := self._scanner.deadline) <= now:
            self._now = max(self._now, deadline)
            self._conclude(self._scanner.expire())
        self._now = max(self._now, now)
        if self._alarm_is_owed:  # the last run ended during a call for help
            self._alarm_is_owed = False
            self._help.sound(CALLED)
        self._help.advance(self._now)
        self.signal_loss.enabled = self._help.settings.announce_loss
        self.signal_loss.advance(self._now)
        self._caption.advance(self._now)
        self._scanner.announce(self._now)
        self._scanner.inquire(self._now)

    def _answer(self, event: GestureEvent) -> tuple[str, bool]:
        """Acts on a whole gesture. Returns what came of it in words, and whether anything was done."""
        gesture, bindings, way_out = event.gesture, self._bindings, WAYS_OUT.get(self.mode)
        if gesture not in bindings.actions:
            return "Switched off", False
        calls, selects = bindings.does(gesture, HELP), self._scanner.selects_with(gesture)
        if self._help.counting_down:
            return self._help.hear(event, calls=calls)
        holds_a_press = self._scanner.was_pressed_during(event.start)
        selecting = self._scanner.awaits_quick_breath and not self._scanner.is_reading
        if calls and (holds_a_press or (selecting and event.confidence < SURE_WHILE_SELECTING)):
            self._scanner.close()  # so that the next one is beyond doubt
            self._emit(Notice(CALL_AGAIN, urgent=True, topic="help"))
            self.play(Sound.REJECTED)
            return "Make it once more to call for help", False
        if holds_a_press and not self._scanner.is_open:
            return "Ignored: it was a selection", False
        if not way_out and self._usable and not self._scanner.is_open:
            return self._act(bindings.actions[gesture])
        if calls and not selects:
            return self._act((HELP,))
        if not self._usable:
            return "Ignored: the signal is poor", False
        if bindings.does(gesture, PAUSE) and not selects:
            return self._act((PAUSE,))
        if self._scanner.is_open or not way_out:
            outcome = self._scanner.hear(event)
            self._conclude(outcome)
            return "Used in the scanner" if outcome else "Ignored: not the switch, or too soon", outcome is not None
        if gesture is bindings.opens_way_out:
            self._scanner.open_menu(way_out_menu(way_out, self._help.sounding), self._now)
            return "Open the menu", True
        return way_out.held_back, False

    def _was_an_attempt(self, rejection: Rejection) -> bool:
        """A selecting breath, or a trial of a calibration, is no failed gesture."""
        pressed = rejection.start is not None and self._scanner.was_pressed_during(rejection.start)
        return not (pressed or self._scanner.awaits_quick_breath or self.mode is Mode.CALIBRATING)

    def _act(self, actions: a.Actions) -> tuple[str, bool]:
        before, acts = self.mode, any(action != NOTHING for action in actions)
        self._perform(Outcome(actions))
        if self.mode is not before:
            return "Paused" if self.mode is Mode.PAUSED else "Resumed", True
        if acts:
            self.play(Sound.ACCEPTED)
        leaves = before is not Mode.LISTENING and PAUSE in actions
        return WAYS_OUT[before].leave if leaves else describe(actions, private=True), acts

    def _conclude(self, outcome: Outcome | None) -> None:
        if outcome:
            if outcome.close:
                self._scanner.close()
            for request in outcome.requests:
                self._emit(request)
            if outcome.step_s:
                self._scanner.finished_lesson = LessonView("", outcome.step_s)
                self._set_speed(outcome.step_s)
            self._perform(outcome)
            self._scanner.begin(self._now)

    def _perform(self, outcome: Outcome) -> None:
        for step in outcome.steps:
            if self.mode is not Mode.LISTENING and not isinstance(step, a.Do):
                continue  # what follows a pause in a list is not done
            if isinstance(step, MoveTo):
                self.output(step)
            else:
                row_of(step).effect(self, step)
        self._last.note(outcome)

    # The effects that the rows in actions.py name

    def output(self, step: a.OutputAction | a.Hold | MoveTo) -> None:
        self._scanner.notice_step(step)
        self._held.send(step)
        if isinstance(step, a.Say):
            self._caption.show(step.text, self._now)

    def do(self, action: a.Do) -> None:
        row = DO_ROWS[action.name]
        if not row.any_mode and (self.mode is not Mode.LISTENING or self._help.counting_down):
            return
        if row.needs_screen and not self._screens:
            self._emit(Notice("That needs the breathclick app, so the spoken menu opens instead."))
            self.open_menu()
        elif row.question and not action.confirmed:
            self._scanner.open_menu(question_menu(*row.question, action), self._now)
        elif row.effect:
            row.effect(self)
        else:
            self._emit(a.Do(action.name))

    def pause_or_go_back(self) -> None:
        if self.mode in (Mode.LISTENING, Mode.PAUSED):
            self.set_mode(Mode.PAUSED, self.mode is Mode.LISTENING)
        else:
            self._emit(EndActivity(self.mode))

    def call_help(self) -> None:
        self._close_and_release()
        self._help.call(self._now)

    def stop_alarm(self) -> None:
        self._scanner.close()
        self._help.offer_to_stop(self._now)

    def open_menu(self) -> None:
        has_screen, alarm = bool(self._screens), self._help.sounding
        pages = main_menu(
            self._catalogue, language_of(self._settings.language), self._bindings, self._came_from, has_screen, alarm
        )
        self._scanner.open_menu(pages, self._now)

    def open_pointer(self) -> None:
        self._scanner.open_pointer(self._now)

    def open_targets(self) -> None:
        if self.can_inspect:
            self._scanner.open_targets(self._now)
        else:
            self.open_pointer()

    def open_reading_bar(self) -> None:
        self._scanner.open_reading_bar(self._now)

    def open_programs(self) -> None:
        self._scanner.open_programs(self._catalogue.menu[PROGRAMS_PAGE].items, self._now)

    def open_windows(self) -> None:
        self._scanner.open_windows(self._now)

    def ring_bell(self) -> None:
        self.play(Sound.BELL)
        self._caption.show(BELL_CAPTION, self._now)

    def open_keyboard(self) -> None:
        if language_of(self._settings.language).code in self.loaded_languages:
            self._scanner.open_keyboard(self._now)
        else:
            self._emit(a.Do("keyboard"))

    def repeat(self) -> None:
        self._perform(Outcome(self._last.steps))

    def undo(self) -> None:
        for press in self._last.take_back():
            self.output(press)

    def release(self) -> None:
        self._held.release()

    def change_speed(self, *, faster: bool) -> None:
        self._set_speed(self._settings.step_s * (1 / SPEED_FACTOR if faster else SPEED_FACTOR))
        self._emit(Notice(f"Each step now takes {self._settings.step_s:.1f} seconds."))

    def switch_mapping(self, name: str) -> None:
        if key := key_among(self._catalogue.mappings, name):
            self._emit(Notice(f"The mapping is now {self._catalogue.mappings[key].title}."))
            self.use_mapping(key, came_from=self._came_from or self._mapping)
        else:
            self._emit(Notice(f"The mapping {name} is missing or has a mistake, so nothing has changed."))

    # What the engine tells it

    def set_mode(self, mode: Mode, entered: bool) -> None:
        """The only way in and out of a mode."""
        if entered != (mode in self.modes):
            self.modes ^= {mode}
            self._emit(DropWaiting())
            self._close_and_release()
            self.play((_SOUND_ON_ENTERING if entered else _SOUND_ON_LEAVING).get(mode))

    def inform(self, answer: Findings) -> None:
        if isinstance(answer.inquiry, FindFocus):
            self._follow(follower_of(answer.windows[0], self._catalogue.mappings) if answer.windows else "")
        elif isinstance(answer.inquiry, RaiseWindow):
            self._scanner.lose_place()
            self._emit(Notice(answer.problem, topic="windows"))
        elif self._usable:
            self._conclude(self._scanner.inform(answer))
        elif self._scanner.inform(answer):  # nothing is clicked while the signal is poor
            self._scanner.close()

    @property
    def follows_focus(self) -> bool:
        return bool(self._follower) or any(mapping.follows for mapping in self._catalogue.mappings.values())

    def begin_lesson(self, targets: Sequence[Target]) -> None:
        if self.mode is Mode.PRACTISING and not self._help.counting_down:
            self._scanner.open_lesson(targets, self._now)

    def close_scanner(self) -> None:
        self._scanner.close()

    def set_signal(self, usable: bool) -> None:
        if usable != self._usable:
            self._usable = usable
            self._help.set_signal(usable, self._now)
            self.signal_loss.set_signal(usable, self._now)
            self._scanner.set_signal(usable)
            self._held.release()

    def use_mapping(self, key: str, came_from: str = "") -> None:
        self._mapping, self._came_from = key, came_from
        self._close_and_release()
        self._rebind()

    def use_catalogue(self, catalogue: Catalogue) -> None:
        before, self._catalogue = self._bindings.actions, catalogue
        self._held.release()
        self._rebind()
        if self._bindings.actions != before:
            self._emit(Notice(" ".join(losses(before, self._bindings.actions)), urgent=True, topic="losses"))

    def set_abilities(self, abilities: Abilities) -> None:
        if abilities != self._abilities:
            self._abilities = abilities
            self._close_and_release()
            self._rebind()

    def set_screens(self, screens: tuple[Screen, ...]) -> None:
        if screens != self._screens:
            self._screens = screens
            self._scanner.close()
            self._rebind()

    def configure(self, settings: ControlSettings, help_settings: HelpSettings) -> None:
        self._help.settings = help_settings
        if settings != self._settings:
            self._settings = settings
            self._scanner.close()
            self._rebind()

    def note_dropped(self) -> None:
        """Some keys never arrived, so what lies before the cursor is no longer known."""
        self._last.forget()
        self._scanner.lose_place()

    def set_learnt(self, learnt: Learnt) -> None:
        self._scanner.set_learnt(learnt)

    def test_help(self) -> None:
        self._help.sound(CALLED if self._help.is_called else TEST)

    def acknowledge_help(self) -> None:
        self._help.stop("The call for help was acknowledged.")

    def report(self, delivery: Delivery) -> None:
        self._help.report(delivery)

    def play(self, sound: Sound | None) -> None:
        if sound:
            self._emit(PlaySound(sound))

    # Shared by all of these

    def _emit(self, effect: Effect) -> None:
        if self._settings.sounds or not isinstance(effect, PlaySound) or effect.sound in _ALWAYS_HEARD:
            self._send(effect)

    def _set_speed(self, step_s: float) -> None:
        fastest_s, slowest_s = RANGES_S["step_s"]
        self._settings = replace(self._settings, step_s=round(min(max(step_s, fastest_s), slowest_s), 2))
        self._rebind()
        self._emit(Remember(self._settings))

    def _follow(self, key: str) -> None:
        """The gestures never change their meaning in the middle of something."""
        key = "" if key == self._mapping else key
        if key != self._follower and self.mode is Mode.LISTENING and not (self._scanner.is_open or self._help.view()):
            self._follower = key
            self._held.release()
            self._rebind()
            title = self._catalogue.mappings[key or self._mapping].title
            self._emit(Notice(f"The mapping is now {title}.", topic="follower"))

    def _close_and_release(self) -> None:
        self._scanner.close()
        self._held.release()

    def _rebind(self) -> None:
        """Fits the mapping to the gestures that work, and the switch and the countdown to both."""
        mappings, working = self._catalogue.mappings, self._abilities.reliable
        if self._mapping not in mappings:
            self._emit(Notice(f"The mapping {self._mapping} is gone, so {DEFAULT_MAPPING} is in use."))
            self._mapping = DEFAULT_MAPPING
        if self._came_from == self._mapping or self._came_from not in mappings:
            self._came_from = ""
        trapped = bool(self._came_from) and not leads_back(mappings, self._mapping, self._came_from, working)
        told = self._bindings.warnings
        mapping = mappings[self._mapping]
        if self._follower == self._mapping or self._follower not in mappings:
            self._follower = ""
        elif self._follower:
            mapping = with_ways_out(mappings[self._follower], mapping, working)
        self._bindings = bind(mapping, working, self._abilities.working - working, needs_way_back=trapped)
        self._binding_words = tuple((gesture, describe(bound)) for gesture, bound in self._bindings.actions.items())
        if self._bindings.warnings != told:
            self._emit(Notice(" ".join(self._bindings.warnings), topic="bindings"))
        self._help.cancel_method = choose_cancel_method(self._abilities, self._bindings)
        switch = choose_switch(self._settings.switch, self._abilities, self._bindings)
        self._scanner.budget.abilities = self._abilities
        self._scanner.set_up(self._settings, switch, self._screens)
