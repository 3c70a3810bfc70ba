"""How much search each drifting point gets from a route that is really flown past it."""

from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Floats
from survsearch.case.case import Case
from survsearch.case.searches import FlownSearch
from survsearch.notation.times import from_unix
from survsearch.sea.daylight import day_and_night
from survsearch.search.cloud import Cloud
from survsearch.search.sweep_width import sweep_width
from survsearch.solver.laws import Law

_BATCH = 60_000


@dataclass(frozen=True, eq=False)
class Route:
    time_s: Floats  # (turning points,)
    points_nm: np.ndarray  # complex
    spacing_nm: float


def coverage_by_span(route: Route, cloud: Cloud, width_nm: Floats, edges_s: Floats) -> Floats:
    """Coverage of each point between each pair of `edges_s`, (spans, points). width_nm: (points,).

    Each time the unit passes abeam of a point, that point gets the sweep width times a triangular
    kernel of its distance off track. The kernel's half-width is a whole count of track spacings, close
    to the sweep width, so a still point inside a pattern gets exactly width / spacing. A point that
    drifts with or against the creep gets more or less, as it does at sea. Where legs are far apart the
    kernel stops at three sweep widths, so that nothing is credited out of sight of the route.
    """
    start_s, end_s = max(route.time_s[0], edges_s[0]), min(route.time_s[-1], edges_s[-1])
    coverage = np.zeros((len(edges_s) - 1, len(width_nm)), np.float32)
    if start_s >= end_s:
        return coverage
    time_s = np.unique(np.concatenate([route.time_s, edges_s]).clip(start_s, end_s))
    unit_nm = np.interp(time_s, route.time_s, route.points_nm).astype(np.complex64)
    legs = np.diff(unit_nm)
    turn = (np.conj(legs) / np.maximum(np.abs(legs), 1e-9))[:, None]
    reach_nm = route.spacing_nm * np.maximum(np.floor(width_nm / route.spacing_nm), 1)
    reach_nm = np.minimum(reach_nm, 3 * width_nm + 1e-6).astype(np.float32)
    span_of_leg = np.searchsorted(edges_s, time_s[:-1], side="right") - 1
    batch = max(_BATCH // len(width_nm), 4)
    for first in range(0, len(legs), batch):
        ends = slice(first, first + batch + 1)
        offset = cloud.at(time_s[ends]) - unit_nm[ends, None]
        before, after = offset[:-1] * turn[first : first + batch], offset[1:] * turn[first : first + batch]
        leg, point = np.nonzero((before.real >= 0) & (after.real < 0))
        before, after = before[leg, point], after[leg, point]
        off_track_nm = before.imag + (after.imag - before.imag) * before.real / (before.real - after.real)
        reach = reach_nm[point]
        share = np.maximum(1 - np.abs(off_track_nm) / reach, 0) / reach
        np.add.at(coverage.ravel(), span_of_leg[first + leg] * len(width_nm) + point, share)
    return coverage * width_nm


def local_factor(case: Case, table: Floats, points_nm: np.ndarray) -> Floats:
    """A cell table's value under each point, and 1 outside the grid."""
    if (table == 1).all():
        return np.ones(points_nm.shape, np.float32)
    return np.append(table, 1.0)[case.grid.cell_at(case.grid.placed.to_grid(points_nm))]


def local_coverage(case: Case, route: Route, cloud: Cloud, width_nm: Floats, edges_s: Floats) -> Floats:
    """`coverage_by_span`, times the detection factor of the cell that each point is in."""
    middles_nm = cloud.at((edges_s[:-1] + edges_s[1:]) / 2)
    factor = local_factor(case, case.cells.detection, middles_nm)
    return coverage_by_span(route, cloud, width_nm, edges_s) * factor


def miss_in_flown(case: Case, flown: FlownSearch, cloud: Cloud) -> Floats:
    """The chance that a finished search missed each point, (points,)."""
    chart = case.grid.placed
    route = Route(flown.time_s, chart.projection.flatten(flown.latitude, flown.longitude), flown.spacing_nm)
    object_of_point = case.per_path("search_object")[cloud.path]
    total = np.zeros(len(cloud.path))
    first, last = from_unix(flown.time_s[0]), from_unix(flown.time_s[-1])
    for start, end, daylight in day_and_night(chart.latitude, chart.longitude, first, last):
        widths_nm = np.array(
            [sweep_width(flown.unit.vehicle, o, flown.conditions, daylight).nm for o in case.objects]
        )
        edges_s = np.unique(
            np.append(case.grid.edges_s(), [-np.inf, np.inf]).clip(start.timestamp(), end.timestamp())
        )
        width_nm = flown.quality * widths_nm[object_of_point]
        total += local_coverage(case, route, cloud, width_nm, edges_s).sum(axis=0)
    return Law(flown.unit.law, flown.unit.ceiling).miss(total)
