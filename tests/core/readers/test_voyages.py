"""Reading a craft's route, and a ship's track."""

import pytest

from survsearch.errors import AmbiguousInput, InputError
from survsearch.readers.inquiry import Inquiry
from survsearch.readers.voyages import route_in, ship_track_in

RTE = '<rte><name>{}</name><rtept lat="50.5" lon="-9"/><rtept lat="{}" lon="-8.5"/></rte>'
ROUTES = {
    "gpx route": f"<gpx>{RTE.format('Out', 50)}</gpx>",
    "gpx waypoints": '<gpx><wpt lat="50.5" lon="-9"/><wpt lat="50" lon="-8.5"/></gpx>',
    "kml": "<kml><Placemark><LineString><coordinates>-9,50.5,0 -8.5,50,0</coordinates></LineString>"
    "</Placemark></kml>",
    "rtz": '<route xmlns="http://www.cirm.org/RTZ/1/0"><waypoints><waypoint><position lat="50.5" lon="-9"/>'
    '</waypoint><waypoint><position lat="50" lon="-8.5"/></waypoint></waypoints></route>',
    "geojson": '{"type": "LineString", "coordinates": [[-9, 50.5], [-8.5, 50]]}',
    "json": '[{"lat": 50.5, "lon": -9}, {"lat": 50, "lon": -8.5}]',
    "csv": "name,lat,lon\nA,50.5,-9\nB,50,-8.5",
    "csv with one time": "time,lat,lon\n2026-06-10 12:00Z,50.5,-9\n,50,-8.5",
    "csv with times": "time,lat,lon\n2026-06-10 12:00Z,50.5,-9\n2026-06-10 18:00Z,50,-8.5",
    "bare list": "50-30N 009-00W\n50-00N 008-30W\n",
    "bare numbers": "50.5,-9\n50,-8.5\n",
}


def file_of(text, tmp_path):
    path = tmp_path / "voyage"
    path.write_text(text)
    return path


@pytest.mark.parametrize("kind", ROUTES)
def test_a_route_is_read_with_or_without_times(kind, tmp_path):
    assert route_in(file_of(ROUTES[kind], tmp_path), Inquiry()) == ((50.5, -9), (50, -8.5))


def test_the_planner_chooses_among_routes(tmp_path):
    path = file_of(f"<gpx>{RTE.format('Out', 50)}{RTE.format('Home', 51)}</gpx>", tmp_path)
    with pytest.raises(AmbiguousInput, match="2 routes"):
        route_in(path, Inquiry())
    assert route_in(path, Inquiry({"route": "Home"}))[1] == (51, -8.5)


@pytest.mark.parametrize("latitude", ["north", "nan", "95"])
def test_a_damaged_waypoint_is_refused(latitude, tmp_path):
    with pytest.raises(InputError, match="position"):
        route_in(file_of(f"<gpx>{RTE.format('Out', latitude)}</gpx>", tmp_path), Inquiry())


def test_the_planner_chooses_among_ships_and_a_last_stop_is_kept(tmp_path):
    rows = ["MMSI,time,lat,lon"]
    for hour, latitude in enumerate([50, 50.1, 50.1]):
        rows += [f"235000001,2026-06-10 0{hour}:00Z,{latitude},-9", f"235000002,2026-06-10 0{hour}:30Z,49,-8"]
    path = file_of("\n".join(rows), tmp_path)
    with pytest.raises(AmbiguousInput, match="2 tracks"):
        ship_track_in(path, Inquiry())
    assert ship_track_in(path, Inquiry({"ship": "235000001"})).latitude.tolist() == [50, 50.1, 50.1]


@pytest.mark.parametrize(
    "line",
    [
        "\\c:1781092800*52\\{}",
        "{},1781092800",
        "2026-06-10T14:00:00+02:00 {}",
        "$GPRMC,120000,A,4500.00,N,02000.00,W,0.6,0.0,100626,,\n{}",
    ],
)
def test_raw_ais_is_read_with_the_loggers_time(line, tmp_path):
    sentence = "!AIVDM,1,1,,A,1>O5e@>P00OD3P0Q8G80000uP000,0*43"
    damaged = sentence.replace("Q8G", "R8G")
    path = file_of(f"{line.format(sentence)}\n{line.format(damaged)}\n", tmp_path)
    inquiry = Inquiry({"sentences": "ais"})
    assert [values.tolist() for values in ship_track_in(path, inquiry)] == [[1781092800], [57.9], [-9.6]]
    assert "Skipped 1 damaged sentence." in inquiry.notes
