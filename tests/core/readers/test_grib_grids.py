"""GRIB grids in every scanning mode, against positions and angles that are calculated with pyproj."""

from typing import NamedTuple

import numpy as np
import pytest
from pyproj import Geod, Proj

from survsearch import InputError
from survsearch.readers.decode.field import Region
from survsearch.readers.inquiry import Inquiry
from survsearch.readers.weather import read_forcing
from tests.reference import DATA

eccodes = pytest.importorskip("eccodes")

# Both are even, so that alternating lines end on the side where they began.
N_ROWS = 8
N_COLUMNS = 10
STEP_M = 20_000
STEP_DEG = 0.25
GAUSSIAN_N = 160
GAUSSIAN_LATITUDES = np.degrees(np.arcsin(np.polynomial.legendre.leggauss(2 * GAUSSIAN_N)[0]))
RADIUS_M = {1: 6367470, 2: 6371229}
WESTWARD = 128
NORTHWARD = 64
COLUMNS_FIRST = 32
ALTERNATING = 16


class Grid(NamedTuple):
    kind: str
    latitude: float  # of the corner with the least x and y, in the grid's own degrees if it is rotated
    longitude: float
    projection: str = ""
    keys: tuple = ()


def rotated(kind, pole_latitude, pole_longitude):
    projection = f"+proj=ob_tran +o_proj=longlat +o_lat_p={-pole_latitude} +o_lon_p=0 +lon_0={pole_longitude}"
    keys = (
        ("latitudeOfSouthernPoleInDegrees", pole_latitude),
        ("longitudeOfSouthernPoleInDegrees", pole_longitude),
    )
    return Grid(kind, 4, -12, projection, keys)


def lambert(side):
    projection = f"+proj=lcc +lat_1={side * 30} +lat_2={side * 60} +lon_0=330"
    keys = (
        ("Latin1InDegrees", side * 30),
        ("Latin2InDegrees", side * 60),
        ("LaDInDegrees", side * 30),
        ("LoVInDegrees", 330),
        ("projectionCentreFlag", 0 if side > 0 else 128),
    )
    return Grid("lambert", side * 45, -1, projection, keys)


def polar(side):
    projection = f"+proj=stere +lat_0={side * 90} +lat_ts={side * 60} +lon_0=250"
    keys = (
        ("LaDInDegrees", side * 60),
        ("orientationOfTheGridInDegrees", 250),
        ("projectionCentreFlag", 0 if side > 0 else 128),
    )
    return Grid("polar_stereographic", side * 65, 179, projection, keys)


GRIDS = {
    "regular over Greenwich": Grid("regular_ll", 45, -1),
    "regular south": Grid("regular_ll", -45, 179),
    "Gaussian north": Grid("regular_gg", 45, -1),
    "Gaussian south": Grid("regular_gg", -45, 179),
    "rotated north": rotated("rotated_ll", -35, 10),
    "rotated south": rotated("rotated_ll", 40, 320),
    "rotated Gaussian": rotated("rotated_gg", -35, 10),
    "Mercator north": Grid("mercator", 30, -1, "+proj=merc +lat_ts=20", (("LaDInDegrees", 20),)),
    "Mercator south": Grid("mercator", -40, 179, "+proj=merc +lat_ts=-20", (("LaDInDegrees", -20),)),
    "Lambert north": lambert(1),
    "Lambert south": lambert(-1),
    "polar north": polar(1),
    "polar south": polar(-1),
}


def nodes(grid, edition, x_shift=0.0):
    """Return the longitudes and latitudes as the message states them, and then the true ones."""
    row, column = np.indices((N_ROWS, N_COLUMNS))
    column = column + x_shift
    if not grid.kind.endswith(("_ll", "_gg")):
        projection = Proj(f"{grid.projection} +R={RADIUS_M[edition]}")
        x, y = projection(grid.longitude, grid.latitude)
        true = projection(x + STEP_M * column, y + STEP_M * row, inverse=True)
        return true, true

    longitude = grid.longitude + STEP_DEG * column
    latitude = grid.latitude + STEP_DEG * row
    if grid.kind.endswith("_gg"):
        latitude = GAUSSIAN_LATITUDES[np.searchsorted(GAUSSIAN_LATITUDES, grid.latitude) + row]
    if not grid.projection:
        return (longitude, latitude), (longitude, latitude)
    true = Proj(f"{grid.projection} +R=1")(np.radians(longitude), np.radians(latitude), inverse=True)
    return (longitude, latitude), true


def scanned(array, mode):
    """List an array whose rows go north and whose columns go east, in the order of a scanning mode."""
    if mode & WESTWARD:
        array = array[:, ::-1]
    if not mode & NORTHWARD:
        array = array[::-1]
    lines = list(array.T if mode & COLUMNS_FIRST else array)
    if mode & ALTERNATING:
        lines[1::2] = [line[::-1] for line in lines[1::2]]
    return np.concatenate(lines)


def true_wind():
    """Return a wind that differs at every node, as east + i·north."""
    row, column = np.indices((N_ROWS, N_COLUMNS))
    return (2 + column) + 1j * (row - 9)


def write(path, grid, edition, mode, **changes):
    """Write `true_wind` with its components along the grid."""
    stated, true = nodes(grid, edition)
    _, further = nodes(grid, edition, x_shift=0.001)
    x_bearing, _, _ = Geod(a=1, b=1).inv(*true, *further)
    wind = scanned(true_wind() * np.exp(-1j * np.radians(90 - x_bearing)), mode)
    longitude = scanned(stated[0], mode) % 360
    latitude = scanned(stated[1], mode)

    keys = {"gridType": grid.kind, "Ni": N_COLUMNS, "Nj": N_ROWS, **dict(grid.keys)}
    keys["resolutionAndComponentFlags"] = 8 + (128 if edition == 1 else 48)
    keys["scanningMode"] = mode
    keys["latitudeOfFirstGridPointInDegrees"] = latitude[0]
    keys["longitudeOfFirstGridPointInDegrees"] = longitude[0]
    if grid.kind in ("lambert", "polar_stereographic"):
        keys |= {"DxInMetres": STEP_M, "DyInMetres": STEP_M}
        if edition == 1:
            del keys["LaDInDegrees"]
    else:
        keys["latitudeOfLastGridPointInDegrees"] = latitude[-1]
        keys["longitudeOfLastGridPointInDegrees"] = longitude[-1]
    if grid.kind == "mercator":
        keys |= {"DiInMetres": STEP_M, "DjInMetres": STEP_M}
    if grid.kind.endswith("_ll"):
        keys |= {"iDirectionIncrementInDegrees": STEP_DEG, "jDirectionIncrementInDegrees": STEP_DEG}
    if grid.kind.endswith("_gg"):
        keys |= {"iDirectionIncrementInDegrees": STEP_DEG, "N": GAUSSIAN_N}

    message = eccodes.codes_grib_new_from_samples(f"regular_ll_sfc_grib{edition}")
    for key, value in (keys | changes | {"bitsPerValue": 16}).items():
        eccodes.codes_set(message, key, value)
    with path.open("wb") as stream:
        for name, values in (("10u", wind.real), ("10v", wind.imag)):
            eccodes.codes_set(message, "shortName", name)
            eccodes.codes_set_values(message, values.copy())
            eccodes.codes_write(message, stream)
    eccodes.codes_release(message)
    return path


def wind_at(path, latitude, longitude):
    region = Region(float(latitude.flat[0]), float(longitude.flat[0]), 200, -2e9, 7e9)
    forcing = read_forcing([path], "wind", region, Inquiry())
    return forcing.flow().sample(forcing.times_s()[0], latitude.ravel(), longitude.ravel())


@pytest.mark.parametrize("edition", [1, 2])
@pytest.mark.parametrize("name", GRIDS)
def test_the_wind_is_in_its_place_and_true_in_every_scanning_mode(tmp_path, name, edition):
    _, (longitude, latitude) = nodes(GRIDS[name], edition)
    inner = (slice(2, -2), slice(2, -2))
    # Edition 1 has no alternating lines.
    for mode in range(0, 256, COLUMNS_FIRST if edition == 1 else ALTERNATING):
        path = write(tmp_path / f"{mode}.grb", GRIDS[name], edition, mode)
        wind = wind_at(path, latitude[inner], longitude[inner])
        assert wind == pytest.approx(true_wind()[inner].ravel(), abs=0.05), mode


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        ("Mercator north", {"DjInMetres": 2 * STEP_M}, "corners and steps disagree"),
        ("Mercator north", {"orientationOfTheGridInDegrees": 30}, "at an angle"),
        ("rotated north", {"angleOfRotationInDegrees": 15}, "turned about its own pole"),
        ("regular south", {"scanningMode": 8}, "staggered"),
    ],
)
def test_a_grid_that_cannot_be_placed_is_refused(tmp_path, name, changes, reason):
    path = write(tmp_path / "wind.grb", GRIDS[name], 2, 0, **changes)
    with pytest.raises(InputError, match=reason):
        wind_at(path, np.array([30.0]), np.array([0.0]))


def test_a_mercator_grid_that_is_scanned_from_the_north_lies_south_of_its_first_point():
    path = DATA / "misread" / "mercator_north_first.grb2"
    forcing = read_forcing([path], "wind", Region(30, -20, 300, -2e9, 7e9), Inquiry())
    assert forcing.forecast.latitude[[0, -1]] == pytest.approx([28.329, 31.644], abs=0.001)
