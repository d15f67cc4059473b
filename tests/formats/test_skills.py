"""The sample has the format's inputs, outputs and metadata, but no learnt weights: it always says yes, no, yes."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from breathclick.core.errors import DamagedFileError, NewerFormatError
from breathclick.monitor.commands import Skill
from breathclick.monitor.meditation.skills_network import parse_skills_network
from tests.rigs.sittings import simulated_sitting

SAMPLE = (Path(__file__).parent / "v1/skills.onnx").read_bytes()


def test_the_first_format_opens_whole():
    estimates = parse_skills_network(SAMPLE, "sample").estimates(simulated_sitting(10, day=1))
    assert {one.skill: one.improved for one in estimates} == {Skill.CONCENTRATION: True, Skill.CLARITY: False}


def test_a_newer_format_is_refused():
    with pytest.raises(NewerFormatError):
        parse_skills_network(SAMPLE.replace(b'"format": 1', b'"format": 2'), "sample")


@given(st.integers(0, len(SAMPLE) - 1))
def test_a_file_cut_anywhere_gives_a_plain_message(length):
    with pytest.raises(DamagedFileError, match="train it again"):
        parse_skills_network(SAMPLE[:length], "sample")
