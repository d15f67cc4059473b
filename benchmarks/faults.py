"""Kills the real `breathclick run`, and takes its sensor away, again and again. Linux only.

A simulated person breathes into a stand-in device, and a separate X client reports each key that arrives.
After every fault: is a key down, was one pressed, was anything lost, and does the next gesture work?
Then the app is set up and calibrated on a microphone while busy processes take the cores: does it ever restart?
"""

import argparse
import contextlib
import ctypes
import json
import os
import random
import select
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from benchmarks.setup_under_load import one_setup, record_person
from breathclick.control.settings import HelpSettings
from breathclick.core.errors import BreathclickError
from breathclick.core.folders import user_folder
from breathclick.core.kinds import Gesture
from breathclick.core.program import WORKER_FLAG
from breathclick.process.control_socket import Request, ask
from breathclick.userdata.settings import Settings, parse_settings, save_settings, settings_path
from tests.rigs.bluez import Bluez
from tests.rigs.chest import Chest
from tests.rigs.driver import Driver, cpu_s, environment, on_display
from tests.rigs.gadgets import NordicBand
from tests.rigs.serial_board import SerialBoard
from tests.rigs.wearer import write_mapping
from tests.rigs.xserver import XServer, wait_for

MAPPING = """
[gestures]
single = { key = "a" }
double = { hold = "ctrl" }
triple = { do = "pause" }
sos = [{ do = "slower" }, { do = "faster" }]  # saves the settings twice
"""
KEEPSAKE = HelpSettings(message="This must outlive every kill.")
MOMENTS = ("idle", "held", "saving", "paused", "gesture", "starting")
HARMS = ("lost", "stuck", "fired", "wrong_state", "not_recovered")
_IN_CREATE = 0x100


@dataclass
class FaultTally:
    counts: Counter[str] = field(default_factory=Counter)
    recoveries_s: list[float] = field(default_factory=list)
    starts_cpu_s: list[float] = field(default_factory=list)

    def add(self, other: "FaultTally") -> None:
        self.counts.update(other.counts)
        self.recoveries_s += other.recoveries_s
        self.starts_cpu_s += other.starts_cpu_s

    def figures(self) -> dict[str, object]:
        times = {"median": statistics.median(self.recoveries_s), "longest": max(self.recoveries_s)}
        recovery = {f"{name}_recovery_s": round(seconds, 2) for name, seconds in times.items()}
        if self.starts_cpu_s:
            recovery["median_start_cpu_s"] = round(statistics.median(self.starts_cpu_s), 2)
        return {"faults": len(self.recoveries_s), **self.counts, **recovery}


class FaultTrials:
    """One driver, and the tally of what its faults did."""

    def __init__(self, driver: Driver, chest: Chest, screen: XServer, window: Any, rng: random.Random) -> None:
        self.driver, self.chest, self.screen, self.window, self.rng = driver, chest, screen, window, rng
        self.counts = Counter(dict.fromkeys(HARMS, 0))
        self.recoveries_s: list[float] = []
        self.starts_cpu_s: list[float] = []  # unlike the time that passes, the same on a busy machine

    def prepare(self, moment: str) -> None:
        if moment == "held":
            before = len(self.window.presses())  # the client reports a key a moment after the server has it down
            self.breathe(Gesture.DOUBLE, lambda: self.screen.held() and self.window.presses()[before:])
        elif moment == "paused":
            self.breathe(Gesture.TRIPLE, lambda: self.driver.status()["mode"] == "paused")
        elif moment == "gesture":  # a triple that is cut short would look like a single or a double
            self.chest.wait(self.chest.begin(Gesture.TRIPLE, after_s=2) - self.rng.uniform(1.5, 4))
        else:
            time.sleep(self.rng.uniform(0, 0.3))

    def breathe(self, gesture: Gesture, worked: Callable[[], object]) -> bool:
        """Like a person, tries again when a gesture is missed."""
        for _ in range(3):
            self.chest.perform(gesture)
            if within(10, worked):
                return True
            self.counts["gestures_repeated"] += 1
        return False

    def kill(self, moment: str, blow: signal.Signals = signal.SIGKILL) -> None:
        pid = self.driver.status()["pid"]
        self.prepare(moment)
        presses, paused = len(self.window.presses()), moment == "paused"
        self.counts["with_a_key_down"] += bool(self.screen.held())
        if moment == "saving":
            with saving_begins() as wait_for_it:
                self.chest.begin(Gesture.SOS)
                wait_for_it()
                os.kill(pid, blow)
        else:
            os.kill(pid, blow)
        struck = time.monotonic()
        if moment == "starting":  # its successor too, before that has said a word
            [successor] = wait_for(lambda: drivers_of(self.driver.supervisor.pid) - {pid})
            time.sleep(self.rng.uniform(0, 0.3))
            os.kill(successor, blow)
            struck = time.monotonic()
        status = self.driver.wait_for_successor(pid)
        self.recoveries_s.append(time.monotonic() - struck)
        self.starts_cpu_s.append(cpu_s(status["pid"]))
        self.counts["stuck"] += bool(self.screen.held())
        self.counts["wrong_state"] += moment != "gesture" and (status["mode"] == "paused") != paused
        self.check_files()
        self.check_aftermath(moment, presses)

    def lose(self, moment: str, take_away: Callable[[], None], give_back: Callable[[], None]) -> None:
        self.prepare(moment)
        presses = len(self.window.presses())
        self.counts["with_a_key_down"] += bool(self.screen.held())
        take_away()
        self.driver.wait_until(state="no sensor")
        self.counts["stuck"] += not within(1, lambda: not self.screen.held())
        time.sleep(self.rng.uniform(0, 0.5))
        give_back()
        returned = time.monotonic()
        status = wait_for(lambda: (status := self.driver.status())["state"] != "no sensor" and status)
        self.recoveries_s.append(time.monotonic() - returned)
        self.counts["wrong_state"] += moment != "gesture" and (status["mode"] == "paused") != (moment == "paused")
        self.check_aftermath(moment, presses)

    def check_files(self) -> None:
        """Without the help of the last good copy."""
        try:
            self.counts["lost"] += parse_settings(settings_path().read_bytes()).help != KEEPSAKE
        except (BreathclickError, OSError):
            self.counts["lost"] += 1
        drafts = list(user_folder().glob(".*settings.toml*.part"))
        self.counts["left_a_half_written_draft"] += bool(drafts)
        for draft in drafts:
            draft.unlink()

    def check_aftermath(self, moment: str, presses: int) -> None:
        """Any key but the one that is now asked for was fired by the fault."""
        wait_for(lambda: self.driver.status()["state"] in ("listening", "paused"), "the signal")
        ask(Request.RESUME)
        asked_at = len(self.window.presses())
        worked = self.breathe(Gesture.SINGLE, lambda: "a" in self.window.presses()[asked_at:])
        self.counts["not_recovered"] += not worked
        keys = self.window.presses()[presses:]
        if len(keys) > worked:
            self.counts["fired"] += len(keys) - worked
            print(
                f"Keys after a fault ({moment}): {keys}", *self.driver.said.splitlines()[-8:], sep="\n", file=sys.stderr
            )

    def result(self) -> FaultTally:
        return FaultTally(self.counts, self.recoveries_s, self.starts_cpu_s)


def drivers_of(parent: int) -> set[int]:
    found = set()
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            command = stat.with_name("cmdline").read_text(errors="replace")
            if int(stat.read_text().rpartition(")")[2].split()[1]) == parent and WORKER_FLAG in command:
                found.add(int(stat.parent.name))
    return found


def within(seconds: float, condition: Callable[[], object]) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True


@contextlib.contextmanager
def saving_begins() -> Iterator[Callable[[], object]]:
    """Gives a function that returns the moment that a file is made in the user's folder."""
    libc = ctypes.CDLL(None)
    handle = libc.inotify_init()
    libc.inotify_add_watch(handle, os.fsencode(user_folder()), _IN_CREATE)
    try:
        yield lambda: select.select([handle], [], [], 20)
    finally:
        os.close(handle)


@contextlib.contextmanager
def trials_on(device: Any, screen: XServer, rng: random.Random, *env: dict[str, str]) -> Iterator[FaultTrials]:
    arguments = ("run", "--source", device.spec, "--mapping", "letters", "--no-tray")
    with Driver(*arguments, env=environment(on_display(screen), *env)) as driver, Chest(device) as chest:
        driver.wait_until(state="listening")
        yield FaultTrials(driver, chest, screen, screen.xev(), rng)


def lose_again_and_again(trials: FaultTrials, device: Any, count: int, *, silently: bool = False) -> FaultTally:
    def switch(on: bool) -> None:
        with trials.chest.lock:
            trials.chest.silent = not on
            if not silently:
                device.switch_on() if on else device.switch_off()

    for number in range(count):
        trials.lose(("held", "gesture", "idle", "paused")[number % 4], lambda: switch(False), lambda: switch(True))
    return trials.result()


def run(kills: int, losses: int, folder: Path, screen: XServer, rng: random.Random) -> dict[str, FaultTally]:
    results = {}
    if kills:
        with SerialBoard(folder) as board, trials_on(board, screen, rng) as trials:
            for number in range(kills):
                trials.kill(MOMENTS[number % len(MOMENTS)])
            results["kills"] = trials.result()
        with SerialBoard(folder) as board, trials_on(board, screen, rng) as trials:
            for moment in ("held", "paused", "idle"):
                trials.kill(moment, signal.SIGSTOP)
            results["hangs"] = trials.result()
    if fifth := losses // 5:
        with Bluez() as bluez:
            band = bluez.add(NordicBand())
            with trials_on(band, screen, rng, bluez.env) as trials:
                results["bluetooth_dropped"] = lose_again_and_again(trials, band, 2 * fifth)
        with SerialBoard(folder) as board, trials_on(board, screen, rng) as trials:
            results["cable_pulled"] = lose_again_and_again(trials, board, losses - 3 * fifth)
        with SerialBoard(folder) as board, trials_on(board, screen, rng) as trials:
            results["fell_silent"] = lose_again_and_again(trials, board, fifth, silently=True)
    return results


def one_lane(kills: int, losses: int, seed: int) -> dict[str, FaultTally]:
    with tempfile.TemporaryDirectory() as scratch, XServer(Path(scratch) / "x") as screen:
        os.environ["BREATHCLICK_HOME"] = str(Path(scratch) / "home")
        write_mapping(MAPPING)
        save_settings(Settings(help=KEEPSAKE))
        return run(kills, losses, Path(scratch), screen, random.Random(seed))


def setups_under_load(runs: int, at_once: int, busy: int) -> dict[str, object]:
    with tempfile.TemporaryDirectory() as sounds, contextlib.ExitStack() as load:
        record_person(Path(sounds))
        for _ in range(busy):
            process = load.enter_context(subprocess.Popen([sys.executable, "-c", "while True: pass"]))
            load.callback(process.kill)
        with ProcessPoolExecutor(at_once, max_tasks_per_child=1) as pool:
            each = list(pool.map(one_setup, [Path(sounds)] * runs))
    totals = {name: sum(one[name] for one in each) for name in ("finished", "restarts")}
    return {"runs": runs, **totals, "median_s": round(statistics.median(one["seconds"] for one in each))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=400)
    parser.add_argument("--losses", type=int, default=600)
    parser.add_argument("--lanes", type=int, default=5, help="copies of breathclick that share the faults")
    parser.add_argument("--setups", type=int, default=20)
    parser.add_argument("--setups-at-once", type=int, default=5)
    parser.add_argument("--busy", type=int, default=8, help="processes that take the cores during the set-ups")
    parser.add_argument("--seed", type=int, default=0)
    asked = parser.parse_args()
    tallies: defaultdict[str, FaultTally] = defaultdict(FaultTally)
    shares = [
        [len(range(lane, count, asked.lanes)) for lane in range(asked.lanes)] for count in (asked.kills, asked.losses)
    ]
    with ProcessPoolExecutor(asked.lanes) as pool:
        for lane in pool.map(one_lane, *shares, range(asked.seed, asked.seed + asked.lanes)):
            for name, tally in lane.items():
                tallies[name].add(tally)
    figures = {name: tally.figures() for name, tally in tallies.items()}
    if asked.setups:
        figures["setups_under_load"] = setups_under_load(asked.setups, asked.setups_at_once, asked.busy)
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
