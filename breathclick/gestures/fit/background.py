"""Tries a fit against ordinary life: the scenes that ship in models/KIND-background.npz, and the person's own rest."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.ndimage import maximum_filter1d

from breathclick.breath.trace import TRACE_HZ, Trace
from breathclick.core.errors import BreathclickError
from breathclick.core.folders import shipped_folder
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.gestures.decider import Evidence
from breathclick.gestures.encoder import Encoded, Encoder
from breathclick.gestures.kinds import KindDesign
from breathclick.gestures.matcher import Matched
from breathclick.gestures.profile.fit import Tuning

MOST_CLICKS = 1  # that a gesture may give in the background, which is far busier than life
MARGIN = 0.2
APART_STEPS = 60  # peaks nearer than this are one near-click


@cache
def background_scenes(kind: SensorKind) -> list[Trace]:
    """The file holds [frames, scenes, 1 + features]: the breath, then the features."""
    path = shipped_folder("models") / f"{kind}-background.npz"
    if not path.is_file():
        raise BreathclickError(f"The model {path.name} is missing; install breathclick again.")
    with np.load(path, allow_pickle=False) as stored:
        scenes = stored["levels"].transpose(1, 0, 2) * stored["step"]
    times, good = np.arange(scenes.shape[1]) / TRACE_HZ, np.zeros(scenes.shape[1], np.uint8)
    return [Trace(times, scene[:, 0], scene[:, 1:], good) for scene in scenes]


def encoded_background(design: KindDesign, tuning: Tuning) -> list[Encoded]:
    return [steps for scene in background_scenes(design.kind) if (steps := Encoder(design, tuning).push(scene))]


def lowest_thresholds(scenes: Sequence[Matched]) -> dict[Gesture, float]:
    """That keep ordinary life from clicking. A pattern that it comes near must be made the more exactly."""
    odds = np.concatenate([Evidence(None).push(scene) for scene in scenes])
    peaks = np.sort(np.where(odds == maximum_filter1d(odds, APART_STEPS, axis=0), odds, -np.inf), axis=0)
    return dict(zip(Gesture, (peaks[-1 - MOST_CLICKS] + MARGIN).tolist(), strict=True))
