"""Change a case's grid or periods and keep what was entered."""

import math

import numpy as np

from survsearch import limits
from survsearch.arrays import Ints
from survsearch.case.case import Case
from survsearch.case.grid import CellTables, Chart, Grid
from survsearch.case.paths import SampledPaths
from survsearch.errors import InputError
from survsearch.notation.numbers import counted
from survsearch.notation.times import from_unix
from survsearch.sea.projection import centre_of
from survsearch.search.cloud import sampled_cloud

_ROUND_CELLS_NM = (0.1, 0.2, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7.5, 10, 15, 20, 30, 50, 100, 200)
_ROUND_PERIODS_MIN = (5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 10080, 43200)
_MARGIN_CELLS = 2


def grid_for(
    sampled: SampledPaths, cell_size_nm: float | None = None, period_minutes: int | None = None
) -> Grid:
    """A grid that holds the tracks, from their first time to their last."""
    minutes = (sampled.time_s[-1] - sampled.time_s[0]) / 60
    if period_minutes is None:
        usual = (each for each in _ROUND_PERIODS_MIN if minutes / each <= (96 if each >= 60 else 20))
        period_minutes = next(usual, _ROUND_PERIODS_MIN[-1])
    every = max(sampled.latitude.size // 20_000, 1) | 1
    latitude, longitude = (
        np.append(v.ravel()[::every], v[:, -1]) for v in (sampled.latitude, sampled.longitude)
    )
    centre = [round(degrees, 2) for degrees in centre_of(latitude, longitude)]
    chart = Chart(
        latitude=centre[0], longitude=centre[1], west_nm=0, north_nm=0, cell_size_nm=1,
        start=from_unix(sampled.time_s[0]), period_minutes=period_minutes,
    )  # fmt: skip
    points = sampled_cloud(sampled, chart).points_nm
    low = complex(np.nanmin(points.real), np.nanmin(points.imag))
    high = complex(np.nanmax(points.real), np.nanmax(points.imag))
    if cell_size_nm is None:
        extent_nm = max((high - low).real, (high - low).imag)
        cell_size_nm = _suited_cell_nm(points, extent_nm)
    n_periods = max(round(minutes / period_minutes), 1)
    return _covering(chart.changed(cell_size_nm=cell_size_nm), low, high, n_periods, _MARGIN_CELLS)


def _suited_cell_nm(points: np.ndarray, extent_nm: float) -> float:
    """Finer cells fit the sample's noise, and promise more than they deliver. This is Scott's rule for
    a two-dimensional histogram, 3.5 σ n^(−1/4), on the cloud as it stands a third of the way through; and
    half as much again, which scores better on held-out paths, since a plan is fitted in many periods."""
    afloat = points[len(points) // 3 :]
    cloud = afloat[np.isfinite(afloat).sum(axis=1).argmax()]
    cloud = cloud[np.isfinite(cloud)]
    wanted_nm = extent_nm / 30
    if len(cloud) >= 10:
        sigma_nm = abs(np.linalg.det(np.cov(cloud.real, cloud.imag))) ** 0.25
        wanted_nm = max(1.5 * 3.5 * sigma_nm * len(cloud) ** -0.25, extent_nm / 300)
    return min(_ROUND_CELLS_NM, key=lambda size: abs(math.log(size / max(wanted_nm, 0.01))))


def _covering(chart: Chart, low: complex, high: complex, n_periods: int, margin: int) -> Grid:
    size = chart.cell_size_nm
    west, north = math.floor(low.real / size + 1e-9) - margin, math.ceil(high.imag / size - 1e-9) + margin
    columns = math.ceil(high.real / size - 1e-9) + margin - west
    rows = north - math.floor(low.imag / size + 1e-9) + margin
    try:
        limits.check_size(cells=rows * columns, periods=n_periods)
    except InputError as error:
        raise InputError(
            f"cells of {size:g} NM and periods of {chart.period_minutes} minutes give {error}"
        ) from None
    placed = chart.changed(west_nm=west * size, north_nm=north * size)
    return Grid(rows=rows, columns=columns, n_periods=n_periods, chart=placed)


def rescaled(case: Case, cell_size_nm: float, period_minutes: int) -> Grid:
    """The same sea and the same hours, in other cells and periods."""
    grid, chart = case.grid, case.grid.placed
    n_periods = max(round(grid.n_periods * chart.period_minutes / period_minutes), 1)
    finer = chart.changed(cell_size_nm=cell_size_nm, period_minutes=period_minutes)
    if cell_size_nm == chart.cell_size_nm:
        return grid.changed(n_periods=n_periods, chart=finer)
    return _covering(finer, chart.from_grid(1j * grid.rows), chart.from_grid(grid.columns), n_periods, 0)


def _cells_in(target: Grid, source: Grid, cells: Ints) -> Ints:
    """The cell of `target` under the centre of each cell of `source`."""
    points = source.centres(cells)
    if source.chart and target.chart:
        points = source.chart.from_grid(points)
        if source.chart.projection is not target.chart.projection:
            points = target.chart.projection.flatten(*source.chart.projection.locate(points))
        points = target.chart.to_grid(points)
    return target.cell_at(points)


def _periods_in(target: Grid, source: Grid) -> Ints:
    """The period of `target` at the midpoint of each period of `source`; it may be out of range."""
    middles = np.arange(source.n_periods) + 0.5
    if source.chart and target.chart:
        middles = np.array([target.chart.periods_to(source.chart.time_at(each)) for each in middles])
    return np.floor(middles).astype(int)


def regridded(case: Case, grid: Grid) -> Case:
    """New cells get the commonest values, new periods the last period's, and cut steps fall outside."""
    old = case.grid
    source_cell = _cells_in(old, grid, np.arange(grid.n_cells))
    new_cell = np.append(_cells_in(grid, old, np.arange(old.n_cells)), -1)
    source_period = _periods_in(old, grid).clip(0, old.n_periods - 1)
    tables = {
        name: np.append(values, _commonest(values))[source_cell] for name, values in vars(case.cells).items()
    }
    # A closed cell stays closed when it is smaller than the new cell that it falls in.
    tables["closed"] &= source_cell >= 0
    closed = new_cell[:-1][case.cells.closed]
    tables["closed"][closed[closed >= 0]] = True
    drawn = case.drawn
    length = np.searchsorted(source_period, drawn.length - 1).clip(0, grid.n_periods - 1) + 1
    searched = []
    for each in case.searched:
        kept = new_cell[each.cells] >= 0
        if each.period <= grid.n_periods:
            searched.append(
                each.changed(cells=new_cell[each.cells][kept], effort=each.effort[kept], miss=each.miss[kept])
            )
    first_period = np.searchsorted(source_period, case.first_period - 1) + 1
    stop_after = case.stop_after and np.searchsorted(source_period, case.stop_after).clip(1, grid.n_periods)
    return case.changed(
        grid=grid,
        cells=CellTables(**tables),
        drawn=drawn.changed(cells=new_cell[drawn.cells[:, source_period]], length=length),
        value=case.value[source_period],
        units=tuple(
            unit if unit.craft else unit.changed(limit=unit.limit[source_period]) for unit in case.units
        ),
        first_period=min(int(first_period), grid.n_periods),
        stop_after=int(stop_after) if stop_after else None,
        searched=tuple(searched),
    )


def _commonest(values: np.ndarray) -> np.ndarray:
    distinct, counts = np.unique(values, return_counts=True)
    return distinct[counts.argmax()]


def losses(case: Case, grid: Grid) -> list[str]:
    """What `regridded` would cut, in words."""
    old, drawn = case.grid, case.drawn
    cut_cell = np.append(_cells_in(grid, old, np.arange(old.n_cells)) < 0, False)
    cut_period = _periods_in(grid, old) >= grid.n_periods
    edited = np.any([values != _commonest(values) for values in vars(case.cells).values()], axis=0)
    by_period = np.array([case.value, *(unit.limit for unit in case.units if not unit.craft)])
    n_kept = max(int((~cut_period).sum()), 1)
    outside = 0
    if case.sampled:
        points = sampled_cloud(case.sampled, old.placed).points_nm
        outside = (
            ((grid.cell_at(grid.placed.to_grid(points)) < 0) & (old.cell_at(old.placed.to_grid(points)) >= 0))
            .any(axis=0)
            .sum()
        )
    own_values = (by_period[:, n_kept:] != by_period[:, n_kept - 1, None]).any(axis=0)
    cut_records = sum(each.period > n_kept or cut_cell[each.cells].any() for each in case.searched)
    counts = [
        (cut_cell[drawn.cells].any(axis=1).sum() + outside, "path", "would leave the grid"),
        ((drawn.length > n_kept).sum(), "path", "would be cut short"),
        ((edited & cut_cell[:-1]).sum(), "edited cell", "would go"),
        (own_values.sum(), "edited period", "would go"),
        (cut_records, "recorded search period", "would be cut"),
    ]
    lost = [f"{counted(int(count), noun)} {fate}" for count, noun, fate in counts if count]
    scales = {(each.chart.cell_size_nm, each.chart.period_minutes) for each in (old, grid) if each.chart}
    if len(scales) > 1 and (len(drawn) or edited.any()):
        lost.append("drawn paths and painted cells would move to the nearest new cell and period")
    return lost
