"""How long a guided calibration takes simulated people 0 to 11, and how well they are heard afterwards.

    python benchmarks/calibration.py

The last line is JSON. The minutes run from the first sample until the profile is ready, with every fit counted at the
CPU time that it took.
"""

import argparse
import json
import statistics
import time

from breathclick.breath.front_ends import open_front_end
from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.gestures.calibration.guide import Guide
from breathclick.gestures.calibration.protocol import load_protocol
from breathclick.gestures.calibration.simulated import answer_cue
from breathclick.gestures.calibration.tally import count_trials
from breathclick.gestures.calibration.view import Stage
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.pipeline import Pipeline
from breathclick.gestures.profile.profile import Profile
from breathclick.simulation.person import SimulatedPerson
from breathclick.simulation.takes import scripted_take

STEP_S = 0.5
ROUNDS = 3  # of the four gestures, on another day


def calibrate(kind: SensorKind, seed: int) -> tuple[Profile, float]:
    """The profile, and the seconds that it took."""
    person, front_end, guide = SimulatedPerson(kind, seed), open_front_end(kind), Guide(load_protocol(kind))
    fitting_s = 0.0

    def fit() -> Profile:
        nonlocal fitting_s
        began = time.process_time()
        try:
            return fit_profile(kind, guide.takes)
        except BreathclickError:
            return Profile(kind)
        finally:
            fitting_s += time.process_time() - began

    while not guide.finished:
        for cue in guide.push(front_end.push(person.advance(STEP_S))):
            answer_cue(person, cue)
            if cue.stage is Stage.CHECKING:
                guide.checked(fit().reports)
    return fit(), person.now + fitting_s


def outcome(profile: Profile, seed: int) -> tuple[int, int]:
    """The gestures that were heard rightly, and the other events."""
    block, marks = scripted_take(profile.kind, seed, list(Gesture) * ROUNDS)
    events = list(Pipeline(profile.kind, profile).events_in([block]))
    right = sum(
        any(e.gesture == mark.label and mark.start < e.emitted < mark.end + 3 for e in events) for mark in marks
    )
    return right, len(events) - right


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--people", type=int, default=12)
    people, figures = range(parser.parse_args().people), dict[str, float]()
    for kind in (SensorKind.MIC, SensorKind.BAND):
        rows = []
        for seed in people:
            profile, seconds = calibrate(kind, seed)
            rows.append((seconds / 60, count_trials(profile.takes).total(), *outcome(profile, seed)))
            print(
                "{} person {}: {:.1f} min, {} trials; then {} right, {} wrong".format(kind, seed, *rows[-1]), flush=True
            )
        minutes, trials, right, wrong = zip(*rows, strict=True)
        figures |= {
            f"minutes_{kind}": round(statistics.median(minutes), 2),
            f"longest_minutes_{kind}": round(max(minutes), 2),
            f"trials_{kind}": statistics.median(trials),
            f"heard_{kind}": round(sum(right) / (len(rows) * ROUNDS * len(Gesture)), 3),
            f"wrong_{kind}": sum(wrong),
        }
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
