"""The skills estimators and the meditation marker: `python -m benchmarks.mindfulness`. Prints one JSON object.

Sittings are simulated, with a planted effect or with shuffled labels. The network needs the `train` extra, and the
EEG figures need the corpus.
"""

import argparse
import json
from pathlib import Path

import numpy as np

from breathclick.core.kinds import SensorKind
from breathclick.core.samples import Floats
from breathclick.monitor.commands import Practice, Skill
from breathclick.monitor.meditation.eeg import WINDOW_S, EegTracker
from breathclick.monitor.meditation.marker_fitting import (
    features_of,
    fit_and_test,
    fit_classifier,
    judged,
    learn_marker,
)
from breathclick.monitor.meditation.skills import light_estimates
from breathclick.monitor.meditation.skills_network import parse_skills_network
from breathclick.monitor.meditation.skills_training import train_skills_network
from breathclick.monitor.meditation.stockwell import BREATH_WINDOW_S
from breathclick.monitor.sittings.record import SittingRecord
from breathclick.recordings.reader import open_eeg
from models.training.corpus import CORPUS
from tests.rigs.sittings import rated_sittings, simulated_sitting, with_shuffled_ratings

PEOPLE = range(5, 9)  # other people than those that the estimators were developed on
SITTINGS = 24


def light_speaks(records: list[SittingRecord]) -> bool:
    return light_estimates(records, records[-1])[0].improved is not None


def network_speaks(records: list[SittingRecord]) -> bool:
    return parse_skills_network(train_skills_network(records), "network").proofs[Skill.CLARITY].holds


def share(answers: list[bool]) -> str:
    return f"{sum(answers)} of {len(answers)}"


def skills() -> dict[str, str]:
    people = [rated_sittings(SITTINGS, (SensorKind.BAND, SensorKind.ACCEL)[seed % 2], seed) for seed in PEOPLE]
    return {
        "light_on_planted": share([light_speaks(records) for records in people]),
        "light_on_shuffled": share([light_speaks(with_shuffled_ratings(r, n)) for r in people for n in range(50)]),
        "network_on_planted": share([network_speaks(records) for records in people]),
        "network_on_shuffled": share([network_speaks(with_shuffled_ratings(r, n)) for n, r in enumerate(people)]),
    }


def marker() -> dict[str, object]:
    planted, alike, shuffled = [], [], []
    for seed in PEOPLE:
        listening = simulated_sitting(14, 600, 0, seed=seed, practice=Practice.LISTENING)
        meditating = simulated_sitting(11, 600, 1, seed=seed)
        planted.append(learn_marker([listening, meditating]).breathing)
        alike.append(learn_marker([listening, simulated_sitting(14, 600, 2, seed=seed)]).breathing)
        rows = [features_of(record) for record in (listening, meditating)]
        blocks = np.concatenate([part[: 16 * BREATH_WINDOW_S] for part in rows]).reshape(32, BREATH_WINDOW_S, -1)
        for shuffle in range(5):
            first, second = np.random.default_rng([seed, shuffle]).permutation(blocks).reshape(2, -1, blocks.shape[2])
            shuffled.append(fit_and_test((first, second), BREATH_WINDOW_S))
    return {
        name: {
            "on": share([one.better_than_chance for one in fits]),
            "accuracy": round(np.mean([one.accuracy for one in fits]), 2),
        }
        for name, fits in (("planted", planted), ("no_effect", alike), ("shuffled", shuffled))
    }


def eeg(data: Path) -> dict[str, object]:
    """Relaxed against concentrating: fitted on each person's first takes, and scored on their second takes."""

    def features(person: str, state: str, take: int) -> Floats:
        tracker, blocks = EegTracker(), open_eeg(data / f"eeg/{person}-{state}-{take}.csv.gz").blocks()
        return np.array([second.features for block in blocks for second in tracker.push(block)], float)

    figures: dict[str, object] = {}
    for person in sorted({path.name.partition("-")[0] for path in (data / "eeg").iterdir()}):
        first, second = ((features(person, "concentrating", n), features(person, "relaxed", n)) for n in (1, 2))
        result = judged(fit_classifier(first), second, 2 * WINDOW_S)
        seconds = [len(rows) for rows in (*first, *second)]
        figures[person] = {"accuracy": round(result.accuracy, 2), "on": result.better_than_chance, "clean_s": seconds}
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=CORPUS)
    options = parser.parse_args()
    print(json.dumps({"skills": skills(), "marker": marker(), "eeg": eeg(options.data)}))


if __name__ == "__main__":
    main()
