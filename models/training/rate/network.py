"""The network that turns a window of signal into a hand that goes round once a breath, and its training."""

import argparse
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from torch import nn

from breathclick.monitor.breathing.cycle import POINTS

Batch = tuple[np.ndarray, np.ndarray, np.ndarray]  # inputs, the true hands, and where those are known

WIDTH = 24
DILATIONS = (1, 2, 4, 8, 16, 3, 1)  # each moment sees 15 s to either side


class CycleNetwork(nn.Module):
    def __init__(self, channels: int) -> None:
        super().__init__()
        self.stem = nn.Sequential(nn.Conv1d(channels, WIDTH, 12, stride=2, padding=5), nn.ReLU())
        self.layers = nn.ModuleList(
            nn.Sequential(nn.Conv1d(WIDTH, WIDTH, 3, padding=step, dilation=step), nn.BatchNorm1d(WIDTH), nn.ReLU())
            for step in DILATIONS
        )
        self.head = nn.Conv1d(WIDTH, 2, 3, padding=1)

    def forward(self, curves: torch.Tensor) -> torch.Tensor:
        hidden = self.stem(curves)
        for layer in self.layers:
            hidden = hidden + layer(hidden)
        hands: torch.Tensor = self.head(hidden)
        return hands


def train(
    name: str, steps: int, batches: Callable[[Generator], Callable[[int], Batch]], *, either_way: bool = False
) -> None:
    """The body of a training script. With `either_way`, a hand that is half a turn out all along is right too."""
    parser = argparse.ArgumentParser(description=f"Trains models/{name}.onnx.")
    parser.add_argument("--output", type=Path, default=Path(__file__).parents[2] / f"{name}.onnx")
    parser.add_argument("--steps", type=int, default=steps)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(options.seed)
    batch = batches(np.random.default_rng(options.seed))
    channels = batch(1)[0].shape[1]
    network = CycleNetwork(channels)
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.02)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 8e-3, total_steps=options.steps, pct_start=0.1)
    losses = []
    for step in range(1, options.steps + 1):
        curves, hands, known = map(torch.from_numpy, batch(32))
        found = network(curves)
        if either_way:
            hands = hands * (found * hands).sum(dim=(1, 2), keepdim=True).detach().sign()
        # Under a squared error the best answer is the mean of the possible hands, which is short where they disagree.
        loss = (found - hands).square().sum(dim=1)[known].mean()
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
        losses.append(loss.item())
        if step % 500 == 0:
            print(f"step {step}: loss {np.mean(losses[-500:]):.4f}", flush=True)
    with warnings.catch_warnings(action="ignore"):  # the tracing exporter is deprecated, but needs no further package
        torch.onnx.export(
            network.eval(),
            (torch.zeros(1, channels, POINTS),),
            options.output,
            input_names=["curves"],
            output_names=["hands"],
            dynamic_axes={"curves": {0: "curves"}, "hands": {0: "curves"}},
            dynamo=False,
        )
