import shutil
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from breathclick.breath.front_ends import trace_of
from breathclick.core.errors import BreathclickError
from breathclick.core.events import GestureEvent, QuickBreath
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.marks import Mark
from breathclick.core.quality import Quality
from breathclick.core.samples import join_blocks
from breathclick.gestures.calibration.verdict import RECORDED, UNHEARD, TrialVerdict, judge_trial
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.pipeline import open_recogniser
from breathclick.gestures.profile.profile import Take
from breathclick.recordings.reader import open_recording
from breathclick.simulation.distractions import Distraction
from breathclick.simulation.mic_sounds import SOUND_HZ
from breathclick.simulation.person import SimulatedPerson
from breathclick.simulation.takes import calibration_take, scripted_take
from tests.rigs import loudspeaker

MIC = SensorKind.MIC
ALL = list(Gesture)
PEOPLE = range(12)
TYPICAL = 0


@cache
def profile_of(seed):
    block, marks = calibration_take(MIC, seed, trials=3)
    return fit_profile(MIC, [Take(trace_of(MIC, [block]), tuple(marks))])


@cache
def performed(seed, *acts):
    return scripted_take(MIC, seed, acts, lead_s=10, pause_s=5)


def seen(kind, seed, block):
    observations = open_recogniser(MIC, profile_of(seed)).push(trace_of(MIC, [block]))
    return [one for one in observations if isinstance(one, kind)]


def events(seed, block):
    return seen(GestureEvent, seed, block)


def clicks(seed, block):
    return [event.gesture for event in events(seed, block)]


def judged(found, marks):
    """For each event, whether it is the gesture that was made then."""
    return [any(m.start < one.emitted < m.end + 3 and m.gesture is one.gesture for m in marks) for one in found]


def loudness(seed):
    return loudspeaker.loud_level(performed(seed, *ALL)[0].values)


@pytest.mark.slow
def test_people_as_they_come_make_nearly_every_gesture():
    heard = []
    for seed in PEOPLE:
        block, marks = performed(seed, *ALL)
        heard += judged(events(seed, block), marks)
    assert (heard.count(True) >= 43, heard.count(False) <= 2) == (True, True), heard


@pytest.mark.parametrize("seed", PEOPLE[:4])
def test_talking_coughing_laughing_yawning_and_panting_never_click(seed):
    acts = (Distraction[name] for name in ("SPEECH", "COUGH", "LAUGH", "YAWN", "SIGH", "PANT", "TOUCH"))
    assert clicks(seed, performed(seed, *acts)[0]) == []


@pytest.mark.parametrize("sound", [loudspeaker.speech, loudspeaker.cues, loudspeaker.alarm])
@pytest.mark.slow
def test_the_apps_own_sounds_never_click_and_seldom_block_a_gesture(sound):
    if sound is loudspeaker.speech and not shutil.which("espeak-ng"):
        pytest.skip("espeak-ng is not installed")
    heard = []
    for seed in PEOPLE[:4]:
        block, marks = performed(seed, *ALL)
        heard += judged(events(seed, loudspeaker.played_over(block, sound(), 0, loudness(seed))), marks)
    assert (heard.count(True) >= 13, heard.count(False) <= 1) == (True, True), heard

    resting = SimulatedPerson(MIC, TYPICAL, wearing=1).advance(30)
    assert (
        seen(GestureEvent | QuickBreath, TYPICAL, loudspeaker.played_over(resting, sound(), 10, loudness(TYPICAL)))
        == []
    )


def test_most_quick_breaths_press_and_are_timed_from_their_start():
    pressed, unmeant, errors = 0, 0, []
    for seed in PEOPLE[:4]:
        block, marks = performed(seed, *["quick"] * 5)
        onsets = [quick.onset for quick in seen(QuickBreath, seed, block) if not quick.in_gesture]
        lateness = [onset - mark.start for onset in onsets for mark in marks if mark.start - 0.3 < onset < mark.end]
        errors += list(np.abs(lateness - np.median(lateness)))
        pressed, unmeant = pressed + len(lateness), unmeant + len(onsets) - len(lateness)
    assert pressed >= 17
    assert unmeant <= 2
    assert np.quantile(errors, 0.8) < 0.15


def test_a_gated_microphone_clicks_after_a_long_silence():
    def gated(block):
        block = block[: len(block) - len(block) % (SOUND_HZ // 100)]
        frames = block.values.reshape(-1, SOUND_HZ // 100)
        passed = frames * (frames.std(axis=1, keepdims=True) > loudness(TYPICAL) / 5)
        return trace_of(MIC, [replace(block, values=passed.reshape(-1, 1))])

    block, marks = calibration_take(MIC, TYPICAL, trials=3)
    recogniser = open_recogniser(MIC, fit_profile(MIC, [Take(gated(block), tuple(marks))]))
    observations = recogniser.push(gated(performed(TYPICAL, *ALL)[0]))
    assert [one.gesture for one in observations if isinstance(one, GestureEvent)] == ALL


@pytest.mark.parametrize("gain", [0.25, 3])
def test_another_input_volume_needs_no_new_calibration(gain):
    block = performed(TYPICAL, *ALL)[0]
    assert clicks(TYPICAL, replace(block, values=block.values * gain)) == ALL


def test_an_interrupted_or_overloaded_gesture_gives_no_click():
    block, (mark,) = performed(TYPICAL, Gesture.TRIPLE)
    middle = round((mark.start + mark.end) / 2 * SOUND_HZ)
    assert clicks(TYPICAL, join_blocks([block[:middle], block[middle + SOUND_HZ // 5 :]])) == []
    assert clicks(TYPICAL, replace(block, values=np.clip(block.values * 500, -1, 1))) == []


def test_a_trial_in_which_nothing_is_heard_is_kept_and_says_so():
    block, (mark,) = performed(TYPICAL, Gesture.TRIPLE)
    hiss = replace(block, values=np.random.default_rng(0).normal(0, 1e-3, block.values.shape))
    assert judge_trial(MIC, trace_of(MIC, [block]), mark) == TrialVerdict(True, RECORDED)
    assert judge_trial(MIC, trace_of(MIC, [hiss]), mark) == TrialVerdict(True, UNHEARD)


def test_calibrating_a_muted_microphone_says_so_and_makes_no_profile():
    block = performed(TYPICAL, Gesture.TRIPLE)[0]
    trace = trace_of(MIC, [replace(block, values=block.values * 0)])
    marks = tuple(Mark(start, start + 3, "single") for start in (3, 7, 11, 500))
    assert judge_trial(MIC, trace, marks[0]).reason == Quality.MUTED.advice
    with pytest.raises(BreathclickError, match="Too few trials"):
        fit_profile(MIC, [Take(trace, marks)])


def test_real_speech_and_noise_never_click(corpus):
    files = [*corpus.glob("real/mic/coswara-0[01]-joined.ogg"), *corpus.glob("real/mic/esc50-00-joined.ogg")]
    assert len(files) == 3
    assert [clicks(TYPICAL, open_recording(file, MIC).read()) for file in files] == [[], [], []]
