"""Trains models/ppg-curve.onnx on the squared error or, with --gan, the same generator as models/ppg-gan.onnx."""

import sys
import time
from collections.abc import Callable

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor, nn

from breathclick.breath.ppg.curve import FRAMES_PER_TICK, PAST_TICKS
from models.training.ppg.export import export
from models.training.ppg.scenes import PulseScenes, all_scenes, training_options

WIDTH = 32
DILATIONS = (1, 2, 4, 8, 16, 32)
BATCH, DRAWN_TICKS = 10, 320
JUDGED_TICKS = 40  # the critic sees eight seconds at a time
CRITIC_TURNS, PENALTY = 3, 10.0

Batch = Callable[[], tuple[Tensor, Tensor]]
Lesson = Callable[[float], float]  # one step of training, given the share of steps still to come; returns the error


class CurveGenerator(nn.Module):
    """Convolutions, each with LeakyReLU and LayerNorm as in the paper, but causal and over 25 s instead of one."""

    def __init__(self, channels: int) -> None:
        super().__init__()
        self.entry = nn.Linear(channels, WIDTH)
        self.layers = nn.ModuleList(
            nn.Sequential(nn.Linear(3 * WIDTH, WIDTH), nn.LeakyReLU(0.1), nn.LayerNorm(WIDTH)) for _ in DILATIONS
        )
        self.exit = nn.Sequential(nn.Linear(WIDTH, WIDTH), nn.LeakyReLU(0.1), nn.Linear(WIDTH, FRAMES_PER_TICK))

    def forward(self, pulse: Tensor) -> Tensor:
        """[scenes, channels, PAST_TICKS + ticks] to [scenes, frames]."""
        hidden = self.entry(pulse.transpose(1, 2))
        for layer, step in zip(self.layers, DILATIONS, strict=True):
            now = hidden[:, 2 * step :]
            hidden = now + 0.5 * layer(torch.cat([hidden[:, : -2 * step], hidden[:, step:-step], now], dim=-1))
        frames: Tensor = self.exit(hidden)
        return frames.flatten(1)


class Critic(nn.Module):
    """Judges whether a curve belongs to a pulse. Their products are given too, which it would be slow to find."""

    def __init__(self, channels: int) -> None:
        super().__init__()
        layers: list[nn.Module] = []
        for inputs, ticks in ((2 * channels + FRAMES_PER_TICK, JUDGED_TICKS // 2), (WIDTH, JUDGED_TICKS // 4)):
            layers += [
                nn.Conv1d(inputs, WIDTH, 6, stride=2, padding=2),
                nn.LeakyReLU(0.2),
                nn.LayerNorm([WIDTH, ticks]),
            ]
        self.layers = nn.Sequential(*layers, nn.Conv1d(WIDTH, WIDTH, 5), nn.LeakyReLU(0.2), nn.Conv1d(WIDTH, 1, 1))

    def forward(self, pulse: Tensor, curve: Tensor) -> Tensor:
        frames = curve.reshape(len(curve), JUDGED_TICKS, FRAMES_PER_TICK).transpose(1, 2)
        verdicts: Tensor = self.layers(torch.cat([pulse, frames, pulse * frames.mean(dim=1, keepdim=True)], dim=1))
        return verdicts.mean(dim=(1, 2))


def batches(scenes: PulseScenes, rng: Generator) -> Batch:
    def batch() -> tuple[Tensor, Tensor]:
        which, length = rng.integers(len(scenes.curve), size=(BATCH, 1)), PAST_TICKS + DRAWN_TICKS
        ticks = rng.integers(-PAST_TICKS // 2, scenes.curve.shape[1] - length, size=(BATCH, 1)) + np.arange(length)
        pulse = scenes.generator_input[which, ticks] * (ticks >= 0)[..., None]  # zeros stand for the time before
        return torch.tensor(pulse).transpose(1, 2), torch.tensor(scenes.curve[which, ticks[:, PAST_TICKS:]]).flatten(1)

    return batch


def _learn(optimiser: torch.optim.Optimizer, loss: Tensor, rate: float) -> None:
    optimiser.param_groups[0]["lr"] = rate
    optimiser.zero_grad()
    loss.backward()
    optimiser.step()


def plain_lesson(generator: CurveGenerator, batch: Batch) -> Lesson:
    optimiser = torch.optim.AdamW(generator.parameters(), weight_decay=0.02)

    def lesson(left: float) -> float:
        pulse, curve = batch()
        error = (generator(pulse) - curve).square().mean()
        _learn(optimiser, error, 5e-3 * min(left, 30 * (1.001 - left)))
        return error.item()

    return lesson


def gan_lesson(generator: CurveGenerator, batch: Batch, channels: int) -> Lesson:
    """Wasserstein loss with a gradient penalty, and nothing else. RMSprop slows to the paper's rate."""
    critic = Critic(channels)
    drawing, judging = torch.optim.RMSprop(generator.parameters()), torch.optim.RMSprop(critic.parameters())

    def lesson(left: float) -> float:
        pulse, curve = batch()
        rate, frames = 5e-5 * (1 + 11 * left), JUDGED_TICKS * FRAMES_PER_TICK
        real, drawn = curve.reshape(-1, frames), generator(pulse).reshape(-1, frames)
        given = pulse[..., PAST_TICKS:].unflatten(2, (-1, JUDGED_TICKS)).transpose(1, 2).flatten(0, 1)
        for rows in torch.randperm(len(real)).chunk(CRITIC_TURNS):
            fake = drawn[rows].detach()
            between = torch.lerp(real[rows], fake, torch.rand(len(rows), 1)).requires_grad_()
            slope = torch.autograd.grad(critic(given[rows], between).sum(), between, create_graph=True)[0]
            distance = critic(given[rows], real[rows]).mean() - critic(given[rows], fake).mean()
            _learn(judging, PENALTY * (slope.norm(dim=1) - 1).square().mean() - distance, 2 * rate)
        _learn(drawing, -critic(given, drawn).mean(), rate)
        return (drawn - real).square().mean().item()

    return lesson


def main() -> None:
    gan = "--gan" in sys.argv
    parser = training_options("ppg-gan" if gan else "ppg-curve", steps=2500)
    parser.add_argument("--gan", action="store_true", help="train against a critic")
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(options.seed)
    scenes = all_scenes(options.seed, options.scenes)
    batch, channels = batches(scenes, np.random.default_rng(options.seed)), scenes.generator_input.shape[2]
    generator = CurveGenerator(channels)
    lesson = gan_lesson(generator, batch, channels) if gan else plain_lesson(generator, batch)
    errors = []
    for step in range(options.steps):
        errors.append(lesson(1 - step / options.steps))
        if len(errors) % 250 == 0:
            print(len(errors), f"{time.process_time():.0f} s, squared error {np.mean(errors[-250:]):.4f}", flush=True)
    export(generator, options.output, "pulse", torch.zeros(1, channels, PAST_TICKS + 5), "curve", any_length=True)


if __name__ == "__main__":
    main()
