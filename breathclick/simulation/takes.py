"""Whole recordings of a simulated person, with their marks."""

from collections.abc import Mapping, Sequence

from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.marks import REST, TALK, Mark
from breathclick.core.samples import SampleBlock
from breathclick.simulation.distractions import Distraction
from breathclick.simulation.patterns import Parts
from breathclick.simulation.person import Act, SimulatedPerson
from breathclick.simulation.style import Style

REST_S = 40.0
REACTION_S = 0.6


def scripted_take(
    kind: SensorKind,
    seed: int,
    acts: Sequence[Act],
    *,
    lead_s: float = 20.0,
    pause_s: float = 8.0,
    wearing: int = 1,
    style: Style | None = None,
    own: Mapping[Gesture, Parts] | None = None,
) -> tuple[SampleBlock, list[Mark]]:
    """The acts with ordinary breathing around them. Marks give each act's true start and end."""
    person = _person(kind, seed, wearing, style, own)
    marks: list[Mark] = []
    for act in acts:
        marks.append(person.perform(act, at=person.busy_until + (pause_s if marks else lead_s)))
    return person.advance(max(person.busy_until, lead_s) + pause_s), marks


def calibration_take(
    kind: SensorKind,
    seed: int,
    trials: int = 14,
    *,
    style: Style | None = None,
    own: Mapping[Gesture, Parts] | None = None,
) -> tuple[SampleBlock, list[Mark]]:
    """Rest, talk, then cued trials of each gesture. A trial's mark runs from its cue to a little after its end."""
    person = _person(kind, seed, 0, style, own)
    speech = person.perform(Distraction.SPEECH, at=REST_S)
    marks = [Mark(0, REST_S, REST), Mark(speech.start, person.perform(Distraction.COUGH).end, TALK)]
    for gesture in Gesture:
        for _ in range(trials):
            cue = marks[-1].end + 4
            marks.append(Mark(cue, person.perform(gesture, at=cue + REACTION_S).end + 1.5, gesture.value))
    return person.advance(marks[-1].end + 4), marks


def _person(
    kind: SensorKind, seed: int, wearing: int, style: Style | None, own: Mapping[Gesture, Parts] | None
) -> SimulatedPerson:
    person = SimulatedPerson(kind, seed, wearing=wearing, style=style)
    for gesture, parts in (own or {}).items():
        person.choose_pattern(gesture, parts)
    return person
