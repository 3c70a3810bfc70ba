"""Read a file within the size limits, and replace one without ever leaving it half written.

A save may be cut off by a full disk, a pulled stick or a power cut. So the content is first written to a
scratch file beside the target, and flushed to the disk. Only then is the scratch file renamed over the
target, which the system does in one step. At every moment the target is the whole old file or the whole new.
"""

import bz2
import errno
import gzip
import io
import os
import re
import shutil
import time
import uuid
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from survsearch import limits
from survsearch.errors import InputError

PathLike = str | os.PathLike[str]

# How a compressed file begins. Plain text could begin "BZh" too, so the mark of the first block is checked.
_GZIP_START = re.compile(rb"\x1f\x8b")
_BZIP2_START = re.compile(rb"BZh.1AY&SY", re.DOTALL)

# Real data swells by less than a hundredfold when it is unpacked. Any file may reach the size below.
_MOST_SWELLING = 100
_ALWAYS_UNPACKED_BYTES = 20_000_000
_PIECE_BYTES = 2**20  # the size is checked after each piece of this size

# A file that another program holds is waited for, for two seconds in all. That is an assumption.
_REPLACE_RETRIES = 20
_RETRY_WAIT_S = 0.1
# Windows' error numbers for access denied, a sharing violation and a lock violation.
_HELD_BY_ANOTHER_PROGRAM = (5, 32, 33)
_WINDOWS_DEVICE_NAME = re.compile(r"(NUL|CON|PRN|AUX|COM\d|LPT\d)(\..*)?", re.IGNORECASE)

# A scratch file is named for the process that writes it. One that names no process is recognised too.
_SCRATCH_NAME = re.compile(r"\.(?:(?P<process>\d{1,9})-)?[0-9a-f]{8,12}\.saving")
# A scratch file that has not changed for this long is taken to be abandoned. That is an assumption.
_ABANDONED_AFTER_S = 60


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put the file's name at the start of every `InputError` that is raised inside the `with`."""
    try:
        yield
    except InputError as error:
        error.args = (f"{Path(path).name}: {error}",)
        raise


def require_possible_name(path: PathLike) -> None:
    """Refuse a path that no file can have, for which Python would raise a plain `ValueError`."""
    if "\0" in os.fspath(path):
        raise InputError("its name has a NUL character, which no file's name can have")


def read_bytes(path: PathLike) -> bytes:
    """Return a file's content, unpacked if it is gzip or bzip2. Errors say "it", so use this in `naming`."""
    require_possible_name(path)
    try:
        limits.require_at_most(Path(path).stat().st_size, limits.MAX_FILE_BYTES, "bytes")
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror})") from None
    if not content:
        raise InputError("it is empty")

    if _GZIP_START.match(content):
        return _unpacked(gzip.open(io.BytesIO(content)), len(content))
    if _BZIP2_START.match(content):
        return _unpacked(bz2.open(io.BytesIO(content)), len(content))
    return content


def _unpacked(stream: io.BufferedIOBase, packed_bytes: int) -> bytes:
    """Read a compressed stream to its end, but refuse it as soon as it swells beyond reason."""
    most_bytes = min(_ALWAYS_UNPACKED_BYTES + _MOST_SWELLING * packed_bytes, limits.MAX_UNPACKED_BYTES)
    pieces: list[bytes] = []
    try:
        with stream:
            while piece := stream.read(_PIECE_BYTES):
                limits.require_at_most(len(pieces) * _PIECE_BYTES, most_bytes, "bytes once unpacked")
                pieces.append(piece)
    except (OSError, EOFError, zlib.error):
        raise InputError("its compressed data is damaged") from None
    return b"".join(pieces)


def write_atomically(path: PathLike, content: bytes) -> None:
    """Write a file, so that any failure leaves the earlier file whole and is explained in an `InputError`."""
    try:
        if _is_device(Path(path)):
            Path(path).write_bytes(content)  # a pipe or a device must not be swapped for a file
        else:
            _swap_in(Path(path).resolve(), content)
    except (OSError, ValueError) as error:
        cause = _cause_of_failure(Path(path), error)
        raise InputError(f"{path} could not be written ({cause}); any earlier file is unchanged") from None


def _cause_of_failure(path: Path, error: OSError | ValueError) -> str:
    """Say why a file could not be written, in words that a planner can act on where we have them."""
    if not os.path.isdir(path.parent):  # noqa: PTH112 (pathlib raises for a drive that is not ready)
        return "its folder does not exist, or its drive is gone"
    if getattr(error, "winerror", None) in _HELD_BY_ANOTHER_PROGRAM:
        return "another program may have it open: close it there"
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    return str(error)


def _is_device(path: Path) -> bool:
    """Return whether a path names something other than a regular file, such as a pipe or a device.

    Of the names that Windows keeps for devices, NUL is allowed. The others raise a `ValueError`.
    """
    if os.name == "nt" and _WINDOWS_DEVICE_NAME.fullmatch(path.name):
        if path.name.upper() != "NUL":
            raise ValueError("Windows keeps that name for a device")
        return True
    return path.exists() and not path.is_file()


def _swap_in(target: Path, content: bytes) -> None:
    """Write the content to a scratch file beside the target, and then rename it over the target."""
    # A rename would replace even a read-only file.
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only")
    _remove_abandoned_scratch_files(target.parent)

    scratch = target.with_name(f".{os.getpid()}-{uuid.uuid4().hex[:8]}.saving")
    try:
        _write_to_disk(scratch, content)
        if target.exists():
            with suppress(OSError):  # a USB stick may have no permissions to copy
                shutil.copymode(target, scratch)
        _replace_patiently(scratch, target)
        _flush_rename(target)
    finally:
        with suppress(OSError):  # after a success, it is already gone
            scratch.unlink()


def _write_to_disk(new_file: Path, content: bytes) -> None:
    """Create a file, and wait until its content is on the disk and not only in the system's cache."""
    with new_file.open("xb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())


def _replace_patiently(scratch: Path, target: Path) -> None:
    """Rename with retries. On Windows a virus scanner or an indexer may hold either file for a moment."""
    for _ in range(_REPLACE_RETRIES):
        try:
            scratch.replace(target)
        except PermissionError:
            time.sleep(_RETRY_WAIT_S)
        else:
            return
    scratch.replace(target)  # the last try, whose error goes to the caller


def _flush_rename(target: Path) -> None:
    """Get the rename onto the disk, so that a stick can be pulled out as soon as the save is reported.

    Not every system can do it, so a failure is ignored.
    """
    # A name is kept in its folder, but Windows cannot open a folder. There the file itself is flushed.
    with suppress(OSError):
        handle = os.open(target, os.O_RDWR) if os.name == "nt" else os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _remove_abandoned_scratch_files(folder: Path) -> None:
    """Remove what was left by saves that a kill or a power cut broke off."""
    for scratch in folder.glob(".*.saving"):
        with suppress(OSError):
            if _is_abandoned(scratch):
                scratch.unlink()


def _is_abandoned(scratch: Path) -> bool:
    """Return whether a file is one of our scratch files, and nothing can still be writing it."""
    name = _SCRATCH_NAME.fullmatch(scratch.name)
    if not name:
        return False
    age_s = time.time() - scratch.stat().st_mtime
    if age_s > _ABANDONED_AFTER_S:
        return True
    return name["process"] is not None and _has_ended(int(name["process"]))


def _has_ended(process_id: int) -> bool:
    """Return whether a process is known to have ended."""
    if os.name == "nt":
        return False  # there, to signal a process is to end it
    try:
        os.kill(process_id, 0)  # signal 0 only asks whether the process exists
    except ProcessLookupError:
        return True
    return False


def is_same_file(one: PathLike, other: PathLike) -> bool:
    """Return whether two paths name one file, by any link or spelling, and whether or not it exists yet.

    A device is not a file, so several outputs may go to the same one.
    """
    try:
        if _is_device(Path(one)):
            return False
        if Path(one).exists() and Path(other).exists():
            return Path(one).samefile(other)
        return os.path.normcase(Path(one).resolve()) == os.path.normcase(Path(other).resolve())
    except (OSError, ValueError, RuntimeError):
        return False


def require_separate(outputs: Mapping[str, PathLike | None], inputs: Iterable[PathLike | None]) -> None:
    """Refuse any output that would overwrite an input, or another output.

    `outputs` has each path under the name by which the user knows that output. None means no path.
    """
    taken = [(path, f"the input {path}") for path in inputs if path]
    for name, output in outputs.items():
        if not output:
            continue
        for path, description in taken:
            if is_same_file(output, path):
                raise InputError(f"{name} would overwrite {description}: choose another name")
        taken.append((output, f"{output}, which {name} writes"))


def stamp_of(path: PathLike) -> tuple[int, int] | None:
    """Return a file's time of change and its size, to tell later if it has changed. None if it is missing."""
    try:
        status = Path(path).stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
