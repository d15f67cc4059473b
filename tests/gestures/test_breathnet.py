from dataclasses import replace

import numpy as np
import pytest

from breathclick.core.kinds import Gesture, SensorKind
from breathclick.gestures.breathnet import Prediction, ThreeRules
from breathclick.gestures.pipeline import Pipeline
from breathclick.simulation.takes import scripted_take

SIGNS = {".": None, "1": Gesture.SINGLE, "2": Gesture.DOUBLE, "3": Gesture.TRIPLE, "S": Gesture.SOS}


@pytest.mark.parametrize(
    ("predictions", "events"),
    [
        pytest.param("..1...", "", id="a lone prediction is dropped"),
        pytest.param(".1.1.1..", "", id="and so are several"),
        pytest.param(".11.11..", "1", id="a lone gap is filled"),
        pytest.param(".11..22..", "12", id="a longer gap parts two gestures"),
        pytest.param(".11112..", "2", id="a double overrules its prefix"),
        pytest.param(".11122223..", "3", id="a triple overrules both"),
        pytest.param(".1111.S..", "S", id="SOS overrules a single across a gap"),
        pytest.param(".222S2211..", "2", id="otherwise the majority wins"),
        pytest.param(".SSSSSSSSSS111111..", "1", id="of the last ten"),
        pytest.param(".2222", "", id="nothing fires until the run ends"),
    ],
)
def test_the_papers_three_rules(predictions, events):
    rules = ThreeRules()
    fired = [rules.push(Prediction(SIGNS[sign], 0.9, step / 4)) for step, sign in enumerate(predictions)]
    assert [one.gesture for one in fired if one] == [SIGNS[sign] for sign in events]


def gestures_in(block):
    return [event.gesture for event in Pipeline(SensorKind.BAND, recogniser="breathnet").events_in([block])]


def test_it_names_most_gestures_of_people_as_they_come():
    right = 0
    for seed in range(6):
        block, marks = scripted_take(SensorKind.BAND, seed, list(Gesture))
        for event in Pipeline(SensorKind.BAND, recogniser="breathnet").events_in([block]):
            right += any(mark.gesture is event.gesture and mark.start < event.emitted < mark.end + 4 for mark in marks)
    assert right >= 17


@pytest.mark.parametrize(("gain", "offset"), [(1e-3, -7), (4000, 0)])
def test_the_sensors_unit_does_not_matter(gain, offset):
    block, _ = scripted_take(SensorKind.BAND, 0, [Gesture.SINGLE, Gesture.SOS])
    assert gestures_in(replace(block, values=gain * block.values + offset)) == gestures_in(block) != []


def test_a_gesture_that_the_signal_breaks_off_gives_no_event():
    block, (mark,) = scripted_take(SensorKind.BAND, 0, [Gesture.TRIPLE])
    lost = (block.times > mark.end - 0.5) & (block.times < mark.end + 3)
    assert gestures_in(block) == [Gesture.TRIPLE]
    assert gestures_in(replace(block, values=np.where(lost[:, None], np.nan, block.values))) == []
