"""What the controller is told about its surroundings, and what it needs back after a restart."""

from dataclasses import dataclass

from breathclick.core.kinds import BREATHS_OF, Breath, Gesture

DEFAULT_MAPPING = "desktop"
USUAL_BREATH_S = {Breath.DEEP: 3.0, Breath.QUICK: 1.1}
SLOW_SENSOR_FACTOR = 2.0  # a sensor that cannot see a quick breath needs its gestures made slowly


@dataclass(frozen=True)
class Screen:
    """A monitor, in the pixels that the pointer is moved in. Its corner may lie at negative coordinates.

    `scale` is how many of those make one pixel of a program's layout: 2 on a Windows or X11 screen set to 200%.
    """

    x: int
    y: int
    width: int
    height: int
    scale: float = 1.0


@dataclass(frozen=True)
class Abilities:
    """What this person's breath can do on this sensor."""

    working: frozenset[Gesture] = frozenset(Gesture)
    quick_breath: bool = True
    doubtful: frozenset[Gesture] = (
        frozenset()
    )  # of those: calibration could not learn them, so nothing may hang on them
    lengths_s: tuple[tuple[Gesture, float], ...] = ()  # as they were calibrated
    quick_s: float = USUAL_BREATH_S[Breath.QUICK]  # from one quick breath to the next, within a gesture
    settling_s: float = 0.0  # after a deliberate breath, in which a lone quick one is often missed

    @property
    def reliable(self) -> frozenset[Gesture]:
        return self.working - self.doubtful or self.working

    @property
    def slowness(self) -> float:
        return 1.0 if self.quick_breath else SLOW_SENSOR_FACTOR

    def length_s(self, gesture: Gesture) -> float:
        usual_s = self.slowness * sum(USUAL_BREATH_S[breath] for breath in BREATHS_OF[gesture])
        return dict(self.lengths_s).get(gesture, usual_s)


@dataclass(frozen=True)
class ControlState:
    mapping: str = DEFAULT_MAPPING
    paused: bool = False
    came_from: str = ""  # the mapping that breath left for this one, to which there must be a way back
    calling_help: bool = False
