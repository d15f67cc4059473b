"""Trains models/ppg-switch.onnx. It reads models/ppg-curve.onnx, so train that first."""

import argparse
import time
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional
from torch.optim.lr_scheduler import LambdaLR

from breathclick.gestures.heads import COUNTS
from breathclick.gestures.inputs.ppg import PATIENCE
from models.training.gestures.episodes import IGNORED, Answer, targets
from models.training.gestures.network import SwitchNetwork, export_switch
from models.training.gestures.trainer import MODELS, optimisers_for, pace_at
from models.training.ppg.stories import SPEED, cropped, ppg_episode
from models.training.precision import fastest_precision

PEOPLE, STEPS, SCENES_PER_BATCH = 4000, 8000, 12


def _loss(network: SwitchNetwork, inputs: Tensor, answers: Tensor) -> Tensor:
    """Every gesture begins with a deep and a quick breath, so the switch is down from there until after its end."""
    with fastest_precision():
        odds, details = network(inputs)
    gesture, count = answers[..., Answer.GESTURE].long(), answers[..., Answer.COUNT].long()
    down = (gesture != 0) | (count >= 2)
    return (
        functional.binary_cross_entropy_with_logits(odds, down.float())
        + functional.cross_entropy(details[..., :COUNTS].mT, gesture, ignore_index=IGNORED)
        + 0.5 * functional.cross_entropy(details[..., COUNTS:].mT, count)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=MODELS / "ppg-switch.onnx")
    output = parser.parse_args().output
    torch.set_num_threads(1)
    torch.manual_seed(1)
    torch.set_flush_denormal(True)
    rng = np.random.default_rng(1)
    people = [ppg_episode(rng) for _ in range(PEOPLE)]
    network = SwitchNetwork(people[0].use.inputs.shape[1])
    optimisers, losses = optimisers_for(network), []
    schedules = [LambdaLR(one, lambda step: pace_at(step, STEPS)) for one in optimisers]
    for step in range(1, STEPS + 1):
        scenes = [cropped(rng, people[index]).use for index in rng.integers(PEOPLE, size=SCENES_PER_BATCH)]
        arrays = [scene.inputs for scene in scenes], [targets(scene, PATIENCE / SPEED) for scene in scenes]
        loss = _loss(network, *(torch.from_numpy(np.stack(one, dtype=np.float32)) for one in arrays))
        network.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1.0, error_if_nonfinite=True)
        for optimiser, schedule in zip(optimisers, schedules, strict=True):
            optimiser.step()
            schedule.step()
        losses.append(loss.item())
        if step % 500 == 0:
            print(step, f"{time.process_time():.0f} s", round(np.mean(losses[-500:]), 4), flush=True)
    export_switch(network, output)


if __name__ == "__main__":
    main()
