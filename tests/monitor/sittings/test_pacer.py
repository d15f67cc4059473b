from collections import Counter

import numpy as np
import pytest

from breathclick.breath.front_ends import trace_of
from breathclick.core.kinds import SensorKind
from breathclick.monitor.breathing.tracker import is_countable
from breathclick.monitor.sittings.pacer import Boat, PacerCue, beat_at
from breathclick.simulation.accel import AccelRenderer
from breathclick.simulation.band import BandRenderer
from breathclick.simulation.body import BODY_HZ, still_body
from breathclick.simulation.mic import MicRenderer

RENDERERS = {SensorKind.BAND: BandRenderer, SensorKind.ACCEL: AccelRenderer, SensorKind.MIC: MicRenderer}


def sail(lungs, kind=SensorKind.BAND, per_min=6, sign=1):
    body = still_body(np.array([2.5 * lungs(time) for time in np.arange(60 * BODY_HZ) / BODY_HZ]))
    trace = trace_of(kind, [RENDERERS[kind](*np.random.default_rng(1).spawn(2)).render(body)])
    boat = Boat(kind, per_min, scenery=0)
    for time, breath, readable in zip(trace.times, trace.breath, is_countable(trace), strict=True):
        boat.sail(time, sign * breath, readable)
    return boat.voyage()


def following(per_min, late_s=0.2):
    return lambda time: beat_at(time - late_s, per_min).fullness


@pytest.mark.parametrize(("per_min", "lengths_s"), [(6, [4, 1, 5]), (4, [6.2, 1, 7.8]), (10, [2.2, 1, 2.8])])
def test_the_pattern_is_4_1_5_and_the_hold_stays_one_second(per_min, lengths_s):
    hundredths = Counter(beat_at(step / 100, per_min).cue for step in range(6000 // per_min))
    assert [hundredths[cue] / 100 for cue in PacerCue] == pytest.approx(lengths_s, abs=0.04)


@pytest.mark.parametrize(
    ("kind", "per_min"), [*((kind, 6) for kind in RENDERERS), (SensorKind.BAND, 4), (SensorKind.BAND, 10)]
)
def test_following_the_ring_sails_far(kind, per_min):
    voyage = sail(following(per_min), kind, per_min)
    assert voyage.accuracy > 0.85
    assert voyage.distance_m > 110


def test_an_accelerometer_works_either_way_up():
    assert min(sail(following(6), SensorKind.ACCEL, sign=sign).accuracy for sign in (1, -1)) > 0.85


@pytest.mark.parametrize(
    "lungs", [following(6, late_s=5), following(17), lambda _time: 0], ids=["late", "fast", "held"]
)
def test_ignoring_the_ring_does_not(lungs):
    voyage = sail(lungs)
    assert voyage.accuracy < 0.25
    assert voyage.distance_m < 75


def test_an_unreadable_signal_gives_no_accuracy():
    boat = Boat(SensorKind.BAND, 6, scenery=0)
    for frame in range(1200):
        boat.sail(frame / 20, following(6)(frame / 20), readable=frame < 300)
    assert boat.voyage().accuracy is None
