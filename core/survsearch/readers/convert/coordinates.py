"""Converts a table's positions to degrees north and east.

A position may be in one column or in two. Beside a column of degrees there may be further columns for its
minutes, its seconds and its hemisphere. A bare number is usually decimal degrees, but a GPS receiver runs
degrees and minutes together, and some programs write radians or whole numbers.
"""

import re

import numpy as np

from survsearch.arrays import Bools, Floats
from survsearch.errors import InputError
from survsearch.notation.numbers import parse_number
from survsearch.notation.positions import format_position, parse_coordinate, parse_position
from survsearch.readers.convert.hemispheres import sign_of_bare_numbers, signed_by_column
from survsearch.readers.identify.columns import Columns
from survsearch.readers.identify.headers import Header
from survsearch.readers.inquiry import Inquiry

_NUMBER = re.compile(r"[+-]?\d*[.,]?\d+([eE][+-]?\d+)?")  # "-9.6", "57,9" or "1e-05"
_LETTER = re.compile("[A-Za-z]")

# The forms that a bare number may have, with the words that the planner sees for each.
_FORMS = {
    "degrees": "Degrees",
    "ddmm": "Degrees and minutes, as 5754.0",
    "dd.mm": "Degrees and minutes, as 57.54",
    "ddmmss": "Degrees, minutes and seconds, as 575400",
    "radians": "Radians",
    "e7": "Degrees × 10⁷",
}
_DEGREES_PER_UNIT = {"degrees": 1, "radians": 180 / np.pi, "e7": 1e-7}
_DDMM_DECIMALS = 8  # rounding to this takes off the noise of multiplying dd.mm by 100

_DEGREES_POINT_MINUTES = re.compile(r"\bd{2,3}[.,]mm", re.I)  # in a header: "lat (dd.mm)", "lon (ddd.mm)"
# A number whose last two whole digits could be minutes: "5754.0" or "00936.0", but not "5764.0".
_MAY_BE_DDMM = re.compile(r"[+-]?(\d{0,3}[0-5])?\d([.,]\d+)?")
# A number that is too large for degrees, or is padded as degrees never are: "5754.0", "754.0", "0054.0".
_CANNOT_BE_DEGREES = re.compile(r"[+-]?\d{4}\b|[+-]?[4-9]\d\d\b")
_PROJECTED_AXIS = re.compile("[xy]", re.I)  # a header whose large numbers may be metres
_ROWS_JUDGED_FOR_DDMM = 200  # an assumption: enough to show the form, and quick in a long table

# What is written for no fix: 91 and 181 by AIS, and by loggers one number of 99 or more for both.
_NO_FIX_LATITUDE = 91
_NO_FIX_LONGITUDE = 181
_LEAST_FILL_VALUE = 99

# An assumption: if a smaller share of the latitudes is impossible, they are slips, and not swapped columns.
_LEAST_SWAPPED_SHARE = 0.1


def positions(columns: Columns, inquiry: Inquiry) -> tuple[Floats, Floats]:
    """Return each row's latitude and longitude, (rows,) each.

    Some may still be the impossible values that stand for no fix: see `is_no_fix`.
    """
    if "latitude" not in columns or "longitude" not in columns:
        return _from_one_column(columns, inquiry)

    if inquiry.answer("coordinates") == "swapped":
        latitude = _degrees(columns, role="longitude", axis="latitude", inquiry=inquiry)
        longitude = _degrees(columns, role="latitude", axis="longitude", inquiry=inquiry)
        return latitude, longitude

    latitude = _degrees(columns, role="latitude", axis="latitude", inquiry=inquiry)
    longitude = _degrees(columns, role="longitude", axis="longitude", inquiry=inquiry)
    _require_possible_latitudes(latitude, longitude, columns, inquiry)
    return latitude, longitude


def is_no_fix(latitude: Floats, longitude: Floats) -> Bools:
    """Return whether each position is one of the impossible ones that are written when there is no fix."""
    is_not_available = (latitude == _NO_FIX_LATITUDE) & (longitude == _NO_FIX_LONGITUDE)
    is_fill_value = (np.abs(latitude) >= _LEAST_FILL_VALUE) & (latitude == longitude)
    return is_not_available | is_fill_value


def _from_one_column(columns: Columns, inquiry: Inquiry) -> tuple[Floats, Floats]:
    """Return the latitudes and longitudes of a column whose cells each hold a whole position."""
    # The parser takes the latitude first, unless the text begins by naming the longitude.
    prefix = "Lon " if _is_longitude_first(columns, inquiry) else ""
    pairs = columns.sheet.parsed(
        columns.places["position"], lambda text: parse_position(prefix + text.strip("[]"))
    )
    latitude, longitude = np.transpose(pairs)

    is_bare = np.array([_is_bare(text) for text in columns.texts("position")])
    if is_bare.any():
        for axis, degrees in (("latitude", latitude), ("longitude", longitude)):
            degrees[is_bare] *= sign_of_bare_numbers(degrees, is_bare, columns, "position", axis, inquiry)
    return latitude, longitude


def _is_longitude_first(columns: Columns, inquiry: Inquiry) -> bool:
    """Return whether a column of whole positions has the longitude first, as under "position (lon, lat)"."""
    quantities = columns.header("position").said("quantity")
    axes = [quantity for quantity in quantities if quantity in ("latitude", "longitude")]
    if axes and axes[0] == "longitude":
        return True

    first_position = columns.texts("position")[0]
    if not first_position.startswith("["):
        return False
    orders = {"plain": "Latitude first", "swapped": "Longitude first"}
    doubt = "programs write a position in square brackets in either order"
    return inquiry.decide("coordinates", "Order", orders, likely=None, doubt=doubt) == "swapped"


def _require_possible_latitudes(
    latitude: Floats, longitude: Floats, columns: Columns, inquiry: Inquiry
) -> None:
    """Raise an error if a latitude is beyond a pole. It is a question if swapping the columns may mend it."""
    is_impossible = (np.abs(latitude) > 90) & ~is_no_fix(latitude, longitude)
    if not is_impossible.any():
        return

    first = int(is_impossible.argmax())
    where = columns.sheet.where(first, columns.places["latitude"])
    fault = f"{where}: a latitude of {latitude[first]:g}° is impossible"
    is_impossible_if_swapped = np.abs(longitude).max() > 90 or abs(latitude[first]) > 360
    if is_impossible_if_swapped or is_impossible.mean() < _LEAST_SWAPPED_SHARE:
        raise InputError(fault)

    swapped_start = format_position(longitude[0], latitude[0])
    choices = {"swapped": f"Swap them, so that it starts at {swapped_start}"}
    doubt = f"{fault}; latitude and longitude may be swapped"
    inquiry.decide("coordinates", "Latitude and longitude", choices, likely=None, doubt=doubt)


def _degrees(columns: Columns, role: str, axis: str, inquiry: Inquiry) -> Floats:
    """Return one coordinate in signed degrees, (rows,), from its column and any that go with it.

    role: which column to read, "latitude" or "longitude".
    axis: which of the two it really holds. This differs from `role` only if the columns are swapped.
    """

    def parse(text: str) -> float:
        if _NUMBER.fullmatch(text):
            return parse_number(text, comma=True)
        return parse_coordinate(text, axis)

    degrees = np.array(columns.sheet.parsed(columns.places[role], parse))

    # A cell with a letter for its hemisphere says all. A bare number's form and sign depend on the table.
    is_bare = np.array([_is_bare(text) for text in columns.texts(role)])
    if is_bare.any():
        form = _choose_form(columns, role, inquiry)
        degrees[is_bare] = _in_degrees(degrees[is_bare], form, columns.header(role))
    degrees = _with_minutes_and_seconds(degrees, columns, role)

    if f"{role}_side" in columns:
        return signed_by_column(degrees, columns, f"{role}_side", axis)
    if is_bare.any():
        degrees[is_bare] *= sign_of_bare_numbers(degrees, is_bare, columns, role, axis, inquiry)
    return degrees


def _is_bare(text: str) -> bool:
    """Return whether a cell has no letter for its hemisphere. The exponent of "1e-05" is no such letter."""
    return not _LETTER.search(text.replace("e-", ""))


def _choose_form(columns: Columns, role: str, inquiry: Inquiry) -> str:
    """Decide which of `_FORMS` a column's bare numbers have: by its header, or else by their look."""
    header = columns.header(role)
    stated_forms = [form for form in header.said("angle") if form in _FORMS and form != "degrees"]
    if stated_forms:
        form = stated_forms[0]
    elif _looks_like_ddmm(columns):
        form = "ddmm"
        inquiry.note(
            "The positions were read as degrees and minutes run together, as a GPS receiver writes them."
        )
    else:
        form = "degrees"

    doubt = ""
    if header.said("scale") or _DEGREES_POINT_MINUTES.search(header.text):
        doubt = f"'{header.text}' may not be in decimal degrees"
    elif header.doubtful:
        doubt = f"'{header.doubtful[0]}' in the header '{header.text}' is not understood"

    likely = None if doubt else form
    return inquiry.decide(f"{role}_units", header.text, _FORMS, likely, doubt, columns.places[role])


def _looks_like_ddmm(columns: Columns) -> bool:
    """Return whether most latitudes cannot be degrees, and every coordinate could be degrees and minutes."""
    if _PROJECTED_AXIS.fullmatch(columns.name("latitude")):
        return False

    latitudes = columns.texts("latitude")[:_ROWS_JUDGED_FOR_DDMM]
    longitudes = columns.texts("longitude")[:_ROWS_JUDGED_FOR_DDMM]
    if not all(_MAY_BE_DDMM.fullmatch(text) for text in latitudes + longitudes):
        return False

    not_degrees = [text for text in latitudes if _CANNOT_BE_DEGREES.match(text)]
    return len(not_degrees) > len(latitudes) / 2


def _in_degrees(numbers: Floats, form: str, header: Header) -> Floats:
    """Convert numbers from one of `_FORMS` to decimal degrees. Their signs are kept."""
    if form in _DEGREES_PER_UNIT:
        return numbers * _DEGREES_PER_UNIT[form]

    # Bring the other forms to ddmm, in which 5754.5 is 57° 54.5′.
    sizes = np.abs(numbers)
    if form == "dd.mm":
        sizes = sizes * 100
    ddmm = np.round(sizes, _DDMM_DECIMALS)
    if form == "ddmmss":
        ddmm = _sixtieths_to_decimals(ddmm)

    minutes = ddmm % 100
    if (minutes >= 60).any():
        raise InputError(f"'{header.text}' cannot be degrees and minutes: its minutes pass 60")
    return np.sign(numbers) * _sixtieths_to_decimals(ddmm)


def _sixtieths_to_decimals(numbers: Floats) -> Floats:
    """Read the last two whole digits of each number as sixtieths, so that 5730 becomes 57.5."""
    return numbers // 100 + numbers % 100 / 60


def _with_minutes_and_seconds(degrees: Floats, columns: Columns, role: str) -> Floats:
    """Add any columns of minutes and seconds to a coordinate's degrees, away from zero."""
    minutes_role = f"{role}_minutes"
    if minutes_role in columns:
        minutes = _sixtieths_in(columns, minutes_role)
        has_decimals = (degrees % 1).any()
        if has_decimals:
            minutes_header = columns.name(minutes_role)
            raise InputError(
                f"'{columns.name(role)}' has decimals, and minutes beside it in '{minutes_header}'"
            )
        degrees = degrees + np.copysign(minutes / 60, degrees)

    seconds_role = f"{role}_seconds"
    if seconds_role in columns:
        seconds = _sixtieths_in(columns, seconds_role)
        degrees = degrees + np.copysign(seconds / 3600, degrees)
    return degrees


def _sixtieths_in(columns: Columns, role: str) -> Floats:
    """Return a column of minutes or seconds of arc, (rows,). A blank is zero."""
    return np.array(columns.sheet.parsed(columns.places[role], lambda text: parse_number(text or "0", 0, 60)))
