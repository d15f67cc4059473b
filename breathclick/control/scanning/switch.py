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
LATENCY_FOR_EACH_BREATH_S = 3.0
SLOW_SENSOR_FACTOR = 2.0  # a sensor that cannot see a quick breath needs its gestures made slowly
SPOKEN_STEP_S = 2.5  # an item must be heard to its end before it can be chosen
STEP_SPREADS = 5.0


@dataclass(frozen=True)
class Switch:
    gesture: Gesture | None  # None is the quick breath
    latency_s: float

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
        return Pace(step_s, settings.scanning is Scanning.STEP, self.latency_s, timing, recovered_at)


def choose_switch(choice: SwitchChoice, abilities: Abilities, bindings: Bindings) -> Switch:
    """Where only one gesture proved reliable, the quick breaths of the same calibration are not trusted either."""
    wanted = choice is SwitchChoice.QUICK or (choice is SwitchChoice.AUTO and len(abilities.working) > 1)
    if (wanted and abilities.quick_breath) or not bindings.actions:
        return Switch(None, QUICK_LATENCY_S)
    gesture = min(bindings.actions, key=lambda each: (bindings.does(each, HELP), bindings.does(each, PAUSE)))
    return Switch(gesture, longest_s(gesture, abilities))


def longest_s(gesture: Gesture, abilities: Abilities) -> float:
    """From its onset to its being recognised."""
    return LATENCY_FOR_EACH_BREATH_S * len(BREATHS_OF[gesture]) * (1 if abilities.quick_breath else SLOW_SENSOR_FACTOR)
