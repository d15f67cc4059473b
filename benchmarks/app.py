"""The tray application: the time from launch to listening, and its share of a core and memory while in use.

Linux only. It runs under a real X server and tray, calibrated, on a stand-in band behind a real serial port.
"""

import argparse
import json
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from breathclick.breath.front_ends import trace_of
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.profile.loading import profile_path, save_profile
from breathclick.gestures.profile.profile import Take
from breathclick.simulation.takes import calibration_take
from breathclick.userdata.settings import DEFAULT_PROFILE, Settings, save_settings
from tests.rigs.chest import Chest
from tests.rigs.driver import Driver, breathclick, cpu_s, environment, memory_mb, on_display
from tests.rigs.serial_board import SerialBoard
from tests.rigs.xserver import XServer, wait_for

WARM_UP_S = 10


def calibrate() -> None:
    block, marks = calibration_take(SensorKind.BAND, 0)
    take = Take(trace_of(SensorKind.BAND, [block]), tuple(marks))
    save_profile(profile_path(DEFAULT_PROFILE), fit_profile(SensorKind.BAND, [take]))


def measure(screen: XServer, folder: Path, seconds: float) -> dict[str, float]:
    """With no `seconds`, only the launch is measured."""
    env = environment(on_display(screen))

    def wait_for_window(title: str) -> None:
        wait_for(lambda: screen.run("xdotool", "search", "--onlyvisible", "--name", title), title)

    with SerialBoard(folder) as board:
        save_settings(Settings(setup_done=True, source=board.spec, mapping="slides"))
        began = time.monotonic()
        with Driver(env=env) as driver, Chest(board, speed=1, every_s=0.016) as chest:
            connected_s = time.monotonic() - began
            processes: tuple[int, ...] = (driver.supervisor.pid, driver.wait_until(state="listening")["pid"])
            wait_for_window("^Indicator")
            processes += tuple(child.pid for child in psutil.Process(processes[1]).children())  # the inspector
            figures = {
                "sensor_open_s": connected_s,
                "listening_s": time.monotonic() - began,
                "launch_cpu_s": sum(map(cpu_s, processes)),
            }
            if not seconds:
                return figures

            def in_use(suffix: str) -> dict[str, float]:
                time.sleep(WARM_UP_S)
                chest.begin(Gesture.SINGLE, Gesture.DOUBLE, after_s=2)
                began, used_s = time.monotonic(), sum(map(cpu_s, processes))
                time.sleep(seconds)
                share = (sum(map(cpu_s, processes)) - used_s) / (time.monotonic() - began)
                assert driver.status()["pid"] == processes[1], driver.said
                return {f"core_percent{suffix}": 100 * share, f"memory_mb{suffix}": sum(map(memory_mb, processes))}

            figures |= in_use("")
            breathclick(env=env)
            wait_for(lambda: screen.focused_title() == "breathclick", "the main window")
            return figures | in_use("_with_main_window")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=30, help="how long the share of a core is measured")
    parser.add_argument("--launches", type=int, default=5, help="the launch's figures are the median of this many")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, XServer(Path(scratch) / "x", size=(1920, 1080)) as screen:
        os.environ["BREATHCLICK_HOME"] = str(Path(scratch) / "home")
        screen.start("trayer", "--edge", "top", "--widthtype", "pixel", "--width", "100")
        calibrate()
        runs = [measure(screen, Path(scratch), 0) for _ in range(arguments.launches - 1)]
        runs.append(measure(screen, Path(scratch), arguments.seconds))
    medians = {name: statistics.median(run[name] for run in runs if name in run) for name in runs[-1]}
    print(json.dumps({name: round(value, 2) for name, value in medians.items()}))


if __name__ == "__main__":
    main()
