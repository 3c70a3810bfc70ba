"""Cut the atlas of depths, usual water temperatures and usual winds: python tools/cut_atlas.py FOLDER

The folder is usr/share/ferret-vis/data of Debian's package ferret-datasets (`dpkg-deb -x` unpacks it).

COADS gives monthly means of ships' reports in squares of 2°. A square can hold two seas, as at Panama, and
many polar squares lack some months. So a map of the water is drawn from the coastline, with a pixel every
5′, and each pixel is given to a square that it can reach by water. A square that holds two seas is not
used. A missing temperature comes from the World Ocean Atlas, or is freezing where ice keeps ships away.
What is still missing comes from the squares next to it by water.

`survsearch.sea.atlas` describes the files that are written.
"""

import sys
from pathlib import Path

import netCDF4
import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage, sparse

from survsearch.arrays import Bools, Floats, Ints
from survsearch.sea.atlas import N_COLUMNS, N_ROWS, PIXELS_PER_DEG, ROWS_PER_BAND, column_of, row_of
from survsearch.sea.shorelines import outlines_in

ATLAS = Path(__file__).parents[1] / "resources" / "survsearch_resources" / "atlas"

SQUARE_DEG = 2
SQUARES_PER_ROW = 360 // SQUARE_DEG
N_SQUARES = SQUARES_PER_ROW * 180 // SQUARE_DEG  # they are numbered from 1, and 0 stands for none
SQUARE_PIXELS = SQUARE_DEG * PIXELS_PER_DEG

COAST_DETAIL_DEG = 0.02  # a quarter of a pixel
DRAWING_MARGIN_DEG = 5  # shores are pressed onto the sides of their box, so it reaches beyond the map

# The coastline has these canals as sea, but they mix no water. Each is south, north, west and east.
CANALS = {"Panama": (9.05, 9.2, -80.1, -79.4), "Suez": (30.2, 30.9, 32.0, 32.8)}
# The lakes whose ships report to COADS, each by a latitude and a longitude in it.
LAKES = {
    "Caspian": (42.0, 50.5),
    "Superior": (47.6, -87.5),
    "Michigan": (43.5, -87.0),
    "Huron": (44.8, -82.4),
    "Erie": (42.2, -81.2),
    "Ontario": (43.6, -77.8),
}

# A square is not used if less of its water than this is one sea. An assumption: purity against detail.
LEAST_SHARE_OF_ONE_SEA = 0.9
# A borrowed wind keeps its speed, but this share of its mean direction for each square. An assumption.
BORROWED_STEADINESS = 0.7
SEA_FREEZES_C = -1.8
# Far north, ships report all the year unless ice stops them, and there the World Ocean Atlas has only the
# summer to go on: it gives 4 °C for Hudson Bay in February. These limits of that rule are assumptions.
ICE_NORTH_OF_DEG = 50
LEAST_MONTHS_ICEBOUND = 4
ICE_MONTHS = (12, 1, 2, 3, 4, 5)
DEEP_WINTER_MONTHS = (1, 2, 3, 4)
# Toward the poles, a thinly reported square is held near the World Ocean Atlas. Both are assumptions.
DOUBTFUL_BEYOND_DEG = 60
MOST_ABOVE_OCEAN_ATLAS_C = 1.0
# ETOPO5's shores fit the coastline best when it is moved east by this many pixels.
ETOPO5_EAST_PIXELS = 1
SURFACE = 0  # the World Ocean Atlas's first level


def draw_waters() -> tuple[Bools, Bools]:
    """Return the pixels that the sea touches, and those that a listed lake touches, (rows, columns)."""
    land = Image.new("1", (N_COLUMNS, N_ROWS))
    lakes = Image.new("1", (N_COLUMNS, N_ROWS))
    land_pen = ImageDraw.Draw(land)
    lake_pen = ImageDraw.Draw(lakes)
    sea_shores = []
    is_past_lakes = False
    edge_deg = 180 + DRAWING_MARGIN_DEG
    for places, is_last, is_water in outlines_in((-edge_deg, -90, edge_deg, 90), COAST_DETAIL_DEG):
        is_past_lakes = is_past_lakes or is_water
        pixels = ((places + 180 + 90j) * PIXELS_PER_DEG).round()
        for ring in np.split(pixels, np.flatnonzero(is_last)[:-1] + 1):
            corners = ring.view(float).tolist()
            if not is_past_lakes:
                land_pen.polygon(corners, fill=1)
                sea_shores.append(corners)
            elif is_water and np.ptp(ring.real) > SQUARE_PIXELS:
                lake_pen.polygon(corners, fill=1, outline=1)

    # Every pixel that the shore passes through is wet, so that the narrowest fjord reaches the sea.
    for corners in sea_shores:
        land_pen.line(corners, fill=0)
    is_sea = ~np.array(land)
    for south, north, west, east in CANALS.values():
        is_sea[row_of(south) : row_of(north) + 1, column_of(west) : column_of(east) + 1] = False

    bodies, _ = ndimage.label(np.array(lakes) & ~is_sea)
    listed = [bodies[row_of(latitude), column_of(longitude)] for latitude, longitude in LAKES.values()]
    return is_sea, np.isin(bodies, listed) & (bodies > 0)


def squares_of_one_sea(is_water: Bools) -> Ints:
    """Return each pixel's own square, (rows, columns). It is 0 on land, and where a square has two seas."""
    squares = np.zeros(is_water.shape, np.uint16)
    wrapped = np.pad(np.pad(is_water, ((0, 0), (SQUARE_PIXELS,) * 2), "wrap"), ((SQUARE_PIXELS,) * 2, (0, 0)))
    middle = slice(SQUARE_PIXELS, 2 * SQUARE_PIXELS)
    for index in range(N_SQUARES):
        top = index // SQUARES_PER_ROW * SQUARE_PIXELS
        left = index % SQUARES_PER_ROW * SQUARE_PIXELS
        # Two waters are one sea if they join within the squares around.
        around = wrapped[top : top + 3 * SQUARE_PIXELS, left : left + 3 * SQUARE_PIXELS]
        if not around[middle, middle].any():
            continue
        seas = ndimage.label(around, np.ones((3, 3)))[0][middle, middle]
        sizes = np.bincount(seas[seas > 0])
        if sizes.max() >= LEAST_SHARE_OF_ONE_SEA * sizes.sum():
            squares[top : top + SQUARE_PIXELS, left : left + SQUARE_PIXELS][seas == sizes.argmax()] = (
                index + 1
            )
    return squares


def spread_by_water(squares: Ints, is_water: Bools) -> None:
    """Give each wet pixel that has no square the nearest one by water, by breadth-first search."""
    rows, columns = np.nonzero(is_water & (squares == 0))
    while len(rows):
        reached = np.zeros(len(rows), squares.dtype)
        for north, east in np.ndindex(3, 3):
            beside = squares[(rows + north - 1).clip(0, N_ROWS - 1), (columns + east - 1) % N_COLUMNS]
            reached = np.maximum(reached, beside)
        if not reached.any():
            return
        squares[rows, columns] = reached
        rows = rows[reached == 0]
        columns = columns[reached == 0]


def links_by_water(squares: Ints) -> sparse.csr_array:
    """Return a matrix that has 1 for each two squares whose pixels touch."""
    links = sparse.csr_array((N_SQUARES + 1, N_SQUARES + 1))
    for one, other in ((squares[1:], squares[:-1]), (squares, np.roll(squares, 1, axis=1))):
        meets = (one != other) & (one > 0) & (other > 0)
        links += sparse.csr_array((np.ones(meets.sum()), (one[meets], other[meets])), shape=links.shape)
    return ((links + links.T) > 0).astype(float)


def by_square(values: np.ma.MaskedArray, longitudes: Floats) -> Floats:
    """Return monthly maps, (months, rows, columns), as (squares + 1, months), counted from 180° W."""
    from_west = np.argsort((longitudes + 180) % 360)
    table = values.filled(np.nan)[:, :, from_west].reshape(len(values), N_SQUARES).T
    return np.vstack([np.full(len(values), np.nan), table])


def filled(values: Floats, links: sparse.csr_array, kept_share: float = 1.0) -> Floats:
    """Return a table by square and month with each gap filled from its neighbours, ring by ring."""
    while True:
        is_known = np.isfinite(values)
        n_known = links @ is_known.astype(float)
        is_reached = ~is_known & (n_known > 0)
        if not is_reached.any():
            return values
        mean = links @ np.nan_to_num(values) / np.maximum(n_known, 1)
        values = np.where(is_reached, kept_share * mean, values)


def completed_water_c(reported_c: Floats, ocean_c: Floats, links: sparse.csr_array) -> Floats:
    """Return COADS's temperatures by square and month, with the gaps filled. `ocean_c` is the other atlas."""
    is_missing = np.isnan(reported_c)
    south_edge_deg = (np.arange(N_SQUARES + 1) - 1) // SQUARES_PER_ROW * SQUARE_DEG - 90
    is_far_north = (south_edge_deg >= ICE_NORTH_OF_DEG)[:, None]

    # Where few ships go, one report from a wrong position makes the mean: 17 °C off Greenland in November.
    has_gaps = is_missing.any(axis=1) & ~is_missing.all(axis=1)
    is_seldom_visited = has_gaps | (links @ has_gaps.astype(float) > 0)
    is_doubtful = is_seldom_visited & (np.abs(south_edge_deg) >= DOUBTFUL_BEYOND_DEG)
    warmest_c = filled(ocean_c, links) + MOST_ABOVE_OCEAN_ATLAS_C
    reported_c = np.where(is_doubtful[:, None] & (reported_c > warmest_c), warmest_c, reported_c)

    # A square with no report at all is a scrap of coast or the polar pack, and follows its neighbours.
    is_visited = ~is_missing.all(axis=1, keepdims=True)
    is_icebound = is_visited & (is_missing.sum(axis=1, keepdims=True) >= LEAST_MONTHS_ICEBOUND)
    is_frozen = is_icebound & np.isin(np.arange(1, 13), ICE_MONTHS)
    coldest_c = np.fmin.reduce(reported_c, axis=1, keepdims=True)
    northern_c = np.where(is_visited, np.fmin(ocean_c, coldest_c), np.nan)
    northern_c[is_frozen] = SEA_FREEZES_C

    stand_in_c = np.where(is_far_north, northern_c, ocean_c)
    water_c = np.where(is_missing, stand_in_c, reported_c)
    # The few reports from the depth of an icebound winter are of open water far from the ice, or wrong.
    water_c[is_far_north & is_icebound & np.isin(np.arange(1, 13), DEEP_WINTER_MONTHS)] = SEA_FREEZES_C
    water_c = filled(water_c, links)
    return np.where(is_missing, np.fmin(water_c, ocean_c), water_c).clip(min=SEA_FREEZES_C)


def monthly_tables(folder: Path, sea_squares: Ints, lake_squares: Ints) -> dict[str, np.ndarray]:
    """Return each quantity by square and month. A sea's gaps are filled, and a lake's are left."""
    with netCDF4.Dataset(folder / "coads_climatology.cdf") as coads:
        longitudes = coads["COADSX"][:]
        means = {name: by_square(coads[name][:], longitudes) for name in ("SST", "UWND", "VWND", "WSPD")}
    with netCDF4.Dataset(folder / "ocean_atlas_subset.nc") as ocean:
        ocean_c = by_square(ocean["TEMP"][:, SURFACE], ocean["XAX_SUBSET"][:])

    is_lake = np.zeros(N_SQUARES + 1, bool)
    is_lake[lake_squares[lake_squares > 0]] = True
    links = links_by_water(sea_squares)
    sea_c = completed_water_c(means["SST"], ocean_c, links)
    tables = {
        "water_c": np.where(is_lake[:, None], means["SST"], sea_c),
        "east_m_s": filled(means["UWND"], links, BORROWED_STEADINESS),
        "north_m_s": filled(means["VWND"], links, BORROWED_STEADINESS),
        "speed_m_s": filled(means["WSPD"], links),
    }
    return {"is_lake": is_lake} | {name: table.astype(np.float16) for name, table in tables.items()}


def sea_depths_m(folder: Path, is_sea: Bools) -> Ints:
    """Return ETOPO5's depth at each pixel, (rows, columns), or 0 where either it or the coast has land."""
    with netCDF4.Dataset(folder / "etopo5.cdf") as etopo:
        heights_m = etopo["ROSE"][:].filled(0)
    from_west = np.roll(
        heights_m, N_COLUMNS // 2 + ETOPO5_EAST_PIXELS, axis=1
    )  # its columns begin at Greenwich
    return np.where(is_sea, -from_west, 0).clip(min=0).round().astype(np.int16)


def save_map(name: str, pixels: np.ndarray) -> None:
    """Write a map in bands of rows, with each pixel as its difference from the one to its west."""
    differences = np.diff(pixels.astype(np.int16), axis=1, prepend=np.int16(0))
    bands = np.split(differences, range(ROWS_PER_BAND, N_ROWS, ROWS_PER_BAND))
    np.savez_compressed(ATLAS / name, *bands)


def main() -> None:
    folder = Path(sys.argv[1])
    is_sea, is_lake = draw_waters()
    squares = squares_of_one_sea(is_sea | is_lake)
    spread_by_water(squares, is_sea | is_lake)
    tables = monthly_tables(folder, np.where(is_sea, squares, 0), np.where(is_lake, squares, 0))

    np.savez_compressed(ATLAS / "months.npz", allow_pickle=False, **tables)
    save_map("squares.npz", squares)
    save_map("depths.npz", sea_depths_m(folder, is_sea))


if __name__ == "__main__":
    main()
