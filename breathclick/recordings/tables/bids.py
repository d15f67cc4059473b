"""A physiological recording of the Brain Imaging Data Structure (BIDS).

Its table has no headings and no times. A JSON sidecar gives both, as `Columns` and `SamplingFrequency`, and may lie in
a folder above, where it stands for every recording whose name has the same parts.
"""

import json
from dataclasses import replace
from pathlib import PurePath, PurePosixPath
from typing import Any

from breathclick.core.errors import BreathclickError
from breathclick.core.text import decode_text
from breathclick.recordings import limits
from breathclick.recordings.stored_file import StoredFile
from breathclick.recordings.tables.cells import either_decimal
from breathclick.recordings.tables.table import Table

_SUFFIX = "physio"
_LEVELS = 4  # func, session, subject and the data set's own folder
_MAX_SIDECAR_BYTES = 1024**2


def is_bids_name(file: StoredFile) -> bool:
    return _name_parts(file.inner_path)[-1] == _SUFFIX


def is_sidecar(table: Table) -> bool:
    return "SamplingFrequency" in table.headings and len(table.first_rows) == 1


def with_sidecar(file: StoredFile, table: Table) -> Table:
    """The table as its sidecars describe it, or unchanged if it has none."""
    is_headless = not any(table.headings)
    sidecars = _sidecars(file) if is_headless or is_bids_name(file) else []
    fields = {key: value for sidecar in sidecars for key, value in _read(sidecar, is_bids_name(file)).items()}
    if not {"Columns", "SamplingFrequency"} & fields.keys() or not table.first_rows:
        return table
    name, rate_hz = sidecars[-1].name, either_decimal(str(fields.get("SamplingFrequency")))
    if not limits.MIN_RATE_HZ <= rate_hz <= limits.MAX_RATE_HZ:
        raise BreathclickError(
            f'{name} has no "SamplingFrequency" from {limits.MIN_RATE_HZ:g} to {limits.MAX_RATE_HZ:,.0f}; '
            "mend it, since the recording beside it has no times of its own."
        )
    columns = fields.get("Columns", list(table.headings))
    if not isinstance(columns, list) or len(columns) != len(table.headings):
        raise BreathclickError(
            f'{name}: "Columns" does not name the {len(table.headings)} columns of {file.name}; mend that list.'
        )
    return replace(table, headings=tuple(map(str, columns)), rate_hz=rate_hz, is_evenly_spaced=True)


def _name_parts(path: PurePath) -> list[str]:
    """Of sub-01_task-rest_physio.tsv.gz: sub-01, task-rest and physio."""
    return PurePath(path.name.removesuffix(".gz")).stem.split("_")


def _sidecars(file: StoredFile) -> list[StoredFile]:
    """The most general first."""
    parts = _name_parts(file.inner_path)
    found: list[StoredFile] = []
    for folder in list(file.inner_path.parents)[: _LEVELS if is_bids_name(file) else 1]:
        names = [name for name in file.names_in(folder) if name.endswith(".json") and folder / name != file.inner_path]
        theirs = {name: _name_parts(PurePosixPath(name)) for name in names}
        inherited = [name for name in names if theirs[name][-1] == _SUFFIX and set(theirs[name]) <= set(parts)]
        fitting = inherited if is_bids_name(file) else [name for name in names if theirs[name] == parts]
        found = [file.beside(folder / name) for name in sorted(fitting, key=len)] + found
        if "dataset_description.json" in names:
            break
    return found


def _read(sidecar: StoredFile, must_be_one: bool) -> dict[str, Any]:
    """A JSON file that merely shares a table's name may be anything, so it need not be readable."""
    try:
        fields = json.loads(decode_text(sidecar.head(_MAX_SIDECAR_BYTES), sidecar.name))
    except (ValueError, RecursionError, BreathclickError):
        fields = None
    if must_be_one and not isinstance(fields, dict):
        raise BreathclickError(f"{sidecar.name} should describe a BIDS recording, but is not valid JSON; mend it.")
    return fields if isinstance(fields, dict) else {}
