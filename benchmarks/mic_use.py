"""The microphone in use: `python -m benchmarks.mic_use [--music FOLDER]`. Prints one JSON object.

Simulated people calibrate, then make gestures and quick breaths while a loudspeaker plays the app's own sounds. With
the corpus, their quick switch also listens to real speech, noise and breathing, in which nobody meant to press.
"""

import argparse
import csv
import json
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import soundfile
import soxr

from breathclick.breath.front_ends import trace_of
from breathclick.breath.trace import TRACE_HZ, Trace
from breathclick.core.events import GestureEvent, QuickBreath
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.marks import Mark
from breathclick.core.samples import Floats
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.pipeline import open_recogniser
from breathclick.gestures.profile.profile import Profile, Take
from breathclick.recordings.reader import open_recording
from breathclick.simulation.mic_sounds import SOUND_HZ
from breathclick.simulation.person import Act
from breathclick.simulation.takes import calibration_take, scripted_take
from models.training.corpus import CORPUS
from tests.rigs import loudspeaker

MIC = SensorKind.MIC
PEOPLE = range(8)
ACTS: list[Act] = [*Gesture, "quick", "quick", "quick"] * 2
LOUDER_DB = (-10, 0, 10)  # the loudspeaker at the microphone, against the person's gestures


def music_in(folder: Path) -> Floats:
    tracks = [soundfile.read(path, 15 * 48_000, 30 * 48_000) for path in sorted(folder.glob("*.ogg"))]
    return np.concatenate([soxr.resample(sound.mean(axis=1), rate_hz, SOUND_HZ) for sound, rate_hz in tracks])


def tally(profile: Profile, trace: Trace, marks: Sequence[Mark], delays_s: list[float]) -> Counter[str]:
    seen = open_recogniser(MIC, profile).push(trace)
    events = [one for one in seen if isinstance(one, GestureEvent)]
    quicks = [one for one in seen if isinstance(one, QuickBreath)]
    counts = Counter(false_clicks=len(events), false_presses=len(quicks))
    for mark in marks:
        inside = [one for one in quicks if mark.start - 0.3 <= one.onset <= mark.end]
        if mark.gesture:
            hit = any(one.gesture is mark.gesture and 0 < one.emitted - mark.end < 3 for one in events)
            counts.update(gestures=1, recognised=hit, false_clicks=-hit, false_presses=-len(inside))
        else:
            counts.update(quick_breaths=1, pressed=int(bool(inside)), false_presses=-bool(inside))
            delays_s += [one.emitted - mark.end for one in inside[:1]]
    return counts


def real_presses_per_min(profiles: Sequence[Profile]) -> dict[str, float]:
    with (CORPUS / "index.csv").open(encoding="utf-8") as index:
        rows = [row for row in csv.DictReader(index) if row["sensor"] == MIC and row["use"] == "score"]
    presses, frames = Counter[str](), Counter[str]()
    for turn, row in enumerate(row for row in rows if row["idle"] or row["origin"] == "phases"):
        trace = trace_of(MIC, open_recording(CORPUS / row["file"], MIC).blocks())
        presses[row["origin"]] += tally(profiles[turn % len(profiles)], trace, [], [])["false_presses"]
        frames[row["origin"]] += len(trace)
    return {origin: round(presses[origin] * 60 * TRACE_HZ / frames[origin], 2) for origin in frames}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--music", type=Path, help="a folder of Ogg files, to be played as well")
    music = parser.parse_args().music
    sounds = {"speech": loudspeaker.speech(), "cues": loudspeaker.cues(), "alarm": loudspeaker.alarm()}
    sounds |= {"music": music_in(music)} if music else {}
    counts: dict[str, Counter[str]] = {}
    profiles, delays_s, seconds = [], list[float](), 0.0
    for seed in PEOPLE:
        block, marks = calibration_take(MIC, seed, trials=6)
        profiles.append(fit_profile(MIC, [Take(trace_of(MIC, [block]), tuple(marks))]))
        block, marks = scripted_take(MIC, seed, ACTS, lead_s=8, pause_s=5)
        seconds += len(block) / SOUND_HZ
        level = loudspeaker.loud_level(block.values)
        counts.setdefault("quiet", Counter()).update(tally(profiles[-1], trace_of(MIC, [block]), marks, delays_s))
        for name, sound in sounds.items():
            for louder_db in LOUDER_DB:
                trace = trace_of(MIC, [loudspeaker.played_over(block, sound, louder_db, level)])
                counts.setdefault(f"{name} {louder_db:+} dB", Counter()).update(tally(profiles[-1], trace, marks, []))
    figures = {**counts, "minutes_each": round(seconds / 60, 1), "press_delay_s": round(float(np.median(delays_s)), 2)}
    if CORPUS.is_dir():
        figures["real_presses_per_min"] = real_presses_per_min(profiles)
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
