"""Files as they arrive: packed or not, and known by their content, not their names."""

import bz2
import gzip
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from io import BufferedIOBase
from pathlib import Path
from typing import IO, Literal

from survsearch import limits
from survsearch.disk import PathLike, naming
from survsearch.errors import InputError

Format = Literal["netcdf", "grib", "workbook", "zip", "gzip", "bzip2", "text"]

_MOST_MEMBERS = 1000
_MOST_LAYERS = 2
_BY_THE_WAY = re.compile(
    r"(^|/)(\.|__MACOSX)|\.(png|jpe?g|gif|pdf|html?|md|idx|xsl|dae)$|readme|licen[cs]e", re.I
)
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "an old Excel file, or one with a password: save it as xlsx or CSV",
    b"%PDF": "a PDF: copy its table into a spreadsheet",
    b"7z\xbc\xaf": "a 7-Zip archive: unpack it",
    b"Rar!": "a RAR archive: unpack it",
    b"\xfd7zXZ": "packed with xz: unpack it",
    b"PAR1": "Parquet: save it as CSV",
}


@dataclass(frozen=True)
class Source:
    name: str
    path: Path  # perhaps of an unpacked copy
    format: Format


@contextmanager
def unpacked(paths: Sequence[PathLike]) -> Iterator[list[Source]]:
    """The files themselves, or what they hold. Unpacked copies last as long as the block."""
    with ExitStack() as stack:
        sources: list[Source] = []
        for path in map(Path, paths):
            with naming(path):
                try:
                    sources += _within(Source(path.name, path, _format_of(path)), stack, _MOST_LAYERS)
                except OSError as error:
                    raise InputError(f"it cannot be read ({error.strerror or error})") from None
        yield sources


def _format_of(path: Path) -> Format:
    if path.is_dir():
        is_zarr = (path / ".zgroup").exists() or (path / "zarr.json").exists()
        raise InputError("it is Zarr, which must be saved as NetCDF first" if is_zarr else "it is a folder")
    with path.open("rb") as stream:
        head = stream.read(4000)
    if not head:
        raise InputError("it is empty")
    for mark, what in _NOT_READ.items():
        if head.startswith(mark):
            raise InputError(f"it is {what}")
    if head.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")):
        return "netcdf"
    if head.startswith(b"\x1f\x8b"):
        return "gzip"
    if head.startswith(b"BZh") and head[4:10] == b"1AY&SY":
        return "bzip2"
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with _archive(path) as archive:
            names = archive.namelist()
        if "mimetype" in names and "content.xml" in names:
            raise InputError("it is an OpenDocument file: save it as xlsx or CSV")
        return "workbook" if any(name.startswith("xl/") for name in names) else "zip"
    return "grib" if re.search(rb"GRIB...[\x01\x02]", head, re.S) else "text"


def _most_unpacked(path: Path) -> int:
    """Real data swells by less than a hundredfold."""
    return min(20_000_000 + 100 * path.stat().st_size, limits.MAX_FORECAST_BYTES)


def _archive(path: Path) -> zipfile.ZipFile:
    try:
        with zipfile.ZipFile(path) as archive:
            sizes = [member.file_size for member in archive.infolist()]
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError("it is a damaged zip or xlsx file") from None
    limits.require_at_most(sum(sizes), _most_unpacked(path), "bytes once unpacked")
    return zipfile.ZipFile(path)


def _within(source: Source, stack: ExitStack, layers_left: int) -> list[Source]:
    if source.format not in ("zip", "gzip", "bzip2"):
        return [source]
    if not layers_left:
        raise InputError("it is packed too many times over: unpack it")
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
    inner: list[Source] = []
    try:
        for number, (name, stream) in enumerate(_members(source)):
            copy = folder / str(number)
            _copy(stream, copy, _most_unpacked(source.path))
            inner += _within(Source(name, copy, _format_of(copy)), stack, layers_left - 1)
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, NotImplementedError):
        raise InputError("its compressed data is damaged") from None
    except RuntimeError:
        raise InputError("it has a password: unpack it") from None
    if not inner:
        raise InputError("it is an archive with no data in it")
    return inner


def _members(source: Source) -> Iterator[tuple[str, IO[bytes] | BufferedIOBase]]:
    if source.format != "zip":
        with gzip.open(source.path) if source.format == "gzip" else bz2.open(source.path) as stream:
            yield source.name, stream
        return
    with _archive(source.path) as archive:
        members = [m for m in archive.infolist() if m.file_size and not _BY_THE_WAY.search(m.filename)]
        limits.require_at_most(len(members), _MOST_MEMBERS, "files in one archive")
        for member in members:
            with archive.open(member) as packed:
                inner = member.filename.rpartition("/")[2]
                yield source.name if len(members) == 1 else f"{inner} in {source.name}", packed


def _copy(stream: IO[bytes] | BufferedIOBase, copy: Path, most_bytes: int) -> None:
    with copy.open("wb") as target:
        while piece := stream.read(1 << 20):
            target.write(piece)
            limits.require_at_most(target.tell(), most_bytes, "bytes once unpacked")
