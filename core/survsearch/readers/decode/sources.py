"""This module takes files as they arrive, unpacks those that are packed, and tells the format of each.

A format is told from the file's first bytes, its signature, and never from its name. Packed files are
unpacked into temporary folders, within limits, since a small archive can swell to fill the disk.
"""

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
from typing import IO, Literal, NamedTuple

from survsearch import limits
from survsearch.disk import PathLike, naming, require_possible_name
from survsearch.errors import InputError

Format = Literal["netcdf", "grib", "workbook", "zip", "gzip", "bzip2", "text"]
_PACKED_FORMATS = ("zip", "gzip", "bzip2")

# These limits are assumptions: wide enough for any real download, and narrow enough to spare the disk.
_MOST_MEMBERS = 1000
_MOST_LAYERS = 2  # as in a zip of gzipped files
# Real data swells by less than a hundredfold. A small file may do more, so it has an allowance besides.
_MOST_SWELLING = 100
_SWELLING_ALLOWANCE_BYTES = 20_000_000
_COPY_PIECE_BYTES = 1024 * 1024

# Most signatures are at the very start. An assumption: a bulletin's heading before GRIB is shorter than this.
_HEAD_BYTES = 4000
# The three classic forms of NetCDF, and HDF5, which holds NetCDF-4.
_NETCDF_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_GZIP_SIGNATURE = b"\x1f\x8b"
# A text could begin with BZh. So the mark of the first block is needed too, after one byte for its size.
_BZIP2_SIGNATURE = re.compile(rb"BZh.1AY&SY", re.DOTALL)
# An archive with files in it, and an empty one.
_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
# The word, three bytes of any kind, and the edition, which is 1 or 2.
_GRIB_SIGNATURE = re.compile(rb"GRIB...[\x01\x02]", re.DOTALL)
# For each signature of a format that is not read: what it is, and what to do about it.
_FORMATS_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "an old Excel file, or one with a password: save it as xlsx or CSV",
    b"%PDF": "a PDF: copy its table into a spreadsheet",
    b"7z\xbc\xaf": "a 7-Zip archive: unpack it",
    b"Rar!": "a RAR archive: unpack it",
    b"\xfd7zXZ": "packed with xz: unpack it",
    b"PAR1": "Parquet: save it as CSV",
}

# The names of the files that come in an archive along with the data.
_NOT_DATA = re.compile(
    r"""
      (?:^|/) (?: \. | __MACOSX )                               # hidden files, and what macOS adds
    | \. (?: png|jpe?g|gif|pdf|html?|md|idx|xsl|dae ) $         # pictures, papers, indexes, styles and models
    | readme | licen[cs]e
    """,
    re.VERBOSE | re.IGNORECASE,
)


@dataclass(frozen=True)
class Source:
    """One file that can be opened, and its format."""

    name: str  # what a message calls it, such as "wind.nc in download.zip"
    path: Path  # of the file itself, or of an unpacked copy
    format: Format


class _Member(NamedTuple):
    """One file within a packed one, open for reading."""

    name: str  # what a message calls it
    stream: IO[bytes] | BufferedIOBase


@contextmanager
def unpacked(paths: Sequence[PathLike]) -> Iterator[list[Source]]:
    """Give a source for each file, or for each file that it holds if it is packed.

    The unpacked copies are deleted when the `with` block ends.
    """
    with ExitStack() as cleanup:
        sources: list[Source] = []
        for path in map(Path, paths):
            with naming(path):
                require_possible_name(path)
                try:
                    source = Source(path.name, path, _format_of(path))
                    sources += _sources_within(source, cleanup, _MOST_LAYERS)
                except OSError as error:
                    raise InputError(f"it cannot be read ({error.strerror or error})") from None
        yield sources


def _format_of(path: Path) -> Format:
    """Tell a file's format from its signature, or refuse it. A file with no known signature is text."""
    _refuse_folder(path)
    with path.open("rb") as stream:
        head = stream.read(_HEAD_BYTES)
    if not head:
        raise InputError("it is empty")
    for signature, description in _FORMATS_NOT_READ.items():
        if head.startswith(signature):
            raise InputError(f"it is {description}")

    if head.startswith(_NETCDF_SIGNATURES):
        return "netcdf"
    if head.startswith(_GZIP_SIGNATURE):
        return "gzip"
    if _BZIP2_SIGNATURE.match(head):
        return "bzip2"
    if head.startswith(_ZIP_SIGNATURES):
        return _format_of_zip(path)
    if _GRIB_SIGNATURE.search(head):
        return "grib"
    return "text"


def _refuse_folder(path: Path) -> None:
    """Refuse a folder. A Zarr dataset is one, and gets advice of its own."""
    if not path.is_dir():
        return
    if (path / ".zgroup").exists() or (path / "zarr.json").exists():
        raise InputError("it is Zarr, which must be saved as NetCDF first")
    raise InputError("it is a folder")


def _format_of_zip(path: Path) -> Format:
    """Tell a plain archive from a spreadsheet, which is a zip file too, by the names within it."""
    with _open_zip(path) as archive:
        names = archive.namelist()
    if "mimetype" in names and "content.xml" in names:
        raise InputError("it is an OpenDocument file: save it as xlsx or CSV")
    if any(name.startswith("xl/") for name in names):
        return "workbook"
    return "zip"


def _open_zip(path: Path) -> zipfile.ZipFile:
    """Open a zip file, unless it is damaged or says that it swells beyond the limit."""
    try:
        with zipfile.ZipFile(path) as archive:
            unpacked_bytes = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError("it is a damaged zip or xlsx file") from None
    limits.require_at_most(unpacked_bytes, _most_unpacked_bytes(path), "bytes once unpacked")
    return zipfile.ZipFile(path)


def _most_unpacked_bytes(path: Path) -> int:
    """Return the size to which this packed file may swell."""
    plausible_bytes = _SWELLING_ALLOWANCE_BYTES + _MOST_SWELLING * path.stat().st_size
    return min(plausible_bytes, limits.MAX_FORECAST_BYTES)


def _sources_within(source: Source, cleanup: ExitStack, layers_left: int) -> list[Source]:
    """List the source itself, or unpack it and list what it holds. `cleanup` will delete the copies."""
    if source.format not in _PACKED_FORMATS:
        return [source]
    if not layers_left:
        raise InputError("it is packed too many times over: unpack it")

    folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
    sources: list[Source] = []
    try:
        for number, member in enumerate(_members(source)):
            # A copy is named by its number, since a name from the archive could lead out of the folder.
            copy_path = folder / str(number)
            _copy(member, copy_path, _most_unpacked_bytes(source.path))
            inner = Source(member.name, copy_path, _format_of(copy_path))
            sources += _sources_within(inner, cleanup, layers_left - 1)
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, NotImplementedError):
        raise InputError("its compressed data is damaged") from None
    except RuntimeError:  # zipfile has no class of its own for this
        raise InputError("it has a password: unpack it") from None

    if not sources:
        raise InputError("it is an archive with no data in it")
    return sources


def _members(source: Source) -> Iterator[_Member]:
    """Open each file that a packed source holds, in turn. Each is closed when the next is asked for."""
    if source.format == "zip":
        yield from _zip_members(source)
    elif source.format == "gzip":
        with gzip.open(source.path) as gzip_stream:
            yield _Member(source.name, gzip_stream)
    else:
        with bz2.open(source.path) as bzip2_stream:
            yield _Member(source.name, bzip2_stream)


def _zip_members(source: Source) -> Iterator[_Member]:
    """Open each file of a zip archive that may be data, in turn."""
    with _open_zip(source.path) as archive:
        entries = [entry for entry in archive.infolist() if _may_be_data(entry)]
        limits.require_at_most(len(entries), _MOST_MEMBERS, "files in one archive")
        for entry in entries:
            # An archive of one file, such as a KMZ, goes by its own name.
            _folder, _, file_name = entry.filename.rpartition("/")
            name = source.name if len(entries) == 1 else f"{file_name} in {source.name}"
            with archive.open(entry) as stream:
                yield _Member(name, stream)


def _may_be_data(entry: zipfile.ZipInfo) -> bool:
    """Tell whether an archive's entry is worth unpacking. Folders and empty files have no size."""
    return entry.file_size > 0 and not _NOT_DATA.search(entry.filename)


def _copy(member: _Member, copy_path: Path, most_bytes: int) -> None:
    """Unpack a member into a file, and refuse it as soon as it has swollen beyond the limit."""
    with copy_path.open("wb") as copy:
        while piece := member.stream.read(_COPY_PIECE_BYTES):
            copy.write(piece)
            limits.require_at_most(copy.tell(), most_bytes, "bytes once unpacked")
