"""Which height or depth of a NetCDF forecast is the one at the surface."""

import re
from typing import TYPE_CHECKING

import numpy as np

from survsearch.drift.forcing import Kind
from survsearch.notation.units import converted
from survsearch.notation.vocabulary import meaning
from survsearch.readers.decode.netcdf import attribute, values_of
from survsearch.readers.identify.headers import USUAL_LEVEL, is_usual_level
from survsearch.readers.inquiry import Inquiry

if TYPE_CHECKING:
    from xarray import DataArray, Dataset


def level_index(dataset: "Dataset", dimension: str, kind: Kind, inquiry: Inquiry) -> int:
    """The surface for a current and 10 m for a wind; or an ensemble's first member."""
    size = dataset.sizes.get(dimension, 1)
    axis = (
        dataset[dimension]
        if dimension in dataset.variables and dataset[dimension].dtype.kind in "fiu"
        else None
    )
    first_column = axis.isel(dict.fromkeys(axis.dims[1:], 0)) if axis is not None else None
    values = (
        np.arange(float(size))
        if first_column is None
        else np.atleast_1d(values_of(first_column, in_range=False))
    )
    units, likely = attribute(axis, "units"), None
    if length := meaning(units, "length"):
        metres = np.abs(np.nan_to_num(values)) * converted(1, length, "m")
        nearest = int(np.abs(metres - (10 if kind == "wind" else 0)).argmin())
        likely = nearest if is_usual_level(metres[nearest], kind) else None
        if likely is not None and kind == "wind" and round(metres[nearest]) != 10:
            inquiry.note(f"The wind is at {metres[nearest]:g} m, and was used as if at 10 m.")
    elif kind == "current" and re.fullmatch("s_rho|siglay|sigma|s", dimension):
        # Layers that follow the sea bed: ROMS counts from the bottom, and FVCOM from the top.
        likely = (
            int(np.abs(values).argmin())
            if axis is not None and values.min() < 0
            else size - 1
            if dimension == "s_rho"
            else 0
        )
    elif re.search("member|number|realization|ens", dimension):
        likely = 0
        if size > 1:
            inquiry.note(f"It is an ensemble of {size}, and one member was used.")
    elif size == 1 and not re.search("pa|bar|mb", units.lower()):
        is_level = meaning(dimension, "beside") == "level" and abs(values[0]) > (20 if kind == "wind" else 3)
        likely = None if is_level else 0
    if size == 1 and likely == 0:
        return 0
    choices = {str(n): f"{dimension} {value:g} {units}".strip() for n, value in enumerate(values[:200], 1)}
    doubt = f"it is not clear which '{dimension}' holds the {kind} {USUAL_LEVEL[kind]}"
    if size == 1:
        doubt = f"its {kind} is at {choices['1']}, not {USUAL_LEVEL[kind]}"
    return (
        int(inquiry.decide(dimension, "Level", choices, None if likely is None else str(likely + 1), doubt))
        - 1
    )


def scalar_levels(dataset: "Dataset", variable: "DataArray") -> list[str]:
    """A single height or depth may be given beside the variable, and not as a dimension."""
    named = attribute(variable, "coordinates").split()
    vertical = [name for name in named if name in dataset.variables and not dataset[name].ndim]
    return [
        name
        for name in vertical
        if re.fullmatch(r"h?pa|mb(ar)?|millibars?|m|met(er|re)s?", attribute(dataset[name], "units").lower())
    ]
