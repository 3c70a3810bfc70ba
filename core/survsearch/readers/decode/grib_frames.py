"""Check a GRIB message's frame before ecCodes sees it, since a broken one can abort the process."""

from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from survsearch.errors import InputError

_START, _END = b"GRIB", b"7777"
_DATA_SECTION = 7
_LONG_GRIB1 = 0x800000  # with this bit set, the length may count in blocks of 120 bytes


def whole_fields(path: Path) -> Iterator[None]:
    """Once for each field, until a broken frame raises `InputError`."""
    with path.open("rb") as file:
        start = _find(file, _START, 0)
        while start >= 0:
            head = _at(file, start, 16)
            if head[7:8] == b"\x02":
                end = start + int.from_bytes(head[8:])
                n_fields = _n_fields(file, start + len(head), end - len(_END))
            else:
                end, n_fields = (
                    _end_of_grib1(file, start, int.from_bytes(head[4:7])),
                    int(head[7:8] == b"\x01"),
                )
            if not n_fields or end < start + len(head) or _at(file, end - len(_END), len(_END)) != _END:
                raise InputError(f"it is a damaged GRIB file (the message at byte {start:,} is broken)")
            yield from [None] * n_fields
            start = _find(file, _START, end)


def _at(file: BinaryIO, offset: int, n_bytes: int) -> bytes:
    file.seek(offset)
    return file.read(n_bytes)


def _find(file: BinaryIO, marker: bytes, offset: int) -> int:
    """Bulletins put headings between the messages."""
    while len(piece := _at(file, offset, 4096)) >= len(marker):
        if marker in piece:
            return offset + piece.index(marker)
        offset += len(piece) - len(marker) + 1
    return -1


def _n_fields(file: BinaryIO, offset: int, end: int) -> int:
    """0 unless the sections come in order and fill the message."""
    n_fields = previous = 0
    while offset < end:
        head = _at(file, offset, 5)
        n_bytes, section = int.from_bytes(head[:4]), int.from_bytes(head[4:])
        following = {1: (2, 3), _DATA_SECTION: (2, 3, 4)}.get(previous, (previous + 1,))
        if n_bytes < len(head) or section not in following:
            return 0
        n_fields += section == _DATA_SECTION
        offset, previous = offset + n_bytes, section
    return n_fields if (offset, previous) == (end, _DATA_SECTION) else 0


def _end_of_grib1(file: BinaryIO, start: int, length: int) -> int:
    if length < _LONG_GRIB1 or _at(file, start + length - len(_END), len(_END)) == _END:
        return start + length
    last_block = start + 120 * max(length - _LONG_GRIB1 - 1, 0)
    return last_block + _at(file, last_block, 124).rfind(_END) + len(_END)
