"""Samples to observations: the one path that live, replayed and simulated signals all take."""

from collections.abc import Iterable, Iterator
from typing import Protocol

from breathclick.breath.front_ends import open_front_end
from breathclick.breath.trace import Trace
from breathclick.core.errors import BreathclickError
from breathclick.core.events import GestureEvent, Observation
from breathclick.core.inference import shipped_network
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import SampleBlock
from breathclick.gestures.decider import Decider
from breathclick.gestures.encoder import Encoder
from breathclick.gestures.kinds import DESIGNS
from breathclick.gestures.matcher import Matcher
from breathclick.gestures.profile.profile import Profile


class Recogniser(Protocol):
    def push(self, trace: Trace) -> list[Observation]:
        """What these frames complete. Any split into blocks gives the same observations."""


class PersonalRecogniser:
    def __init__(self, profile: Profile) -> None:
        design = DESIGNS[profile.kind]
        self._encoder = Encoder(design, profile.fit.tuning)
        self._matcher = Matcher(design, profile.fit)
        self._decider = Decider(design, profile.fit, profile.gestures)

    def push(self, trace: Trace) -> list[Observation]:
        encoded = self._encoder.push(trace)
        return self._decider.push(self._matcher.push(encoded)) if encoded else []


def open_recogniser(kind: SensorKind, profile: Profile | None = None, name: str | None = None) -> Recogniser:
    """`name` is "default", or "breathnet" for the iBreath paper's, which uses no profile."""
    if profile and profile.kind is not kind:
        raise BreathclickError(f"That profile is for the {profile.kind} sensor; choose or calibrate one for {kind}.")
    if name in (None, "default"):
        return PersonalRecogniser(profile or Profile(kind))
    if name != "breathnet":
        raise BreathclickError(f'There is no recogniser called "{name}"; choose "default" or "breathnet".')
    if kind is not SensorKind.BAND:
        raise BreathclickError(f"BreathNet reads only a band; leave out --recogniser for the {kind} sensor.")
    from breathclick.gestures.breathnet import BreathNetRecogniser

    return BreathNetRecogniser()


class Pipeline:
    """One stream, from fresh state."""

    def __init__(self, kind: SensorKind, profile: Profile | None = None, recogniser: str | None = None) -> None:
        self._recogniser = open_recogniser(kind, profile, recogniser)
        self._front_end = open_front_end(kind)
        for name in DESIGNS[kind].front_end_models:  # now, so that the first samples wait for no file
            shipped_network(name)

    def use_profile(self, profile: Profile, recent: Trace | None) -> None:
        """The new recogniser is given the recent past, so it is ready at once. What it finds there is dropped."""
        self._recogniser = open_recogniser(profile.kind, profile)
        if recent is not None:
            self._recogniser.push(recent)

    def push(self, block: SampleBlock) -> tuple[Trace, list[Observation]]:
        trace = self._front_end.push(block)
        return trace, self._recogniser.push(trace)

    def events_in(self, blocks: Iterable[SampleBlock]) -> Iterator[GestureEvent]:
        for block in blocks:
            yield from (seen for seen in self.push(block)[1] if isinstance(seen, GestureEvent))
