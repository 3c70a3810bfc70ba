"""Each export, read back by a program that we did not write."""

import csv
import io
import json
import zipfile
from datetime import UTC, datetime
from xml.etree import ElementTree

import gpxpy
import numpy as np
import pytest
import shapely

from survsearch import parse_position
from survsearch.analysis.results import Results
from survsearch.notation.times import HOUR
from survsearch.reports.action_plan import message_text
from survsearch.reports.geo_files import _short_name, geojson_bytes, gpx_bytes, kml_bytes, rtz_zip_bytes
from survsearch.reports.plan_csv import plan_csv
from survsearch.reports.sortie_files import sorties_csv, waypoints_csv
from tests.builders import GEOD, MORNING, case_with, program, tasked, unit_on

MARKUP = '=<b>Sjø & "co"</b>'


@pytest.fixture(scope="module")
def across_180():
    start = MORNING + 14 * HOUR
    return tasked(
        case_with(
            unit_on("helicopter", (2, 4), name=MARKUP, start=start), position=(-30, 179.98), start=start
        )
    )


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def test_the_plan_table_holds_the_plan(raft_tasking):
    allocation, grid = raft_tasking.allocation, raft_tasking.allocation.case.grid
    dense = np.zeros((len(allocation.case.units), grid.n_periods, grid.n_cells))
    names = [unit.name for unit in allocation.case.units]
    for row in rows_of(plan_csv(allocation)):
        dense[names.index(row["searcher"]), int(row["period"]) - 1, int(row["cell"]) - 1] += float(
            row["effort"]
        )
        latitude, longitude = float(row["latitude"]), float(row["longitude"])
        assert grid.cell_under(grid.chart.projection.flatten(latitude, longitude)) == int(row["cell"]) - 1
    assert dense.sum(axis=2) == pytest.approx(allocation.plan.effort.sum(axis=2))
    assert list(row) == [
        "searcher",
        "period",
        "cell",
        "effort",
        "row",
        "column",
        "cost",
        "time",
        "latitude",
        "longitude",
        "cell_size_nm",
    ]


def test_csv_gpx_and_message_agree_to_the_printed_digit(raft_tasking):
    rows, routes = rows_of(waypoints_csv(raft_tasking)), gpxpy.parse(gpx_bytes(raft_tasking).decode()).routes
    points = [(point.latitude, point.longitude) for route in routes for point in route.points]
    assert np.array([parse_position(row["position"]) for row in rows]) == pytest.approx(
        np.array(points), abs=1e-7
    )
    bearing, _, metres = GEOD.inv(*points[0][::-1], *points[1][::-1])
    assert (float(rows[1]["course_deg"]), float(rows[1]["leg_nm"])) == pytest.approx(
        (bearing % 360, metres / 1852), abs=0.51
    )
    message = message_text(Results(raft_tasking.allocation, raft_tasking), raft_tasking, datetime.now(UTC))
    assert max(map(len, message.splitlines())) <= 69 and message.isascii()
    for row in rows_of(sorties_csv(raft_tasking)):
        assert all(row[name] in message for name in ("csp", "corner_1", "corner_4"))


def test_gpsbabel_reads_the_routes(raft_tasking, tmp_path):
    (tmp_path / "routes.gpx").write_bytes(gpx_bytes(raft_tasking))
    rows = rows_of(
        program(
            "gpsbabel", "-r", "-i", "gpx", "-f", tmp_path / "routes.gpx", "-o", "unicsv", "-F", "-"
        ).encode()
    )
    expected = [each for order in raft_tasking.orders for each in order.route]
    assert np.array([(row["Latitude"], row["Longitude"]) for row in rows], float) == pytest.approx(
        np.array(expected), abs=1e-6
    )


def test_old_plotters_get_short_routes_that_join():
    tasking = tasked(case_with(unit_on("helicopter", (3, 7)), objects=["piw"], n_paths=300))
    routes = gpxpy.parse(gpx_bytes(tasking, old_plotter=True).decode()).routes
    places = {}
    for route in routes:
        assert len(route.points) <= 30 and len(route.name) <= 15
        for point in route.points:
            assert len(point.name) <= 6 and point.name.isupper()
            assert places.setdefault(point.name, (point.latitude, point.longitude)) == (
                point.latitude,
                point.longitude,
            )
    assert list(places.values()) == [each for order in tasking.orders for each in order.route]
    assert len(routes) > len(tasking.orders)


@pytest.mark.parametrize(("suffix", "write"), [("kml", kml_bytes), ("geojson", geojson_bytes)])
def test_gdal_reads_an_area_across_the_180th_meridian(across_180, tmp_path, suffix, write):
    path, [order] = tmp_path / f"areas.{suffix}", across_180.orders
    path.write_bytes(write(across_180))
    area, route, *_outlines = json.loads(program("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", path))["features"]
    shape, rectangle = shapely.geometry.shape(area["geometry"]), order.placement.rectangle
    assert len(shape.geoms) == 2 and shape.area < 1
    assert sum(abs(GEOD.geometry_area_perimeter(part)[0]) for part in shape.geoms) / 1852**2 == pytest.approx(
        rectangle.along_nm * rectangle.across_nm, rel=0.005
    )
    assert GEOD.geometry_length(shapely.geometry.shape(route["geometry"])) == pytest.approx(
        GEOD.line_length(*np.transpose(order.route)[::-1]), rel=1e-3
    )
    assert any(MARKUP in str(value) for value in area["properties"].values())


def test_markup_in_a_name_stays_text(across_180):
    assert gpxpy.parse(gpx_bytes(across_180).decode()).routes[0].name == f"A-1 EXERCISE {MARKUP}"
    assert rows_of(sorties_csv(across_180))[0]["unit"] == f"'{MARKUP}"


def test_no_two_areas_share_a_short_name():
    names = [
        f"{letter}-{n}{amended}"
        for letter in "ABZ"
        for n in range(1, 100)
        for amended in ("", "A", "B")[: 3 if n < 36 else 1]
    ]
    assert len({_short_name(name) for name in names}) == len(names)


def test_rtz_holds_each_route_under_its_own_name(raft_tasking):
    archive = zipfile.ZipFile(io.BytesIO(rtz_zip_bytes(raft_tasking)))
    for order in raft_tasking.orders:
        root = ElementTree.fromstring(archive.read(f"{order.name}.rtz"))
        assert root.tag == "{http://www.cirm.org/RTZ/1/0}route" and root[0].get("routeName") == order.name
        assert [
            (float(at.get("lat")), float(at.get("lon"))) for at in root.iterfind(".//{*}position")
        ] == order.route


def test_lines_follow_the_ground_and_have_a_style(raft_tasking):
    lines = ElementTree.fromstring(kml_bytes(raft_tasking)).findall(".//{*}LineString")
    assert [line.findtext("{*}tessellate") for line in lines] == ["1"] * len(raft_tasking.orders)
    assert json.loads(geojson_bytes(raft_tasking))["features"][0]["properties"].keys() >= {"stroke", "fill"}
