"""The wind or the current in a NetCDF forecast: on a plain, projected or staggered grid, or on a mesh."""

import re
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.drift.forcing import Kind
from survsearch.errors import InputError
from survsearch.notation.times import parse_time
from survsearch.notation.units import converted
from survsearch.notation.vocabulary import meaning
from survsearch.readers.check.weather import NO_TIDE
from survsearch.readers.convert.clocks import seconds_since
from survsearch.readers.convert.flows import convention_of, velocity_of
from survsearch.readers.decode.field import Field
from survsearch.readers.decode.netcdf import attribute, blaming_netcdf, flagged, values_of
from survsearch.readers.identify.headers import component_sign, header_of, is_magnetic
from survsearch.readers.identify.levels import level_index, scalar_levels
from survsearch.readers.identify.remarks import convention_in
from survsearch.readers.identify.variables import (
    Pair,
    cf_names,
    described,
    flow_pair,
    is_run_time,
    place_pairs,
    speed_unit,
    time_variable,
    unix_seconds,
    variables_of,
)
from survsearch.readers.inquiry import Inquiry

if TYPE_CHECKING:
    from xarray import DataArray, Dataset

_BAD_FLAGS = r"fail|bad|suspect|reject"


@dataclass(frozen=True, eq=False)
class _Plane:
    """Where the values are. A mesh or a station has no row dimension, and a station may have no column."""

    form: Literal["plain", "curved", "mesh"]
    rows: Hashable | None
    columns: Hashable | None
    locate: Callable[[slice, slice], tuple[Floats, Floats]]
    x_falls: bool = False


def netcdf_field(dataset: "Dataset", kind: Kind, inquiry: Inquiry) -> Field:
    pair = flow_pair(dataset, kind, inquiry)
    plane = _plane(dataset, pair)
    shape = dataset.sizes.get(plane.rows, 1), dataset.sizes.get(plane.columns, 1)
    clock = time_variable(dataset, pair.first.dims, inquiry)
    clock = _with_steps(dataset, clock, pair.first)
    horizontal = _own_plane(pair.first, plane)
    others = [str(name) for name in pair.first.dims if name not in (*horizontal, *clock.dims)]
    levels = {
        name: level_index(dataset, name, kind, inquiry)
        for name in (*others, *scalar_levels(dataset, pair.first))
    }
    m_s_per_unit = converted(1, speed_unit(pair.first, inquiry), "m/s")
    second_per_unit = converted(
        1, meaning(attribute(pair.second, "units"), "speed") or speed_unit(pair.first, inquiry), "m/s"
    )
    convention = _convention(pair.second, kind, inquiry) if pair.is_polar else ""
    per_degree = 180 / np.pi if attribute(pair.second, "units").startswith("rad") else 1
    east_sign, north_sign = (
        component_sign(described(part).text, role)
        for part, role in ((pair.first, "east"), (pair.second, "north"))
    )
    masks = _masks(dataset, pair, plane, kind)
    if kind == "current" and re.search(
        r"time: mean.*(1 day|24 ?h)|daily.mean",
        f"{attribute(pair.first, 'cell_methods')} {dataset.attrs.get('title')}",
        re.I,
    ):
        inquiry.warn(NO_TIDE)

    def read(time: int, rows: slice, columns: slice) -> Points:
        fixed = levels | dict(
            zip(map(str, clock.dims), map(int, np.unravel_index(time, clock.shape)), strict=True)
        )

        def block(variable: "DataArray") -> Floats:
            return _at_centres(variable.isel(fixed, missing_dims="ignore"), plane, shape, rows, columns)

        with blaming_netcdf():
            first, second = m_s_per_unit * block(pair.first), block(pair.second)
            velocity = (
                velocity_of(first, second * per_degree, convention)
                if pair.is_polar
                else east_sign * first + 1j * north_sign * second_per_unit * second
            )
            for mask, codes, note in masks:
                is_masked = np.isin(block(mask), codes) & np.isfinite(velocity)
                velocity[is_masked] = np.nan
                if note and is_masked.any():
                    inquiry.note(note)
        return velocity

    along_grid = plane.form == "curved" and not pair.is_polar and _is_along_grid(pair, plane, inquiry)
    time_s = _valid_times_s(dataset, clock)
    return Field(
        plane.form,
        shape,
        plane.locate,
        time_s,
        _run_times_s(dataset, clock, time_s),
        read,
        along_grid,
        plane.x_falls,
    )


def _convention(direction: "DataArray", kind: Kind, inquiry: Inquiry) -> str:
    """Its prose is full of "to" and "from", so the standard name has the last word."""
    names = f"{direction.name} {attribute(direction, 'long_name')}"
    if is_magnetic(names) or is_magnetic(attribute(direction, "units")):
        raise InputError(f"its {direction.name} is magnetic, and true directions are needed")
    if standard := re.search(
        r"_(from|to)_direction|direction_of_sea_water", attribute(direction, "standard_name")
    ):
        return convention_of(header_of(f"direction {standard[1] or 'to'}"), kind, inquiry)
    others = [
        [f"direction {text}"]
        for key, text in direction.attrs.items()
        if re.search("comment|convention|units|descr|note", key)
    ]
    return convention_of(header_of(names), kind, inquiry, beside=convention_in(others, kind))


def _with_steps(dataset: "Dataset", clock: "DataArray", flow: "DataArray") -> "DataArray":
    """A file may give only its run's time, and the steps after it."""
    for step in variables_of(dataset).values() if is_run_time(clock) else ():
        is_step = (
            attribute(step, "standard_name") == "forecast_period"
            or meaning(str(step.name), "beside") == "lead"
        )
        if is_step and set(step.dims) <= set(flow.dims):
            step_s = seconds_since(values_of(step), f"{attribute(step, 'units')} since 1970-01-01")
            valid = clock.variable.copy(data=unix_seconds(clock)) + step.variable.copy(data=step_s)
            valid.attrs = {"units": "seconds since 1970-01-01"}
            return type(clock)(valid)
    return clock


def _stated_run_s(dataset: "Dataset") -> float | None:
    for key in ("forecast_reference_time", "bulletin_date", "analysis_time", "START_DATE"):
        with suppress(InputError):
            return parse_time(str(dataset.attrs.get(key, ""))).timestamp()
    return None


def _valid_times_s(dataset: "Dataset", clock: "DataArray") -> Floats:
    if "Itime2" in dataset.variables and dataset["Itime"].dims == clock.dims:
        # FVCOM's own time is in single precision, which is minutes out.
        return (unix_seconds(dataset["Itime"]) + values_of(dataset["Itime2"]) / 1000).ravel()
    return unix_seconds(clock).ravel()


def _run_times_s(dataset: "Dataset", clock: "DataArray", time_s: Floats) -> Floats:
    """Where the file does not say, a run is as new as its first time."""
    if not np.isfinite(time_s).any():
        raise InputError("all of its times are missing")
    for run in variables_of(dataset).values():
        if (
            is_run_time(run)
            and " since " in attribute(run, "units")
            and (set(run.dims) <= set(clock.dims) or run.size == 1)
        ):
            run = run.squeeze().reset_coords(drop=True)
            spread = run.variable.copy(data=unix_seconds(run)).set_dims(dict(clock.sizes))
            return np.nan_to_num(spread.values.ravel())
    if (run_s := _stated_run_s(dataset)) is not None:
        return np.full(len(time_s), run_s)
    # Runs that were joined end to end start again at an earlier time.
    starts = (
        np.append(True, np.diff(time_s) <= 0) if (np.diff(time_s) > 0).any() else np.arange(len(time_s)) == 0
    )
    return np.nanmin(time_s) + np.cumsum(starts) - 1


def _plane(dataset: "Dataset", pair: Pair) -> _Plane:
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
        return _Plane(
            "mesh",
            None,
            column,
            lambda _, columns: (
                values_of(north).reshape(1, -1)[:, columns],
                values_of(east).reshape(1, -1)[:, columns],
            ),
        )
    if north.ndim == 1:
        return _Plane(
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

    return _Plane("curved", y, x, locate, _falls(dataset, x))


def _falls(dataset: "Dataset", x: Hashable) -> bool:
    return x in dataset.variables and dataset[x].ndim == 1 and bool(np.diff(values_of(dataset[x])).sum() < 0)


def _projected_plane(dataset: "Dataset", variable: "DataArray") -> _Plane:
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

    return _Plane("curved", y.name, x.name, locate, _falls(dataset, x.name))


def _own_plane(variable: "DataArray", plane: _Plane) -> tuple[Hashable | None, Hashable | None]:
    """A staggered component has dimensions of its own, which come last."""
    if all(name is None or name in variable.dims for name in (plane.rows, plane.columns)):
        return plane.rows, plane.columns
    return variable.dims[-2], variable.dims[-1]


def _at_centres(
    variable: "DataArray", plane: _Plane, shape: tuple[int, int], rows: slice, columns: slice
) -> Floats:
    """A staggered component lies on the cells' edges, so each centre takes the mean of two."""
    names = _own_plane(variable, plane)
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


def _masks(
    dataset: "Dataset", pair: Pair, plane: _Plane, kind: Kind
) -> list[tuple["DataArray", Floats, str]]:
    """Variables that rule cells out: each with the codes that do so, and a note for when they do."""
    masks: list[tuple[DataArray, Floats, str]] = []
    named = attribute(pair.first, "ancillary_variables").replace(",", " ").split()
    for name, variable in variables_of(dataset).items():
        is_on_plane = (
            set(filter(None, (plane.rows, plane.columns)))
            <= set(variable.dims)
            <= {*pair.first.dims, plane.rows, plane.columns}
        )
        if is_on_plane and name in ("mask_rho", "wetdry_mask_rho", "wet_cells"):
            masks.append((variable, np.zeros(1), ""))
        elif is_on_plane and (
            binary := re.fullmatch("(sea|land)_binary_mask", attribute(variable, "standard_name"))
        ):
            masks += [(variable, np.array([binary[1] == "land"], float), "")] if kind == "current" else []
        elif (
            is_on_plane
            and (name in named or re.search("primary|^(qc|quality)(_?flags?)?$", name, re.I))
            and len(codes := flagged(variable, _BAD_FLAGS))
        ):
            masks.append(
                (variable, codes, "Cells flagged as bad were left out, and their neighbours' values used.")
            )
    return masks


def _is_along_grid(pair: Pair, plane: _Plane, inquiry: Inquiry) -> bool:
    if (
        re.search(r"(^|_)x_|grid_eastward", attribute(pair.first, "standard_name"))
        or pair.first.dims != pair.second.dims
        or attribute(pair.first, "GRIB_uvRelativeToGrid") == "1"
        or re.search("grid.relative", attribute(pair.first, "long_name"), re.I)
        or "west_east" in pair.first.dims  # WRF
    ):
        return True
    if "east" in pair.about.text.lower():
        return False
    latitude = plane.locate(slice(0, 1), slice(None))[0]
    is_north_up = np.ptp(latitude) < 1e-4  # then both answers are the same
    choices = {"grid": "Along the grid's own axes", "true": "True east and north"}
    doubt = f"its grid is not north-up, and it does not say which way {pair.first.name} points"
    return inquiry.decide("axes", "Components", choices, "true" if is_north_up else None, doubt) == "grid"
