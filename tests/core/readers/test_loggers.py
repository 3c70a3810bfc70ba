"""NMEA and IGC logs: which positions are measurements, and on which day each was taken."""

import pytest

from survsearch import InputError, parse_position, read_tracks
from survsearch.readers.decode.loggers import igc_rows, nmea_rows
from survsearch.readers.inquiry import Inquiry
from tests.reference import DATA

PLACE = "5000.000,N,00500.000,W"


def rmc(clock, day=14, status="A", ending=""):
    return f"$GPRMC,{clock},{status},{PLACE},1.0,90.0,{day}0926,,{ending}"


def gga(clock, quality=1):
    return f"$GPGGA,{clock},{PLACE},{quality},08,1.0,1.0,M,50.0,M,,"


def gll(clock, ending):
    return f"$GPGLL,{PLACE},{clock},{ending}"


def gns(clock, modes, ending=""):
    return f"$GNGNS,{clock},{PLACE},{modes},08,1.0,1.0,50.0,,{ending}"


def times(*lines, reader=nmea_rows):
    """Return the day and the time of each fix, like "14 12:00"."""
    _, *rows = reader("\n".join(lines), Inquiry()).read()
    return [cells[0][8:16] for _, cells in rows]


VOID = [
    *(gga("121000", quality) for quality in (0, 6, 7, 8)),
    rmc("121000", status="V"),
    *(rmc("121000", ending=f",{mode}") for mode in "NEMS"),
    rmc("121000", ending=",A,U"),
    gll("121000", "V"),
    *(gll("121000", f"A,{mode}") for mode in "NEMS"),
    *(gns("121000", modes) for modes in ("N", "NN", "EN", "MM", "SSS")),
    gns("121000", "AA", ",U"),
]
MEASURED = [
    *(gga("121000", quality) for quality in (1, 2, 3, 4, 5, 9)),
    *(rmc("121000", ending=f",{mode}") for mode in "ADFRP"),
    *(rmc("121000", ending=f",A,{status}") for status in "SCV"),
    gll("121000", "A"),
    gll("121000", "A,D"),
    gns("121000", "NA"),
    gns("121000", "AN", ",V"),
]


@pytest.mark.parametrize("void", VOID)
def test_a_void_sentence_is_skipped_with_the_others_of_its_second(void):
    good = gga("121000.00").replace("$GP", "$GL")
    for lines in ([void], [void, good], [good, void], [good, gga("120959", 0), void]):
        assert times(rmc("120000"), *lines, rmc("122000")) == ["14 12:00", "14 12:20"]
    with pytest.raises(InputError, match="not measured"):
        parse_position(void)


@pytest.mark.parametrize("measured", MEASURED)
def test_a_measured_position_is_kept(measured):
    assert times(rmc("120000"), measured) == ["14 12:00", "14 12:10"]
    assert parse_position(measured) == (50, -5)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (
            [gga("235900"), rmc("235900"), gga("000100"), rmc("000200", 15)],
            ["14 23:59", "15 00:01", "15 00:02"],
        ),
        ([gga("120000"), rmc("120000"), gga("120000"), rmc("120000", 15)], ["14 12:00", "15 12:00"]),
        ([rmc("130000"), gga("150000"), rmc("150000", 17)], ["14 13:00", "17 15:00"]),
        ([rmc("130000"), gga("120000"), "$GPZDA,120000,15,09,2026,00,00"], ["14 13:00", "15 12:00"]),
        (
            [rmc("130000"), gga("130100"), gga("140000"), gga("145900"), rmc("150000", 16)],
            ["14 13:00", "14 13:01", "16 14:59", "16 15:00"],
        ),
        ([rmc("130000"), rmc("000012", 20, "V"), gga("131000")], ["14 13:00", "14 13:10"]),
    ],
)
def test_dates_across_midnight_and_gaps(lines, expected):
    assert times(*lines) == expected


def igc(*fixes):
    records = [f"B{clock}5000000N00500000W{validity}0010000100" for clock, validity in map(str.split, fixes)]
    return times("AXXX001", "HFDTE140926", *records, reader=igc_rows)


def test_igc_dates_start_at_the_first_valid_fix_and_pass_midnight():
    assert igc("235900 V", "000100 A") == ["14 00:01"]
    assert igc("235900 A", "000000 V", "000100 A") == ["14 23:59", "15 00:01"]
    with pytest.raises(InputError, match="every position is marked V"):
        igc("120000 V")


@pytest.mark.parametrize(
    ("name", "n_fixes"),
    [("buoy_dead_reckoned.nmea", 7), ("buoy_long_gap.nmea", 13), ("track_void_fixes.igc", 7)],
)
def test_whole_logs(name, n_fixes):
    tracks = read_tracks(DATA / "misread" / name)
    assert len(tracks.time) == n_fixes
    assert any("Skipped" in note for note in tracks.notes) == (n_fixes == 7)
