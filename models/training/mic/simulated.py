"""Episodes in the simulator's own sound, whose breaths flow into each other as joined recordings never do."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from breathclick.breath.mic.front_end import MicFrontEnd
from breathclick.breath.trace import TRACE_HZ
from breathclick.simulation.body import BODY_HZ, rows_in
from breathclick.simulation.mic import MicRenderer
from breathclick.simulation.mic_sounds import Acoustics
from models.training.chest.stories import Breather, Story, calibration_story, use_story
from models.training.gestures.episodes import Episode, MarkedPattern, Scene


def simulated_episode(rng: Generator, like: Episode) -> Episode:
    """With scenes as long as those of `like`."""
    person, seed = Breather(rng, own_share=0.2), int(rng.integers(2**32))
    person.origin = "simulated"
    silent_inhale = Acoustics.draw(np.random.default_rng(seed)).inhale_db is None

    def scene(story: Story, frames: int) -> Scene:
        body = story.body[: rows_in(frames / TRACE_HZ)]
        sound = MicRenderer(np.random.default_rng(seed), rng).render(
            replace(body, times=np.arange(len(body)) / BODY_HZ)
        )
        features = MicFrontEnd().push(sound).features.astype(np.float16)
        marks = [mark for mark in story.marks if rows_in(mark.end) < len(story.body)]
        heard = tuple(_exhales(story, mark) if silent_inhale else mark for mark in marks)
        return Scene(np.pad(features, ((0, frames), (0, 0)), "edge")[:frames], heard)

    taught = scene(calibration_story(rng, person), len(like.calibration.inputs))
    return Episode(taught, scene(use_story(rng, person), len(like.use.inputs)))


def _exhales(story: Story, mark: MarkedPattern) -> MarkedPattern:
    turns = (start + story.body.volume[rows_in(start) : rows_in(end)].argmax() / BODY_HZ for start, end in mark.spans)
    return replace(
        mark, spans=tuple((min(turn, end - 0.15), end) for turn, (_, end) in zip(turns, mark.spans, strict=True))
    )
