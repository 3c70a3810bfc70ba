"""Invented files, each with a quirk of some public file, specification or habit."""

import csv

import numpy as np
import pytest

from survsearch.drift.forcing import parse_reading
from survsearch.errors import AmbiguousInput, InputError
from survsearch.notation.numbers import parse_amount
from survsearch.notation.positions import parse_position
from survsearch.notation.times import parse_near, parse_time
from survsearch.readers.decode.field import Region
from survsearch.readers.inquiry import Inquiry
from survsearch.readers.tracks import read_tracks
from survsearch.readers.weather import constant_or_files, read_forcing
from tests.reference import DATA

FILES = DATA / "files"
JUNE, SEPTEMBER, DECEMBER = "2026-06-15T00:00", "2026-09-14T06:00", "2026-12-12T00:00"
NORTHWARD = (JUNE, [45, -20], [[45.03, -20]])
HEBRIDES = (SEPTEMBER, [57.9, -9.6], [[57.95, -9.5]])

# The first time, the first track's first position, and each track's last.
TRACKS = {
    **dict.fromkeys(
        [
            "two_time_variables.nc",
            "erddap_units_row.csv",
            "ais_danish_91.csv",
            "time_in_coordinates.geojson",
            "ais_marinecadastre.csv",
            "ais_pos_timestamp.csv",
            "spotter_epoch_time.csv",
            "spotter_api.json",
            "ndbc_drift.txt",
            "track.nmea",
            "track.igc",
            "ok_flightradar24.csv",
        ],
        NORTHWARD,
    ),
    **dict.fromkeys(
        [
            "two_buoys_rowsize.nc",
            "two_buoys_platform.csv",
            "two_buoys_folders.kml",
            "two_buoys_same_times.csv",
        ],
        (JUNE, [45, -20], [[45.03, -20], [46.03, -20]]),
    ),
    **dict.fromkeys(
        ["two_buoys.kml", "two_buoys.gpx", "two_buoys.csv", "two_buoys_feature_id.geojson"],
        (DECEMBER, [58, -10], [[58.02, -9.98], [58.52, -9.98]]),
    ),
    **dict.fromkeys(
        [
            "t-ais-91.csv",
            "t-hemisphere-col.csv",
            "t-lon-sign-note2.csv",
            "t-nmea.csv",
            "t-split-dm.csv",
            "t-split-dm2.csv",
            "t-split-merged.csv",
            "t-two-times.csv",
            "t-units-row-west.csv",
            "t-units-row.csv",
            "t-zero-fix.csv",
        ],
        HEBRIDES,
    ),
    "gnome_particles.nc": (JUNE, [45, -20], [[45.02, -20], [45.12, -20]]),
    "ok_track_across_180.gpx": (JUNE, [-20, 179.97], [[-20, -179.97]]),
    "t-buoy-no.csv": (*HEBRIDES[:2], [[57.95, -9.5], [58.35, -8.9]]),
    "t-date-heure.xlsx": ("2026-09-14T22:00", *HEBRIDES[1:]),
    "t-date-hhmm.xlsx": ("2026-09-14T22:00", *HEBRIDES[1:]),
    "t-hemisphere-col-aus.csv": (SEPTEMBER, [-33.9, 151.6], [[-33.95, 151.7]]),
    "t-12h-col.csv": ("2026-09-14T11:00", [36.3, -75.6], [[36.4, -75.4]]),
    "t-hidden-sheet.xlsx": (SEPTEMBER, [58.9, -9.6], [[58.95, -9.5]]),
    "t-mez.csv": ("2026-09-14T04:00", [54.9, 7.6], [[54.95, 7.7]]),
    "t-utc95.csv": ("2026-09-13T20:30", [-35.9, 136.6], [[-35.95, 136.7]]),
    "t-yymmdd.csv": ("2026-09-14T23:00", [34.9, 140.6], [[34.95, 140.7]]),
    "t-zone-col.csv": ("2026-09-13T20:00", [-33.9, 151.6], [[-33.95, 151.7]]),
    "time_h.csv": ("2026-12-12T18:30", [58, -10], [[58.1, -10]]),
    "header_minus.csv": ("2026-12-12T17:00", [58, -10], [[58.1, -10]]),
    "header_spaces.csv": ("2026-12-12T02:00", [58, -10], [[58.1, -10]]),
    "cf_erddap_units_row.csv": (DECEMBER, [58, -10], [[58.1, -10]]),
}


@pytest.mark.parametrize("name", TRACKS)
def test_tracks(name):
    tracks, (start, first, lasts) = read_tracks(FILES / name), TRACKS[name]
    places = np.stack([tracks.latitude, tracks.longitude], axis=-1)
    assert str(tracks.time[0]).startswith(start) and places[0, 0] == pytest.approx(first)
    assert places[:, -1] == pytest.approx(np.array(lasts))


@pytest.mark.parametrize("name", ["k-folders.kml", "j-rowid.geojson"])
def test_named_points_are_separate_buoys(name):
    assert read_tracks(FILES / name).names == ("Buoy 0", "Buoy 1")


@pytest.mark.parametrize(
    ("name", "note"), [("fix_zero_zero.csv", "0N 0E"), ("fix_spike.gpx", "impossibly far")]
)
def test_an_impossible_fix_is_skipped_and_said(name, note):
    tracks = read_tracks(FILES / name)
    assert 45 <= tracks.latitude.min() < tracks.latitude.max() < 45.07 and note in tracks.notes[0]


def test_a_backward_run_keeps_its_track():
    assert read_tracks(FILES / "opendrift_backward.nc").latitude[0, 1:] == pytest.approx([45.2, 45.1, 45])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("route_creation_times.gpx", "it is a route"),
        ("route_no_times.gpx", "no position with a time"),
        ("parcels.zarr", "Zarr, which must be saved as NetCDF"),
        ("wind_ok.grb2", "a forecast, not tracks"),
        ("smoc_total.nc", "a forecast, not tracks"),
    ],
)
def test_what_is_no_track_is_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        read_tracks(FILES / name)


@pytest.mark.parametrize(
    ("name", "answers"),
    [("t-degW-neg.csv", {"longitude_sign": "signed"}), ("t-local-time.csv", {"zone": "Europe/London"})],
)
def test_a_question_about_tracks_has_an_answer(name, answers):
    with pytest.raises(AmbiguousInput) as asked:
        read_tracks(FILES / name)
    tracks = read_tracks(FILES / name, answers=answers)
    assert asked.value.option in answers and tracks.longitude[0, 0] == -9.6
    assert str(tracks.time[0])[11:13] == ("05" if "zone" in answers else "06")


BISCAY, ROCKALL = ((45, -20), "2026-06-15T06:00"), ((58, -10), "2026-12-12T06:00")
TABLE = ((58, -10), SEPTEMBER)


def alike(names, *expected):
    return dict.fromkeys(names.split(), expected)


# The kind, the place and time, and the direction and knots there.
WEATHER = {
    **alike(
        """ecmwf_one_run.nc lambert_81km.grb2 one_point.grb2 era5_download.zip cut_short.grb2 ndbc.txt
        wind_speed_direction.nc wind_stress_equivalent.nc ok_era5_valid_time.nc ok_ecmwf_table128.grb""",
        "wind", BISCAY, 270, 9.7,
    ),
    **alike(
        """ecmwf_sve_svn.grb2 hfradar_fill0.nc roms_staggered.nc croco_pm_pn.nc units_in_long_name.nc
        current_depth_1m.grb2 ok_current_leading_byte.grb current_hole_in_time.nc""",
        "current", BISCAY, 90, 0.6,
    ),
    **alike(
        """wind_ok.grb2 polar_stereographic.grb2 projected_x_first.nc harmonie_table_253.grb long_header.nc
        latitude_by_units.nc grid_mapping_only.nc speed_and_direction.nc since_UTC+9.nc""",
        "wind", ROCKALL, 270, 19.4,
    ),
    **alike(
        "lambert_control.grb2 lambert_alternating_rows.grb2 lambert_north_to_south.grb2",
        "wind", ((57, -11), ROCKALL[1]), 270, 13.6,
    ),
    **alike("current_depth_0.grb2 current_sve_svn.grb2", "current", ROCKALL, 90, 1),
    **alike("open_meteo.csv open_meteo_renamed.csv", "wind", BISCAY, 10, 9.7),
    **alike("w-0to360.csv w-both2.csv", "wind", TABLE, 240, 20),
    **alike("w-rel-to.csv w-footer.csv", "wind", TABLE, 240, 10),
    **alike("w-blank.csv w-calm.csv", "wind", TABLE, 225, 10),
    **alike("w-unit-col.csv w-title-unit.csv w-fullwidth2.csv w-units-row.csv", "wind", TABLE, 240, 19.4),
    **alike("c-from-north.csv c-two-sheets.xlsx", "current", TABLE, 10, 0.5),
    "w-log.csv": ("wind", TABLE, 240, 30.1),
    "w-bft.csv": ("wind", TABLE, 225, 23.9),
    "w-mph.csv": ("wind", TABLE, 225, 17.4),
    "w-naive-local.csv": ("wind", (TABLE[0], "2026-09-13T20:00"), 240, 10),
    "w-openmeteo.csv": ("wind", (TABLE[0], "2026-09-14T05:00"), 240, 16.2),
    "wind_one_blank.csv": ("wind", BISCAY, 270, 10),
    "two_runs_joined.grb2": ("wind", BISCAY, 270, 11.7),
    "hfradar_qc_flags.nc": ("current", BISCAY, 90, 0.4),
    "current_speed_direction.grb": ("current", BISCAY, 90, 1),
    "smoc_total.nc": ("current", BISCAY, 90, 1.2),
    "daily_mean_current.nc": ("current", ((50, -2.5), BISCAY[1]), 90, 0.1),
    "time_hour_only.nc": ("current", (BISCAY[0], "2026-06-15T12:00"), 90, 0.5),
    "ok_time_offset.nc": ("current", (BISCAY[0], "2026-06-15T12:00"), 90, 0.4),
    "ok_tidal_15min.grb2": ("current", (BISCAY[0], "2026-06-15T00:45"), 90, 0.9),
}  # fmt: skip
# Each is a question without these answers.
ANSWERED = {
    "current_lst_ldt.csv": ({"zone": "UTC-3"}, "current", BISCAY, 30, 1),
    "coops_current_metric.csv": ({"units": "cm/s"}, "current", BISCAY, 90, 0.2),
    "coops_wind.csv": ({"units": "m/s"}, "wind", BISCAY, 270, 9.7),
    "coops_prediction.csv": ({"units": "knots", "zone": "UTC"}, "current", BISCAY, 230, 1),
    "wind_magnetic.csv": ({"variation": "10W"}, "wind", BISCAY, 260, 10),
    "cf_wind_magnetic.csv": ({"variation": "3E"}, "wind", ROCKALL, 273, 10),
    "w-magnetic.csv": ({"variation": "0"}, "wind", TABLE, 240, 10),
    "scalar_850hPa.nc": ({"isobaricInhPa": "1"}, "wind", ROCKALL, 270, 48.6),
}


def read(name, kind, where, answers=()):
    moment = parse_time(where[1])
    inquiry = Inquiry({f"{kind}_{option}": choice for option, choice in dict(answers).items()}, kind)
    forcing = read_forcing(
        [FILES / name],
        kind,
        Region(*where[0], 25, moment.timestamp(), moment.timestamp() + 6 * 3600),
        inquiry,
    )
    reading = forcing.reading_at(moment, *where[0])
    return forcing, (round(reading.direction_deg), reading.speed_kn)


@pytest.mark.parametrize("name", WEATHER)
def test_weather(name):
    kind, where, *expected = WEATHER[name]
    assert read(name, kind, where)[1] == tuple(expected)


@pytest.mark.parametrize("name", ANSWERED)
def test_a_question_about_weather_has_an_answer(name):
    answers, kind, where, *expected = ANSWERED[name]
    with pytest.raises(AmbiguousInput):
        read(name, kind, where)
    assert read(name, kind, where, answers)[1] == tuple(expected)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("daily_mean_current.nc", "no tidal stream"),
        ("current_hole_in_time.nc", "gap of 119 hours"),
        ("hfradar_qc_flags.nc", "flagged as bad"),
        ("cut_short.grb2", "cut short"),
        ("one_point.grb2", "one point"),
        ("wind_one_blank.csv", "Skipped 1 row"),
        ("w-0to360.csv", "read as knots"),
        ("w-both2.csv", "not read: set, drift"),
    ],
)
def test_what_was_skipped_or_assumed_is_said(name, words):
    assert words in " ".join(read(name, *WEATHER[name][:2])[0].all_notes)


@pytest.mark.parametrize(
    ("name", "kind", "cause"),
    [
        ("scalar_depth_200m.nc", "current", "at depth 200 m"),
        ("current_at_sea_floor.nc", "current", "no current at the surface"),
        ("ensemble_spread.grb2", "wind", "the spread"),
        ("w-title-unit.csv", "current", "may not be the current's"),
        ("open_meteo.csv", "current", "no header row names the direction and speed of the current"),
    ],
)
def test_the_wrong_thing_is_not_taken(name, kind, cause):
    with pytest.raises(InputError, match=cause):
        read(name, kind, ROCKALL)


def test_a_zone_after_since_is_applied():
    assert (
        read("since_UTC+9.nc", "wind", (ROCKALL[0], DECEMBER))[0].times_s()[0]
        == parse_time(DECEMBER).timestamp()
    )


def typed_rows():
    with (FILES / "typed.csv").open(encoding="utf-8") as stream:
        return [row[:3] for row in list(csv.reader(stream))[1:]]


def understood(kind, text):
    if kind == "time":
        return f"{parse_near(text, parse_time(SEPTEMBER)):%Y-%m-%d %H:%M}"
    if kind == "number":
        return [parse_amount(text, 0, 100, "NM" if "NM" in text else "hours")]
    if kind == "position":
        return list(parse_position(text))
    reading = parse_reading(text, kind)
    return [reading.direction_deg, reading.speed_kn]


@pytest.mark.parametrize(("kind", "text", "right"), typed_rows(), ids=range(len(typed_rows())))
def test_what_is_typed(kind, text, right):
    if right.startswith("ask"):
        with pytest.raises(InputError):
            understood(kind, text)
    elif right.startswith("warn"):
        assert "unlikely" in constant_or_files([text], kind).cautions[0]
    elif kind == "time":
        assert understood(kind, text) == ("2026-09-14 14:30" if "nearest" in right else right)
    else:
        assert understood(kind, text) == pytest.approx(list(map(float, right.split())), rel=2e-4)


def test_thousandths_of_a_minute_and_spans_of_time():
    for text in ("36 18 050N 075 39 025W", "36°18'050N 75°39'025W"):
        assert parse_position(text) == pytest.approx((36.30083, -75.65042), abs=1e-5)
    for text in ("2026-12-12 1830-1930", "2026-12-12 0830-0930"):
        with pytest.raises(InputError, match="span"):
            parse_time(text)
