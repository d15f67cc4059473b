"""A profile as bytes: a zip of one JSON file and plain arrays. docs/formats/profile.md is its specification."""

import io
import json
import zipfile
import zlib
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from breathclick.breath.trace import Trace
from breathclick.core.errors import BreathclickError, DamagedFileError
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.marks import Mark
from breathclick.core.storage import check_format
from breathclick.gestures.profile.fit import Fit, Tuning
from breathclick.gestures.profile.fit_format import fit_arrays, parse_fit
from breathclick.gestures.profile.profile import GestureReport, GestureSetting, Problem, Profile, Take

FORMAT = 2
MAX_PROFILE_BYTES = 64 * 1024 * 1024  # packed and unpacked: over a day of trials on a band
MAX_TAKES = 2000
INDEX = "profile.json"
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),  # from the archive; JSON nested too deeply
    *(LookupError, TypeError, ValueError, AttributeError, OverflowError),  # from its content
)


def profile_bytes(profile: Profile) -> bytes:
    arrays: dict[str, NDArray[Any]] = {f"fit/{name}": values for name, values in fit_arrays(profile.fit).items()}
    for number, take in enumerate(profile.takes):
        trace = take.trace
        columns = trace.times, trace.newest, trace.quality, trace.breath
        arrays[f"takes/{number}"] = np.column_stack([*columns, trace.features])
    index = {
        "format": FORMAT,
        "sensor": profile.kind,
        "gestures": {gesture: asdict(setting) for gesture, setting in profile.gestures.items()},
        "reports": {gesture: asdict(report) for gesture, report in profile.reports.items()},
        "takes": [
            {
                "correction": take.correction,
                "marks": list(map(asdict, take.marks)),
                "own": None if take.own is None else sorted(take.own),
            }
            for take in profile.takes
        ],
        "fitted_for": profile.fitted_for,
        "shapes": {name: np.shape(values) for name, values in arrays.items()},
    }
    members = {INDEX: json.dumps(index, indent=1, default=lambda number: number.item()).encode()}
    members |= {name: np.asarray(values, "<f8").tobytes(order="F") for name, values in arrays.items()}
    if len(profile.takes) > MAX_TAKES or sum(map(len, members.values())) > MAX_PROFILE_BYTES:
        raise BreathclickError("The profile would be too large to open again; calibrate from a shorter recording.")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return packed.getvalue()


def parse_profile(content: bytes, name: str) -> Profile:
    """The profile exactly as it was stored."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_PROFILE_BYTES:
                raise BreathclickError(f"{name} unpacks to more than a profile can hold; is it the right file?")
            index = json.loads(_member(archive, INDEX))
            check_format(index["format"], FORMAT, name)
            arrays = {
                member: np.frombuffer(_member(archive, member), "<f8").reshape(shape, order="F").copy()
                for member, shape in index["shapes"].items()
            }
        return _profile(index, arrays)
    except _DAMAGE as error:
        raise DamagedFileError(f"{name} is not a profile, or is damaged; choose another or calibrate again.") from error


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as member:
        return member.read(archive.getinfo(name).file_size)  # unpacks no more than was declared


def _profile(index: dict[str, Any], arrays: dict[str, NDArray[np.float64]]) -> Profile:
    if len(index["takes"]) > MAX_TAKES or not all(np.isfinite(values).all() for values in arrays.values()):
        raise ValueError("too many takes, or a number that is not finite")
    takes = []
    for number, take in enumerate(index["takes"]):
        table = arrays[f"takes/{number}"]
        trace = Trace(table[:, 0], table[:, 3], table[:, 4:], table[:, 2].astype(np.uint8), table[:, 1])
        marks = tuple(Mark(float(mark["start"]), float(mark["end"]), str(mark["label"])) for mark in take["marks"])
        own = None if take.get("own") is None else frozenset(map(Gesture, take["own"]))
        takes.append(Take(trace, marks, bool(take["correction"]), own))
    settings, reports = index["gestures"], index["reports"]
    if not all(0 <= settings[gesture]["sensitivity"] <= 1 for gesture in Gesture):
        raise ValueError("a sensitivity out of range")
    first_format = index["format"] == 1  # its fit belongs to networks that are gone
    fit = {name.removeprefix("fit/"): values for name, values in arrays.items() if name.startswith("fit/")}
    return Profile(
        SensorKind(index["sensor"]),
        tuple(takes),
        {one: GestureSetting(bool(settings[one]["enabled"]), settings[one]["sensitivity"]) for one in Gesture},
        {one: _report(reports[one], first_format) for one in Gesture},
        Fit(Tuning(fit["inhale_sign"].item() if "inhale_sign" in fit else 1.0)) if first_format else parse_fit(fit),
        str(index["fitted_for"]),
    )


def _report(stored: dict[str, Any], first_format: bool) -> GestureReport:
    cued, attempted, recognised, mistaken = (int(stored[n]) for n in ("cued", "attempted", "recognised", "mistaken"))
    if first_format:  # it names no problem, and switched a gesture off by this rule
        failed = cued and (recognised < max(0.3 * attempted, 1) or mistaken > max(attempted / 3, 1))
        return GestureReport(cued, attempted, recognised, mistaken, Problem.INCONSISTENT if failed else None)
    problem, like = stored["problem"] and Problem(stored["problem"]), stored["like"] and Gesture(stored["like"])
    return GestureReport(cued, attempted, recognised, mistaken, problem, like)
