"""Where the source is the simulated person, has them make a gesture on request and answer a calibration's cues."""

from breathclick.gestures.calibration.simulated import answer_cue
from breathclick.gestures.calibration.view import GuideCue
from breathclick.sensors.playback import SimulatedSource
from breathclick.sensors.source import Source
from breathclick.simulation.person import Act

BREATHE_OUT_FIRST_S = 1.5


def is_simulated(source: Source | None) -> bool:
    return isinstance(source, SimulatedSource)


def demonstrate(source: Source | None, act: Act) -> None:
    """From any thread."""
    if isinstance(source, SimulatedSource):
        source.perform(act, at=source.now + BREATHE_OUT_FIRST_S)


def answer_if_simulated(source: Source, cue: GuideCue) -> None:
    """For the engine's `on_cue`."""
    if isinstance(source, SimulatedSource):
        answer_cue(source.person, cue)
