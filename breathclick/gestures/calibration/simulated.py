"""Lets the simulated person answer a guided calibration."""

from breathclick.gestures.calibration.view import GuideCue, Stage
from breathclick.simulation.distractions import Distraction
from breathclick.simulation.person import SimulatedPerson

REACTION_S = 0.2


def answer_cue(person: SimulatedPerson, cue: GuideCue) -> None:
    """Like a real person, they see the ball roll up to the curve, and are ready when it gets there."""
    if cue.stage is Stage.READY and cue.gesture:
        if cue.own and cue.gesture not in person.own_patterns:
            person.choose_pattern(cue.gesture)
        person.perform(cue.gesture, at=cue.until + REACTION_S)
    elif cue.stage is Stage.TALK:
        person.perform(Distraction.SPEECH)
