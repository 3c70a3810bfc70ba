"""GRIB 1 and 2 through cfgrib, one message at a time and with no index file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import numpy as np

from survsearch import limits
from survsearch.arrays import Floats
from survsearch.drift.forcing import Kind
from survsearch.errors import InputError
from survsearch.notation.vocabulary import meaning
from survsearch.readers.decode.grib_frames import whole_fields
from survsearch.readers.decode.sources import Source
from survsearch.readers.inquiry import Inquiry

_Message = Any  # cfgrib's, which has no types
_MISSING = 1e30
# Flag table 3.4
_WESTWARD, _NORTHWARD, _COLUMNS_FIRST, _ALTERNATING = 128, 64, 32, 16


@dataclass(frozen=True, eq=False)
class GribRecord:
    """What a message says of itself, and where to find it again."""

    source: Source
    offset: int | tuple[int, int]
    quantity: str  # the vocabulary's, such as "wind east"
    level_type: str
    level: float
    time_s: float
    run_s: float
    grid: str
    member: int
    is_statistic: bool  # an ensemble's spread, a probability, an error or an extreme
    is_mean: bool  # of an ensemble

    @contextmanager
    def message(self) -> Iterator[_Message]:
        with _blaming_grib():
            yield _stream(self.source)[self.offset]


def _stream(source: Source) -> Any:
    try:
        from cfgrib import FileStream
    except (ImportError, RuntimeError):
        command = 'pip install ".[grib]"'
        raise InputError(f"GRIB needs the extra 'grib': in the SurvSearch folder, run {command}") from None
    return FileStream(str(source.path), errors="raise")


@contextmanager
def _blaming_grib() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # ecCodes has a class for each fault, and cfgrib adds Python's own
        raise InputError(f"it is a damaged GRIB file ({error!s:.80})") from None


def grib_records(source: Source, kind: Kind, inquiry: Inquiry) -> list[GribRecord]:
    records: list[GribRecord] = []
    stream = _stream(source)
    try:
        with _blaming_grib():
            fields = iter(stream.items())
            for _ in whole_fields(source.path):
                offset, message = next(fields)
                if (quantity := _quantity(message)).startswith(kind):
                    records.append(_record(source, offset, message, quantity))
    except InputError:
        if len(records) < 2:
            raise
        inquiry.note("The file is damaged or cut short, and was read up to the fault.")
    return records


def _quantity(message: _Message) -> str:
    if message["edition"] == 2:
        code = " ".join(
            str(message[f"{key}:int"]) for key in ("discipline", "parameterCategory", "parameterNumber")
        )
    else:
        code = str(message["indicatorOfParameter:int"]) if message["table2Version"] < 128 else ""
    is_local = not code or (
        message["edition"] == 2
        and (code.startswith(("10 3", "192")) or message["parameterNumber:int"] >= 192)
    )
    return meaning(code, "grib") or (meaning(message["shortName"], "grib") if is_local else "")


def _record(source: Source, offset: int | tuple[int, int], message: _Message, quantity: str) -> GribRecord:
    def seconds(prefix: str) -> float:
        written = f"{message[prefix + 'Date']:08}{message[prefix + 'Time']:04}"
        return datetime.strptime(written, "%Y%m%d%H%M").replace(tzinfo=UTC).timestamp()

    limits.require_at_most(message["numberOfDataPoints"], limits.MAX_PATH_STEPS, "grid points")
    derived = message.get("derivedForecast:int")  # code table 4.7
    is_statistic = (
        derived not in (None, 0, 1, 6)
        or message.get("productDefinitionTemplateNumber:int") in (5, 6, 9, 10)
        or message.get("typeOfGeneratingProcess:int") in (5, 6, 7)
        or message.get("dataType") == "es"
        or message["stepType"] not in ("instant", "avg")
    )
    return GribRecord(
        source,
        offset,
        quantity,
        message["typeOfLevel"],
        message["level:float"],
        seconds("validity"),
        seconds("data"),
        message["md5GridSection"],
        message.get("perturbationNumber:int", 0),
        is_statistic,
        derived is not None,
    )


def grid_shape(message: _Message) -> tuple[int, int]:
    """One row, if the grid has no regular rows and columns."""
    n_rows, n_columns, n_points = message.get("Nj", 0), message.get("Ni", 0), message["numberOfDataPoints"]
    return (n_rows, n_columns) if n_rows * n_columns == n_points else (1, n_points)


def _in_rows(message: _Message, key: str) -> Floats:
    values = np.atleast_1d(np.asarray(message[key], float))
    is_by_column = message.get("scanningMode", 0) & _COLUMNS_FIRST
    return values.reshape(grid_shape(message), order="F" if is_by_column else "C")


def grid_values(message: _Message) -> Floats:
    values, scanning = _in_rows(message, "values"), message.get("scanningMode", 0)
    if scanning & _ALTERNATING:
        lines = values.T if scanning & _COLUMNS_FIRST else values
        lines[1::2] = lines[1::2, ::-1].copy()
    values[values > _MISSING] = np.nan
    return values


def grid_positions(message: _Message) -> tuple[Floats, Floats]:
    """On a plain grid, a column of latitudes and a row of longitudes."""
    scanning = message.get("scanningMode", 0)
    if message["gridType"] in ("lambert", "polar_stereographic") and scanning != _NORTHWARD:
        return _projected_positions(message, scanning)
    if message["gridType"] == "regular_ll":
        return _plain_positions(message, scanning)
    latitude, longitude = _in_rows(message, "latitudes"), _in_rows(message, "longitudes")
    if message["gridType"] in ("regular_gg", "mercator"):
        return latitude[:, :1].copy(), longitude[:1].copy()
    return latitude, longitude


def _plain_positions(message: _Message, scanning: int) -> tuple[Floats, Floats]:
    """From the corners, since services that cut a forecast down may leave a wrong increment in it."""
    (south, north), (west, east) = (
        [message[f"{axis}Of{end}GridPointInDegrees"] for end in ("First", "Last")]
        for axis in ("latitude", "longitude")
    )
    way = -1 if scanning & _WESTWARD else 1
    span_deg = way * (east - west) if way * (east - west) >= 0 else way * (east - west) + 360
    n_rows, n_columns = grid_shape(message)
    return np.linspace(south, north, n_rows)[:, None], west + way * np.linspace(0, span_deg, n_columns)[None]


def _projected_positions(message: _Message, scanning: int) -> tuple[Floats, Floats]:
    """ecCodes lays these grids out eastward and northward, whichever way they were scanned."""
    from pyproj import Proj

    plane = Proj(message["projString"])
    x_m, y_m = plane(
        message["longitudeOfFirstGridPointInDegrees"], message["latitudeOfFirstGridPointInDegrees"]
    )
    rows, columns = np.indices(grid_shape(message))
    x_m += columns * message["DxInMetres"] * (-1 if scanning & _WESTWARD else 1)
    y_m += rows * message["DyInMetres"] * (1 if scanning & _NORTHWARD else -1)
    return plane(x_m, y_m, inverse=True)[::-1]


def grid_axes(message: _Message) -> tuple[bool, bool]:
    """Whether the components follow the grid (flag table 3.3), and whether its rows run westward."""
    return bool(message.get("resolutionAndComponentFlags", 0) & 8), bool(
        message.get("scanningMode", 0) & _WESTWARD
    )
