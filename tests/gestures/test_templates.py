import numpy as np
import pytest

from breathclick.gestures.heads import ROWS
from breathclick.gestures.templates import POINTS, TemplateScorer, metric_of, point_steps, sampled_at, template_of

RNG = np.random.default_rng(0)
PATTERNS = 4 * np.cumsum(RNG.normal(size=(ROWS, 40, 16)), axis=1) / 3
TRIALS = np.array([[sampled_at(one, point_steps(0, 37)) for _ in range(3)] for one in PATTERNS])
TRIALS += RNG.normal(0, 0.5, TRIALS.shape)
METRIC = metric_of(list(TRIALS[:-1]))
TEMPLATES = [template_of(trials, 37, METRIC) for trials in TRIALS]


@pytest.mark.parametrize("tempo", [0.8, 1, 1.25])
def test_a_pattern_at_another_tempo_scores_best_on_its_own_template_and_at_its_end(tempo):
    made = sampled_at(PATTERNS[2], np.arange(0, 39, tempo))
    scores = TemplateScorer(TEMPLATES, METRIC).push(np.vstack([made, RNG.normal(size=(30, 16))]))[1][:, -1]
    row, step = np.unravel_index(scores.argmax(), scores.shape)
    assert (row, step) == (2, pytest.approx(len(made), abs=3))


def test_training_scores_templates_as_recognition_does():
    torch = pytest.importorskip("torch", reason="the train extra is not installed")
    from models.training.gestures.network import Templates

    embedding = np.vstack([*PATTERNS[:2]])
    trials, steps = torch.tensor(TRIALS[None]).float(), torch.full((1, ROWS), 37.0)
    trained = Templates(trials, torch.ones(1, ROWS, 3), steps).scores(torch.tensor(embedding[None]).float())
    for one, other in zip(trained, TemplateScorer(TEMPLATES, METRIC).push(embedding), strict=True):
        assert other.shape == (ROWS, POINTS, 80)
        assert one[0].numpy() == pytest.approx(other, abs=0.02)
