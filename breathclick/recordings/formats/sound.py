"""Sound files of any rate, depth and number of channels, as one channel within ±1."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import soundfile

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import CHANNELS, Floats, SampleBlock
from breathclick.core.storage import check_format
from breathclick.recordings import limits
from breathclick.recordings.recording import FORMAT, FORMAT_COLUMN, ReadOptions, Recording, add_note
from breathclick.recordings.stored_file import StoredFile

_BLOCK_FRAMES = 65_536
_LOOK_AT_VALUES = 1_000_000
_UNKNOWN_LENGTH = 2**62


def open_sound(file: StoredFile, options: ReadOptions) -> Recording:
    if options.eeg or options.kind not in (None, SensorKind.MIC):
        raise BreathclickError(f"{file.name} is sound; use --sensor mic, or choose another file.")
    with _opened(file) as sound:
        _check(file.name, sound)
        rate_hz = float(sound.samplerate)
        first = np.nan_to_num(next(_frames(sound, _LOOK_AT_VALUES // sound.channels), np.zeros((1, sound.channels))))
    notes: list[str] = []
    weights = _chosen_channel(file.name, options.column, first.shape[1]) if options.column else _mix(first)
    if (peak := float(np.abs(first).max())) > 16:
        bits = 16 if peak <= 2**15 else 24 if peak <= 2**23 else 32
        weights = weights / 2 ** (bits - 1)
        notes.append(f"{file.name} holds values far beyond ±1, which were read as {bits}-bit counts.")
    if options.rate_hz and options.rate_hz != rate_hz:
        notes.append(f"{file.name} states its own rate, {rate_hz:g} Hz, so --rate was not used.")

    def stream() -> Iterator[tuple[SampleBlock, float]]:
        with _opened(file) as sound:
            done = 0
            for frames in _frames(sound, _BLOCK_FRAMES):
                times = np.arange(done, done + len(frames)) / rate_hz
                done += len(frames)
                mono = (frames * weights).sum(axis=1, keepdims=True)
                yield SampleBlock(times, mono, CHANNELS[SensorKind.MIC], rate_hz), min(1.0, done / sound.frames)
            if done + rate_hz < sound.frames < _UNKNOWN_LENGTH:
                add_note(
                    notes, f"{file.name} is damaged or cut off after {done / rate_hz:.1f} s; the rest was left out."
                )

    return Recording(file.name, SensorKind.MIC, stream, notes=notes)


class _ForwardOnly(soundfile.SoundFile):  # type: ignore[misc]
    """soundfile seeks after each read, which fails in a FLAC file whose recording was cut off."""

    def seekable(self) -> bool:
        return False


@contextmanager
def _opened(file: StoredFile) -> Iterator[soundfile.SoundFile]:
    try:
        with file.plain_errors(), file.path.open("rb") as raw, _ForwardOnly(raw.fileno(), closefd=False) as sound:
            yield sound
    except soundfile.SoundFileError as error:
        raise BreathclickError(
            f"{file.name} is damaged, or sound of a kind that breathclick cannot read; convert it to WAV or FLAC."
        ) from error


def _frames(sound: soundfile.SoundFile, size: int) -> Iterator[Floats]:
    while len(frames := sound.read(size, dtype="float64", always_2d=True)):
        yield np.where(np.abs(frames) < limits.MAX_VALUE, frames, np.nan)


def _check(name: str, sound: soundfile.SoundFile) -> None:
    label, _, number = sound.comment.partition("=")
    if label == FORMAT_COLUMN and number.isdecimal() and len(number) < 9:
        check_format(int(number), FORMAT, name)
    if not limits.MIN_SOUND_RATE_HZ <= sound.samplerate <= limits.MAX_SOUND_RATE_HZ:
        raise BreathclickError(
            f"{name} has {sound.samplerate:,} samples a second, outside the limits of {limits.MIN_SOUND_RATE_HZ:,} "
            f"to {limits.MAX_SOUND_RATE_HZ:,}; record at 16,000 or more."
        )
    if sound.channels > limits.MAX_SOUND_CHANNELS:
        raise BreathclickError(f"{name} has more than the limit of {limits.MAX_SOUND_CHANNELS} channels; export one.")


def _chosen_channel(name: str, column: str, count: int) -> Floats:
    choices = [str(number + 1) for number in range(count)]
    wish = {"left": "1", "right": "2"}.get(column.strip().lower(), column.strip())
    if wish not in choices:
        raise BreathclickError(f"{name} has no channel {column}; choose with --column from {', '.join(choices)}.")
    return np.array([float(choice == wish) for choice in choices])


def _mix(first: Floats) -> Floats:
    """A plain mean would halve a microphone beside an unused input, and cancel one that is wired in opposite phase."""
    levels = first.std(axis=0)
    live = levels >= 0.1 * levels.max()
    leading = first[:, np.argmax(live)]
    opposed = (leading - leading.mean()) @ first < -0.5 * len(first) * levels * leading.std()
    weights: Floats = np.where(opposed, -1.0, 1.0) * live / max(1, live.sum())
    return weights
