"""What the guided calibration shows and announces. A terminal and a window draw the same view."""

from dataclasses import dataclass
from enum import Enum, auto

from breathclick.core.kinds import Gesture

Point = tuple[float, float]  # x from the left and y from the bottom of the picture, each from 0 to 1


class Stage(Enum):
    WAITING = auto()  # for a good signal
    ORDINARY = auto()  # a stretch of ordinary breathing
    BRIEFING = auto()  # the next gesture is shown once
    READY = auto()  # the ball rolls toward the curve
    TRIAL = auto()  # begins with the cue to breathe
    VERDICT = auto()
    REST = auto()
    TALK = auto()
    CHECKING = auto()  # the guide waits to be told which gestures are still unsure
    DONE = auto()  # the takes can be fitted
    STOPPED = auto()  # the signal never came back; the takes are worth keeping for next time


@dataclass(frozen=True)
class GuideCue:
    """A stage has begun: the moment for a sound. After a usable `VERDICT`, there is a new trial to save."""

    stage: Stage
    time: float
    until: float  # when the stage will end at the latest
    gesture: Gesture | None = None
    usable: bool | None = None  # only with a verdict
    own: bool = False  # the gesture is taught with a pattern of the person's own


@dataclass(frozen=True)
class GuideView:
    stage: Stage
    title: str  # "Double click"
    instruction: str  # "One deep breath, then two quick breaths."
    cue: str  # what to do at this moment, "Quick in", or the verdict in words; may be empty
    counter: str  # "Trial 3 of 4", "12 s"; may be empty
    warning: str  # about dizziness; always to be shown
    gesture: Gesture | None  # the one that is being learnt
    usable: bool | None  # the verdict, while it is shown
    curve: tuple[Point, ...]  # empty where there is nothing to follow
    ball: Point | None
    breath: tuple[Point, ...]  # the person's own, inhale up
    progress: float  # of the whole calibration, from 0 to 1
    remaining_s: float  # an estimate
