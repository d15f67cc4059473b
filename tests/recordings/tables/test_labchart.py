import pytest

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from tests.rigs.files import breathing, labchart

TIMES, BREATHS = breathing(6, 10)
CHANNELS = {"Pulse": BREATHS * 0 + 7, "Respiration": BREATHS}
PLAIN = labchart(CHANNELS, TIMES)
SAME_AS_PLAIN = {
    "plain": PLAIN,
    "comments": PLAIN.replace("\n0.1\t", '\t#* say "ah", 2\t#2 again \n0.1\t').replace("\n5.9\t", "\t#1 end\n5.9\t"),
    "a remark with no sign": PLAIN.replace("\n0.1\t", "\tcough\n0.1\t"),
    "a selection": labchart(CHANNELS, TIMES + 432),
    "a time before the trigger": labchart(CHANNELS, TIMES - 2),
    "milliseconds": labchart(CHANNELS, TIMES * 1000, interval="100 ms"),
    "minutes": labchart(CHANNELS, TIMES / 60),
    "the time of day": labchart(CHANNELS, [f"10:00:{time:06.3f}" for time in TIMES]),
    "a date after the time": labchart(CHANNELS, TIMES, ["12/9/2025"] * 60),
    "a date before the time": labchart(CHANNELS, ["9"] * 60, ["12"] * 60, ["2025"] * 60, TIMES),
    "no time column": labchart(CHANNELS),
    "an empty last channel": labchart({"Respiration": BREATHS, "Off": []}, TIMES),
    "thinned rows": labchart(CHANNELS, TIMES, interval="0.01 s"),
    "decimal commas": PLAIN.replace(".", ",").replace("\n", "\r\n").encode("cp1252"),
    "saved by a spreadsheet": PLAIN.replace("\t", ",").replace("\n", ",,\n"),
    "a header that repeats": labchart(CHANNELS, TIMES).split("\n3\t")[0]
    + "\n"
    + labchart({name: values[30:] for name, values in CHANNELS.items()}, TIMES[30:]),
}


@pytest.mark.parametrize("name", SAME_AS_PLAIN)
def test_it_reads_as_the_plain_export(bring, name):
    block, _ = bring(SAME_AS_PLAIN[name])
    assert block.times == pytest.approx(TIMES)
    assert block.values[:, 0] == pytest.approx(BREATHS)


def test_blocks_follow_each_other_with_a_gap_whatever_their_rates_and_channels(bring):
    fast_times, fast = breathing(3, 20)
    second = labchart({"Respiration": fast, "ECG": fast * 0, "Pulse": fast * 0}, interval="0.05 s")
    block, notes = bring(PLAIN + "\n" + second + PLAIN)
    assert block.times == pytest.approx([*TIMES, *(6.9 + fast_times), *(10.85 + TIMES)])
    assert block.values[:, 0] == pytest.approx([*BREATHS, *fast, *BREATHS])
    assert "several blocks" in notes


def test_a_channel_is_chosen_by_its_title_and_a_value_out_of_range_is_a_gap(bring):
    block, _ = bring(PLAIN.replace("\n0.1\t7", "\n0.1\tNaN"), column="Pulse")
    assert (block.channels, block.times[:2].tolist(), block.values[0, 0]) == (("ppg",), [0, 0.2], 7)


def test_a_refusal_offers_the_titles_and_names_the_line(bring):
    with pytest.raises(BreathclickError, match=r'from "Channel 1", "Channel 2 \(mV\)"'):
        bring(labchart({"Channel 1": BREATHS, "Channel 2": BREATHS}, TIMES), SensorKind.BAND)
    with pytest.raises(BreathclickError, match='line 9: there are 4 cells for 3 columns; remove "5"'):
        bring(PLAIN.replace("\n0.1\t", "\t5\n0.1\t"))
