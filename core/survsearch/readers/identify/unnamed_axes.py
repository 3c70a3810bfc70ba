"""Ask the planner for the positions and the times of a NetCDF file in which nothing marks them.

The answers are written into a copy of the dataset as the attributes of the CF conventions. The rest of the
reader then finds these variables as it would in any other file.
"""

from contextlib import suppress
from datetime import UTC, datetime
from typing import TYPE_CHECKING

import numpy as np

from survsearch.errors import AmbiguousInput, InputError, UnidentifiedInput
from survsearch.notation.times import parse_time
from survsearch.readers.convert.clocks import seconds_since
from survsearch.readers.decode.netcdf import attribute, values_of
from survsearch.readers.identify.headers import header_of, role_of
from survsearch.readers.identify.variables import coordinates_in, is_numeric, variables_of
from survsearch.readers.inquiry import Inquiry

if TYPE_CHECKING:
    from xarray import DataArray, Dataset

_AXIS_UNITS = {"latitude": "degrees_north", "longitude": "degrees_east"}
_NEGATIVE_SIDES = {"latitude": "south", "longitude": "west"}
_MOST_DEGREES = {"latitude": 90, "longitude": 360}
_MOST_DIMENSIONS = 2  # of positions or times
_STEPS = ("seconds", "minutes", "hours", "days")
# These are assumptions: the dates that counts usually start from, and the span in which a result is offered.
_USUAL_EPOCHS = ("1970-01-01", "1950-01-01", "1900-01-01", "2000-01-01")
_EARLIEST_OFFERED_S = datetime(2001, 1, 1, tzinfo=UTC).timestamp()
_LATEST_OFFERED_S = datetime(2050, 1, 1, tzinfo=UTC).timestamp()


def with_named_axes(dataset: "Dataset", inquiry: Inquiry) -> "Dataset":
    """Return the dataset with a latitude, a longitude and a time, and ask for any that it does not mark."""
    variables = variables_of(dataset)
    is_projected = any(attribute(variable, "grid_mapping") for variable in variables.values())
    has_positions = is_projected or bool(coordinates_in(dataset))
    has_times = any(" since " in attribute(variable, "units").lower() for variable in variables.values())
    if has_positions and has_times:
        return dataset

    free = {
        name: variable
        for name, variable in variables.items()
        if is_numeric(variable)
        and variable.ndim <= _MOST_DIMENSIONS
        and variable.size
        and " since " not in attribute(variable, "units")
    }
    dataset = dataset.copy()
    try:
        if not has_times:
            name = _ask_variable(
                free, "time", "it has no time variable with units like 'hours since 2026-01-01'", inquiry
            )
            clock = free.pop(name)
            dataset[name].attrs["units"] = _ask_time_units(dataset, clock, inquiry)
        if not has_positions:
            for axis in _AXIS_UNITS:
                dataset = _with_axis(dataset, free, axis, inquiry)
    except AmbiguousInput as question:
        raise UnidentifiedInput(str(question), question.option, question.choices) from None
    return dataset


def _ask_variable(free: dict[str, "DataArray"], role: str, fault: str, inquiry: Inquiry) -> str:
    """Return the name of the variable that the planner chose for a role. Those named like it come first."""
    if not free:
        raise InputError(fault)

    def rank(name: str) -> tuple[bool, bool]:
        named_role = role_of(header_of(name))
        return named_role != role, bool(named_role)

    choices = {
        name: f"{name}, which starts at {_first_value(free[name]):g}" for name in sorted(free, key=rank)
    }
    return inquiry.decide(f"{role}_in", f"The {role} is in", choices, likely=None, doubt=fault)


def _first_value(variable: "DataArray") -> float:
    """Return the first value of a variable of any shape."""
    return float(values_of(variable.isel(dict.fromkeys(variable.dims, 0)), in_range=False))


def _ask_time_units(dataset: "Dataset", clock: "DataArray", inquiry: Inquiry) -> str:
    """Return what the planner says that a variable of times counts, such as "hours since 1950-01-01"."""
    # The file's own attributes may give the date that it counts from.
    epochs = []
    for text in [*clock.attrs.values(), *dataset.attrs.values()]:
        with suppress(InputError):
            epochs.append(f"{parse_time(str(text)):%Y-%m-%dT%H:%M}")

    stated_steps = [step for step in _STEPS if step == attribute(clock, "units")]
    offered = [
        f"{step} since {epoch}" for epoch in [*epochs, *_USUAL_EPOCHS] for step in stated_steps or _STEPS
    ]
    first_value = np.array([_first_value(clock)])
    choices = {}
    for units in offered:
        with suppress(InputError):
            first_s = seconds_since(first_value, units).item()
            if _EARLIEST_OFFERED_S <= first_s <= _LATEST_OFFERED_S:
                choices[units] = f"Starts {datetime.fromtimestamp(first_s, UTC):%d %b %Y %H:%M}, in {units}"

    # The planner may give any units, and not only those that are offered.
    answer = inquiry.answer("time_units") or ""
    if " since " in answer:
        choices.setdefault(answer, answer)
    doubt = f"it does not say what {clock.name} counts"
    if not choices:
        option = inquiry.option("time_units")
        raise InputError(f'{doubt}: on the command line, add --answer "{option}=hours since DATE"')
    return inquiry.decide("time_units", "The time counts", choices, likely=None, doubt=doubt)


def _with_axis(dataset: "Dataset", free: dict[str, "DataArray"], axis: str, inquiry: Inquiry) -> "Dataset":
    """Ask for the "latitude" or the "longitude", take it out of `free`, and mark it in the dataset."""
    possible = {
        name: variable
        for name, variable in free.items()
        if not (np.abs(values_of(variable)) > _MOST_DEGREES[axis]).any()
    }
    name = _ask_variable(possible, axis, "it has no latitude variable, or no longitude", inquiry)
    variable = free.pop(name)
    degrees = values_of(variable)

    side = _NEGATIVE_SIDES[axis]
    choices = {"signed": f"{side.title()} is negative", side: f"{side.title()} is positive"}
    doubt = f"it does not say whether {name} counts {side} as negative"
    if inquiry.decide(f"{axis}_sign", f"Sign of {axis}", choices, likely=None, doubt=doubt) == side:
        degrees = -degrees
    attributes = {"units": _AXIS_UNITS[axis], "standard_name": axis}
    return dataset.assign_coords({name: (variable.dims, degrees, attributes)})
