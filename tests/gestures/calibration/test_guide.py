from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from breathclick.breath.front_ends import open_front_end
from breathclick.breath.trace import join_traces
from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import BREATHS_OF, Gesture, SensorKind
from breathclick.core.quality import Quality
from breathclick.gestures.calibration.guide import Guide
from breathclick.gestures.calibration.protocol import load_protocol
from breathclick.gestures.calibration.simulated import answer_cue
from breathclick.gestures.calibration.store import CalibrationStore, NotLearntError
from breathclick.gestures.calibration.tally import count_trials
from breathclick.gestures.calibration.view import Stage
from breathclick.gestures.profile.loading import save_profile
from breathclick.gestures.profile.profile import GestureReport, Profile
from breathclick.simulation.person import SimulatedPerson

BAND = load_protocol(SensorKind.BAND)
SINGLE, DOUBLE, TRIPLE, SOS = Gesture


class Sitting:
    """A simulated person in front of the guide. `answers` gives what they make of the nth cue: a gesture or None."""

    def __init__(self, guide, answers=None, *, until=None, gain=1, seed=0, reports=None):
        self.guide, self.cues, self.views, self.traces, self.made = guide, [], [], [], []
        person, front_end = SimulatedPerson(SensorKind.BAND, seed), open_front_end(SensorKind.BAND)
        while not guide.finished and not (until and until(self)):
            block = person.advance(1)
            self.traces.append(front_end.push(replace(block, values=gain * block.values)))
            for cue in guide.push(self.traces[-1]):
                if cue.stage is Stage.CHECKING:
                    guide.checked(reports(guide.takes) if reports else {})
                elif cue.stage is not Stage.READY or (cue.own and not answers):
                    answer_cue(person, cue)
                elif gesture := answers(len(self.of(Stage.READY)), cue.gesture) if answers else cue.gesture:
                    self.made.append(person.perform(gesture, at=cue.until))
                self.cues.append(cue)
            self.views.append(guide.view)

    def of(self, stage):
        return [cue for cue in self.cues if cue.stage is stage]

    @property
    def kept(self):
        return dict(count_trials(self.guide.takes))


@cache
def whole():
    return Sitting(Guide(BAND, all_trials=True))


@cache
def short():
    return Sitting(Guide(BAND))


def test_each_gesture_is_shown_once_and_there_are_fourteen_trials_in_all_with_no_hands():
    sitting = short()
    assert [cue.gesture for cue in sitting.of(Stage.BRIEFING)] == [SINGLE, DOUBLE, SOS, TRIPLE]
    assert len({view.ball for view in sitting.views if view.stage is Stage.BRIEFING and view.gesture is SOS}) > 4
    assert sitting.kept == {SINGLE: 4, DOUBLE: 3, SOS: 4, TRIPLE: 3}
    assert {"rest", "talk"} < {mark.label for mark in sitting.guide.takes[0].marks}
    assert (sitting.guide.view.stage, sitting.cues[-1].time < 240) == (Stage.DONE, True)


def test_all_trials_are_the_papers_fourteen_of_each():
    assert whole().kept == dict.fromkeys(Gesture, 14)


def test_each_kept_mark_holds_its_gesture():
    marks = whole().guide.takes[0].marks
    for made in whole().made:
        (around,) = (mark for mark in marks if mark.start <= made.start and made.end <= mark.end)
        assert around.label == made.label


def test_no_minute_asks_for_more_than_twenty_breaths():
    breaths = np.array(
        [
            cue.time + sum(breath.inhale + breath.exhale for breath in BAND.curves[cue.gesture].breaths[:number])
            for cue in whole().of(Stage.TRIAL)
            for number in range(len(BREATHS_OF[cue.gesture]))
        ]
    )
    assert (breaths[20:] - breaths[:-20]).min() >= 60 - 1e-6


def test_there_is_a_rest_at_least_every_three_minutes_and_the_warning_never_leaves():
    rests = [whole().of(Stage.BRIEFING)[0], *whole().of(Stage.REST), *whole().of(Stage.TALK)]
    assert np.diff([cue.time for cue in rests]).max() < 180
    assert all("dizzy" in view.warning for view in whole().views)


def test_progress_only_rises_and_the_time_left_is_about_right():
    views = whole().views
    progress = [view.progress for view in views]
    assert progress == sorted(progress)
    assert (progress[0], progress[-1]) == pytest.approx((0, 1), abs=0.01)
    assert views[0].remaining_s == pytest.approx(len(views), rel=0.2)


def test_the_ball_rides_the_curve():
    for view in (view for view in short().views if view.ball):
        assert view.ball[1] == pytest.approx(np.interp(view.ball[0], *np.array(view.curve).T), abs=0.02)
    assert {"Get ready", "Deep breath in", "Quick in", "Recorded."} < {view.cue for view in short().views}


@pytest.mark.parametrize("gain", [1000, -0.001])
def test_the_breath_is_drawn_over_the_curve_whatever_the_sensors_unit_and_sign(gain):
    view = [view for view in Sitting(Guide(BAND, [SINGLE]), gain=gain).views if view.stage is Stage.VERDICT][-1]
    top_of_breath, top_of_curve = (max(line, key=lambda point: point[1]) for line in (view.breath, view.curve))
    assert top_of_breath[0] == pytest.approx(top_of_curve[0], abs=0.06)
    assert top_of_breath[1] == pytest.approx(top_of_curve[1], abs=0.25)


def test_more_trials_are_asked_only_of_a_gesture_that_is_still_unsure():
    def reports(takes):
        counts = count_trials(takes)
        return {one: GestureReport(n, n, 1 if (one, n) == (DOUBLE, 3) else n) for one, n in counts.items()}

    assert Sitting(Guide(BAND), reports=reports).kept == {SINGLE: 4, DOUBLE: 6, SOS: 4, TRIPLE: 3}


def test_it_ends_by_itself_if_the_check_never_answers():
    guide, frames = Guide(BAND), join_traces(short().traces)
    later = replace(frames, times=frames.times + frames.times[-1] + 0.05)
    assert [cue.stage for cue in guide.push(join_traces([frames, later]))][-2:] == [Stage.CHECKING, Stage.DONE]


def test_no_trial_is_rejected_for_being_unlike_the_gesture():
    sitting = Sitting(Guide(BAND, [TRIPLE]), lambda number, gesture: {1: None, 3: SOS}.get(number, gesture))
    assert [cue.usable for cue in sitting.of(Stage.VERDICT)] == [True] * 5


def test_a_trial_that_the_signal_spoils_is_named_at_once_and_repeated():
    frames = join_traces([*short().traces])
    lost = short().of(Stage.TRIAL)[0].time
    quality = np.where((frames.times > lost) & (frames.times < lost + 3), Quality.GAP, frames.quality)
    guide = Guide(BAND)
    cues = guide.push(replace(frames, quality=quality.astype(np.uint8)).between(0, lost + 7.5))
    assert (cues[-1].usable, guide.view.cue) == (False, Quality.GAP.advice)
    guide.push(frames.between(lost + 7.55, lost + 10))
    assert guide.view.counter == "Trial 1 of 4"


def test_it_waits_for_a_good_signal_says_why_and_stops_in_the_end():
    sitting = Sitting(Guide(replace(BAND, seconds=replace(BAND.seconds, patience=20))), gain=0)
    assert [cue.stage for cue in sitting.cues] == [Stage.WAITING, Stage.STOPPED]
    assert sitting.views[10].instruction == Quality.FLAT.advice
    assert sitting.guide.takes == ()


def test_the_whole_trace_at_once_gives_the_same_cues_and_marks():
    guide = Guide(BAND)
    assert guide.push(join_traces(short().traces)) == short().cues[:-1]  # all but the end, which awaits the check
    assert guide.takes[0].marks == short().guide.takes[0].marks


@pytest.mark.parametrize("kind", SensorKind)
def test_every_sensor_has_a_protocol_with_room_for_each_curve(kind):
    protocol = load_protocol(kind)
    assert set(protocol.curves) == set(Gesture)
    for gesture, curve in protocol.curves.items():
        assert curve.longest_s > curve.length_s + 2
        assert (curve.length_s > 2 * BAND.curves[gesture].length_s) == (kind is SensorKind.PPG)
    assert Guide(protocol).view.title == "Checking the signal"


@pytest.fixture
def store(tmp_path):
    return CalibrationStore(tmp_path / "ann.profile", SensorKind.BAND)


def test_an_interrupted_calibration_carries_on_from_its_finished_trials(store):
    first = Sitting(Guide(BAND), until=lambda sitting: len(sitting.of(Stage.TRIAL)) == 7)
    store.keep(first.guide.takes)
    assert first.kept == {SINGLE: 4, DOUBLE: 2}
    assert first.guide.takes[0].trace.times[-1] <= first.made[-1].start

    second = Sitting(Guide(BAND, earlier=store.unfinished()))
    assert [cue.gesture for cue in second.of(Stage.BRIEFING)] == [DOUBLE, SOS, TRIPLE]
    assert second.kept == short().kept
    assert store.finish(second.guide.takes).profile.working == set(Gesture)
    assert store.unfinished() == ()


def test_tiring_takes_away_no_gesture_but_those_not_learnt_are_doubtful(store):
    sitting = Sitting(Guide(BAND), lambda number, gesture: None if gesture in (SOS, TRIPLE) else gesture)
    profile = store.finish(sitting.guide.takes).profile
    assert (profile.working, profile.doubtful) == (set(Gesture), {SOS, TRIPLE})


def test_a_pattern_of_their_own_takes_one_gestures_place_and_its_first_trial_becomes_the_curve(store):
    store.finish(short().guide.takes)
    sitting = Sitting(Guide(load_protocol(SensorKind.BAND, [TRIPLE]), [TRIPLE]))
    curves = [np.ptp(np.array(view.curve)[:, 1]) for view in sitting.views if view.stage is Stage.TRIAL]
    assert (curves[0], curves[-1] > 0.5) == (0, True)
    profile = store.finish(sitting.guide.takes).profile
    assert (set(profile.fit.own_patterns), profile.working) == ({TRIPLE}, set(Gesture))


def test_a_pattern_that_is_another_gesture_is_refused_with_the_reason_and_changes_nothing(store, tmp_path):
    store.finish(short().guide.takes)
    before = (tmp_path / "ann.profile").read_bytes()
    guide = Guide(load_protocol(SensorKind.BAND, [TRIPLE]), [TRIPLE])
    with pytest.raises(NotLearntError, match=r"triple: .*too like the double gesture"):
        store.finish(Sitting(guide, lambda number, gesture: DOUBLE).guide.takes)
    assert (tmp_path / "ann.profile").read_bytes() == before


def test_redoing_one_gesture_replaces_only_its_trials(store):
    store.finish(short().guide.takes)
    old, new = store.finish(Sitting(Guide(BAND, [SOS])).guide.takes).profile.takes
    assert (set(count_trials([old])), set(count_trials([new]))) == ({SINGLE, DOUBLE, TRIPLE}, {SOS})


def test_somebody_who_tires_halfway_keeps_the_gestures_that_they_had(store):
    store.finish(short().guide.takes)
    tired = Sitting(Guide(BAND, [SINGLE, SOS]), lambda number, gesture: gesture if gesture is SINGLE else None)
    calibrated = store.finish(tired.guide.takes)
    profile = calibrated.profile
    assert set(calibrated.refusals) == {SOS}
    assert profile.working == set(Gesture)
    assert count_trials(profile.takes[-1:]) == {SINGLE: 5}


def test_a_calibration_that_nobody_answers_ends_by_itself_and_changes_nothing(store, tmp_path):
    store.finish(short().guide.takes)
    before = (tmp_path / "ann.profile").read_bytes()
    with pytest.raises(BreathclickError, match="too few trials"):
        store.finish(Sitting(Guide(BAND, [SOS]), lambda number, gesture: None).guide.takes)
    assert (tmp_path / "ann.profile").read_bytes() == before


def test_another_sensors_profile_is_refused_before_the_first_breath(store, tmp_path):
    save_profile(tmp_path / "ann.profile", Profile(SensorKind.MIC))
    with pytest.raises(BreathclickError, match="for the mic sensor"):
        store.unfinished()


def test_a_damaged_unfinished_calibration_just_starts_afresh(store, tmp_path):
    (tmp_path / "ann.profile.unfinished").write_bytes(b"PK\x03\x04 cut short")
    assert store.unfinished() == ()
