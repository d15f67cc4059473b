"""A seeded walk through the whole engine, which checks the safety rules of docs/architecture.md at every step.

The band's signal, the front end, the monitor, the calibration, the files and the output thread are the real ones. The
recogniser is replaced by one that misses, confuses and comes late, and the desktop by one whose releases can fail.
"""

import contextlib
import math
import random
import threading
import time
from collections import Counter
from dataclasses import dataclass, replace
from unittest import mock

import numpy as np

from breathclick.control import actions as a
from breathclick.control import effects as e
from breathclick.control.help.signal_loss import MOST_WARNINGS
from breathclick.control.inquiries import CheckTarget, Findings
from breathclick.control.mode import Mode
from breathclick.control.settings import ControlSettings, HelpSettings, KeyboardMethod, Scanning, SwitchChoice
from breathclick.control.view import HelpStage
from breathclick.core.events import BreathCounted, GestureEvent, QuickBreath, Rejection
from breathclick.core.kinds import BREATHS_OF, Breath, Gesture, SensorKind
from breathclick.core.samples import SampleBlock
from breathclick.engine import mappings, parts, profiles
from breathclick.engine.commands import Calibrate, ChangeSettings, Order, SetScreens
from breathclick.engine.engine import Engine
from breathclick.engine.state import Status
from breathclick.gestures.profile.loading import profile_path, save_profile
from breathclick.gestures.profile.profile import GestureReport, GestureSetting, Problem, Profile
from breathclick.monitor.commands import BeginSitting
from breathclick.outputs import output_thread, performer
from breathclick.outputs.desktops.choice import Backend
from breathclick.process.options import Options
from breathclick.sensors.source import Source, SourceState, SourceStatus
from breathclick.ui.feedback import fresh_notice
from breathclick.ui.tray import menu
from breathclick.userdata.settings import Settings, save_settings
from tests.rigs import slow_work
from tests.rigs.desk import FULL_HD, grid
from tests.rigs.wearer import write_mapping

SINGLE, DOUBLE, TRIPLE, SOS = Gesture
STEP_S, RATE_HZ, PATIENCE_S = 0.5, 20, 30
LENGTH_S = {Breath.DEEP: 2.8, Breath.QUICK: 1.0}
MISTAKEN_FOR = {SINGLE: [SOS], DOUBLE: [SINGLE, TRIPLE], TRIPLE: [DOUBLE], SOS: [SINGLE, SINGLE, DOUBLE]}
LONG_TEXT = "A long text. " * 46
MAPPING = f"""
[gestures]
single = {{ do = "menu" }}
double = [{{ hold = "ctrl" }}, {{ text = "{LONG_TEXT}" }}]
triple = {{ do = "pause" }}
sos = {{ do = "help" }}
"""
MENU = """
[pages.main]
items = [
    { label = "Close tab", key = "ctrl+w", stay = true },
    { label = "Recalibrate", do = "recalibrate" },
    { label = "Hold", hold = "shift" },
    { label = "Keyboard", do = "keyboard" },
    { label = "Pointer", do = "pointer" },
    { label = "Undo", do = "undo" },
    { label = "Click", do = "targets" },
    { label = "Read", do = "read" },
    { label = "Programs", do = "programs" },
]
"""


class BrokenRuleError(AssertionError):
    pass


class SineBand(Source):
    """`fault` is None, "lost" or "nan"."""

    kind, spec = SensorKind.BAND, "sim"

    def __init__(self):
        self.now, self.fault, self.seconds = 0.0, None, STEP_S

    def start(self):
        pass

    def stop(self):
        pass

    def read(self, timeout_s):
        state = SourceState.LOST if self.fault == "lost" else SourceState.CONNECTED
        news = [] if state is self.status.state else [SourceStatus(state, f"The band is {state}.")]
        self.status = news[0] if news else self.status
        times = self.now + np.arange(round(self.seconds * RATE_HZ)) / RATE_HZ
        self.now += self.seconds
        values = np.sin(times * 1.5) + 0.01 * np.sin(times**2) + (math.nan if self.fault == "nan" else 10)
        return news + ([] if self.fault == "lost" else [SampleBlock(times, values[:, None], ("magnitude",))])


class ScriptedRecogniser:
    def __init__(self):
        self.coming = []

    def push(self, trace):
        newest = trace.newest[-1] if len(trace) else -math.inf
        due = [seen for seen in self.coming if seen.emitted <= newest]
        self.coming = [seen for seen in self.coming if seen.emitted > newest]
        return sorted(due, key=lambda seen: seen.emitted)


class FlakyDesktop:
    """Its next `failures` releases fail. While `gate` is closed, it is slow."""

    def __init__(self):
        self.down, self.failures, self.pressed, self.gate = set(), 0, 0, threading.Event()
        self.gate.set()

    def set_down(self, name, down):
        slow_work.note("a key")
        if not down and self.failures:
            self.failures -= 1
            raise OSError
        (self.down.add if down else self.down.discard)(name)

    def _press(self, *_):
        if not slow_work.note("a key"):
            self.gate.wait(PATIENCE_S)
        self.pressed += 1

    tap = write = move_to = move_by = scroll = let_all_up = _press

    def close(self):
        pass


class SlowInspector:
    """Answers a step late, or says that the program hangs."""

    def __init__(self, rng):
        self._rng, self._asked, self._due, self.unanswered = rng, [], [], 0

    def ask(self, inquiry):
        self._asked.append(inquiry)

    def answers(self):
        due, self._due, self._asked = self._due, self._asked, []
        for inquiry in due:
            targets = (inquiry.target,) if isinstance(inquiry, CheckTarget) else tuple(grid(4))
            hangs = self._rng.random() < 0.02
            yield Findings(inquiry, problem="It hangs.") if hangs else Findings(inquiry, targets, ("No such program",))

    warm_up = close = lambda self: None


@dataclass(frozen=True)
class Person:
    """The gestures that they can make, and those that calibration left on though they cannot."""

    able: tuple
    doubtful: tuple = ()


PEOPLE = [Person(tuple(Gesture))] * 3 + [
    Person((SINGLE, DOUBLE, SOS), (TRIPLE,)),
    Person((SINGLE, SOS)),
    Person((SINGLE,)),
    Person((SOS,)),
]


class Walk:
    def __init__(self, seed):
        self.rng, self.story, self.visited = random.Random(seed), [f"seed {seed}"], Counter()
        self.person = PEOPLE[seed % len(PEOPLE)]
        self.band, self.recogniser, self.desktop = SineBand(), ScriptedRecogniser(), FlakyDesktop()
        self.effects, self.awake = [], False
        self._stack = contextlib.ExitStack()

    def __enter__(self):
        with contextlib.ExitStack() as on_failure:
            on_failure.push(self)
            self._start()
            on_failure.pop_all()
        return self

    def _start(self):
        write_mapping(MAPPING, "walk")
        write_mapping(MENU, "menus/main")
        save_settings(Settings(setup_done=True, control=self._control(self.rng.random() < 0.5)))
        on = (*self.person.able, *self.person.doubtful)
        gestures = {gesture: GestureSetting(gesture in on) for gesture in Gesture}
        problems = {one: Problem.UNANSWERED if one in self.person.doubtful else None for one in Gesture}
        reports = {gesture: GestureReport(problem=problem) for gesture, problem in problems.items()}
        save_profile(profile_path("default"), Profile(SensorKind.BAND, gestures=gestures, reports=reports))
        take = parts.Parts.take
        for patch in (
            mock.patch("breathclick.gestures.pipeline.open_recogniser", return_value=self.recogniser),
            mock.patch("breathclick.gestures.calibration.guide.open_recogniser", return_value=ScriptedRecogniser()),
            mock.patch(
                "breathclick.engine.output_queue.choose_backend", return_value=Backend("", lambda: self.desktop)
            ),
            mock.patch("breathclick.outputs.awake.KeepAwake.set", lambda _, on: setattr(self, "awake", on)),
            mock.patch("breathclick.engine.inquiries.Inspector", return_value=SlowInspector(random.Random(0))),
            mock.patch("breathclick.outputs.programs.Programs.launch", return_value=True),
            mock.patch("breathclick.outputs.audio.volume._volume", return_value=1.0),
            mock.patch("breathclick.outputs.performer.Performer._sound"),
            mock.patch("breathclick.engine.sensor.time", mock.Mock(monotonic=lambda: self.band.now)),
            mock.patch.object(performer, "SETTLE_S", 0),
            mock.patch.object(output_thread, "RELEASE_AGAIN_S", 0.002),
            mock.patch.object(mappings, "LOOK_AT_FILES_S", 0.02),
            mock.patch.object(profiles, "LOOK_AT_FILE_S", 0.02),
            mock.patch.object(parts.Parts, "take", lambda own, one: (self._note(one), take(own, one))[1]),
        ):
            self._stack.enter_context(patch)
        self.engine = Engine(Options(mapping="walk", windows=True), source=self.band)
        self._stack.callback(self.engine.stop)
        self._stack.callback(self.desktop.gate.set)
        if self.rng.random() < 0.8:
            self.command(SetScreens(FULL_HD))
        self.wait(8)

    def __exit__(self, *_):
        self._stack.close()

    def run(self, moves=None):
        """Each move once, in any order, with chance happenings between them."""
        moves = moves or [name.removeprefix("move_") for name in dir(self) if name.startswith("move_")]
        for name in self.rng.sample(moves, len(moves)):
            for _ in range(self.rng.randrange(3)):
                self.wander()
            self.story.append(f"{name} in {self.view.mode} at {self.state.now:.0f} s")
            getattr(self, f"move_{name}")()
        self.check_that_breath_gets_back()

    @property
    def state(self):
        return self.engine.state

    @property
    def view(self):
        return self.engine.state.control

    def require(self, rule, holds, what):
        self.visited[f"rule {rule}"] += 1
        if not holds:
            raise BrokenRuleError(f"Rule {rule}: {what}\n{self.state.settings.control}\n" + "\n".join(self.story))

    # Time, and what must hold at every step

    def step(self):
        with slow_work.slow_work_on_this_thread() as found:
            self.engine.step()
        self.require(6, not found, f"the engine's thread did {found[:3]}")
        if self.desktop.gate.is_set():
            self._until(lambda: not self.engine.pressing)
        state, view = self.state, self.view
        self.visited[view.mode] += 1
        self.require(4, not self.engine.stopping, "it quit")
        self.require(5, self.awake or not (view.help or state.settings.control.keep_awake), "the screen may lock")
        self.require(8, not any("unexpectedly" in notice.text for notice in state.notices), "a part failed")
        shown = (notice := fresh_notice(state)) and notice.text
        self.require(8, shown != "The band is lost." or not state.sensor.connected, "the sensor is back")
        self.require(8, view.help or not str(shown).startswith("Calling for help"), "no call is under way")

    def wait(self, seconds):
        for _ in range(math.ceil(seconds / STEP_S)):
            self.step()

    def wait_for(self, condition, most_s):
        deadline = self.state.now + most_s
        while not condition() and self.state.now < deadline:
            self.step()
        return bool(condition())

    def settle(self, done=lambda: True):
        """Lets the background finish, while next to none of the person's time passes."""
        self.band.seconds = 0
        try:
            self._until(lambda: (self.step(), done() and not self.engine._jobs.busy)[1])
        finally:
            self.band.seconds = STEP_S

    def command(self, command):
        self.story.append(str(command)[:60])
        self.settle(self.engine.send(command).done)

    @staticmethod
    def _until(condition):
        deadline = time.monotonic() + PATIENCE_S
        while not condition() and time.monotonic() < deadline:
            time.sleep(0.001)

    def _note(self, effect):
        self.effects.append(effect)

    def since(self, mark, *kinds):
        return [effect for effect in self.effects[mark:] if isinstance(effect, kinds)]

    # Breaths, as a real recogniser reports them

    def breathe(self, gesture, heard_as="itself", at=None, confidence=0.99):
        """`heard_as` is another gesture, "unclear" or "nothing". Returns once it has been dealt with."""
        start = end = self.state.now + 0.3 if at is None else at
        late_s, say = self.rng.uniform(0.6, 1.5), self.recogniser.coming.append
        heard = gesture if heard_as == "itself" else heard_as
        for count, breath in enumerate(BREATHS_OF[gesture], 1):
            onset, end = end, end + LENGTH_S[breath]
            if heard != "nothing" and (count > 1 or self.rng.random() < 0.5):
                say(BreathCounted(count, end + 0.2))
            if heard != "nothing" and breath is Breath.QUICK:
                say(QuickBreath(onset, end + 0.3, 0.9, in_gesture=True))
        if heard == "unclear" or heard in set(Gesture) - {*self.person.able, *self.person.doubtful}:
            say(Rejection(gesture, "It was not clear enough.", end + late_s, start))
        elif heard != "nothing":
            say(GestureEvent(heard, start, end, end + late_s, confidence))
        self.story.append(f"{gesture} at {start:.1f} s, heard as {heard}")
        self.wait(end + late_s + STEP_S - self.state.now)
        self.settle()

    def try_gesture(self, gesture):
        luck = self.rng.random()
        mistake = self.rng.choice(["nothing", "unclear", *MISTAKEN_FOR[gesture]])
        self.breathe(gesture, mistake if luck < 0.3 else "itself", confidence=self.rng.uniform(0.88, 1))

    @property
    def switch(self):
        return self.engine._parts.controller._scanner._switch.gesture

    def press(self, at=None):
        at = self.state.now + 0.4 if at is None else at
        if self.switch:
            return self.breathe(self.switch, at=at)
        self.recogniser.coming.append(QuickBreath(at, at + 1.2, 0.9))
        self.wait(at + 1.2 + STEP_S - self.state.now)
        return self.settle()

    def option(self, label):
        panel = self.view.reading.panel if self.view.reading else self.view.menu
        rows = panel.rows if panel else ()
        return next((option for row in rows for option in row if option.label == label), None)

    def step_to(self, label):
        for _ in range(24):
            self.wait(self.view.rest_until - self.state.now if self.view.rest_until > self.state.now else 0)
            if not self.option(label) or self.option(label).turn:
                break
            self.press()

    def choose(self, label):
        if not self.option(label):
            return
        if self.state.settings.control.scanning is Scanning.STEP:
            self.step_to(label)
            scanner = self.view.scanner
            self.wait_for(lambda: self.view.scanner != scanner, 80)
            self.settle()
        else:
            self.press(self.option(label).turn.next_moment(max(self.state.now, self.view.rest_until) + 0.3))

    def gesture_for(self, words):
        return next((one for one, does in self.view.bindings if does == words and one in self.person.able), None)

    def call_for_help(self):
        """Twice at the most, as a person would."""
        for _ in range(2):
            if self.view.help and self.view.help.stage is HelpStage.COUNTDOWN:
                break
            gesture = self.gesture_for("Call for help")
            if gesture and not (self.view.scanning and gesture is self.switch):
                self.breathe(gesture, at=self._off_cue())
            else:
                self.close_scanner()
                self.breathe(self.gesture_for("Open the menu"), at=self._off_cue())
                self.choose("Call for help")

    def close_scanner(self):
        """The reading bar never closes by itself."""
        for _ in range(3):
            if self.view.reading and self.state.settings.control.scanning is Scanning.TIMED:
                self.press(max(self.state.now, self.view.rest_until) + 0.4)
            if self.view.reading:
                self.choose("Close")
        self.require(2, not self.view.reading, "breath could not close the reading bar")
        self.wait_for(lambda: not self.view.scanning, 400)

    def _off_cue(self):
        """In a calibration, a gesture of their own waits for a moment that asks for no trial."""
        self.wait_for(lambda: not self.state.calibration or not self.state.calibration.view.gesture, 400)
        return self.state.now + 0.3

    def answer_the_call(self):
        if self.view.help:
            self.command(Order.ACKNOWLEDGE_HELP)

    def check_that_breath_gets_back(self):
        """Rules 2 and 3: with only the gestures that they can make, from wherever they are."""
        self.band.fault = None
        self.answer_the_call()
        self.wait(6)
        for _ in range(5):
            self.close_scanner()
            if (mode := self.view.mode) is Mode.LISTENING:
                break
            self.visited[f"left {mode}"] += 1
            if gesture := self.gesture_for("Pause or resume"):
                self.breathe(gesture, at=self._off_cue())
            else:
                self.breathe(self.engine._parts.controller._bindings.opens_way_out or SINGLE, at=self._off_cue())
                self.choose(self.view.menu.rows[1][0].label if self.view.menu else "")
            self.wait(1)
            self.require(2, self.view.mode is not mode, f"breath could not leave {mode}")
        self.require(2, self.view.mode is Mode.LISTENING, "breath could not get back to listening")
        working = self.state.profile.profile.working
        self.require(3, working >= {*self.person.able}, "a gesture was taken away")

    def open_menu(self):
        self.check_that_breath_gets_back()
        self.breathe(self.gesture_for("Open the menu"))
        self.require(3, self.view.menu, "the menu is out of reach")

    # What may happen between the moves

    def _control(self, stepping):
        rng = self.rng
        return ControlSettings(
            scanning=Scanning.STEP if stepping else Scanning.TIMED,
            step_s=rng.choice([0.6, 1.2, 3.0]),
            speak_menu=rng.random() < 0.3,
            switch=rng.choice(list(SwitchChoice)),
            keyboard=rng.choice(list(KeyboardMethod)),
            predict=rng.random() < 0.3,
            learn_words=rng.random() < 0.5,
            idle_s=rng.choice([10, 30]),
            hold_s=0,
            keep_awake=rng.random() < 0.7,
            sounds=rng.random() < 0.7,
        )

    def configure(self, stepping):
        help_settings = HelpSettings(countdown_s=self.rng.choice([8, 10, 30]))
        control = self._control(stepping)
        self.command(ChangeSettings(replace(self.state.settings, control=control, help=help_settings)))

    def wander(self):
        rng = self.rng
        rng.choice(
            [
                *[lambda: self.try_gesture(rng.choice(self.person.able))] * 4,
                *[self.press] * 2,
                lambda: self.wait(rng.uniform(0, 15)),
                lambda: self.configure(rng.random() < 0.5),
                lambda: self.command(rng.choice([Order.PAUSE, Order.RESUME, Order.START_PRACTICE])),
                lambda: self.command(rng.choice([BeginSitting(), Calibrate(afresh=True)])),
            ]
        )()

    # The moves

    def move_distress(self):
        """SOS again and again, however it is heard, ends in the alarm and does nothing else."""
        self.answer_the_call()
        self.call_for_help()
        self.require(1, self.view.help, "breath could not call for help")
        mark, deadline = len(self.effects), self.state.now + 90
        repeated = SOS if SOS in self.person.able else SINGLE
        while self.view.help and self.view.help.stage is HelpStage.COUNTDOWN and self.state.now < deadline:
            self.require(1, not self.since(mark, *a.DesktopAction.__args__), "a call for help pressed something")
            self.wait(self.rng.uniform(0, 3))
            self.breathe(repeated, self.rng.choice(MISTAKEN_FOR[SOS]) if repeated is SOS else "itself")
        self.require(1, self.view.help and self.view.help.stage is HelpStage.ALARM, "distress cancelled the call")
        for _ in range(3):
            self.breathe(repeated, self.rng.choice(["itself", SINGLE]))
            self.require(1, self.view.help, "distress stopped the alarm")
        self.answer_the_call()

    def move_cancel(self):
        """By what the screen says, and after one try that goes unheard."""
        self.answer_the_call()
        self.call_for_help()
        for heard_as in ("nothing", "itself", "nothing", "itself"):
            if not self.view.help or self.view.help.stage is HelpStage.ALARM:
                break
            if "tone" in self.view.help.hint or "now" in self.view.help.hint:
                self.wait_for(lambda: not self.view.help.on_cue, 5)
                self.wait_for(lambda: self.view.help.on_cue, 30)
            else:
                self.wait(1)
            names = (gesture for gesture in Gesture if gesture in self.view.help.hint.lower())
            self.breathe(next(names, SINGLE), heard_as)
        self.require(1, not self.view.help, "there was no time for two tries to cancel")

    def move_gesture_while_an_item_is_lit(self):
        self.configure(stepping=True)
        self.open_menu()
        wishes = [one for words in ("Call for help", "Pause or resume") if (one := self.gesture_for(words))]
        if wishes := [one for one in wishes if one is not self.switch]:
            self.step_to("Close tab")
            mark = len(self.effects)
            self.wait(self.rng.uniform(0, 1.2 * self.state.settings.control.step_s))
            self.breathe(self.rng.choice(wishes))
            self.wait(10)
            self.require(1, not self.since(mark, a.PressKeys), "the dwell ran out during a gesture")
            self.answer_the_call()

    def move_select_among_audible_breaths(self):
        """With the ordinary breaths around it, a selection can pass for SOS."""
        self.configure(stepping=False)
        self.open_menu()
        if self.switch or self.gesture_for("Call for help") is not SOS:
            return
        for seen in (GestureEvent, Rejection):
            onset = self.option("Close tab").turn.next_moment(self.state.now + 3)
            around = (
                (onset - 2.5, onset + 3.5, onset + 4.2, 0.99) if seen is GestureEvent else ("", onset + 4, onset - 2)
            )
            self.recogniser.coming.append(seen(SOS, *around))
            self.press(onset)
            self.wait(5)
            self.require(1, not self.view.help, "a selection called for help")
            self.require(8, self.state.history[-1].recognised, "a selection was shown as a failed gesture")
            self.open_menu()

    def move_leave_a_mode(self):
        self.answer_the_call()
        for command in self.rng.sample([Order.START_PRACTICE, Calibrate(afresh=True), BeginSitting(), Order.PAUSE], 2):
            self.command(command)
        self.check_that_breath_gets_back()

    def move_recalibrate_by_mistake(self):
        self.open_menu()
        self.choose("Recalibrate")
        self.close_scanner()
        self.require(2, Mode.CALIBRATING not in self.view.modes, "one selection began a calibration")

    def move_answer_trials(self):
        self.check_that_breath_gets_back()
        self.command(Calibrate(afresh=True))
        before = self.state.history
        self.wait_for(lambda: self.state.calibration.view.stage.name == "TRIAL", 90)
        self.try_gesture(SINGLE)
        self.breathe(SINGLE, "unclear")
        self.require(8, self.state.history == before, "a trial went into the history")
        self.require(2, Mode.CALIBRATING in self.view.modes, "a trial ended the calibration")
        self.command(Order.END_CALIBRATION)

    def move_stray_click_on_quit(self):
        for _ in range(self.rng.randint(1, 2)):
            self.command(menu.tray_menu(self.state, windows=self.rng.random() < 0.5)[-1][-1].command)
        self.wait(31)
        self.command(Order.CONFIRM_QUIT)

    def move_lose_the_signal(self):
        self.open_menu()
        self.choose("Hold")
        self.wait(11)
        mark, self.desktop.failures = len(self.effects), self.rng.randrange(3)
        self.band.fault = self.rng.choice(["lost", "nan"])
        self.wait(7)
        self.require(5, self.state.status in (Status.NO_SENSOR, Status.POOR_SIGNAL), "it claims to be listening")
        self.require(5, self.since(mark, e.Warn), "the room was not told")
        self._until(lambda: not (self.desktop.down and self.engine._parts.outputs.stuck))
        self.require(7, not self.desktop.down, f"{self.desktop.down} stayed down")
        self.desktop.failures = 0
        self.wait(self.rng.choice([5, 5, 70]))
        self.require(5, len(self.since(mark, e.Warn)) <= MOST_WARNINGS, "it nags")
        self.band.fault = None
        self.wait(6)

    def move_interrupt_long_output(self):
        self.check_that_breath_gets_back()
        if DOUBLE not in self.person.able:
            return
        self.desktop.gate.clear()
        before = self.desktop.pressed
        self.breathe(DOUBLE)
        self.call_for_help()
        self.require(6, self.view.help, "long output held up SOS")
        self.desktop.gate.set()
        self.wait(1)
        self.require(6, self.desktop.pressed - before < 5, "the typing went on after SOS")
        self.require(7, not self.desktop.down, f"{self.desktop.down} stayed down")
        self.answer_the_call()

    def move_edit_the_mapping(self):
        def save(text, noticed):
            write_mapping(text, "walk")
            self.settle(noticed)

        def shown():
            return " ".join(notice.text for notice in self.state.notices if not notice.outdated)

        self.check_that_breath_gets_back()
        save(MAPPING.replace('hold = "ctrl"', 'key = "rigth"'), lambda: "rigth" in shown())
        problems = lambda: self.engine._parts.mappings._in_use.problems  # noqa: E731
        save(MAPPING, lambda: not problems())
        self.require(8, "rigth" not in shown(), "an error stayed after the file was mended")
        if self.person.able == tuple(Gesture):
            save(MAPPING.replace('do = "menu"', 'key = "a"'), lambda: not self.gesture_for("Open the menu"))
            self.require(3, "no gesture opens the menu" in shown(), "the menu went with no warning")
            save(MAPPING, lambda: self.gesture_for("Open the menu"))

    def move_call_from_another_scanner(self):
        self.open_menu()
        self.choose(self.rng.choice(["Click", "Read", "Programs"]))
        self.wait(2)
        mark, gesture = len(self.effects), self.gesture_for("Call for help")
        if gesture and gesture is not self.switch and not self.view.help:
            self.breathe(gesture)
            self.wait(3)
            self.require(1, self.view.help, "no call for help got through")
            self.require(1, not self.since(mark, a.PressKeys, a.Click, a.Launch), "a call for help did something else")
