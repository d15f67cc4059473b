"""Trains models/breathnet.onnx, after Liu et al. (MobileHCI 2025), on the same stories as the default band network."""

import argparse
import copy
import time
import warnings
from pathlib import Path

import numpy as np
import torch
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator
from torch import Tensor, nn
from torch.nn import functional

from breathclick.breath.trace import TRACE_HZ
from breathclick.core.kinds import BREATHS_OF
from breathclick.gestures.breathnet import (
    CLASSES,
    LABELLED_AFTER_S,
    STEP_FRAMES,
    WINDOW_FRAMES,
    UnitFree,
)
from models.training.chest.band_scenes import band_samples, bare_trace
from models.training.chest.stories import Breather, use_story
from models.training.precision import fastest_precision

WIDTH = 100
BATCH = 128
LEARNING_RATE = 5e-4
COMPLETE_SHARE = 0.6  # of a breath, after which it counts
CLASS_OF = {breaths: CLASSES.index(gesture) for gesture, breaths in BREATHS_OF.items()}
MEAN_IMPEDANCE = 500.0  # the paper's scaling acts on raw values, which lie far from zero


class BreathNet(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.convolutions = nn.Sequential()
        for channels, stride in zip((1, WIDTH, WIDTH, WIDTH), (1, 2, 1, 2), strict=True):
            convolution = nn.Conv1d(channels, WIDTH, 3, stride)
            nn.init.kaiming_normal_(convolution.weight, nonlinearity="relu")
            self.convolutions.extend(nn.Sequential(convolution, nn.ReLU()))
        self.attention = nn.MultiheadAttention(WIDTH, 20, batch_first=True)
        self.linear = nn.Linear(WIDTH, WIDTH)
        self.lstm = nn.LSTM(WIDTH, WIDTH, batch_first=True)
        self.head = nn.Sequential(nn.Flatten(), nn.Linear(22 * WIDTH, WIDTH), nn.ReLU(), nn.Linear(WIDTH, len(CLASSES)))

    def forward(self, windows: Tensor) -> Tensor:
        steps = self.convolutions(windows[:, None]).transpose(1, 2)
        steps = steps + self.attention(steps, steps, steps)[0]
        logits: Tensor = self.head(self.lstm(self.linear(steps).relu())[0])
        return logits


def labelled_windows(rng: Generator, stories: int) -> tuple[Tensor, Tensor]:
    all_windows, all_labels = [], []
    for _ in range(stories):
        story = use_story(rng, Breather(rng, own_share=0))
        magnitude = UnitFree()(bare_trace(band_samples(rng, story, int(rng.integers(2**32)))).features[:, 0])
        windows = sliding_window_view(magnitude, WINDOW_FRAMES)[::STEP_FRAMES]
        ends = (np.arange(len(windows)) * STEP_FRAMES + WINDOW_FRAMES - 1) / TRACE_HZ
        labels = np.zeros(len(windows), np.int64)
        for mark in story.marks:
            # An unfinished gesture is labelled as its prefix, which the second rule later overrules.
            breaths = BREATHS_OF[mark.gesture] if mark.gesture else ()
            for count in range(2, len(breaths) + 1):
                start, end = mark.spans[count - 1]
                first = start + COMPLETE_SHARE * (end - start)
                labels[(ends >= first) & (ends <= mark.end + LABELLED_AFTER_S)] = CLASS_OF[breaths[:count]]
        all_windows.append(windows.astype(np.float32))
        all_labels.append(labels)
    return torch.from_numpy(np.concatenate(all_windows)), torch.from_numpy(np.concatenate(all_labels))


def augmented(windows: Tensor) -> Tensor:
    """Each window as it is, or in one of the paper's five altered forms."""
    raw, shift = windows + MEAN_IMPEDANCE, 0.5 * torch.rand(len(windows), 1)
    noise = 0.05 * torch.randn_like(raw)
    forms = [raw, raw + shift, raw - shift, raw * raw / MEAN_IMPEDANCE, (raw * MEAN_IMPEDANCE).sqrt(), raw + noise]
    return torch.stack(forms)[torch.randint(len(forms), (len(raw),)), torch.arange(len(raw))] - MEAN_IMPEDANCE


def trained(rng: Generator, steps: int) -> BreathNet:
    """The weights that did best on stories kept apart, which stands for the paper's early stopping."""
    windows, labels = labelled_windows(rng, stories=steps)
    kept_windows, kept_labels = (column[::7] for column in labelled_windows(rng, stories=100))
    class_weights = torch.bincount(labels).float().rsqrt()
    network = BreathNet()
    optimiser = torch.optim.Adam(network.parameters(), LEARNING_RATE)
    best, least_loss = network, np.inf
    for step in range(1, steps + 1):
        chosen = torch.randint(len(labels), (BATCH,))
        optimiser.zero_grad()
        batch = augmented(windows[chosen])
        with fastest_precision():
            logits = network(batch)
        functional.cross_entropy(logits.float(), labels[chosen], class_weights).backward()
        optimiser.step()
        if step % 250 == 0 or step == steps:
            with torch.no_grad():
                logits = torch.cat([network(part) for part in kept_windows.split(BATCH)])
            loss = float(functional.cross_entropy(logits, kept_labels, class_weights))
            print(step, f"{time.process_time():.0f} s", f"{loss:.4f}", flush=True)
            if loss < least_loss:
                best, least_loss = copy.deepcopy(network), loss
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--output", type=Path, default=Path(__file__).parents[1] / "breathnet.onnx")
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(options.seed)
    network = nn.Sequential(trained(np.random.default_rng(options.seed), options.steps), nn.Softmax(dim=1)).eval()
    with warnings.catch_warnings(action="ignore"):  # the tracing exporter is deprecated, but needs no further package
        torch.onnx.export(
            network,
            (torch.zeros(1, WINDOW_FRAMES),),
            options.output,
            input_names=["windows"],
            output_names=["probabilities"],
            dynamic_axes={"windows": {0: "batch"}, "probabilities": {0: "batch"}},
            dynamo=False,
        )


if __name__ == "__main__":
    main()
