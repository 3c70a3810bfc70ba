"""From a forecast on its own grid to the part that an incident needs, on latitude and longitude."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.errors import InputError
from survsearch.notation.positions import format_position
from survsearch.readers.decode.field import Field, Region
from survsearch.sea.projection import wrap_longitude
from survsearch.sea.shorelines import box_around

MOST_VALUES = 4_000_000
_MOST_NODES = 1_000_000  # read at once
_GLANCE_NODES = 300  # each way, in looking for the region


@dataclass(frozen=True, eq=False)
class Regridded:
    latitude: Floats
    longitude: Floats
    sample: Callable[[int], Points]  # the velocities at a time; NaN where there are none
    is_thinned: bool


class ElsewhereError(InputError):
    """The forecast is sound, but of another sea."""


def glance(field: Field) -> tuple[Floats, Floats, tuple[int, int]]:
    """Latitudes and longitudes all over the field, and the strides between them."""
    strides = (math.ceil(field.shape[0] / _GLANCE_NODES), math.ceil(field.shape[1] / _GLANCE_NODES))
    latitude, longitude = np.broadcast_arrays(
        *field.locate(*(slice(None, None, stride) for stride in strides))
    )
    if not np.isfinite(latitude + longitude).any() or np.nanmax(np.abs(latitude)) > 90.001:
        raise InputError("its latitudes and longitudes are missing or impossible")
    return latitude, longitude, strides


def regridded(field: Field, region: Region, n_times: int) -> Regridded:
    return {"plain": _plain, "curved": _curved, "mesh": _mesh}[field.form](
        field, region, MOST_VALUES // n_times
    )


def too_far(field: Field, region: Region) -> ElsewhereError:
    latitude, longitude, _ = glance(field)
    longitude = wrap_longitude(
        longitude, longitude[np.isfinite(longitude)][longitude.size // 2 % np.isfinite(longitude).sum()]
    )
    low, high = (
        format_position(float(end(latitude)), float(end(longitude)), 0) for end in (np.nanmin, np.nanmax)
    )
    covers = f"it is for the one point {low}" if low == high else f"it covers {low} to {high}"
    return ElsewhereError(
        f"{covers}, nowhere near {format_position(region.latitude, region.longitude)}: choose another file"
    )


def graded(axis: Floats, centre: float, most: int) -> Ints:
    """At most so many places along a rising axis: every one near the centre, and ever fewer further out."""
    if len(axis) <= most:
        return np.arange(len(axis))
    middle = int(np.abs(axis - centre).argmin())
    for rate in np.geomspace(1e-5, 10, 200):
        low, high = np.arcsinh(rate * (np.array([0, len(axis) - 1]) - middle)) / rate
        if high - low < most - 1:
            break
    return np.unique(
        np.round(middle + np.sinh(rate * np.linspace(low, high, most)) / rate)
        .astype(int)
        .clip(0, len(axis) - 1)
    )


def thinned(latitude: Floats, longitude: Floats, region: Region, most: int) -> tuple[Ints, Ints]:
    share = math.sqrt(most / (len(latitude) * len(longitude)))
    rows = graded(latitude, region.latitude, max(int(share * len(latitude)), 4))
    return rows, graded(longitude, region.longitude, max(most // len(rows), 4))


def _plain(field: Field, region: Region, most: int) -> Regridded:
    west, south, east, north = box_around(region.latitude, region.longitude, region.radius_nm)
    latitude, longitude = (axis.ravel() for axis in field.locate(slice(None), slice(None)))
    longitude = wrap_longitude(longitude, region.longitude)

    def within(values: Floats, low: float, high: float) -> Ints:
        rising, order = np.unique(values, return_index=True)
        step = float(np.nanmedian(np.diff(rising))) if len(rising) > 1 else 0.0
        kept = order[(rising >= low - step) & (rising <= high + step)]
        if len(kept) < 2:
            raise too_far(field, region)
        return kept

    all_rows, all_columns = within(latitude, south, north), within(longitude, west, east)
    some_rows, some_columns = thinned(latitude[all_rows], longitude[all_columns], region, most)
    rows, columns = all_rows[some_rows], all_columns[some_columns]
    across = slice(columns.min(), columns.max() + 1)
    bands = (rows - rows.min()) // max(_MOST_NODES // (across.stop - across.start), 1)

    def sample(time: int) -> Points:
        velocity = np.empty((len(rows), len(columns)), np.complex64)
        for band in np.unique(bands):
            own = rows[bands == band]
            block = field.read(time, slice(own.min(), own.max() + 1), across)
            velocity[bands == band] = block[np.ix_(own - own.min(), columns - across.start)]
        return velocity

    return Regridded(
        latitude[rows],
        longitude[columns],
        sample,
        len(rows) * len(columns) < len(all_rows) * len(all_columns),
    )


def _flat(latitude: Floats, longitude: Floats, region: Region) -> Points:
    """Degrees of latitude, east and north of the region's centre."""
    east = wrap_longitude(longitude - region.longitude) * math.cos(math.radians(region.latitude))
    return east + 1j * (latitude - region.latitude)


def _is_within(nodes: Points, region: Region, margin_deg: float) -> Bools:
    return np.maximum(np.abs(nodes.real), np.abs(nodes.imag)) <= region.radius_nm / 60 + margin_deg


def _axes(nodes: Points, step_deg: float, region: Region, most: int) -> tuple[Floats, Floats, Points, bool]:
    """Our own grid over these nodes: its latitudes, longitudes and points, and whether it is thinned."""
    north, east = (
        np.linspace(part.min(), part.max(), min(int(np.ptp(part) / max(step_deg, 1e-5)) + 2, 100_000))
        for part in (nodes.imag, nodes.real)
    )
    if not (np.ptp(north) and np.ptp(east)):
        raise InputError("its positions lie along one line, and cover no area")
    latitude, longitude = (
        region.latitude + north,
        region.longitude + east / math.cos(math.radians(region.latitude)),
    )
    rows, columns = thinned(latitude, longitude, region, min(most, _MOST_NODES // 4))
    return (
        latitude[rows],
        longitude[columns],
        east[columns] + 1j * north[rows, None],
        len(rows) * len(columns) < len(north) * len(east),
    )


def _xy(points: Points) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)


def _window(field: Field, region: Region) -> tuple[slice, slice]:
    latitude, longitude, strides = glance(field)
    nodes = _flat(latitude, longitude, region)
    cell_deg = max(float(np.nanmedian(np.abs(np.diff(nodes, axis=axis)))) for axis in (0, 1))
    is_near = _is_within(nodes, region, cell_deg)
    if not is_near.any():
        raise too_far(field, region)
    spans = [
        (max(index.min() - 1, 0) * stride, (index.max() + 1) * stride + 1)
        for index, stride in zip(np.nonzero(is_near), strides, strict=True)
    ]
    step = math.ceil(math.sqrt(np.prod(np.diff(spans)) / _MOST_NODES))
    return slice(*spans[0], step), slice(*spans[1], step)


def _curved(field: Field, region: Region, most: int) -> Regridded:
    from scipy.ndimage import map_coordinates
    from scipy.spatial import KDTree

    if min(field.shape) < 2:
        raise InputError("its positions lie along one line, and cover no area")
    window = _window(field, region)
    north_deg, east_deg = field.locate(*window)
    nodes = _flat(north_deg, east_deg, region)
    if not np.isfinite(nodes).all():
        raise InputError("some of its grid's positions are missing")
    per_row, per_column = np.gradient(nodes)
    is_near = _is_within(
        nodes, region, 1.5 * float(np.median(np.maximum(np.abs(per_row), np.abs(per_column))))
    )
    if is_near.sum() < 4:
        raise too_far(field, region)
    step_deg = float(np.median(np.minimum(np.abs(per_row), np.abs(per_column))[is_near]))
    latitude, longitude, wanted, is_thinned = _axes(nodes[is_near], step_deg / 2, region, most)
    # From the nearest node, one Newton step gives each wanted point's fractional row and column.
    nearest = KDTree(_xy(nodes.ravel())).query(_xy(wanted))[1]
    offset, down, across = wanted - nodes.flat[nearest], per_row.flat[nearest], per_column.flat[nearest]
    area = (down.conj() * across).imag
    steps = np.array([(offset.conj() * across).imag, (down.conj() * offset).imag]) / np.where(
        area, area, np.inf
    )
    place = np.array(np.unravel_index(nearest, nodes.shape)) + steps
    last = np.array(nodes.shape)[:, None, None] - 1
    place = np.where(np.abs(place - place.clip(0, last)) < 0.01, place.clip(0, last), place)
    stretch = np.cos(np.radians(north_deg)) / math.cos(math.radians(region.latitude))
    x_axis = per_column.real * stretch + 1j * per_column.imag
    turn = np.exp(1j * np.angle(x_axis)) * (-1 if field.x_falls else 1) if field.along_grid else 1.0

    def sample(time: int) -> Points:
        turned = field.read(time, *window) * turn
        is_known = np.isfinite(turned)
        # Beside the model's land, the sea's own values are shared out.
        share = map_coordinates(is_known.astype(float), place, order=1)
        return map_coordinates(np.where(is_known, turned, 0), place, order=1) / np.where(
            share > 0.25, share, np.nan
        )

    return Regridded(latitude, longitude, sample, is_thinned or window[0].step > 1)


def _mesh(field: Field, region: Region, most: int) -> Regridded:
    """Each of our points takes the nearest values, weighted by the inverse square of their distance."""
    from scipy.spatial import KDTree

    all_nodes = _flat(*field.locate(slice(None), slice(None)), region).ravel()
    near = np.flatnonzero(_is_within(all_nodes, region, 0.5))
    if len(near) < 4:
        raise too_far(field, region)
    nodes, span = all_nodes[near], slice(near[0], near[-1] + 1)
    tree = KDTree(_xy(nodes))
    spacing_deg = tree.query(_xy(nodes), 4)[0][:, 1:].mean(axis=1)
    latitude, longitude, wanted, is_thinned = _axes(
        nodes, float(np.quantile(spacing_deg, 0.25)) / 2, region, most
    )
    apart_deg, nearest = tree.query(_xy(wanted), 4)
    is_inside = apart_deg[..., :1] <= 1.5 * spacing_deg[nearest[..., :1]]
    weights = is_inside / np.maximum(apart_deg, 1e-9) ** 2

    def sample(time: int) -> Points:
        values = field.read(time, slice(None), span)[0, near - span.start][nearest]
        known = weights * np.isfinite(values)
        return (known * np.nan_to_num(values)).sum(axis=-1) / np.where(
            known.any(axis=-1), known.sum(axis=-1), np.nan
        )

    return Regridded(latitude, longitude, sample, is_thinned)
