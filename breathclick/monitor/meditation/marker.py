"""The meditation marker as it is stored and used. docs/formats/marker.md specifies the file."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from breathclick.core import storage
from breathclick.core.errors import DamagedFileError
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import Floats
from breathclick.monitor.breathing.cycle import Singles

FORMAT = 1
MAX_BYTES = 32 * 1024 * 1024


@dataclass(frozen=True)
class Classifier:
    """A support vector machine with an RBF kernel, and how it did on blocks that it was not fitted on."""

    low: Floats
    span: Floats
    vectors: Floats
    weights: Floats
    bias: float
    gamma: float
    accuracy: float
    better_than_chance: bool

    def distance(self, rows: Floats) -> Floats:
        """From the boundary, positive on the side of meditation."""
        scaled = (rows - self.low) / self.span
        squares = (scaled**2).sum(axis=1)[:, None] - 2 * scaled @ self.vectors.T + (self.vectors**2).sum(axis=1)
        return np.asarray(np.exp(-self.gamma * squares) @ self.weights + self.bias)


@dataclass(frozen=True)
class Marker:
    kind: SensorKind
    breathing: Classifier
    with_eeg: Classifier | None = None

    def depth(self, breath: Floats, eeg: Singles | None) -> float | None:
        """From 0 to 1, by the best classifier that is better than chance and has its signals."""
        choices = [(self.breathing, breath)]
        if self.with_eeg and eeg is not None:
            choices.append((self.with_eeg, np.concatenate([breath, eeg])))
        for classifier, row in sorted(choices, key=lambda choice: -choice[0].accuracy):
            if classifier.better_than_chance and len(row) == len(classifier.low):
                return float(0.5 + 0.5 * np.tanh(classifier.distance(row[None])[0]))
        return None

    def describe(self) -> str:
        parts = [("From breathing", self.breathing), ("With EEG", self.with_eeg)]
        return " ".join(
            f"{name}, the marker was right for {classifier.accuracy:.0%} of the time kept back to test it"
            + (", so it is on." if classifier.better_than_chance else ". That could be chance, so it stays off.")
            for name, classifier in parts
            if classifier
        )


def save_marker(path: Path, marker: Marker) -> None:
    classifiers = {
        name: classifier and {field: np.asarray(value).tolist() for field, value in vars(classifier).items()}
        for name, classifier in (("breathing", marker.breathing), ("with_eeg", marker.with_eeg))
    }
    storage.save(path, json.dumps({"format": FORMAT, "sensor": marker.kind.value, **classifiers}).encode())


def load_marker(path: Path) -> storage.Loaded[Marker]:
    return storage.load(path, lambda content: parse_marker(content, path.name), MAX_BYTES)


def parse_marker(content: bytes, name: str) -> Marker:
    try:
        stored = json.loads(content)
        storage.check_format(stored["format"], FORMAT, name)
        with_eeg = None if stored["with_eeg"] is None else _classifier(stored["with_eeg"])
        return Marker(SensorKind(stored["sensor"]), _classifier(stored["breathing"]), with_eeg)
    except (ValueError, TypeError, KeyError, RecursionError, OverflowError) as error:
        raise DamagedFileError(f"{name} is damaged; let the monitor learn the meditation marker again.") from error


def _classifier(stored: dict[str, Any]) -> Classifier:
    low, span, vectors, weights = (np.array(stored[name], float) for name in ("low", "span", "vectors", "weights"))
    bias, gamma, accuracy = (float(stored[name]) for name in ("bias", "gamma", "accuracy"))
    finite = all(np.isfinite(values).all() for values in (low, span, vectors, weights, bias, gamma, accuracy))
    shaped = low.ndim == weights.ndim == 1 and span.shape == low.shape and vectors.shape == (len(weights), len(low))
    if not (finite and shaped and gamma > 0 and (span > 0).all()):
        raise ValueError
    return Classifier(low, span, vectors, weights, bias, gamma, accuracy, stored["better_than_chance"] is True)
