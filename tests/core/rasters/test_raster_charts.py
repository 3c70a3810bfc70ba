"""Charts are written with dots at known positions, drawn in a view, and the dots are looked for there."""

import sys

import numpy as np
import pytest
from PIL import Image
from pyproj import Proj, Transformer

from survsearch.rasters.library import Library, chart_file
from survsearch.rasters.mosaic import View, draw_mosaic
from survsearch.sea.projection import projection_at
from tests.chart_files import DOTS_PX, Paper, plain_tiles, tile_at, write_geotiff, write_kap, write_mbtiles

rasterio = pytest.importorskip("rasterio")

SIDE = 900


def found(folder):
    return Library(folder / "index.json").search([folder])


def view_of(latitude, longitude, pixel_m):
    pixel_nm = pixel_m / 1852
    return View(projection_at(latitude, longitude), (-1 + 1j) * pixel_nm * SIDE / 2, pixel_nm, SIDE, SIDE)


def pixel_of(view, latitude, longitude):
    return np.conj(view.projection.flatten(latitude, longitude) - view.top_left_nm) / view.pixel_nm


def colour_at(image, at):
    return image.getpixel((int(at.real), int(at.imag)))


def worst_error_px(folder, view, latitude, longitude):
    """Return how far the darkness round any of some positions is centred from that position."""
    mosaic = draw_mosaic(found(folder), view)
    assert not mosaic.faults
    darkness = 255.0 - np.asarray(mosaic.image)[..., 0]
    errors = []
    for at in np.atleast_1d(pixel_of(view, latitude, longitude)):
        rows, columns = np.mgrid[-12:13, -12:13] + np.array([int(at.imag), int(at.real)])[:, None, None]
        weights = darkness[rows, columns] * (darkness[rows, columns] > 30)
        assert 0 < weights.mean() < 100, "there is no dot on white paper"
        errors.append(abs(np.average(columns + 0.5 + 1j * (rows + 0.5), weights=weights) - at))
    return max(errors)


@pytest.mark.parametrize(
    ("crs", "position", "skew", "kind", "by_points", "pixel_m"),
    [
        ("EPSG:32630", (50, -4), 0, "palette", False, 100),
        ("EPSG:32630", (50, -4), 0, "palette", False, 350),
        ("EPSG:3857", (-17, 179.95), 0, "rgba", False, 100),
        ("EPSG:3413", (80, 20), 25, "deep", False, 100),
        ("EPSG:3832", (-17, -179.95), 40, "grey", True, 100),
    ],
)
def test_a_geotiff_is_drawn_in_its_place(tmp_path, crs, position, skew, kind, by_points, pixel_m):
    paper = Paper(crs, *position, skew_deg=skew)
    write_geotiff(tmp_path / "chart.TIF", paper, kind, by_points)
    assert worst_error_px(tmp_path, view_of(*position, pixel_m), *paper.positions(DOTS_PX)) < 0.3


def test_a_geotiff_on_an_old_datum_is_shifted(tmp_path):
    paper = Paper("EPSG:23030", 43.5, -4, pixel=10)
    write_geotiff(tmp_path / "ed50.tif", paper)
    positions = Transformer.from_crs(4230, 4326).transform(*paper.positions(DOTS_PX))
    assert worst_error_px(tmp_path, view_of(43.5, -4, 10), *positions) < 1


@pytest.mark.parametrize(
    ("name", "proj", "position", "skew", "refs_px"),
    [
        ("MERCATOR", "+proj=merc +lon_0=180", (52, 179.9), 33, DOTS_PX),
        ("POLYCONIC", "+proj=poly +lon_0=-85", (45, -83), 0, DOTS_PX[[0, 2, 6, 8]]),
        ("MERCATOR", "+proj=merc", (-35, 20), 10, DOTS_PX[[0, 8]]),
        ("UNKNOWN", "+proj=lcc +lat_1=40 +lat_2=60", (50, 3), 0, DOTS_PX),
    ],
)
def test_a_kap_is_shifted_placed_and_cut_to_its_border(tmp_path, name, proj, position, skew, refs_px):
    paper = Paper(f"{proj} +datum=WGS84", *position, pixel=300, skew_deg=skew)
    write_kap(tmp_path / "chart.kap", paper, name, -85, shift_s=(20, -30), refs_px=refs_px)
    view = view_of(*position, 270)
    assert worst_error_px(tmp_path, view, *paper.positions(DOTS_PX)) < 0.3

    [chart] = found(tmp_path)
    assert chart.description[:2] == ("TEST SOUND, NORTH", "1:80,000")
    assert not chart.description.doubt
    image = draw_mosaic([chart], view).image
    assert colour_at(image, pixel_of(view, *paper.positions(40 + 250j)))[3] == 0
    assert colour_at(image, pixel_of(view, *paper.positions(60 + 250j)))[3] == 255


def test_a_wrong_control_point_is_told_of_and_bends_nothing(tmp_path):
    paper = Paper("EPSG:3395", 20, 10)
    write_kap(tmp_path / "chart.kap", paper, slip_px=12)
    assert "disagree by 12.0 pixels" in found(tmp_path)[0].description.doubt
    assert worst_error_px(tmp_path, view_of(20, 10, 100), *paper.positions(DOTS_PX)) < 0.3


@pytest.mark.parametrize("image_format", ["PNG", "JPEG", "WEBP"])
def test_tiles_are_drawn_in_their_place_across_180(tmp_path, image_format):
    tiles = plain_tiles(-17, 179.99, 10, "white")
    row = int(tile_at(-17, 179.99, 10)[1])
    tiles[10, 0, row] = Image.new("RGB", (256, 256), "white")
    tiles[10, 0, row].paste("black", (37, 57, 43, 63))
    write_mbtiles(tmp_path / "fiji.mbtiles", tiles, image_format)
    x, y = (np.array([40 / 256, row + 1 - 60 / 256]) / 2**10 - 0.5) * 40075016.686
    longitude, latitude = Proj("EPSG:3857")(x, y, inverse=True)
    assert worst_error_px(tmp_path, view_of(-17, 179.99, 140), latitude, longitude) < 0.3


def test_smaller_scales_fill_gaps_and_no_data(tmp_path):
    write_mbtiles(tmp_path / "a.mbtiles", plain_tiles(50, -4, 8, "blue") | plain_tiles(50, -4, 12, "red"))
    paper = Paper("EPSG:32630", 50, -4, pixel=15)
    write_geotiff(tmp_path / "b.tif", paper, "palette", nodata=1)
    view = view_of(50, -4, 30)
    image = draw_mosaic(found(tmp_path), view).image
    assert colour_at(image, pixel_of(view, *paper.positions(200 + 200j))) == (255, 255, 255, 255)
    assert colour_at(image, pixel_of(view, *paper.positions(300 + 250j))) == (255, 0, 0, 255)
    assert colour_at(image, 1 + 1j) == (0, 0, 255, 255)

    # From far out, the detailed ones could not be read.
    assert colour_at(draw_mosaic(found(tmp_path), view_of(50, -4, 400)).image, 452 + 452j) == (0, 0, 255, 255)


def test_what_cannot_be_read_is_named_with_its_cause(tmp_path):
    paper = Paper("EPSG:32630", 50, -4)
    write_mbtiles(tmp_path / "vector.mbtiles", {(0, 0, 0): b"\x1f\x8b\x08"})
    (tmp_path / "text.mbtiles").write_text("not a database")
    (tmp_path / "virtual.tif").write_text('<VRTDataset rasterXSize="1" rasterYSize="1"></VRTDataset>')
    Image.new("L", (9, 9)).save(tmp_path / "photo.tif")
    (tmp_path / "short.tif").write_bytes(write_geotiff(tmp_path / "short.tif", paper).read_bytes()[:9000])
    (tmp_path / "empty.kap").touch()
    charts = Library(tmp_path / "index.json").search([tmp_path, tmp_path / "gone"])
    causes = {chart.path.name: chart.description.note for chart in charts}
    expected = {
        "vector.mbtiles": "vector tiles",
        "text.mbtiles": "not MBTiles",
        "virtual.tif": "not what its name says",
        "photo.tif": "does not say where",
        "short.tif": "cut short",
        "empty.kap": "no BSB header",
        "gone": "missing",
    }
    assert {name: words for name, words in expected.items() if words in causes[name]} == expected


def test_the_index_spares_opening_and_a_lost_file_is_only_noted(tmp_path):
    path = write_geotiff(tmp_path / "chart.tif", Paper("EPSG:32630", 50, -4))
    first = found(tmp_path)
    chart_file.cache_clear()
    assert found(tmp_path) == first
    assert chart_file.cache_info().misses == 0
    path.unlink()
    assert draw_mosaic(first, view_of(50, -4, 100)).faults == {path: "it is missing"}


def test_without_rasterio_tiles_are_still_read(tmp_path, monkeypatch):
    write_geotiff(tmp_path / "a.tif", Paper("EPSG:32630", 50, -4))
    write_mbtiles(tmp_path / "b.mbtiles", plain_tiles(50, -4, 8, "blue"))
    monkeypatch.setitem(sys.modules, "rasterio", None)
    geotiff, tiles = found(tmp_path)
    assert "survsearch[charts]" in geotiff.description.note
    assert tiles.description.sheets


@pytest.mark.parametrize("is_beside", [False, True])
def test_overviews_are_read_in_the_file_or_beside_it(tmp_path, is_beside):
    paper = Paper("EPSG:32630", 50, -4)
    path = write_geotiff(tmp_path / "chart.tif", paper)
    with rasterio.Env(TIFF_USE_OVR=is_beside), rasterio.open(path, "r+") as file:
        file.build_overviews([2, 4, 8], rasterio.enums.Resampling.average)
    assert worst_error_px(tmp_path, view_of(50, -4, 200), *paper.positions(DOTS_PX)) < 0.3

    # Once the full image is blackened, only the overviews are still white.
    with rasterio.open(path, "r+") as file:
        file.write(np.zeros((1, file.height, file.width), np.uint8))
    assert colour_at(draw_mosaic(found(tmp_path), view_of(50, -4, 2000)).image, 454 + 454j)[0] > 200


def test_a_chart_of_the_world_meets_itself_at_180_and_keeps_its_mask(tmp_path):
    placing = {"crs": "EPSG:4326", "transform": rasterio.Affine(0.5, 0, -180, 0, -0.5, 90)}
    with rasterio.open(tmp_path / "world.tif", "w", "GTiff", 720, 360, 3, dtype="uint8", **placing) as file:
        file.write(np.broadcast_to(np.repeat(np.uint8([50, 200]), 360), (3, 360, 720)))
        file.write_mask(np.broadcast_to(np.arange(360)[:, None] < 180, (360, 720)))
    image = draw_mosaic(found(tmp_path), view_of(0, 180, 5000)).image
    assert colour_at(image, 400 + 100j) == (200, 200, 200, 255)
    assert colour_at(image, 500 + 100j) == (50, 50, 50, 255)
    assert colour_at(image, 500 + 800j)[3] == 0
