from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import soxr
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import find_peaks

from breathclick.breath.front_ends import trace_of
from breathclick.breath.mic.hearing import Feature
from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.quality import Quality
from breathclick.core.samples import SampleBlock
from breathclick.recordings.reader import open_recording
from breathclick.simulation.body import Activity, still_body
from breathclick.simulation.breaths import Breathing
from breathclick.simulation.distractions import Distraction
from breathclick.simulation.mic import MicRenderer
from breathclick.simulation.mic_sounds import SOUND_HZ, Acoustics
from breathclick.simulation.takes import scripted_take

MIC = SensorKind.MIC


def sound(samples, rate_hz=SOUND_HZ, start=0.0):
    return SampleBlock(start + np.arange(len(samples)) / rate_hz, np.reshape(samples, (-1, 1)), ("sound",), rate_hz)


def heard(*blocks):
    return trace_of(MIC, blocks)


def take(act):
    block, (mark,) = scripted_take(MIC, 0, [act], lead_s=5, pause_s=2)
    return block, mark


@pytest.fixture(scope="module")
def gesture():
    return take(Gesture.DOUBLE)[0]


@pytest.fixture(scope="module")
def talk():
    return take(Distraction.SPEECH)[0]


@pytest.mark.parametrize(
    ("act", "expected"),
    [(Gesture.SOS, Feature.BREATH), (Distraction.SPEECH, Feature.VOICE)],
)
def test_the_loudest_sounds_are_named(act, expected):
    block, mark = take(act)
    features = heard(block).between(mark.start, mark.end).features
    loudest = features[features[:, Feature.SOUND_DB] > features[:, Feature.SOUND_DB].max() - 10]
    assert np.mean(loudest[:, : Feature.EXHALE].argmax(axis=1) == expected) > 0.6


def test_the_loudest_moments_of_real_coughs_are_named(corpus):
    named = []
    for file in corpus.glob("real/mic/coswara-0[01]-cough-*.ogg"):
        features = heard(open_recording(file, MIC).read()).features
        loudest = features[features[:, Feature.SOUND_DB] > features[:, Feature.SOUND_DB].max() - 10]
        named.append(np.mean(loudest[:, : Feature.EXHALE].argmax(axis=1) == Feature.COUGH))
    assert np.mean(named) > 0.6


@pytest.mark.parametrize("rate_hz", [22_050, 44_100, 48_000, 96_000])
def test_every_device_rate_hears_the_same(gesture, rate_hz):
    usual, other = heard(gesture), heard(sound(soxr.resample(gesture.values, SOUND_HZ, rate_hz), rate_hz))
    assert other.times == pytest.approx(usual.times, abs=1e-3)
    assert other.features[:, Feature.SOUND_DB] == pytest.approx(usual.features[:, Feature.SOUND_DB], abs=6)
    assert np.mean((other.features[:, Feature.BREATH] > 0.5) == (usual.features[:, Feature.BREATH] > 0.5)) > 0.95


def test_any_split_into_blocks_gives_the_same_trace(gesture):
    cuts = [0, 1, 2, 799, 800, 801, *np.sort(np.random.default_rng(0).integers(802, len(gesture), 150)), len(gesture)]
    whole, split = heard(gesture), heard(*(gesture[start:end] for start, end in pairwise(cuts)))
    assert np.array_equal(split.times, whole.times)
    assert np.array_equal(split.newest, whole.newest)
    assert np.array_equal(split.quality, whole.quality)
    assert split.features == pytest.approx(whole.features, abs=1e-3)


def test_a_frame_needs_no_sample_after_its_newest(gesture):
    whole = heard(gesture)
    cut = heard(gesture[: round(whole.newest[130] * SOUND_HZ) + 1])
    assert cut.features == pytest.approx(whole.features[:131], abs=1e-3)


def test_no_spectrum_of_speech_is_kept(talk):
    features = heard(talk).features
    spoken = features[(features[:, Feature.VOICE] > 0.9) & (features[:, Feature.SOUND_DB] > 20)]
    assert np.mean(spoken[:, Feature.TIMBRE :].any(axis=1)) < 0.1


@pytest.mark.parametrize(
    "acoustics", [Acoustics(), Acoustics(inhale_db=-34), Acoustics(blown_db=-18)], ids=["one sound", "two", "blown"]
)
def test_the_curve_follows_the_lungs(acoustics):
    rng = np.random.default_rng(0)
    body = still_body(2 * Breathing().lasting(rng, 30))
    trace = heard(MicRenderer(rng, rng, acoustics).render(body)).between(4, 30)
    volume = np.interp(trace.times, body.times, body.volume)
    assert abs(len(find_peaks(trace.breath, prominence=0.3)[0]) - len(find_peaks(volume, prominence=0.5)[0])) <= 1
    assert np.mean(np.diff(trace.breath)[np.diff(volume) < -0.04] < 0) > 0.8


def test_a_muted_microphone_is_reported_until_it_sounds(gesture):
    trace = heard(sound(np.concatenate([np.zeros(4 * SOUND_HZ), gesture.values[:, 0]])))
    assert set(trace.between(2.5, 4).quality) == {Quality.MUTED}
    assert set(trace.between(4.1, 99).quality) == {Quality.GOOD}


def test_muting_in_the_middle_of_work_is_reported(gesture):
    assert heard(sound(np.concatenate([gesture.values[:, 0], np.zeros(21 * SOUND_HZ)]))).quality[-1] == Quality.MUTED


def test_a_gate_that_lets_breath_through_is_good(gesture):
    frames = gesture.values[: len(gesture) // 160 * 160].reshape(-1, 160)
    gated = (frames * (frames.std(axis=1, keepdims=True) > 0.005)).ravel()
    gated = gated[np.flatnonzero(gated)[0] :]
    assert set(heard(sound(np.tile(np.pad(gated, (0, 6 * SOUND_HZ)), 3))).between(1, 99).quality) == {Quality.GOOD}


def test_noise_suppression_that_leaves_only_speech_is_reported():
    rng = np.random.default_rng(0)
    speaking = still_body(np.zeros(2500))
    speaking.activity[(speaking.times % 5) < 2] = Activity.SPEECH
    trace = heard(MicRenderer(rng, rng, Acoustics(room_db=-130)).render(speaking))
    assert trace.quality[-1] == Quality.SUPPRESSED


def test_an_overloaded_input_is_reported_and_a_little_clipping_is_not(gesture):
    def amplified(times):
        return heard(replace(gesture, values=np.clip(gesture.values * times / np.abs(gesture.values).max(), -1, 1)))

    assert Quality.TOO_LOUD in amplified(60).quality
    assert Quality.TOO_LOUD not in amplified(2.5).quality


def test_lost_sound_is_a_gap_and_a_long_loss_is_a_jump(gesture):
    short = heard(gesture[: 2 * SOUND_HZ], gesture[3 * SOUND_HZ :])
    assert set(short.between(2.1, 3).quality) == {Quality.GAP}
    assert np.diff(short.times) == pytest.approx(0.05)
    assert short.quality[-1] == Quality.GOOD

    night = heard(gesture, sound(gesture.values, 44_100, start=30_000))
    assert night.between(100, np.inf).quality[0] == Quality.GAP
    assert len(night) < 500


def test_a_rate_too_low_for_breath_is_named():
    with pytest.raises(BreathclickError, match="100 samples a second"):
        heard(sound(np.zeros(500), 100))


@given(st.lists(st.floats(), max_size=12), st.sampled_from([8000, 11_025, 16_000]), st.integers(0, 2000))
def test_any_samples_give_a_trace_of_numbers(values, rate_hz, repeats):
    trace = heard(sound(np.repeat(values, repeats), rate_hz))
    assert np.isfinite(trace.features).all()
    assert np.isfinite(trace.breath).all()
