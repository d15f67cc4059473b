"""A breath at 10 Hz beside another signal at 25 Hz: the breath has to come out on its own time."""

import numpy as np
import pytest

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from tests.rigs.files import breathing, rows

TIMES, BREATHS = breathing(6, 10)
OTHER_TIMES, OTHER = breathing(8, 25, 70)
COLUMNS = {"t": TIMES, "v": BREATHS, "T": OTHER_TIMES, "V": OTHER, "i": range(60), "d": ["31/12/2025"] * 60}


@pytest.mark.parametrize(
    ("header", "order", "column"),
    [
        ("Run 1:Time(s),Run 1:Force(N),Run 2:Time(s),Run 2:Force(N)", "TVtv", "Run 2:Force(N)"),
        ("Run 1:Time(s),Run 1:Force(N),Run 2:Time(s),Run 2:Force(N)", "tvTV", "Run 1:Force"),
        ("Time,ECG,Time,Resp", "TVtv", None),
        ("Time,Resp 1,Time.1,ECG", "tvTV", None),
        ("index,ECG,Time,Resp,Time", "iVTvt", None),
        ("Resp,Time,ECG,Time", "vtVT", None),
        ("ecg_time,resp_time,ecg,resp", "TtVv", None),
        ("ecg,resp,t_ecg,t_resp", "VvTt", None),
        ("t_resp,t_ecg,ECG,Respiration", "tTVv", None),
        ("time,ecg,ecg_time,resp", "tVTv", None),
        ("resp_time,resp,emg_time,emg", "TVtv", "emg"),
        ("time1,time2,belt1,belt2", "TtVv", "belt2"),
        ("t1,a,t2,b", "TVtv", "b"),
        ("X[s],EMG 1 [V],X[s],Belt [V]", "TVtv", None),
        ("Czas (s),a,Czas (s),b", "TVtv", "b"),
        ("time,ecg,date,resp", "tVdv", None),
        ("a_time,b_time,ecg,resp", "TtVv", "resp,time=b_time"),
        ("", "TVtv", "4"),
        ("", "itv", None),
    ],
)
def test_a_signal_is_read_on_its_own_time(bring, header, order, column):
    content = (header and header + "\n") + rows(*map(COLUMNS.get, order))
    block, notes = bring(content, SensorKind.BAND, column=column)
    assert block.times == pytest.approx(TIMES)
    assert block.values[:, 0] == pytest.approx(BREATHS)
    assert "left out" not in notes


@pytest.mark.parametrize(
    ("header", "columns", "message"),
    [
        ("time a,time b,ecg,resp", (OTHER_TIMES[:150], TIMES, OTHER[:150], BREATHS), "time columns that disagree"),
        ("Time (s),ECG,Time (s),Resp", (OTHER_TIMES, OTHER, TIMES * 100, BREATHS), "gives 0.1 samples a second"),
        ("time,x,time,y,time,z", (TIMES, BREATHS, OTHER_TIMES, OTHER, TIMES, BREATHS), "at different times"),
    ],
)
def test_another_signals_time_is_never_taken_in_its_place(bring, header, columns, message):
    with pytest.raises(BreathclickError, match=message):
        bring(header + "\n" + rows(*columns))


def test_axes_that_each_repeat_the_time_are_read_together(bring):
    assert bring("time,x,time,y,time,z\n" + rows(*[TIMES, BREATHS] * 3))[0].channels == ("x", "y", "z")


@pytest.mark.parametrize("stamps", [TIMES // 0.199 * 0.2, np.where(np.arange(60) % 9 == 1, TIMES + 0.1, TIMES)])
def test_stamps_with_no_heading_are_the_time_although_they_repeat(bring, stamps):
    block, _ = bring(rows([f"{1.7e9 + stamp:.3f}" for stamp in stamps], BREATHS), SensorKind.BAND)
    assert block.values[:, 0] == pytest.approx(np.interp(block.times, TIMES, BREATHS), abs=0.13)
    assert block.times[-1] == pytest.approx(5.9)
