import pytest
from scipy.stats import fisher_exact

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.core.storage import save
from breathclick.monitor.meditation.skills import light_estimates, proof_of
from breathclick.monitor.meditation.skills_network import parse_skills_network
from breathclick.monitor.reports.review import estimate_skills
from breathclick.monitor.sittings.store import SittingStore
from tests.rigs.sittings import rated, rated_sittings, simulated_sitting, with_shuffled_ratings


@pytest.fixture(scope="module")
def sittings():
    return rated_sittings(20, SensorKind.ACCEL)


@pytest.fixture
def train():
    pytest.importorskip("torch", reason="the train extra is not installed")
    from breathclick.monitor.meditation.skills_training import train_skills_network

    return train_skills_network


def later_sitting(per_min):
    return simulated_sitting(per_min, day=99, kind=SensorKind.ACCEL)


def verdicts(estimates):
    return [estimate.improved for estimate in estimates]


def test_the_light_estimator_finds_a_planted_effect(sittings):
    assert verdicts(light_estimates(sittings, later_sitting(7))) == [True] * 3
    assert verdicts(light_estimates(sittings, later_sitting(16))) == [False] * 3


@pytest.mark.parametrize("seed", range(5))
def test_the_light_estimator_stays_silent_on_shuffled_ratings(sittings, seed):
    estimates = light_estimates(with_shuffled_ratings(sittings, seed), sittings[0])
    assert verdicts(estimates) == [None] * 3
    assert "where guessing gets" in estimates[0].words


def test_until_then_it_says_what_is_still_needed(sittings):
    assert "needs 11 more clear sittings" in light_estimates(sittings[:5], sittings[5])[0].words
    assert "both kinds" in light_estimates([rated(record, True) for record in sittings], sittings[0])[0].words


def test_a_proof_must_beat_both_the_commoner_answer_and_luck():
    truths = [True] * 6 + [False] * 4
    nearly = proof_of([True] * 5 + [False] * 5, truths)
    assert (nearly.right, nearly.guessed, nearly.holds) == (9, 6, False)
    assert nearly.luck == pytest.approx(fisher_exact([[5, 0], [1, 4]], alternative="greater").pvalue)
    assert not proof_of([True] * 10, truths).holds
    assert proof_of(truths, truths).holds


@pytest.mark.slow
def test_the_network_finds_a_planted_effect_and_runs_as_onnx(sittings, train):
    history = SittingStore.of("Ann")
    save(history.skills_path, train(sittings))
    assert verdicts(estimate_skills(history, [], later_sitting(7))[0]) == [True] * 3
    assert verdicts(estimate_skills(history, [], later_sitting(16))[0]) == [False] * 3
    assert verdicts(estimate_skills(history, [], sittings[0])[0]) == [None] * 3  # it learnt from that one


@pytest.mark.slow
def test_the_network_stays_silent_on_shuffled_ratings(sittings, train):
    network = parse_skills_network(train(with_shuffled_ratings(sittings, 0)), "skills.onnx")
    assert network.estimates(later_sitting(7)) == []
    assert network.describe().count("stays off") == 3


def test_the_network_says_how_many_sittings_it_needs(sittings, train):
    with pytest.raises(BreathclickError, match=r"needs 16 .* there are 3"):
        train(sittings[:3])
