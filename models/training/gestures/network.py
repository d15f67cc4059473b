"""The two gesture networks, which are trained as one, and their export for streaming.

The encoder knows breathing in general. The matcher has one row for each of a person's patterns, all with the same
weights, and decides from how well the signal follows each template. breathclick/gestures/templates.py scores the
templates in use; `Templates` here is the same arithmetic with gradients.
"""

import warnings
from collections.abc import Sequence
from pathlib import Path

import torch
from torch import Tensor, nn
from torch.nn import functional

from breathclick.gestures import heads, templates
from breathclick.gestures.heads import ROWS, RowAnswer
from breathclick.gestures.matcher import MOST_TRIALS, RowFact
from breathclick.gestures.templates import LAGS, POINTS

NEAR_DILATIONS = (1, 2, 4)  # the embedding sees 1.5 s
FAR_DILATIONS = (8, 16, 32, 1, 3, 9)  # and the context 15 s
MATCHER_DILATIONS = (1, 2, 4, 8, 16)
SWITCH_DILATIONS = (1, 2, 4, 8, 16, 32, 1, 3, 9, 27)
WIDTH, ROW_WIDTH, SWITCH_WIDTH, EMBEDDING, CONTEXT = 64, 32, 48, 16, 48


class Block(nn.Module):
    """A causal dilated convolution with a skip connection. Time is the last axis but one."""

    def __init__(self, width: int, dilation: int) -> None:
        super().__init__()
        self.dilation = dilation
        self.taps = nn.Linear(3 * width, width)
        self.mix = nn.Linear(width, width, bias=False)
        nn.init.normal_(self.mix.weight, std=0.3 / width**0.5)

    def forward(self, now: Tensor, pasts: list[Tensor] | None) -> Tensor:
        """In a stream, takes its past from the front of `pasts` and puts the next one at the back."""
        step = self.dilation
        if pasts is None:  # the same sums, in the layout that trains fastest
            width = now.shape[-1]
            joined = functional.pad(now, (0, 0, 2 * step, 0)).view(-1, 1, now.shape[-2] + 2 * step, width)
            kernel = self.taps.weight.view(width, 1, 3, width).permute(0, 3, 1, 2)
            summed = functional.conv2d(joined.permute(0, 3, 1, 2), kernel, self.taps.bias, dilation=(1, step))
            return now + self.mix(torch.relu(summed).permute(0, 2, 3, 1).reshape(now.shape))
        joined = torch.cat([pasts.pop(0), now], dim=-2)
        pasts.append(joined[..., -2 * step :, :])
        taps = torch.cat([joined[..., : -2 * step, :], joined[..., step:-step, :], now], dim=-1)
        return now + self.mix(torch.relu(self.taps(taps)))


def _blocks(width: int, dilations: Sequence[int]) -> nn.ModuleList:
    return nn.ModuleList(Block(width, dilation) for dilation in dilations)


class EncoderNetwork(nn.Module):
    def __init__(self, channels: int) -> None:
        super().__init__()
        self.entry = nn.Linear(channels, WIDTH)
        self.near, self.far = _blocks(WIDTH, NEAR_DILATIONS), _blocks(WIDTH, FAR_DILATIONS)
        self.embed, self.gather = nn.Linear(WIDTH, EMBEDDING), nn.Linear(WIDTH, CONTEXT)
        self.exit = nn.Linear(CONTEXT, heads.ENCODER_ANSWERS)

    def embedded(self, inputs: Tensor, pasts: list[Tensor] | None = None) -> tuple[Tensor, Tensor]:
        hidden = self.entry(inputs)
        for block in self.near:
            hidden = block(hidden, pasts)
        return 6 * self.embed(hidden).float(), hidden

    def forward(self, inputs: Tensor, pasts: list[Tensor] | None = None) -> tuple[Tensor, Tensor, Tensor]:
        """[..., steps, channels] to the embedding, the context and the answers."""
        embedding, hidden = self.embedded(inputs, pasts)
        for block in self.far:
            hidden = block(hidden, pasts)
        context = torch.relu(self.gather(hidden)).float()
        with torch.autocast("cpu", enabled=False):
            return embedding, context, 3 * self.exit(context)


class MatcherNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.entry = nn.Linear(2 * POINTS, ROW_WIDTH)
        self.context = nn.Linear(CONTEXT, ROW_WIDTH, bias=False)
        self.standard = nn.Linear(CONTEXT, ROWS * ROW_WIDTH)
        self.facts = nn.Sequential(nn.Linear(len(RowFact), 32), nn.ReLU(), nn.Linear(32, 2 * ROW_WIDTH))
        self.blocks = _blocks(ROW_WIDTH, MATCHER_DILATIONS)
        self.rivals = nn.ModuleList(nn.Linear(ROW_WIDTH, ROW_WIDTH, bias=False) for _ in range(2))
        self.gather = nn.Linear(ROW_WIDTH, ROW_WIDTH)
        self.exit, self.count = nn.Linear(ROW_WIDTH, len(RowAnswer)), nn.Linear(ROW_WIDTH, heads.COUNTS)
        self.register_buffer("from_length", 1.0 * (torch.arange(len(RowAnswer)) == RowAnswer.SINCE_START))

    def forward(
        self, scores: Tensor, context: Tensor, facts: Tensor, pasts: list[Tensor] | None = None
    ) -> tuple[Tensor, Tensor, Tensor]:
        """`scores` is [..., ROWS, steps, 2 * POINTS], `context` [..., steps, CONTEXT], `facts` [..., ROWS, RowFact]."""
        facts = facts.unsqueeze(-2)
        early, late = self.facts(facts).split(ROW_WIDTH, dim=-1)
        standard = torch.stack(self.standard(context).split(ROW_WIDTH, dim=-1), dim=-3)
        hidden = self.entry(scores) + self.context(context).unsqueeze(-3) + early
        hidden = hidden + standard * facts[..., RowFact.STANDARD, None].to(standard.dtype)
        for number, block in enumerate(self.blocks):
            hidden = block(hidden, pasts)
            if number % 2:
                hidden = hidden + self.rivals[number // 2](torch.relu(hidden).mean(dim=-3, keepdim=True))
        last = torch.relu(self.gather(hidden) + late).float()
        with torch.autocast("cpu", enabled=False):
            length = torch.exp(facts[..., RowFact.LOG_LENGTH, None]) * self.from_length
            return 3 * self.exit(last) + length, 6 * self.count(last.mean(dim=-3)), last


class SwitchNetwork(nn.Module):
    """Says only that some gesture is being made, for a signal that is too faint for templates to help."""

    def __init__(self, channels: int) -> None:
        super().__init__()
        self.entry, self.blocks = nn.Linear(channels, SWITCH_WIDTH), _blocks(SWITCH_WIDTH, SWITCH_DILATIONS)
        self.gather = nn.Linear(SWITCH_WIDTH, SWITCH_WIDTH)
        self.exit, self.details = nn.Linear(SWITCH_WIDTH, 1), nn.Linear(SWITCH_WIDTH, 2 * heads.COUNTS)

    def forward(self, inputs: Tensor, pasts: list[Tensor] | None = None) -> tuple[Tensor, Tensor]:
        """The switch's logit; and those of the gesture and the count of breaths, which only guide the training."""
        hidden = self.entry(inputs)
        for block in self.blocks:
            hidden = block(hidden, pasts)
        last = torch.relu(self.gather(hidden)).float()
        with torch.autocast("cpu", enabled=False):
            return 3 * self.exit(last)[..., 0], 3 * self.details(last)


class Templates:
    """Of a batch of people. `trials` is [people, ROWS, trials, POINTS, EMBEDDING], of which `used` marks the real."""

    def __init__(self, trials: Tensor, used: Tensor, steps: Tensor) -> None:
        self.counts, used = used.sum(dim=2), used[..., None, None]
        self.points = (trials * used).sum(dim=2) / self.counts.clamp(min=1)[..., None, None]
        squares = ((trials - self.points[:, :, None]) * used) ** 2
        spare = (self.counts - 1).clamp(min=0)[:, : heads.QUICK_ROW].sum(dim=1).clamp(min=1)
        self.metric = 1 / (1 + squares[:, : heads.QUICK_ROW].sum(dim=(1, 2)).mean(dim=1) / spare[:, None])
        distances = (squares * self.metric[:, None, None, None]).mean(dim=-1)
        distances = distances * (self.counts / (self.counts - 1).clamp(min=1))[..., None, None]
        self.scatter = torch.log1p(distances).mean(dim=-1).sum(dim=-1) / self.counts.clamp(min=1)
        self.steps = steps
        self._lags = torch.tensor(templates.lag_chances(steps.numpy()), dtype=torch.float32).view(-1, 1, LAGS)

    def scores(self, embedding: Tensor) -> tuple[Tensor, Tensor]:
        """As `TemplateScorer.push`: twice [people, ROWS, POINTS, steps]."""
        weighted = self.points * (self.metric / EMBEDDING)[:, None, None]
        distances = (weighted * self.points).sum(dim=-1, keepdim=True) - 2 * weighted @ embedding.mT[:, None]
        distances = distances + (embedding**2 @ (self.metric / EMBEDDING)[..., None])[:, None].mT
        close = templates.SHARPNESS * (templates.OFFSET - torch.log(1 + distances.clamp(0, templates.FARTHEST)))
        paths: list[Tensor] = []
        for chance in torch.exp(close).flatten(0, 1).unbind(dim=1):
            if paths:
                past = functional.pad(paths[-1], (LAGS - 1, 0), value=templates.UNSEEN)
                chance = chance * functional.conv1d(past, self._lags, groups=len(past))
            paths.append(chance)
        logs = torch.log(torch.stack(paths, dim=1) + templates.UNSEEN).view_as(close)
        return close, logs * (1 / torch.arange(1, POINTS + 1)[:, None])

    def facts(self, standard: Tensor, rest: Tensor) -> Tensor:
        """[people, ROWS, RowFact], as `matcher.row_facts` gives them. `rest` is the embedding of ordinary breathing."""
        known = 1.0 * (self.counts > 0)
        with torch.no_grad():
            at_rest = self.scores(rest)[1][:, :, -1, rest.shape[1] // 4 :]
        columns = {
            RowFact.KNOWN: known,
            RowFact.STANDARD: standard,
            RowFact.QUICK: (torch.arange(ROWS) == heads.QUICK_ROW).expand_as(known),
            RowFact.LOG_LENGTH: known * torch.log(self.steps / heads.STEPS_PER_UNIT),
            RowFact.FEWNESS: known / self.counts.clamp(1, MOST_TRIALS),
            RowFact.SCATTER: known * self.scatter * 3,
            RowFact.REST_MEAN: known * at_rest.mean(dim=-1),
            RowFact.REST_BEST: known * at_rest.amax(dim=-1),
        }
        return torch.stack([columns[fact] for fact in RowFact], dim=-1)


class _Streaming(nn.Module):
    """A network for any number of new steps, with what it must remember passed in and out."""

    def __init__(self, network: nn.Module, dilations: Sequence[int]) -> None:
        super().__init__()
        self.network, self.pasts = network, [2 * dilation for dilation in dilations]

    def forward(self, *inputs: Tensor) -> tuple[Tensor, ...]:
        pasts = list(inputs[-1].split(self.pasts, dim=-2))
        return *self.network(*inputs[:-1], pasts), torch.cat(pasts, dim=-2)


def export(encoder: EncoderNetwork, matcher: MatcherNetwork, folder: Path, kind: str) -> None:
    streaming = _Streaming(encoder, NEAR_DILATIONS + FAR_DILATIONS)
    inputs = {"inputs": torch.zeros(7, encoder.entry.in_features), "state": torch.zeros(sum(streaming.pasts), WIDTH)}
    axes = {"inputs": 0, "embedding": 0, "context": 0, "answers": 0}
    _save(streaming, inputs, axes, folder / f"{kind}-encoder.onnx")
    streaming = _Streaming(matcher, MATCHER_DILATIONS)
    inputs = {
        "scores": torch.zeros(ROWS, 7, 2 * POINTS),
        "context": torch.zeros(7, CONTEXT),
        "facts": torch.zeros(ROWS, len(RowFact)),
        "state": torch.zeros(ROWS, sum(streaming.pasts), ROW_WIDTH),
    }
    axes = {"scores": 1, "context": 0, "rows": 1, "counts": 0, "hidden": 1}
    _save(streaming, inputs, axes, folder / f"{kind}-matcher.onnx")


def export_switch(network: SwitchNetwork, path: Path) -> None:
    streaming = _Streaming(network, SWITCH_DILATIONS)
    state = torch.zeros(sum(streaming.pasts), SWITCH_WIDTH)
    inputs = {"inputs": torch.zeros(7, network.entry.in_features), "state": state}
    _save(streaming, inputs, {"inputs": 0, "odds": 0, "details": 0}, path)


def _save(network: nn.Module, inputs: dict[str, Tensor], step_axes: dict[str, int], path: Path) -> None:
    import onnx

    with warnings.catch_warnings(action="ignore"):  # the tracing exporter is deprecated, but needs no further package
        torch.onnx.export(
            network.eval(),
            tuple(inputs.values()),
            str(path),
            input_names=list(inputs),
            output_names=[*(name for name in step_axes if name not in inputs), "next_state"],
            dynamic_axes={name: {axis: "steps"} for name, axis in step_axes.items()},
            opset_version=17,
            dynamo=False,
        )
    model = onnx.load(path)
    for node in model.graph.node:
        node.doc_string = ""  # these hold paths of the machine that trained it
    onnx.helper.set_model_props(model, {"state_shape": " ".join(map(str, inputs["state"].shape))})
    onnx.save(model, path)
