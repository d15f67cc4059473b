from dataclasses import replace

import numpy as np
import pytest

from breathclick.core.errors import BreathclickError
from breathclick.monitor.commands import Practice, ReloadMarker
from breathclick.monitor.meditation.eeg import EegTracker
from breathclick.monitor.meditation.marker import save_marker
from breathclick.monitor.meditation.marker_fitting import features_of, fit_and_test, learn_marker, thinning_lag
from breathclick.monitor.meditation.stockwell import BREATH_HZ, BREATH_WINDOW_S, breath_features
from breathclick.monitor.sittings.store import SittingStore
from tests.rigs.sittings import Sitter, simulated_eeg, simulated_sitting


@pytest.fixture(scope="module")
def listening():
    return simulated_sitting(15, 300, day=0, alpha_uv=0, practice=Practice.LISTENING)


@pytest.fixture(scope="module")
def meditating():
    return simulated_sitting(9, 300, day=1)


def live_depth(marker, per_min, alpha_uv=None):
    sitter = Sitter(per_min)
    save_marker(SittingStore.of("default").marker_path, marker)
    sitter.ask(ReloadMarker())
    if alpha_uv is not None:
        sitter.monitor.push_eeg(simulated_eeg(20, alpha_uv, seed=7, start=sitter.person.now))
    sitter.breathe(20)
    return sitter.monitor.state().meditation_depth


def test_the_marker_finds_slower_breathing_and_gives_a_live_depth(listening, meditating):
    marker = learn_marker([listening, meditating])
    assert marker.breathing.accuracy > 0.9
    assert marker.describe().endswith("so it is on.")
    assert live_depth(marker, 15) < 0.3 < 0.7 < live_depth(marker, 9)


def test_eeg_finds_what_breathing_alone_cannot(listening):
    marker = learn_marker([listening, simulated_sitting(15, 300, day=2, alpha_uv=10)])
    assert (marker.breathing.better_than_chance, marker.with_eeg.better_than_chance) == (False, True)
    assert "That could be chance, so it stays off." in marker.describe()
    assert live_depth(marker, 15) is None
    assert live_depth(marker, 15, alpha_uv=0) < 0.3 < 0.7 < live_depth(marker, 15, alpha_uv=10)


@pytest.mark.parametrize("seed", range(3))
def test_the_marker_stays_off_on_shuffled_labels(listening, meditating, seed):
    rows = np.concatenate([features_of(record)[: 8 * BREATH_WINDOW_S] for record in (listening, meditating)])
    blocks = np.random.default_rng(seed).permutation(rows.reshape(16, BREATH_WINDOW_S, -1))
    assert not fit_and_test(tuple(blocks.reshape(2, 8 * BREATH_WINDOW_S, -1)), BREATH_WINDOW_S).better_than_chance


def test_the_marker_says_which_sitting_is_missing(listening, meditating):
    with pytest.raises(BreathclickError, match="record one listening"):
        learn_marker([meditating])
    with pytest.raises(BreathclickError, match=r"5 clear minutes.*meditating"):
        learn_marker([listening, replace(meditating, moments=meditating.moments[:200])])


def test_stockwell_features_peak_at_the_breath_whatever_the_gain():
    curve = np.sin(2 * np.pi * 0.25 * np.arange(640) / 20)
    assert BREATH_HZ[breath_features(curve).argmax()] == pytest.approx(0.25)
    assert breath_features(500 + 9 * curve) == pytest.approx(breath_features(curve))


def test_rows_that_repeat_their_past_are_thinned_more():
    fresh = np.random.default_rng(0).normal(size=(260, 3))
    lingering = np.lib.stride_tricks.sliding_window_view(fresh, 8, axis=0).mean(axis=2)
    assert thinning_lag(fresh) <= 2 < 5 <= thinning_lag(lingering)


def test_a_shared_alpha_rhythm_shows_as_power_and_as_phase_locking():
    quiet, alpha = (EegTracker().push(simulated_eeg(6, alpha_uv))[-1].reading for alpha_uv in (0, 20))
    assert alpha.alpha == pytest.approx(20**2 / 2, rel=0.25)
    assert max(quiet.alpha, alpha.theta) < 30
    assert quiet.locked < 0.02 < 0.1 < alpha.locked


def test_mains_hum_is_not_taken_for_a_rhythm_and_an_artefact_gives_no_reading():
    block = simulated_eeg(12)
    block.values[:] += 60 * np.sin(2 * np.pi * 50 * block.times)[:, None]
    block.values[6 * 256 + 30 : 6 * 256 + 60, 1] += 900
    tracker = EegTracker()
    seconds = [second for start in range(0, len(block), 100) for second in tracker.push(block[start : start + 100])]
    assert [second.time for second in seconds] == [2, 3, 4, 5, 6, 9, 10, 11]
    assert seconds[-1].reading.beta < 60
