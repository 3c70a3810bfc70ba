"""Choose the height or the depth at which to read a NetCDF forecast.

A flow may have dimensions besides its place and its time: heights, depths, layers, or the members of an
ensemble. One index must be fixed along each. Its units or its name say which kind of dimension it is, and so
which index is likely. Where they do not, the planner is asked.
"""

import re
from typing import TYPE_CHECKING

import numpy as np

from survsearch.arrays import Floats
from survsearch.drift.forcing import Kind
from survsearch.notation.units import converted
from survsearch.notation.vocabulary import meaning
from survsearch.readers.decode.netcdf import attribute, values_of
from survsearch.readers.identify.headers import (
    FURTHEST_USUAL_LEVEL_M,
    USUAL_LEVEL,
    USUAL_LEVEL_M,
    header_of,
    is_usual_level,
)
from survsearch.readers.identify.variables import is_numeric
from survsearch.readers.inquiry import Inquiry

if TYPE_CHECKING:
    from xarray import DataArray, Dataset

_MOST_CHOICES = 200  # an assumption, to keep the planner's list short

# The names of dimensions whose layers follow the sea bed, which are called sigma layers.
_SIGMA_DIMENSIONS = ("s_rho", "siglay", "sigma", "s")
_ENSEMBLE_DIMENSION = re.compile("member|number|realization|ens")  # "ensemble_member", "ens0"
_PART_OF_PRESSURE_UNIT = re.compile("pa|bar|mb")  # "hpa", "millibar"
_UNIT_OF_LEVEL = re.compile(r"h?pa|mb(ar)?|millibars?|m|met(er|re)s?")  # a pressure, or metres


def level_index(dataset: "Dataset", dimension: str, kind: Kind, inquiry: Inquiry) -> int:
    """Return the index to read along a dimension: the surface, 10 m, or an ensemble's first member.

    The dimension may also be the name of a single level, as `scalar_levels` gives it.
    """
    size = dataset.sizes.get(dimension, 1)
    axis = _numeric_axis(dataset, dimension)
    levels = _levels_along(axis, size)
    units = attribute(axis, "units")
    length_unit = meaning(units, "length")

    likely: int | None = None
    if length_unit:
        likely = _nearest_usual_level(levels, length_unit, kind, inquiry)
    elif kind == "current" and dimension in _SIGMA_DIMENSIONS:
        likely = _top_sigma_layer(dimension, levels, size, has_axis=axis is not None)
    elif _ENSEMBLE_DIMENSION.search(dimension):
        likely = 0
        if size > 1:
            inquiry.note(f"It is an ensemble of {size}, and one member was used.")
    elif size == 1 and _may_be_usual_level(dimension, levels, units, kind):
        likely = 0

    if size == 1 and likely == 0:  # there is nothing for the planner to change
        return 0
    names = [f"{dimension} {level:g} {units}".strip() for level in levels[:_MOST_CHOICES]]
    if size == 1:
        doubt = f"its {kind} is at {names[0]}, not {USUAL_LEVEL[kind]}"
    else:
        doubt = f"it is not clear which '{dimension}' holds the {kind} {USUAL_LEVEL[kind]}"

    # The planner counts from 1.
    choices = {str(number): name for number, name in enumerate(names, 1)}
    likely_answer = None if likely is None else str(likely + 1)
    return int(inquiry.decide(dimension, "Level", choices, likely_answer, doubt)) - 1


def _numeric_axis(dataset: "Dataset", dimension: str) -> "DataArray | None":
    """Return the variable that gives a number for each index of a dimension, if there is one."""
    if dimension in dataset.variables and is_numeric(dataset[dimension]):
        return dataset[dimension]
    return None


def _levels_along(axis: "DataArray | None", size: int) -> Floats:
    """Return the level at each index, with the shape (size,). With no axis, it is the index itself."""
    if axis is None:
        return np.arange(float(size))
    # Levels may be given at every place. Those at the first place serve for all.
    at_first_place = axis.isel(dict.fromkeys(axis.dims[1:], 0))
    return np.atleast_1d(values_of(at_first_place, in_range=False))


def _nearest_usual_level(levels: Floats, length_unit: str, kind: Kind, inquiry: Inquiry) -> int | None:
    """Return the index of the height or the depth nearest to the usual one, or None if it is too far."""
    levels_m = np.abs(np.nan_to_num(levels)) * converted(1, length_unit, "m")
    nearest = int(np.abs(levels_m - USUAL_LEVEL_M[kind]).argmin())
    nearest_m = levels_m[nearest]
    if not is_usual_level(nearest_m, kind):
        return None
    if kind == "wind" and round(nearest_m) != USUAL_LEVEL_M["wind"]:
        inquiry.note(f"The wind is at {nearest_m:g} m, and was used as if at 10 m.")
    return nearest


def _top_sigma_layer(dimension: str, levels: Floats, size: int, *, has_axis: bool) -> int:
    """Return the index of the top layer among those that follow the sea bed."""
    # Sigma runs from −1 at the bed to 0 at the surface.
    if has_axis and levels.min() < 0:
        return int(np.abs(levels).argmin())
    # Without it, go by the model: ROMS counts its s_rho from the bottom, and FVCOM counts from the top.
    if dimension == "s_rho":
        return size - 1
    return 0


def _may_be_usual_level(dimension: str, levels: Floats, units: str, kind: Kind) -> bool:
    """Return whether the only level of a dimension can be used unasked, though it has no unit of length.

    A pressure cannot. Nor can a height or a depth that would be too far from the surface if it were metres.
    """
    if _PART_OF_PRESSURE_UNIT.search(units.lower()):
        return False
    is_vertical = meaning(dimension, "beside") == "level"
    is_too_far = is_vertical and abs(levels[0]) > FURTHEST_USUAL_LEVEL_M[kind]
    return not is_too_far


def _is_vertical(dataset: "Dataset", dimension: str) -> bool:
    """Return whether a dimension is of heights, depths or layers. A projection's x is in metres too."""
    axis = _numeric_axis(dataset, dimension)
    is_marked = bool(attribute(axis, "positive")) or attribute(axis, "axis") == "Z"
    is_named = "level" in header_of(dimension).said("beside") and bool(attribute(axis, "units"))
    return is_marked or is_named or dimension in _SIGMA_DIMENSIONS


def scalar_levels(dataset: "Dataset", variable: "DataArray") -> list[str]:
    """Return the names of any single heights or depths that a variable has in place of a dimension.

    A variable with a vertical axis of its own has none. Programs that cut a variable out of a larger file
    leave the single levels of other variables listed on it.
    """
    if any(_is_vertical(dataset, str(dimension)) for dimension in variable.dims):
        return []
    names = []
    for name in attribute(variable, "coordinates").split():
        is_scalar = name in dataset.variables and dataset[name].ndim == 0
        if is_scalar and _UNIT_OF_LEVEL.fullmatch(attribute(dataset[name], "units").lower()):
            names.append(name)
    return names
