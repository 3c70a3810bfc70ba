"""The probability for map programs: a GeoTIFF, and the outlines that the KML and the GeoJSON carry.

Both show one moment, given the searches that are finished and none of those to come. The GeoTIFF keeps the
case's own equal-area projection, so each pixel's value is simply the chance of being in it. Its keys are
those of the OGC's GeoTIFF standard, version 1.1.
"""

import io
import math
from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from survsearch.arrays import Floats
from survsearch.notation.times import format_iso, to_minute
from survsearch.reports.exercise import marked_before
from survsearch.sea.projection import METRES_PER_NM, wrap_longitude
from survsearch.search.probability_map import PaneMap
from survsearch.sorties.tasking import Tasking

if TYPE_CHECKING:
    from shapely import Geometry

_OUTLINED_SHARES = (0.9, 0.5)
# Neighbouring pieces of an outline must end at the very same point, so their ends are rounded to this.
_JOINING_DECIMALS = 6
# Places far apart share one picture. Its pixels grow until it is no larger than this each way.
_MOST_PIXELS_ACROSS = 4000

# The TIFF tags.
_DESCRIPTION_TAG = 270
_PIXEL_SCALE_TAG = 33550
_TIE_POINT_TAG = 33922
_KEYS_TAG = 34735
_NUMBERS_TAG = 34736
_NO_DATA_TAG = 42113  # GDAL's own, by which the empty sea is shown as clear

_KEYS_VERSION = (1, 1, 0)
_USER_DEFINED = 32767
# The keys whose values are codes, by their numbers.
_CODED_KEYS = {
    1024: 1,  # the model is a projection
    1025: 1,  # a pixel is an area
    2048: 4326,  # on WGS 84
    3072: _USER_DEFINED,  # the projected system
    3074: _USER_DEFINED,  # the projection
    3075: 10,  # Lambert's azimuthal equal-area
    3076: 9001,  # metres
}
# The keys whose values are numbers: false easting, false northing, and the centre's longitude and latitude.
_NUMBER_KEYS = (3082, 3083, 3088, 3089)


class Outline(NamedTuple):
    """The smallest area that holds a share of the probability at one moment."""

    share: float
    time: datetime
    # Polygons in longitude and latitude. The longitudes run on past 180°, so that no polygon is torn.
    area: "Geometry"

    @property
    def name(self) -> str:
        return f"{100 * self.share:.0f} % outline"


class _Picture(NamedTuple):
    """The chance of being in each pixel."""

    chance: Floats  # (rows, columns), from the north-west
    corner_nm: complex
    pixel_nm: float


def mapped_moment(tasking: Tasking) -> datetime:
    """Return the moment that the files show: the middle of the first order or, with none, the case's now."""
    if not tasking.orders:
        return tasking.allocation.case.planned_from
    first = tasking.orders[0]
    return to_minute(first.start + (first.end - first.start) / 2)


def outlines_of(tasking: Tasking) -> list[Outline]:
    """Return the 90 % and the 50 % outline, or none if nothing is adrift."""
    import shapely

    chart = tasking.allocation.case.grid.chart
    moment = mapped_moment(tasking)
    panes = tasking.allocation.belief.map_at(moment.timestamp()).panes

    def in_degrees(points_nm: Floats) -> Floats:
        latitude, longitude = chart.projection.locate(points_nm[:, 0] + 1j * points_nm[:, 1])
        return np.column_stack([wrap_longitude(longitude, chart.longitude), latitude])

    outlines = []
    for share in _OUTLINED_SHARES:
        area_nm = shapely.union_all([_area_within(pane, share) for pane in panes])
        if not area_nm.is_empty:
            outlines.append(Outline(share, moment, shapely.transform(area_nm, in_degrees)))
    return outlines


def _area_within(pane: PaneMap, share: float) -> "Geometry":
    """Join the loose segments of one pane's outline into polygons, with their holes."""
    import shapely

    segments_nm = pane.outline_nm(share).round(_JOINING_DECIMALS)
    segments_nm = segments_nm[segments_nm[:, 0] != segments_nm[:, 1]]
    lines = shapely.linestrings(np.stack([segments_nm.real, segments_nm.imag], axis=-1))
    return shapely.build_area(shapely.union_all(lines))


def geotiff_bytes(tasking: Tasking) -> bytes:
    """Return a GeoTIFF with one band: the chance that the survivor is in each pixel."""
    from PIL import Image

    case = tasking.allocation.case
    chart = case.grid.chart
    moment = mapped_moment(tasking)
    picture = _one_picture(tasking.allocation.belief.map_at(moment.timestamp()).panes)

    pixel_m = float(picture.pixel_nm * METRES_PER_NM)
    corner_m = complex(picture.corner_nm * METRES_PER_NM)
    tags = {
        _DESCRIPTION_TAG: marked_before(f"The chance of being in each pixel at {format_iso(moment)}", case),
        _PIXEL_SCALE_TAG: (pixel_m, pixel_m, 0.0),
        _TIE_POINT_TAG: (0.0, 0.0, 0.0, corner_m.real, corner_m.imag, 0.0),
        _KEYS_TAG: _key_directory(),
        _NUMBERS_TAG: (0.0, 0.0, float(chart.longitude), float(chart.latitude)),
        _NO_DATA_TAG: "0",
    }
    content = io.BytesIO()
    image = Image.fromarray(picture.chance.astype(np.float32))
    image.save(content, "TIFF", tiffinfo=tags, compression="tiff_adobe_deflate")
    return content.getvalue()


def _key_directory() -> tuple[int, ...]:
    """List each key as four numbers: its own, the tag that holds its value, a count, and a code or place."""
    directory = [*_KEYS_VERSION, len(_CODED_KEYS) + len(_NUMBER_KEYS)]
    for key, code in _CODED_KEYS.items():
        directory += [key, 0, 1, code]
    for place, key in enumerate(_NUMBER_KEYS):
        directory += [key, _NUMBERS_TAG, 1, place]
    return tuple(directory)


def _one_picture(panes: Sequence[PaneMap]) -> _Picture:
    """Put the panes on one raster. Each pixel's chance is shared among those that it overlaps."""
    corners_nm = np.concatenate([pane.corners_nm for pane in panes])
    corner_nm = complex(corners_nm.real.min(), corners_nm.imag.max())
    width_nm = np.ptp(corners_nm.real)
    height_nm = np.ptp(corners_nm.imag)
    finest_nm = min(pane.pixel_nm for pane in panes)
    pixel_nm = max(finest_nm, max(width_nm, height_nm) / _MOST_PIXELS_ACROSS)

    chance = np.zeros((math.ceil(height_nm / pixel_nm) + 1, math.ceil(width_nm / pixel_nm) + 1), np.float32)
    for pane in panes:
        offset = (pane.corner_nm - corner_nm).conjugate() / pixel_nm  # column + i·row
        n_rows, n_columns = pane.chance.shape
        rows, row_shares = _overlaps(offset.imag, pane.pixel_nm / pixel_nm, n_rows)
        columns, column_shares = _overlaps(offset.real, pane.pixel_nm / pixel_nm, n_columns)
        chance[rows, columns] += row_shares @ pane.chance @ column_shares.T
    return _Picture(chance, corner_nm, pixel_nm)


def _overlaps(first_edge: float, size: float, n_old: int) -> tuple[slice, Floats]:
    """Return the new pixels that a line of old ones lies on, and each one's share of each old, (new, old).

    `first_edge` and `size` are those of the old pixels, counted in new ones.
    """
    old_starts = first_edge + size * np.arange(n_old)
    first = math.floor(first_edge)
    end = math.ceil(old_starts[-1] + size)
    new_edges = np.arange(first, end + 1)
    share_before_edge = ((new_edges[:, None] - old_starts) / size).clip(0, 1)
    return slice(first, end), np.diff(share_before_edge, axis=0)
