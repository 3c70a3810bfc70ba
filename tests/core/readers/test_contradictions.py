"""Words that disagree with one another, or that change the meaning of a cell from outside it."""

import pytest

from survsearch import InputError, Problem, Searcher, parse_position, read_tracks, solve
from survsearch.drift.forcing import parse_reading
from survsearch.notation.dates import settle_date_order
from survsearch.notation.times import format_iso, parse_time
from survsearch.readers.decode.field import Region
from survsearch.readers.decode.rows import Rows
from survsearch.readers.identify.headers import header_of, role_of
from survsearch.readers.inquiry import Inquiry
from survsearch.readers.weather import read_forcing


@pytest.mark.parametrize(
    "text",
    [
        "011200Z JUL 26 Europe/Oslo",
        "011200A JUL 26 (Europe/Oslo)",
        "2026-07-01 12:00+01:00 Europe/Oslo",
        "2026-07-01T12:00Z[Europe/Oslo]",
        "1 Jul 2026 12:00 CET Europe/Oslo",
        "2026-07-01 12:00 Europe/London Europe/Oslo",
        "2026-07-01 12:00:00 +0100 CEST",
        "2026-07-01 12:00+02:00 (UTC)",
        "12:00Z 01-Jul-2026 CEST",
    ],
)
def test_two_zones_that_disagree_are_refused(text):
    with pytest.raises(InputError, match="two zones that disagree"):
        parse_time(text)


@pytest.mark.parametrize(
    "text",
    [
        "011200B JUL 26 Europe/Oslo",
        "2026-07-01T12:00+02:00[Europe/Oslo]",
        "2026-07-01 12:00:00 +0200 CEST",
        "2026-07-01 12:00:00 +0200 CAT",
        "1 Jul 2026 12:00 pm Europe/Oslo",
        "12:00 01-Jul-2026 CEST",
        "1 Jul 2026 5:00 am -05:00",
    ],
)
def test_zones_that_agree_are_read(text):
    assert format_iso(parse_time(text)) == "2026-07-01T10:00:00Z"


@pytest.mark.parametrize(
    "text",
    [
        "1 Jul 2026 10:00 am - 11:00",
        "2026-07-01 10 am-11",
        "10:00-11:00 1 Jul 2026",
        "0001-01-01 00:00 Europe/Oslo",
        "011200Z JUL 26 CEST",
        "2026-07-01 12:00Z +02:00",
    ],
)
def test_spans_and_other_impossible_times_are_refused(text):
    with pytest.raises(InputError):
        parse_time(text)


@pytest.fixture
def table(tmp_path):
    def write(text):
        path = tmp_path / "table.csv"
        path.write_text(text.replace("|", "\n"))
        return path

    return write


def track(head, ending=""):
    return f"{head}|2026-07-01 12:00{ending},45,-20|2026-07-01 13:00{ending},45.01,-20"


@pytest.mark.parametrize(
    "text",
    [
        track("time (UTC),lat,lon", "+02:00"),
        track("time (Europe/Oslo),lat,lon", "Z"),
        track("Times are CEST|time,lat,lon", "Z"),
        track("Times are CEST|time (UTC),lat,lon"),
        track("time,zone,lat,lon", "Z,CEST"),
        track("time (UTC),zone,lat,lon", ",CEST"),
        "Times are CEST|time (hours since 2026-07-01 00:00 UTC),lat,lon|12,45,-20|13,45.01,-20",
    ],
)
def test_a_table_that_names_two_zones_is_refused(table, text):
    with pytest.raises(InputError, match=r"two zones|several zones"):
        read_tracks(table(text))


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        (track("Times are CEST|time (Europe/Oslo),lat,lon"), {}),
        (track("time (CEST),lat,lon", "+02:00"), {}),
        (track("time (UTC),lat,lon", "+02:00"), {"zone_of_rows": "rows"}),
        ("Times are CEST|time (hours since 2026-07-01),lat,lon|12,45,-20|13,45.01,-20", {}),
        ("Times are CEST|time,lat,lon|1782900000,45,-20|1782903600,45.01,-20", {}),
    ],
)
def test_a_table_whose_zone_is_settled_is_read(table, text, answers):
    assert str(read_tracks(table(text), answers=answers).time[0]).startswith("2026-07-01T10:00")


def wind(path, inquiry=None):
    return read_forcing([path], "wind", Region(45, -20, 60, -2e9, 7e9), inquiry or Inquiry())


@pytest.mark.parametrize(
    ("head", "cell", "direction_deg", "speed_kn"),
    [
        ("Wind in m/s|time,wind", "270/10", 270, 19.44),
        ("Wind in m/s|time,wind", "SW 10", 225, 19.44),
        ("Wind in m/s|time,wind", "270/10 kn", 270, 10),
        ("Wind direction is toward|time,wind", "270/10", 90, 10),
        ("Wind direction is toward|time,wind", "toward 270/10", 90, 10),
    ],
)
def test_a_wind_in_one_cell_heeds_the_title(table, head, cell, direction_deg, speed_kn):
    reading = wind(table(f"{head}|2026-07-01 12:00Z,{cell}|2026-07-01 13:00Z,{cell}")).readings[0]
    assert (reading.direction_deg, reading.speed_kn) == pytest.approx((direction_deg, speed_kn), abs=0.05)


def test_a_magnetic_wind_in_one_cell_is_refused(table):
    with pytest.raises(InputError, match="magnetic"):
        wind(table("Directions are magnetic|time,wind|2026-07-01 12:00Z,270/10|2026-07-01 13:00Z,270/10"))


def test_a_sign_beside_a_hemisphere_and_a_force_over_the_limit_are_refused():
    with pytest.raises(InputError, match="one sign or one hemisphere"):
        parse_position("-57NE9")
    with pytest.raises(InputError, match="force 9"):
        parse_reading("090/F9", "current")


def test_what_contradicts_itself_settles_nothing():
    assert role_of(header_of("u northward")) == ""
    assert settle_date_order(["03/04/26", "03/04/2026"]) is None


def test_keys_that_are_dropped_are_warned_of():
    inquiry = Inquiry()
    Rows.of_records([{f"key {number}": 0 for number in range(101)}], "record", inquiry)
    assert "only the first 100" in inquiry.doubts[0]


def test_wrong_arguments_are_input_errors():
    problem = Problem(
        paths=[[0]], n_cells=1, probability=[1], value=1, death_rate=0, searchers=[Searcher(budget=1)]
    )
    for name in ("tolerance", "time_limit_s", "progress"):
        with pytest.raises(InputError, match=name):
            solve(problem, **{name: "x"})
    with pytest.raises(InputError, match="NUL"):
        read_tracks("a\0b.csv")


@pytest.mark.parametrize(
    ("head", "cell", "longitude"),
    [
        ("Longitude is west positive|time;position", "45.0, 20.0", -20),
        ("time;position (west positive)", "45.0, 20.0", -20),
        ("time;position (north positive, west negative)", "45.0, -20.0", -20),
        ("Longitude is west positive|time;position", "45N 20E", 20),
        ("time;position", "45.0, 20.0", 20),
    ],
)
def test_a_position_in_one_cell_heeds_the_words_on_its_sign(table, head, cell, longitude):
    tracks = read_tracks(table(f"{head}|2026-07-01 12:00Z;{cell}|2026-07-01 13:00Z;{cell}"))
    assert (tracks.latitude[0, 0], tracks.longitude[0, 0]) == (45, longitude)


def test_a_title_whose_abbreviation_and_offset_disagree_is_refused(table):
    with pytest.raises(InputError, match="several zones"):
        read_tracks(table(track("Times are CEST (UTC+1)|time,lat,lon")))


def test_a_far_station_with_hemisphere_letters_is_warned_of(table):
    inquiry = Inquiry()
    rows = "2026-07-01 12:00Z,30N,40W,270,10|2026-07-01 13:00Z,30N,40W,270,10"
    wind(table(f"time,lat,lon,direction,speed (kn)|{rows}"), inquiry)
    assert any("30-00.0N/040-00.0W" in doubt for doubt in inquiry.doubts)
