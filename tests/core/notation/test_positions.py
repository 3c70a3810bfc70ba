from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from survsearch import InputError, parse_position
from survsearch.notation.positions import format_position


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("36-18.1N/075-39.9W", (36 + 18.1 / 60, -75 - 39.9 / 60)),
        ("38° 10.1532'N 018° 33.3832'E", (38 + 10.1532 / 60, 18 + 33.3832 / 60)),
        ("N30* 25.527' W087* 12.5'", (30 + 25.527 / 60, -87 - 12.5 / 60)),
        ("33°51′36″S 151°12′36″E", (-33.86, 151.21)),
        ("60°30,0’N 004°45,0’E", (60.5, 4.75)),
        ("-33.86, 151.21", (-33.86, 151.21)),
        ("60,5 4,75", (60.5, 4.75)),
        ("−0.5; −0.25", (-0.5, -0.25)),
        ("004-45.0E 60-30.0N", (60.5, 4.75)),
        ("3618.0N 07539.0W", (36.3, -75.65)),
    ],
)
def test_positions_as_planners_type_them(text, expected):
    assert parse_position(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("60-75.0N/004-10.0E", "below 60"),
        ("151.2, -33.9", "swapped"),
        ("60,5", "one number or two"),
        ("60.5N 4.7N", "E or W"),
        ("-60.5N 4.7E", "one sign"),
        ("60-30.5-20N/004-10E", "only the last part"),
        ("60 30 4 45", "not clear"),
    ],
)
def test_unclear_or_impossible_positions_are_refused(text, reason):
    with pytest.raises(InputError, match=reason):
        parse_position(text)


@given(st.floats(-90, 90), st.floats(-180, 180), st.integers(0, 3))
def test_a_printed_position_reads_back(latitude, longitude, decimals):
    printed = format_position(latitude, longitude, decimals)
    assert "-60" not in printed
    assert parse_position(printed) == pytest.approx((latitude, longitude), abs=0.5001 / 60 / 10**decimals)


def test_rounding_carries_into_the_degrees():
    assert format_position(59.99999, -4.99999) == "60-00.0N/005-00.0W"


@given(st.text("0123456789 .,-+:/°'\"NSEW²٣", max_size=30))
def test_any_text_is_read_within_range_or_refused(text):
    with suppress(InputError):
        latitude, longitude = parse_position(text)
        assert abs(latitude) <= 90 and abs(longitude) <= 180
