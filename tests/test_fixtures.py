"""Every recording in fixtures/ gives the gestures in its marks. Its name begins with its sensor kind."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import breathclick
from breathclick.breath.front_ends import trace_of
from breathclick.core.kinds import SensorKind
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.profile.loading import save_profile
from breathclick.gestures.profile.profile import Take
from breathclick.recordings.marks import read_marks
from breathclick.recordings.reader import open_recording
from breathclick.simulation.takes import calibration_take
from breathclick.testing import assert_gestures

FIXTURES = Path(__file__).parent / "fixtures"
RECORDINGS = {path.name.partition(".")[0]: path for path in sorted([*FIXTURES.glob("*.gz"), *FIXTURES.glob("*.ogg")])}
RECOGNISERS = [*((kind.value, None) for kind in SensorKind), ("band", "breathnet")]


@pytest.fixture(scope="module")
def profiles(tmp_path_factory):
    """A pulse gives no event without a profile, so the person of the fixtures calibrates for it."""
    path = tmp_path_factory.mktemp("profiles") / "ppg.profile"
    block, marks = calibration_take(SensorKind.PPG, 0)
    save_profile(path, fit_profile(SensorKind.PPG, [Take(trace_of(SensorKind.PPG, [block]), tuple(marks))]))
    return {"ppg": path}


@pytest.mark.parametrize("name", [name for name in RECORDINGS if name != "ppg"])
def test_a_recording_gives_its_expected_gestures(name):
    sensor, profile = name.partition("-")[0], FIXTURES / f"{name}.profile"
    assert_gestures(
        RECORDINGS[name],
        FIXTURES / f"{name}.marks.csv",
        sensor=sensor,
        profile=profile if profile.exists() else None,
        within_s=6 if sensor == "ppg" else 3,
    )


def test_a_pulse_gives_an_event_for_most_gestures_and_for_nothing_else(profiles):
    """A pulse misses gestures often, so its fixture cannot be held to every one."""
    marks = read_marks(FIXTURES / "ppg.marks.csv")
    times = [event.emitted for event in breathclick.detect(RECORDINGS["ppg"], profile=profiles["ppg"])]
    answered = [mark for mark in marks if any((mark.start + mark.end) / 2 <= time <= mark.end + 6 for time in times)]
    assert len(times) == len(answered) >= 3


@cache
def samples(sensor):
    """The first two gestures are enough to carry every kind of state across a cut."""
    block = open_recording(RECORDINGS[sensor], SensorKind(sensor)).read()
    return block[: len(block) * 6 // 10]


@cache
def events(sensor, recogniser, profile, cuts=(), stop=None):
    block = samples(sensor)[:stop]
    detector = breathclick.Detector(sensor, profile=profile, recogniser=recogniser, rate_hz=block.rate_hz)
    parts = zip(np.split(block.values, cuts), np.split(block.times, cuts), strict=True)
    return [event for values, times in parts for event in detector.push(values, times)]


def assert_same(found, wanted):
    assert [(event.gesture, event.emitted) for event in found] == [(event.gesture, event.emitted) for event in wanted]
    for one, other in zip(found, wanted, strict=True):
        assert (one.start, one.end, one.confidence) == pytest.approx(
            (other.start, other.end, other.confidence), abs=1e-3
        )


@pytest.mark.parametrize(("sensor", "recogniser"), RECOGNISERS)
@settings(max_examples=6)
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 400), st.integers(1, 25)), min_size=1, max_size=6))
def test_any_split_into_blocks_gives_the_same_events(sensor, recogniser, profiles, runs):
    count = len(samples(sensor))
    cuts = sorted(min(round(at * count) + size * n, count) for at, size, blocks in runs for n in range(blocks))
    whole = events(sensor, recogniser, profiles.get(sensor))
    assert whole
    assert_same(events(sensor, recogniser, profiles.get(sensor), tuple(cuts)), whole)


@pytest.mark.parametrize(("sensor", "recogniser"), RECOGNISERS)
def test_a_recording_cut_at_the_moment_of_an_event_still_gives_it(sensor, recogniser, profiles):
    first = events(sensor, recogniser, profiles.get(sensor))[0]
    stop = int(np.searchsorted(samples(sensor).times, first.emitted, side="right"))
    assert_same(events(sensor, recogniser, profiles.get(sensor), stop=stop), [first])
