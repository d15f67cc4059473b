"""Names the formats that breathclick does not read, and says how to convert each."""

import re
from pathlib import PurePath

from breathclick.core.errors import BreathclickError
from breathclick.core.text import is_binary, unicode_encoding
from breathclick.recordings.stored_file import StoredFile

_WFDB = (
    "{name} is part of a WFDB (PhysioNet) record, which breathclick cannot read; "
    "convert it with `rdsamp -r RECORD -c -p -v > take.csv`, of the WFDB software."
)
_ACQKNOWLEDGE = (
    "{name} is a BIOPAC AcqKnowledge file, which breathclick cannot read; "
    "save it there as text with its header, or convert it with acq2txt, of the Python package bioread."
)
_LABCHART = "{name} is a LabChart data file, which breathclick cannot read; export it there as text with its header."
_XDF = (
    "{name} is an XDF file of Lab Streaming Layer, which breathclick cannot read; "
    "load it with pyxdf and save the breathing stream as CSV, with its time stamps."
)
_BRAINVISION = "{name} is part of a BrainVision recording, which breathclick cannot read; export it as EDF."
_MP4 = (
    "{name} is M4A, MP4 or WebM, which breathclick cannot read; convert it to WAV, as with `ffmpeg -i FILE take.wav`."
)
_PHONE_SOUND = (
    "{name} is AAC, AMR or WMA sound, which breathclick cannot read; "
    "convert it to WAV, as with `ffmpeg -i FILE take.wav`."
)
_MATLAB = "{name} is a MATLAB file, which breathclick cannot read; save the signal as CSV, with writetable."
_HDF5 = "{name} is an HDF5 file, which breathclick cannot read; export the signal as CSV from the program that made it."
_PACKED = "{name} is a 7z, RAR, xz or bzip2 archive, which breathclick cannot read; unpack it first."
DOCUMENT = "{name} is a spreadsheet or a document; save it as CSV."

_BY_BEGINNING = (
    (re.compile(rb"XDF:"), _XDF),
    (re.compile(rb"(?:\xef\xbb\xbf)?Brain ?Vision Data Exchange"), _BRAINVISION),
    (re.compile(rb"....ftyp|\x1aE\xdf\xa3", re.DOTALL), _MP4),
    (re.compile(rb"\xff[\xf1\xf9]|#!AMR|0&\xb2u\x8ef\xcf\x11"), _PHONE_SOUND),
    (re.compile(rb"MATLAB \d\.\d MAT-file"), _MATLAB),
    (re.compile(rb"\x89HDF"), _HDF5),
    (re.compile(rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY"), _PACKED),
    (re.compile(rb"\xd0\xcf\x11\xe0|%PDF-|\{\\rtf"), DOCUMENT),
)
# For the files in an archive, and for binary formats that have no mark of their own.
BY_ENDING = {
    **dict.fromkeys((".hea", ".atr"), _WFDB),
    ".acq": _ACQKNOWLEDGE,
    **dict.fromkeys((".adicht", ".adibin"), _LABCHART),
    **dict.fromkeys((".xdf", ".xdfz"), _XDF),
    **dict.fromkeys((".vhdr", ".vmrk"), _BRAINVISION),
    **dict.fromkeys((".m4a", ".mp4", ".webm"), _MP4),
    ".mat": _MATLAB,
    **dict.fromkeys((".h5", ".hdf5"), _HDF5),
    **dict.fromkeys((".xlsx", ".xls", ".ods"), DOCUMENT),
}
_BY_HEADER_BESIDE = {".hea": _WFDB, ".vhdr": _BRAINVISION}
# A line for the record and its count of signals, then one for each signal's file and format, or for each segment.
_WFDB_HEADER = re.compile(
    r"[\w.-]+[ \t]+\d+(?:[ \t].*)?\n(?:~|[\w./-]+\.[A-Za-z]\w*)[ \t]+\d+[\dx:+]*\s"
    r"|[\w.-]*[A-Za-z_\d]/\d+[ \t]+\d+(?:[ \t].*)?\n(?:~|[\w-]*[A-Za-z_][\w-]*)[ \t]+\d+\n"
)
_ACQKNOWLEDGE_REVISIONS = range(30, 200)  # bioread's file_revisions.py knows 30 to 128


def refuse_unsupported(file: StoredFile, head: bytes) -> None:
    """Raises if the file, which begins with `head`, is in a format that is known and not read."""
    message = next((message for beginning, message in _BY_BEGINNING if beginning.match(head)), None)
    text = head.decode(unicode_encoding(head) or "latin-1", errors="replace")
    if not message and is_binary(text.rstrip("\0")):
        message = _binary_format(file, head)
    elif not message and _is_wfdb_header(text):
        message = _WFDB
    if message:
        raise BreathclickError(message.format(name=file.name))


def _is_wfdb_header(text: str) -> bool:
    lines = [line.strip() for line in text[:8192].splitlines()]
    return bool(_WFDB_HEADER.match("".join(f"{line[:200]}\n" for line in lines if line[:1] not in ("", "#"))))


def _binary_format(file: StoredFile, head: bytes) -> str | None:
    path = file.inner_path
    if message := BY_ENDING.get(path.suffix.lower()):
        return message
    beside = {PurePath(name).suffix.lower() for name in file.names_in(path.parent) if PurePath(name).stem == path.stem}
    if ending := next((ending for ending in _BY_HEADER_BESIDE if ending in beside), None):
        return _BY_HEADER_BESIDE[ending]
    revisions = (int.from_bytes(head[2:6], "little"), int.from_bytes(head[2:6], "big"))
    return _ACQKNOWLEDGE if any(revision in _ACQKNOWLEDGE_REVISIONS for revision in revisions) else None
