"""Estimates whether a sitting improved each mindfulness skill, after Khan et al. 2025.

The only labels are the user's own ratings, and an estimate is shown only once it has proved itself on them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb

import numpy as np

from breathclick.core.samples import Floats
from breathclick.monitor.commands import Skill
from breathclick.monitor.sittings.record import SittingRecord
from breathclick.monitor.sittings.summary import summarise

FEWEST_RATED = 16  # with fewer to test on, even a perfect score could be luck
LUCK_ALLOWED = 0.02
FIRST_TESTED = 6
RIDGE = 0.5
_IMPROVED = "By your breathing, it probably improved."
_NOT_IMPROVED = "By your breathing, it probably stayed as it was, or dipped."


@dataclass(frozen=True)
class Proof:
    """How an estimator did on later sittings than those it learnt from."""

    tested: int
    right: int
    guessed: int  # how many always guessing the commoner answer gets right
    luck: float  # the chance of doing as well with the answers shuffled

    @property
    def holds(self) -> bool:
        return self.right > self.guessed and self.luck <= LUCK_ALLOWED

    @property
    def sentence(self) -> str:
        return (
            f"Estimates were right in {self.right} of {self.tested} later sittings, where guessing gets {self.guessed}."
        )


@dataclass(frozen=True)
class Estimate:
    skill: Skill
    improved: bool | None  # None where nothing may be shown yet
    words: str  # the estimate, or what is still needed


def proof_of(estimates: Sequence[bool], truths: Sequence[bool]) -> Proof:
    """Beating the commoner answer alone happens by luck too often, so Fisher's exact test must agree."""
    count, said, true = len(truths), sum(estimates), sum(truths)
    both = sum(estimate and truth for estimate, truth in zip(estimates, truths, strict=True))
    luck = sum(comb(true, n) * comb(count - true, said - n) for n in range(both, said + 1)) / comb(count, said)
    return Proof(count, count - said - true + 2 * both, max(true, count - true), luck)


def proven_estimate(skill: Skill, improved: bool, proof: Proof) -> Estimate:
    verdict = _IMPROVED if improved else _NOT_IMPROVED
    return Estimate(skill, improved, f"{verdict} {proof.sentence}")


def light_estimates(earlier: Sequence[SittingRecord], record: SittingRecord) -> list[Estimate]:
    """From a few features of the breathing, with no need for the `train` extra."""
    described = [(past.about, _features(past)) for past in earlier if past.about.after]
    own = _features(record)
    estimates = []
    for skill in Skill:
        rated = [(row, label) for about, row in described if row and (label := about.improved(skill)) is not None]
        estimates.append(_estimate(skill, np.array([row for row, _ in rated]), [label for _, label in rated], own))
    return estimates


def _estimate(skill: Skill, rows: Floats, labels: list[bool], own: list[float] | None) -> Estimate:
    missing = FEWEST_RATED - len(labels)
    if missing == 1:
        return Estimate(skill, None, "An estimate needs 1 more clear sitting, rated before and after.")
    if missing > 1:
        return Estimate(skill, None, f"An estimate needs {missing} more clear sittings, rated before and after.")
    if len(set(labels[FIRST_TESTED:])) < 2:
        return Estimate(skill, None, "An estimate needs more sittings of both kinds: some that helped, and some not.")
    each_from_earlier = [_predict(rows[:n], labels[:n], rows[n]) for n in range(FIRST_TESTED, len(labels))]
    proof = proof_of(each_from_earlier, labels[FIRST_TESTED:])
    if not proof.holds:
        return Estimate(skill, None, f"No estimate yet. {proof.sentence} More rated sittings may change that.")
    if own is None:
        return Estimate(skill, None, "This sitting is too short or unclear for an estimate.")
    return proven_estimate(skill, _predict(rows, labels, np.array(own)), proof)


def _predict(rows: Floats, labels: Sequence[bool], unseen: Floats) -> bool:
    """A linear discriminant, shrunk because there are hardly more sittings than features."""
    if len(set(labels)) == 1:
        return labels[0]
    scale, improved = rows.std(axis=0) + 1e-9, np.array(labels)
    rows, unseen = rows / scale, unseen / scale
    yes, no = rows[improved].mean(axis=0), rows[~improved].mean(axis=0)
    within = rows - np.where(improved[:, None], yes, no)
    weights = np.linalg.solve(within.T @ within / len(rows) + RIDGE * np.eye(rows.shape[1]), yes - no)
    return bool((unseen - (yes + no) / 2) @ weights > 0)


def _features(record: SittingRecord) -> list[float] | None:
    summary = summarise(record.readings)
    if not (figures := summary.figures):
        return None
    depths = [reading.depth for reading in record.readings if reading.depth]
    return [
        float(np.log(figures.mean_rate)),
        float(np.log(figures.last_rate / figures.first_rate)),
        figures.slow_s / summary.duration_s,
        figures.steadiness or 0,
        1 if figures.stillness is None else figures.stillness,
        float(np.std(np.log(depths))) if depths else 0,
    ]
