import numpy as np

from breathclick.breath.mic.phases import Phase, PhaseRule

IN, OUT, NEITHER = np.eye(3)


def test_an_exhale_is_held_for_300_ms_even_across_blocks():
    rule = PhaseRule()
    phases = [*rule(np.array([NEITHER, OUT, IN])), *rule(np.array([IN] * 6 + [NEITHER]))]
    assert phases == [Phase.OTHER, *[Phase.EXHALE] * 7, Phase.INHALE, Phase.OTHER]


def test_a_low_chance_is_enough_and_the_exhale_comes_first():
    chances = np.array([[0.29, 0.29, 0.42], [0.31, 0, 0.69], [0.69, 0.31, 0]])
    assert list(PhaseRule()(chances)) == [Phase.OTHER, Phase.INHALE, Phase.EXHALE]
