"""From a forecast on its own grid to the part that an incident needs, on latitude and longitude."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.drift.forcing import FASTEST_KN, Forecast, Kind
from survsearch.errors import AmbiguousInput, InputError
from survsearch.notation.positions import format_position
from survsearch.sea.projection import M_S_PER_KN, wrap_longitude
from survsearch.sea.shorelines import box_around

M_S_PER_UNIT = {"m/s": 1.0, "cm/s": 0.01, "knots": M_S_PER_KN, "km/h": 1 / 3.6}
_MOST_VALUES = 4_000_000
# A model's coast is coarser than ours, so its values stand for this many cells into its land.
_INTO_LAND_CELLS = 2.5

# Latitudes, longitudes, the velocities at a time, and the thinning.
_Regridded = tuple[Floats, Floats, Callable[[int], Points], int]


@dataclass(frozen=True)
class Region:
    latitude: float
    longitude: float
    radius_nm: float
    start_s: float
    end_s: float


@dataclass(frozen=True, eq=False)
class Field:
    """Vectors in rows along x. On a plain grid, latitude is (rows, 1) and longitude (1, columns)."""

    kind: Kind
    latitude: Floats
    longitude: Floats
    time_s: Floats
    read: Callable[[int, slice, slice], Points]  # a time, rows and columns, to x + i·y in m/s
    along_grid: bool  # the components follow the grid's axes, not east and north
    x_falls: bool = False  # x gets smaller along a row


def chosen(option: str, message: str, choices: Mapping[str, str], answers: Mapping[str, str]) -> str:
    """The answer already given to this question. Without one, the question is raised."""
    if answers.get(option) not in choices:
        raise AmbiguousInput(message, option, choices)
    return answers[option]


def regular_forecast(field: Field, region: Region, source: str) -> Forecast:
    times = _times_needed(field.time_s, region)
    longitude = wrap_longitude(field.longitude, region.longitude)
    regrid = _plain if field.latitude.shape[1] == 1 else _curved
    latitude, longitude, sample, thinning = regrid(field, longitude, region, len(times))
    velocity = np.array([sample(time) for time in times.tolist()], np.complex64)
    if not np.isfinite(velocity).any(axis=(1, 2)).all():
        where = format_position(region.latitude, region.longitude)
        raise InputError(f"it has no {field.kind} near {where} at some of its times")
    fastest_kn = float(np.nanmax(np.abs(velocity))) / M_S_PER_KN
    if fastest_kn > FASTEST_KN[field.kind]:
        cause = "its units or its fill value must be wrong"
        raise InputError(f"it gives a {field.kind} of {fastest_kn:.0f} kn: {cause}")
    covered = _fill_gaps(velocity)
    return Forecast(
        source=f"{source:.160}" + (f" (one point in {thinning} each way)" if thinning > 1 else ""),
        time_s=field.time_s[times],
        latitude=latitude,
        longitude=longitude,
        east_m_s=velocity.real,
        north_m_s=velocity.imag,
        covered=covered,
    )


def _times_needed(time_s: Floats, region: Region) -> Ints:
    """Those around the incident or, where they miss it, the first and last, to show what they cover."""
    if not np.isfinite(time_s).all():
        raise InputError("some of its times are missing")
    rising, order = np.unique(time_s, return_index=True)
    if rising[-1] < region.start_s or rising[0] > region.end_s:
        return order[np.unique([0, len(order) - 1])]
    first = max(int(np.searchsorted(rising, region.start_s, side="right")) - 1, 0)
    return order[first : np.searchsorted(rising, region.end_s) + 1]


def _too_far(field: Field, region: Region) -> InputError:
    low = format_position(float(np.nanmin(field.latitude)), float(np.nanmin(field.longitude)), 0)
    high = format_position(float(np.nanmax(field.latitude)), float(np.nanmax(field.longitude)), 0)
    where = format_position(region.latitude, region.longitude)
    advice = f"choose another file, or type the {field.kind}"
    return InputError(f"it covers {low} to {high}, nowhere near {where}: {advice}")


def _thinning(n_values: float) -> int:
    return math.ceil(math.sqrt(n_values / _MOST_VALUES))


def _plain(field: Field, longitude: Floats, region: Region, n_times: int) -> _Regridded:
    west, south, east, north = box_around(region.latitude, region.longitude, region.radius_nm)

    def within(values: Floats, low: float, high: float) -> Ints:
        rising, order = np.unique(values, return_index=True)
        step = float(np.median(np.diff(rising))) if len(rising) > 1 else 0.0
        kept = order[(rising >= low - step) & (rising <= high + step)]
        if len(kept) < 2:
            raise _too_far(field, region)
        return kept

    rows, columns = within(field.latitude[:, 0], south, north), within(longitude[0], west, east)
    thinning = _thinning(len(rows) * len(columns) * n_times)
    rows, columns = rows[::thinning], columns[::thinning]

    def sample(time: int) -> Points:
        block = field.read(time, slice(rows.min(), rows.max() + 1), slice(columns.min(), columns.max() + 1))
        return block[np.ix_(rows - rows.min(), columns - columns.min())]

    return field.latitude[rows, 0], longitude[0, columns], sample, thinning


def _curved(field: Field, longitude: Floats, region: Region, n_times: int) -> _Regridded:
    from scipy.ndimage import map_coordinates
    from scipy.spatial import KDTree

    west, south, east, north = box_around(region.latitude, region.longitude, region.radius_nm)
    inside = (field.latitude >= south) & (field.latitude <= north) & (longitude >= west) & (longitude <= east)
    if inside.sum() < 4:
        raise _too_far(field, region)
    rows, columns = (slice(max(index.min() - 1, 0), index.max() + 2) for index in np.nonzero(inside))
    north_deg, east_deg = field.latitude[rows, columns], longitude[rows, columns]
    if not np.isfinite(north_deg + east_deg).all():
        raise InputError("some of its grid's positions are missing")
    squeeze = math.cos(math.radians(np.median(field.latitude[inside])))
    nodes = east_deg * squeeze + 1j * north_deg
    per_row, per_column = np.gradient(nodes)
    step = float(np.median(np.minimum(np.abs(per_row), np.abs(per_column))))
    spans = [(values[inside].min(), values[inside].max()) for values in (field.latitude, longitude)]
    counts = np.array([np.ptp(spans[0]), np.ptp(spans[1]) * squeeze]) / step
    thinning = _thinning(counts.prod() * n_times)
    latitude = np.linspace(*spans[0], int(counts[0] / thinning) + 2)
    longitude = np.linspace(*spans[1], int(counts[1] / thinning) + 2)
    wanted = longitude * squeeze + 1j * latitude[:, None]
    # From the nearest node, one Newton step gives each wanted point's fractional row and column.
    nearest = KDTree(nodes.reshape(-1, 1).view(float)).query(wanted[..., None].view(float))[1]
    offset, down, across = wanted - nodes.flat[nearest], per_row.flat[nearest], per_column.flat[nearest]
    area = (down.conj() * across).imag
    steps = np.array([(offset.conj() * across).imag, (down.conj() * offset).imag]) / area
    place = np.array(np.unravel_index(nearest, nodes.shape)) + steps
    x_axis = per_column.real / squeeze * np.cos(np.radians(north_deg)) + 1j * per_column.imag
    turn = x_axis / np.abs(x_axis) * (-1 if field.x_falls else 1) if field.along_grid else 1.0

    def sample(time: int) -> Points:
        turned = field.read(time, rows, columns) * turn
        return map_coordinates(turned, place, order=1, cval=complex(np.nan, np.nan))

    return latitude, longitude, sample, thinning


def _fill_gaps(velocity: Points) -> Bools:
    """Put the nearest value in each gap, in place. Returns where a value is never far."""
    from scipy.ndimage import distance_transform_edt

    covered = np.ones(velocity.shape[1:], bool)
    for layer in velocity:
        if (gaps := ~np.isfinite(layer)).any():
            distance, nearest = distance_transform_edt(gaps, return_indices=True)
            layer[:] = layer[tuple(nearest)]
            covered &= distance <= _INTO_LAND_CELLS
    return covered
