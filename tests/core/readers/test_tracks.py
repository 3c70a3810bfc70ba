import gzip
import io
import json
import zipfile
from contextlib import suppress
from datetime import datetime

import netCDF4
import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from survsearch import InputError, read_tracks
from survsearch.allocation.allocation import allocate
from survsearch.errors import AmbiguousInput
from survsearch.operations.new_case import from_tracks
from survsearch.reports.plan_csv import tracks_csv
from tests.builders import LEEWAY_SAMPLES, case_with, write_netcdf
from tests.reference import sample

CLEAN = "id,time,latitude,longitude\nå,2026-04-13T10:00:00Z,60.5,-4.25\nå,2026-04-13T11:00:00Z,60.75,-4.5\n"
TIMES = ("2026-04-13T10:00:00Z", "2026-04-13T11:00:00Z")


def workbook():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (
        ["Drift"],
        [],
        ["Time", "Lat", "Lon"],
        [datetime(2026, 4, 13, 10), 60.5, -4.25],
        [datetime(2026, 4, 13, 11), 60.75, -4.5],
    ):
        book.active.append(row)
    book.save(stream)
    return stream.getvalue()


GPX = f"""<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>
<trkpt lat="60.5" lon="-4.25"><time>{TIMES[0]}</time></trkpt>
<trkpt lat="60.75" lon="-4.5"><time>{TIMES[1]}</time></trkpt>
</trkseg></trk></gpx>"""
KML = f"""<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2"><Placemark><gx:Track>
<when>{TIMES[0]}</when><when>{TIMES[1]}</when>
<gx:coord>-4.25 60.5 0</gx:coord><gx:coord>-4.5 60.75 0</gx:coord>
</gx:Track></Placemark></kml>"""
LINE = {"type": "LineString", "coordinates": [[-4.25, 60.5], [-4.5, 60.75]]}
SAME_TRACK = {
    "clean": CLEAN.encode(),
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "semicolons": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "old line ends": CLEAN.replace("\n", "\r").encode(),
    "title and blanks": ("Buoy log\n\n" + CLEAN.replace("\n", "\r\n,,,\r\n")).encode(),
    "synonyms": CLEAN.replace("id,time,latitude,longitude", "Track ID, Date/Time (UTC) ,LAT,Long").encode(),
    "degrees and minutes": b"date,time,position\n13/04/2026,10:00,60-30.0N/004-15.0W\n"
    b"13/04/2026,11:00,60-45.0N/004-30.0W",
    "an offset in the header": b"time (UTC+2),lat,lon\n13 Apr 2026 12:00,60.5,-4.25\n"
    b"13 Apr 2026 13:00,60.75,-4.5",
    "gzip": gzip.compress(CLEAN.encode()),
    "xlsx": workbook(),
    "gpx": GPX.encode(),
    "kml": KML.encode(),
    "geojson": json.dumps(
        {"type": "Feature", "geometry": LINE, "properties": {"coordTimes": TIMES}}
    ).encode(),
}


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "log").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_tracks(tmp_path / "log", **options)

    return read


@pytest.mark.parametrize("form", SAME_TRACK)
def test_every_way_of_saving_gives_the_same_track(read, form):
    tracks = read(SAME_TRACK[form])
    assert (tracks.latitude.tolist(), tracks.longitude.tolist()) == ([[60.5, 60.75]], [[-4.25, -4.5]])
    assert (tracks.time == np.array([text[:-1] for text in TIMES], "datetime64[s]")).all()


def test_what_is_ambiguous_is_asked(read):
    dates = "time,lat,lon\n03/04/2026 10:00,60,4\n03/04/2026 11:00,60,5"
    with pytest.raises(AmbiguousInput, match=r"log: row 2, time: .*3 April 2026 or 4 March 2026"):
        read(dates)
    assert str(read(dates, date_order="mdy").time[0]).startswith("2026-03-04")
    swapped = CLEAN.replace("60.", "160.")
    with pytest.raises(AmbiguousInput, match="may be swapped"):
        read(swapped)
    assert read(swapped, coordinates="swapped").latitude[0, 0] == -4.25


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("60.75", "north"), "row 3, latitude"),
        (CLEAN.replace(".", ","), "row 2 has more values"),
        (CLEAN.replace("-4.25", "(4.25)"), "row 2, longitude"),
        (CLEAN.encode() + b"\xff", "line 4 has a damaged character"),
        (CLEAN.replace("T11", "T10"), "two places"),
        (CLEAN.replace("time", "time (local)").replace("Z", ""), "times are local"),
        ("a,b\n1,2", "no header row names"),
        ("", "empty"),
        ('<!DOCTYPE x [<!ENTITY a "b">]><gpx>&a;</gpx>', "XML entities"),
        ("[[" * 100_000, "nested too deeply"),
        (gzip.compress(bytes(60_000_000)), "bytes once unpacked"),
        (b"CDF\x01 and then nothing", "damaged"),
    ],
    ids=range(12),
)
def test_a_fault_is_named(read, content, message):
    with pytest.raises(InputError, match=f"^log: .*{message}"):
        read(content)


def test_a_workbook_that_swells_is_refused(read):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(60_000_000))
    with pytest.raises(InputError, match="bytes once unpacked"):
        read(stream.getvalue())


def test_a_false_first_time_is_dropped(read):
    rows = "".join(f"2026-04-13 10:{minute:02}Z,60,4\n" for minute in range(30))
    tracks = read(f"time,lat,lon\n2020-01-01 00:00Z,60,4\n{rows}")
    assert len(tracks.time) == 30 and "clock looks wrong" in tracks.notes[0]


def test_skipped_rows_are_reported(read):
    assert read(CLEAN + "å,2026-04-13T12:00:00Z,,\n").notes == (
        "Skipped 1 row with no time or position, from row 4.",
    )


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
@given(st.sampled_from(list(SAME_TRACK)), st.floats(0, 1), st.integers(0, 8), st.binary(max_size=4))
def test_a_damaged_file_is_read_soundly_or_refused(read, form, where, n_cut, added):
    content = SAME_TRACK[form]
    at = int(where * len(content))
    with suppress(InputError):
        tracks = read(content[:at] + added + content[at + n_cut :])
        assert np.nanmax(np.abs(tracks.latitude)) <= 90 and (np.diff(tracks.time) > np.timedelta64(0)).all()


@pytest.mark.parametrize("fill", [np.nan, -999, 9.969209968386869e36])
def test_netcdf_with_stranding_late_release_and_the_180th_meridian(tmp_path, fill):
    path = write_netcdf(
        tmp_path / "run.nc",
        {
            "time": ("time", [0.0, 1, 2], {"units": "hours since 2026-01-01 00:20"}),
            "lat": ("trajectory time", [[10, 11, fill], [fill, 20, 21]], {"fill": fill}),
            "lon": ("trajectory time", [[179.5, 180.5, fill], [fill, -179, 179]], {"fill": fill}),
            "status": (
                "trajectory time",
                [[0, 2, -999], [-999, 0, 0]],
                {"fill": -999, "flag_values": [0, 1, 2], "flag_meanings": "active missing_data stranded"},
            ),
        },
    )
    tracks = read_tracks(path)
    np.testing.assert_allclose(tracks.longitude, [[179.5, -179.5, -179.5], [np.nan, -179, 179]])
    assert [str(moment)[:16] for moment in tracks.stranded] == ["2026-01-01T01:20", "NaT"]


def test_our_own_tracks_read_back(read):
    sampled = case_with(n_paths=20).sampled
    assert read(tracks_csv(sampled, semicolons=True)).latitude == pytest.approx(sampled.latitude, abs=1e-5)


@pytest.mark.parametrize("name", [*LEEWAY_SAMPLES, "opendrift_1.13_openoil_stranding"])
def test_opendrift_samples_keep_every_position_and_fit_their_grid(name):
    path = sample(f"tracks/{name}.nc")
    tracks = read_tracks(path)
    with netCDF4.Dataset(path) as dataset:
        raw = np.ma.masked_invalid(dataset["lat"][:])
    raw = np.ma.masked_outside(raw[:, : len(tracks.time)], -90, 90)
    assert np.ma.allclose(raw, tracks.latitude) and np.isfinite(tracks.latitude[:, -1]).all()
    assert name != "piw-washington-stranding" or (~np.isnat(tracks.stranded)).sum() == 305
    allocation = allocate(from_tracks(tracks, name))
    assert (allocation.problem.paths[:, -1] >= 0).all() and allocation.case.grid.n_cells < 20_000


@pytest.mark.parametrize(
    "name", ["drifter_bergen_bug05.csv", "sailboat_track_garmin.gpx", "gx_track_land.kml"]
)
def test_the_other_samples_make_a_scenario(name):
    tracks = read_tracks(sample(f"tracks/{name}"))
    assert from_tracks(tracks, name).n_paths == len(tracks.latitude) and len(tracks.time) > 5
    assert "bergen" not in name or (str(tracks.time[0]) > "2022" and "Skipped 13 rows" in tracks.notes[0])


def zigzag(header="time,lat,lon", tag=lambda row: ""):
    return header + "".join(
        f"\n2026-04-13 {row:02}:00Z,{60 + row % 2 / 2 + row / 500},4{tag(row)}" for row in range(12)
    )


def test_interleaved_objects_are_parted_by_any_column_or_remarked_on(read):
    assert read(zigzag("time,lat,lon,Gerät", lambda row: f",{'AB'[row % 2]}")).names == ("A", "B")
    assert "to and fro" in read(zigzag()).notes[0]


def test_an_aircrafts_turns_and_a_buoy_near_0n_0e_are_kept(read):
    legs = "".join(
        f"\n2026-04-13 10:{4 * row:02}Z,{60 + row // 2 / 100},{4 + (row + 1) // 2 % 2 / 5}"
        for row in range(12)
    )
    assert len(read("time,lat,lon" + legs).time) == 12
    assert len(read("time,lat,lon\n2026-04-13 10:00Z,0,0\n2026-04-13 11:00Z,0.01,0").time) == 2


def test_nmea_crosses_midnight_and_skips_what_is_void_or_damaged(read):
    tracks = read(
        "$GPRMC,235900,A,4500.00,N,02000.00,W,0.6,0.0,150626,,\n$GPRMC,235930,V,,,,,,,150626,,\n"
        "$GPGGA,000100,4500.01,N,02000.00,W,1,08,1.0,0,M,0,M,,\n$GPRMC,010000,A,4900.60,N,02000.00,W,0.6,0.0,150626,,*0B"
    )
    assert [str(time)[8:16] for time in tracks.time] == ["15T23:59", "16T00:01"] and len(tracks.notes) == 2


def test_too_many_rows_are_refused_before_any_is_parsed(read, monkeypatch):
    monkeypatch.setattr("survsearch.readers.decode.tables.decode", None)
    with pytest.raises(InputError, match="too many rows: 3,000,001"):
        read(b"time,lat,lon\n" + b"1\n" * 3_000_001)


def test_stranding_survives_our_own_table(read):
    sampled = case_with(n_paths=20).sampled
    sampled = sampled.changed(stranded_s=np.where(np.arange(20) < 7, sampled.time_s[3], np.nan))
    assert (~np.isnat(read(tracks_csv(sampled)).stranded)).sum() == 7
