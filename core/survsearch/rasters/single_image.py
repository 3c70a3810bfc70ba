"""Read the charts that are one large image, GeoTIFF and BSB/KAP, with the optional rasterio.

An image is read in square blocks, each already reduced for the view, and the latest are remembered. So a pan
reads only what has come into view, and work that is cancelled is not lost. Where the file has overviews
(smaller copies of itself) GDAL reads those. Where it has none, a block is averaged from a bounded number of
its pixels.

GDAL can follow one file to another, and even to a URL. So each file is opened with the one driver for its
kind, and GDAL is not shown the files beside it. Overviews in a ".ovr" file are opened here, as a TIFF.
"""

import math
import threading
import warnings
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw
from pyproj import CRS
from pyproj.exceptions import ProjError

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
from survsearch.rasters.colouring import Colouring, Dataset
from survsearch.rasters.kap_header import read_kap_header
from survsearch.rasters.registration import (
    TOLERANCE_PX,
    Plane,
    Registration,
    fit_control_points,
    fit_in_plane,
    usual_planes,
)
from survsearch.sea.projection import METRES_PER_NM, centre_of, course_and_distance

_HOW_TO_INSTALL = 'GeoTIFF and KAP charts need rasterio. Install it with: pip install "survsearch[charts]"'
_GDAL_OPTIONS = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_CACHEMAX": 128 * 2**20,  # bytes: enough for the strips under one row of blocks
}

# These trade memory and time for sharpness, and are assumptions.
_BLOCK_PX = 256
_MOST_BLOCKS_KEPT = 600  # which take 150 MB
_MOST_BLOCKS_IN_PATCH = 1500  # more than a 4K screen needs of a skewed chart
_MOST_SAMPLES_ACROSS = 4  # a reduced pixel is the mean of at most this many of the file's, each way
_SLOW_WITHOUT_OVERVIEWS_PX = 4e8
_MOST_PIXELS_WITHOUT_OVERVIEWS = 3e9  # a view that holds more of such a file leaves it out


class _BlockKey(NamedTuple):
    """Which block of which file, and how much it is reduced."""

    file: "SingleImage"
    reduction: int
    column: int
    row: int


_kept_blocks: OrderedDict[_BlockKey, Image.Image] = OrderedDict()  # the one used longest ago is first
_kept_blocks_lock = threading.Lock()  # the screen and a PDF may be drawn at once


@contextmanager
def _opened(path: Path, driver: str) -> Iterator[Dataset]:
    """Open a local file with one of GDAL's drivers, and turn GDAL's and PROJ's errors into `InputError`."""
    try:
        import rasterio
        from rasterio._err import CPLE_BaseError
        from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError
    except ImportError:
        raise InputError(_HOW_TO_INSTALL) from None

    warnings.filterwarnings("ignore", category=NotGeoreferencedWarning)  # it is checked here instead
    try:
        with rasterio.Env(**_GDAL_OPTIONS), rasterio.open(path.absolute(), driver=driver) as dataset:
            if dataset.tags(ns="OVERVIEWS"):
                raise InputError("it points to another file for its overviews, which is never followed")
            yield dataset
    except (ProjError, CRSError):
        raise InputError("its coordinate system is not one that can be placed on the globe") from None
    except (RasterioError, CPLE_BaseError) as error:
        cause = str(error.__cause__ or error).replace(str(path.absolute()), path.name)
        if "not recognized" in cause:
            raise InputError("its contents are not what its name says, or are damaged") from None
        raise InputError(f"it is damaged or cut short ({cause})") from None


class SingleImage:
    """A GeoTIFF or a KAP. The file is open only while it is being read."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._driver = "BSB" if path.suffix.lower() == ".kap" else "GTiff"
        self._overview_file = path.with_name(f"{path.name}.ovr")
        self._header = read_kap_header(path) if self._driver == "BSB" else None

        with _opened(path, self._driver) as dataset:
            self._width: int = dataset.width
            self._height: int = dataset.height
            self._colouring = Colouring(dataset)
            self._has_overviews = bool(dataset.overviews(1)) or self._overview_file.is_file()
            self.registration = self._header.registration if self._header else _registration_of(dataset)

    def describe(self) -> Description:
        """Return the chart's name, its scale and its one sheet, with any doubt about its place."""
        # A download that was broken off has lost its end.
        with _opened(self._path, self._driver) as dataset:
            dataset.read(1, window=((self._height - 1, self._height), (self._width - 1, self._width)))

        sheet = self._sheet()
        title = ""
        scale = f"{sheet.pixel_m:,.{1 if sheet.pixel_m < 10 else 0}f} m a pixel"
        doubts = []
        if self._header:
            title = self._header.title
            doubts.append(self._header.doubt)
            if self._header.scale > 0:
                scale = f"1:{self._header.scale:,.0f}"

        misfit_px = self.registration.misfit_px
        if misfit_px > TOLERANCE_PX:
            misfit_m = misfit_px * sheet.pixel_m
            doubts.append(f"its own control points disagree by {misfit_px:,.1f} pixels ({misfit_m:,.0f} m)")

        note = ""
        if not self._has_overviews and self._width * self._height > _SLOW_WITHOUT_OVERVIEWS_PX:
            note = "it has no overviews, so a wide view is slow to show it, or leaves it out"
        return Description(title, scale, (sheet,), ", and ".join(filter(None, doubts)), note)

    def _sheet(self) -> Sheet:
        """Find where the image lies on the globe, and the size of the pixels in its middle."""
        size_px = complex(self._width, self._height)
        latitude, longitude = self.registration.roughly_locate(size_px / 2 + np.array([0, 1 + 1j]))
        if len(latitude) < 2:
            raise InputError("its coordinates are not on the globe, so its coordinate system must be wrong")
        _course, diagonal_nm = course_and_distance((latitude[0], longitude[0]), (latitude[1], longitude[1]))
        pixel_m = diagonal_nm * METRES_PER_NM / math.sqrt(2)
        return sheet_around(*self.registration.roughly_locate(lattice_over(0j, size_px)), pixel_m)

    def to_pixels(self, sheet: Sheet, latitude: Floats, longitude: Floats) -> list[Points]:
        """Return where some positions lie in the image, for each turn of the world that may hold them."""
        all_turns = (0, -1, 1) if self.registration.plane.world_width else (0,)
        return [self.registration.to_pixels(latitude, longitude, turns) for turns in all_turns]

    def read(self, sheet: Sheet, wanted_px: Points, reduction: int, tick: Tick) -> Patch | None:
        """Read the blocks that hold some points, and clear what lies outside a KAP's border."""
        side_px = _BLOCK_PX * reduction
        wanted = blocks_holding(wanted_px, side_px, margin_px=reduction)
        columns = range(max(wanted.columns.start, 0), min(wanted.columns.stop, -(-self._width // side_px)))
        rows = range(max(wanted.rows.start, 0), min(wanted.rows.stop, -(-self._height // side_px)))
        if not 0 < len(columns) * len(rows) <= _MOST_BLOCKS_IN_PATCH:
            return None
        n_pixels = min(len(columns) * side_px, self._width) * min(len(rows) * side_px, self._height)
        if n_pixels > _MOST_PIXELS_WITHOUT_OVERVIEWS and not self._has_overviews:
            return None

        image = Image.new("RGBa", (len(columns) * _BLOCK_PX, len(rows) * _BLOCK_PX))
        with ExitStack() as files:
            dataset = files.enter_context(_opened(self._path, self._driver))
            overview = None
            if reduction > 1 and self._overview_file.is_file():
                with suppress(InputError):  # the chart itself can still be read
                    overview = files.enter_context(_opened(self._overview_file, "GTiff"))
            for row in rows:
                for column in columns:
                    tick(0.5)  # the share that is done is not known, but this lets the work be cancelled
                    block = self._block(dataset, overview, _BlockKey(self, reduction, column, row))
                    image.paste(block, ((column - columns.start) * _BLOCK_PX, (row - rows.start) * _BLOCK_PX))
        return self._cut_to_border(Patch(image, complex(columns.start, rows.start) * side_px, reduction))

    def _block(self, dataset: Dataset, overview: Dataset | None, key: _BlockKey) -> Image.Image:
        """Return a block, which is read only if it is not remembered."""
        with _kept_blocks_lock:
            block = _kept_blocks.pop(key, None)
        if block is None:
            block = self._read_block(dataset, overview, key)
        with _kept_blocks_lock:
            _kept_blocks[key] = block
            if len(_kept_blocks) > _MOST_BLOCKS_KEPT:
                _kept_blocks.popitem(last=False)
        return block

    def _read_block(self, dataset: Dataset, overview: Dataset | None, key: _BlockKey) -> Image.Image:
        """Read a block from the file or its ".ovr", and reduce it. One at an edge may be smaller."""
        from rasterio.windows import Window

        side_px = _BLOCK_PX * key.reduction
        top = key.row * side_px
        left = key.column * side_px
        width = min(side_px, self._width - left)
        height = min(side_px, self._height - top)
        window = Window(left, top, width, height)

        # The mean is taken of colours, since that of a palette's entries would mean nothing.
        samples_across = min(key.reduction, _MOST_SAMPLES_ACROSS)
        shape = tuple(math.ceil(side * samples_across / key.reduction) for side in (height, width))
        bands = self._colouring.bands
        if overview is not None and overview.count == dataset.count:
            across = overview.width / self._width
            down = overview.height / self._height
            shrunk = Window(left * across, top * down, width * across, height * down)
            values = overview.read(bands, window=shrunk, out_shape=(len(bands), *shape))
        else:
            values = dataset.read(bands, window=window, out_shape=(len(bands), *shape))

        rgba = self._colouring.to_rgba(values)
        if self._colouring.has_mask:
            rgba[dataset.read_masks(1, window=window, out_shape=shape) == 0] = 0
        return Image.fromarray(rgba).convert("RGBa").reduce(samples_across)

    def _cut_to_border(self, patch: Patch) -> Patch:
        """Clear a KAP's margins, which hold its title and its scales and would hide the next chart."""
        if not self._header or len(self._header.border_px) < 3:
            return patch
        corners = (self._header.border_px - patch.corner_px) / patch.reduction
        inside = Image.new("1", patch.image.size)
        ImageDraw.Draw(inside).polygon([(corner.real, corner.imag) for corner in corners], fill=1)
        cut = Image.new("RGBa", patch.image.size)
        cut.paste(patch.image, mask=inside)
        return patch._replace(image=cut)


def _registration_of(dataset: Dataset) -> Registration:
    """Place a GeoTIFF by its affine map if it has one, and otherwise by its control points."""
    if dataset.crs and not dataset.transform.is_identity:
        corners_px = lattice_over(0j, complex(dataset.width, dataset.height), side=2)
        to_plane = dataset.transform
        x = to_plane.a * corners_px.real + to_plane.b * corners_px.imag + to_plane.c
        y = to_plane.d * corners_px.real + to_plane.e * corners_px.imag + to_plane.f
        registration = fit_in_plane(Plane(CRS(dataset.crs.to_wkt())), x + 1j * y, corners_px)
        if registration is None:
            raise InputError("its pixels have no size on the globe")
        return registration

    control_points, crs = dataset.gcps
    if not (control_points and crs):
        raise InputError("it does not say where it lies: it has no coordinate system, or no coordinates")
    plane = Plane(CRS(crs.to_wkt()))
    latitude, longitude = plane.locate(np.array([complex(point.x, point.y) for point in control_points]))
    if len(latitude) < len(control_points):
        raise InputError("a control point is not on the globe")
    pixels = np.array([complex(point.col, point.row) for point in control_points])
    planes = [plane, *usual_planes(*centre_of(latitude, longitude))]
    return fit_control_points(planes, latitude, longitude, pixels)
