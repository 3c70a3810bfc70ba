"""Logs kept by hand or in a spreadsheet: hours with a point, and dates that lag behind midnight."""

import numpy as np
import pytest

from survsearch import read_tracks
from survsearch.errors import AmbiguousInput
from survsearch.readers.inquiry import Inquiry
from survsearch.readers.weather import read_forcing

MIDNIGHT = np.datetime64("2026-09-14T00:00")


def log(folder, rows, header="date;time"):
    lines = [f"{header};lat;lon", *(f"{row};{57 + n / 100};-9.6" for n, row in enumerate(rows))]
    (folder / "log.csv").write_text("\n".join(lines))
    return folder / "log.csv"


def on_one_date(clocks):
    return [f"2026-09-14;{clock}" for clock in clocks.split()]


def hours_of(path, **answers):
    return ((read_tracks(path, answers=answers).time - MIDNIGHT) / np.timedelta64(1, "h")).tolist()


def question_about(path):
    with pytest.raises(AmbiguousInput) as question:
        read_tracks(path)
    return question.value


@pytest.mark.parametrize(
    ("clocks", "hours"),
    [
        ("06.00 06.15 06.30", [6, 6.25, 6.5]),
        ("6,00 6,45", [6, 6.75]),
        ("6.0 7.0", [6, 7]),
        ("6.25 6.50 6.75", [6.25, 6.5, 6.75]),
        ("6 6,5 6,75", [6, 6.5, 6.75]),
        ("0.25 0.375", [6, 9]),
        ("23.625 23.875 24.0", [23.625, 23.875, 24]),
    ],
)
def test_hours_with_one_reading(tmp_path, clocks, hours):
    assert hours_of(log(tmp_path, on_one_date(clocks))) == hours


@pytest.mark.parametrize(
    ("clocks", "as_minutes", "as_decimals"),
    [("6.00 6.25 6.50", [360, 385, 410], [360, 375, 390]), ("6 6.3 7", [360, 390, 420], [360, 378, 420])],
)
def test_hours_with_two_readings(tmp_path, clocks, as_minutes, as_decimals):
    path = log(tmp_path, on_one_date(clocks))
    assert question_about(path).option == "clock"
    assert 60 * np.array(hours_of(path, clock="minutes")) == pytest.approx(as_minutes)
    assert 60 * np.array(hours_of(path, clock="decimal")) == pytest.approx(as_decimals)


def test_minutes_after_midnight_or_parts_of_a_day(tmp_path):
    path = log(tmp_path, on_one_date("0.15 0.30"))
    assert question_about(path).option == "clock" and hours_of(path, clock="day") == [3.6, 7.2]
    assert hours_of(log(tmp_path, on_one_date("0.15 0.30"), "date;time (h.mm)")) == [0.25, 0.5]


def test_one_mistyped_minute_does_not_make_the_rest_decimal(tmp_path):
    assert question_about(log(tmp_path, on_one_date("6.15 6.30 6.65"))).option == "clock"


def test_a_date_given_once_moves_on_at_each_midnight(tmp_path):
    path = log(tmp_path, ["2026-09-14;22:00", ";02:00", ";22:00", ";02:00"])
    assert hours_of(path) == [22, 26, 46, 50]
    assert "taken to pass midnight" in " ".join(read_tracks(path).notes)


def test_a_date_copied_down_past_midnight_is_asked_about(tmp_path):
    path = log(tmp_path, [*on_one_date("22:00 23:00 00:00"), "2026-09-15;01:00"])
    assert "row 4" in str(question_about(path))
    assert hours_of(path, midnight="next") == [22, 23, 24, 25]
    assert hours_of(path, midnight="same") == [0, 22, 23, 25]


def test_the_newest_row_may_come_first(tmp_path):
    assert hours_of(log(tmp_path, on_one_date("01:00 00:00 23:00 22:00")), midnight="next") == [
        22,
        23,
        24,
        25,
    ]
    assert hours_of(log(tmp_path, ["2026-09-15;01:00", ";00:00", ";23:00"])) == [23, 24, 25]


def test_a_clock_that_goes_back_a_little_is_asked_about(tmp_path):
    path = log(tmp_path, ["2026-09-14;18:00", ";08:00"])
    assert question_about(path).option == "midnight" and hours_of(path, midnight="next") == [18, 32]
    path = log(tmp_path, on_one_date("11:00 12:00 1:00 2:00"))
    assert question_about(path).option == "midnight"
    assert hours_of(path, midnight="afternoon") == [11, 12, 13, 14]


def test_a_wind_log_passes_midnight_too(tmp_path):
    (tmp_path / "wind.csv").write_text("date,time,direction,speed\n2026-09-14,2100,240,20\n,0300,250,25\n")
    assert np.diff(read_forcing([tmp_path / "wind.csv"], "wind", None, Inquiry()).times_s()) == [6 * 3600]


@pytest.mark.parametrize("clocks", ["23:00 06:00", "23:00 22:00 06:00", "06:00 23:00 07:00 01:00"])
def test_rows_out_of_order_keep_their_date(tmp_path, clocks):
    assert max(hours_of(log(tmp_path, on_one_date(clocks)))) == 23


def test_a_second_object_may_start_earlier(tmp_path):
    rows = [f"{name};{row}" for name, row in zip("AABB", on_one_date("20:00 23:00 01:00 02:00"), strict=True)]
    assert max(hours_of(log(tmp_path, rows, "id;date;time"))) == 23


def test_seconds_that_may_not_count_from_1970(tmp_path):
    garmin = ["1158300000", "1158303600"]
    assert "starts in 2006" in " ".join(read_tracks(log(tmp_path, garmin, "timestamp")).notes)
    assert hours_of(log(tmp_path, garmin, "seconds since 1989-12-31")) == [6, 7]
