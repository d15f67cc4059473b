from dataclasses import replace

import numpy as np
import pytest

from breathclick.breath.front_ends import trace_of
from breathclick.core.kinds import SensorKind
from breathclick.core.quality import Quality
from breathclick.gestures.calibration.signal_check import BreathCheck, check_breath
from breathclick.recordings.reader import open_recording
from breathclick.simulation.takes import scripted_take

MIC = SensorKind.MIC


def checked(kind, block, values):
    return check_breath(kind, trace_of(kind, [replace(block, values=values)]))


@pytest.fixture(scope="module")
def breath():
    return scripted_take(MIC, 0, ["single"], lead_s=4, pause_s=2)[0]


def hiss(block, size):
    return np.random.default_rng(0).normal(0, size, block.values.shape)


@pytest.mark.parametrize("size", [3e-4, 3e-3, 3e-2])
def test_hiss_has_no_fault_and_is_not_taken_for_a_breath(breath, size):
    trace = trace_of(MIC, [replace(breath, values=hiss(breath, size))])
    assert (trace.quality[-1], check_breath(MIC, trace)) == (Quality.GOOD, BreathCheck.NOTHING)


def test_a_breath_turns_from_clear_to_faint_to_nothing_as_the_room_gets_louder(breath):
    loudest = np.abs(breath.values).max()
    verdicts = [checked(MIC, breath, breath.values + hiss(breath, loudest * 0.002 * 2**n)) for n in range(11)]
    assert list(dict.fromkeys(verdicts)) == [BreathCheck.CLEAR, BreathCheck.FAINT, BreathCheck.NOTHING]
    assert "closer to the mouth" in BreathCheck.FAINT.advice(MIC)


@pytest.mark.parametrize("kind", [SensorKind.BAND, SensorKind.ACCEL])
def test_a_chest_sensor_must_show_more_than_its_own_noise(kind):
    block = scripted_take(kind, 0, ["single"], lead_s=8, pause_s=2)[0]
    assert checked(kind, block, block.values) is BreathCheck.CLEAR
    assert checked(kind, block, block.values.mean(axis=0) + hiss(block, 0.004)) is BreathCheck.NOTHING


def test_real_deep_breaths_are_heard(corpus):
    files = sorted(corpus.glob("real/mic/cycles-*-deep.ogg"))
    blocks = [open_recording(file, MIC).read()[: 16_000 * 12] for file in files]
    assert len(blocks) > 3
    assert BreathCheck.NOTHING not in [checked(MIC, block, block.values) for block in blocks]
