"""Find the wind or the current in a NetCDF forecast."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from survsearch import limits
from survsearch.arrays import Points
from survsearch.drift.forcing import Kind
from survsearch.errors import InputError
from survsearch.readers import netcdf
from survsearch.readers.weather.field import M_S_PER_UNIT, Field, chosen

if TYPE_CHECKING:
    from netCDF4 import Dataset, Variable

# Searched in a variable's standard name, name and long name.
_SIGNS = {
    "wind": re.compile(r"wind|\bair_[uv]\b|\b[uv]10m?\b|\b10[uv]\b|[uv]grd|[uv]wnd"),
    "current": re.compile(
        r"sea_water_(\w+_)?velocity|current|water_[uv]\b|\b[uv]o\b|\b[uv]total\b|\b[uv]cur"
    ),
}
_NOT_FLOW = re.compile(r"stress|gust|stokes|wave|error|barotropic|\bice|_ice|\b[uv]bar\b|upward")
_PARTNERS = {"eastward": "northward", "east": "north", "zonal": "meridional", "u": "v", "U": "V", "x": "y"}
_UNIT_SPELLINGS = {
    "m/s": r"m(et(er|re)s?)?(/|per)?s(ec(ond)?s?)?(-1)?",
    "cm/s": r"c(m|entimet(er|re)s?)(/|per)?s(ec(ond)?s?)?(-1)?",
    "knots": r"k(nots?|ts?|n)",
    "km/h": r"km/?h(r|our)?(-1)?",
}


def netcdf_field(dataset: "Dataset", kind: Kind, answers: Mapping[str, str]) -> Field:
    north, east = netcdf.coordinate(dataset, "latitude"), netcdf.coordinate(dataset, "longitude")
    plain = north.ndim == 1
    plane = (*north.dimensions, *east.dimensions) if plain else north.dimensions
    if len(set(plane)) != 2 or east.ndim != north.ndim:
        hint = "tracks are imported, and a mesh cannot be read"
        raise InputError(f"it holds no grid of rows and columns; {hint}")
    latitude, longitude = netcdf.values(north), netcdf.values(east)
    if plain:
        latitude, longitude = latitude[:, None], longitude[None]
    elif _is_x(dataset, plane[0]):
        plane, latitude, longitude = plane[::-1], latitude.T, longitude.T
    x, y = _components(dataset, plane, kind, answers)
    clock = netcdf.time_variable(dataset, x.dimensions)
    if clock.ndim > 1:
        raise InputError("it holds several forecast runs: cut it down to one")
    others = [name for name in x.dimensions if name not in (*plane, *clock.dimensions)]
    levels = {name: _level(dataset, name, kind, answers) for name in others}
    scale = _m_s_per_unit(x, kind, answers)

    def read(time: int, rows: slice, columns: slice) -> Points:
        n_points = (rows.stop - rows.start) * (columns.stop - columns.start)
        limits.require_at_most(n_points, limits.MAX_PATH_STEPS, "grid points")
        places = levels | dict.fromkeys(clock.dimensions, time) | {plane[0]: rows, plane[1]: columns}
        index = tuple(places[name] for name in x.dimensions)
        block = scale * np.asarray(netcdf.values(x, index) + 1j * netcdf.values(y, index), complex)
        return block if x.dimensions.index(plane[0]) < x.dimensions.index(plane[1]) else block.T

    x_axis = dataset.variables.get(plane[1])
    x_falls = x_axis is not None and x_axis.ndim == 1 and bool(np.diff(netcdf.values(x_axis)).sum() < 0)
    time_s = np.atleast_1d(netcdf.unix_seconds(clock))
    along_grid = not plain and _along_grid(x, kind, answers)
    return Field(kind, latitude, longitude, time_s, read, along_grid, x_falls)


def _is_x(dataset: "Dataset", dimension: str) -> bool:
    axis = dataset.variables.get(dimension)
    return dimension.lower() in ("x", "rlon") or netcdf.attribute(axis, "axis") == "X"


def _described(variable: "Variable") -> str:
    standard, long = netcdf.attribute(variable, "standard_name"), netcdf.attribute(variable, "long_name")
    return f"{standard} {variable.name} {long}".lower()


def _components(
    dataset: "Dataset", plane: tuple[str, ...], kind: Kind, answers: Mapping[str, str]
) -> tuple["Variable", "Variable"]:
    gridded = {name: v for name, v in dataset.variables.items() if set(plane) <= set(v.dimensions)}
    pairs: dict[str, str] = {}
    for name, variable in gridded.items():
        twins = _partners(netcdf.attribute(variable, "standard_name"))
        for other in (v for v in gridded.values() if v.dimensions == variable.dimensions):
            by_standard = name not in pairs and netcdf.attribute(other, "standard_name") in twins
            if other.name in _partners(name) or by_standard:
                pairs[name] = other.name
    flows = [name for name in pairs if not _NOT_FLOW.search(_described(gridded[name]))]
    other_kind = "current" if kind == "wind" else "wind"
    likely = [name for name in flows if _SIGNS[kind].search(_described(gridded[name]))]
    if kind == "wind":
        at_10_m = [name for name in likely if re.search(r"(?<!\d)10(?!\d)", _described(gridded[name]))]
        likely = at_10_m or likely
    at_other_height = len(likely) == 1 and re.search(r"(?<!\d)(?!10\D|10$)\d{2,3}(?!\d)", likely[0])
    if len(likely) == 1 and not at_other_height:
        return gridded[likely[0]], gridded[pairs[likely[0]]]
    offered = likely or [name for name in pairs if not _SIGNS[other_kind].search(_described(gridded[name]))]
    if not offered:
        held = ", ".join(gridded)
        raise InputError(f"it has no east and north components of the {kind}; it holds {held:.120}")
    choices = {name: f"{name} and {pairs[name]}" for name in offered}
    wanted = "the wind at 10 m" if kind == "wind" else "the surface current"
    name = chosen(f"{kind}_variable", f"it is not clear which variables hold {wanted}", choices, answers)
    return gridded[name], gridded[pairs[name]]


def _partners(name: str) -> set[str]:
    """What the northward twin of an eastward name could be called."""
    partners = {name.replace(x, y) for x, y in _PARTNERS.items()}
    for x, y in _PARTNERS.items():
        partners |= {name[: at.start()] + y + name[at.end() :] for at in re.finditer(x, name)}
    partners |= {name.replace("eastward", "northward") for name in partners}
    return partners - {name}


def _level(dataset: "Dataset", dimension: str, kind: Kind, answers: Mapping[str, str]) -> int:
    """The surface for a current, and 10 m for a wind."""
    axis, size = dataset.variables.get(dimension), len(dataset.dimensions[dimension])
    values = netcdf.values(axis) if axis is not None and axis.ndim == 1 else np.arange(min(size, 50))
    units = netcdf.attribute(axis, "units")
    in_metres = re.fullmatch(r"m|met(er|re)s?", units.lower())
    if in_metres:
        off_m = np.abs(np.abs(values) - (10 if kind == "wind" else 0))
        if off_m.min() <= (0.5 if kind == "wind" else 3):
            return int(off_m.argmin())
    elif size == 1 and "pa" not in units.lower():
        return 0
    choices = {str(n): f"{dimension} {value:g} {units}".strip() for n, value in enumerate(values[:50], 1)}
    level = "at 10 m" if kind == "wind" else "at the surface"
    message = f"it is not clear which '{dimension}' holds the {kind} {level}"
    return int(chosen(f"{kind}_{dimension}", message, choices, answers)) - 1


def _m_s_per_unit(variable: "Variable", kind: Kind, answers: Mapping[str, str]) -> float:
    written = netcdf.attribute(variable, "units")
    tidy = re.sub(r"[\s_*^.]", "", written.lower())
    unit = next((unit for unit, spelling in _UNIT_SPELLINGS.items() if re.fullmatch(spelling, tidy)), None)
    fault = f"'{written:.30}', which is not known" if written else "not given"
    message, choices = f"the units of {variable.name} are {fault}", {name: name for name in M_S_PER_UNIT}
    return M_S_PER_UNIT[unit or chosen(f"{kind}_units", message, choices, answers)]


def _along_grid(variable: "Variable", kind: Kind, answers: Mapping[str, str]) -> bool:
    standard = netcdf.attribute(variable, "standard_name")
    if re.search(r"(^|_)x_|grid_eastward", standard):
        return True
    if "east" in _described(variable):
        return False
    choices = {"grid": "Along the grid's own axes", "true": "True east and north"}
    message = f"its grid is not north-up, and it does not say which way {variable.name} points"
    return chosen(f"{kind}_axes", message, choices, answers) == "grid"
