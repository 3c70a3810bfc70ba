"""Read what is reported of a flare or a radio bearing: an angle of elevation, an error and a range."""

import math
import re

from survsearch.errors import InputError
from survsearch.notation.numbers import parse_amount, parse_number, plain

# These limits are assumptions, which only refuse a slip in typing.
STEEPEST_DEG = 85
LEAST_SIGMA_DEG = 0.1
LARGEST_SIGMA_DEG = 30
GREATEST_RANGE_NM = 500
_HIGHEST_AERIAL_FT = 40_000

_FIST_DEG = 8  # at arm's length, by the US Coast Guard Addendum, appendix I
# One angle alone is taken to be good to a quarter of itself, and no better than half a degree: assumptions.
_LONE_ANGLE_SHARE = 0.25
_LONE_ANGLE_LEAST_DEG = 0.5

# The classes of direction finder. Each one's accuracy is taken as a standard deviation, as SAROPS takes 2°.
_SIGMA_OF_CLASS_DEG = {"a": 2.0, "b": 5.0, "c": 10.0}

_VHF_NM_PER_ROOT_FT = 1.23
_CALLER_AERIAL_FT = 50  # an assumption: a yacht's masthead

# Between the ends of 2..4, 2 to 4 or 2-4.
_BETWEEN_ENDS = re.compile(r"\s*\.\.\s*|\s+to\s+|(?<=[\d°])\s*-\s*(?=\d)")
_DEGREES = re.compile(r"\s*(?:°|deg(?:rees?)?)$")
_FISTS = re.compile(r"\s*fists?$")
_FRACTION = re.compile(r"(?P<above>-?\d)[/⁄](?P<below>[1-9])")
_HEIGHT = re.compile(r"[\d.,]+\s*(?:ft|feet)")


def parse_elevation(text: str) -> tuple[float, float]:
    """Read a flare's least and greatest angle above the horizon, in degrees or fists, and return degrees.

    >>> parse_elevation("-4..-2"), parse_elevation("1/2 to 1 fist"), parse_elevation("4")
    ((-4.0, -2.0), (4.0, 8.0), (3.0, 5.0))
    """
    ends = _BETWEEN_ENDS.split(plain(text).lower())
    if len(ends) > 2:
        raise InputError(f"write '{text:.40}' as LOW..HIGH, such as 2..4 or 1/2..1 fist")

    is_in_fists = bool(_FISTS.search(ends[-1]))
    low_deg = _angle_deg(ends[0], is_in_fists)
    high_deg = _angle_deg(ends[-1], is_in_fists)
    if high_deg < low_deg:
        raise InputError(f"in '{text:.40}', the lower angle must come first")
    if len(ends) == 2:
        return low_deg, high_deg

    spread_deg = max(_LONE_ANGLE_SHARE * abs(low_deg), _LONE_ANGLE_LEAST_DEG)
    return max(low_deg - spread_deg, -STEEPEST_DEG), min(high_deg + spread_deg, STEEPEST_DEG)


def _angle_deg(text: str, is_in_fists: bool) -> float:
    """Read one angle. `is_in_fists` gives its unit if it names none."""
    number = _FISTS.sub("", text)
    if _DEGREES.search(text) or (number == text and not is_in_fists):
        return parse_number(_DEGREES.sub("", text), -STEEPEST_DEG, STEEPEST_DEG)

    fraction = _FRACTION.fullmatch(number)
    if fraction:
        return _FIST_DEG * int(fraction["above"]) / int(fraction["below"])
    most_fists = STEEPEST_DEG // _FIST_DEG
    return _FIST_DEG * parse_number(number, -most_fists, most_fists)


def parse_bearing_error(text: str) -> float | None:
    """Read a direction finder's standard deviation in degrees, or its class. A blank is None.

    >>> parse_bearing_error("class B"), parse_bearing_error("±3°")
    (5.0, 3.0)
    """
    words = plain(text).lower().removeprefix("class").removeprefix("±").strip()
    if not words:
        return None
    if words in _SIGMA_OF_CLASS_DEG:
        return _SIGMA_OF_CLASS_DEG[words]
    if words.isalpha():
        raise InputError(f"'{text:.20}' is neither a number of degrees nor the class A, B or C")
    return parse_number(_DEGREES.sub("", words), LEAST_SIGMA_DEG, LARGEST_SIGMA_DEG)


def parse_radio_range(text: str) -> tuple[float, float] | None:
    """Read a station's least and greatest range in NM, the greatest alone, or its aerial's height in feet.

    A blank is None.

    >>> parse_radio_range("5..30"), parse_radio_range("30"), parse_radio_range("400 ft")
    ((5.0, 30.0), (0.0, 30.0), (0.0, 33.0))
    """
    words = plain(text).lower()
    if not words:
        return None
    if _HEIGHT.fullmatch(words):
        return 0.0, vhf_horizon_nm(parse_amount(words, 0, _HIGHEST_AERIAL_FT, "ft"))
    if re.search(r"\d\s*(?:m|metres|meters)$", words):
        raise InputError(f"'{text:.20}' may be a height or a range: give a height in ft, or a range in NM")

    *nearer, farther = _BETWEEN_ENDS.split(words, maxsplit=1)
    greatest_nm = parse_amount(farther, 0, GREATEST_RANGE_NM, "NM")
    least_nm = 0.0
    if nearer:
        # In "5..30 km", the unit is that of both ends.
        unit = farther.lstrip("0123456789., ")
        least = nearer[0] if nearer[0][-1:].isalpha() else f"{nearer[0]} {unit}"
        least_nm = parse_amount(least, 0, GREATEST_RANGE_NM, "NM")
    if least_nm >= greatest_nm:
        raise InputError(f"in '{text:.40}', the greatest range must be above the least")
    return least_nm, greatest_nm


def vhf_horizon_nm(aerial_ft: float) -> float:
    """Return, to the nearest mile, how far an aerial at this height hears a small craft's VHF radio."""
    return float(round(_VHF_NM_PER_ROOT_FT * (math.sqrt(aerial_ft) + math.sqrt(_CALLER_AERIAL_FT))))
