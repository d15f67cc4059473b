import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from breathclick.breath.front_ends import trace_of
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import SampleBlock
from breathclick.monitor.breathing.tracker import BreathTracker

RATE_HZ = 16_000


def rates_of(per_min, inhale_db, inhale_hz=2500, turn=0.5):
    """Puffs of noise, with the exhale a share `turn` of the breath after the inhale."""
    rng, times = np.random.default_rng(0), np.arange(70 * RATE_HZ) / RATE_HZ
    sound, into = 1e-4 * rng.standard_normal(len(times)), times * per_min / 60 % 1
    for start, gain_db, top_hz in ((0.1, inhale_db, inhale_hz), (0.1 + turn, 0, 2500)):
        noise = sosfilt(butter(2, (200, top_hz), "bandpass", fs=RATE_HZ, output="sos"), rng.standard_normal(len(times)))
        sound += (
            0.02 * 10 ** (gain_db / 20) * noise * np.clip(np.sin(np.pi * np.clip((into - start) / 0.28, 0, 1)), 0, 1)
        )
    trace = trace_of(SensorKind.MIC, [SampleBlock(times, sound[:, None], ("sound",), RATE_HZ)])
    return [second.reading.rate for second in BreathTracker(SensorKind.MIC).push(trace)]


@pytest.mark.parametrize("per_min", [8, 12, 16])
@pytest.mark.parametrize(("inhale_db", "inhale_hz"), [(-4, 2500), (-12, 2500), (0, 6000)])
def test_a_breath_that_is_heard_going_in_and_out_is_never_counted_twice(per_min, inhale_db, inhale_hz):
    assert all(rate is None or abs(rate - per_min) < 2 for rate in rates_of(per_min, inhale_db, inhale_hz))


@pytest.mark.parametrize(("inhale_db", "turn"), [(-200, 0.5), (-6, 0.33)])
def test_ordinary_breathing_gets_its_rate(inhale_db, turn):
    assert rates_of(14, inhale_db, turn=turn)[-20:] == pytest.approx([14] * 20, abs=0.7)


def test_hiss_gets_none():
    assert set(rates_of(0, -200)) == {None}
