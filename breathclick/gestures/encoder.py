"""Runs a trace through the encoder, the network that knows breathing in general."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from breathclick.breath.filters import Recent
from breathclick.breath.trace import Trace, join_traces
from breathclick.core.inference import StreamingNetwork
from breathclick.core.quality import Quality
from breathclick.core.samples import Floats
from breathclick.gestures.kinds import KindDesign
from breathclick.gestures.profile.fit import Tuning

RESTART_AFTER_STEPS = 3  # after a flat stretch, once the jump back to life is over


@dataclass(frozen=True)
class Encoded:
    """Each field has a row for each step."""

    times: Floats
    newest: Floats  # the time of the newest sample behind each step
    fault: NDArray[np.uint8]  # a Quality that rules out a gesture, or GOOD
    curve: Floats  # the trace's breath
    inputs: Floats
    embedding: Floats  # describes the last moment, for comparing it with templates
    context: NDArray[np.float32]  # describes the last 15 s
    answers: NDArray[np.float32]  # laid out in heads.py
    switch_odds: NDArray[np.float32]  # the log-odds that some gesture is being made, where there is a switch network

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, steps: slice) -> "Encoded":
        return Encoded(*(getattr(self, field.name)[steps] for field in fields(self)))

    @property
    def channels(self) -> Floats:
        return np.hstack([self.embedding, self.inputs])

    def steps_between(self, start: float, end: float) -> slice:
        return slice(int(np.searchsorted(self.times, start)), int(np.searchsorted(self.times, end, side="right")))


class Encoder:
    """One stream. Any split into blocks gives the same steps."""

    def __init__(self, design: KindDesign, tuning: Tuning) -> None:
        self._design, self._tuning = design, tuning
        self._network = StreamingNetwork(f"{design.kind}-encoder")
        self._switch = StreamingNetwork(f"{design.kind}-switch") if design.switch_threshold else None
        self._inputs = design.inputs(tuning)
        self._recently_flat = Recent(RESTART_AFTER_STEPS + 1)
        self._faults = np.array([0 if one in design.harmless else one for one in Quality], np.uint8)
        self._spare: Trace | None = None

    def push(self, trace: Trace) -> Encoded | None:
        """None until a whole step has come."""
        frames = self._design.frames_per_step
        if self._spare is not None:
            trace = join_traces([self._spare, trace])
        whole = len(trace) - len(trace) % frames
        self._spare = trace[whole:] if whole < len(trace) else None
        if not whole:
            return None
        trace = trace[:whole]
        inputs = self._inputs_for(trace)
        embedding, context, answers = self._network.push(inputs=inputs)
        switch_odds = self._switch.push(inputs=inputs)[0] if self._switch else np.zeros(len(inputs), np.float32)
        last, fault = trace[frames - 1 :: frames], self._faults[trace.quality].reshape(-1, frames).max(axis=1)
        return Encoded(
            last.times,
            last.newest,
            fault,
            last.breath,
            inputs,
            embedding.astype(np.float64),
            context,
            answers,
            switch_odds,
        )

    def _inputs_for(self, trace: Trace) -> Floats:
        """What the input stage learnt from a flat signal is worthless, so it starts afresh after one."""
        frames = self._design.frames_per_step
        flat = self._recently_flat(1.0 * (trace.quality[::frames] == Quality.FLAT))
        restarts = np.flatnonzero(flat[:, 0] > flat[:, 1:].max(axis=1)) * frames
        if not len(restarts):
            return self._inputs.push(trace)
        parts = [self._inputs.push(trace[: restarts[0]])] if restarts[0] else []
        for start, end in zip(restarts, [*restarts[1:], len(trace)], strict=True):
            self._inputs = self._design.inputs(self._tuning)
            parts.append(self._inputs.push(trace[start:end]))
        return np.concatenate(parts)


def log_odds(logits: NDArray[np.floating]) -> Floats:
    """From [steps, classes], of which the first is "nothing", to each other class's log-odds against the rest."""
    weights = np.exp(logits - logits.max(axis=1, keepdims=True), dtype=np.float64) + 1e-12
    odds: Floats = np.log(weights / (weights @ (1 - np.eye(weights.shape[1]))))[:, 1:]
    return odds
