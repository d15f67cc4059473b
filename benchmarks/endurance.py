"""Replays 72 hours of a simulated person through the whole engine, as fast as it goes. Linux only.

Every hour holds the same breathing on a clock that runs on, so the last hour can be compared with the first.
"""

import argparse
import json
import math
import os
import sys
import tempfile
import threading
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from breathclick.breath.front_ends import trace_of
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.marks import Mark
from breathclick.core.samples import SampleBlock
from breathclick.engine.engine import Engine
from breathclick.engine.state import HistoryEntry
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.profile.loading import profile_path, save_profile
from breathclick.gestures.profile.profile import Take
from breathclick.process.logs import log_path, start_logging
from breathclick.process.options import Options
from breathclick.sensors.source import Source, SourceState, SourceStatus, SourceUpdate
from breathclick.simulation.distractions import Distraction
from breathclick.simulation.person import SimulatedPerson
from breathclick.simulation.takes import calibration_take
from tests.rigs.driver import memory_mb
from tests.rigs.wearer import write_mapping

HOUR_S = 3600
BLOCK_S = 5
UNPLUGGED_S = 10  # at the end of each hour, which also hides the seam


class Replay(Source):
    spec = "replay"

    def __init__(self, kind: SensorKind, hour: SampleBlock) -> None:
        self.kind, self._hour, self.played_s = kind, hour, 0

    def start(self) -> None:
        """There is no device to open."""

    def stop(self) -> None:
        """Nor one to close."""

    def read(self, timeout_s: float) -> list[SourceUpdate]:
        hours, into_s = divmod(self.played_s, HOUR_S)
        self.played_s += BLOCK_S
        if into_s >= HOUR_S - UNPLUGGED_S:
            return [SourceStatus(SourceState.LOST, "The sensor was lost.")]
        block = self._hour[slice(*np.searchsorted(self._hour.times, [into_s, into_s + BLOCK_S]))]
        greeting = [] if into_s else [SourceStatus(SourceState.CONNECTED, "The sensor is connected.")]
        return [*greeting, replace(block, times=block.times + hours * HOUR_S)]


def an_hour(kind: SensorKind, seed: int) -> tuple[SampleBlock, list[Mark]]:
    person, rng = SimulatedPerson(kind, seed, wearing=1), np.random.default_rng(seed)
    marks = []
    while person.busy_until < HOUR_S - 150:
        acts = list(Gesture) if rng.random() < 0.75 else list(Distraction)
        marks.append(person.perform(acts[rng.integers(len(acts))], at=person.busy_until + rng.uniform(15, 35)))
    return person.advance(HOUR_S), [mark for mark in marks if mark.gesture]


def score(entries: list[HistoryEntry], marks: list[Mark], began_s: float) -> dict[str, float]:
    def answers(entry: HistoryEntry, mark: Mark) -> bool:
        return entry.gesture is mark.gesture and mark.start < entry.emitted - began_s < mark.end + 3

    events = [entry for entry in entries if entry.recognised]
    hits = sum(any(answers(event, mark) for event in events) for mark in marks)
    f1 = 2 * hits / (len(marks) + len(events))
    return {"gestures": len(marks), "hits": hits, "false": len(events) - hits, "f1": round(f1, 4)}


def endure(kind: SensorKind, seed: int, hours: int) -> dict[str, object]:
    samples, cues = calibration_take(kind, seed)
    save_profile(profile_path("default"), fit_profile(kind, [Take(trace_of(kind, [samples]), tuple(cues))]))
    write_mapping()
    start_logging(print)
    hour, marks = an_hour(kind, seed)
    replay = Replay(kind, hour)
    engine = Engine(Options(mapping="letters", dry_run=True, speed=math.inf), write=lambda _: None, source=replay)
    scores, memory, threads, seen, began = [], [], [], 0, time.process_time()
    for number in range(hours):
        entries: list[HistoryEntry] = []
        while replay.played_s < (number + 1) * HOUR_S:
            engine.step()
            entries += [entry for entry in engine.state.history if entry.number > seen]
            seen = entries[-1].number if entries else seen
        scores.append(score(entries, marks, number * HOUR_S))
        memory.append(memory_mb(os.getpid()))
        threads.append(threading.active_count())
    engine.stop()
    return {
        "sensor": kind,
        "hours": hours,
        "first_hour": scores[0],
        "last_hour": scores[-1],
        "worst_hour_f1": min(one["f1"] for one in scores),
        "memory_after_first_hour_mb": round(memory[0], 1),
        "memory_after_last_hour_mb": round(memory[-1], 1),
        "most_memory_mb": round(max(memory), 1),
        "most_threads": max(threads),
        "internal_faults": sum("unexpectedly" in line for line in log_path().read_text().splitlines()),
        "cpu_s": round(time.process_time() - began),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=int, default=72)
    parser.add_argument(
        "--sensor", type=SensorKind, default=SensorKind.BAND, choices=[SensorKind.BAND, SensorKind.ACCEL]
    )
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ["BREATHCLICK_HOME"] = home
        print(json.dumps(endure(arguments.sensor, arguments.seed, arguments.hours)))


if __name__ == "__main__":
    main()
