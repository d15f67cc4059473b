import gzip

import pytest

from breathclick.core.errors import BreathclickError
from tests.rigs.files import BREATH, zipped


def test_of_sensor_loggers_files_the_one_with_gravity_is_read(bring):
    rows = "time,seconds_elapsed,z,y,x\n1700810754682863000,0.05,{0},0,0\n1700810754692863200,0.06,{0},0,0\n"
    files = {"Accelerometer.csv": rows.format(0.1), "Annotation.csv": "", "Gyroscope.csv": rows.format(3)}
    block, notes = bring(zipped(files | {"TotalAcceleration.csv": rows.format(9.80665)}))
    assert block.values.tolist() == [[0, 0, 1]] * 2
    assert "TotalAcceleration.csv" in notes
    assert bring(zipped(files))[0].values[0, 2] == pytest.approx(0.1 / 9.80665)


def test_of_several_recordings_in_an_archive_one_is_chosen_by_column(bring):
    archive = zipped({"a/monday.csv": BREATH, "../tuesday.csv": BREATH.replace(",3", ",9"), "__MACOSX/._x.csv": "\0"})
    with pytest.raises(BreathclickError, match=r'--column from "a/monday\.csv", "\.\./tuesday\.csv"'):
        bring(archive)
    assert bring(archive, column="tuesday.csv:magnitude")[0].values[-1] == 9


def test_a_gzipped_table_in_an_archive_is_read(bring):
    assert bring(zipped({"take.csv.gz": gzip.compress(BREATH.encode())}))[0].values[:, 0].tolist() == [1, 2, 3]
