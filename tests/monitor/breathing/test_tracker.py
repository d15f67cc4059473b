from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from breathclick.breath.front_ends import open_front_end, trace_of
from breathclick.core.events import GestureEvent
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.quality import Quality
from breathclick.core.samples import SampleBlock, join_blocks
from breathclick.monitor.breathing import tracker
from breathclick.monitor.breathing.reading import CyclePhase
from breathclick.monitor.breathing.tracker import BreathTracker
from breathclick.monitor.monitoring import Monitoring
from breathclick.simulation.distractions import Distraction
from breathclick.simulation.style import Style
from tests.rigs.sittings import Sitter, breather

BAND, ACCEL = SensorKind.BAND, SensorKind.ACCEL


def readings(block, kind=BAND, observations=()):
    return [second.reading for second in BreathTracker(kind).push(trace_of(kind, [block]), observations)]


def band(values):
    return SampleBlock(np.arange(len(values)) / 20, 500 + np.asarray(values)[:, None], ("magnitude",))


def wave(per_min, seconds):
    return -np.cos(2 * np.pi * per_min / 60 * np.arange(seconds * 20) / 20)


@pytest.mark.parametrize("kind", [BAND, ACCEL])
@pytest.mark.parametrize("per_min", [4, 6, 15, 30, 44])
def test_the_rate_is_right_from_4_to_45_a_minute(kind, per_min):
    later = readings(breather(per_min, kind, irregularity=0.01).advance(100), kind)[50:]
    assert [reading.rate for reading in later] == pytest.approx([per_min] * len(later), rel=0.05, abs=0.8)
    assert {reading.slow for reading in later} == {per_min <= 9}


def test_a_clipped_signal_blocks_clicks_but_keeps_its_rate():
    block = band(wave(15, 60).clip(-0.6, 0.6))
    assert Quality.CLIPPED in trace_of(BAND, [block]).quality
    assert [reading.rate for reading in readings(block)[20:]] == pytest.approx([15] * 39, abs=0.5)


def test_a_heartbeat_as_large_as_the_breath_is_not_counted():
    assert readings(band(wave(10, 60) + 0.8 * wave(66, 60)))[-1].rate == pytest.approx(10, abs=0.5)


def test_a_flat_signal_gives_no_rate_and_says_why():
    last = readings(band([*wave(15, 40), *np.zeros(200)]))[-1]
    assert (last.rate, last.reason) == (None, Quality.FLAT.advice)


@pytest.mark.parametrize(("drift", "share"), [(0, 0), (0.3, 0.1)])
def test_noise_gives_no_rate_and_a_wandering_signal_seldom_does(drift, share):
    random = np.random.default_rng(0)
    found = readings(band(random.normal(size=6000) + drift * random.normal(size=6000).cumsum()))
    assert sum(reading.rate is not None for reading in found) <= share * len(found)
    assert found[-1].reason == tracker.UNCLEAR


def test_a_phone_on_a_table_gives_no_rate():
    values = np.random.default_rng(0).normal([0, 0, 1], 0.001, (1500, 3))
    found = readings(SampleBlock(np.arange(1500) / 25, values, ("x", "y", "z")), ACCEL)
    assert {reading.rate for reading in found} == {None}
    assert found[-1].reason == Quality.NO_BREATHING.advice


def test_an_old_rate_is_not_shown_once_breathing_has_stopped():
    stopped = np.random.default_rng(0).normal(-1, 0.01, 25 * 20)
    assert readings(band([*wave(15, 40), *stopped]))[-1].rate is None


def test_every_second_of_a_gap_says_so_and_the_rate_comes_back():
    block = band(wave(15, 100))
    found = readings(join_blocks([block[:800], block[1200:]]))
    assert [reading.time for reading in found] == list(range(1, 100))
    assert {reading.reason for reading in found[41:59]} == {Quality.GAP.advice}
    assert found[-1].rate == pytest.approx(15, abs=0.3)


def test_a_year_without_signal_makes_few_readings():
    block = band(wave(15, 80))
    found = readings(replace(block, times=block.times + 3e7 * (block.times > 40)))
    assert len(found) < 80 + tracker.LONGEST_REPORTED_GAP_S + 2
    assert found[-1].rate == pytest.approx(15, abs=0.3)


def test_gestures_do_not_distort_the_rate():
    person = breather(10)
    person.style = Style().slowed(1.7)  # such quick breaths are as long as some people's ordinary ones
    marks = [person.perform(Gesture.TRIPLE, at=at) for at in (45, 75)]
    events = [GestureEvent(Gesture.TRIPLE, mark.start, mark.end, mark.end + 0.7, 1) for mark in marks]
    block, after = person.advance(110), slice(round(events[1].emitted) + 1, None)
    assert all(reading.rate == pytest.approx(10, abs=1.3) for reading in readings(block, BAND, events)[after])
    assert max(abs((reading.rate or 10) - 10) for reading in readings(block)[after]) > 4


def test_depth_is_relative_to_the_usual_breath():
    found = readings(band([*wave(15, 120), *(2 * wave(15, 8) + 1)]))
    assert found[110].depth == pytest.approx(1, abs=0.05)
    assert found[-1].depth == pytest.approx(2, abs=0.3)


def test_walking_is_not_stillness():
    person = breather(15, ACCEL)
    walk = person.perform(Distraction.WALK, at=30)
    found = readings(person.advance(walk.end), ACCEL)
    assert all(reading.still for reading in found[:28])
    assert np.mean([reading.still for reading in found[31:]]) < 0.2


@pytest.mark.parametrize("per_min", [6, 15])
def test_the_phase_follows_the_chest(per_min):
    sitter, phases = Sitter(per_min), []
    for _ in range(200):
        sitter.breathe(0.1)
        phases.append(sitter.monitor.state().phase)
    curve = sitter.monitor.state().trace.breath[-400::2]
    rising = np.gradient(np.convolve(curve, np.ones(7) / 7, "same"))[10:-10]
    clear = np.abs(rising) > 0.6 * np.abs(rising).max()
    assert np.mean(((np.array(phases[10:-10]) == CyclePhase.INHALE) == (rising > 0))[clear]) > 0.85


@pytest.mark.parametrize("sign", [1, -1])
def test_an_accelerometer_is_turned_inhale_up_by_the_pause_after_each_exhale(sign):
    monitor, block = Monitoring(ACCEL), band(sign * 0.02 * ((1 + wave(12, 90)) / 2) ** 2)
    tilt = np.column_stack([block.values - 500, np.zeros(len(block)), np.ones(len(block))])
    monitor.push(trace_of(ACCEL, [SampleBlock(block.times, tilt, ("x", "y", "z"))]))
    state = monitor.state()
    assert np.corrcoef(state.trace.breath * state.inhale_sign, wave(12, 90)[-len(state.trace) :])[0, 1] > 0.5


@cache
def interrupted_take():
    block = breather(14, ACCEL).advance(50)
    block = join_blocks([block[: len(block) // 5], block[len(block) * 2 // 5 :]])
    return block, readings(block, ACCEL)


@settings(max_examples=8)
@given(st.lists(st.floats(0, 1), max_size=12))
def test_any_split_into_blocks_gives_the_same_readings_and_none_uses_the_future(shares):
    block, whole = interrupted_take()
    front_end, split, found, start = open_front_end(ACCEL), BreathTracker(ACCEL), [], 0
    for end in [*sorted(round(share * len(block)) for share in shares), len(block)]:
        found += [second.reading for second in split.push(front_end.push(block[start:end]))]
        assert len(found) >= (block.times[end - 1] - 1.1 if end else 0)
        start = end
    assert found == whole
    assert whole[-1].rate
