"""Trains models/breath-cycle.onnx: `python -m models.training.train_breath_cycle`. About five minutes on one core."""

import argparse
from pathlib import Path

import numpy as np
import torch
from torch import nn

from breathclick.monitor.breathing.cycle import POINTS
from models.training.corpus import CORPUS
from models.training.cycle_scenes import Scenes

ROOT = Path(__file__).resolve().parents[2]
WIDTH = 24
DILATIONS = (1, 2, 4, 8, 16, 3, 1)  # each moment sees 15 s to either side


class CycleNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stem = nn.Sequential(nn.Conv1d(3, WIDTH, 12, stride=2, padding=5), nn.ReLU())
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=CORPUS)
    parser.add_argument("--output", type=Path, default=ROOT / "models/breath-cycle.onnx")
    parser.add_argument("--steps", type=int, default=14000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(options.seed)
    scenes = Scenes(np.random.default_rng(options.seed), options.data, count=3000)
    network = CycleNetwork()
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.02)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 8e-3, total_steps=options.steps, pct_start=0.1)
    losses = []
    for step in range(1, options.steps + 1):
        curves, hands, known = map(torch.from_numpy, scenes.batch(32))
        # Under a squared error the best answer is the mean of the possible hands, which is short where they disagree.
        loss = (network(curves) - hands).square().sum(dim=1)[known].mean()
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
        losses.append(loss.item())
        if step % 500 == 0:
            print(f"step {step}: loss {np.mean(losses[-500:]):.4f}", flush=True)
    torch.onnx.export(
        network.eval(),
        (torch.zeros(1, 3, POINTS),),
        options.output,
        input_names=["curves"],
        output_names=["hands"],
        dynamic_axes={"curves": {0: "curves"}, "hands": {0: "curves"}},
        dynamo=False,
    )


if __name__ == "__main__":
    main()
