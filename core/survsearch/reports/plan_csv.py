"""The effort and the paths as CSV, a row for each observation. Programs rely on the names of the columns."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from survsearch.allocation.allocation import Allocation, ChartAllocation
from survsearch.arrays import Floats, Ints
from survsearch.case.case import ChartedCase
from survsearch.case.paths import SampledPaths
from survsearch.notation.spreadsheet import csv_bytes
from survsearch.notation.times import format_iso, from_unix

_DEGREE_DECIMALS = 5  # about a metre
_ALIVE_DECIMALS = 4  # more than survival is known to, and it keeps the file small

_Fix = tuple[str, float, float, str]
"""A time, a latitude, a longitude and a status. It is a plain tuple because a file holds millions."""


class _PathFixes(NamedTuple):
    """One path's fixes."""

    times_s: Floats  # (fixes,)
    fixes: list[_Fix]


def plan_csv(allocation: Allocation, semicolons: bool = False) -> bytes:
    """Return a table with a row for each unit, period and cell that has effort. Numbers start at 1."""
    layout = allocation.layout
    case = allocation.case

    # An entry is one of the solver's pairs of a period and a cell. Its cell is numbered on the period's own
    # frame, which on a chart may be finer than the case's grid.
    unit, entry = np.nonzero(allocation.entry_effort)
    effort = allocation.entry_effort[unit, entry]
    period = layout.period[entry]
    frame_cell = layout.cell[entry]
    grid_cell = allocation.on_the_grid(period, frame_cell)
    row, column = np.divmod(grid_cell, case.grid.columns)

    unit_names = np.array([each.name for each in case.units], dtype=object)
    columns = {
        "searcher": unit_names[unit],
        "period": period + 1,
        "cell": grid_cell + 1,
        "effort": effort,
        "row": row + 1,
        "column": column + 1,
        "cost": effort * layout.cost[unit, entry] / allocation.belief.cost_scale,
    }
    if isinstance(allocation, ChartAllocation):
        columns |= _chart_columns(allocation, period, frame_cell)

    values_by_column = [values.tolist() for values in columns.values()]
    return csv_bytes(list(columns), zip(*values_by_column, strict=True), semicolons)


def _chart_columns(allocation: ChartAllocation, period: Ints, frame_cell: Ints) -> dict[str, np.ndarray]:
    """Return the start of each row's period, and the centre and size of its cell. All arrays are (rows,)."""
    grid = allocation.case.grid
    starts = np.array([format_iso(grid.chart.time_at(gone)) for gone in range(grid.n_periods)], dtype=object)

    size_nm = np.empty(len(period))
    centre_nm = np.empty(len(period), complex)
    for own_period, frame in enumerate(allocation.belief.frames):
        is_own = period == own_period
        size_nm[is_own] = frame.cell_sizes_nm(frame_cell[is_own])
        centre_nm[is_own] = frame.centres_nm(frame_cell[is_own])
    latitude, longitude = np.round(grid.chart.projection.locate(centre_nm), _DEGREE_DECIMALS)
    return {"time": starts[period], "latitude": latitude, "longitude": longitude, "cell_size_nm": size_nm}


def tracks_csv(sampled: SampledPaths, semicolons: bool = False) -> bytes:
    """Return a table with a row for each sampled path at each of its times."""
    rows = (
        (number, time, latitude, longitude, status)
        for number, path in enumerate(_sampled_fixes(sampled), 1)
        for time, latitude, longitude, status in path.fixes
    )
    return csv_bytes(["id", "time", "latitude", "longitude", "status"], rows, semicolons)


def belief_csv(allocation: ChartAllocation, semicolons: bool = False) -> bytes:
    """Return a table with a row for each path, drawn or sampled, at each of its times.

    A path's weight is its probability, given all that is in the log. The paths' weights sum to 1.
    """
    header = ["id", "time", "latitude", "longitude", "weight", "status", "start", "object", "alive"]
    return csv_bytes(header, _belief_rows(allocation), semicolons)


def _belief_rows(allocation: ChartAllocation) -> Iterator[tuple[object, ...]]:
    """Yield the rows of `belief_csv`."""
    case = allocation.case
    belief = allocation.belief
    weights = np.minimum(belief.probability, 1).tolist()  # rounding may leave one just above
    start_numbers = (case.ensemble.start + 1).tolist()
    leeway_keys = np.array(case.leeway_keys, dtype=object)

    # The plan has the chance of life at the edges of its periods. It is interpolated between them.
    edges_s = case.grid.edges_s()
    alive_at_ends = np.broadcast_to(belief.paths.alive, (case.grid.n_periods, len(weights)))
    alive_at_edges = np.vstack([belief.paths.initial_survival, alive_at_ends])

    for path, (times_s, fixes) in enumerate(_all_fixes(case)):
        own_objects = belief.objects.taken(np.array([path])).at(times_s).ravel()
        chances = np.interp(times_s, edges_s, alive_at_edges[:, path]).round(_ALIVE_DECIMALS).tolist()
        for fix, key, alive in zip(fixes, leeway_keys[own_objects], chances, strict=True):
            time, latitude, longitude, status = fix
            yield path + 1, time, latitude, longitude, weights[path], status, start_numbers[path], key, alive


def _all_fixes(case: ChartedCase) -> Iterator[_PathFixes]:
    """Yield each path's fixes in the order in which paths are numbered: drawn first, then sampled."""
    if len(case.drawn):
        yield from _drawn_fixes(case)
    if case.sampled:
        yield from _sampled_fixes(case.sampled)


def _drawn_fixes(case: ChartedCase) -> Iterator[_PathFixes]:
    """Yield each drawn path's fixes: the centre of its cell in the middle of each period. None strands."""
    cells = case.drawn.cells
    is_on_grid = cells >= 0
    latitude, longitude = np.where(is_on_grid, case.grid.positions(cells), np.nan)
    never_s = np.full(len(case.drawn), np.nan)
    return _fixes_by_path(case.grid.midpoints_s(), latitude, longitude, never_s)


def _sampled_fixes(sampled: SampledPaths) -> Iterator[_PathFixes]:
    return _fixes_by_path(sampled.time_s, sampled.latitude, sampled.longitude, sampled.stranded_s)


def _fixes_by_path(
    time_s: Floats, latitude: np.ndarray, longitude: np.ndarray, stranded_s: Floats
) -> Iterator[_PathFixes]:
    """Yield each path's fixes, leaving out the times at which it has no position.

    time_s: (times,). latitude, longitude: (paths, times), NaN for no position. stranded_s: (paths,), NaN for
    a path that never strands.
    """
    times = [format_iso(from_unix(moment_s)) for moment_s in time_s]
    for path in range(len(latitude)):
        positions = np.array([latitude[path], longitude[path]], float)
        norths, easts = np.round(positions, _DEGREE_DECIMALS).tolist()
        are_ashore = (time_s >= stranded_s[path]).tolist()
        fixes = [
            (time, north, east, "stranded" if is_ashore else "adrift")
            for time, north, east, is_ashore in zip(times, norths, easts, are_ashore, strict=True)
            if not math.isnan(north)
        ]
        yield _PathFixes(time_s[~np.isnan(latitude[path])], fixes)
