"""What every kind of chart file offers, and the records in which it is described.

A point in an image is a complex number, column + i·row, measured from the top left corner of its first pixel.
"""

from typing import NamedTuple, Protocol

import numpy as np
from PIL import Image

from survsearch.arrays import Floats, Points
from survsearch.errors import Tick
from survsearch.sea.projection import centre_of, courses_and_distances

_REACH_MARGIN = 1.2  # an assumption: a sheet's reach comes from a few points, and must not fall short


class Sheet(NamedTuple):
    """One image at one scale: a whole GeoTIFF or KAP, or one zoom level of an MBTiles file."""

    latitude: float  # of its middle
    longitude: float
    reach_nm: float  # all of it lies within this distance of its middle
    pixel_m: float  # the side of a pixel on the sea. For a zoom level, that is at the equator
    zoom: int | None = None  # None unless it is a zoom level


class Description(NamedTuple):
    """What the list of charts says of one file."""

    title: str = ""  # the chart's own name, if the file gives one
    scale: str = ""  # in words, such as "1:40,000"
    sheets: tuple[Sheet, ...] = ()  # none if it cannot be read
    doubt: str = ""  # why it may be drawn in the wrong place
    note: str = ""  # anything else that the planner should know, or the cause why it cannot be read


class Patch(NamedTuple):
    """A part of a chart that has been read, and where it lies in its sheet."""

    image: Image.Image  # in the mode "RGBa", whose colours are premultiplied by their opacity
    corner_px: complex  # its top left, in the sheet's pixels
    reduction: int  # how many of the sheet's pixels lie along the side of one of its own


class ChartFile(Protocol):
    """A file of raster charts. Its constructor and its methods raise `InputError` if it cannot be read."""

    def describe(self) -> Description:
        """Return the file's name for itself, its scale and its sheets."""

    def to_pixels(self, sheet: Sheet, latitude: Floats, longitude: Floats) -> list[Points]:
        """Return where some positions lie in a sheet, in their own shape, with no jump at 180°.

        A sheet that goes round the world can show the same view at both its ends, and so gives two arrays.
        """

    def read(self, sheet: Sheet, wanted_px: Points, reduction: int, tick: Tick) -> Patch | None:
        """Read the part of a sheet that holds some points, or return None if there is nothing to draw."""


def sheet_around(latitude: Floats, longitude: Floats, pixel_m: float, zoom: int | None = None) -> Sheet:
    """Make the record of a sheet from positions, (positions,), that are spread all over it."""
    middle = centre_of(latitude, longitude)
    _bearings, distances_nm = courses_and_distances(middle, latitude, longitude)
    return Sheet(*middle, float(np.nanmax(distances_nm)) * _REACH_MARGIN, pixel_m, zoom)


def lattice_over(first: complex, last: complex, side: int = 9) -> Points:
    """Return evenly spaced points, (side²,), over the box between two corners."""
    across = np.linspace(first.real, last.real, side)
    down = np.linspace(first.imag, last.imag, side)
    return (across + 1j * down[:, None]).ravel()


class Blocks(NamedTuple):
    """A box of the square blocks into which an image is divided."""

    columns: range
    rows: range


def blocks_holding(points_px: Points, side_px: int, margin_px: float) -> Blocks:
    """Return the blocks that hold some points, with a margin round them."""

    def span(along_px: Floats) -> range:
        first = int((along_px.min() - margin_px) // side_px)
        last = int((along_px.max() + margin_px) // side_px)
        return range(first, last + 1)

    return Blocks(columns=span(points_px.real), rows=span(points_px.imag))
