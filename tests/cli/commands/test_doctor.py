import json

from breathclick.core.kinds import Gesture, SensorKind
from breathclick.gestures.fit.fitting import models_fingerprint
from breathclick.gestures.profile.loading import profile_path, save_profile
from breathclick.gestures.profile.profile import Profile
from tests.rigs.driver import breathclick, environment, on_display
from tests.rigs.wearer import write_mapping
from tests.rigs.xserver import XServer


def test_each_obstacle_comes_with_its_fix():
    write_mapping('[gestures]\nsingle = { key = "rigth" }\n')
    done = breathclick("doctor", "--source", "polar", "--profile", "Ann", "--mapping", "letters", "--json")
    blocking = {found["topic"]: found["text"] for found in map(json.loads, done.stdout.splitlines()) if found["blocks"]}
    assert done.returncode == 2
    assert "from the desktop" in blocking["Display"]
    assert "Bluetooth" in blocking["Bluetooth"]
    assert "breathclick calibrate" in blocking["Profile"]
    assert 'Did you mean "right"?' in blocking["Mapping"]
    assert "Audio input" not in blocking


def test_a_working_desk_passes_and_is_told_what_is_out_of_reach_and_switched_off(tmp_path):
    profile = Profile(SensorKind.BAND, fitted_for=models_fingerprint(SensorKind.BAND))
    save_profile(profile_path("default"), profile.with_setting(Gesture.SOS, enabled=False))
    with XServer(tmp_path, window_manager=False) as screen:
        done = breathclick("doctor", "--source", "sim", env=environment(on_display(screen)))
    assert (done.returncode, "FIX" in done.stdout) == (0, False)
    assert "SOS is switched off" in done.stdout
    assert "full-screen games" in done.stdout
    assert "lock screen" in done.stdout
