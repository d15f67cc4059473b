"""With the real recogniser, in a fresh process where nothing has been imported by chance."""

import subprocess
import sys
from pathlib import Path

import pytest

from breathclick.core.kinds import SensorKind
from breathclick.recordings.writer import write_recording
from breathclick.simulation.person import SimulatedPerson

SCRIPT = """
import math, sys, time
from breathclick.core.kinds import SensorKind
from breathclick.engine.commands import Calibrate, Order
from breathclick.engine.engine import Engine
from breathclick.monitor.commands import BeginSitting, EndSitting
from breathclick.process.options import Options
from tests.rigs.slow_work import slow_work_on_this_thread

engine = Engine(Options(f"file:{sys.argv[1]}", SensorKind(sys.argv[2]), speed=math.inf, dry_run=True), write=len)
with slow_work_on_this_thread() as found:
    for command, seconds in ((Order.RESUME, 30), (BeginSitting(), 15), (EndSitting(), 1), (Calibrate(), 70)):
        done = engine.send(command)
        for _ in range(seconds):
            engine.step()
            time.sleep(0 if done.done() else 0.2)
    assert engine.state.calibration.view.gesture
engine.stop()
print(*found, sep="\\n", end="")
"""


@pytest.mark.parametrize("kind", SensorKind)
def test_it_imports_nothing_and_opens_no_file(kind, tmp_path):
    path = tmp_path / ("take.wav" if kind is SensorKind.MIC else "take.csv")
    write_recording(path, kind, SimulatedPerson(kind).advance(130))
    command = [sys.executable, "-c", SCRIPT, str(path), kind]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
