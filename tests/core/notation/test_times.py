from contextlib import suppress
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from survsearch import InputError
from survsearch.errors import AmbiguousInput
from survsearch.notation.times import format_group, format_iso, parse_near, parse_time

SPELLINGS = (
    "121830Z DEC 26", "121930A DEC 26", "121330R DEC 2026", "2026-12-12T18:30Z", "2026-12-12 20:30+02:00",
    "12 Dec 2026 18:30 UTC", "12.12.2026 18:30", "Dec 12, 2026 6:30 PM", "2026/12/12 1830",
)  # fmt: skip


@pytest.mark.parametrize("text", SPELLINGS)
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


@given(st.sampled_from(SPELLINGS), st.integers(0, 22), st.text("0123456789 .,-+:/ZTDEC²٣", max_size=3))
def test_a_mistyped_time_is_read_within_range_or_refused(text, place, typed):
    with suppress(InputError):
        moment = parse_time(text[:place] + typed + text[place + 1 :])
        assert moment.tzinfo is UTC and 1899 <= moment.year <= 2200


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("40 minutes ago", "09 23:50"),
        ("0010", "10 00:10"),
        ("2350Z", "09 23:50"),
        ("in 1 h 30 min", "10 02:00"),
        ("now", "10 00:30"),
        ("081830Z", "08 18:30"),
    ],
)
def test_times_near_now(text, expected):
    assert f"{parse_near(text, datetime(2026, 6, 10, 0, 30, tzinfo=UTC)):%d %H:%M}" == expected
