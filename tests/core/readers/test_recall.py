"""Old answers settle a file with the same headers, and never overrule what it says."""

import pytest

from survsearch.readers.recall import read_recalling
from survsearch.readers.tracks import tracks_in
from survsearch.readers.weather import read_forcing


@pytest.fixture
def read(tmp_path):
    """Read a text as a wind or as tracks, and remember the answers if that succeeds."""
    memory = {}
    path = tmp_path / "file.csv"

    def read(text, prefix="", **answers):
        path.write_text(text)

        def reader(inquiry):
            return read_forcing([path], prefix, None, inquiry) if prefix else tracks_in(path, inquiry)

        reading = read_recalling(reader, answers, prefix, memory)
        if not reading.error:
            memory[reading.key] = reading.answers_to_keep()
        return reading

    return read


def wind(title="Issued 2026-06-10", header="time,direction,speed", speed=10):
    return f"{title}\n{header}\n2026-06-10 00:00,270,{speed}\n2026-06-10 06:00,270,{speed}"


def track(date, header="time,lat,lon"):
    return f"{header}\n{date} 06:00,45.0,-20\n{date} 18:00,45.1,-20"


def test_columns_and_units_are_recalled_under_another_title(read):
    read(wind(header="time,a,b"), "wind", wind_column_2="direction", wind_column_3="speed", wind_units="m/s")
    later = read(wind("Issued 2026-06-11", "time,a,b", speed=5), "wind")
    assert later.result.readings[0].speed_kn == pytest.approx(5 * 3600 / 1852, abs=0.01)
    assert "Unit of speed: m/s" in later.recalled_in_words()
    assert read(wind(header="time,a,c"), "wind").error
    assert read(wind(header="time,a,b"), "current").error


@pytest.mark.parametrize("text", [wind("Wind speeds in knots"), wind(speed=70)])
def test_a_unit_that_the_file_speaks_against_is_asked_again(read, text):
    read(wind(), "wind", wind_units="m/s")
    assert read(text, "wind").error.option == "wind_units"


def test_the_order_of_dates_is_recalled_until_a_date_contradicts_it(read):
    read(track("03/04/2026"), date_order="mdy")
    assert str(read(track("05/06/2026")).result.time[0]).startswith("2026-05-06")
    assert read(track("13/06/2026")).error.option == "date_order"


def test_an_offset_from_utc_is_always_asked(read):
    text = track("03/04/2026", "local time,lat,lon")
    assert read(text, date_order="dmy", zone="UTC+2").result
    assert read(text).error.option == "zone"
    assert list(read(text, zone="UTC+1").recalled) == ["date_order"]


def test_swapped_columns_are_swapped_again_or_remarked_on(read):
    text = "time,lat,lon\n2026-06-10 06:00,{0},-33\n2026-06-10 18:00,{0},-33.1"
    read(text.format(151), coordinates="swapped")
    assert read(text.format(152)).result.longitude[0, 0] == 152
    assert "swapped" in read(text.format(18)).inquiry.notes[-1]


def test_two_zones_that_disagree_are_always_asked_about(read):
    text = "time (UTC),lat,lon\n2026-06-10T06:00+02:00,45.0,-20\n2026-06-10T18:00+02:00,45.1,-20"
    assert read(text, zone_of_rows="rows").result
    assert read(text).error.option == "zone_of_rows"


def test_a_list_of_columns_is_not_recalled_under_another_legend(read):
    legend = "Col 1 = Time (UTC)\nCol 2 = Latitude (positive north)\nCol 3 = Longitude (positive west)"
    text = f"{legend}\nDATA\n2026-06-10 06:00,45.0,20\n2026-06-10 18:00,45.1,20"
    read(text, columns="time,latitude,longitude")
    assert read(text).result.longitude[0, 0] == -20
    assert read(text.replace("west", "east")).error.option == "columns"
