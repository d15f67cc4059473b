"""A real person's whole breaths, played in real time through PulseAudio, press keys in another X client."""

import numpy as np
import pytest
import soundfile

from breathclick.core.marks import REST, Mark
from breathclick.recordings.marks import read_marks, write_marks
from tests.rigs.driver import Driver, breathclick, environment, on_display
from tests.rigs.pulse import Pulse
from tests.rigs.xserver import XServer, wait_for

KEYS = {"single": "a", "double": "b", "triple": "c", "sos": "d"}
TRIALS, REST_S = 2, 12


def joined(file, marks, before_s, after_s):
    """The marked stretches one after another, and their marks there."""
    sound, rate_hz = soundfile.read(file)
    pieces, moved = [], []
    for mark in marks:
        at = sum(map(len, pieces)) / rate_hz + before_s
        pieces.append(sound[round((mark.start - before_s) * rate_hz) : round((mark.end + after_s) * rate_hz)])
        moved.append(Mark(at, at + mark.end - mark.start, mark.label))
    return np.concatenate(pieces), rate_hz, moved


def first_of_each(marks, count):
    return [mark for label in KEYS for mark in [one for one in marks if one.label == label][:count]]


@pytest.mark.slow
def test_whole_breaths_calibrate_through_a_microphone_and_then_press_keys(corpus, home, tmp_path):
    person = min((corpus / "gestures" / "mic-whole").iterdir())
    trials = first_of_each(read_marks(person / "calibration.marks.csv"), TRIALS)
    calibration, rate_hz, marks = joined(person / "calibration.ogg", [Mark(1, REST_S, REST), *trials], 0.7, 0.7)
    gestures = first_of_each(read_marks(person / "test.marks.csv"), 1)
    use = joined(person / "test.ogg", gestures, 2.5, 2.5)[0]
    mapping = tmp_path / "letters.toml"
    mapping.write_text("[gestures]\n" + "".join(f'{name} = {{ key = "{key}" }}\n' for name, key in KEYS.items()))

    with Pulse() as pulse, XServer(tmp_path) as screen:
        source, env = pulse.plug_in("Headset"), environment(pulse.env, on_display(screen))
        take, seconds = tmp_path / "take.flac", len(calibration) / rate_hz
        with Driver("record", "--source", source, "--seconds", seconds + 3, "--output", take, env=env) as recorder:
            wait_for(pulse.recordings, "the recording to begin")
            pulse.play("Headset", calibration, rate_hz).wait(seconds + 30)
            assert recorder.supervisor.wait(30) == 0
        lag_s = lag_of(soundfile.read(take), calibration, rate_hz)
        write_marks(tmp_path / "marks.csv", [Mark(m.start + lag_s, m.end + lag_s, m.label) for m in marks])
        done = breathclick("calibrate", "--recording", take, "--marks", tmp_path / "marks.csv", "--output", "ann")
        assert done.returncode == 0, done.stderr

        window = screen.xev()
        with Driver(
            "run", "--source", source, "--profile", "ann", "--mapping", mapping, "--no-tray", env=env
        ) as driver:
            wait_for(lambda: driver.status() and pulse.recordings(), "the driver to listen")
            pulse.play("Headset", use, rate_hz).wait(len(use) / rate_hz + 30)
            window.wait_for_presses(len(KEYS))
    assert window.presses() == list(KEYS.values())


def lag_of(recorded, played, rate_hz):
    """By which the recording holds what was played, from their loudness every 50 ms."""

    def loudness(sound, hertz):
        frames = hertz // 20
        levels = np.log(sound[: len(sound) // frames * frames].reshape(-1, frames).std(axis=1) + 1e-3)
        return levels - levels.mean()

    one, other = loudness(*recorded), loudness(played, rate_hz)
    return (np.correlate(one, other, "full").argmax() - len(other) + 1) / 20
