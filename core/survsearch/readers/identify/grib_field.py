"""Find the wind or the current among the messages of GRIB files.

Each message holds one quantity, at one level and one time, and a record describes it. The records are
narrowed to one level and one member of any ensemble. Those on each grid are then paired, as east and north or
as speed and direction, into a `Field`. Values are decoded only when the field is read.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Literal, NamedTuple

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.drift.forcing import Kind
from survsearch.errors import InputError
from survsearch.readers.convert.flows import convention_of, velocity_of
from survsearch.readers.decode.field import Field
from survsearch.readers.decode.grib import GribRecord
from survsearch.readers.decode.grib_grids import grid_axes, grid_positions, grid_shape, grid_values
from survsearch.readers.identify.headers import USUAL_LEVEL, USUAL_LEVEL_M, header_of, is_usual_level
from survsearch.readers.inquiry import Inquiry, same

# The types of level, by their names in ecCodes.
_SURFACE_LEVEL_TYPES = ("surface", "oceanSurface", "meanSea")
_LEVEL_TYPES_IN_METRES = {"wind": ("heightAboveGround", "heightAboveSea"), "current": ("depthBelowSea",)}

# "Surface" counts as this far from the usual level, so that it ranks just behind an exact 10 m or 0 m.
_SURFACE_DISTANCE_M = 0.1
# A wind that is further than this from 10 m gets a note. It is an assumption.
_UNREMARKED_DISTANCE_M = 1
# A visibility up to this height is taken as a lookout's. It is an assumption.
_HIGHEST_EYE_M = 10


class _Member(NamedTuple):
    """One forecast of an ensemble. Sorting puts the lowest number first, and the ensemble's mean last."""

    is_mean: bool
    number: int


class _Step(NamedTuple):
    """One time of one run of a model, both in Unix seconds. Sorting puts older runs first."""

    run_s: float
    time_s: float


class _RecordPair(NamedTuple):
    """The two records that give a flow at one step."""

    first: GribRecord  # the eastward component, or the speed
    second: GribRecord  # the northward component, or the direction


def grib_fields(records: Sequence[GribRecord], kind: Kind, inquiry: Inquiry) -> list[Field]:
    """Return the flow in these records as one field for each grid that it is given on."""
    if not records:
        raise InputError(f"it holds no east and north components of the {kind}, nor a speed and direction")
    flows = [record for record in records if not record.is_statistic]
    if not flows:
        raise InputError(
            f"it holds the spread, the odds or the extremes of the {kind}, not the {kind} itself"
        )
    inquiry.record_headers(sorted({f"{record.quantity} {_level_name(record)}" for record in flows}))
    flows = _at_one_level(flows, kind, inquiry)
    flows = _of_one_member(flows, inquiry)

    by_grid: dict[str, list[GribRecord]] = {}
    for record in flows:
        by_grid.setdefault(record.grid, []).append(record)

    fields = []
    for on_one_grid in by_grid.values():
        field = _field(on_one_grid, kind, inquiry)
        if field:
            fields.append(field)
    if not fields:
        raise InputError(f"it holds only one component of the {kind}, or the two on different grids")
    return fields


def surface_fields(records: Sequence[GribRecord]) -> list[Callable[[], Field]]:
    """Return a function for each grid that opens one quantity at the surface, as a field of real values."""
    at_surface = [record for record in records if not record.is_statistic and _is_at_surface(record)]
    if not at_surface:
        return []

    # Of several levels at one step, the shallowest comes last, and wins.
    by_grid: dict[str, dict[_Step, GribRecord]] = {}
    for record in sorted(_of_one_member(at_surface, Inquiry()), key=lambda record: -record.level):
        by_grid.setdefault(record.grid, {})[_Step(record.run_s, record.time_s)] = record
    return [partial(_surface_field, list(by_step.values())) for by_step in by_grid.values()]


def _is_at_surface(record: GribRecord) -> bool:
    """Say whether a record is at the surface, just under it, or at eye level, as visibility often is."""
    if record.level_type in _LEVEL_TYPES_IN_METRES["wind"]:
        return record.level <= _HIGHEST_EYE_M
    return bool(np.isfinite(_distance_from_usual_level_m(record, "current")))


def _surface_field(records: list[GribRecord]) -> Field:
    """Return the field of one quantity, which has one record for each step."""

    def read(step: int, rows: slice, columns: slice) -> Points:
        return _values(records[step])[rows, columns].astype(complex)

    return _located_field(records, read, is_vector=False)


def _at_one_level(records: list[GribRecord], kind: Kind, inquiry: Inquiry) -> list[GribRecord]:
    """Return the records at the level nearest to the usual one, or at the level that the planner chose."""
    nearest = min(records, key=lambda record: _distance_from_usual_level_m(record, kind))
    distance_m = _distance_from_usual_level_m(nearest, kind)
    likely = _level_name(nearest) if np.isfinite(distance_m) else None

    choices = same(*map(_level_name, records))
    level = inquiry.decide("level", "Level", choices, likely, f"it has no {kind} {USUAL_LEVEL[kind]}")
    at_level = [record for record in records if _level_name(record) == level]
    if level != likely:
        return at_level

    if kind == "wind" and distance_m > _UNREMARKED_DISTANCE_M:
        inquiry.note(f"The wind is at {nearest.level:g} m, and was used as if at 10 m.")

    # One run may call "surface" what another calls 10 m. Where a run has both, the later in the list wins.
    named_otherwise = [
        record
        for record in records
        if _level_name(record) != level and _distance_from_usual_level_m(record, kind) <= _SURFACE_DISTANCE_M
    ]
    return named_otherwise + at_level


def _level_name(record: GribRecord) -> str:
    """Return the name by which the planner chooses a record's level, such as "heightAboveGround-10"."""
    return f"{record.level_type}-{record.level:g}"


def _distance_from_usual_level_m(record: GribRecord, kind: Kind) -> float:
    """Return how far a wind is from 10 m, or a current from the surface. It is infinite if too far to use."""
    if record.level_type in _LEVEL_TYPES_IN_METRES[kind] and is_usual_level(record.level, kind):
        return abs(record.level - USUAL_LEVEL_M[kind])
    if record.level_type in _SURFACE_LEVEL_TYPES:
        return _SURFACE_DISTANCE_M
    return np.inf


def _of_one_member(records: list[GribRecord], inquiry: Inquiry) -> list[GribRecord]:
    """Return the records of an ensemble's first member, with a note if there are others."""
    members = {_member_of(record) for record in records}
    if len(members) > 1:
        inquiry.note(f"It is an ensemble of {len(members)}, and one member was used.")
    first = min(members)
    return [record for record in records if _member_of(record) == first]


def _member_of(record: GribRecord) -> _Member:
    return _Member(record.is_mean, record.member)


def _field(records: list[GribRecord], kind: Kind, inquiry: Inquiry) -> Field | None:
    """Return the field of some records on one grid, or None if no step has both parts of the flow."""
    pairs = _paired(records, "east", "north")
    is_polar = not pairs
    if is_polar:
        pairs = _paired(records, "speed", "direction")
    if not pairs:
        return None
    convention = _convention(kind, inquiry) if is_polar else None

    read = _velocity_reader(list(pairs.values()), convention)
    return _located_field([pair.first for pair in pairs.values()], read, is_vector=not is_polar)


def _located_field(
    records: list[GribRecord], read: Callable[[int, slice, slice], Points], *, is_vector: bool
) -> Field:
    """Return the field that has a step for each record. Only a vector's components can follow its grid."""
    with records[0].message() as message:
        shape = grid_shape(message)
        latitude, longitude = grid_positions(message)
        along_grid, x_falls = grid_axes(message)
    form = _form_of_grid(shape, latitude, longitude)

    def locate(rows: slice, columns: slice) -> tuple[Floats, Floats]:
        """Return the latitudes and the longitudes of a block. They broadcast to (rows, columns)."""
        if form == "plain":
            return latitude[rows], longitude[:, columns]
        return latitude[rows, columns], longitude[rows, columns]

    return Field(
        form=form,
        shape=shape,
        locate=locate,
        time_s=np.array([record.time_s for record in records]),
        run_s=np.array([record.run_s for record in records]),
        read=read,
        along_grid=along_grid and is_vector,
        x_falls=x_falls,
    )


def _paired(records: list[GribRecord], first_part: str, second_part: str) -> dict[_Step, _RecordPair]:
    """Return the records of two parts, such as "east" and "north", for each step that has both, in order."""
    firsts = _by_step(records, first_part)
    seconds = _by_step(records, second_part)
    steps = sorted(firsts.keys() & seconds.keys())
    return {step: _RecordPair(firsts[step], seconds[step]) for step in steps}


def _by_step(records: list[GribRecord], part: str) -> dict[_Step, GribRecord]:
    """Return the last record of one part at each step. A record's quantity is like "wind east"."""
    of_part = [record for record in records if record.quantity.endswith(f" {part}")]
    return {_Step(record.run_s, record.time_s): record for record in of_part}


def _convention(kind: Kind, inquiry: Inquiry) -> str:
    """Return whether directions are "from" or "toward": the flow's usual way, unless the planner says."""
    convention = convention_of(header_of("direction"), kind, inquiry)
    if kind == "current":
        inquiry.note(
            f"GRIB does not say which way a current's direction points: it was read as '{convention}'."
        )
    return convention


def _form_of_grid(
    shape: tuple[int, int], latitude: Floats, longitude: Floats
) -> Literal["plain", "curved", "mesh"]:
    """Tell the form of a grid. A plain one has a column of latitudes and a row of longitudes."""
    if latitude.shape != longitude.shape:
        return "plain"
    n_rows, _ = shape
    return "mesh" if n_rows == 1 else "curved"


def _velocity_reader(
    pairs: list[_RecordPair], convention: str | None
) -> Callable[[int, slice, slice], Points]:
    """Return the function that reads a block of one step. With no convention, the pairs are components."""

    # A message can only be decoded whole, so the last step is kept for the next block of it.
    @lru_cache(maxsize=1)
    def decoded(step: int) -> tuple[Floats, Floats]:
        """Return both parts of the flow over the whole grid."""
        return _values(pairs[step].first), _values(pairs[step].second)

    def read(step: int, rows: slice, columns: slice) -> Points:
        """Return the velocities in m/s, with the shape (rows, columns)."""
        first, second = decoded(step)
        if convention is None:
            return first[rows, columns] + 1j * second[rows, columns]
        return velocity_of(first[rows, columns], second[rows, columns], convention)

    return read


def _values(record: GribRecord) -> Floats:
    """Decode a record's message into an array with the shape of its grid."""
    with record.message() as message:
        return grid_values(message)
