"""Trains Khan et al.'s ResNet-1D with a GRU on one user's rated sittings. Only this needs the `train` extra."""

import io
import math
import warnings
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import onnx
import torch
from torch import nn

from breathclick.core.errors import BreathclickError
from breathclick.monitor.commands import Skill
from breathclick.monitor.meditation.skills import FEWEST_RATED, proof_of
from breathclick.monitor.meditation.skills_network import METADATA_KEY, metadata_of, segments_of, vote
from breathclick.monitor.sittings.record import SittingRecord

WIDTHS = (16, 16, 16, 24, 24, 32, 32, 48, 48)  # of the stem and the eight blocks
HIDDEN = 128
BATCH = 16
EPOCHS, FEWEST_STEPS = 50, 100
MOST_NOISE = 0.3
LEARNING_RATE = 1e-3  # ten times the paper's, because one user's sittings make few steps


class _Block(nn.Module):
    def __init__(self, inputs: int, outputs: int, stride: int) -> None:
        super().__init__()
        self.path = nn.Sequential(
            *_convolution(inputs, outputs, 5, stride), nn.Hardswish(), *_convolution(outputs, outputs)
        )
        same = inputs == outputs and stride == 1
        self.shortcut = nn.Identity() if same else nn.Sequential(*_convolution(inputs, outputs, 1, stride))

    def forward(self, signal: torch.Tensor) -> torch.Tensor:
        return nn.functional.hardswish(self.path(signal) + self.shortcut(signal))


class _ResNetGru(nn.Module):
    def __init__(self, channels: int) -> None:
        super().__init__()
        blocks = (_Block(inputs, outputs, 2 - n % 2) for n, (inputs, outputs) in enumerate(pairwise(WIDTHS)))
        self.resnet = nn.Sequential(*_convolution(channels, WIDTHS[0], 15, 5), nn.Hardswish(), *blocks)
        self.gru = nn.GRU(WIDTHS[-1], HIDDEN, batch_first=True)
        self.head = nn.Linear(HIDDEN, len(Skill))

    def forward(self, segments: torch.Tensor) -> torch.Tensor:
        steps, _ = self.gru(self.resnet(segments).transpose(1, 2))
        logits: torch.Tensor = self.head(steps.mean(dim=1))
        return logits


def _convolution(inputs: int, outputs: int, size: int = 5, stride: int = 1) -> tuple[nn.Module, nn.Module]:
    return nn.Conv1d(inputs, outputs, size, stride, size // 2, bias=False), nn.BatchNorm1d(outputs)


def train_skills_network(
    records: Sequence[SittingRecord], progress: Callable[[float], None] = lambda _share: None
) -> bytes:
    """The ONNX file. It learns from the earlier half of the rated sittings, and is tested on the later half."""
    rated = [record for record in records if any(record.about.improved(skill) is not None for skill in Skill)]
    rated = [record for record in rated if record.about.kind is rated[-1].about.kind and len(segments_of(record))]
    if len(rated) < FEWEST_RATED:
        raise BreathclickError(
            f"The network needs {FEWEST_RATED} clear sittings of two minutes or more, rated before and after, "
            f"and there are {len(rated)}; sit with ratings switched on."
        )
    earlier, later = rated[: len(rated) // 2], rated[len(rated) // 2 :]
    network = _fit(earlier, progress)
    with torch.no_grad():
        votes = [vote(network(torch.from_numpy(segments_of(record))).numpy()) for record in later]
    proofs = {}
    for skill in Skill:
        truths = [record.about.improved(skill) for record in later]
        estimates = [said[skill] for said, truth in zip(votes, truths, strict=True) if truth is not None]
        proofs[skill] = proof_of(estimates, [truth for truth in truths if truth is not None])
    metadata = metadata_of(rated[-1].about.kind, earlier[-1].about.began, proofs)
    return _exported(network, torch.from_numpy(segments_of(rated[-1])[:1]), metadata)


def _fit(records: Sequence[SittingRecord], progress: Callable[[float], None]) -> _ResNetGru:
    torch.set_num_threads(1)
    torch.manual_seed(0)
    parts = [segments_of(record) for record in records]
    segments = torch.from_numpy(np.concatenate(parts))
    answers = np.array([[record.about.improved(skill) for skill in Skill] for record in records], np.float32)
    labels = torch.from_numpy(np.repeat(answers, [len(part) for part in parts], axis=0))  # NaN where unrated
    # Both answers weigh the same, as they do after the paper's resampling.
    weights = sum(((labels == answer) / (labels == answer).sum(0).clamp(min=1) for answer in (0, 1)), torch.zeros(1))
    epochs = max(EPOCHS, FEWEST_STEPS // math.ceil(len(segments) / BATCH))
    network = _ResNetGru(segments.shape[1])
    optimiser = torch.optim.Adam(network.parameters(), LEARNING_RATE)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, epochs)
    for epoch in range(epochs):
        for batch in torch.split(torch.randperm(len(segments)), BATCH):
            varied = torch.stack([_worn_anew(segment) for segment in segments[batch]])
            loss = nn.functional.binary_cross_entropy_with_logits(
                network(varied), labels[batch].nan_to_num(), weights[batch], reduction="sum"
            )
            optimiser.zero_grad()
            torch.autograd.backward(loss)
            optimiser.step()
        schedule.step()
        progress((epoch + 1) / epochs)
    return network.eval()


def _worn_anew(segment: torch.Tensor) -> torch.Tensor:
    """Turned, shifted and noisier. Or the network would know each of its few sittings by how the sensor lay."""
    channels, frames = segment.shape
    turn = torch.linalg.svd(torch.randn(channels, channels)).U * torch.randn(channels, 1).sign()
    turned: torch.Tensor = turn @ segment.roll(int(torch.randint(frames, ())), 1)
    return turned + MOST_NOISE * torch.rand(()) * torch.randn_like(turned)


def _exported(network: _ResNetGru, example: torch.Tensor, metadata: str) -> bytes:
    file = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # the exporter's advice is for programmers
        torch.onnx.export(
            network,
            (example,),
            file,  # type: ignore[arg-type]
            input_names=["segments"],
            output_names=["logits"],
            dynamic_axes={"segments": {0: "segments"}, "logits": {0: "segments"}},
            dynamo=False,
        )
    model = onnx.load_from_string(file.getvalue())
    onnx.helper.set_model_props(model, {METADATA_KEY: metadata})
    return bytes(model.SerializeToString())
