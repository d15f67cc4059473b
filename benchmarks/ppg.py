"""The three ways from a pulse to a breathing curve, and the pulse's cost: `python -m benchmarks.ppg`.

Needs the corpus. Prints one JSON object. Curves are compared with the same person's impedance band, on recordings that
no model has learnt from. Speeds are CPU time, on a simulated person.
"""

import argparse
import json
import time
from pathlib import Path

import numpy as np
from scipy.signal import butter, filtfilt

from benchmarks.karman import peak_rates
from benchmarks.score.rate import true_rates
from breathclick.breath.front_ends import open_front_end, trace_of
from breathclick.breath.ppg.curve import CURVE_LATE_S, CurveMethod
from breathclick.breath.ppg.front_end import PpgFrontEnd
from breathclick.breath.trace import TRACE_HZ, Trace
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.samples import SampleBlock
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.pipeline import open_recogniser
from breathclick.gestures.profile.profile import Profile, Take
from breathclick.monitor.breathing.tracker import BreathTracker
from breathclick.recordings.reader import open_recording
from breathclick.simulation.takes import calibration_take, scripted_take
from models.training.corpus import CORPUS

PPG = SensorKind.PPG
LAGS_S = np.arange(-1, 1.1, 0.25)  # about the curve's own lateness; the two sensors' clocks are not exactly aligned


def correlations(trace: Trace, band: SampleBlock) -> list[tuple[float, float]]:
    """For each minute: the correlation with the band at the stated lateness, and at the best nearby one."""
    breath = filtfilt(*butter(2, (0.06, 1), "bandpass", fs=TRACE_HZ), band.values[:, 0])
    found = []
    for start in range(20, int(trace.times[-1]) - 60, 60):
        minute = trace.between(start, start + 60)
        truths = [np.interp(minute.times - CURVE_LATE_S - lag, band.times, breath) for lag in LAGS_S]
        each = np.corrcoef(minute.breath, truths)[0, 1:]
        found.append((each[len(LAGS_S) // 2], each.max()))
    return found


def curves(data: Path) -> dict[str, dict[str, float]]:
    truths = {truth.recording: truth.per_min for truth in true_rates(data, PPG)}
    pulses = {path: open_recording(path, PPG).read() for path in truths}
    bands = {path: open_recording(path.parents[1] / "band" / path.name, SensorKind.BAND).read() for path in truths}
    figures = {}
    for method in CurveMethod:
        minutes, errors = [], []
        for path, truth in truths.items():
            trace = PpgFrontEnd(method).push(pulses[path])
            rates = peak_rates(trace)
            minutes += correlations(trace, bands[path])
            errors += [abs(rate - truth[now]) for now, rate in rates.items() if now in truth and rate is not None]
        stated, best = np.median(minutes, axis=0)
        measures = {"correlation": stated, "correlation_at_best_lag": best, "peak_count_mae": np.mean(errors)}
        figures[method.value] = {name: round(float(value), 2) for name, value in measures.items()}
    return figures


def cost_s(profile: Profile, signal: SampleBlock, block_s: float, *, with_rate: bool) -> float:
    """CPU seconds for each second of signal."""
    front_end, recogniser, tracker = open_front_end(PPG), open_recogniser(PPG, profile), BreathTracker(PPG)
    step, began = round(block_s / (signal.times[1] - signal.times[0])), time.process_time()
    for first in range(0, len(signal), step):
        trace = front_end.push(signal[first : first + step])
        seen = recogniser.push(trace)
        if with_rate:
            tracker.push(trace, seen)
    return (time.process_time() - began) / float(signal.times[-1])


def speed() -> dict[str, float]:
    block, marks = calibration_take(PPG, seed=0)
    take = Take(trace_of(PPG, [block]), tuple(marks))
    began = time.process_time()
    profile = fit_profile(PPG, [take])
    fit_s = time.process_time() - began
    signal, _ = scripted_take(PPG, 0, [*Gesture] * 5)
    return {
        "fit_s": round(fit_s, 1),
        "detect_times_real_time": round(1 / cost_s(profile, signal, 60, with_rate=False)),
        "live_percent_of_a_core": round(100 * cost_s(profile, signal, 0.08, with_rate=True), 2),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=CORPUS)
    parser.add_argument("--speed-only", action="store_true")
    options = parser.parse_args()
    print(json.dumps({"speed": speed()} | ({} if options.speed_only else {"curves": curves(options.data)})))


if __name__ == "__main__":
    main()
