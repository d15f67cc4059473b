"""The breathing rate beside NeuroKit2 and the papers' methods: `python -m benchmarks.rate [SENSOR...]`.

Needs the `bench` extra and the corpus. Prints one JSON object. Errors are in breaths a minute, against the marked
breaths of the last 30 s; speeds are CPU time, in one process, from the file on disk to one value a second.
"""

import argparse
import json
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.rate_rivals import NEUROKIT_WINDOW_S, PEAK_FINDERS, Rates, khan_rates, neurokit_rates
from benchmarks.score.rate import TrueRates, rate_figures, true_rates
from breathclick.cli.commands.rate import readings_of
from breathclick.core.kinds import SensorKind
from breathclick.recordings.reader import open_recording
from models.training.corpus import CORPUS

TIMED_RUNS = 3
Method = Callable[[SensorKind, Path, Iterable[int]], Rates]


def ours(kind: SensorKind, path: Path, _seconds: Iterable[int]) -> Rates:
    return {reading.time: reading.rate for reading in readings_of(open_recording(path, kind))}


def neurokit(kind: SensorKind, path: Path, seconds: Iterable[int], way: str = "rsp_findpeaks") -> Rates:
    return neurokit_rates(kind, open_recording(path, kind).read(), seconds, way)


def khan(kind: SensorKind, path: Path, seconds: Iterable[int]) -> Rates:
    return khan_rates(open_recording(path, kind).read(), seconds)


def karman(kind: SensorKind, path: Path, _seconds: Iterable[int]) -> Rates:
    from benchmarks.karman import karman_rates

    block = open_recording(path, kind).read()
    return karman_rates(block.times, block.values[:, 0])


METHODS: dict[SensorKind, dict[str, Method]] = {
    SensorKind.BAND: {"breathclick": ours, "neurokit2": neurokit, "khan": khan},
    SensorKind.ACCEL: {"breathclick": ours, "neurokit2": neurokit, "khan": khan},
    SensorKind.PPG: {"breathclick": ours, "neurokit2": neurokit, "karman": karman},
    SensorKind.MIC: {"breathclick": ours},
}


def accuracy(method: Method, kind: SensorKind, truths: list[TrueRates]) -> dict[str, object]:
    return rate_figures(truths, {truth.recording: method(kind, truth.recording, truth.per_min) for truth in truths})


def speed(kind: SensorKind, path: Path) -> dict[str, object]:
    seconds = range(NEUROKIT_WINDOW_S, max(ours(kind, path, ())))

    def cpu_ms(method: Method, step: int = 1) -> float:
        began = time.process_time()
        values = len(method(kind, path, seconds[::step]))
        return 1000 * (time.process_time() - began) / values

    # The whole pipeline is so slow that only every tenth second is timed. Each takes the best of its runs.
    timed: list[tuple[Method, int]] = [(ours, 1)]
    timed += [(partial(neurokit, way=way), 10 if way == "rsp_process" else 1) for way in PEAK_FINDERS]
    own, *others = np.min([[cpu_ms(*one) for one in timed] for _ in range(TIMED_RUNS)], axis=0).tolist()
    rivals = dict(zip(PEAK_FINDERS, others, strict=True))
    figures = {way: {"ms": round(ms, 2), "times_slower": round(ms / own, 1)} for way, ms in rivals.items()}
    return {"breathclick": {"ms": round(own, 2)}, **figures}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sensors", nargs="*", type=SensorKind, default=list(SensorKind))
    parser.add_argument("--data", type=Path, default=CORPUS)
    parser.add_argument("--speed-only", action="store_true")
    options = parser.parse_args()
    results: dict[str, dict[str, object]] = {}
    for kind in options.sensors:
        truths = true_rates(options.data, kind)
        methods = {} if options.speed_only else METHODS[kind]
        results[kind] = {name: accuracy(method, kind, truths) for name, method in methods.items()}
        if kind is not SensorKind.MIC:
            results[kind]["speed"] = speed(kind, max(truths, key=lambda truth: len(truth.per_min)).recording)
    print(json.dumps(results))


if __name__ == "__main__":
    main()
