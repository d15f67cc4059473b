"""Trains models/ppg-rate.onnx."""

import time

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor, nn
from torch.nn import functional

from breathclick.breath.ppg.modulations import LATE_S, TICK_HZ
from breathclick.monitor.breathing.ppg_rate import RATES_PER_MIN, WINDOW_TICKS, rate_input
from models.training.ppg.export import export
from models.training.ppg.scenes import PulseScenes, all_scenes, training_options, with_breathless
from models.training.precision import fastest_precision

BATCH = 48
BREATHLESS = 200
CHANNELS = 13
FINE, COARSE = 48, 64  # widths at 2.5 and 1.25 steps a second
SEGMENTS = 10


class GatedBlock(nn.Module):
    """A residual convolution over [windows, steps, width]. The gate multiplies, which comparing two waves needs."""

    def __init__(self, width: int, dilation: int) -> None:
        super().__init__()
        self.dilation = dilation
        self.taps = nn.Linear(3 * width, 2 * width)
        self.mix = nn.Linear(width, width, bias=False)
        nn.init.normal_(self.mix.weight, std=0.3 / width**0.5)

    def forward(self, hidden: Tensor) -> Tensor:
        step = self.dilation
        padded = functional.pad(hidden, (0, 0, step, step))
        value, gate = self.taps(torch.cat([padded[:, : -2 * step], hidden, padded[:, 2 * step :]], -1)).chunk(2, -1)
        mixed: Tensor = self.mix(value * torch.sigmoid(gate))
        return hidden + mixed


class RateNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.entry = nn.Conv1d(CHANNELS, FINE, 8, stride=2, padding=3)
        self.fine = nn.Sequential(*(GatedBlock(FINE, dilation) for dilation in (1, 3)))
        self.halve = nn.Linear(2 * FINE, COARSE)
        self.coarse = nn.Sequential(*(GatedBlock(COARSE, dilation) for dilation in (1, 2, 4, 8, 3)))
        self.local = nn.Linear(COARSE, COARSE)
        self.pace = nn.Linear(COARSE, 2 + 16)
        self.whole = nn.Linear(SEGMENTS * COARSE, 96)
        self.exit = nn.Linear(96, len(RATES_PER_MIN))

    def answers(self, window: Tensor) -> tuple[Tensor, Tensor]:
        """Logits of the rate, and for each step the breath's phase and pace, which only teach."""
        hidden = self.fine(self.entry(window).transpose(1, 2))
        hidden = self.coarse(self.halve(hidden.reshape(len(window), -1, 2 * FINE)))
        local = torch.relu(self.local(hidden))
        segments = local.reshape(len(window), SEGMENTS, -1, COARSE).mean(dim=2).flatten(1)
        return self.exit(torch.relu(self.whole(segments))).float(), self.pace(local).float()

    def forward(self, window: Tensor) -> Tensor:
        return self.answers(window)[0].softmax(dim=1)


def batch(scenes: PulseScenes, rng: Generator) -> tuple[Tensor, Tensor, Tensor, Tensor]:
    """Windows, their rates, and the phase and pace at each coarse step."""
    which = rng.integers(len(scenes.rate), size=(BATCH, 1))
    ticks = rng.integers(4 * TICK_HZ, scenes.rate.shape[1] - WINDOW_TICKS, size=(BATCH, 1)) + np.arange(WINDOW_TICKS)
    usable = scenes.usable[which, ticks] > 0
    for row in np.flatnonzero(rng.random(BATCH) < 0.2):  # a gesture hides a stretch, or the signal has only just begun
        start = rng.integers(WINDOW_TICKS) * (rng.random() < 0.6)
        usable[row, start : start + rng.integers(5 * TICK_HZ, 28 * TICK_HZ)] = False
    window = rate_input(scenes.modulations[which, ticks], usable)
    window[:, 1:5] *= np.where(rng.random((BATCH, 4, 1)) < 0.15, -1, 1)  # no simulation gets every sign right
    window[:, 6:11] += rng.normal(0, 0.15, (BATCH, 5, 1)) * usable[:, None]
    steps = ticks[:, 2::4] - round(LATE_S * TICK_HZ)
    count = scenes.breaths[which, steps]
    pace = (scenes.breaths[which, steps + 2] - scenes.breaths[which, steps - 2]) * 60 * TICK_HZ / 4
    rates = scenes.rate[which[:, 0], ticks[:, -1]]
    return torch.tensor(window), torch.tensor(rates), torch.tensor(count * 2 * np.pi), torch.tensor(pace)


def losses(network: RateNetwork, window: Tensor, rate: Tensor, phase: Tensor, pace: Tensor) -> Tensor:
    with fastest_precision():
        logits, steps = network.answers(window)
    known, rates = rate.isfinite(), torch.tensor(RATES_PER_MIN, dtype=torch.float32)
    nearness = (-((rates - rate[:, None]) ** 2) / 0.5).nan_to_num(0)  # with no breaths, every rate is as likely
    rate_loss = functional.cross_entropy(logits, nearness.softmax(dim=1))
    steps, phase, pace = steps[known], phase[known], pace[known]
    phase_loss = (steps[..., :2] - torch.stack([phase.cos(), phase.sin()], dim=-1)).square().mean()
    place = (15 * (pace.clamp(4, 45) / 4).log() / np.log(45 / 4))[..., None]
    near = (1 - (torch.arange(16) - place).abs()).clamp(min=0)
    pace_loss = -(steps[..., 2:].log_softmax(dim=-1) * near).sum(dim=-1).mean()
    return torch.stack([rate_loss, 3 * phase_loss, 1.5 * pace_loss])


def main() -> None:
    options = training_options("ppg-rate", steps=2000).parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(options.seed)
    scenes, rng = all_scenes(options.seed, options.scenes), np.random.default_rng(options.seed)
    scenes = with_breathless(scenes, rng, BREATHLESS)
    network = RateNetwork()
    inner = [
        weights
        for name, weights in network.named_parameters()
        if weights.ndim == 2 and not name.startswith(("exit", "pace"))
    ]
    outer = [weights for weights in network.parameters() if all(weights is not other for other in inner)]
    optimisers = [torch.optim.Muon(inner, lr=0.01, weight_decay=0.03), torch.optim.AdamW(outer, lr=0.003)]
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(one, lambda step: min((step + 1) / 60, 1.01 - step / options.steps))
        for one in optimisers
    ]
    history = []
    for step in range(1, options.steps + 1):
        parts = losses(network, *batch(scenes, rng))
        network.zero_grad()
        parts.sum().backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        for optimiser, schedule in zip(optimisers, schedules, strict=True):
            optimiser.step()
            schedule.step()
        history.append(parts.detach().numpy())
        if step % 250 == 0:
            print(step, f"{time.process_time():.0f} s", np.mean(history[-250:], axis=0).round(3), flush=True)
    export(network, options.output, "window", torch.zeros(1, CHANNELS, WINDOW_TICKS), "chances")


if __name__ == "__main__":
    main()
