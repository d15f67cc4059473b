"""What the controller is told about its surroundings, and what it needs back after a restart."""

from dataclasses import dataclass

from breathclick.core.kinds import Gesture

DEFAULT_MAPPING = "desktop"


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


@dataclass(frozen=True)
class ControlState:
    mapping: str = DEFAULT_MAPPING
    paused: bool = False
    came_from: str = ""  # the mapping that breath left for this one, to which there must be a way back
    calling_help: bool = False
