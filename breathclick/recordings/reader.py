"""Opens a recording. How it is read is told from its content, never from its name."""

from dataclasses import replace
from pathlib import Path

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.recordings import limits
from breathclick.recordings.formats.archive import ZIP_MAGIC, open_archive
from breathclick.recordings.formats.edf import is_edf, open_edf
from breathclick.recordings.formats.text import open_table
from breathclick.recordings.formats.unsupported import refuse_unsupported
from breathclick.recordings.recording import ReadOptions, Recording
from breathclick.recordings.stored_file import GZIP_MAGIC, StoredFile

_SOUND_MAGIC = (b"RIFF", b"RIFX", b"RF64", b"riff", b"fLaC", b"OggS", b"caff", b".snd", b"ID3")
_MP3_FRAMES = (b"\xff\xfb", b"\xff\xfa", b"\xff\xf3", b"\xff\xf2", b"\xff\xe3", b"\xff\xe2")


def open_recording(
    path: Path | str, kind: SensorKind | None = None, *, column: str | None = None, rate_hz: float | None = None
) -> Recording:
    """Without a `kind`, the file's headings have to give it. `column` and `rate_hz` are --column and --rate."""
    file, options = StoredFile(Path(path)), _checked(ReadOptions(kind, column, rate_hz))
    recording = _open(file, options)
    recording.eeg = lambda: _eeg_of(file, replace(options, column=None, eeg=True, origin_s=recording.origin_s))
    return recording


def open_eeg(path: Path | str, *, rate_hz: float | None = None) -> Recording:
    """The EEG in a file, which need hold no breathing."""
    return _open(StoredFile(Path(path)), _checked(ReadOptions(rate_hz=rate_hz, eeg=True)))


def eeg_path(path: Path) -> Path:
    """Where the EEG of a recording is kept: take.eeg.csv.gz beside take.csv.gz."""
    ending = "".join(path.suffixes[-2:]) if path.suffix.lower() == ".gz" else path.suffix
    return path.with_name(f"{path.name.removesuffix(ending)}.eeg{ending}")


def _checked(options: ReadOptions) -> ReadOptions:
    if options.rate_hz is not None and not limits.MIN_RATE_HZ <= options.rate_hz <= limits.MAX_SOUND_RATE_HZ:
        raise BreathclickError(
            f"--rate {options.rate_hz:g} cannot be right; give the samples a second, {limits.MIN_RATE_HZ:g} or more."
        )
    return options


def _eeg_of(file: StoredFile, options: ReadOptions) -> Recording | None:
    if (beside := eeg_path(file.path)).is_file():
        return _open(StoredFile(beside), replace(options, rate_hz=None))
    try:
        return _open(file, options)
    except BreathclickError:  # the breathing has been opened already, so the fault can only lie with what else is there
        return None


def _open(file: StoredFile, options: ReadOptions) -> Recording:
    head = file.head()
    if not head:
        raise BreathclickError(f"{file.name} is empty; record it again or choose another file.")
    is_sound = head.startswith(_SOUND_MAGIC + _MP3_FRAMES) or head[8:11] == b"AIF"
    if is_sound or head.startswith((*ZIP_MAGIC, GZIP_MAGIC)):
        if file.is_packed():
            raise BreathclickError(f"{file.name} is sound or an archive that has been packed again; unpack it first.")
        if not is_sound:
            return open_archive(file, options, _open)
        from breathclick.recordings.formats.sound import open_sound  # loads libsndfile

        return open_sound(file, options)
    if is_edf(head):
        return open_edf(file, options)
    refuse_unsupported(file, head)
    return open_table(file, options)
