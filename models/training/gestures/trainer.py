"""Trains the encoder and the matcher of any sensor kind on an endless supply of invented people."""

import argparse
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor, nn
from torch.nn import functional
from torch.optim.lr_scheduler import LambdaLR

from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.samples import Floats
from breathclick.gestures import heads
from breathclick.gestures.heads import QUICK_ROW, ROWS, STEP_HZ, RowAnswer
from breathclick.gestures.matcher import MOST_TRIALS
from breathclick.gestures.templates import POINTS, point_steps
from breathclick.simulation.patterns import STANDARD_PARTS, Part
from models.training.gestures.episodes import IGNORED, REST_S, Answer, Episode, MarkedPattern, Scene, targets
from models.training.gestures.network import EncoderNetwork, MatcherNetwork, Templates, export
from models.training.precision import FASTEST, fastest_precision

MODELS = Path(__file__).parents[2]
PEOPLE_PER_BATCH = 6
POOL = 2000
UNCALIBRATED_SHARE = 0.1
BLIND_SHARE = 0.15  # of calibrated people, for whom the matcher gets no context, so that it learns to trust templates
UNDER_WAY_WEIGHT = 2.5  # a click in the middle of a longer gesture is the worst mistake


@dataclass(frozen=True)
class Recipe:
    kind: SensorKind
    steps: int
    episode: Callable[[Generator], Episode]  # all of the same lengths
    fresh_per_batch: float  # making an episode costs more than learning from it, so each is used several times
    varied: Callable[[Generator, Episode], Episode] = lambda _, episode: episode  # at each of those times
    patience: float = 1.0
    continues: bool = False  # from a checkpoint, such as the band's, which knows what breath patterns are
    first_pool: int = 30  # episodes
    pace: float = 1.0  # of learning
    averaged: bool = False  # it ends halfway between its first and last weights, and so keeps the strengths of both


def train(recipe: Recipe) -> None:
    """The body of a training script."""
    parser = argparse.ArgumentParser(description=f"Trains models/{recipe.kind}-encoder.onnx and -matcher.onnx.")
    parser.add_argument("--steps", type=int, default=recipe.steps)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--output", type=Path, default=MODELS, help="the folder for the two files")
    parser.add_argument("--checkpoint", type=Path, help="also keep the weights here, for --start-from")
    parser.add_argument("--start-from", type=Path, required=recipe.continues, help="an earlier checkpoint")
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(options.seed)
    torch.set_flush_denormal(True)
    rng = np.random.default_rng(options.seed)

    pool = deque((recipe.episode(rng) for _ in range(recipe.first_pool)), maxlen=POOL)
    encoder, matcher = EncoderNetwork(recipe.varied(rng, pool[0]).use.inputs.shape[1]), MatcherNetwork()
    both = nn.ModuleList([encoder, matcher])
    if options.start_from:
        _take_over(both, torch.load(options.start_from, weights_only=True))
    first = {name: weights.clone() for name, weights in both.state_dict().items()}
    optimisers = optimisers_for(both)
    schedules = [LambdaLR(one, lambda step: recipe.pace * pace_at(step, options.steps)) for one in optimisers]
    losses = []
    for step in range(1, options.steps + 1):
        pool.extend(recipe.episode(rng) for _ in range(rng.poisson(recipe.fresh_per_batch)))
        chosen = [recipe.varied(rng, pool[index]) for index in rng.integers(len(pool), size=PEOPLE_PER_BATCH)]
        columns = zip(*(_example(rng, episode, recipe.patience) for episode in chosen), strict=True)
        parts = _losses(encoder, matcher, *(torch.from_numpy(np.stack(one, dtype=np.float32)) for one in columns))
        both.zero_grad()
        parts.sum().backward()
        nn.utils.clip_grad_norm_(both.parameters(), 1.0, error_if_nonfinite=True)
        for optimiser, schedule in zip(optimisers, schedules, strict=True):
            optimiser.step()
            schedule.step()
        losses.append(parts.detach().numpy())
        if step % 500 == 0 or step == options.steps:
            print(step, f"{time.process_time():.0f} s", np.mean(losses[-500:], axis=0).round(4), flush=True)
            export(encoder, matcher, options.output, recipe.kind)
    if recipe.averaged:
        both.load_state_dict({name: torch.lerp(first[name], last, 0.5) for name, last in both.state_dict().items()})
        export(encoder, matcher, options.output, recipe.kind)
    if options.checkpoint:
        torch.save(both.state_dict(), options.checkpoint)


def _take_over(network: nn.Module, weights: dict[str, Tensor]) -> None:
    """Input channels beyond those of the checkpoint keep their fresh weights."""
    entry, earlier = network.state_dict()["0.entry.weight"].clone(), weights["0.entry.weight"]
    entry[:, : earlier.shape[1]] = earlier
    network.load_state_dict(weights | {"0.entry.weight": entry})


def optimisers_for(network: nn.Module) -> list[torch.optim.Optimizer]:
    """Muon for the hidden matrices, since CPU time is short; AdamW for the rest."""
    hidden = ("taps.weight", "mix.weight", "gather.weight", "rivals.0.weight", "rivals.1.weight")
    named = list(network.named_parameters())
    return [
        torch.optim.Muon([weights for name, weights in named if name.endswith(hidden)], lr=0.008, weight_decay=0.03),
        torch.optim.AdamW([weights for name, weights in named if not name.endswith(hidden)], 0.003, weight_decay=0.01),
    ]


def pace_at(step: int, steps: int) -> float:
    return min((step + 1) / 100, 1, 0.01 + (1 - step / steps) / 0.7)


def _example(rng: Generator, episode: Episode, patience: float) -> tuple[np.ndarray, ...]:
    """The arguments of `_losses`. The trials are located with errors like those of a real calibration."""
    places, used = np.zeros((ROWS, MOST_TRIALS, POINTS)), np.zeros((ROWS, MOST_TRIALS))
    lengths, standard = np.full(ROWS, 40.0), np.ones(ROWS)
    calibrated, roughness = rng.random() > UNCALIBRATED_SHARE, rng.choice([0.5, 1, 2.5], p=[0.4, 0.5, 0.1])
    for row, trials in enumerate(_trials_by_row(rng, episode.calibration)):
        is_standard = row == QUICK_ROW or all(trial.parts == STANDARD_PARTS[list(Gesture)[row]] for trial in trials)
        own_allowed = calibrated or _has_own_patterns(episode)
        if not trials or (is_standard and (not own_allowed or rng.random() < 0.04)):
            continue
        trials = trials[: rng.choice([1, 2, 3, MOST_TRIALS], p=[0.04, 0.12, 0.24, 0.6])]
        standard[row] = rng.random() < (1 if row == QUICK_ROW else 0.7 if is_standard else 0.04)
        error_s = roughness * (0.7 if row == QUICK_ROW else 1 if is_standard else 1.5)
        places[row, : len(trials)], lengths[row] = _located(rng, trials, error_s)
        used[row, : len(trials)] = 1
    return (
        episode.calibration.inputs,
        places,
        used,
        lengths,
        standard,
        episode.use.inputs,
        targets(episode.use, patience),
    )


def _has_own_patterns(episode: Episode) -> bool:
    return any(mark.gesture and mark.parts != STANDARD_PARTS[mark.gesture] for mark in episode.calibration.marks)


def _trials_by_row(rng: Generator, calibration: Scene) -> list[list[MarkedPattern]]:
    whole = [mark for mark in calibration.marks if mark.gesture and mark.end + 1 < len(calibration.inputs) / STEP_HZ]
    whole = [whole[index] for index in rng.permutation(len(whole))]
    quick = [
        MarkedPattern(None, (Part.QUICK,), mark.spans[-1:])
        for mark in whole
        if mark.gesture and mark.parts == STANDARD_PARTS[mark.gesture] and mark.parts[-1] is Part.QUICK
    ]
    return [*([mark for mark in whole if mark.gesture is gesture] for gesture in Gesture), quick]


def _located(rng: Generator, trials: list[MarkedPattern], error_s: float) -> tuple[Floats, float]:
    """The step of each trial's points, aligned part by part, and the pattern's length in steps."""
    knots = np.array([[trial.start, *(end for _, end in trial.spans)] for trial in trials])
    usual = (knots - knots[:, :1]).mean(axis=0)
    start, end = np.array([0, usual[-1]]) + np.clip(
        rng.normal(0, [0.25, 0.15]) * error_s, -usual[-1] / 4, usual[-1] / 4
    )
    wanted = point_steps(start * STEP_HZ, end * STEP_HZ) / STEP_HZ
    places = []
    for own in knots:
        shifts = own - usual + rng.normal(0, 0.07 * error_s, len(own))
        places.append((wanted + np.interp(wanted, usual, shifts)) * STEP_HZ - 0.5)
    return np.array(places), max((end - start) * STEP_HZ, 2)


def _losses(
    encoder: EncoderNetwork,
    matcher: MatcherNetwork,
    calibration: Tensor,
    places: Tensor,
    used: Tensor,
    lengths: Tensor,
    standard: Tensor,
    use: Tensor,
    answers: Tensor,
) -> Tensor:
    """The matcher's gesture, count, quick breath and times; the encoder's gesture, times and activity."""
    with fastest_precision():
        taught = encoder.embedded(calibration)[0]
        embedding, context, general = encoder(use)
    places = places.clamp(0, taught.shape[1] - 1.001)
    people, before, share = torch.arange(len(use)).view(-1, 1, 1, 1), places.long(), (places % 1)[..., None]
    templates = Templates(torch.lerp(taught[people, before], taught[people, before + 1], share), used, lengths)
    facts = templates.facts(standard, taught[:, : REST_S * STEP_HZ])
    known = templates.counts > 0
    blind = known[:, :QUICK_ROW].all(dim=1) & (torch.rand(len(known)) < BLIND_SHARE)
    scores = torch.cat([part.to(FASTEST) for part in templates.scores(embedding)], dim=2).mT
    with fastest_precision():
        rows, counts, _ = matcher(scores * known[..., None, None], context * ~blind[:, None, None], facts)

    truth = dict(zip(Answer, answers.unbind(-1), strict=True))
    gesture, quick = truth[Answer.GESTURE].long(), truth[Answer.QUICK]

    def distance(found: Tensor, target: Answer, where: Tensor) -> Tensor:
        return (functional.smooth_l1_loss(found, truth[target], beta=0.1, reduction="none") * where).mean()

    def surprise(logits: Tensor, target: Answer) -> Tensor:
        return functional.cross_entropy(logits.mT, truth[target].long(), ignore_index=IGNORED, reduction="none")

    logits = functional.pad(rows[:, :QUICK_ROW, :, RowAnswer.LOGIT].mT, (1, 0))
    weights = torch.where((truth[Answer.COUNT] > 0) & (gesture == 0), UNDER_WAY_WEIGHT, 1.0)
    ended = rows.gather(1, (gesture - 1).clamp(min=0)[:, None, :, None].expand(-1, 1, -1, len(RowAnswer)))[:, 0]
    times = 4 * distance(rows[:, QUICK_ROW, :, RowAnswer.SINCE_START], Answer.SINCE_QUICK, quick > 0)
    for name in ("SINCE_START", "SINCE_END", "SINCE_LAST_BREATH"):
        times = times + distance(ended[..., RowAnswer[name]], Answer[name], gesture > 0)
    general_times = distance(general[..., heads.SINCE_START], Answer.SINCE_START, truth[Answer.STANDARD] > 0)
    general_times += distance(general[..., heads.SINCE_END], Answer.SINCE_END, truth[Answer.STANDARD] > 0)
    binary = functional.binary_cross_entropy_with_logits
    return torch.stack(
        [
            (surprise(logits, Answer.GESTURE) * weights).mean(),
            0.15 * surprise(counts, Answer.COUNT).mean(),
            0.7 * binary(rows[:, QUICK_ROW, :, RowAnswer.LOGIT], 1.0 * (quick > 0), 1.0 * (quick != IGNORED)),
            0.15 * times,
            0.4 * surprise(general[..., heads.GESTURE], Answer.STANDARD).mean(),
            0.07 * general_times,
            0.1 * binary(general[..., heads.ACTIVE], truth[Answer.ACTIVE]),
        ]
    )
