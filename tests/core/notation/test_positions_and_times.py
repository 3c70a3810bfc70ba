from contextlib import suppress
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from survsearch import InputError, parse_position
from survsearch.drift.forcing import parse_reading
from survsearch.errors import AmbiguousInput
from survsearch.notation.numbers import figure, parse_number, percent
from survsearch.notation.positions import format_position
from survsearch.notation.times import HOUR, format_group, format_iso, parse_time
from survsearch.sea.daylight import day_and_night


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


@pytest.mark.parametrize(
    "text",
    [
        *(
            "121830Z DEC 26",
            "121930A DEC 26",
            "121330R DEC 2026",
            "2026-12-12T18:30Z",
            "2026-12-12 20:30+02:00",
        ),
        *("12 Dec 2026 18:30 UTC", "12.12.2026 18:30", "Dec 12, 2026 6:30 PM", "2026/12/12 1830"),
    ],
)
def test_times_as_planners_type_them(text):
    assert parse_time(text) == datetime(2026, 12, 12, 18, 30, tzinfo=UTC)


def test_an_ambiguous_date_is_asked_about():
    with pytest.raises(AmbiguousInput, match="3 April 2026 or 4 March 2026"):
        parse_time("03/04/2026 10:00")
    assert parse_time("03/04/2026 10:00", "mdy").month == 3


@pytest.mark.parametrize("text", ["311200Z FEB 26", "121830J DEC 26", "2026-12-12", "12 Dec 2026 18:30 CST"])
def test_impossible_times_are_refused(text):
    with pytest.raises(InputError, match="time '"):
        parse_time(text)


@given(st.datetimes(datetime(1971, 1, 1), datetime(2068, 1, 1), timezones=st.just(UTC)))
def test_a_printed_time_reads_back(moment):
    moment = moment.replace(second=0, microsecond=0)
    assert parse_time(format_group(moment)) == parse_time(format_iso(moment)) == moment


@given(st.text("0123456789 .,-+:/°'\"NSEWZTDEC²٣", max_size=30))
def test_any_text_is_read_within_range_or_refused(text):
    with suppress(InputError):
        latitude, longitude = parse_position(text)
        assert abs(latitude) <= 90 and abs(longitude) <= 180
    with suppress(InputError):
        assert parse_time(text).utcoffset() == 0 * HOUR


def test_numbers_take_either_mark_and_no_groups():
    assert parse_number("0,5") == parse_number("0.5") == 0.5
    assert parse_number("1,250", 0, 100) == 1.25
    for text in ("1,250", "1.250,5", "1 250", "nan", ""):
        with pytest.raises(InputError):
            parse_number(text)


def test_rounding_never_makes_a_chance_certain():
    assert (percent(0.99999), percent(1e-6), figure(0.99999)) == ("> 99.9 %", "< 0.1 %", "1.00")


def test_wind_as_planners_type_it():
    assert parse_reading("225T/35KTS", "wind") == parse_reading("SW 35", "wind")
    with pytest.raises(InputError, match="out of range"):
        parse_reading("400/10", "wind")


def test_daylight_matches_the_almanac():
    # Greenwich at midsummer: sunrise 03:43 and sunset 20:21 UTC.
    midnight = datetime(2026, 6, 21, tzinfo=UTC)
    [(rise, fall)] = [span[:2] for span in day_and_night(51.48, 0, midnight, midnight + 24 * HOUR) if span[2]]
    assert (f"{rise:%H:%M}", f"{fall:%H:%M}") == ("03:45", "20:20")
    winter = datetime(2026, 12, 21, tzinfo=UTC)
    assert [span[2] for span in day_and_night(78, 15, winter, winter + 24 * HOUR)] == [False]
