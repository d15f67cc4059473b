import os
import signal
import subprocess
import sys

import numpy as np
import pytest

from breathclick.core.kinds import SensorKind
from breathclick.recordings.reader import open_recording
from breathclick.simulation.person import SimulatedPerson
from tests.rigs.xserver import TIMEOUT_S, wait_for


@pytest.mark.parametrize(
    ("kind", "name"), [("band", "a.csv"), ("accel", "a.csv.gz"), ("ppg", "a.csv"), ("mic", "a.flac")]
)
def test_what_was_recorded_reads_back_as_it_was_sent(tmp_path, command, kind, name):
    done = command(
        "record", "--source", "sim", "--sensor", kind, "--speed", "inf", "--seconds", 3, "-o", tmp_path / name
    )
    recording, sent = open_recording(tmp_path / name), SimulatedPerson(SensorKind(kind)).advance(3)
    assert recording.kind == kind
    assert np.allclose(recording.read().values, sent.values, atol=1e-6)
    assert f"of {kind} to {tmp_path / name}" in done.out


def test_an_earlier_recording_is_replaced_only_when_asked_and_only_by_samples(tmp_path, command):
    earlier = tmp_path / "take.csv"
    earlier.write_text("precious")
    for options, words in [
        (["--source", "sim"], "add --overwrite"),
        (["--source", f"serial:{tmp_path}/absent", "--wait", 0.5, "--overwrite"], "Nothing was recorded."),
        (["--source", f"file:{earlier}", "--overwrite"], "is being played"),
    ]:
        done = command("record", "-o", earlier, *options)
        assert (done.code, words in done.err, earlier.read_text()) == (2, True, "precious")


def test_a_name_that_does_not_suit_the_sensor_is_refused(tmp_path, command):
    done = command("record", "--source", "sim", "-o", tmp_path / "take.wav")
    assert (done.code, "end its name in .csv or .csv.gz" in done.err) == (2, True)


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.parametrize(("ending", "status"), [("SIGINT", 0), ("SIGKILL", -9)])
def test_an_interrupted_recording_is_kept(tmp_path, ending, status):
    take = tmp_path / "take.csv.gz"
    command = [sys.executable, "-m", "breathclick", "record", "--source", "sim", "--speed", "50", "-o", take]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as recorder:
        try:
            wait_for(lambda: take.exists() and take.stat().st_size > 2000)
        finally:
            recorder.send_signal(getattr(signal, ending))
        assert recorder.wait(TIMEOUT_S) == status
    assert open_recording(take).read().times[-1] > 4
