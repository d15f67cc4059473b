import pytest

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from tests.rigs.files import rows


def table(*headings):
    """Each column holds its own number, from 1."""
    return rows(["time", 0, 0.1, 0.2], *([name, at, at, at] for at, name in enumerate(headings, 1)), separator="\t")


@pytest.mark.parametrize(
    "name",
    [
        *("Respiration", "Thorax", "THOR RES", "Abdo", "Chest effort", "Resp1", "RSP100C", "RSP, X, RSPEC-R"),
        *("Flow", "Flow.40ms", "Flow (L/min)", "AIRFLOW", "Nasal Pressure", "Resp oro-nasal", "Atemfluss"),
        "Respiratory inductance plethysmography",
    ],
)
def test_a_name_that_says_breathing_needs_no_option(bring, name):
    block, _ = bring(table("Pulse", "Press.40ms", name, "acc x", "Resp Rate", "Blood flow", "FlowLim", "Grip force"))
    assert (block.channels, block.values[0, 0]) == (("magnitude",), 3)


@pytest.mark.parametrize(
    "headings", [("Flow", "Thorax"), ("Clench Force", "RSP"), ("Breath", "magnitude"), ("magnitude", "Resp", "x")]
)
def test_the_better_name_is_read_and_the_choice_is_told(bring, headings):
    block, notes = bring(table(*headings))
    assert block.values[0, 0] == 2
    assert f'"{headings[1]}" was read; --column chooses another' in notes


def test_a_name_that_only_may_be_breathing_does_not_decide_the_sensor(bring):
    with pytest.raises(BreathclickError, match="add --sensor band or accel"):
        bring(table("x", "y", "z", "magnitude"))


def test_the_sensor_that_is_asked_for_outranks_the_breathing(bring):
    block, notes = bring(table("Resp", "Pleth"), SensorKind.PPG)
    assert (block.values[0, 0], notes) == (2, "")
