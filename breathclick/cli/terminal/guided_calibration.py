"""Runs a guided calibration in the terminal."""

import sys
from collections.abc import Sequence
from pathlib import Path

import typer
from rich.console import Console

from breathclick.breath.front_ends import open_front_end
from breathclick.cli.terminal.guide_screen import guide_screen
from breathclick.cli.terminal.progress import progress_bar
from breathclick.core.errors import BreathclickError, SaveError
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.samples import SampleBlock
from breathclick.gestures.calibration.guide import Guide
from breathclick.gestures.calibration.protocol import load_protocol
from breathclick.gestures.calibration.simulated import answer_cue
from breathclick.gestures.calibration.store import Calibrated, CalibrationStore
from breathclick.gestures.calibration.tally import count_trials
from breathclick.gestures.calibration.view import GuideCue, Stage
from breathclick.gestures.profile.loading import profile_path
from breathclick.process.instance import is_running
from breathclick.sensors.catalogue import FAMILIES
from breathclick.sensors.playback import FileSource, SimulatedSource
from breathclick.sensors.source import LowBattery, Source, SourceState
from breathclick.userdata.profiles import open_persons_profile
from breathclick.userdata.settings import load_settings

READ_S = 0.05
INTERRUPTED = 130  # as a shell reports Ctrl+C
CARRY_ON = "Finished trials are kept, and the same command carries on from them."


def source_to_use(spec: str | None, kind: SensorKind | None) -> tuple[str, SensorKind | None]:
    if spec:
        return spec, kind
    settings = load_settings().value
    if not settings.source:
        raise BreathclickError(
            'No sensor has been chosen; give --source, such as mic ("breathclick devices" lists them).'
        )
    return settings.source, kind or settings.sensor


def calibrate_guided(
    source: Source,
    output: str | None,
    gestures: Sequence[Gesture] | None,
    own: Sequence[Gesture],
    *,
    afresh: bool,
    all_trials: bool,
) -> tuple[Calibrated, Path]:
    if not isinstance(source, SimulatedSource | FileSource) and is_running():
        raise BreathclickError(
            'breathclick is running, so every trial would click; calibrate from its menu, or run "breathclick stop".'
        )
    path = profile_path(output) if output else _default_path(source)
    store = CalibrationStore(path, source.kind)
    earlier = store.unfinished()
    guide = Guide(load_protocol(source.kind, own), gestures, () if afresh else earlier, all_trials)
    try:
        _follow(source, guide, store)
    except KeyboardInterrupt:
        store.keep(guide.takes)
        print(f"Stopped. {CARRY_ON}", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
    if guide.view.stage is not Stage.DONE:
        store.keep(guide.takes)
        raise BreathclickError(f"The signal ended before the calibration did; check the sensor. {CARRY_ON}")
    with progress_bar("Learning your gestures"):
        return store.finish(guide.takes), path


def _default_path(source: Source) -> Path:
    """The simulated person must not take the place of the real user."""
    name = "simulated" if isinstance(source, SimulatedSource) else load_settings().value.profile
    return open_persons_profile(name, source.kind).path


def _follow(source: Source, guide: Guide, store: CalibrationStore) -> None:
    front_end, notice = open_front_end(source.kind), FAMILIES[source.spec.partition(":")[0]].warning
    if carried_on := count_trials(guide.takes).total():
        notice = f"Carrying on from {carried_on} finished trials. {notice}".strip()
    with source, guide_screen(Console(stderr=True)) as show:
        while not guide.finished and source.status.state is not SourceState.ENDED:
            cues: list[GuideCue] = []
            for reading in source.read(READ_S):
                if isinstance(reading, SampleBlock) and not reading.is_eeg:
                    cues += guide.push(front_end.push(reading))
                elif isinstance(reading, LowBattery):
                    notice = reading.message
            for cue in cues:
                if isinstance(source, SimulatedSource):
                    answer_cue(source.person, cue)
                if cue.stage is Stage.BRIEFING:
                    notice = ""
                if cue.stage is Stage.CHECKING:
                    show(guide.view, [cue], "")
                    guide.checked(store.check(guide.takes))
                if cue.usable:
                    try:
                        store.keep(guide.takes)
                    except SaveError as error:  # there is time to mend that before the end
                        notice = str(error)
            trouble = "" if source.status.state is SourceState.CONNECTED else source.status.message
            show(guide.view, cues, f"{trouble} {notice}".strip())
