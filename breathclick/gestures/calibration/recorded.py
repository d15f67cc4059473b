"""Calibration from a recording and its marks."""

from collections.abc import Callable, Iterator
from pathlib import Path

from breathclick.breath.front_ends import trace_of
from breathclick.core.errors import BreathclickError
from breathclick.core.samples import SampleBlock
from breathclick.gestures.calibration.store import NotLearntError, setbacks, stored_profile
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.profile.loading import save_profile
from breathclick.gestures.profile.profile import Profile, Take
from breathclick.recordings.marks import read_marks
from breathclick.recordings.recording import Recording

MAX_HOURS = 3  # the profile keeps the whole trace, and fitting holds it in memory
READING_SHARE = 0.3  # of the work; the rest is fitting


def calibrate_from(
    recording: Recording, marks_path: Path, output: Path, show_progress: Callable[[float], None] = lambda _share: None
) -> Profile:
    """Writes the profile only once everything else has gone well."""
    marks = read_marks(marks_path)
    trials = [mark for mark in marks if mark.gesture]
    if not trials:
        raise BreathclickError(f"{marks_path} marks no gesture; add a row such as 60.8,67.5,single for each trial.")
    previous = stored_profile(output, recording.kind) or Profile(recording.kind)

    def blocks() -> Iterator[SampleBlock]:
        for block in recording.blocks():
            if block.times[-1] > MAX_HOURS * 3600:
                raise BreathclickError(f"{recording.name} is over {MAX_HOURS} hours long; cut out the calibration.")
            show_progress(READING_SHARE * recording.progress)
            yield block

    trace = trace_of(recording.kind, blocks())
    length_s = float(trace.times.max(initial=0))
    late = [mark for mark in trials if mark.start > length_s]
    if len(late) == len(trials):
        raise BreathclickError(
            f"The trials in {marks_path} lie after the end of {recording.name} at {length_s:.0f} s; "
            "check that the two belong together and that the marks are in seconds."
        )
    if late:
        recording.notes.append(f"{len(late)} trials lie after the end of {recording.name}, and were left out.")
    profile = fit_profile(recording.kind, [Take(trace, tuple(mark for mark in marks if mark.start <= length_s))])
    if lost := setbacks(previous, profile):
        raise NotLearntError(lost)
    save_profile(output, profile)
    return profile
