"""Makes a profile from takes."""

import zlib
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from breathclick.core.folders import shipped_folder
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.gestures.fit.person import fit_person
from breathclick.gestures.kinds import DESIGNS
from breathclick.gestures.profile.profile import GestureReport, GestureSetting, Problem, Profile, Take

FIT_VERSION = 3  # raise it when the meaning of a fit changes, so that stored profiles refit themselves


def fit_profile(kind: SensorKind, takes: Sequence[Take], previous: Profile | None = None) -> Profile:
    """Keeps the user's sensitivities from `previous`, and their on or off unless a gesture's verdict has changed."""
    previous = previous or Profile(kind)
    fit, reports = fit_person(DESIGNS[kind], takes)
    settings = {}
    for gesture in Gesture:
        old, works = previous.gestures[gesture], _serves(kind, gesture, reports[gesture])
        enabled = old.enabled if works == _serves(kind, gesture, previous.reports[gesture]) else works
        settings[gesture] = GestureSetting(enabled, old.sensitivity)
    return Profile(kind, tuple(takes), settings, reports, fit, models_fingerprint(kind))


def _serves(kind: SensorKind, gesture: Gesture, report: GestureReport) -> bool:
    """Somebody who tires keeps what worked uncalibrated. Only a gesture that would do harm goes, and never SOS."""
    if DESIGNS[kind].switch_threshold:  # nothing worked uncalibrated
        return report.works
    return gesture is Gesture.SOS or report.problem not in (Problem.ALIKE, Problem.ORDINARY)


def refit_profile(profile: Profile, takes: Sequence[Take]) -> Profile:
    """For new models or a correction. The person has not calibrated again, so no gesture is taken from them."""
    fitted = fit_profile(profile.kind, takes, profile)
    if fitted.fit.switch and profile.working and fitted.fit.switch not in profile.working:
        switch = next(gesture for gesture in Gesture if gesture in profile.working)
        return replace(fitted, fit=replace(fitted.fit, switch=switch), gestures=profile.gestures)
    kept = {gesture: profile.gestures[gesture] for gesture in profile.working}
    return replace(fitted, gestures={**fitted.gestures, **kept})


@cache
def models_fingerprint(kind: SensorKind) -> str:
    names = f"{kind}-encoder", f"{kind}-matcher", f"{kind}-switch", *DESIGNS[kind].front_end_models
    files = [shipped_folder("models") / f"{name}.onnx" for name in names]
    return "-".join([str(FIT_VERSION), *(f"{zlib.crc32(file.read_bytes()):08x}" for file in files if file.is_file())])
