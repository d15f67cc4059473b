"""Opening, correcting and deleting the profile in use. All of it may be slow."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from breathclick.core import storage
from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.core.marks import SKIP
from breathclick.gestures.calibration.store import CalibrationStore
from breathclick.gestures.fit.corrections import why_unusable
from breathclick.gestures.fit.fitting import refit_profile
from breathclick.gestures.profile.loading import SUFFIX, load_profile, profile_path, read_profile
from breathclick.gestures.profile.profile import Profile, Take

MOST_CORRECTIONS = 100  # beyond this the oldest goes, so that fitting stays quick
LONGEST_NAME = 60
_UNFIT_FOR_A_FILE = re.compile(r'[<>:"/\\|?*\x00-\x1f]|^[. ]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE)


@dataclass(frozen=True)
class OpenProfile:
    name: str
    path: Path
    profile: Profile
    notice: str | None = None
    stamp: tuple[int, int] | None = None  # of its file, to notice when another program replaces that

    def saved_as(self, profile: Profile) -> "OpenProfile":
        return replace(self, profile=profile, stamp=stamp_of(self.path))


def stamp_of(path: Path) -> tuple[int, int] | None:
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_mtime_ns, found.st_size


def is_portable_name(name: str) -> bool:
    """Whether it can be a file's name on every system."""
    return bool(name) and name.isprintable() and not _UNFIT_FOR_A_FILE.search(name)


def check_name(name: str) -> str:
    if not is_portable_name(name) or len(name) > LONGEST_NAME or name.endswith(SUFFIX):
        raise BreathclickError(f"That cannot be a profile's name; use up to {LONGEST_NAME} letters, digits and spaces.")
    return name


def open_named_profile(name_or_path: str, kind: SensorKind) -> OpenProfile:
    """The very one that `--profile` asks for."""
    loaded, path = load_profile(name_or_path, kind), profile_path(name_or_path)
    return OpenProfile(name_or_path, path, loaded.value, loaded.notice, stamp_of(path))


def open_persons_profile(name: str, kind: SensorKind) -> OpenProfile:
    """Never fails. Where the person's profile is for another sensor, `NAME-KIND` serves, so neither is overwritten."""
    path = profile_path(name)
    try:
        if path.exists() and read_profile(path).value.kind is not kind:
            path = path.with_stem(f"{path.stem}-{kind}")
        if not path.exists():
            return OpenProfile(name, path, Profile(kind))
        loaded = load_profile(path, kind)
    except (BreathclickError, OSError) as error:
        return OpenProfile(
            name, path, Profile(kind), f"{error} Breath is recognised without it for now.", stamp_of(path)
        )
    return OpenProfile(name, path, loaded.value, loaded.notice, stamp_of(path))


def delete_profile(name: str) -> None:
    check_name(name)
    path = profile_path(name)
    try:
        for file in (path, storage.good_copy_of(path), path.with_name(f"{path.name}.damaged")):
            file.unlink(missing_ok=True)
    except OSError as error:
        raise BreathclickError(f"{path.name} could not be deleted ({error.strerror}); allow writing there.") from error
    CalibrationStore(path, SensorKind.BAND).discard()


def corrected(profile: Profile, correction: Take) -> Profile:
    if reason := why_unusable(profile, correction):
        raise BreathclickError(f"Nothing could be learnt from that moment. {reason}")
    dropped = [take for take in profile.takes if take.correction][: 1 - MOST_CORRECTIONS]
    return refit_profile(profile, [*(take for take in profile.takes if take not in dropped), correction])


def last_correction(profile: Profile) -> Take | None:
    return next((take for take in reversed(profile.takes) if take.correction), None)


def without(profile: Profile, correction: Take) -> Profile:
    takes = [take for take in profile.takes if take is not correction]
    if not takes:
        return replace(Profile(profile.kind), gestures=profile.gestures)
    return refit_profile(profile, takes)


def in_words(correction: Take) -> str:
    meant = next((mark.gesture for mark in correction.marks if mark.label != SKIP), None)
    return f"Missed {meant}" if meant else "Not meant"
