"""How often ordinary breathing would press the quick switch, on the corpus's quiet real recordings.

    python benchmarks/quick_switch.py [band|accel]

Every quick breath counts, though an open scanner ignores some, so this is an upper bound on its false selections.
"""

import argparse
import csv
import json
import tempfile
from collections import Counter
from itertools import cycle
from pathlib import Path

from breathclick.breath.front_ends import trace_of
from breathclick.core.events import QuickBreath
from breathclick.core.kinds import SensorKind
from breathclick.gestures.calibration.recorded import calibrate_from
from breathclick.gestures.pipeline import open_recogniser
from breathclick.gestures.profile.profile import Profile
from breathclick.recordings.reader import open_recording
from models.training.corpus import CORPUS


def profile_of(person: Path, kind: SensorKind) -> Profile:
    with tempfile.TemporaryDirectory() as scratch:
        recording = open_recording(person / "calibration.csv.gz", kind)
        return calibrate_from(recording, person / "calibration.marks.csv", Path(scratch, "person.profile"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sensor", nargs="?", choices=["band", "accel"], default="band")
    parser.add_argument("--data", type=Path, default=CORPUS)
    options = parser.parse_args()
    kind = SensorKind(options.sensor)
    with (options.data / "index.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["sensor"] == kind and row["use"] == "score"]
    rows = [row for row in rows if row["idle"] == "quiet"]
    profiles = [profile_of(person, kind) for person in sorted((options.data / "gestures" / kind).iterdir())]
    presses: Counter[str] = Counter()
    seconds: Counter[str] = Counter()
    for row, profile in zip(rows, cycle(profiles)):
        trace = trace_of(kind, open_recording(options.data / row["file"], kind).blocks())
        count = sum(isinstance(seen, QuickBreath) for seen in open_recogniser(kind, profile).push(trace))
        for group in ("all", row["origin"]):
            presses[group] += count
            seconds[group] += int(row["seconds"])
    per_minute = {group: round(60 * presses[group] / seconds[group], 3) for group in seconds}
    print(json.dumps({"hours": round(seconds["all"] / 3600, 1), "false_per_min": per_minute}))


if __name__ == "__main__":
    main()
