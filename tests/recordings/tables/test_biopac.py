import numpy as np
import pytest

from breathclick.core.errors import BreathclickError
from tests.rigs.files import biopac, breathing

TIMES, BREATHS = breathing(6, 10)
CHANNELS = {"ECG (.5 - 35 Hz)": BREATHS * 0 + 7, "RSP, X, RSPEC-R": BREATHS}
PLAIN = biopac(CHANNELS, TIMES)
SAME_AS_PLAIN = {
    "seconds": PLAIN,
    "minutes": biopac(CHANNELS, TIMES / 60, "min"),
    "milliseconds": biopac(CHANNELS, TIMES * 1000, "milliSec"),
    "no time column": biopac(CHANNELS),
    "one channel": biopac({"Respiration": BREATHS}),
    "commas": PLAIN.replace("\t60", "\t60 samples").replace("\t", ","),
    "decimal commas": biopac(CHANNELS, interval="100.0 msec").replace(".", ",").replace("\n", "\r\n"),
    "a channel with no unit": PLAIN.replace("Volts", ""),
    "counts saved by a spreadsheet": biopac(CHANNELS).replace("60\t60", "60.0\t6.0E+01"),
    "a row of units": PLAIN.replace("CH2\t\n", "CH2\t\ns\tmV\tV\n"),
    "a bare column with decimal commas": biopac({"Resp": BREATHS}).replace("\t", "").replace(".", ","),
    "no row of counts": PLAIN.replace("\t60\t60\t\n", ""),
    "no row of channel numbers": PLAIN.replace("sec\tCH1\tCH2\t\n\t60\t60\t\n", ""),
    "notes among the samples": PLAIN.replace("\n3\t", "\nSegment 2, 10:00\n3\t") + "Event summary\n",
    "a slow channel that is not used": biopac({"Temp": BREATHS[:6], "Resp": BREATHS}, TIMES),
    "a slow channel that is filled in": biopac(CHANNELS, TIMES, counts=(60, 30)),
}


@pytest.mark.parametrize("name", SAME_AS_PLAIN)
def test_it_reads_as_the_plain_export(bring, name):
    block, _ = bring(SAME_AS_PLAIN[name])
    assert block.times == pytest.approx(TIMES)
    assert block.values[:, 0] == pytest.approx(BREATHS)


def test_two_exports_in_one_file_follow_each_other_with_a_gap(bring):
    block, notes = bring(PLAIN + biopac(CHANNELS, interval="50 msec"))
    assert block.times == pytest.approx([*TIMES, *(6.9 + TIMES / 2)])
    assert "several blocks" in notes


def test_a_slow_channel_that_is_packed_into_the_first_rows_needs_its_rate(bring):
    content = biopac({"ECG": np.zeros(240), "Resp": BREATHS}, np.arange(240) / 40, interval="25 msec")
    with pytest.raises(BreathclickError, match=r"fewer samples than the other channels.*--rate"):
        bring(content)
    assert bring(content, rate_hz=10)[0].times == pytest.approx(TIMES)


def test_a_header_that_lacks_a_channel_is_refused(bring):
    with pytest.raises(BreathclickError, match="line 3: the BIOPAC header does not name each channel"):
        bring(PLAIN.replace("2 channels", "4 channels"))
