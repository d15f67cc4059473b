"""Trains models/mic-sounds.onnx, which tells breath from voices, coughs and other sounds.

python -m models.training.mic.sounds
"""

import argparse
from pathlib import Path

import numpy as np
import torch
from scipy.special import expit
from torch import Tensor, nn

from breathclick.breath.mic.hearing import CONTEXT_FRAMES, LOOKAHEAD_FRAMES, Feature, network_input
from breathclick.breath.mic.room import RoomNoise, audibility_db
from breathclick.breath.mic.spectrum import BANDS, SLICES, Powers
from models.training.mic.clips import Clips, SoundClass, read_clips
from models.training.mic.mixing import Mix, Room, colour, excerpt, pick, reshaped, stretched
from models.training.precision import fastest_precision

SCENE_S = 30
CROP_FRAMES = 70
BATCH = 32
POOL_SCENES = 400
AUDIBLE_DB = 2.0  # a faint breath is a hiss in a few bands
OUTPUTS = Feature.BREATH_DB + 1
LOSS_WEIGHTS = np.array([2, 0.7, 0.7, 0.5, 0.5, 2], np.float32)


class SoundNetwork(nn.Module):
    """Unpadded in time, so that a stream gives the same answer however it is cut."""

    def __init__(self, width: int = 64) -> None:
        super().__init__()

        def spectral(before: int, after: int, size: tuple[int, int], stride: tuple[int, int]) -> nn.Module:
            convolution = nn.Conv2d(before, after, size, stride, (0, size[1] // 2), bias=False)
            return nn.Sequential(convolution, nn.BatchNorm2d(after), nn.ReLU())

        def temporal(before: int, size: int, dilation: int) -> nn.Module:
            convolution = nn.Conv1d(before, width, size, dilation=dilation, bias=False)
            return nn.Sequential(convolution, nn.BatchNorm1d(width), nn.ReLU())

        self.spectral = nn.Sequential(
            spectral(2, 16, (4, 5), (SLICES, 2)), spectral(16, 16, (2, 3), (1, 2)), spectral(16, 32, (1, 3), (1, 2))
        )
        self.gather = nn.Sequential(nn.Dropout(0.1), temporal(32 * BANDS // 8, 1, 1))
        self.temporal = nn.ModuleList(temporal(width, 3, dilation) for dilation in (1, 2, 5))
        self.verdict = nn.Conv1d(width, OUTPUTS, 1)

    def forward(self, sound: Tensor) -> Tensor:
        state = self.gather(self.spectral(sound).transpose(2, 3).flatten(1, 2))
        for layer, dropped in zip(self.temporal, (2, 4, 10), strict=True):
            state = state[:, :, dropped:] + layer(state)
        logits: Tensor = self.verdict(state)
        return logits


def _compose(rng: np.random.Generator, clips: Clips) -> Mix:
    mix = Mix(rng, clips, SCENE_S, Room.random(rng, clips))
    now = rng.uniform(0, 1)
    while now < SCENE_S:
        person = pick(rng, clips.simulated if rng.random() < 0.1 else clips.real)
        height_db, draw = rng.uniform(8, 55), rng.random()
        if draw < 0.22:
            whole = pick(rng, clips.whole)
            gain, tempo = colour(rng, 3) * 10 ** rng.uniform(-0.6, 1.6), rng.uniform(0.75, 1.3)
            for _ in range(rng.integers(1, 4)):
                for sound in pick(rng, whole.cycles[pick(rng, list(whole.cycles))]):
                    now = mix.add_above_room(stretched(sound, tempo), now, gain * 10 ** rng.normal(0, 0.3))
                now += rng.uniform(0, 0.4)
        elif draw < 0.46 and person.breaths:
            tint = colour(rng, 4)
            for _ in range(rng.integers(1, 5)):
                breath = pick(rng, person.breaths)
                if rng.random() < 0.75:
                    breath = reshaped(rng, breath, np.exp(rng.uniform(np.log(0.2), np.log(2))))
                now = mix.add(breath, now, max(3, height_db + rng.normal(0, 6)), tint) + rng.uniform(0.05, 0.8)
        elif draw < 0.53 and person.breathing:
            now = mix.add(excerpt(rng, pick(rng, person.breathing), rng.uniform(3, 6)), now, height_db)
        elif draw < 0.67 and person.coughs:
            coughs = pick(rng, [person.coughs, clips.coughs])
            now = mix.add(excerpt(rng, pick(rng, coughs), rng.uniform(2, 4)), now, height_db + 8)
        elif draw < 0.82:
            speech = pick(rng, person.speech if person.speech and rng.random() < 0.4 else clips.readers)
            now = mix.add(excerpt(rng, speech, rng.uniform(1, 4)), now, height_db)
        elif draw < 0.98:
            noise = pick(rng, pick(rng, [clips.noises] * 4 + [clips.music, clips.tones, clips.synthetic_speech]))
            now = mix.add(excerpt(rng, noise, rng.uniform(2, 5)), now, height_db, colour(rng, 4))
        else:
            now = mix.add_fan(now, rng.uniform(3, 6), rng.uniform(3, 25))
        now += rng.uniform(0.1, 1)
    if rng.random() < 0.45:  # a loudspeaker, or somebody else, sounds through it all
        group = pick(rng, [clips.readers] * 4 + [clips.synthetic_speech, clips.tones, clips.music, clips.noises])
        now, height_db = 0.0, rng.uniform(1, 35)
        while now < SCENE_S:
            now = mix.add(excerpt(rng, pick(rng, group), rng.uniform(1, 12)), now, height_db) + rng.uniform(0, 2)
    return mix


def _lesson(mix: Mix) -> tuple[Powers, Powers, Powers]:
    """A scene's network input, and for each output and frame its target and its weight."""
    stems = mix.recorded()
    powers = stems.sum(axis=0)
    noise = RoomNoise()(powers)
    stems, total = stems.mean(axis=2, keepdims=True), powers.mean(axis=1, keepdims=True)
    targets = np.zeros((OUTPUTS, len(noise)), np.float32)
    for source in list(SoundClass)[: SoundClass.ROOM]:
        masker = np.maximum((total - stems[source])[:, 0], noise)
        targets[source] = expit(3 * (audibility_db(total, masker) - AUDIBLE_DB))
    breath_db = audibility_db(stems[SoundClass.BREATH] + noise[:, None], noise)
    sound_db = audibility_db(total, noise)
    targets[Feature.BREATH_DB] = np.clip(breath_db / np.maximum(sound_db, 1), 0, 1)
    exhale = mix.exhale[::SLICES]
    targets[Feature.EXHALE] = np.nan_to_num(exhale)
    weights = np.ones_like(targets) * LOSS_WEIGHTS[:, None]
    weights[:, mix.unsure[::SLICES] & (targets[Feature.BREATH] < 0.5)] *= 0.1
    weights[Feature.EXHALE] *= ~np.isnan(exhale) * targets[Feature.BREATH]
    weights[Feature.BREATH_DB] *= np.minimum(sound_db / 15, 1.5)
    return network_input(powers, noise), targets, weights


def _batch(rng: np.random.Generator, pool: list[tuple[Powers, Powers, Powers]]) -> list[Tensor]:
    crops = []
    for _ in range(BATCH):
        heard, targets, weights = pick(rng, pool)
        first = rng.integers(targets.shape[1] - CROP_FRAMES)
        judged = slice(first + CONTEXT_FRAMES - LOOKAHEAD_FRAMES, first + CROP_FRAMES - LOOKAHEAD_FRAMES)
        crops.append(
            (heard[:, first * SLICES : (first + CROP_FRAMES) * SLICES], targets[:, judged], weights[:, judged])
        )
    return [torch.from_numpy(np.stack(part)) for part in zip(*crops, strict=True)]


def train(clips: Clips, steps: int, seed: int) -> SoundNetwork:
    rng = np.random.default_rng(seed)
    torch.manual_seed(seed)
    network = SoundNetwork()
    network.spectral.to(memory_format=torch.channels_last)  # type: ignore[call-overload]
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 5e-3, total_steps=steps, pct_start=0.1)
    pool = [_lesson(_compose(rng, clips)) for _ in range(POOL_SCENES)]
    losses = []
    for step in range(1, steps + 1):
        if step % 2:
            pool[step // 2 % POOL_SCENES] = _lesson(_compose(rng, clips))
        heard, targets, weights = _batch(rng, pool)
        with fastest_precision():
            logits = network(heard.contiguous(memory_format=torch.channels_last)).float()
        loss = nn.functional.binary_cross_entropy_with_logits(logits, targets, weights, reduction="none").mean((0, 2))
        optimiser.zero_grad()
        loss.sum().backward()  # type: ignore[no-untyped-call]
        optimiser.step()
        schedule.step()
        losses.append(loss.detach().numpy() / LOSS_WEIGHTS)
        if step % 500 == 0 or step == steps:
            print(f"step {step}: loss of each output {np.mean(losses[-500:], axis=0).round(3)}", flush=True)
    return network.eval()


def export(network: SoundNetwork, path: Path) -> None:
    example = torch.zeros(1, 2, (CONTEXT_FRAMES + 1) * SLICES, BANDS)
    axes = {"sound": {2: "slices"}, "logits": {2: "frames"}}
    torch.onnx.export(
        network, (example,), path, input_names=["sound"], output_names=["logits"], dynamic_axes=axes, dynamo=False
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--steps", type=int, default=12_000)
    parser.add_argument("--output", type=Path, default=Path(__file__).parents[2] / "mic-sounds.onnx")
    args = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    export(train(read_clips(), args.steps, args.seed), args.output)


if __name__ == "__main__":
    main()
