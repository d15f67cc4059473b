"""The second stage of the microphone's training, from the checkpoint of `mic`. It adds less steady people."""

from numpy.random import Generator

from breathclick.core.kinds import SensorKind
from models.training.gestures.episodes import Episode
from models.training.gestures.trainer import Recipe, train
from models.training.mic.breathers import UnsteadyBreather
from models.training.mic.clips import read_clips
from models.training.mic.mixing import pick
from models.training.mic.scenes import MicEpisodes
from models.training.mic.simulated import simulated_episode

SIMULATED_SHARE = 0.2
FRESH_SHARE = 0.5  # of those; sound is slow to simulate


class _WithSimulated(MicEpisodes):
    def __init__(self) -> None:
        super().__init__(read_clips(), UnsteadyBreather)
        self._latest: Episode | None = None
        self._simulated: list[Episode] = []

    def __call__(self, rng: Generator) -> Episode:
        if self._latest is None or rng.random() > SIMULATED_SHARE:
            self._latest = super().__call__(rng)
            return self._latest
        if self._simulated and rng.random() > FRESH_SHARE:
            return pick(rng, self._simulated)
        self._simulated.append(simulated_episode(rng, self._latest))
        return self._simulated[-1]


if __name__ == "__main__":
    episodes = _WithSimulated()
    train(
        Recipe(
            SensorKind.MIC,
            3000,
            episodes,
            0.6,
            episodes.varied,
            continues=True,
            first_pool=200,
            pace=0.4,
            averaged=True,
        )
    )
