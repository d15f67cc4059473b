"""The bytes and lines of a file that may be plain, gzipped or inside a zip archive."""

import codecs
import gzip
import lzma
import stat
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BufferedReader
from itertools import islice
from pathlib import Path, PurePath, PurePosixPath
from typing import IO, cast

from breathclick.core.errors import BreathclickError
from breathclick.core.text import is_binary, unicode_encoding
from breathclick.recordings import limits

GZIP_MAGIC = b"\x1f\x8b"
_CHUNK_BYTES = 64 * 1024
_DAMAGE = (
    EOFError,
    KeyError,  # an archive's index lacks the file
    UnicodeError,
    zlib.error,
    lzma.LZMAError,
    gzip.BadGzipFile,
    zipfile.BadZipFile,
    NotImplementedError,
)


class StoredFile:
    def __init__(self, path: Path, member: str | None = None) -> None:
        self.path, self.member = path, member
        self.name = f"{path} ({member})" if member else str(path)
        self.progress = 0.0  # how far the latest `chunks` has come
        with self.plain_errors():
            details = path.stat()
        if stat.S_ISDIR(details.st_mode):
            raise BreathclickError(f"{path} is a folder; name a file.")
        if not stat.S_ISREG(details.st_mode):
            raise BreathclickError(f"{path} is not an ordinary file; name a file.")
        if details.st_size > limits.MAX_FILE_BYTES:
            raise BreathclickError(f"{path} is larger than the limit of {limits.MAX_FILE_BYTES >> 30} GB; split it.")
        self.size = details.st_size

    @property
    def inner_path(self) -> PurePath:
        """Its path in its archive, or else on the disk."""
        return self.path.absolute() if self.member is None else PurePosixPath(self.member)

    def names_in(self, folder: PurePath) -> list[str]:
        """The files of a folder of the same archive or disk; none if it cannot be listed."""
        try:
            if self.member is None:
                return [path.name for path in Path(folder).iterdir()]
            with zipfile.ZipFile(self.path) as archive:
                return [path.name for path in map(PurePosixPath, archive.namelist()) if path.parent == folder]
        except OSError:
            return []

    def beside(self, inner_path: PurePath) -> "StoredFile":
        """Another file of the same archive or disk."""
        return StoredFile(Path(inner_path)) if self.member is None else StoredFile(self.path, inner_path.as_posix())

    @contextmanager
    def plain_errors(self) -> Iterator[None]:
        try:
            yield
        except FileNotFoundError as error:
            raise BreathclickError(f"There is no file {self.path}; check its name and folder.") from error
        except _DAMAGE as error:
            raise BreathclickError(f"{self.name} is damaged or incomplete; copy or export it again.") from error
        except OSError as error:
            raise BreathclickError(
                f"{self.name} cannot be read ({error.strerror or error}); choose a file that you may open."
            ) from error

    def chunks(self) -> Iterator[bytes]:
        """The unpacked content."""
        with self.plain_errors(), ExitStack() as opened:
            packed = opened.enter_context(self.path.open("rb"))
            content: IO[bytes] = packed
            start, length = 0, self.size
            if self.member is not None:
                archive = opened.enter_context(zipfile.ZipFile(packed))
                entry = archive.getinfo(self.member)
                if entry.flag_bits & 1:
                    raise BreathclickError(f"{self.name} needs a password; unpack it first.")
                content = opened.enter_context(archive.open(entry))
                start, length = entry.header_offset, entry.compress_size
            if cast(BufferedReader, content).peek(2).startswith(GZIP_MAGIC):
                content = cast(IO[bytes], opened.enter_context(gzip.open(content)))
            unpacked = 0
            while chunk := content.read(_CHUNK_BYTES):
                unpacked += len(chunk)
                used = packed.tell() - start
                if unpacked > max(limits.FREE_EXPANSION_BYTES, limits.MAX_EXPANSION * used):
                    raise BreathclickError(
                        f"{self.name} unpacks to more than the limit of {limits.MAX_EXPANSION} times its size; "
                        "if it is a real recording, unpack it first."
                    )
                self.progress = min(1.0, used / max(length, 1))
                yield chunk

    def is_packed(self) -> bool:
        with self.plain_errors(), self.path.open("rb") as file:
            return self.member is not None or file.read(2) == GZIP_MAGIC

    def head(self, size: int = _CHUNK_BYTES) -> bytes:
        """The first `size` bytes or a few more, as far as there are any."""
        return b"".join(islice(self.chunks(), -(-size // _CHUNK_BYTES)))

    def text(self) -> Iterator[str]:
        """The content in pieces of any length."""
        # Only digits and a few English words decide what is read, so a wrong code page can spoil no sample.
        encoding = unicode_encoding(self.head()) or "cp1252"
        decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
        for index, chunk in enumerate(self.chunks()):
            piece = decoder.decode(chunk).replace("\ufeff", "").replace("\x1a", "")
            if index == 0 and is_binary(piece.rstrip("\0")):
                raise BreathclickError(
                    f"{self.name} is in a format that breathclick cannot read; export it as CSV, EDF or WAV."
                )
            yield piece

    def lines(self) -> Iterator[str]:
        """Each line without its ending."""
        rest, count, ended_in_return = "", 0, False
        for piece in self.text():
            text = piece.removeprefix("\n") if ended_in_return else piece
            ended_in_return = piece.endswith("\r")
            lines = (rest + text).replace("\r\n", "\n").replace("\r", "\n").split("\n")
            if len(lines[0]) > limits.MAX_LINE_CHARACTERS:  # any other line is shorter than a chunk
                raise BreathclickError(
                    f"{self.name}, line {count + 1}: the line is longer than the limit of "
                    f"{limits.MAX_LINE_CHARACTERS:,} characters; export one sample to a line."
                )
            rest = lines.pop()
            count += len(lines)
            yield from lines
        if rest := rest.rstrip("\0"):  # a power cut can leave zeros where the end should be
            yield rest
