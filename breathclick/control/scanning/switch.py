"""The switch that selects in a scanner, and how fast scanners may go with it."""

from dataclasses import dataclass

from breathclick.control.actions import HELP, PAUSE
from breathclick.control.learnt import Timing
from breathclick.control.mappings.bindings import GESTURE_NAMES, Bindings
from breathclick.control.scanning.scanner import Pace
from breathclick.control.settings import ControlSettings, Scanning, SwitchChoice
from breathclick.control.state import Abilities
from breathclick.core.kinds import BREATHS_OF, Gesture

QUICK_LATENCY_S = 2.0
RECOGNITION_S = 1.5  # after a gesture's end
LATENCY_FOR_EACH_BREATH_S = 3.0
FIRST_SIGN_S = 4.5  # a deep breath, and the start of the quick one that shows it to be a gesture
SPOKEN_STEP_S = 2.5  # an item must be heard to its end before it can be chosen
STEP_SPREADS = 5.0


@dataclass(frozen=True)
class Switch:
    gesture: Gesture | None  # None is the quick breath
    latency_s: float
    sign_s: float

    @property
    def breaths(self) -> int:
        return len(BREATHS_OF[self.gesture]) if self.gesture else 1

    def hint(self, settings: ControlSettings) -> str:
        name = GESTURE_NAMES[self.gesture] if self.gesture else "quick breath"
        return (
            f"Each {name} moves on; waiting selects." if settings.scanning is Scanning.STEP else f"One {name} selects."
        )

    def pace(self, settings: ControlSettings, timing: Timing, spoken: bool, recovered_at: float) -> Pace:
        step_s = max(
            settings.step_s, SPOKEN_STEP_S if spoken else 0, STEP_SPREADS * timing.spread_s if self.gesture else 0
        )
        return Pace(step_s, settings.scanning is Scanning.STEP, self.latency_s, timing, self.sign_s, recovered_at)


def choose_switch(choice: SwitchChoice, abilities: Abilities, bindings: Bindings) -> Switch:
    """Where only one gesture proved reliable, the quick breaths of the same calibration are not trusted either."""
    wanted = choice is SwitchChoice.QUICK or (choice is SwitchChoice.AUTO and len(abilities.reliable) > 1)
    sign_s = FIRST_SIGN_S * abilities.slowness
    if (wanted and abilities.quick_breath) or not bindings.actions:
        return Switch(None, QUICK_LATENCY_S, sign_s)
    reliable = [gesture for gesture in Gesture if gesture in abilities.reliable]
    gesture = min(reliable, key=lambda each: (bindings.does(each, HELP), bindings.does(each, PAUSE)))
    usual_s = LATENCY_FOR_EACH_BREATH_S * len(BREATHS_OF[gesture]) * abilities.slowness
    return Switch(gesture, max(usual_s, abilities.length_s(gesture) + RECOGNITION_S), sign_s)
