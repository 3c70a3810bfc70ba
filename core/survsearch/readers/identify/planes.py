"""Where a NetCDF forecast's values lie: on a plain, projected or staggered grid, or on a mesh."""

import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.errors import InputError
from survsearch.notation.units import converted
from survsearch.notation.vocabulary import meaning
from survsearch.readers.decode.netcdf import attribute, values_of
from survsearch.readers.identify.pairs import Pair
from survsearch.readers.identify.variables import (
    cf_names,
    place_pairs,
)

if TYPE_CHECKING:
    from xarray import DataArray, Dataset


@dataclass(frozen=True, eq=False)
class Plane:
    """Where the values are. A mesh or a station has no row dimension, and a station may have no column."""

    form: Literal["plain", "curved", "mesh"]
    rows: Hashable | None
    columns: Hashable | None
    locate: Callable[[slice, slice], tuple[Floats, Floats]]
    x_falls: bool = False


def plane_of(dataset: "Dataset", pair: Pair) -> Plane:
    own = set(pair.first.dims)
    pairs = place_pairs(dataset)
    centres = [places for places in pairs if places[0].name == "lat_rho"]
    fitting = [places for places in pairs if {*places[0].dims, *places[1].dims} <= own]
    is_staggered = pair.first.dims != pair.second.dims
    if is_staggered:
        fitting = centres or [
            places for places in pairs if places[0].ndim == 2 or places[0].dims != places[1].dims
        ]
    elif attribute(pair.first, "grid_mapping") and not any(north.ndim for north, _ in fitting):
        return _projected_plane(dataset, pair.first)
    if not fitting and not is_staggered:  # a station may list its one position along axes of their own
        fitting = [
            (north[0], east[0])
            for north, east in pairs
            if north.ndim == east.ndim == 1 and not np.ptp(values_of(north)) + np.ptp(values_of(east))
        ]
    if not fitting:
        raise InputError(f"it has no latitude variable, or no longitude, for {pair.first.name}")
    north, east = fitting[0]
    if north.ndim == 3:  # WRF repeats its positions at each time
        north, east = north[0], east[0]
    if north.dims == east.dims and north.ndim < 2:
        if north.ndim and " since " in attribute(dataset.get(north.dims[0]), "units") and north.size > 1:
            raise InputError("it holds a track, not a forecast; tracks are imported")
        column = next(iter(north.dims), None)
        return Plane(
            "mesh",
            None,
            column,
            lambda _, columns: (
                values_of(north).reshape(1, -1)[:, columns],
                values_of(east).reshape(1, -1)[:, columns],
            ),
        )
    if north.ndim == 1:
        return Plane(
            "plain",
            north.dims[0],
            east.dims[0],
            lambda rows, columns: (values_of(north[rows])[:, None], values_of(east[columns])[None]),
        )
    is_x_first = (
        north.dims[0] in cf_names(dataset, "X")
        or re.fullmatch("x.*|rlon", str(north.dims[0]), re.I)
        or "_x_" in attribute(dataset.get(north.dims[0]), "standard_name")
    )
    y, x = north.dims[::-1] if is_x_first else north.dims

    def locate(rows: slice, columns: slice) -> tuple[Floats, Floats]:
        latitude, longitude = (
            values_of(places.isel({y: rows, x: columns}).transpose(y, x)) for places in (north, east)
        )
        return latitude, longitude

    return Plane("curved", y, x, locate, _falls(dataset, x))


def _falls(dataset: "Dataset", x: Hashable) -> bool:
    return x in dataset.variables and dataset[x].ndim == 1 and bool(np.diff(values_of(dataset[x])).sum() < 0)


def _projected_plane(dataset: "Dataset", variable: "DataArray") -> Plane:
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    def axis(letter: str, angle: str) -> "DataArray":
        for name in variable.dims:
            standard = attribute(dataset.get(name), "standard_name")
            if (
                standard in (f"projection_{letter}_coordinate", f"grid_{angle}")
                or name in cf_names(dataset, letter.upper())
                or name == letter
            ):
                return dataset[name]
        raise InputError(f"it has no latitude variable, and no {letter} axis for its projection")

    x, y = axis("x", "longitude"), axis("y", "latitude")
    try:
        system = CRS.from_cf(dataset[attribute(variable, "grid_mapping")].attrs)
        to_earth = Transformer.from_crs(system, system.source_crs or system.geodetic_crs, always_xy=True)
    except (ProjError, KeyError) as error:
        raise InputError(
            f"it has no latitude variable, and its projection cannot be read ({error!s:.60})"
        ) from None
    per_unit = converted(1, meaning(attribute(x, "units"), "length") or "m", "m")

    def locate(rows: slice, columns: slice) -> tuple[Floats, Floats]:
        return to_earth.transform(
            *np.meshgrid(per_unit * values_of(x[columns]), per_unit * values_of(y[rows]))
        )[::-1]

    return Plane("curved", y.name, x.name, locate, _falls(dataset, x.name))


def own_plane(variable: "DataArray", plane: Plane) -> tuple[Hashable | None, Hashable | None]:
    """A staggered component has dimensions of its own, which come last."""
    if all(name is None or name in variable.dims for name in (plane.rows, plane.columns)):
        return plane.rows, plane.columns
    return variable.dims[-2], variable.dims[-1]


def at_centres(
    variable: "DataArray", plane: Plane, shape: tuple[int, int], rows: slice, columns: slice
) -> Floats:
    """A staggered component lies on the cells' edges, so each centre takes the mean of two."""
    names = own_plane(variable, plane)
    window: dict[Hashable, slice] = {}
    picks: list[Ints | None] = []
    for name, size, wanted in zip(names, shape, (rows, columns), strict=True):
        centres, n_own = np.arange(size)[wanted], variable.sizes.get(name, 1)
        if n_own == size:
            window |= {name: wanted} if name else {}
            picks.append(None)
        elif abs(n_own - size) == 1:
            edges = (centres + np.array([[0], [1]]) - (n_own < size)).clip(0, n_own - 1)
            window[name] = slice(edges.min(), edges.max() + 1)
            picks.append(edges - edges.min())
        else:
            raise InputError(f"its {variable.name} does not fit its latitudes and longitudes")
    values = np.atleast_2d(values_of(variable.isel(window).transpose(*filter(None, names))))
    for axis, edges in enumerate(picks):
        if edges is not None:
            one, other = (values.take(side, axis) for side in edges)
            values = (np.where(np.isnan(one), other, one) + np.where(np.isnan(other), one, other)) / 2
    return values
