"""The wind or the current among the messages of GRIB files."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.drift.forcing import Kind
from survsearch.errors import InputError
from survsearch.readers.convert.flows import convention_of, velocity_of
from survsearch.readers.decode.field import Field
from survsearch.readers.decode.grib import GribRecord, grid_axes, grid_positions, grid_shape, grid_values
from survsearch.readers.identify.headers import USUAL_LEVEL, header_of, is_usual_level
from survsearch.readers.inquiry import Inquiry, same

_SURFACES = ("surface", "oceanSurface", "meanSea")
_IN_METRES = {"wind": ("heightAboveGround", "heightAboveSea"), "current": ("depthBelowSea",)}


def grib_fields(records: Sequence[GribRecord], kind: Kind, inquiry: Inquiry) -> list[Field]:
    """One for each grid."""
    if not records:
        raise InputError(f"it holds no east and north components of the {kind}, nor a speed and direction")
    if all(record.is_statistic for record in records):
        raise InputError(
            f"it holds the spread, the odds or the extremes of the {kind}, not the {kind} itself"
        )
    records = _at_level([record for record in records if not record.is_statistic], kind, inquiry)
    members = sorted({(record.is_mean, record.member) for record in records})
    if len(members) > 1:
        inquiry.note(f"It is an ensemble of {len(members)}, and one member was used.")
    records = [record for record in records if (record.is_mean, record.member) == members[0]]
    grids = dict.fromkeys(record.grid for record in records)
    fields = [
        field for grid in grids if (field := _field([r for r in records if r.grid == grid], kind, inquiry))
    ]
    if not fields:
        raise InputError(f"it holds only one component of the {kind}, or the two on different grids")
    return fields


def _at_level(records: list[GribRecord], kind: Kind, inquiry: Inquiry) -> list[GribRecord]:
    def name(record: GribRecord) -> str:
        return f"{record.level_type}-{record.level:g}"

    def metres_off(record: GribRecord) -> float:
        if record.level_type in _IN_METRES[kind] and is_usual_level(record.level, kind):
            return abs(record.level - (10 if kind == "wind" else 0))
        return 0.1 if record.level_type in _SURFACES else np.inf

    best = min(records, key=metres_off)
    likely = name(best) if np.isfinite(metres_off(best)) else None
    level = inquiry.decide(
        "level", "Level", same(*map(name, records)), likely, f"it has no {kind} {USUAL_LEVEL[kind]}"
    )
    if kind == "wind" and level == likely and metres_off(best) > 1:
        inquiry.note(f"The wind is at {best.level:g} m, and was used as if at 10 m.")
    # One run may call "surface" what another calls 10 m. Where a run has both, the later in this list wins.
    alike = [r for r in records if level == likely and name(r) != level and metres_off(r) <= 0.1]
    return alike + [record for record in records if name(record) == level]


def _field(records: list[GribRecord], kind: Kind, inquiry: Inquiry) -> Field | None:
    found = {(record.run_s, record.time_s, record.quantity.split()[1]): record for record in records}
    for parts in (("east", "north"), ("speed", "direction")):
        steps = sorted({key[:2] for key in found if all((*key[:2], part) in found for part in parts)})
        if steps:
            break
    else:
        return None
    is_polar = parts[0] == "speed"
    convention = convention_of(header_of("direction"), kind, inquiry) if is_polar else ""
    if is_polar and kind == "current":
        inquiry.note(
            f"GRIB does not say which way a current's direction points: it was read as '{convention}'."
        )
    with records[0].message() as message:
        shape, (latitude, longitude), (along_grid, x_falls) = (
            grid_shape(message),
            grid_positions(message),
            grid_axes(message),
        )
    is_plain = latitude.shape != longitude.shape

    def locate(rows: slice, columns: slice) -> tuple[Floats, Floats]:
        return (
            (latitude[rows], longitude[:, columns])
            if is_plain
            else (latitude[rows, columns], longitude[rows, columns])
        )

    @lru_cache(maxsize=1)
    def whole(time: int) -> list[Floats]:
        layers = []
        for part in parts:
            with found[*steps[time], part].message() as message:
                layers.append(grid_values(message))
        return layers

    def read(time: int, rows: slice, columns: slice) -> Points:
        first, second = (layer[rows, columns] for layer in whole(time))
        return velocity_of(first, second, convention) if is_polar else first + 1j * second

    run_s, time_s = np.transpose(steps)
    form: Literal["plain", "curved", "mesh"] = "plain" if is_plain else "mesh" if shape[0] == 1 else "curved"
    return Field(form, shape, locate, time_s, run_s, read, along_grid and not is_polar, x_falls)
