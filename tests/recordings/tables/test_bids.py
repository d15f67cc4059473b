import gzip
import json

import numpy as np
import pytest

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.recordings.reader import open_recording
from tests.rigs.files import breathing, rows, zipped

TIMES, BREATHS = breathing(6, 10)
NAME = "sub-01/func/sub-01_task-rest_run-1_physio"
TABLE = gzip.compress(rows(np.arange(60) * 0.01, BREATHS, ["n/a"] + [0] * 59, separator="\t").encode())
SIDECAR = {"SamplingFrequency": 10.0, "StartTime": -22.3, "Columns": ["cardiac", "respiratory", "trigger"]}


@pytest.fixture
def data_set(tmp_path):
    def lay_out(sidecars):
        (tmp_path / NAME).parent.mkdir(parents=True)
        (tmp_path / f"{NAME}.tsv.gz").write_bytes(TABLE)
        for name, fields in sidecars.items():
            (tmp_path / f"{name}.json").write_text(fields if isinstance(fields, str) else json.dumps(fields))
        return tmp_path / f"{NAME}.tsv.gz"

    return lay_out


@pytest.mark.parametrize(
    "sidecars",
    [
        {NAME: SIDECAR},
        {"task-rest_physio": SIDECAR, "task-other_physio": "{", "sub-01/func/sub-01_task-rest_bold": "{"},
        {"physio": SIDECAR | {"SamplingFrequency": 500}, NAME: {"SamplingFrequency": "10"}},
    ],
    ids=["beside it", "inherited", "overridden"],
)
def test_the_sidecar_gives_the_columns_and_the_rate(data_set, sidecars):
    block = open_recording(data_set(sidecars)).read()
    assert block.times == pytest.approx(TIMES)
    assert block.values[:, 0] == pytest.approx(BREATHS)


def test_the_cardiac_column_is_the_ppg(data_set):
    assert open_recording(data_set({NAME: SIDECAR}), SensorKind.PPG).read().values[1, 0] == 0.01


def test_a_data_set_is_read_inside_an_archive(bring):
    block, _ = bring(zipped({"task-rest_physio.json": json.dumps(SIDECAR), f"{NAME}.tsv.gz": TABLE}))
    assert block.times == pytest.approx(TIMES)


@pytest.mark.parametrize(
    ("sidecar", "message"),
    [
        ("{", "is not valid JSON"),
        ({"Columns": SIDECAR["Columns"]}, 'has no "SamplingFrequency"'),
        (SIDECAR | {"Columns": ["respiratory"]}, "does not name the 3 columns"),
    ],
)
def test_a_sidecar_that_does_not_fit_is_named(data_set, sidecar, message):
    with pytest.raises(BreathclickError, match=rf"_physio\.json.*{message}"):
        open_recording(data_set({NAME: sidecar}))


def test_a_missing_sidecar_is_named_and_options_stand_in_for_it(tmp_path):
    (path := tmp_path / "sub-01_physio.tsv").write_text(rows(BREATHS, BREATHS, separator="\t"))
    with pytest.raises(BreathclickError, match="its sidecar is missing"):
        open_recording(path)
    assert open_recording(path, SensorKind.BAND, column="2", rate_hz=10).read().times == pytest.approx(TIMES)


def test_the_sidecar_itself_points_to_its_table(bring):
    with pytest.raises(BreathclickError, match=r"only describes a BIDS recording; choose the \.tsv\.gz"):
        bring(json.dumps(SIDECAR, indent=2))
