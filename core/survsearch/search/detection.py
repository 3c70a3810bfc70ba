"""What a route that is really flown past the drifting points sees of each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.case.grid import CellTables, Chart, ChartGrid
from survsearch.case.objects import SearchObject
from survsearch.case.searches import FlownSearch
from survsearch.notation.times import from_unix
from survsearch.sea.daylight import day_and_night
from survsearch.search.cloud import Cloud
from survsearch.search.sweep_width import sweep_width
from survsearch.solver.laws import Law

_BATCH = 60_000


@dataclass(frozen=True, eq=False)
class Route:
    """Where a unit goes, and how well it sees on the way."""

    time_s: Floats  # (turning points,)
    points_nm: Points
    spacing_nm: float
    widths_nm: Mapping[float, Floats]  # for each search object, by the Unix second from which they hold
    law: Law
    risk_per_hour: float


@dataclass(frozen=True, eq=False)
class Waters:
    """The cells' local factors, which are 1 outside the grid."""

    grid: ChartGrid
    cells: CellTables

    def factor_at(self, table: Floats, points_nm: Points) -> Floats:
        if (table == 1).all():
            return np.ones(points_nm.shape, np.float32)
        return np.append(table, 1.0)[self.grid.cell_under(points_nm)]


@dataclass(frozen=True, eq=False)
class Flight:
    """A route flown past a cloud."""

    periods: range  # it may reach outside the grid's
    miss: Floats  # (periods, points): given a miss in the route's earlier periods
    risk: Floats  # (periods,)

    @property
    def whole_miss(self) -> Floats:
        return self.miss.prod(axis=0)


def fly(route: Route, cloud: Cloud, point_object: Ints, waters: Waters) -> Flight:
    """point_object: each point's search object."""
    start_s, end_s = route.time_s[[0, -1]]
    edges_s = np.unique(np.clip([*waters.grid.edges_s(), start_s, end_s], start_s, end_s))
    factor = waters.factor_at(waters.cells.detection, cloud.at((edges_s[:-1] + edges_s[1:]) / 2))
    coverage = sum(
        _coverage(route, cloud, route.widths_nm[from_s][point_object], edges_s.clip(from_s, until_s))
        for from_s, until_s in pairwise([*route.widths_nm, end_s])
    )
    # A law that is not exponential rewards coverage laid down in one go, so it gets the running total.
    miss = route.law.miss((coverage * factor).cumsum(axis=0, dtype=float))
    miss[1:] /= miss[:-1]
    moments_s = edges_s[:-1, None] + np.diff(edges_s)[:, None] * np.linspace(0.01, 0.99, 50)
    danger = waters.factor_at(waters.cells.cost, np.interp(moments_s, route.time_s, route.points_nm))
    risk = np.diff(edges_s) / 3600 * danger.mean(axis=1) * route.risk_per_hour
    return Flight(waters.grid.periods_between(start_s, end_s), miss, risk)


def flown_route(search: FlownSearch, chart: Chart, objects: Sequence[SearchObject]) -> Route:
    unit, span = search.unit, map(from_unix, search.time_s[[0, -1]])
    widths_nm = {
        start.timestamp(): search.quality
        * np.array([sweep_width(unit.craft, adrift, search.conditions, daylight).nm for adrift in objects])
        for start, _, daylight in day_and_night(chart.latitude, chart.longitude, *span)
    }
    points_nm = chart.projection.flatten(search.latitude, search.longitude)
    return Route(
        search.time_s, points_nm, search.spacing_nm, widths_nm, unit.detection_law, unit.craft.risk_per_hour
    )


def _coverage(route: Route, cloud: Cloud, width_nm: Floats, edges_s: Floats) -> Floats:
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
