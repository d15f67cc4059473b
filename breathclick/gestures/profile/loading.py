"""Finds, loads and saves profiles."""

import contextlib
from dataclasses import replace
from pathlib import Path

from breathclick.core import storage
from breathclick.core.errors import BreathclickError, DamagedFileError
from breathclick.core.folders import user_folder
from breathclick.core.kinds import SensorKind
from breathclick.core.storage import Loaded
from breathclick.gestures.fit.fitting import models_fingerprint, refit_profile
from breathclick.gestures.profile.fit import Fit
from breathclick.gestures.profile.format import MAX_PROFILE_BYTES, parse_profile, profile_bytes
from breathclick.gestures.profile.profile import Profile

SUFFIX = ".profile"


def profile_path(name_or_path: str | Path) -> Path:
    """A bare name means one of the user's profiles, unless only a file in the current folder has that name."""
    given = Path(name_or_path)
    if isinstance(name_or_path, Path) or given.name != name_or_path or given.suffix == SUFFIX:
        return given
    stored = user_folder() / "profiles" / f"{name_or_path}{SUFFIX}"
    return given if given.is_file() and not stored.exists() else stored


def list_profiles() -> list[str]:
    return sorted(path.stem for path in (user_folder() / "profiles").glob(f"[!.]*{SUFFIX}"))


def save_profile(path: Path, profile: Profile) -> None:
    if path.is_file():
        with contextlib.suppress(DamagedFileError):  # raises if a newer release wrote it
            parse_profile(storage.read_bytes(path, MAX_PROFILE_BYTES), path.name)
    storage.save(path, profile_bytes(profile))


def read_profile(name_or_path: str | Path, kind: SensorKind | None = None) -> Loaded[Profile]:
    """The profile as it was stored, fitted or not."""
    path = profile_path(name_or_path)
    if not path.exists():
        known = f" (you have {', '.join(list_profiles())})" if list_profiles() else ""
        raise BreathclickError(f'There is no profile "{name_or_path}"{known}; make one with "breathclick calibrate".')
    loaded = storage.load(path, lambda content: parse_profile(content, path.name), MAX_PROFILE_BYTES)
    if kind and loaded.value.kind is not kind:
        raise BreathclickError(
            f"{path.name} is a profile for the {loaded.value.kind} sensor; choose or calibrate one for {kind}."
        )
    return loaded


def load_profile(name_or_path: str | Path, kind: SensorKind | None = None) -> Loaded[Profile]:
    """Ready to recognise with: a profile that other models fitted is fitted again from its takes."""
    loaded = read_profile(name_or_path, kind)
    profile = loaded.value
    if profile.fitted_for == models_fingerprint(profile.kind):
        return loaded
    if not profile.takes:
        return replace(loaded, value=replace(profile, fit=Fit()))
    try:
        return replace(loaded, value=refit_profile(profile, profile.takes))
    except BreathclickError as error:  # the user must not be locked out by an update
        return Loaded(replace(profile, fit=Fit()), f"The profile runs uncalibrated for now. {error}")
