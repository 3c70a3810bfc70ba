"""Where a file's names are not understood, the planner says which column or variable is which."""

import zipfile

import numpy as np
import pytest
import xarray as xr

from survsearch import read_tracks
from survsearch.errors import AmbiguousInput
from survsearch.readers.inquiry import Inquiry
from survsearch.readers.weather import read_forcing

TEN_M_S_KN = 19.438


def written(folder, top, row):
    rows = [row.format(hour=hour, time=f"2026-06-15 0{hour}:00") for hour in range(4)]
    (folder / "file.csv").write_text("\n".join([*top, *rows]), "utf-8")
    return folder / "file.csv"


def answered(read, **given):
    """Read with the given answer to each question, or else the first choice. Also return what was asked."""
    answers = {}
    while True:
        try:
            return read(answers), list(answers)
        except AmbiguousInput as question:
            assert question.option not in answers, question
            answers[question.option] = given.get(question.option, next(iter(question.choices)))


def wind_of(path):
    return lambda answers: read_forcing([path], "wind", None, Inquiry(answers))


SIGNS = ["columns", "latitude_sign", "longitude_sign"]
LEGEND = ["Col 1 = Buoy number", "Col 2 = Time (UTC)", "Col 3 = Latitude (positive north)"]


@pytest.mark.parametrize(
    ("top", "row", "asked"),
    [
        ([*LEGEND, "Col 4 = Longitude (positive west)", "DATA"], "7,{time},45.0{hour},20.0", ["columns"]),
        (["# 1: date", "# 2: time", "# 3: lat N", "# 4: lon W"], "{time} 45.0{hour} 20.0", ["columns"]),
        (["Col 3 = Longitude (positive west)", "time,lat,lon"], "{time},45.0{hour},20.0", []),
        (["B = latitude north", "C = longitude west", "A,B,C"], "{time},45.0{hour},20.0", []),
        ([], "{time},45.0{hour},20.0", SIGNS),
        (["Fields: time, lat, lon", "---"], "{time}\t45.0{hour}\t20.0", SIGNS),
        (["aika;leveys;pituus"], "{time};45,0{hour};20,0", SIGNS),
        ([], "2026 06 15 0{hour} 00 45.0{hour} -20.0", SIGNS[:2]),
        ([], "{time},45.0{hour},N,20.0,W", ["columns"]),
        ([], "{time},020-00.0W,45-0{hour}.0N", ["columns"]),
    ],
)
def test_a_track_is_west_only_by_its_words_or_by_an_answer(tmp_path, top, row, asked):
    path = written(tmp_path, top, row)
    tracks, questions = answered(lambda answers: read_tracks(path, answers=answers), longitude_sign="west")
    assert tracks.latitude.shape == (1, 4)
    assert (tracks.latitude[0, 0], tracks.longitude[0, 0]) == pytest.approx((45, -20))
    assert [option for option in questions if option != "columns" or asked] == asked


@pytest.mark.parametrize(
    ("top", "row", "asked"),
    [
        (["time,MAST_N Wind speed (m/s),MAST_S Wind from direction (deg N)"], "{time},10,270", []),
        (["time,South Stack wind speed (m/s),South Stack wind direction"], "{time},10,270", []),
        (["time,station,wind speed (m/s),direction"], "{time},South Stack,10,270", []),
        (["time,speed (m/s),Dir (referred to true north)"], "{time},10,270", []),
        (["time,speed (m/s),Dir (measured clockwise from geographic north)"], "{time},10,270", []),
        (["time,Foo velocity east (m/s),Foo velocity north (m/s),Foo dir (deg N)"], "{time},10,0,5", []),
        (["time,lead,speed (m/s),direction"], "2026-06-15 00:00,{hour},10,270", ["lead"]),
        ([], "{time},10,270", ["columns", "units"]),
        (["time,N_BUOY wspd (m/s),N_BUOY wdir"], "{time},10,270", ["columns"]),
        (["Harbour log", "p,q,r"], "{time},W,10", ["columns", "units", "zone"]),
    ],
)
def test_a_westerly_is_found_with_only_the_questions_that_are_needed(tmp_path, top, row, asked):
    wind, questions = answered(wind_of(written(tmp_path, top, row)), units="m/s")
    assert len(wind.readings) == 4
    assert wind.readings[0].direction_deg == pytest.approx(270)
    assert wind.readings[0].speed_kn == pytest.approx(TEN_M_S_KN, abs=0.01)
    assert questions == asked


@pytest.mark.parametrize("role", ["speed", "stream", "east"])
def test_half_of_another_form_leads_to_a_question(tmp_path, role):
    path = written(tmp_path, ["time,wind,p,q"], "{time},270/10,1,2")
    with pytest.raises(AmbiguousInput):
        wind_of(path)({"column_3": role})


def test_the_planner_can_name_the_header_row(tmp_path):
    path = written(tmp_path, ["1,2,3"], "{time},270,10")
    wind = wind_of(path)({"header_row": "1", "columns": "time,direction,speed", "units": "knots"})
    assert [reading.speed_kn for reading in wind.readings] == pytest.approx([10] * 4)


def test_an_unknown_table_in_an_archive_is_skipped_beside_a_known_one(tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.write(written(tmp_path, [], "{time},1,2"), "other.csv")
        archive.write(written(tmp_path, ["time,direction,speed"], "{time},270,10"), "wind.csv")
    assert len(wind_of(tmp_path / "all.zip")({}).readings) == 4


def test_a_netcdf_file_with_no_known_names_is_read_by_answers(tmp_path):
    grid = ("c", "a", "b")
    values = {"p": (grid, np.full((2, 3, 3), 10.0)), "q": (grid, np.zeros((2, 3, 3)))}
    axes = {"c": [1781503200.0, 1781506800.0], "a": [44.0, 45, 46], "b": [19.0, 20, 21]}
    xr.Dataset(values, axes).to_netcdf(tmp_path / "file.nc")
    wind, questions = answered(wind_of(tmp_path / "file.nc"), longitude_sign="west", units="m/s")
    assert wind.forecast is not None
    assert {"time_units", "longitude_sign", "variables", "units"} <= set(questions)
    assert any("east in p, north in q" in note for note in wind.notes)


def test_a_grib_file_with_a_local_table_offers_the_usual_pair(tmp_path):
    eccodes = pytest.importorskip("eccodes")
    with (tmp_path / "local.grb").open("wb") as stream:
        for number, value in ((33, 10.0), (34, 0.0)):
            message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib1")
            for key, code in {"centre": 99, "table2Version": 201, "indicatorOfParameter": number}.items():
                eccodes.codes_set(message, key, code)
            eccodes.codes_set_values(
                message, np.full(eccodes.codes_get(message, "numberOfDataPoints"), value)
            )
            eccodes.codes_write(message, stream)
            eccodes.codes_release(message)
    wind, questions = answered(wind_of(tmp_path / "local.grb"))
    assert questions == ["variables"]
    assert wind.forecast.east_m_s == pytest.approx(10)
