"""Lone quick breaths, which no trial holds: each gesture's last one is cut out and set among the person's rest."""

from collections.abc import Sequence
from itertools import cycle, pairwise

import numpy as np

from breathclick.breath.trace import TRACE_HZ, Trace, join_traces
from breathclick.core.marks import REST
from breathclick.gestures.fit.trials import Trial
from breathclick.gestures.kinds import KindDesign
from breathclick.gestures.profile.profile import Take

MOST_BREATHS = 30
REST_S = 6.0  # before each
READY_S = (0.2, 0.5, 0.9)  # of the moment before the trial, in turn
AFTER_S = 2.5


def lone_quick_scene(
    design: KindDesign, takes: Sequence[Take], trials: Sequence[Trial], inhale_sign: float
) -> tuple[Trace, list[tuple[float, float]]] | None:
    """A trace from time 0, and the start and end of each quick breath in it. None without rest or such trials."""
    calibration = (take for take in takes if not take.correction)
    rests = [take.trace.between(m.start, m.end) for take in calibration for m in take.marks if m.label == REST]
    pieces = [piece for rest in rests for piece in _whole_breaths(rest, inhale_sign)]
    if not pieces or not trials:
        return None
    parts, spans = pieces[:3], []
    for trial, rest, ready_s in zip(trials[-MOST_BREATHS:], cycle(pieces), cycle(READY_S)):
        assert trial.last_breath is not None
        trace = takes[trial.take].trace
        parts += [rest, trace.between(trial.start - ready_s, trial.start)]
        start = sum(map(len, parts)) / TRACE_HZ
        spans.append((start, start + trial.end - trial.last_breath))
        parts.append(trace.between(trial.last_breath, trial.end + AFTER_S))
    parts = [part for part in parts if len(part)]
    joined = join_traces(parts)
    features = joined.features
    if design.features_are_levels:
        jumps = [0 * features[0], *(before.features[-1] - after.features[0] for before, after in pairwise(parts))]
        features = features + np.repeat(np.cumsum(jumps, axis=0), list(map(len, parts)), axis=0)
    return Trace(np.arange(len(joined)) / TRACE_HZ, joined.breath, features, joined.quality), spans


def _whole_breaths(rest: Trace, inhale_sign: float) -> list[Trace]:
    """Pieces of at least REST_S that run from one trough to another."""
    from scipy.signal import find_peaks  # slow to import, and only a fit needs it

    troughs = find_peaks(-inhale_sign * rest.breath, prominence=rest.breath.std())[0] if len(rest) else np.empty(0, int)
    if len(troughs) < 3:  # no breath shows, so any moment will do
        troughs = np.arange(TRACE_HZ, len(rest), 2 * TRACE_HZ)
    ends = np.searchsorted(troughs, troughs + REST_S * TRACE_HZ)
    return [rest[first : troughs[end]] for first, end in zip(troughs, ends, strict=True) if end < len(troughs)]
