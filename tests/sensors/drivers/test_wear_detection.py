import numpy as np
import pytest

from breathclick.recordings.reader import open_recording
from breathclick.sensors.drivers.polar import UNWORN_AFTER_S
from breathclick.sensors.drivers.wear_detection import WearDetector
from tests.rigs.listener import wave


def longest_unworn_s(times, values, frame=36, beat_every=None):
    wear, longest_s = WearDetector(), 0.0
    for number, at in enumerate(range(0, len(times), frame)):
        wear.push(times[at : at + frame], values[at : at + frame])
        longest_s = max(longest_s, wear.unworn_s)
        if beat_every and number % beat_every == 0:
            wear.note_wear()
    return longest_s


@pytest.mark.parametrize(
    ("size_g", "beat_every", "is_worn"),
    [(0, None, False), (0, 6, True), (0.001, None, True)],
    ids=["on a table", "a heartbeat alone", "faint, slow breathing alone"],
)
def test_only_a_strap_with_neither_heartbeat_nor_movement_is_unworn(size_g, beat_every, is_worn):
    chest = wave(310, 0, 0.6, 0.8, hertz=0.1, size=size_g, rate_hz=200)
    noise = np.random.default_rng(0).normal(0, 0.003, chest.values.shape)
    assert (longest_unworn_s(chest.times, chest.values + noise, beat_every=beat_every) < UNWORN_AFTER_S) == is_worn


def test_real_chests_never_lie_still_for_a_minute(corpus):
    blocks = [open_recording(path).read() for path in sorted(corpus.glob("gestures/accel/*/calibration.csv.gz"))[:4]]
    assert max(longest_unworn_s(block.times, block.values, frame=6) for block in blocks) < 60
