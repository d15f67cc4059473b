"""Inhale, exhale and other on real recordings: breathclick beside Breeze 2's YAMNet. Prints one JSON object.

Heads are fitted on one half of the `phases` files and scored on the other, each way round. They also get speech and
noise as "other", and are tried on different speech and noise. It needs the corpus, YAMNet beside it, and torch.
"""

import csv
import json
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
import torch
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.special import logit
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import f1_score

from breathclick.breath.mic.front_end import MicFrontEnd
from breathclick.breath.mic.hearing import Feature
from breathclick.breath.mic.phases import EXHALE_HOLD_S, Phase, PhaseRule
from breathclick.breath.trace import TRACE_HZ, join_traces
from breathclick.core.folders import shipped_folder
from breathclick.core.inference import Network
from breathclick.core.samples import Floats, SampleBlock
from models.training.corpus import CORPUS

YAMNET = CORPUS.parent / "baselines" / "yamnet.onnx"
RATE_HZ = 16_000
CLIP = 3120  # 0.195 s
OTHER_S = 25  # taken from each recording of speech or noise

Phases = NDArray[np.intp]
Described = tuple[Floats, Floats]  # the middle of each step, and what the method makes of it
Classifier = Callable[[Floats], Floats]


@dataclass(frozen=True)
class MarkedSound:
    sound: Floats
    marks: list[dict[str, str]]

    def phases_at(self, times: Floats) -> Phases:
        phases = np.full(len(times), Phase.OTHER.value)
        for start, end, label in (mark.values() for mark in self.marks):
            phases[(times >= float(start)) & (times < float(end))] = Phase[label.upper()]
        return phases


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read(row: dict[str, str]) -> MarkedSound:
    path = CORPUS / row["file"]
    if row["origin"] == "phases":
        return MarkedSound(soundfile.read(path)[0], rows_of(path.with_suffix(".phases.csv")))
    return MarkedSound(soundfile.read(path, frames=OTHER_S * RATE_HZ)[0], [])


def our_features(sound: Floats) -> Described:
    """In blocks as long as Breeze 2's clips, so that the costs compare."""
    block = SampleBlock(np.arange(len(sound)) / RATE_HZ, sound[:, None], ("sound",), RATE_HZ)
    front_end = MicFrontEnd()
    trace = join_traces([front_end.push(block[first : first + CLIP]) for first in range(0, len(block), CLIP)])
    return trace.times - 0.5 / TRACE_HZ, trace.features


class Yamnet:
    def __init__(self) -> None:
        self._network = Network(YAMNET)
        mel = 1127 * np.log1p(np.fft.rfftfreq(512, 1 / RATE_HZ) / 700)
        edges = np.linspace(1127 * np.log1p(125 / 700), 1127 * np.log1p(7500 / 700), 66)
        self._bands = np.stack([np.interp(mel, edges[n : n + 3], [0, 1, 0]) for n in range(64)], axis=1)

    def __call__(self, sound: Floats) -> Described:
        starts = np.arange(0, len(sound) - CLIP + 1, CLIP)
        return (starts + CLIP / 2) / RATE_HZ, np.array([self._embed(sound[start : start + CLIP]) for start in starts])

    def _embed(self, clip: Floats) -> Floats:
        windows = sliding_window_view(np.tile(clip, 5), 400)[::160] * np.hanning(401)[:-1]
        picture = np.log(np.abs(np.fft.rfft(windows, 512)) @ self._bands + 0.001)
        outputs = self._network.run(audio=picture[None, None].astype(np.float32))
        embedding: Floats = next(output[0] for output in outputs if output.shape[1] == 1024)
        return embedding


def own_chances(features: Floats) -> Floats:
    breath, exhale = features[:, Feature.BREATH], features[:, Feature.EXHALE]
    return np.stack([breath * (1 - exhale), breath * exhale, 1 - breath], axis=1)


def fit_linear_head(features: Floats, phases: Phases) -> Classifier:
    model = LogisticRegression(C=300 / len(phases), fit_intercept=False, max_iter=300).fit(_cues(features), phases)
    return lambda rows: model.predict_proba(_cues(rows))


def _cues(features: Floats) -> Floats:
    """What the network thinks, the loudness, the timbre and a constant, each of about unit size."""
    opinions = logit(np.clip(features[:, : Feature.BREATH_DB], 0.01, 0.99)) / 3
    opinions[:, Feature.EXHALE] *= features[:, Feature.BREATH]
    timbre, loudness = features[:, Feature.TIMBRE :], features[:, Feature.BREATH_DB, None] / 15
    return np.hstack([opinions, loudness, (timbre - timbre.mean(axis=1, keepdims=True)) / 8, np.ones_like(loudness)])


def fit_breeze_head(embeddings: Floats, phases: Phases) -> Classifier:
    torch.manual_seed(0)
    head = torch.nn.Sequential(torch.nn.Linear(1024, 32), torch.nn.SiLU(), torch.nn.Linear(32, len(Phase)))
    optimiser = torch.optim.Adam(head.parameters())
    inputs, targets = torch.tensor(embeddings), torch.tensor(phases)
    for _epoch in range(10):
        for batch in torch.randperm(len(inputs)).split(32):
            optimiser.zero_grad()
            torch.nn.functional.cross_entropy(head(inputs[batch]), targets[batch]).backward()
            optimiser.step()
    return lambda rows: head(torch.tensor(rows)).softmax(dim=1).detach().numpy()


def answers(classify: Classifier, described: Described, hold_s: float) -> tuple[Floats, Phases]:
    """A phase for every 50 ms, whatever the method's own step."""
    times, rows = described
    grid = np.arange(0.1, times[-1], 1 / TRACE_HZ)
    nearest = np.interp(grid, times, np.arange(len(times))).round().astype(int)
    return grid, PhaseRule(hold_s)(classify(rows)[nearest])


def measure(describe: Callable[[Floats], Described], fit: Callable[[Floats, Phases], Classifier]) -> dict[str, object]:
    rows = [row for row in rows_of(CORPUS / "index.csv") if row["sensor"] == "mic" and row["origin"] != "coswara"]
    recordings = [read(row) for row in rows]
    began = time.process_time()
    described = [describe(recording.sound) for recording in recordings]
    cost = (time.process_time() - began) * RATE_HZ / sum(len(recording.sound) for recording in recordings)

    marked = [n for n, row in enumerate(rows) if row["origin"] == "phases"]
    others = {
        use: [n for n, row in enumerate(rows) if row["use"] == use and n not in marked] for use in ("train", "score")
    }
    halves = marked[: len(marked) // 2], marked[len(marked) // 2 :]
    folds = []
    for fitted, scored in (halves, halves[::-1]):
        taught = fitted + others["train"]
        phases = np.concatenate([recordings[n].phases_at(described[n][0]) for n in taught])
        folds.append((fit(np.concatenate([described[n][1] for n in taught]), phases), scored))

    figures: dict[str, object] = {}
    for name, hold_s in (("f1", 0), ("f1_with_hold", EXHALE_HOLD_S)):
        said = [(n, *answers(classify, described[n], hold_s)) for classify, scored in folds for n in scored]
        truth = np.concatenate([recordings[n].phases_at(grid) for n, grid, _ in said])
        f1 = f1_score(truth, np.concatenate([phases for *_, phases in said]), average=None)
        figures[name] = {phase.name.lower(): round(f1[phase], 3) for phase in Phase} | {"macro": round(f1.mean(), 3)}
    false = [answers(classify, described[n], 0)[1] != Phase.OTHER for classify, _ in folds for n in others["score"]]
    return figures | {
        "speech_and_noise_called_breath": round(np.concatenate(false).mean(), 3),
        "core_share": round(cost, 4),
    }


def main() -> None:
    torch.set_num_threads(1)
    ours = {"model_kb": (shipped_folder("models") / "mic-sounds.onnx").stat().st_size // 1000}
    figures = {
        "breathclick": measure(our_features, fit_linear_head) | ours,
        "breathclick_unfitted": measure(our_features, lambda *_: own_chances) | ours,
        "yamnet": measure(Yamnet(), fit_breeze_head) | {"model_kb": YAMNET.stat().st_size // 1000},
    }
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
