"""The probability as other map programs read it."""

import json

import numpy as np
import pytest
import shapely

from survsearch.drift.starts.position import PositionStart
from survsearch.reports.geo_files import geojson_bytes, kml_bytes
from survsearch.reports.geo_shapes import line_geometry
from survsearch.reports.probability_files import geotiff_bytes, mapped_moment
from tests.builders import GEOD, MORNING, case_with, program, tasked, unit_on

PLACES = {"across 180": [(-40, 179.99)], "far north": [(78, 5)], "far apart": [(45, -20), (47, -30)]}


@pytest.fixture(scope="module", params=PLACES)
def tasking(request):
    starts = [PositionStart(points=(place,), error_nm=3, earliest=MORNING) for place in PLACES[request.param]]
    return tasked(case_with(unit_on("helicopter", (3, 4)), starts=starts, hours=5, n_paths=2000))


def paths_when_mapped(tasking):
    """Longitudes and latitudes, straight from the drift."""
    sampled = tasking.allocation.case.sampled
    fix = np.abs(sampled.time_s - mapped_moment(tasking).timestamp()).argmin()
    return sampled.longitude[:, fix].astype(float), sampled.latitude[:, fix].astype(float)


def test_gdal_finds_the_probability_where_the_paths_are(tasking, tmp_path):
    path = tmp_path / "chance.tif"
    path.write_bytes(geotiff_bytes(tasking))
    info = json.loads(program("gdalinfo", "-json", path))
    assert "EXERCISE" in info["metadata"][""]["TIFFTAG_IMAGEDESCRIPTION"]

    from PIL import Image
    from pyproj import Transformer

    chance = np.asarray(Image.open(path))
    assert chance.sum() == pytest.approx(1, abs=0.01)
    west_m, pixel_m, _, north_m, _, _ = info["geoTransform"]
    rows, columns = np.nonzero(chance)
    to_degrees = Transformer.from_crs(info["coordinateSystem"]["wkt"], 4326, always_xy=True)
    pixels = to_degrees.transform(west_m + (columns + 0.5) * pixel_m, north_m - (rows + 0.5) * pixel_m)

    paths = paths_when_mapped(tasking)
    for start in tasking.allocation.case.incident.starts:
        origin = start.points[0][::-1]

        def offsets_m(places, origin=origin):
            bearing, _, metres = GEOD.inv(*(np.full(len(places[0]), part) for part in origin), *places)
            return metres * np.exp(1j * np.radians(bearing)), metres < 100_000

        of_pixels, is_near = offsets_m(pixels)
        mapped_m = np.average(of_pixels[is_near], weights=chance[rows, columns][is_near])
        of_paths, is_near = offsets_m(paths)
        assert abs(mapped_m - of_paths[is_near].mean()) < 300


@pytest.mark.parametrize(("suffix", "write"), [("kml", kml_bytes), ("geojson", geojson_bytes)])
def test_the_outlines_hold_their_shares_of_the_paths(tasking, tmp_path, suffix, write):
    path = tmp_path / f"areas.{suffix}"
    path.write_bytes(write(tasking))
    features = json.loads(program("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", path))["features"]
    outlines = [shapely.geometry.shape(feature["geometry"]) for feature in features[-2:]]
    held = [shapely.contains_xy(outline, *paths_when_mapped(tasking)).mean() for outline in outlines]
    assert held == pytest.approx([0.9, 0.5], abs=0.03)


@pytest.mark.parametrize("side", [1, -1])
def test_a_leg_on_the_180th_meridian_is_kept(side):
    route = [(10, 179 * side), (10, 180), (11, -180), (11, -179 * side)]
    assert shapely.geometry.shape(line_geometry(route)).length == pytest.approx(3)
