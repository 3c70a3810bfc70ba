"""The wind or the current in a NetCDF forecast, as a field over time."""

import re
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from survsearch.arrays import Floats, Points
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
from survsearch.readers.identify.pairs import Pair, described, flow_pair, speed_unit
from survsearch.readers.identify.planes import Plane, at_centres, own_plane, plane_of
from survsearch.readers.identify.remarks import convention_in
from survsearch.readers.identify.variables import (
    is_run_time,
    time_variable,
    unix_seconds,
    variables_of,
)
from survsearch.readers.inquiry import Inquiry

if TYPE_CHECKING:
    from xarray import DataArray, Dataset

_BAD_FLAGS = r"fail|bad|suspect|reject"


def netcdf_field(dataset: "Dataset", kind: Kind, inquiry: Inquiry) -> Field:
    pair = flow_pair(dataset, kind, inquiry)
    plane = plane_of(dataset, pair)
    shape = dataset.sizes.get(plane.rows, 1), dataset.sizes.get(plane.columns, 1)
    clock = time_variable(dataset, pair.first.dims, inquiry)
    clock = _with_steps(dataset, clock, pair.first)
    horizontal = own_plane(pair.first, plane)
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
            return at_centres(variable.isel(fixed, missing_dims="ignore"), plane, shape, rows, columns)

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


def _masks(dataset: "Dataset", pair: Pair, plane: Plane, kind: Kind) -> list[tuple["DataArray", Floats, str]]:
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


def _is_along_grid(pair: Pair, plane: Plane, inquiry: Inquiry) -> bool:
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
