"""Keeps a calibration's trials while it is under way, and makes the profile of them when it ends."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from breathclick.core import storage
from breathclick.core.errors import BreathclickError, DamagedFileError
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.marks import SKIP, TALK
from breathclick.gestures.calibration.tally import count_trials
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.kinds import DESIGNS
from breathclick.gestures.profile.format import profile_bytes
from breathclick.gestures.profile.loading import SUFFIX, read_profile, save_profile
from breathclick.gestures.profile.profile import GestureReport, Profile, Take

UNFINISHED = ".unfinished"
UNCHANGED = "Nothing was changed, so what worked before stays in use."

Refusals = Mapping[Gesture, GestureReport]


class NotLearntError(BreathclickError):
    def __init__(self, refusals: Refusals) -> None:
        super().__init__("\n".join([*(f"{name}: {report.summary}" for name, report in refusals.items()), UNCHANGED]))
        self.refusals = refusals


@dataclass(frozen=True)
class Calibrated:
    profile: Profile
    refusals: Refusals = field(default_factory=dict)  # their new trials were dropped, and the gestures are as before


class CalibrationStore:
    """The profile at `path` stays as it is, and in use, until `finish` has one to put in its place."""

    def __init__(self, path: Path, kind: SensorKind) -> None:
        self._path, self._kind = path, kind
        self._draft = path.with_name(f"{path.name}{UNFINISHED}")

    def unfinished(self) -> tuple[Take, ...]:
        """Refuses a profile that could not be replaced now, so that nobody breathes for minutes in vain."""
        stored_profile(self._path, self._kind)
        draft = stored_profile(self._draft)
        return draft.takes if draft and draft.kind is self._kind else ()

    def keep(self, takes: Sequence[Take]) -> None:
        if count_trials(takes):
            storage.write_atomically(self._draft, profile_bytes(Profile(self._kind, tuple(takes))))

    def discard(self) -> None:
        try:
            self._draft.unlink(missing_ok=True)
        except OSError as error:
            raise storage.save_error(self._draft, error) from error

    def check(self, takes: Sequence[Take]) -> Refusals:
        """How each gesture would do with these trials. Nothing is saved."""
        try:
            return _merged(self._previous(), takes, count_trials(takes)).reports
        except BreathclickError:
            return {}

    def finish(self, takes: Sequence[Take]) -> Calibrated:
        previous = self._previous()
        try:
            calibrated = _calibrated(previous, takes)
        except BreathclickError:
            self.discard()  # resuming from trials that cannot be fitted would only fail again
            raise
        save_profile(self._path, calibrated.profile)
        self.discard()
        return calibrated

    def _previous(self) -> Profile:
        return stored_profile(self._path, self._kind) or Profile(self._kind)


def stored_profile(path: Path, kind: SensorKind | None = None) -> Profile | None:
    """None where there is nothing to lose. Raises for another sensor's profile, a newer one, or another file."""
    try:
        return read_profile(path, kind).value if path.exists() else None
    except DamagedFileError:
        if path.suffix in (SUFFIX, UNFINISHED) or not path.stat().st_size:
            return None
        raise BreathclickError(f"{path} exists and is no profile; choose another name for the profile.") from None


def setbacks(previous: Profile, fitted: Profile) -> Refusals:
    """The gestures that were learnt in `previous` and are not in `fitted`; or all that failed, if none was learnt."""
    failed = {gesture: report for gesture, report in fitted.reports.items() if report.problem}
    had = {gesture for gesture, report in previous.reports.items() if report.learnt and gesture in previous.working}
    learnt = any(report.learnt for report in fitted.reports.values())
    if DESIGNS[fitted.kind].switch_threshold and (learnt or not had):
        return {}  # one switch may take the place of another, and monitoring needs no gesture
    return {gesture: report for gesture, report in failed.items() if gesture in had or not learnt}


def without(takes: Sequence[Take], gestures: Collection[Gesture]) -> list[Take]:
    """The takes with those gestures' trials struck out, less any take that then has nothing left to teach."""
    kept = []
    for take in takes:
        marks = tuple(replace(mark, label=SKIP) if mark.gesture in gestures else mark for mark in take.marks)
        if marks == take.marks or any(mark.gesture or mark.label == TALK for mark in marks):
            kept.append(replace(take, marks=marks))
    return kept


def _merged(previous: Profile, takes: Sequence[Take], redone: Collection[Gesture]) -> Profile:
    earlier = [] if len(redone) == len(Gesture) else without(previous.takes, redone)
    return fit_profile(previous.kind, [*earlier, *without(takes, set(Gesture) - set(redone))], previous)


def _calibrated(previous: Profile, takes: Sequence[Take]) -> Calibrated:
    """A person who tires, or tries a pattern that does not work, must not lose the gestures that they had."""
    redone, refusals = set(count_trials(takes)), dict[Gesture, GestureReport]()
    own = {gesture for take in takes for gesture in take.own or ()}
    while redone:
        profile = _merged(previous, takes, redone)
        lost = {**setbacks(previous, profile), **{one: profile.reports[one] for one in own & redone}}
        lost = {gesture: report for gesture, report in lost.items() if report.problem}
        if not lost:
            return Calibrated(profile, refusals)
        blamed = {gesture: report for gesture, report in lost.items() if gesture in redone}
        if not blamed:  # a new pattern has spoilt an old one
            spoilt, report = next(iter(lost.items()))
            rivals = [report.like] if report.like in redone else redone
            blamed = {one: replace(report, like=spoilt) for one in rivals if one}
        refusals |= blamed
        redone -= set(blamed)
    raise NotLearntError(refusals)
