"""Scores breathclick on a folder of recordings with marks, and prints one JSON object. See docs/benchmarks.md."""

import argparse
import json
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from benchmarks.score.folders import people_in, scored_rows
from benchmarks.score.gestures import Figures, Scorer
from benchmarks.score.program import THIS_CHECKOUT, Program
from benchmarks.score.rate import rate_figures, true_rates
from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.process.supervisor import USER_MISTAKE


def score(arguments: Sequence[str]) -> Figures:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.score", description=__doc__)
    parser.add_argument("task", choices=("gestures", "switch", "rate"))
    parser.add_argument("sensor", choices=[kind.value for kind in SensorKind])
    parser.add_argument("folder", type=Path, help="one person's, or one that holds a folder for each person")
    parser.add_argument("--trials", type=int, help="calibrate on only this many of each gesture; 0 for no calibration")
    parser.add_argument("--idle", type=Path, metavar="CORPUS", help="also count false events in its idle recordings")
    parser.add_argument("--only", metavar="NAME", help="score only the recording of this name in each folder")
    parser.add_argument("--marks", metavar="NAME", help="with --only: use NAME.marks.csv for it")
    parser.add_argument("--recogniser", help="as `breathclick detect` takes it")
    parser.add_argument("--command", type=shlex.split, default=THIS_CHECKOUT, help="another breathclick to score")
    parser.add_argument("--jobs", type=int, default=2, help="how many people are scored at once")
    asked = parser.parse_args(arguments)
    if (asked.trials or 0) < 0 or asked.jobs < 1:
        parser.error("--trials must be 0 or more, and --jobs 1 or more")
    if asked.marks and not asked.only:
        parser.error("--marks needs --only, to say which recording they are for")
    program, folder = Program(asked.sensor, asked.command, asked.recogniser), asked.folder.resolve()
    if asked.task == "rate":
        truths = true_rates(folder, asked.sensor)
        return rate_figures(truths, program.rates([truth.recording for truth in truths]))
    scorer, people = Scorer(program, asked.trials, asked.jobs), people_in(folder, asked.only, asked.marks)
    if asked.task == "switch":
        return scorer.switch(people)
    return scorer.gestures(people, scored_rows(asked.idle.resolve(), asked.sensor) if asked.idle else ())


if __name__ == "__main__":
    try:
        figures = score(sys.argv[1:])
    except BreathclickError as mistake:
        print(mistake, file=sys.stderr)
        sys.exit(USER_MISTAKE)
    print(json.dumps({name: round(value, 3) if isinstance(value, float) else value for name, value in figures.items()}))
