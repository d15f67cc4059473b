import numpy as np
import pytest

from breathclick.recordings.channel_mixer import ChannelMixer


def mixed(frames, size=800):
    mixer = ChannelMixer(frames.shape[1])
    return np.concatenate([mixer.mix(frames[at : at + size]) for at in range(0, len(frames), size)])[:, 0]


@pytest.mark.parametrize("gains", [(1, -1), (1, 1), (0, 1), (1, -1, -1, 0)])
def test_the_first_breath_after_hiss_comes_through_whole(gains):
    random = np.random.default_rng(0)
    breath = np.concatenate([np.zeros(16_000), random.normal(0, 0.1, 8000)])
    hiss = random.normal(0, 0.001, (len(breath), len(gains)))
    assert mixed(np.outer(breath, gains) + hiss) == pytest.approx(breath, abs=0.005)


def test_a_channel_at_the_edge_of_being_used_does_not_make_the_level_flicker():
    tone = np.sin(np.arange(80_000) * np.pi / 10)
    wavering = 0.1 + 0.02 * np.sin(np.arange(80_000) / 1000)
    peaks = mixed(np.column_stack([tone, tone * wavering])).reshape(-1, 800).max(axis=1)
    assert np.ptp(peaks) < 0.05
