"""Make a field of the wind or the current in a NetCDF forecast.

Every question is settled first: which two variables, on which grid, at which level, in which units, and along
which axes. No velocities are read until the field is asked for a block of them, since a forecast may be far
larger than the part that a drift needs.
"""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.drift.forcing import Kind
from survsearch.errors import InputError
from survsearch.notation.units import converted
from survsearch.notation.vocabulary import meaning
from survsearch.readers.check.weather import NO_TIDE
from survsearch.readers.convert.flows import convention_of, velocity_of
from survsearch.readers.decode.field import Field
from survsearch.readers.decode.netcdf import attribute, blaming_netcdf, flagged
from survsearch.readers.identify.forecast_times import clock_of, run_times_s, valid_times_s
from survsearch.readers.identify.headers import component_sign, header_of, is_magnetic
from survsearch.readers.identify.levels import level_index, scalar_levels
from survsearch.readers.identify.pairs import Pair, description_of, flow_pair, speed_unit
from survsearch.readers.identify.planes import Plane, at_centres, horizontal_dimensions, plane_of
from survsearch.readers.identify.remarks import convention_in
from survsearch.readers.identify.unnamed_axes import with_named_axes
from survsearch.readers.identify.variable_titles import variable_titles
from survsearch.readers.identify.variables import variables_of
from survsearch.readers.inquiry import Inquiry

if TYPE_CHECKING:
    from xarray import DataArray, Dataset

# A row whose latitude varies by less than this, which is about 11 m, runs along a parallel.
_ALONG_PARALLEL_DEG = 1e-4

# The masks of ROMS and FVCOM, which are 0 on land and in cells that have dried.
_WET_CELL_MASKS = ("mask_rho", "wetdry_mask_rho", "wet_cells")
# The name of a file's main quality flag: "qc_primary_flag", "QC", "quality_flags".
_MAIN_QUALITY_FLAG = re.compile("primary|^(qc|quality)(_?flags?)?$", re.I)
_BAD_FLAG_MEANINGS = "fail|bad|suspect|reject"
_BAD_CELLS_NOTE = "Cells flagged as bad were left out, and their neighbours' values used."

# In a variable's cell methods or a file's title: "time: mean (interval: 1 day)", "daily mean".
_DAILY_MEAN = re.compile(r"time: mean.*(1 day|24 ?h)|daily.mean", re.I)
# Standard names that give a convention: "wind_from_direction", "direction_of_sea_water_velocity".
_STANDARD_DIRECTION = re.compile(r"_(?P<way>from|to)_direction|direction_of_sea_water")
# The names of attributes that may explain a direction in prose.
_EXPLAINING_ATTRIBUTE = re.compile("comment|convention|units|descr|note")
# Standard names of a component along the grid: "x_wind", "sea_water_x_velocity", "grid_eastward_wind".
_STANDARD_GRID_COMPONENT = re.compile(r"(^|_)x_|grid_eastward")
_GRID_RELATIVE = re.compile("grid.relative", re.I)


def netcdf_field(dataset: "Dataset", kind: Kind, inquiry: Inquiry) -> Field:
    """Return the dataset's wind or current as a field, which can be read while the dataset is open."""
    inquiry.record_headers(variable_titles(dataset))
    dataset = with_named_axes(dataset, inquiry)
    pair = flow_pair(dataset, kind, inquiry)
    plane = plane_of(dataset, pair)
    shape = (dataset.sizes.get(plane.rows, 1), dataset.sizes.get(plane.columns, 1))
    clock = clock_of(dataset, pair.first, inquiry)
    levels = _level_indices(dataset, pair.first, plane, clock, kind, inquiry)
    conversion = _conversion_of(pair, kind, inquiry)
    masks = _masks(dataset, pair.first, plane, kind)
    if kind == "current" and _is_daily_mean(dataset, pair.first):
        inquiry.warn(NO_TIDE)

    def read(step: int, rows: slice, columns: slice) -> Points:
        """Return a block of one step in m/s, with the shape (rows, columns) and NaN in masked cells."""
        indices = levels | _indices_of_step(clock, step)

        def block_of(variable: "DataArray") -> Floats:
            layer = variable.isel(indices, missing_dims="ignore")
            return at_centres(layer, plane, shape, rows, columns)

        with blaming_netcdf():
            velocity = conversion.velocity(block_of(pair.first), block_of(pair.second))
            for mask in masks:
                is_masked = np.isin(block_of(mask.variable), mask.codes) & np.isfinite(velocity)
                velocity[is_masked] = np.nan
                if mask.note and is_masked.any():
                    inquiry.note(mask.note)
        return velocity

    along_grid = plane.form == "curved" and not pair.is_polar and _is_along_grid(pair, plane, inquiry)
    time_s = valid_times_s(dataset, clock)
    return Field(
        form=plane.form,
        shape=shape,
        locate=plane.locate,
        time_s=time_s,
        run_s=run_times_s(dataset, clock, time_s),
        read=read,
        along_grid=along_grid,
        x_falls=plane.x_falls,
    )


def surface_field(dataset: "Dataset", variable: "DataArray") -> Field:
    """Return one variable at the sea's surface as a field of real values, in its own unit.

    Nothing is asked of the planner: a doubt about its level or its time raises `InputError`.
    """
    unasked = Inquiry()
    plane = plane_of(dataset, Pair(variable, variable, is_polar=False, description=description_of(variable)))
    shape = (dataset.sizes.get(plane.rows, 1), dataset.sizes.get(plane.columns, 1))
    clock = clock_of(dataset, variable, unasked)
    try:
        levels = _level_indices(dataset, variable, plane, clock, "current", unasked)
    except InputError:
        raise InputError("it is not given at the surface") from None
    masks = _masks(dataset, variable, plane, "current")

    def read(step: int, rows: slice, columns: slice) -> Points:
        """Return a block of one step, with the shape (rows, columns) and NaN in masked cells."""
        indices = levels | _indices_of_step(clock, step)

        def block_of(wanted: "DataArray") -> Floats:
            return at_centres(wanted.isel(indices, missing_dims="ignore"), plane, shape, rows, columns)

        with blaming_netcdf():
            values = block_of(variable).astype(complex)
            for mask in masks:
                values[np.isin(block_of(mask.variable), mask.codes)] = np.nan
        return values

    time_s = valid_times_s(dataset, clock)
    return Field(plane.form, shape, plane.locate, time_s, run_times_s(dataset, clock, time_s), read)


def _level_indices(
    dataset: "Dataset", flow: "DataArray", plane: Plane, clock: "DataArray", kind: Kind, inquiry: Inquiry
) -> dict[str, int]:
    """Return the index to read along each of the flow's dimensions that is neither place nor time."""
    place_and_time = {*horizontal_dimensions(flow, plane), *clock.dims}
    names = [str(name) for name in flow.dims if name not in place_and_time]
    # A single level has no index to choose, but the planner must still be asked if it is the wrong one.
    names += scalar_levels(dataset, flow)
    return {name: level_index(dataset, name, kind, inquiry) for name in names}


def _indices_of_step(clock: "DataArray", step: int) -> dict[str, int]:
    """Return the index along each of the clock's dimensions, for a step that counts through all of them."""
    indices = np.unravel_index(step, clock.shape)
    return {str(name): int(index) for name, index in zip(clock.dims, indices, strict=True)}


def _is_daily_mean(dataset: "Dataset", flow: "DataArray") -> bool:
    """Return whether the flow is averaged over each day, which takes out the tide."""
    return bool(_DAILY_MEAN.search(f"{attribute(flow, 'cell_methods')} {dataset.attrs.get('title')}"))


@dataclass(frozen=True)
class _FromComponents:
    """The conversion of two components into velocities. A factor is negative for west or south."""

    east_m_s_per_unit: float
    north_m_s_per_unit: float

    def velocity(self, east: Floats, north: Floats) -> Points:
        """Return east + i·north in m/s, with the shape of the components."""
        return self.east_m_s_per_unit * east + 1j * self.north_m_s_per_unit * north


@dataclass(frozen=True)
class _FromSpeedAndDirection:
    """The conversion of speeds and directions into velocities."""

    m_s_per_unit: float
    degrees_per_unit: float
    convention: str  # "from" or "toward"

    def velocity(self, speed: Floats, direction: Floats) -> Points:
        """Return east + i·north in m/s, with the shape of the speeds."""
        return velocity_of(self.m_s_per_unit * speed, direction * self.degrees_per_unit, self.convention)


def _conversion_of(pair: Pair, kind: Kind, inquiry: Inquiry) -> _FromComponents | _FromSpeedAndDirection:
    """Work out how the pair's values become velocities: their units, and their signs or their convention."""
    first_unit = speed_unit(pair.first, inquiry)
    first_m_s_per_unit = converted(1, first_unit, "m/s")
    second_unit = meaning(attribute(pair.second, "units"), "speed") or first_unit
    second_m_s_per_unit = converted(1, second_unit, "m/s")

    if pair.is_polar:
        is_in_radians = attribute(pair.second, "units").startswith("rad")
        return _FromSpeedAndDirection(
            m_s_per_unit=first_m_s_per_unit,
            degrees_per_unit=180 / np.pi if is_in_radians else 1,
            convention=_convention(pair.second, kind, inquiry),
        )

    east_sign = component_sign(description_of(pair.first).text, "east")
    north_sign = component_sign(description_of(pair.second).text, "north")
    return _FromComponents(east_sign * first_m_s_per_unit, north_sign * second_m_s_per_unit)


def _convention(direction: "DataArray", kind: Kind, inquiry: Inquiry) -> str:
    """Return whether a variable's directions are "from" or "toward". Magnetic directions are refused."""
    names = f"{direction.name} {attribute(direction, 'long_name')}"
    if is_magnetic(names) or is_magnetic(attribute(direction, "units")):
        raise InputError(f"its {direction.name} is magnetic, and true directions are needed")

    # Prose is full of "to" and "from", so the standard name has the last word.
    standard = _STANDARD_DIRECTION.search(attribute(direction, "standard_name"))
    if standard:
        way = standard["way"] or "to"
        return convention_of(header_of(f"direction {way}"), kind, inquiry)

    # The attributes are read like a table's remarks, which count only if they name what they are about.
    remarks = [
        [f"direction {text}"] for key, text in direction.attrs.items() if _EXPLAINING_ATTRIBUTE.search(key)
    ]
    return convention_of(header_of(names), kind, inquiry, beside=convention_in(remarks, kind))


class _Mask(NamedTuple):
    """A variable that rules some cells out."""

    variable: "DataArray"
    codes: Floats  # the values that rule a cell out
    note: str = ""  # what to tell the planner when they do


def _masks(dataset: "Dataset", flow: "DataArray", plane: Plane, kind: Kind) -> list[_Mask]:
    """Return the variables that mark cells of the flow's grid as land, as dry or as bad."""
    horizontal = {name for name in (plane.rows, plane.columns) if name}
    allowed = horizontal | set(flow.dims)
    ancillary_names = attribute(flow, "ancillary_variables").replace(",", " ").split()

    masks = []
    for name, variable in variables_of(dataset).items():
        if not horizontal <= set(variable.dims) <= allowed:
            continue
        standard_name = attribute(variable, "standard_name")
        if name in _WET_CELL_MASKS:
            masks.append(_Mask(variable, codes=np.zeros(1)))
        elif standard_name in ("sea_binary_mask", "land_binary_mask"):
            if kind == "current":  # the wind blows over land too
                land_code = 1.0 if standard_name == "land_binary_mask" else 0.0
                masks.append(_Mask(variable, codes=np.array([land_code])))
        elif name in ancillary_names or _MAIN_QUALITY_FLAG.search(name):
            bad_codes = flagged(variable, _BAD_FLAG_MEANINGS)
            if len(bad_codes):
                masks.append(_Mask(variable, bad_codes, _BAD_CELLS_NOTE))
    return masks


def _is_along_grid(pair: Pair, plane: Plane, inquiry: Inquiry) -> bool:
    """Return whether the components on a curved grid follow its axes, and not true east and north."""
    if _shows_grid_components(pair):
        return True
    if "east" in pair.description.text.lower():
        return False

    # On a grid that is north-up both answers are the same, so the planner need not be asked.
    first_row_latitude, _ = plane.locate(slice(0, 1), slice(None))
    is_north_up = np.ptp(first_row_latitude) < _ALONG_PARALLEL_DEG
    likely = "true" if is_north_up else None
    choices = {"grid": "Along the grid's own axes", "true": "True east and north"}
    doubt = f"its grid is not north-up, and it does not say which way {pair.first.name} points"
    return inquiry.decide("axes", "Components", choices, likely, doubt) == "grid"


def _shows_grid_components(pair: Pair) -> bool:
    """Return whether the file says that its components follow the grid, or is of a kind that always does."""
    first = pair.first
    is_from_wrf = "west_east" in first.dims
    return bool(
        pair.is_staggered
        or is_from_wrf
        or _STANDARD_GRID_COMPONENT.search(attribute(first, "standard_name"))
        or _GRID_RELATIVE.search(attribute(first, "long_name"))
        or attribute(first, "GRIB_uvRelativeToGrid") == "1"
    )
