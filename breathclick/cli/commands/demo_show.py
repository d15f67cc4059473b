"""The demo's two acts. Only the person is simulated: their samples take the same path as a live user's."""

import math
import time
from contextlib import ExitStack, closing

from rich.console import Console

from breathclick.breath.front_ends import open_front_end
from breathclick.cli.commands.calibrate import print_report
from breathclick.cli.terminal.guide_screen import guide_screen
from breathclick.control.controller import Controller
from breathclick.control.effects import DesktopOutput, Effect, Handled, Notice, SetAlarm
from breathclick.control.mappings.library import Library
from breathclick.control.settings import HelpSettings
from breathclick.control.state import Abilities, ControlState
from breathclick.core.events import GestureEvent
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.gestures.calibration.guide import Guide
from breathclick.gestures.calibration.protocol import load_protocol
from breathclick.gestures.calibration.simulated import answer_cue
from breathclick.gestures.calibration.view import Stage
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.pipeline import Pipeline
from breathclick.gestures.profile.profile import Profile
from breathclick.outputs.desktops.choice import open_desktop
from breathclick.outputs.performer import Performer
from breathclick.simulation.distractions import Distraction
from breathclick.simulation.person import SimulatedPerson

FRAME_S = 0.05  # between drawings, on the wall clock
SKIPPING_STEP_S = 1.0  # shorter than the notice that the person needs of a cue
LEAD_S, PAUSE_S = 20.0, 6.0
SCRIPT: tuple[tuple[Gesture | Distraction, str], ...] = (
    (Gesture.SINGLE, "The person makes a single click."),
    (Gesture.DOUBLE, "The person makes a double click."),
    (Distraction.YAWN, "The person yawns."),
    (Distraction.COUGH, "The person coughs."),
    (Distraction.SPEECH, "The person talks."),
    (Gesture.TRIPLE, "The person makes a triple click."),
    (Gesture.SINGLE, "The person makes a single click."),
    (Gesture.TRIPLE, "The person makes a triple click."),
    (Gesture.SINGLE, "The person makes a single click."),
    (Gesture.SOS, "The person breathes SOS."),
)


def run_demo(kind: SensorKind, seed: int, mapping: str, speed: float, press_keys: bool) -> None:
    library = Library(mapping)
    with ExitStack() as stack:
        performer = stack.enter_context(closing(Performer(open_desktop(), quiet=True))) if press_keys else None
        print(f"1. A simulated person calibrates, with the {kind} sensor.\n", flush=True)
        profile = _calibrate(SimulatedPerson(kind, seed), speed)
        print_report(profile)
        effects: list[Effect] = []
        controller = Controller(
            effects.append, library.catalogue, ControlState(library.start), Abilities(profile.working)
        )
        keys = "Keys are really pressed." if press_keys else "No real key is pressed."
        print(f'\n2. They put the sensor on anew, and use the mapping "{controller.view.mapping}". {keys}\n')
        _click(SimulatedPerson(kind, seed, wearing=1), profile, controller, effects, performer, speed)
    print("To set up a real sensor, start breathclick with no command.")


def _calibrate(person: SimulatedPerson, speed: float) -> Profile:
    """Shows the first trial of each gesture at `speed`, and hurries through the rest."""
    guide = Guide(load_protocol(person.kind))
    front_end, console = open_front_end(person.kind), Console(stderr=True)
    watched = console.is_interactive and math.isfinite(speed)
    with guide_screen(console, bell=False) as show:
        attempts = dict.fromkeys(Gesture, 0)
        lingering = False
        while not guide.finished:
            step_s = min(FRAME_S * speed, SKIPPING_STEP_S) if lingering else SKIPPING_STEP_S
            cues = guide.push(front_end.push(person.advance(step_s)))
            for cue in cues:
                answer_cue(person, cue)
                if cue.stage is Stage.CHECKING:
                    guide.checked(fit_profile(person.kind, guide.takes).reports)
                if cue.stage is Stage.READY and cue.gesture:
                    attempts[cue.gesture] += 1
                    lingering = watched and attempts[cue.gesture] == 1
            if watched and (lingering or cues):
                show(guide.view, cues, "")
                time.sleep(step_s / speed if lingering else FRAME_S / 2)
    return fit_profile(person.kind, guide.takes)


def _click(
    person: SimulatedPerson,
    profile: Profile,
    controller: Controller,
    effects: list[Effect],
    performer: Performer | None,
    speed: float,
) -> None:
    pipeline, right, strays = Pipeline(person.kind, profile), 0, 0
    one_switch = len(profile.working) == 1  # then any gesture may stand for it

    def breathe_until(until: float, pace: float) -> list[GestureEvent]:
        seen = []
        while person.now < until:
            time.sleep(SKIPPING_STEP_S / pace)
            for event in pipeline.events_in([person.advance(SKIPPING_STEP_S)]):
                seen.append(event)
                controller.observe(event)
                _tell(effects, event.emitted, performer)
            controller.advance(person.now)
            _tell(effects, person.now, performer)
        return seen

    strays += len(breathe_until(LEAD_S, math.inf))
    for act, words in SCRIPT:
        mark = person.perform(act, at=person.now + 1)
        print(f"{mark.start:5.0f} s  {words}", flush=True)
        # What must not click goes by faster, since there is nothing to see.
        seen = [event.gesture for event in breathe_until(mark.end + PAUSE_S, speed * (2 if mark.gesture else 8))]
        answered = act in seen or bool(one_switch and mark.gesture and seen)
        right += answered
        strays += len(seen) - answered
        if not seen:
            print(f"{'':11}{'Missed' if mark.gesture else 'No click'}.")
    strays += len(breathe_until(person.now + HelpSettings().countdown_s, speed * 2))
    gestures = sum(isinstance(act, Gesture) for act, _ in SCRIPT)
    print(
        f"\nRecognised {right} of {gestures} gestures, with 1 false click."
        if strays == 1
        else f"\nRecognised {right} of {gestures} gestures, with {strays} false clicks."
    )


def _tell(effects: list[Effect], now: float, performer: Performer | None) -> None:
    for effect in effects:
        if isinstance(effect, Handled):
            print(f"{now:5.0f} s    {effect.event.gesture} -> {effect.outcome}", flush=True)
        elif isinstance(effect, Notice):
            print(f"{now:5.0f} s    {effect.text}")
        elif effect == SetAlarm(True):
            print(f"{now:5.0f} s    The alarm would now sound until somebody came.")
        elif performer and isinstance(effect, DesktopOutput):  # never a program, a sound or a real call for help
            performer.perform(effect)
    effects.clear()
