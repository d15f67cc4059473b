"""Runs the matcher, the network that weighs the encoder's steps against one person's templates."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from breathclick.core.inference import StreamingNetwork
from breathclick.core.kinds import Gesture
from breathclick.core.samples import Floats
from breathclick.gestures.activity import SPANS, ActivityMeter
from breathclick.gestures.encoder import Encoded, log_odds
from breathclick.gestures.heads import QUICK_ROW, ROWS, STEPS_PER_UNIT, RowAnswer
from breathclick.gestures.kinds import KindDesign
from breathclick.gestures.profile.fit import Example, Fit
from breathclick.gestures.templates import POINTS, TemplateScorer

UNDER_WAY = ROWS  # the output after the rows': a gesture has been begun, and is not over
MOST_TRIALS = 5  # the matcher trusts a template no more for having more
USUAL_STEPS = 40
MOST_STEPS_AT_ONCE = 1024  # bounds the memory that a long block takes
EXAMPLE_REACH = 0.06  # in cosine distance between contexts


class RowFact(IntEnum):
    """What the matcher is told about each row. Without a template, only the second and third are ever not zero."""

    KNOWN = 0
    STANDARD = 1
    QUICK = 2
    LOG_LENGTH = 3
    FEWNESS = 4
    SCATTER = 5
    REST_MEAN = 6
    REST_BEST = 7


@dataclass(frozen=True)
class Matched:
    """What the matcher says at each step of `encoded`. The times are those of the breaths, in seconds."""

    encoded: Encoded
    logits: Floats  # [steps, outputs]: each row's pattern has just ended, and then UNDER_WAY
    hidden: NDArray[np.float32]  # [steps, outputs, width]: the network's last layer, and the person's activity
    starts: Floats  # [steps, ROWS], as are the next two
    ends: Floats
    last_breaths: Floats
    counts: NDArray[np.intp]  # the breaths made so far, if a gesture is under way
    shifts: Floats | float = 0.0  # of the gestures' log-odds, by the person's corrections

    @cached_property
    def odds(self) -> Floats:
        """[steps, gestures]: the log-odds that each has just ended."""
        return log_odds(np.column_stack([np.zeros(len(self.logits)), self.logits[:, :QUICK_ROW]])) + self.shifts

    def adapted(self, last_layer: Floats | None) -> "Matched":
        if last_layer is None:
            return self
        return replace(self, logits=self.logits + (self.hidden * last_layer[:, :-1]).sum(axis=2) + last_layer[:, -1])


def row_facts(fit: Fit) -> Floats:
    facts = np.zeros((ROWS, len(RowFact)))
    facts[:, RowFact.STANDARD] = [*(gesture not in fit.unusual for gesture in Gesture), True]
    facts[QUICK_ROW, RowFact.QUICK] = 1
    for row, template in enumerate([*map(fit.templates.get, Gesture), fit.quick]):
        if template:
            facts[row, RowFact.KNOWN] = 1
            facts[row, RowFact.LOG_LENGTH] = np.log(template.steps / STEPS_PER_UNIT)
            facts[row, RowFact.FEWNESS] = 1 / min(template.trials, MOST_TRIALS)
            facts[row, RowFact.SCATTER] = 3 * template.scatter
            facts[row, RowFact.REST_MEAN :] = template.rest_scores
    return facts


class Matcher:
    """One stream. Any split into blocks gives the same answers."""

    def __init__(self, design: KindDesign, fit: Fit) -> None:
        self._design, self._fit = design, fit
        self._network = StreamingNetwork(f"{design.kind}-matcher")
        self._facts = row_facts(fit)
        self._known = self._facts[:, RowFact.KNOWN] > 0
        templates = [template for template in (*map(fit.templates.get, Gesture), fit.quick) if template]
        self._scorer = TemplateScorer(templates, fit.metric) if templates and fit.metric is not None else None
        self._meter = ActivityMeter(fit.activity) if fit.activity else None
        lengths = np.where(self._known, STEPS_PER_UNIT * np.exp(self._facts[:, RowFact.LOG_LENGTH]), USUAL_STEPS)
        self._lengths = np.append(lengths, USUAL_STEPS)

    def push(self, encoded: Encoded) -> Matched:
        firsts = range(0, len(encoded), MOST_STEPS_AT_ONCE)
        parts = zip(*(self._run(encoded[first : first + MOST_STEPS_AT_ONCE]) for first in firsts), strict=True)
        rows, counts, hidden = (np.concatenate(part, axis=-2) for part in parts)
        under_way = np.logaddexp.reduce(counts[:, 1:], axis=1) - counts[:, 0]
        hidden = np.concatenate([hidden, hidden.mean(axis=0, keepdims=True)]).transpose(1, 0, 2)
        times = encoded.times[:, None] - self._design.late_s - self._design.unit_s * np.maximum(rows.T, 0)
        return Matched(
            encoded,
            np.column_stack([rows.T[RowAnswer.LOGIT], under_way]).astype(np.float64),
            np.concatenate([hidden, self._activity(encoded, rows)], axis=2, dtype=np.float32),
            times[RowAnswer.SINCE_START],
            times[RowAnswer.SINCE_END],
            times[RowAnswer.SINCE_LAST_BREATH],
            1 + counts[:, 1:].argmax(axis=1),
            _shifts(self._fit.examples, encoded.context.astype(np.float64)) if self._fit.examples else 0.0,
        ).adapted(self._fit.last_layer)

    def _activity(self, encoded: Encoded, rows: NDArray[np.float32]) -> Floats:
        if not self._meter:
            return np.zeros((len(encoded), ROWS + 1, SPANS))
        since_ends = np.zeros((len(encoded), ROWS + 1))
        since_ends[:, :QUICK_ROW] = STEPS_PER_UNIT * rows[:QUICK_ROW, :, RowAnswer.SINCE_END].T
        return self._meter.push(encoded.channels, since_ends, self._lengths)

    def _run(self, encoded: Encoded) -> list[np.ndarray]:
        scores = np.zeros((ROWS, len(encoded), 2 * POINTS), np.float32)
        if self._scorer:
            scores[self._known] = np.concatenate(self._scorer.push(encoded.embedding), axis=1).transpose(0, 2, 1)
        return self._network.push(scores=scores, context=encoded.context, facts=self._facts)


def unit_length(vectors: Floats) -> Floats:
    units: Floats = vectors / (np.linalg.norm(vectors, axis=-1, keepdims=True) + 1e-9)
    return units


def _shifts(examples: tuple[Example, ...], context: Floats) -> Floats:
    """[steps, gestures] to add to the log-odds. The strongest example counts on each side, so many do not pile up."""
    nearness = np.exp((unit_length(context) @ np.array([one.context for one in examples]).T - 1) / EXAMPLE_REACH)
    columns = []
    for shifts in np.array([one.shifts for one in examples]).T:
        pulls = nearness[:, shifts != 0] * shifts[shifts != 0]
        columns.append(pulls.max(axis=1, initial=0) + pulls.min(axis=1, initial=0))
    return np.column_stack(columns)
