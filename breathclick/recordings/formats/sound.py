"""Sound files of any rate, depth and number of channels. They hold a microphone, or now and then a belt."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import soundfile

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import CHANNELS, Floats, SampleBlock
from breathclick.core.storage import check_format
from breathclick.recordings import limits
from breathclick.recordings.acceleration import size_of_gravity
from breathclick.recordings.channel_mixer import ChannelMixer
from breathclick.recordings.recording import FORMAT, FORMAT_COLUMN, ReadOptions, Recording, add_note
from breathclick.recordings.stored_file import StoredFile

_BLOCK_FRAMES = 65_536
_LOOK_AT_VALUES = 1_000_000
_UNKNOWN_LENGTH = 2**62
_SLOW_SIGNAL_HZ = 200  # a faster belt is averaged down to about this rate
_MIN_SLOW_SHARE = 0.1  # of the power, below 10 Hz: a microphone has next to none there


def open_sound(file: StoredFile, options: ReadOptions) -> Recording:
    if options.eeg:
        raise BreathclickError(f"{file.name} is sound and holds no EEG; choose another file.")
    kind = options.kind or SensorKind.MIC
    with _opened(file) as sound:
        _check(file.name, sound, kind)
        rate_hz, channels = float(sound.samplerate), sound.channels
        first = np.nan_to_num(next(_frames(sound, _LOOK_AT_VALUES // channels), np.zeros((1, channels))))
    chosen = _chosen_channels(file.name, options.column, channels)
    first, notes, unit = first[:, chosen], [], 1.0
    if kind != SensorKind.MIC:
        _check_slow_signal(file.name, kind, first, rate_hz)
    if kind == SensorKind.ACCEL:
        unit = size_of_gravity(first) or 1.0
    elif kind == SensorKind.MIC and (peak := float(np.abs(first).max())) > 16:
        bits = 16 if peak <= 2**15 else 24 if peak <= 2**23 else 32
        unit = 2 ** (bits - 1)
        notes.append(f"{file.name} holds values far beyond ±1, which were read as {bits}-bit counts.")
    if options.rate_hz and options.rate_hz != rate_hz:
        notes.append(f"{file.name} states its own rate, {rate_hz:g} Hz, so --rate was not used.")
    run = 1 if kind == SensorKind.MIC else max(1, int(rate_hz // _SLOW_SIGNAL_HZ))

    def stream() -> Iterator[tuple[SampleBlock, float]]:
        with _opened(file) as sound:
            done, mixer = 0, ChannelMixer(len(chosen))
            for frames in _frames(sound, _BLOCK_FRAMES // run * run):
                values = _averaged(frames[:, chosen] / unit, run)
                times = (done + run * np.arange(len(values))) / rate_hz
                done += len(frames)
                if len(values):
                    values = values if kind == SensorKind.ACCEL else mixer.mix(values)
                    block = SampleBlock(times, values, CHANNELS[kind][: values.shape[1]], rate_hz / run)
                    yield block, min(1.0, done / sound.frames)
            if done + rate_hz < sound.frames < _UNKNOWN_LENGTH:
                add_note(
                    notes, f"{file.name} is damaged or cut off after {done / rate_hz:.1f} s; the rest was left out."
                )

    return Recording(file.name, kind, stream, notes=notes)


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


def _check(name: str, sound: soundfile.SoundFile, kind: SensorKind) -> None:
    label, _, number = sound.comment.partition("=")
    if label == FORMAT_COLUMN and number.isdecimal() and len(number) < 9:
        check_format(int(number), FORMAT, name)
    if kind == SensorKind.MIC and not limits.MIN_SOUND_RATE_HZ <= sound.samplerate <= limits.MAX_SOUND_RATE_HZ:
        raise BreathclickError(
            f"{name} has {sound.samplerate:,} samples a second, outside the limits of {limits.MIN_SOUND_RATE_HZ:,} "
            f"to {limits.MAX_SOUND_RATE_HZ:,} for a microphone; if it holds a belt's signal, use --sensor band."
        )
    if not limits.MIN_RATE_HZ <= sound.samplerate <= limits.MAX_SOUND_RATE_HZ:
        raise BreathclickError(
            f"{name} has {sound.samplerate:,} samples a second, and breathing needs {limits.MIN_RATE_HZ:g} to "
            f"{limits.MAX_SOUND_RATE_HZ:,}; choose another file."
        )
    if sound.channels > limits.MAX_SOUND_CHANNELS:
        raise BreathclickError(f"{name} has more than the limit of {limits.MAX_SOUND_CHANNELS} channels; export one.")


def _chosen_channels(name: str, column: str | None, count: int) -> list[int]:
    choices = [str(number + 1) for number in range(count)]
    named = [{"left": "1", "right": "2"}.get(word, word) for word in (column or "").lower().replace(",", " ").split()]
    if not set(named) <= set(choices):
        raise BreathclickError(f"{name} has no channel {column}; choose with --column from {', '.join(choices)}.")
    return [choices.index(number) for number in named or choices]


def _averaged(frames: Floats, run: int) -> Floats:
    """The mean of each whole `run` of frames."""
    if run == 1:
        return frames
    means: Floats = frames[: len(frames) // run * run].reshape(-1, run, frames.shape[1]).mean(axis=1)
    return means


def _check_slow_signal(name: str, kind: SensorKind, first: Floats, rate_hz: float) -> None:
    """Refuses sound, and channels that do not make up one sensor."""
    slow = _averaged(first, max(1, min(len(first), int(rate_hz // 20))))
    if rate_hz >= limits.MIN_SOUND_RATE_HZ and slow.var(axis=0).sum() < _MIN_SLOW_SHARE * first.var(axis=0).sum():
        raise BreathclickError(f"{name} is sound; use --sensor mic, or choose another file.")
    if kind == SensorKind.ACCEL:
        if first.shape[1] != 3:
            raise BreathclickError(f"{name} does not hold three axes; name their channels, as in --column 1,2,3.")
        return
    mixer = ChannelMixer(first.shape[1])
    mixer.mix(first)
    if mixer.channels_differ:
        raise BreathclickError(f"{name} holds a different signal in each channel; choose one, as in --column 1.")
