"""The base of everything that is saved: a record that is checked, immutable, and cheap to copy.

A record is a pydantic model. It is checked whenever it is made, whether from a file or by an edit, so no
other code has to doubt it. This module also has the types of field that many records share, among them the
read-only numpy arrays.
"""

import base64
import binascii
import math
import zlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated, Any, Self, TypeGuard, cast

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator, AwareDatetime, BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails, core_schema

from survsearch import limits
from survsearch.errors import InputError

MAX_NAME_LENGTH = 200
_MAX_PROSE_LENGTH = 5000

# A time outside these years is taken for a slip. The Unix times span about the same years.
_PLAUSIBLE_YEARS = range(1900, 2200)
EARLIEST_UNIX_S = -2.2e9
LATEST_UNIX_S = 7.2e9

# No chance, latitude, longitude or bearing can be above these. Any other upper bound is a limit of ours.
_NATURAL_BOUNDS = (1, 90, 180, 360)

# An array of up to this many values is saved as a list, which people can read. A larger one is compressed.
_MOST_VALUES_LISTED = 400
# A message quotes no more of a bad value than this, so that it stays on one line.
_MOST_CHARACTERS_QUOTED = 40
# A damaged file can claim a size of any length. A count is cut to this before a message prints it.
LARGEST_COUNT_SHOWN = 10**18


def _in_utc(moment: datetime) -> datetime:
    """Return a time in UTC, or refuse it if its year is not plausible."""
    if moment.year not in _PLAUSIBLE_YEARS:
        raise ValueError(f"the year {moment.year} is out of range")
    return moment.astimezone(UTC)


Moment = Annotated[AwareDatetime, AfterValidator(_in_utc)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Bearing = Annotated[float, Field(ge=0, le=360)]
Amount = Annotated[float, Field(ge=0, le=1e12)]
Name = Annotated[str, Field(max_length=MAX_NAME_LENGTH)]
Prose = Annotated[str, Field(max_length=_MAX_PROSE_LENGTH)]


class Record(BaseModel):
    """Some named fields that never change. Making one with a bad field raises `InputError`.

    A record may have a field `defaults`. It names those of its other fields that nobody has entered, so that
    they can be shown as assumptions.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def __init__(self, /, **fields: Any) -> None:
        try:
            super().__init__(**fields)
        except ValidationError as error:
            raise refusal_of(error) from None

    # This tells pydantic that it is no custom constructor, so that nested faults keep their full path.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

    def changed(self, **fields: Any) -> Self:
        """Return a checked copy with some fields replaced.

        A field that gets a new value no longer counts as a default, unless `defaults` is given too.
        """
        old = vars(self)
        new = old | fields
        if "defaults" in old and "defaults" not in fields:
            new["defaults"] = tuple(name for name in old["defaults"] if _same(new.get(name), old.get(name)))
        return type(self)(**new)

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        return type(other) is type(self) and self.equals(other)

    def equals(self, other: object, but_for: Collection[str] = ()) -> bool:
        """Say whether another record has the same value in every field, apart from those in `but_for`."""
        for name, value in vars(self).items():
            if name not in but_for and not _same(value, vars(other)[name]):
                return False
        return True


def _same(one: object, other: object) -> bool:
    """Say whether two values of a field are equal. Arrays are compared whole, and NaN equals NaN in them."""
    if one is other:
        return True
    if isinstance(other, np.ndarray):
        return np.array_equal(cast(ArrayLike, one), other, equal_nan=True)
    return bool(one == other)


def refusal_of(error: ValidationError) -> InputError:
    """Return the first of pydantic's complaints as an error, which is an `OverLimit` if it is only that."""
    if _is_over_a_limit(error.errors(include_url=False)[0]):
        return limits.OverLimit(_first_fault(error))
    return InputError(_first_fault(error))


def _is_over_a_limit(fault: ErrorDetails) -> bool:
    """Say whether a complaint is of a value that could be true, but is more than SurvSearch accepts."""
    context = fault.get("ctx", {})
    match fault["type"]:
        case "too_long":
            # A list within a list is a pair, such as a position, whose length is no limit.
            return not fault["loc"] or isinstance(fault["loc"][-1], str)
        case "string_too_long":
            return True
        case "less_than_equal":
            return context["le"] not in _NATURAL_BOUNDS
    return isinstance(context.get("error"), limits.OverLimit)


def _first_fault(error: ValidationError) -> str:
    """Return the first of pydantic's complaints as one line: the field, the cause and the value."""
    fault = error.errors(include_url=False)[0]
    place = ".".join(str(part) for part in fault["loc"])
    if fault["type"] == "too_long":
        lengths = fault["ctx"]
        actual_length = lengths["actual_length"] or "more"
        return f"too many {place}: {actual_length}, and the limit is {lengths['max_length']}"

    cause = fault["msg"].removeprefix("Value error, ")
    if not place:
        return cause
    given = fault["input"]
    if isinstance(given, int | float | str):
        return f"{place}: {cause} (it is {repr(given)[:_MOST_CHARACTERS_QUOTED]})"
    return f"{place}: {cause}"


@dataclass(frozen=True)
class Packed:
    """The annotation that makes a field a read-only array of numbers.

    In JSON a small array is a list. A large one is an object with its "shape", its "type", and its bytes
    under "zlib", compressed and then written in base 64.
    """

    dtype: str  # numpy's code for it, with the byte order, so that files are the same on every machine
    ndim: int = 1
    least: float = 0
    most: float = 1e12
    max_items: int = limits.MAX_CELLS
    gaps: bool = False  # whether NaN is allowed

    def __get_pydantic_core_schema__(self, source: object, handler: object) -> core_schema.CoreSchema:
        """Tell pydantic how to check such a field, and how to write it as JSON."""
        to_json = core_schema.plain_serializer_function_ser_schema(self._pack, when_used="json")
        return core_schema.no_info_plain_validator_function(self._check, serialization=to_json)

    def _check(self, given: object) -> np.ndarray:
        """Return the field's array from an array, a list or the compressed form, or raise `ValueError`."""
        if isinstance(given, dict):
            values = self._unpack(given)
        else:
            values = np.asarray(given)

        holds_numbers = values.dtype.kind in "biuf"  # booleans, signed or unsigned integers, or floats
        if not holds_numbers or values.ndim != self.ndim:
            raise ValueError(f"it must be a {self.ndim}-dimensional array of numbers")
        limits.require_at_most(values.size, self.max_items, "values")
        self._require_in_range(values)
        return self._read_only(values)

    def _require_in_range(self, values: np.ndarray) -> None:
        if not values.size:
            return
        if self.gaps:
            # These pass over NaN, and give it only if there is nothing else.
            extremes = (np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None))
        else:
            # These give NaN if there is any, and that is in no range.
            extremes = (values.min(), values.max())

        for extreme in extremes:
            if self.gaps and np.isnan(extreme):
                continue
            if not self.least <= extreme <= self.most:
                raise ValueError(f"it holds {extreme:g}, but must be from {self.least:g} to {self.most:g}")

    def _read_only(self, values: np.ndarray) -> np.ndarray:
        """Return the values as a read-only array of the field's type.

        One that is so already is not copied. That lets an edited record share its other arrays with the old.
        """
        if not values.flags.writeable and values.dtype == self.dtype:
            return values
        converted = values.astype(self.dtype, order="C")
        if converted.dtype.kind != "f" and not np.array_equal(converted, values):
            raise ValueError("it must hold whole numbers")
        converted.flags.writeable = False
        return converted

    def _pack(self, values: np.ndarray) -> object:
        """Return an array as it is written in JSON."""
        # JSON has no NaN, and an empty list cannot say how many columns it has.
        list_keeps_shape = values.size > 0 or self.ndim == 1
        if values.size <= _MOST_VALUES_LISTED and list_keeps_shape and not self.gaps:
            return values.tolist()
        raw = values.astype(self.dtype, copy=False).tobytes()
        compressed = zlib.compress(raw, zlib.Z_BEST_SPEED)
        return {"shape": values.shape, "type": self.dtype, "zlib": base64.b64encode(compressed).decode()}

    def _unpack(self, given: Mapping[str, object]) -> np.ndarray:
        """Return the array that `_pack` compressed. Its size is checked before any memory is spent on it."""
        shape = given.get("shape")
        text = given.get("zlib")
        if not (_is_shape(shape) and isinstance(text, str) and given.get("type") == self.dtype):
            raise ValueError(f"a compressed array needs a shape, the type '{self.dtype}' and zlib data")

        # An empty array may still claim one side that is absurdly long.
        n_values = math.prod(shape)
        claimed_size = max(n_values, *shape)
        limits.require_at_most(min(claimed_size, LARGEST_COUNT_SHOWN), self.max_items, "values")

        raw = _decompressed(text, n_bytes=n_values * np.dtype(self.dtype).itemsize)
        return np.frombuffer(raw, self.dtype).reshape(shape)


def _is_shape(given: object) -> TypeGuard[list[int]]:
    """Say whether a value from a file is the shape of an array of one or more dimensions."""
    if not isinstance(given, list) or not given:
        return False
    return all(isinstance(length, int) and length >= 0 for length in given)


def _decompressed(text: str, n_bytes: int) -> bytes:
    """Return the bytes of zlib data in base 64, which must come to exactly `n_bytes`."""
    decompressor = zlib.decompressobj()
    try:
        compressed = base64.b64decode(text, validate=True)
        # One byte more is enough to show that there is too much, however much that is.
        raw = decompressor.decompress(compressed, n_bytes + 1)
    except (binascii.Error, zlib.error):
        raise ValueError("its compressed data is damaged") from None
    if len(raw) != n_bytes or not decompressor.eof:
        raise ValueError("its compressed data does not match its shape")
    return raw


Amounts = Annotated[np.ndarray, Packed("<f8")]
Chances = Annotated[np.ndarray, Packed("<f8", most=1)]
Flags = Annotated[np.ndarray, Packed("|b1", most=1)]
Indices = Annotated[np.ndarray, Packed("<i4", most=2**31 - 1)]
Latitudes = Annotated[np.ndarray, Packed("<f8", least=-90, most=90)]
Longitudes = Annotated[np.ndarray, Packed("<f8", least=-180, most=180)]
UnixSeconds = Annotated[np.ndarray, Packed("<f8", least=EARLIEST_UNIX_S, most=LATEST_UNIX_S)]


def require_lengths(record: Record, length: int, *fields: str) -> None:
    """Raise `ValueError` unless each of these fields of a record has `length` values."""
    for field in fields:
        actual_length = len(getattr(record, field))
        if actual_length != length:
            raise ValueError(f"{field} has {actual_length:,} values, but {length:,} are needed")


def require_rising(values: np.ndarray, field: str) -> None:
    """Raise `ValueError`, naming `field`, unless there are values and each is above the one before."""
    if len(values) == 0 or (np.diff(values) <= 0).any():
        raise ValueError(f"{field} must have values, each above the last")
