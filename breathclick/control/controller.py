"""Turns observations into effects. Every method returns what must now be done, and does nothing itself."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Concatenate, ParamSpec

from breathclick.control import actions as a
from breathclick.control.actions import Command
from breathclick.control.effects import Effect, Handled, Notice, PlaySound, Remember, Sound, Wish
from breathclick.control.held_keys import HeldKeys
from breathclick.control.help import CALLED, TEST, HelpCall
from breathclick.control.learnt import Learnt
from breathclick.control.mappings.bindings import Bindings, bind, leads_back
from breathclick.control.mappings.catalogue import Catalogue
from breathclick.control.mappings.mapping_file import key_among
from breathclick.control.open_scanner import OpenScanner
from breathclick.control.scanning.menu_pages import NEEDS_A_SCREEN, waking_pages, working_pages
from breathclick.control.scanning.scanner import LOOK_S, Outcome, Step
from breathclick.control.scanning.switch import choose_switch, longest_s
from breathclick.control.settings import RANGES_S, ControlSettings, HelpSettings
from breathclick.control.state import DEFAULT_MAPPING, Abilities, ControlState, Mode, Screen
from breathclick.control.view import Delivery, View
from breathclick.control.wording import describe
from breathclick.core.events import GestureEvent, Observation, QuickBreath
from breathclick.core.kinds import Gesture

P = ParamSpec("P")

SPEED_FACTOR = 1.25
_WISHES = {
    Command.RECALIBRATE: Wish.RECALIBRATE,
    Command.MONITOR: Wish.SHOW_MONITOR,
    Command.CLOSE_MONITOR: Wish.CLOSE_MONITOR,
    Command.SITTING: Wish.START_SITTING,
    Command.RATED_SITTING: Wish.START_RATED_SITTING,
    Command.PACED: Wish.START_PACED,
}


def _effects(
    method: Callable[Concatenate["Controller", P], None],
) -> Callable[Concatenate["Controller", P], list[Effect]]:
    """Makes a method return the effects that it gathered, and a `Remember` if it changed the state."""

    @functools.wraps(method)
    def gathering(self: "Controller", /, *args: P.args, **kwargs: P.kwargs) -> list[Effect]:
        before = self.state
        method(self, *args, **kwargs)
        effects = [*([Remember(self.state)] if self.state != before else []), *self._out]
        self._out.clear()
        silenced = () if self._settings.sounds else [PlaySound(cue) for cue in Sound if cue is not Sound.COUNTDOWN]
        return [effect for effect in effects if effect not in silenced]

    return gathering


class Controller:
    """With no `screens` there is no overlay: the menu is spoken, and leaves out what needs a screen."""

    def __init__(
        self,
        catalogue: Catalogue,
        state: ControlState | None = None,
        abilities: Abilities | None = None,
        settings: ControlSettings | None = None,
        help_settings: HelpSettings | None = None,
        learnt: Learnt | None = None,
        screens: tuple[Screen, ...] = (),
    ) -> None:
        state = state or ControlState()
        self._catalogue, self._screens = catalogue, screens
        self._abilities, self._settings = abilities or Abilities(), settings or ControlSettings()
        self._mapping, self._came_from, self._paused = state.mapping, state.came_from, state.paused
        self._alarm_is_owed = state.calling_help
        self._sitting = self._holding_back = False
        self._usable = True
        self._now = 0.0
        self._out: list[Effect] = []
        self._bindings = Bindings({}, (), None, ())
        self._desk = HeldKeys()
        self._help = HelpCall(help_settings or HelpSettings())
        self._scanners = OpenScanner(learnt or Learnt(), self._out.append)
        self._rebind()

    @property
    def state(self) -> ControlState:
        return ControlState(self._mapping, self._paused, self._came_from, self._alarm_is_owed or self._help.is_called)

    @property
    def view(self) -> View:
        view = View(
            mode=self._mode,
            mapping=self._catalogue.mappings[self._mapping].title,
            bindings=self._binding_words,
            warnings=self._bindings.warnings,
            held=self._desk.held,
            help=self._help.view(self._can_cancel_help),
        )
        return self._scanners.draw_on(view)

    @_effects
    def observe(self, observation: Observation) -> None:
        self._advance(observation.emitted)
        if isinstance(observation, GestureEvent):
            self._scanners.budget.spend_gesture(observation)
            self._out.append(Handled(observation.gesture, *self._answer(observation)))
        elif isinstance(observation, QuickBreath):
            self._conclude(self._scanners.hear(observation))

    @_effects
    def advance(self, now: float) -> None:
        """The clock must run on while the sensor is lost, or a call for help would stall."""
        self._advance(now)

    @_effects
    def set_signal(self, usable: bool) -> None:
        if usable != self._usable:
            self._usable = usable
            self._out += self._help.set_signal(usable, self._now)
            self._scanners.set_signal(usable)
            self._out += self._desk.release()

    @_effects
    def pause(self) -> None:
        self._set_paused(True)

    @_effects
    def resume(self) -> None:
        self._set_paused(False)

    @_effects
    def set_sitting(self, sitting: bool) -> None:
        if sitting != self._sitting:
            self._sitting = sitting
            self._let_go()

    @_effects
    def hold_back(self, holding_back: bool) -> None:
        """For practice and calibration: only help gets through."""
        if holding_back != self._holding_back:
            self._holding_back = holding_back
            self._let_go()

    @_effects
    def use_mapping(self, key: str) -> None:
        self._mapping, self._came_from = key, ""
        self._let_go()
        self._rebind()

    @_effects
    def use_catalogue(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._out += self._desk.release()
        self._rebind()

    @_effects
    def set_abilities(self, abilities: Abilities) -> None:
        if abilities != self._abilities:
            self._abilities = abilities
            self._let_go()
            self._rebind()

    @_effects
    def set_screens(self, screens: tuple[Screen, ...]) -> None:
        if screens != self._screens:
            self._screens = screens
            self._scanners.close()
            self._rebind()

    @_effects
    def configure(self, settings: ControlSettings, help_settings: HelpSettings) -> None:
        self._help.settings = help_settings
        if settings != self._settings:
            self._settings = settings
            self._scanners.close()
            self._rebind()

    @_effects
    def set_learnt(self, learnt: Learnt) -> None:
        self._scanners.set_learnt(learnt)

    @_effects
    def test_help(self) -> None:
        self._out += self._help.sound(CALLED if self._help.is_called else TEST)

    @_effects
    def acknowledge_help(self) -> None:
        self._out += self._help.stop("The call for help was acknowledged.")

    @_effects
    def report(self, delivery: Delivery) -> None:
        self._out += self._help.report(delivery)

    @property
    def _mode(self) -> Mode:
        return Mode.SITTING if self._sitting else Mode.PAUSED if self._paused else Mode.LISTENING

    @property
    def _can_cancel_help(self) -> bool:
        return any(map(self._cancels_help, self._bindings.actions))

    def _cancels_help(self, gesture: Gesture) -> bool:
        return gesture is not Gesture.SOS and not self._bindings.does(gesture, Command.HELP)

    def _rebind(self) -> None:
        mappings, working = self._catalogue.mappings, self._abilities.working
        if self._mapping not in mappings:
            self._out.append(Notice(f"The mapping {self._mapping} is gone, so {DEFAULT_MAPPING} is in use."))
            self._mapping = DEFAULT_MAPPING
        if self._came_from == self._mapping or self._came_from not in mappings:
            self._came_from = ""
        trapped = bool(self._came_from) and not leads_back(mappings, self._mapping, self._came_from, working)
        told = self._bindings.warnings
        self._bindings = bind(mappings[self._mapping], working, needs_way_back=trapped)
        self._binding_words = tuple((gesture, describe(bound)) for gesture, bound in self._bindings.actions.items())
        self._out += [Notice(warning) for warning in self._bindings.warnings if warning not in told]
        cancelling = filter(self._cancels_help, self._bindings.actions)
        self._help.time_to_cancel_s = LOOK_S + min((longest_s(each, self._abilities) for each in cancelling), default=0)
        switch = choose_switch(self._settings.switch, self._abilities, self._bindings)
        self._scanners.set_up(self._settings, switch, self._screens)

    def _advance(self, now: float) -> None:
        while (deadline := self._scanners.deadline) <= now:
            self._now = max(self._now, deadline)
            self._conclude(self._scanners.expire())
        self._now = max(self._now, now)
        if self._alarm_is_owed:  # the last run ended during a call for help
            self._alarm_is_owed = False
            self._out += self._help.sound(CALLED)
        self._out += self._help.advance(self._now)
        self._scanners.announce(self._now)

    def _answer(self, event: GestureEvent) -> tuple[str, bool]:
        """Acts on a whole gesture. Returns what came of it in words, and whether anything was done."""
        gesture, bindings = event.gesture, self._bindings
        if gesture not in bindings.actions:
            return "Switched off", False
        if self._help.counting_down:
            if not self._cancels_help(gesture):
                return "Help is being called", False
            self._out += [*self._help.stop("The call for help was cancelled."), PlaySound(Sound.ACCEPTED)]
            return "Cancelled the call for help", True
        plain = self._mode is Mode.LISTENING and self._usable and not (self._holding_back or self._scanners.is_open)
        if not plain and bindings.does(gesture, Command.HELP) and not self._scanners.selects_with(gesture):
            return self._obey((a.Do(Command.HELP),))
        if self._holding_back or not self._usable:
            return "Held back" if self._usable else "Ignored: the signal is poor", False
        if plain:
            return self._obey(bindings.actions[gesture])
        if bindings.does(gesture, Command.PAUSE) and not self._scanners.selects_with(gesture):
            return self._obey((a.Do(Command.PAUSE),))
        if self._scanners.is_open:
            outcome = self._scanners.hear(event)
            self._conclude(outcome)
            return "Used in the scanner" if outcome else "Ignored: not the switch, or too soon", outcome is not None
        if gesture is bindings.waker:
            self._scanners.open_menu(waking_pages(self._mode, self._offers_to_stop_alarm), self._now)
            return "Open the menu", True
        return "Held back during the sitting" if self._sitting else "Ignored while paused", False

    @property
    def _offers_to_stop_alarm(self) -> bool:
        return self._help.sounding and not self._can_cancel_help

    def _obey(self, actions: a.Actions) -> tuple[str, bool]:
        before, acts = self._mode, any(action != a.Do(Command.NOTHING) for action in actions)
        self._perform(Outcome(actions))
        if self._mode is not before:
            return "Paused" if self._paused else "Resumed", True
        if acts:
            self._out.append(PlaySound(Sound.ACCEPTED))
        return describe(actions, private=True), acts

    def _conclude(self, outcome: Outcome | None) -> None:
        if outcome:
            if outcome.close:
                self._scanners.close()
            self._perform(outcome)
            self._scanners.begin(self._now)

    def _perform(self, outcome: Outcome) -> None:
        repeatable = tuple(step for step in outcome.steps if not isinstance(step, a.Do | a.SwitchMapping))
        for step in outcome.steps:
            self._step(step)
        if repeatable and outcome.repeatable:
            self._desk.last = repeatable
        elif any(isinstance(step, a.TypeText | a.PressKeys) for step in repeatable):
            self._desk.last = ()  # Undo must not erase by a count from before this typing

    def _step(self, step: Step) -> None:
        if isinstance(step, a.Do):
            self._command(step.command)
        elif self._mode is not Mode.LISTENING:
            return  # what follows a pause in a list is not done
        elif isinstance(step, a.SwitchMapping):
            self._switch_mapping(step.name)
        else:
            self._scanners.notice_step(step)
            self._out += self._desk.perform(step)

    def _command(self, command: Command) -> None:
        match command:
            case Command.HELP:
                self._let_go()
                self._out += self._help.call(self._now)
            case Command.STOP_ALARM:
                self._out += [] if self._help.counting_down else self._help.stop("The alarm was stopped.")
            case Command.PAUSE if self._sitting:
                self._out.append(Wish.END_SITTING)
            case Command.PAUSE:
                self._set_paused(not self._paused)
            case _ if self._mode is not Mode.LISTENING or self._help.counting_down:
                pass
            case _ if a.Do(command) in NEEDS_A_SCREEN and not self._screens:
                self._out.append(Notice("That needs the breathclick app, so the spoken menu opens instead."))
                self._command(Command.MENU)
            case Command.MENU:
                has_screen, alarm = bool(self._screens), self._offers_to_stop_alarm
                pages = working_pages(self._catalogue, self._bindings, self._came_from, has_screen, alarm)
                self._scanners.open_menu(pages, self._now)
            case Command.POINTER:
                self._scanners.open_pointer(self._now)
            case Command.KEYBOARD:
                self._scanners.open_keyboard(self._now)
            case Command.REPEAT:
                self._perform(Outcome(self._desk.last))
            case Command.UNDO:
                self._scanners.notice_step(a.PressKeys(("primary", "z")))
                self._out += self._desk.undo()
            case Command.RELEASE:
                self._out += self._desk.release()
            case Command.FASTER | Command.SLOWER:
                self._change_speed(SPEED_FACTOR if command is Command.SLOWER else 1 / SPEED_FACTOR)
            case _ if command in _WISHES:
                self._out.append(_WISHES[command])

    def _set_paused(self, paused: bool) -> None:
        if paused != self._paused:
            self._paused = paused
            self._let_go()
            self._out.append(PlaySound(Sound.PAUSED if paused else Sound.RESUMED))

    def _switch_mapping(self, name: str) -> None:
        key = key_among(self._catalogue.mappings, name)
        if not key:
            self._out.append(Notice(f"The mapping {name} is missing or has a mistake, so nothing has changed."))
            return
        self._mapping, self._came_from = key, self._came_from or self._mapping
        self._let_go()
        self._out.append(Notice(f"The mapping is now {self._catalogue.mappings[key].title}."))
        self._rebind()

    def _change_speed(self, factor: float) -> None:
        fastest_s, slowest_s = RANGES_S["step_s"]
        step_s = round(min(max(self._settings.step_s * factor, fastest_s), slowest_s), 2)
        self._settings = replace(self._settings, step_s=step_s)
        self._rebind()
        self._out += [Remember(self._settings), Notice(f"Each step now takes {step_s:.1f} seconds.")]

    def _let_go(self) -> None:
        self._scanners.close()
        self._out += self._desk.release()
