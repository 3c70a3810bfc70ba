"""Read MBTiles: an SQLite file of small square images, in the Web Mercator projection.

At zoom level z the world is 2^z tiles across, and their rows are counted from the south. The bounds and the
zoom levels in a file's metadata are often wrong, so both are found from the tiles themselves. Each level is a
sheet of its own, and so a gap in one is filled from the next.
"""

import io
import math
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np
from PIL import Image

from survsearch.arrays import Floats, Points
from survsearch.errors import InputError, Tick
from survsearch.rasters.chart_file import (
    Description,
    Patch,
    Sheet,
    blocks_holding,
    lattice_over,
    sheet_around,
)
from survsearch.sea.projection import wrap_longitude

_EQUATOR_M = math.tau * 6378137  # Web Mercator's sphere has the equatorial radius of WGS 84
_HIGHEST_LATITUDE_DEG = 89.9  # beyond the top row of tiles, and short of the pole, which has no row
_DEEPEST_ZOOM = 30
_FORMATS = ("PNG", "JPEG", "WEBP")
_STARTS_OF_VECTOR_TILES = (b"\x1f\x8b", b"\x78\x9c", b"\x1a")  # gzip, zlib, and a bare protocol buffer
_TILES_TRIED = 20  # a file is called unreadable only if this many of its first tiles all are
_MOST_TILES_IN_PATCH = 1500  # an assumption: enough for a 4K screen, and a few seconds' work
_MOST_PIXELS_IN_PATCH = 1e8


class MbTiles:
    """An MBTiles file. It is open only while it is being read."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with self._opened() as database:
            self._metadata: dict[str, str] = {}
            with suppress(sqlite3.OperationalError):  # the tiles are enough
                rows = database.execute("SELECT name, value FROM metadata")
                self._metadata = {str(name): str(value) for name, value in rows}
            self._tile_px = _side_of_tiles(database)
            self._counts_from_north = self._says_rows_are_from_north(database)

    @contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        """Open the file so that nothing is written to it or beside it."""
        address = self._path.absolute().as_uri()
        if not address.startswith("file:///"):  # SQLite wants a Windows share's server as part of the path
            address = address.replace("file://", "file:////", 1)
        try:
            with closing(sqlite3.connect(f"{address}?mode=ro&immutable=1", uri=True)) as database:
                yield database
        except sqlite3.Error as error:
            raise InputError(f"it is damaged, missing or not MBTiles ({error})") from None

    def _says_rows_are_from_north(self, database: sqlite3.Connection) -> bool:
        """Return whether the file claims the web's order of rows, "xyz", and its bounds do not deny it."""
        if self._metadata.get("scheme", "").lower() != "xyz":
            return False
        try:
            _west, south, _east, north = map(float, self._metadata.get("bounds", "").split(","))
        except ValueError:
            return True
        zoom, row = database.execute("SELECT zoom_level, tile_row FROM tiles ORDER BY 1 DESC").fetchone()
        latitude_if_from_north = _latitude_at(np.array((row + 0.5) / 2**zoom))
        return bool(latitude_if_from_north * (south + north) >= 0)

    def _row_from_north(self, row: int, zoom: int) -> int:
        """Convert a row as the file counts it to one counted from the north, or back."""
        return row if self._counts_from_north else 2**zoom - 1 - row

    def describe(self) -> Description:
        """Return the file's name for itself, and a sheet for each zoom level that has tiles."""
        with self._opened() as database:
            levels = database.execute(
                "SELECT zoom_level, MIN(tile_column), MAX(tile_column), MIN(tile_row), MAX(tile_row) "
                "FROM tiles WHERE zoom_level BETWEEN 0 AND ? GROUP BY 1 ORDER BY 1",
                [_DEEPEST_ZOOM],
            ).fetchall()
        if not levels:
            raise InputError("its tiles have no usable zoom level")

        sheets = []
        for zoom, west, east, *end_rows in levels:
            top, bottom = sorted(self._row_from_north(row, zoom) for row in end_rows)
            shares = lattice_over(complex(west, top), complex(east + 1, bottom + 1)) / 2**zoom
            pixel_m = _EQUATOR_M / (self._tile_px * 2**zoom)
            sheets.append(sheet_around(_latitude_at(shares.imag), 360 * shares.real - 180, pixel_m, zoom))

        finest = sheets[-1]
        finest_m = finest.pixel_m * math.cos(math.radians(finest.latitude))
        scale = f"{finest_m:,.{1 if finest_m < 10 else 0}f} m a pixel, at zoom {finest.zoom}"
        return Description(self._metadata.get("name", ""), scale, tuple(sheets))

    def to_pixels(self, sheet: Sheet, latitude: Floats, longitude: Floats) -> list[Points]:
        """Return where some positions lie in a zoom level. Across 180° the columns go on beyond the world."""
        is_known = np.isfinite(latitude)
        known_longitude = longitude[is_known]
        longitude = wrap_longitude(longitude, around=known_longitude[len(known_longitude) // 2])
        latitude_rad = np.radians(latitude.clip(-_HIGHEST_LATITUDE_DEG, _HIGHEST_LATITUDE_DEG))
        across = (longitude + 180) / 360
        down = 0.5 - np.arcsinh(np.tan(latitude_rad)) / math.tau
        return [(across + 1j * down) * self._tile_px * 2 ** (sheet.zoom or 0)]

    def read(self, sheet: Sheet, wanted_px: Points, reduction: int, tick: Tick) -> Patch | None:
        """Join the tiles that hold some points. One that is missing or damaged is left clear."""
        zoom = sheet.zoom or 0
        reduction = math.gcd(reduction, self._tile_px)
        side_px = self._tile_px // reduction
        columns, rows = blocks_holding(wanted_px, self._tile_px, margin_px=reduction)
        if len(columns) * len(rows) * side_px**2 > _MOST_PIXELS_IN_PATCH:
            return None
        end_rows = sorted(self._row_from_north(row, zoom) for row in (rows[0], rows[-1]))

        image = Image.new("RGBa", (len(columns) * side_px, len(rows) * side_px))
        n_tiles = 0
        with self._opened() as database:
            for column in columns:
                tiles = database.execute(
                    "SELECT tile_row, tile_data FROM tiles "
                    "WHERE zoom_level = ? AND tile_column = ? AND tile_row BETWEEN ? AND ?",
                    [zoom, column % 2**zoom, *end_rows],
                )
                for row, content in tiles:
                    tick(0.5)  # the share that is done is not known, but this lets the work be cancelled
                    n_tiles += 1
                    if n_tiles > _MOST_TILES_IN_PATCH:
                        return None
                    tile = _decoded(content)
                    if tile:
                        left = (column - columns.start) * side_px
                        top = (self._row_from_north(row, zoom) - rows.start) * side_px
                        image.paste(tile.resize((side_px, side_px), Image.Resampling.BOX), (left, top))
        if not n_tiles:
            return None
        return Patch(image, complex(columns.start, rows.start) * self._tile_px, reduction)


def _latitude_at(shares_down: Floats) -> Floats:
    """Return the latitude at each share of the way from the top of the world's tiles to the bottom."""
    return np.degrees(np.arctan(np.sinh(math.tau * (0.5 - shares_down.clip(0, 1)))))


def _decoded(content: object) -> Image.Image | None:
    """Return a tile's image in the mode "RGBa", or None if it is not an image."""
    if not isinstance(content, bytes):
        return None
    try:
        return Image.open(io.BytesIO(content), formats=_FORMATS).convert("RGBA").convert("RGBa")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None


def _side_of_tiles(database: sqlite3.Connection) -> int:
    """Return the side of the file's tiles in pixels, or say why they cannot be drawn."""
    contents = [
        content for (content,) in database.execute(f"SELECT tile_data FROM tiles LIMIT {_TILES_TRIED}")
    ]
    if not contents:
        raise InputError("it holds no tiles")

    # A blank tile is sometimes stored as a single pixel.
    sides_px = [tile.width for tile in map(_decoded, contents) if tile]
    if sides_px:
        return max(sides_px)
    if any(
        isinstance(content, bytes) and content.startswith(_STARTS_OF_VECTOR_TILES) for content in contents
    ):
        raise InputError("it holds vector tiles, and only PNG, JPEG and WebP tiles can be drawn")
    raise InputError("its tiles are not PNG, JPEG or WebP images")
