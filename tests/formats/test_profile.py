import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from breathclick import detect
from breathclick.breath.front_ends import trace_of
from breathclick.core.errors import BreathclickError, NewerFormatError
from breathclick.core.events import GestureEvent
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.pipeline import open_recogniser
from breathclick.gestures.profile.format import MAX_PROFILE_BYTES, parse_profile, profile_bytes
from breathclick.gestures.profile.loading import list_profiles, load_profile, profile_path, read_profile, save_profile
from breathclick.gestures.profile.profile import Profile, Take
from breathclick.recordings.marks import read_marks
from breathclick.simulation.patterns import Part
from breathclick.simulation.takes import calibration_take, scripted_take

SAMPLE = Path(__file__).parent / "v1" / "band.profile"
BAND = SensorKind.BAND
HEARD_AT_FIRST = {"mic": 4, "accel": 4, "ppg": 4}


def with_index(**changes):
    packed = io.BytesIO()
    with zipfile.ZipFile(SAMPLE) as old, zipfile.ZipFile(packed, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, json.dumps(json.loads(content) | changes) if name == "profile.json" else content)
    return packed.getvalue()


def test_the_stored_sample_opens_whole():
    profile = read_profile(SAMPLE, BAND).value
    assert [(len(take.marks), take.correction) for take in profile.takes] == [(14, False), (1, True)]
    assert profile.working == {"single", "double", "sos"}
    assert profile.gestures[Gesture.SINGLE].sensitivity == 0.6
    assert profile.reports[Gesture.SOS].cued == 3
    assert profile.inhale_sign == -1


def test_a_profile_from_other_models_refits_itself_and_keeps_its_settings(tmp_path):
    path = tmp_path / "old.profile"
    path.write_bytes(with_index(fitted_for="0-older"))
    profile = load_profile(path).value
    block, _ = scripted_take(BAND, 0, list(Gesture))
    block.values[:] *= -1
    seen = open_recogniser(BAND, profile).push(trace_of(BAND, [block]))
    assert profile.fitted_for != "0-older"
    assert [one.gesture for one in seen if isinstance(one, GestureEvent)] == ["single", "double", "sos"]


@pytest.mark.parametrize("kind", [SensorKind.MIC, SensorKind.ACCEL, SensorKind.PPG])
def test_a_profile_of_the_first_format_hears_as_much_as_it_did_with_no_new_calibration(kind):
    """The samples are the fixtures' person. The release that made them heard HEARD_AT_FIRST of its gestures."""
    profile, fixtures = SAMPLE.with_name(f"{kind}.profile"), Path(__file__).parents[1] / "fixtures"
    recording = fixtures / ("mic.ogg" if kind is SensorKind.MIC else f"{kind}.csv.gz")
    events, marks = detect(recording, profile=profile), read_marks(fixtures / f"{kind}.marks.csv")
    made = [next((mark.label for mark in marks if mark.start < e.emitted < mark.end + 6), None) for e in events]
    assert load_profile(profile).value.working >= read_profile(profile).value.working
    assert None not in made
    assert len(made) >= HEARD_AT_FIRST[kind]
    assert kind is SensorKind.PPG or [event.gesture for event in events] == made


def test_a_fit_is_stored_whole(tmp_path):
    own = {Gesture.DOUBLE: (Part.QUICK, Part.HELD, Part.QUICK)}
    block, marks = calibration_take(BAND, 0, 3, own=own)
    fitted = fit_profile(BAND, [Take(trace_of(BAND, [block]), tuple(marks), own=frozenset(own))])
    save_profile(tmp_path / "ann.profile", fitted)
    again, trace = read_profile(tmp_path / "ann.profile").value, trace_of(BAND, [block])
    assert (set(again.fit.own_patterns), again.takes[0].own, again.reports) == (set(own), set(own), fitted.reports)
    assert open_recogniser(BAND, again).push(trace) == open_recogniser(BAND, fitted).push(trace)


def test_saving_loses_nothing():
    profile = read_profile(SAMPLE).value
    save_profile(profile_path("Zoë"), profile)
    again = read_profile("Zoë").value
    assert list_profiles() == ["Zoë"]
    assert np.array_equal(again.takes[0].trace.features, profile.takes[0].trace.features)
    assert profile_bytes(again) == profile_bytes(profile)


def test_a_damaged_profile_is_restored():
    save_profile(profile_path("me"), read_profile(SAMPLE).value)
    profile_path("me").write_bytes(SAMPLE.read_bytes()[:500])
    loaded = read_profile("me")
    assert (len(loaded.value.takes), "last good copy" in loaded.notice) == (2, True)


def test_a_newer_profile_is_neither_read_nor_overwritten(tmp_path):
    path, content = tmp_path / "new.profile", with_index(format=3)
    path.write_bytes(content)
    for attempt in (lambda: load_profile(path), lambda: save_profile(path, Profile(BAND))):
        with pytest.raises(NewerFormatError):
            attempt()
    assert path.read_bytes() == content


def test_an_archive_that_unpacks_too_far_is_refused():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("profile.json", bytes(MAX_PROFILE_BYTES + 1))
    with pytest.raises(BreathclickError, match="unpacks to more"):
        parse_profile(packed.getvalue(), "big.profile")


@given(st.data())
def test_any_damaged_byte_is_harmless_or_a_plain_error(data):
    content = bytearray(SAMPLE.read_bytes())
    content[data.draw(st.integers(-900, 900))] ^= data.draw(st.integers(1, 255))
    try:
        profile = parse_profile(bytes(content), "x.profile")
    except BreathclickError as error:
        assert "x.profile" in str(error)  # noqa: PT017
    else:
        assert profile_bytes(profile) == profile_bytes(read_profile(SAMPLE).value)
