"""Draw the best charts for a view into one image, on the case's flat chart.

The sheets are taken best first, and each fills only what those before it have left clear. The best is the
most detailed one that can still be read at the view's scale.

Each is reprojected by a mesh warp. The view is divided into small squares. Only their corners are projected
exactly into the sheet, and between these the sheet is stretched bilinearly. A projection bends very little
within a square, so this is as true as projecting every pixel, and many times quicker.
"""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from survsearch.arrays import Bools, Floats, Points
from survsearch.errors import InputError, Tick, no_tick
from survsearch.rasters.chart_file import Patch, Sheet
from survsearch.rasters.library import Chart, chart_file, faults_of_a_chart
from survsearch.sea.projection import METRES_PER_NM, Projection, course_and_distance

_SQUARE_PX = 32
_OPAQUE = 255

# These were chosen by eye, and are assumptions. A reduction is a count of a sheet's pixels to one px.
_MOST_LEGIBLE_REDUCTION = 4  # a chart is scanned more finely than a screen shows
_MOST_LEGIBLE_REDUCTION_OF_TILES = 1.5  # tiles are lettered for a screen
_BLURRED_REDUCTION = 1 / 8  # a sheet that is enlarged more than this is the last resort
_USELESS_REDUCTION = 1 / 32  # and one enlarged more than this is left out, if our own coast is finer
_OWN_COAST_M = 200  # how good that coast is
_LEAST_REACH_PX = 12  # a sheet that looks smaller is only a speck
_MOST_SHEETS_DRAWN = 30
_MOST_REDUCTION_IN_WARP = 1.5  # beyond this a bilinear warp drops thin lines, so averaging comes first
_TORN_SQUARE = 20  # a square this many times the usual size lies across a seam of the sheet's projection


class View(NamedTuple):
    """A rectangle of the flat chart, and the image that it is to fill."""

    projection: Projection
    top_left_nm: complex
    pixel_nm: float  # the side of one of the image's pixels
    width: int
    height: int
    pixel_ratio: float = 1.0  # the image's pixels to one px, the unit in which text is sized


class Mosaic(NamedTuple):
    """The charts in a view."""

    image: Image.Image  # in the mode "RGBA", and clear where there is no chart
    drawn: list[Chart]  # best first
    faults: dict[Path, str]  # why any that were wanted could not be read


class _Choice(NamedTuple):
    """A sheet that may be drawn in a view."""

    chart: Chart
    sheet: Sheet


def draw_mosaic(charts: Sequence[Chart], view: View, tick: Tick = no_tick) -> Mosaic:
    """Draw the charts that suit a view. One that cannot be read is noted, and the next takes its place."""
    across = np.arange(0, view.width + _SQUARE_PX, _SQUARE_PX)
    down = np.arange(0, view.height + _SQUARE_PX, _SQUARE_PX)
    latitude, longitude = view.projection.locate(
        view.top_left_nm + view.pixel_nm * (across - 1j * down[:, None])
    )
    is_on_globe = np.isfinite(latitude)
    latitude = np.where(is_on_globe, latitude, np.nan)
    longitude = np.where(is_on_globe, longitude, np.nan)

    image = Image.new("RGBA", (int(across[-1]), int(down[-1])))
    is_open = _open_squares(image)
    drawn: list[Chart] = []
    faults: dict[Path, str] = {}
    for choice in _best_first(charts, view):
        tick(len(drawn) / _MOST_SHEETS_DRAWN)
        if len(drawn) >= _MOST_SHEETS_DRAWN or not is_open.any():
            break
        try:
            with faults_of_a_chart():
                layers = _warped_sheet(choice, latitude, longitude, is_open, tick)
        except InputError as error:
            faults[choice.chart.path] = str(error)
            continue
        for layer in layers:
            filled = Image.alpha_composite(layer, image)
            if filled.getchannel("A") != image.getchannel("A"):
                drawn.append(choice.chart)
                image = filled
                is_open = _open_squares(image)
    return Mosaic(image.crop((0, 0, view.width, view.height)), list(dict.fromkeys(drawn)), faults)


def _open_squares(image: Image.Image) -> Bools:
    """Return which squares of the mesh, (rows, columns), are not yet wholly covered."""
    opacity = np.asarray(image.getchannel("A"))
    by_square = opacity.reshape(image.height // _SQUARE_PX, _SQUARE_PX, -1, _SQUARE_PX)
    return by_square.min(axis=1).min(axis=-1) < _OPAQUE


def _best_first(charts: Sequence[Chart], view: View) -> list[_Choice]:
    """Rank the sheets that reach into a view.

    First come those that can be read at its scale, the most detailed first. Then come those that are too
    detailed to read, and last those that are enlarged to a blur.
    """
    half_diagonal_nm = view.pixel_nm * complex(view.width, -view.height) / 2
    middle = view.projection.locate(view.top_left_nm + half_diagonal_nm)
    if not math.isfinite(sum(middle)):
        return []
    latitude, _longitude = middle
    px_nm = view.pixel_nm * view.pixel_ratio

    def pixel_m(sheet: Sheet) -> float:
        return sheet.pixel_m if sheet.zoom is None else sheet.pixel_m * math.cos(math.radians(latitude))

    def is_in_sight(sheet: Sheet) -> bool:
        _course, distance_nm = course_and_distance(middle, (sheet.latitude, sheet.longitude))
        is_near = distance_nm <= sheet.reach_nm + abs(half_diagonal_nm)
        return is_near and sheet.reach_nm / px_nm >= _LEAST_REACH_PX

    choices = [
        _Choice(chart, sheet) for chart in charts for sheet in chart.description.sheets if is_in_sight(sheet)
    ]
    legible = []
    blurred = []
    too_detailed: dict[Path, _Choice] = {}  # of one file's zoom levels, only the nearest is worth its time
    for choice in sorted(choices, key=lambda choice: pixel_m(choice.sheet)):
        reduction = px_nm * METRES_PER_NM / pixel_m(choice.sheet)
        most = _MOST_LEGIBLE_REDUCTION if choice.sheet.zoom is None else _MOST_LEGIBLE_REDUCTION_OF_TILES
        if reduction > most:
            too_detailed[choice.chart.path] = choice
        elif reduction >= _BLURRED_REDUCTION:
            legible.append(choice)
        elif reduction >= _USELESS_REDUCTION or pixel_m(choice.sheet) <= _OWN_COAST_M:
            blurred.append(choice)
    return [*legible, *sorted(too_detailed.values(), key=lambda choice: -pixel_m(choice.sheet)), *blurred]


def _warped_sheet(
    choice: _Choice, latitude: Floats, longitude: Floats, is_open: Bools, tick: Tick
) -> list[Image.Image]:
    """Draw a sheet in the open squares of the mesh, whose corners are at these positions.

    There is one image, or none if the sheet has nothing there, or two if both its ends are in view.
    """
    file = chart_file(choice.chart.path, choice.chart.stamp)
    layers = []
    for mesh_px in file.to_pixels(choice.sheet, latitude, longitude):
        # Each square's corners, (rows, columns, 4), anticlockwise from its top left as Pillow wants them.
        corners_px = np.stack(
            [mesh_px[:-1, :-1], mesh_px[1:, :-1], mesh_px[1:, 1:], mesh_px[:-1, 1:]], axis=-1
        )
        sides_px = np.abs(corners_px - np.roll(corners_px, 1, axis=-1)).mean(axis=-1)
        is_wanted = is_open & np.isfinite(sides_px)
        if not is_wanted.any():
            continue
        usual_side_px = float(np.median(sides_px[is_wanted]))
        is_wanted &= sides_px <= _TORN_SQUARE * usual_side_px

        halvings = math.ceil(math.log2(usual_side_px / _SQUARE_PX / _MOST_REDUCTION_IN_WARP))
        patch = file.read(choice.sheet, corners_px[is_wanted], 2 ** max(halvings, 0), tick)
        if patch:
            layers.append(_warped_patch(patch, corners_px, is_wanted))
    return layers


def _warped_patch(patch: Patch, corners_px: Points, is_wanted: Bools) -> Image.Image:
    """Stretch a patch onto the wanted squares, (rows, columns), given their corners in its sheet."""
    corners = np.ascontiguousarray((corners_px - patch.corner_px) / patch.reduction)
    squares = []
    for row, column in np.argwhere(is_wanted).tolist():
        box = (column * _SQUARE_PX, row * _SQUARE_PX, (column + 1) * _SQUARE_PX, (row + 1) * _SQUARE_PX)
        squares.append((box, corners[row, column].view(float).tolist()))

    n_rows, n_columns = is_wanted.shape
    size = (n_columns * _SQUARE_PX, n_rows * _SQUARE_PX)
    return patch.image.transform(size, Image.Transform.MESH, squares, Image.Resampling.BILINEAR).convert(
        "RGBA"
    )
