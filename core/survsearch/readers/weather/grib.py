"""Find the wind or the current in a GRIB 1 or 2 forecast."""

import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from types import ModuleType
from typing import Literal

import numpy as np

from survsearch import limits
from survsearch.arrays import Floats, Points
from survsearch.drift.forcing import Kind
from survsearch.errors import InputError
from survsearch.readers.weather.field import Field, chosen

# The two components' codes: in GRIB 1 the WMO's and ECMWF's; in GRIB 2 discipline, category and number.
_CODES: dict[str, list[tuple[tuple[int, ...], tuple[int, ...]]]] = {
    "wind": [((33,), (34,)), ((128, 165), (128, 166)), ((0, 2, 2), (0, 2, 3))],
    "current": [((49,), (50,)), ((10, 1, 2), (10, 1, 3))],
}
_USUAL_LEVELS = {
    "wind": ("heightAboveGround-10", "surface"),
    "current": ("surface", "depthBelowSea-0", "meanSea"),
}


@dataclass(frozen=True)
class _Message:
    component: int
    level: str
    time_s: float
    grid: str
    content: bytes


def grib_field(content: bytes, kind: Kind, answers: Mapping[str, str]) -> Field:
    try:
        import eccodes
    except (ImportError, RuntimeError):
        command = 'pip install ".[grib]"'
        raise InputError(f"GRIB needs the extra 'grib': in the SurvSearch folder, run {command}") from None
    try:
        return _field(eccodes, list(_messages(eccodes, content, kind)), kind, answers)
    except (eccodes.CodesInternalError, OverflowError) as error:
        raise InputError(f"it is a damaged GRIB file ({error!s:.80})") from None


def _messages(eccodes: ModuleType, content: bytes, kind: Kind) -> Iterator[_Message]:
    # Only ecCodes' file reader splits the messages in which NOAA packs both components together.
    eccodes.codes_grib_multi_support_on()
    with tempfile.TemporaryFile() as stream:
        stream.write(content)
        stream.seek(0)
        try:
            while (handle := eccodes.codes_grib_new_from_file(stream)) is not None:
                try:
                    if message := _message(eccodes, handle, kind):
                        yield message
                finally:
                    eccodes.codes_release(handle)
        finally:
            eccodes.codes_grib_multi_support_reset_file(stream)
            eccodes.codes_grib_multi_support_off()


def _message(eccodes: ModuleType, handle: int, kind: Kind) -> _Message | None:
    def numbers(*keys: str) -> tuple[int, ...]:
        return tuple(eccodes.codes_get_long(handle, key) for key in keys)

    if numbers("edition") == (1,):
        code = numbers("table2Version", "indicatorOfParameter")
        code = code[1:] if code[0] < 128 else code
    else:
        code = numbers("discipline", "parameterCategory", "parameterNumber")
    pair = next((pair for pair in _CODES[kind] if code in pair), None)
    if not pair:
        return None
    limits.require_at_most(numbers("numberOfDataPoints")[0], limits.MAX_PATH_STEPS, "grid points")
    day, clock, level = numbers("validityDate", "validityTime", "level")
    try:
        moment = datetime(day // 10000, day // 100 % 100, day % 100, *divmod(clock, 100), tzinfo=UTC)
    except ValueError:
        raise InputError(f"it is a damaged GRIB file (its date is {day})") from None
    return _Message(
        pair.index(code),
        f"{eccodes.codes_get(handle, 'typeOfLevel')}-{level}",
        moment.timestamp(),
        eccodes.codes_get(handle, "md5GridSection"),
        eccodes.codes_get_message(handle),
    )


def _field(eccodes: ModuleType, messages: list[_Message], kind: Kind, answers: Mapping[str, str]) -> Field:
    levels = list(dict.fromkeys(message.level for message in messages))
    if not levels:
        raise InputError(f"it holds no east and north components of the {kind}")
    usual = (name for start in _USUAL_LEVELS[kind] for name in levels if f"{name}-".startswith(f"{start}-"))
    question = f"it has no {kind} {'at 10 m' if kind == 'wind' else 'at the surface'}"
    level = next(usual, None) or chosen(f"{kind}_level", question, {name: name for name in levels}, answers)
    messages = [message for message in messages if message.level == level]
    by_time = {(message.time_s, message.component): message.content for message in messages}
    grids, contents = {message.grid for message in messages}, {message.content for message in messages}
    if len(grids) > 1 or len(by_time) < len(contents):
        raise InputError(f"it holds the {kind} on several grids, or from several runs: cut it down to one")
    times_s = sorted({time_s for time_s, _ in by_time if {(time_s, 0), (time_s, 1)} <= by_time.keys()})
    if not times_s:
        raise InputError(f"it holds only one component of the {kind}")

    def grid_of(content: bytes, key: str) -> Floats:
        handle = eccodes.codes_new_from_message(content)
        try:
            eccodes.codes_set(handle, "missingValue", 1e20)
            values = eccodes.codes_get_double_array(handle, key)
            n_rows, n_columns = (eccodes.codes_get_long(handle, name) for name in ("Nj", "Ni"))
            if n_rows * n_columns != len(values):
                raise InputError("its grid has no regular rows and columns")
            order: Literal["C", "F"] = "F" if eccodes.codes_get_long(handle, "jPointsAreConsecutive") else "C"
            return np.where(values == 1e20, np.nan, values).reshape((n_rows, n_columns), order=order)
        finally:
            eccodes.codes_release(handle)

    def read(time: int, rows: slice, columns: slice) -> Points:
        try:
            x = grid_of(by_time[times_s[time], 0], "values")[rows, columns]
            y = grid_of(by_time[times_s[time], 1], "values")[rows, columns]
        except eccodes.CodesInternalError as error:
            raise InputError(f"it is a damaged GRIB file ({error!s:.80})") from None
        return x + 1j * y

    first = messages[0].content
    latitude, longitude = grid_of(first, "latitudes"), grid_of(first, "longitudes")
    if (latitude == latitude[:, :1]).all() and (longitude == longitude[:1]).all():
        return Field(kind, latitude[:, :1], longitude[:1], np.array(times_s), read, False)
    handle = eccodes.codes_new_from_message(first)
    try:
        along_grid = bool(eccodes.codes_get_long(handle, "uvRelativeToGrid"))
        x_falls = bool(eccodes.codes_get_long(handle, "iScansNegatively"))
    finally:
        eccodes.codes_release(handle)
    return Field(kind, latitude, longitude, np.array(times_s), read, along_grid, x_falls)
