import gzip
import struct

import pytest

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.recordings.reader import open_recording
from tests.rigs.files import zipped

BINARY = bytes(range(256)) * 4
WFDB_HEADER = (
    "# by the ward\r\nnight 2 250/1000 9000 10:00:00\r\nnight.dat 16x2 200/mV 16 0 1 2 0 RESP\r\nnight.dat 16\r\n"
)


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (WFDB_HEADER, "WFDB .*rdsamp"),
        ("night/3 2 125 9000\nnight_layout 0\n~ 100\nnight_0001 8900\n", "WFDB .*rdsamp"),
        (struct.pack(">hi", 0, 128) + BINARY, "AcqKnowledge .* acq2txt"),
        (struct.pack("<hi", 0, 45) + BINARY, "AcqKnowledge .* acq2txt"),
        (b"XDF:\x01\x3a\x01\x00<?xml version", "XDF .* pyxdf"),
        (gzip.compress(b"XDF:" + BINARY), "XDF .* pyxdf"),
        (b"\0\0\0\x1cftypM4A " + BINARY, "M4A.*ffmpeg"),
        (b"#!AMR\n" + BINARY, "AMR.*ffmpeg"),
        (b"MATLAB 5.0 MAT-file, Platform" + BINARY, "MATLAB .* CSV"),
        (b"\x89HDF\r\n\x1a\n" + BINARY, "HDF5 .* CSV"),
        ("Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\n", "BrainVision .* EDF"),
        (b"7z\xbc\xaf\x27\x1c" + BINARY, "7z.* unpack"),
        (zipped({"night.hea": WFDB_HEADER, "night.dat": BINARY}), r"\(night.hea\) is part of a WFDB"),
        (zipped({"lab/take.acq": BINARY}), "AcqKnowledge"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_format_that_is_not_read_is_named_with_the_way_to_convert_it(bring, content, advice):
    with pytest.raises(BreathclickError, match=advice):
        bring(content)


def test_bare_samples_are_named_by_the_header_beside_them_or_by_their_ending(tmp_path):
    (tmp_path / "night.hea").write_text(WFDB_HEADER)
    for name, advice in (("night.dat", "WFDB"), ("take.adicht", "LabChart"), ("other.dat", "export it as CSV")):
        (tmp_path / name).write_bytes(BINARY)
        with pytest.raises(BreathclickError, match=advice):
            open_recording(tmp_path / name)


def test_whole_numbers_between_spaces_are_no_wfdb_header(bring):
    assert bring("0 512\n50 516\n100 520\n", SensorKind.BAND)[0].values[:, 0].tolist() == [512, 516, 520]
