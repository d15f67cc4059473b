"""What a fit has learnt about one person. It can always be made again from their takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from breathclick.core.kinds import Gesture
from breathclick.core.samples import Floats
from breathclick.gestures.activity import ActivityModel
from breathclick.gestures.inputs.ppg_response import Response
from breathclick.gestures.templates import Template


@dataclass(frozen=True, eq=False)
class Tuning:
    """What a sensor kind's input stage knows about the person."""

    inhale_sign: float = 1.0  # -1 where the trace falls as they breathe in
    pulse: Response | None = None


@dataclass(frozen=True, eq=False)
class Example:
    """A moment that the networks judged wrongly for this person."""

    context: Floats  # the encoder's, at unit length
    shifts: Floats  # for each gesture, what to add to its log-odds at exactly this moment


@dataclass(frozen=True, eq=False)
class Outline:
    """How a pattern looks, for drawing it."""

    heights: Floats  # from 0 to 1, evenly spaced in time, inhale up
    seconds: float


@dataclass(frozen=True, eq=False)
class Fit:
    """The default stands for an uncalibrated person. A gesture with no template is heard as most people make it."""

    tuning: Tuning = field(default_factory=Tuning)
    templates: Mapping[Gesture, Template] = field(default_factory=dict)
    quick: Template | None = None  # of one quick breath
    metric: Floats | None = None  # of the templates
    unusual: frozenset[Gesture] = frozenset()  # made in a way that the encoder does not know as that gesture
    activity: ActivityModel | None = None
    last_layer: Floats | None = None  # [outputs, hidden + 1]: what is added to the matcher's logits
    own_patterns: Mapping[Gesture, Outline] = field(default_factory=dict)
    thresholds: Mapping[Gesture, float] = field(default_factory=dict)  # log-odds
    examples: tuple[Example, ...] = ()
    switch: Gesture | None = None  # every gesture counts as this one, since they cannot be told apart
