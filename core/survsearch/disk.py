"""Read a file within the limits, and replace one without ever leaving it half written."""

import bz2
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

_TRIES = 20
_HELD_BY_ANOTHER = (5, 32, 33)  # Windows' error numbers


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


def write_atomically(path: PathLike, content: bytes) -> None:
    """Write beside the file, flush to disk, then swap, so that any failure leaves the earlier file whole."""
    try:
        if _is_device(Path(path)):
            Path(path).write_bytes(content)  # a pipe or a device must not be swapped for a file
        else:
            _swap_in(Path(path).resolve(), content)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        if getattr(error, "winerror", 0) in _HELD_BY_ANOTHER:
            cause = "another program may have it open: close it there"
        if not os.path.isdir(Path(path).parent):  # noqa: PTH112 (pathlib raises for a drive that is not ready)
            cause = "its folder does not exist, or its drive is gone"
        raise InputError(f"{path} could not be written ({cause}); any earlier file is unchanged") from None


def _is_device(path: Path) -> bool:
    is_reserved = os.name == "nt" and re.fullmatch(r"(NUL|CON|PRN|AUX|COM\d|LPT\d)(\..*)?", path.name, re.I)
    if is_reserved and path.name.upper() != "NUL":
        raise ValueError("Windows keeps that name for a device")
    return bool(is_reserved) or (path.exists() and not path.is_file())


def _swap_in(target: Path, content: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(13, "the file is read-only")
    _remove_leavings(target.parent)
    scratch = target.with_name(f".{os.getpid()}-{uuid.uuid4().hex[:8]}.saving")
    try:
        with scratch.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            with suppress(OSError):  # a USB stick may have no permissions to copy
                shutil.copymode(target, scratch)
        _replace_patiently(scratch, target)
        _flush_name(target)
    finally:
        with suppress(OSError):
            scratch.unlink()


def _replace_patiently(scratch: Path, target: Path) -> None:
    """On Windows a virus scanner or an indexer may hold either file for a moment."""
    for _ in range(_TRIES):
        try:
            scratch.replace(target)
        except PermissionError:
            time.sleep(0.1)
        else:
            return
    scratch.replace(target)


def _flush_name(target: Path) -> None:
    """So that a stick can be pulled out as soon as the save is reported. Not every system can do it."""
    with suppress(OSError):
        handle = os.open(target, os.O_RDWR) if os.name == "nt" else os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _remove_leavings(folder: Path) -> None:
    """Of saves that were cut off by a kill or a power cut."""
    for scratch in folder.glob(".*.saving"):
        owner = re.fullmatch(r"\.(?:(\d{1,9})-)?[0-9a-f]{8,12}\.saving", scratch.name)
        with suppress(OSError):
            if owner and (
                time.time() - scratch.stat().st_mtime > 60 or (owner[1] and _has_ended(int(owner[1])))
            ):
                scratch.unlink()


def _has_ended(process: int) -> bool:
    if os.name == "nt":
        return False  # there, to signal a process is to end it
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return True
    return False


def is_same_file(one: PathLike, other: PathLike) -> bool:
    """By any link or spelling, whether or not it exists yet. A device is no file."""
    try:
        if _is_device(Path(one)):
            return False
        if Path(one).exists() and Path(other).exists():
            return Path(one).samefile(other)
        return os.path.normcase(Path(one).resolve()) == os.path.normcase(Path(other).resolve())
    except (OSError, ValueError, RuntimeError):
        return False


def require_separate(outputs: Mapping[str, PathLike | None], inputs: Iterable[PathLike | None]) -> None:
    """No output may replace an input, or another output. outputs: by what each is called."""
    taken = [(path, f"the input {path}") for path in inputs if path]
    for name, output in outputs.items():
        for path, what in taken:
            if output and is_same_file(output, path):
                raise InputError(f"{name} would overwrite {what}: choose another name")
        taken += [(output, f"{output}, which {name} writes")] if output else []


def stamp_of(path: PathLike) -> tuple[int, int] | None:
    """It changes whenever the file does. None if there is no file."""
    try:
        status = Path(path).stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
