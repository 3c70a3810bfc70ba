"""Which variables of a NetCDF file give its places and its times."""

import re
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from survsearch.arrays import Floats
from survsearch.errors import InputError
from survsearch.readers.convert.clocks import seconds_since
from survsearch.readers.decode.netcdf import attribute, values_of
from survsearch.readers.identify.headers import (
    header_of,
    role_of,
)
from survsearch.readers.inquiry import Inquiry, same

if TYPE_CHECKING:
    from xarray import DataArray, Dataset


def cf_names(dataset: "Dataset", key: str) -> list[Hashable]:
    """The variables that the CF conventions make a "latitude", a "longitude", or an "X" or "Y" axis."""
    conventions = dataset.set_coords(list(dataset.data_vars)).cf
    return list((conventions.axes if len(key) == 1 else conventions.coordinates).get(key, []))


def variables_of(dataset: "Dataset") -> dict[str, "DataArray"]:
    return {str(name): dataset[name] for name in dataset.variables}


def place_pairs(dataset: "Dataset") -> list[tuple["DataArray", "DataArray"]]:
    """Each latitude with its longitude, those that are plainly named first."""

    def named(axis: str) -> list["DataArray"]:
        by_rule = cf_names(dataset, axis)
        found = [
            variable
            for name, variable in variables_of(dataset).items()
            if (name in by_rule or (role_of(header_of(name)) == axis and len(name) > 1))
            and not re.search("bnds|bounds|vert", name)
            and not attribute(variable, "standard_name").endswith(f"grid_{axis}")
            and variable.dtype.kind in "fiu"
        ]
        return sorted(
            found, key=lambda variable: (not variable.ndim, len(header_of(str(variable.name)).unknown))
        )

    easts = named("longitude")
    pairs = []
    for north in named("latitude"):
        twin = str(north.name).lower().replace("latitude", "longitude").replace("lat", "lon")
        fitting = [east for east in easts if east.dims == north.dims or east.ndim == north.ndim == 1]
        pairs += [
            (north, east) for east in sorted(fitting, key=lambda east: str(east.name).lower() != twin)[:1]
        ]
    return pairs


def time_variable(dataset: "Dataset", dimensions: Iterable[Hashable], inquiry: Inquiry) -> "DataArray":
    """The time that varies along some of these dimensions, or else a single time."""
    held = {
        name: variable
        for name, variable in variables_of(dataset).items()
        if " since " in attribute(variable, "units").lower() and set(variable.dims) <= set(dimensions)
    }
    times = {name: variable for name, variable in held.items() if not is_run_time(variable)} or held
    if not times:
        raise InputError("it has no time variable with units like 'hours since 2026-01-01'")

    def merit(name: str) -> tuple[int, ...]:
        variable, header = times[name], header_of(name)
        is_time = attribute(variable, "standard_name") == "time"
        return (
            variable.size > 1,
            "valid" in name,
            is_time,
            name == "time",
            not header.said("second_best"),
            "position" in header.said("quantity"),
            "time" in header.said("quantity"),
            variable.ndim,
        )

    best = max(times, key=merit)
    if len(times) == 1:
        return times[best]
    is_tied = any(
        merit(name) == merit(best) and not times[name].variable.equals(times[best].variable) for name in times
    )
    return times[
        inquiry.decide(
            "time_variable", "Time", same(*times), None if is_tied else best, "it has several times"
        )
    ]


def is_run_time(variable: "DataArray") -> bool:
    return "reference" in attribute(variable, "standard_name") or variable.name in ("reftime", "time_run")


def unix_seconds(clock: "DataArray") -> Floats:
    units, zone = attribute(clock, "units"), attribute(clock, "time_zone") or attribute(clock, "timezone")
    if zone and not re.search(r"(Z|UTC|GMT|:\d\d(\.\d*)? ?[+-]\d[\d:]*)$", units):
        units += f" {zone}"
    elif (
        not zone
        and re.search(r"\blocal\b", attribute(clock, "long_name"), re.I)
        and units[-1:].isdigit()
        and not re.search(r":\d\d ?[+-]", units)
    ):
        raise InputError(f"its {clock.name} is local, and it does not say how far from UTC")
    return seconds_since(values_of(clock, in_range=False), units, attribute(clock, "calendar"))
