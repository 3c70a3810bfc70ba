"""The parts that all ways of regridding a forecast share.

A field is a forecast on its model's own grid, which may be plain, curved or a mesh. A case keeps every
forecast in one form: on rising latitudes and longitudes, and only over the region that the drift can reach.
`plain_grids`, `curved_grids` and `meshes` each bring one kind of field to that form.

A fine model over a wide region has more values than a case can hold. Its grid is then thinned, but not
evenly. The paths begin near the middle of the region and few reach its edge, so the nodes are kept at the
middle and spaced ever wider outward, by hyperbolic-sine stretching. Starts that are far from the middle
share the nodes with it, and get the same treatment.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.errors import InputError
from survsearch.notation.positions import format_position
from survsearch.readers.decode.field import Field, Region
from survsearch.sea.projection import wrap_longitude

# Limits on size. They are assumptions, which trade a forecast's detail against memory and time.
MOST_NODES_READ = 1_000_000  # from a file at once
_MOST_NODES_INTERPOLATED = 250_000
_MOST_NODES_ON_AN_AXIS = 100_000  # before thinning
_FEWEST_NODES_ON_AN_AXIS = 4  # after thinning
_GLANCE_NODES = 300  # each way, in looking for the region
_FINEST_STEP_DEG = 1e-5  # about a metre; nodes that coincide would otherwise ask for a step of nothing

# The rates of stretching that are tried, per node: from one that hardly thins to one that keeps very few.
_STRETCH_RATES = np.geomspace(1e-5, 10, 200)

_HIGHEST_LATITUDE = 90.001  # a pole, with room for rounding
_NM_PER_DEG = 60

COVERS_NO_AREA = "its positions lie along one line, and cover no area"


@dataclass(frozen=True, eq=False)
class Regridded:
    """The region's part of a field, on rising latitudes and longitudes, ready to be read a time at a time."""

    latitude: Floats  # (rows,)
    longitude: Floats  # (columns,)
    # Takes the index of one of the field's times. Gives east + i·north in m/s, (rows, columns), or NaN.
    sample: Callable[[int], Points]
    is_thinned: bool  # whether detail was given up to make it fit


class Glance(NamedTuple):
    """Where a field lies, by a few hundred evenly chosen rows and columns of it."""

    latitude: Floats  # (chosen rows, chosen columns)
    longitude: Floats
    row_stride: int  # how many of the field's rows there are to each chosen one
    column_stride: int


class TargetGrid(NamedTuple):
    """A grid of latitudes and longitudes that a curved grid or a mesh is interpolated onto."""

    latitude: Floats  # (rows,)
    longitude: Floats  # (columns,)
    points: Points  # its nodes as `flattened` gives them, (rows, columns)
    is_thinned: bool


class ElsewhereError(InputError):
    """The forecast is sound, but of another sea."""


def glance(field: Field) -> Glance:
    """Return positions all over a field, without locating each of its nodes. Impossible ones are refused."""
    n_rows, n_columns = field.shape
    row_stride = math.ceil(n_rows / _GLANCE_NODES)
    column_stride = math.ceil(n_columns / _GLANCE_NODES)
    located = field.locate(slice(None, None, row_stride), slice(None, None, column_stride))
    latitude, longitude = np.broadcast_arrays(*located)

    has_any_position = np.isfinite(latitude + longitude).any()
    if not has_any_position or np.nanmax(np.abs(latitude)) > _HIGHEST_LATITUDE:
        raise InputError("its latitudes and longitudes are missing or impossible")
    return Glance(latitude, longitude, row_stride, column_stride)


def too_far(field: Field, region: Region) -> ElsewhereError:
    """Return the error for a field that does not reach the region. It says what the field does cover."""
    seen = glance(field)

    # Wrap the longitudes around one of the field's own, so that they do not break at the 180th meridian.
    known_longitudes = seen.longitude[np.isfinite(seen.longitude)]
    middle = (seen.longitude.size // 2) % len(known_longitudes)
    longitude = wrap_longitude(seen.longitude, known_longitudes[middle])

    south_west = format_position(float(np.nanmin(seen.latitude)), float(np.nanmin(longitude)), 0)
    north_east = format_position(float(np.nanmax(seen.latitude)), float(np.nanmax(longitude)), 0)
    if south_west == north_east:
        extent = f"it is for the one point {south_west}"
    else:
        extent = f"it covers {south_west} to {north_east}"
    wanted = format_position(region.latitude, region.longitude)
    return ElsewhereError(f"{extent}, nowhere near {wanted}: choose another file")


def graded(axis: Floats, centre: float, most: int) -> Ints:
    """Return at most so many indices of a rising axis: every one near the centre, and ever fewer outward.

    They are evenly spaced in arcsinh(rate × offset) / rate, where the offset is counted in nodes from the
    centre. That equals the offset near the centre, and grows only as its logarithm far away.
    """
    if len(axis) <= most:
        return np.arange(len(axis))
    last = len(axis) - 1
    middle = int(np.abs(axis - centre).argmin())
    end_offsets = np.array([0, last]) - middle

    # Take the gentlest rate that shrinks the whole axis to fewer steps than are allowed.
    for rate in _STRETCH_RATES:
        shrunk_start, shrunk_end = np.arcsinh(rate * end_offsets) / rate
        if shrunk_end - shrunk_start < most - 1:
            break

    offsets = np.sinh(rate * np.linspace(shrunk_start, shrunk_end, most)) / rate
    indices = np.round(middle + offsets).astype(int)
    return np.unique(indices.clip(0, last))


def thinned(latitude: Floats, longitude: Floats, region: Region, most_nodes: int) -> tuple[Ints, Ints]:
    """Return which rows and which columns to keep, so that a grid has about `most_nodes` at most.

    Both axes rise. Each keeps about the same share of its nodes, most of them near the region's middle.
    """
    share_of_each_axis = math.sqrt(most_nodes / (len(latitude) * len(longitude)))
    most_rows = max(int(share_of_each_axis * len(latitude)), _FEWEST_NODES_ON_AN_AXIS)
    rows = _graded_around_each(
        latitude, [region.latitude, *(north for north, _ in region.far_starts)], most_rows
    )

    most_columns = max(most_nodes // len(rows), _FEWEST_NODES_ON_AN_AXIS)
    far_longitudes = [wrap_longitude(east, region.longitude) for _, east in region.far_starts]
    columns = _graded_around_each(longitude, [region.longitude, *far_longitudes], most_columns)
    return rows, columns


def _graded_around_each(axis: Floats, centres: list[float], most: int) -> Ints:
    """Return about so many indices of a rising axis at most, shared equally among some centres."""
    if len(axis) <= most:
        return np.arange(len(axis))
    most_for_each = max(most // len(centres), _FEWEST_NODES_ON_AN_AXIS)
    return np.unique(np.concatenate([graded(axis, centre, most_for_each) for centre in centres]))


def flattened(latitude: Floats, longitude: Floats, region: Region) -> Points:
    """Return positions as east + i·north of the region's middle, both in degrees of latitude.

    This is the equirectangular projection, in which parallels and meridians stay straight lines.
    """
    east_deg = wrap_longitude(longitude - region.longitude) * math.cos(math.radians(region.latitude))
    north_deg = latitude - region.latitude
    return east_deg + 1j * north_deg


def is_in_region(points: Points, region: Region, margin_deg: float) -> Bools:
    """Return whether each `flattened` point is in the square around the region, widened by a margin."""
    half_side_deg = region.radius_nm / _NM_PER_DEG + margin_deg
    return np.maximum(np.abs(points.real), np.abs(points.imag)) <= half_side_deg


def target_grid(nodes: Points, spacing_deg: float, region: Region, most_nodes: int) -> TargetGrid:
    """Lay a grid of latitudes and longitudes over a model's `flattened` nodes, thinned if it is too large.

    spacing_deg: the distance between the model's nodes. Ours fall between them, so they are set twice as
        close, to lose little of the detail.
    """
    step_deg = spacing_deg / 2
    north_deg = _axis_over(nodes.imag, step_deg)
    east_deg = _axis_over(nodes.real, step_deg)
    if np.ptp(north_deg) == 0 or np.ptp(east_deg) == 0:
        raise InputError(COVERS_NO_AREA)

    latitude = region.latitude + north_deg
    longitude = region.longitude + east_deg / math.cos(math.radians(region.latitude))
    rows, columns = thinned(latitude, longitude, region, min(most_nodes, _MOST_NODES_INTERPOLATED))
    return TargetGrid(
        latitude=latitude[rows],
        longitude=longitude[columns],
        points=east_deg[columns] + 1j * north_deg[rows, None],
        is_thinned=len(rows) * len(columns) < len(latitude) * len(longitude),
    )


def _axis_over(values_deg: Floats, step_deg: float) -> Floats:
    """Return an even axis from the least of the values to the greatest, in steps no longer than this."""
    n_steps = int(np.ptp(values_deg) / max(step_deg, _FINEST_STEP_DEG)) + 1
    n_nodes = min(n_steps + 1, _MOST_NODES_ON_AN_AXIS)
    return np.linspace(values_deg.min(), values_deg.max(), n_nodes)


def as_xy(points: Points) -> Floats:
    """Return complex points as pairs of coordinates, (..., 2), as a k-d tree takes them."""
    return np.stack([points.real, points.imag], axis=-1)


def snapped_inside(values: Floats, low: float, high: float, tolerance: float) -> Floats:
    """Move onto a range's ends the values that only rounding has put outside it. Others are left alone."""
    clipped = values.clip(low, high)
    return np.where(np.abs(values - clipped) < tolerance, clipped, values)
