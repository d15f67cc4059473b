import pytest

from breathclick.core.errors import BreathclickError
from tests.rigs.files import edf, edf_with


@pytest.mark.parametrize("width", [2, 3])
def test_the_breathing_channel_of_an_edf_comes_out_in_its_own_unit_and_rate(bring, width):
    block, notes = bring(edf({"ECG": 16, "Resp chest": 4}, width=width))
    assert block.times.tolist() == [at / 4 for at in range(8)]
    assert block.values[:, 0].tolist() == [at / 2 - 2 for at in range(8)]
    assert notes == ""


def test_an_interrupted_edf_keeps_its_gap_and_a_cut_one_says_so(bring):
    assert bring(edf({"Resp": 2}, onsets=(0.5, 60), continuous=False))[0].times.tolist() == [0, 0.5, 59.5, 60]
    block, notes = bring(edf({"Resp": 4})[:-3])
    assert len(block) == 4
    assert "cut off after 1 of its 2 records" in notes


FLAWS = [{"digital_high": "-100"}, {"physical_high": "-50"}, {"physical_low": ""}, {"digital_low": "n/a"}]


@pytest.mark.parametrize("flaw", FLAWS)
@pytest.mark.parametrize("other", ["Position", "Abdomen"])
def test_a_flaw_in_a_channel_that_is_not_used_does_not_matter(bring, flaw, other):
    block, _ = bring(edf_with(edf({other: 2, "Thorax": 4}), 0, **flaw))
    assert block.values[:, 0].tolist() == [at / 2 - 2 for at in range(8)]


def test_a_channel_with_no_samples_is_passed_over(bring):
    assert len(bring(edf({"Abdomen": 0, "Thorax": 4}))[0]) == 8


@pytest.mark.parametrize("flaw", FLAWS)
def test_a_flaw_in_the_channel_that_is_used_names_it(bring, flaw):
    with pytest.raises(BreathclickError, match='gives "Thorax" no range of values'):
        bring(edf_with(edf({"ECG": 2, "Thorax": 4}), 1, **flaw))


@pytest.mark.parametrize(("signals", "record_s"), [({}, b"30"), ({}, b"0"), ({"Crc16": 1}, b"0")])
def test_a_file_of_events_is_called_that(bring, signals, record_s):
    content = edf(signals, continuous=False)
    with pytest.raises(BreathclickError, match="holds only events"):
        bring(content[:244] + record_s.ljust(8) + content[252:])
