"""How fast gestures are found and profiles are fitted, on simulated people. Prints one JSON object.

All times are CPU time, on one thread.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from breathclick.breath.front_ends import trace_of
from breathclick.breath.trace import TRACE_HZ, Trace
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.gestures.pipeline import open_recogniser
from breathclick.gestures.profile.loading import load_profile
from breathclick.gestures.profile.profile import Profile
from breathclick.recordings.marks import write_marks
from breathclick.recordings.reader import open_recording
from breathclick.recordings.writer import RecordingWriter, write_recording
from breathclick.simulation.person import SimulatedPerson
from breathclick.simulation.takes import calibration_take

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
GESTURE_EVERY_S = 30
COMPARED_S = 600
LIVE_BLOCK_S = 0.25  # BreathNet's own step, so that neither recogniser is called for nothing
REPEATS = 3


def command_cost(*words: object) -> tuple[float, str]:
    """The CPU seconds of a whole `breathclick` command, start-up included, and what it printed."""
    before = os.times()
    command = [sys.executable, "-m", "breathclick", *map(str, words)]
    done = subprocess.run(command, env=os.environ | ONE_THREAD, stdout=subprocess.PIPE, text=True, check=True)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system, done.stdout


def record_use(path: Path, kind: SensorKind, seconds: int) -> int:
    """Returns the number of gestures in it."""
    person, count = SimulatedPerson(kind, wearing=1), seconds // GESTURE_EVERY_S
    with RecordingWriter(path, kind) as writer:
        for number in range(count):
            person.perform(list(Gesture)[number % len(Gesture)], at=person.now + 10)
            writer.write(person.advance(GESTURE_EVERY_S))
    return count


def recogniser_cost(trace: Trace, profile: Profile | None, name: str, block_s: float) -> float:
    """CPU microseconds for each second of signal, at the best of a few runs."""
    frames, costs = round(block_s * TRACE_HZ), []
    blocks = [trace[first : first + frames] for first in range(0, len(trace), frames)]
    for _ in range(REPEATS):
        recogniser = open_recogniser(SensorKind.BAND, profile, name)
        began = time.process_time()
        for block in blocks:
            recogniser.push(block)
        costs.append(time.process_time() - began)
    return min(costs) * 1e6 * TRACE_HZ / len(trace)


def against_breathnet(recording: Path, profile: Profile) -> dict[str, dict[str, float]]:
    trace = trace_of(SensorKind.BAND, open_recording(recording).blocks())[: COMPARED_S * TRACE_HZ]
    figures = {}
    for use, block_s in (("file", COMPARED_S), ("live", LIVE_BLOCK_S)):
        ours = recogniser_cost(trace, profile, "default", block_s)
        theirs = recogniser_cost(trace, None, "breathnet", block_s)
        figures[use] = {
            "default_us_per_s": round(ours),
            "breathnet_us_per_s": round(theirs),
            "times_cheaper": round(theirs / ours, 1),
        }
    return figures


def measure(kind: SensorKind, folder: Path) -> dict[str, object]:
    suffix, seconds = (".flac", 600) if kind is SensorKind.MIC else (".csv.gz", 3600)
    calibration, use = folder / f"{kind}-calibration{suffix}", folder / f"{kind}-use{suffix}"
    marks, profile = folder / f"{kind}.marks.csv", folder / f"{kind}.profile"
    block, trials = calibration_take(kind, 0)
    write_recording(calibration, kind, block)
    write_marks(marks, trials)
    made = record_use(use, kind, seconds)

    fit_s, _ = command_cost("calibrate", "--recording", calibration, "--marks", marks, "--output", profile)
    detect_s, events = min(command_cost("detect", "--profile", profile, "--json", use) for _ in range(REPEATS))
    figures: dict[str, object] = {
        "calibrate_s": round(fit_s, 1),
        "signal_s": seconds,
        "detect_s": round(detect_s, 2),
        "times_real_time": round(seconds / detect_s),
        "gestures": made,
        "events": len(events.splitlines()),
    }
    if kind is SensorKind.BAND:
        figures |= against_breathnet(use, load_profile(profile).value)
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", type=SensorKind, default=list(SensorKind))
    with tempfile.TemporaryDirectory() as folder:
        print(json.dumps({kind: measure(kind, Path(folder)) for kind in parser.parse_args().kinds}))


if __name__ == "__main__":
    main()
