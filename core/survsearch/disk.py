"""Read a file within the limits, and replace one without ever leaving it half written."""

import bz2
import gzip
import io
import os
import shutil
import uuid
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from survsearch import limits
from survsearch.errors import InputError

PathLike = str | os.PathLike[str]


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Start every `InputError` raised inside with the file's name."""
    try:
        yield
    except InputError as error:
        error.args = (f"{Path(path).name}: {error}",)
        raise


def read_bytes(path: PathLike) -> bytes:
    """The file's content, unpacked if it is gzip or bzip2."""
    try:
        limits.require_at_most(Path(path).stat().st_size, limits.MAX_FILE_BYTES, "bytes")
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror})") from None
    if not content:
        raise InputError("it is empty")
    if content.startswith(b"\x1f\x8b") or (content.startswith(b"BZh") and content[4:10] == b"1AY&SY"):
        content = _unpacked(content)
    return content


def _unpacked(content: bytes) -> bytes:
    opener = gzip.open if content.startswith(b"\x1f\x8b") else bz2.open
    most, pieces = _most_unpacked(len(content)), []
    try:
        with opener(io.BytesIO(content)) as stream:
            while piece := stream.read(1 << 20):
                pieces.append(piece)
                limits.require_at_most(len(pieces) - 1 << 20, most, "bytes once unpacked")
    except (OSError, EOFError, zlib.error):
        raise InputError("its compressed data is damaged") from None
    return b"".join(pieces)


def _most_unpacked(packed_bytes: int) -> int:
    """Real data swells by less than a hundredfold."""
    return min(20_000_000 + 100 * packed_bytes, limits.MAX_UNPACKED_BYTES)


def open_zip(content: bytes) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError("it is a damaged zip or xlsx file") from None
    swollen = sum(member.file_size for member in archive.infolist())
    limits.require_at_most(swollen, _most_unpacked(len(content)), "bytes once unpacked")
    return archive


def write_atomically(path: PathLike, content: bytes) -> None:
    """Write beside the file, flush to disk, then swap, so that any failure leaves the earlier file whole."""
    target = Path(path).resolve()
    scratch = target.with_name(f".{uuid.uuid4().hex[:12]}.saving")
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(content)  # a pipe or a device must not be swapped for a file
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(13, "the file is read-only")
        with scratch.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            with suppress(OSError):  # a USB stick may have no permissions to copy
                shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        with suppress(OSError):
            scratch.unlink()
        cause = error.strerror
        raise InputError(f"{path} could not be written ({cause}); any earlier file is unchanged") from None


def stamp_of(path: PathLike) -> tuple[int, int] | None:
    """It changes whenever the file does. None if there is no file."""
    try:
        status = Path(path).stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
