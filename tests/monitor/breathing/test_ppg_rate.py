from dataclasses import replace

import numpy as np
import pytest

from breathclick.breath.front_ends import trace_of
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.quality import Quality
from breathclick.monitor.breathing.ppg_rate import ppg_rate
from breathclick.monitor.breathing.tracker import BreathTracker
from breathclick.recordings.reader import open_recording
from breathclick.simulation.body import still_body
from breathclick.simulation.breaths import Breathing
from breathclick.simulation.ppg import PpgRenderer
from breathclick.simulation.ppg_physique import Physique
from breathclick.simulation.takes import scripted_take

PPG = SensorKind.PPG


def paced(per_min, depth=1.0):
    rng = np.random.default_rng(5)
    volume = depth * Breathing(60 / per_min, 0.05, 0.02).lasting(rng, 70)
    return PpgRenderer(rng, rng, replace(Physique.random(rng, 0.4), beat_s=0.6)).render(still_body(volume))


def readings(block, since=45):
    return [second.reading for second in BreathTracker(PPG).push(trace_of(PPG, [block]))][since:]


@pytest.mark.parametrize("per_min", [4.5, 6, 12, 20, 28])
def test_paced_breathing_is_read_from_the_pulse(per_min):
    rates = [reading.rate for reading in readings(paced(per_min))]
    assert rates == pytest.approx([per_min] * len(rates), abs=1)


def test_a_pulse_that_shows_no_breathing_gives_no_rate():
    rates = [reading.rate for reading in readings(paced(15, depth=0))]
    assert rates.count(None) > 0.8 * len(rates)


def test_a_sensor_off_the_skin_gives_no_rate_and_says_why():
    block = paced(15)
    noise = replace(block, values=np.random.default_rng(0).normal(size=block.values.shape))
    assert {(reading.rate, reading.reason) for reading in readings(noise)} == {(None, Quality.NO_PULSE.advice)}


def test_the_first_seconds_give_no_rate():
    assert {reading.rate for reading in readings(paced(15)[:400], since=0)} == {None}


def test_a_gesture_that_is_hidden_does_not_distort_the_rate():
    block, (gesture,) = scripted_take(PPG, 0, [Gesture.TRIPLE], lead_s=40)
    window = trace_of(PPG, [block])
    usable = (window.times < gesture.start - 1) | (window.times > gesture.end + 1)
    assert ppg_rate(window, usable) == pytest.approx(60 / Breathing().period_s, abs=1.2)


def test_a_real_finger_pulse_gives_the_marked_rate(corpus):
    path = corpus / "real/ppg/marsh-12-rest.csv.gz"
    breaths = np.loadtxt(path.with_name("marsh-12-rest.breaths.csv"), skiprows=1)
    errors = [
        abs(reading.rate - 60 / np.diff(breaths[(reading.time - 30 < breaths) & (breaths <= reading.time)]).mean())
        for reading in readings(open_recording(path, PPG).read()[:7500])
        if reading.rate
    ]
    assert len(errors) > 200
    assert np.mean(errors) < 1.2
