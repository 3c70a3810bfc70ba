"""A problem reduced to the (period, cell) pairs that some path occupies.

A grid may have hundreds of thousands of cells, and in any one period the paths are in few of them. Effort
anywhere else can find nothing. So the solver keeps its arrays only for the occupied pairs, which it calls
entries, and its time and memory follow the count of paths and not the size of the grid.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Ints
from survsearch.solver.laws import Law
from survsearch.solver.problem import OUTSIDE_GRID, Problem

# A check that solves the problem again and again takes fewer solves once paths × periods passes this
# size, but never fewer than `_FEWEST_SOLVES`. Both are assumptions that trade detail for time.
_USUAL_PATH_STEPS = 1_000_000
_FEWEST_SOLVES = 3


@dataclass(frozen=True, eq=False)
class Layout:
    """A problem's arrays by entry. An entry is a (period, cell) pair that some path occupies.

    The entries are in order of period and then cell. Each period begins with one more entry, which stands
    for "outside the grid" and where nothing is detected. Periods count from 0 here.

    Examples
    --------
    Both paths are in cell 0 at first, and then they part. With the two for "outside", that is five entries:

    >>> from survsearch import Problem, Searcher
    >>> layout = lay_out(Problem(paths=[[0, 0], [0, 1]], n_cells=2, probability=[0.7, 0.3],
    ...                          death_rate=0.1, value=10, searchers=[Searcher(cost=2, budget=4)]))
    >>> layout.period.tolist(), layout.cell.tolist()
    ([0, 0, 1, 1, 1], [-1, 0, -1, 0, 1])

    Put one unit of effort into each cell of the second period:

    >>> effort = layout.no_effort()
    >>> effort[0, 3:] = 1
    >>> layout.per_period(effort).tolist()
    [[0.0, 2.0]]
    >>> layout.spend(effort).tolist()
    [0.0, 4.0]
    >>> layout.miss(effort).round(2).tolist()
    [[[1.0, 1.0, 1.0, 0.37, 0.37]]]

    The same problem can be made to stop after one period, and is small enough for any check:

    >>> layout.stopped_after(1).limit.tolist()
    [[4.0, 0.0]]
    >>> layout.affordable(50)
    50
    """

    n_cells: int
    period: Ints  # the period of each entry, (entries,)
    cell: Ints  # the cell of each entry, (entries,); -1 is outside the grid
    spans: list[slice]  # for each period, the slice that holds its entries
    # Where each path is in each period, (periods, paths). It is an index into a flattened table of
    # (objects, entries of that period), so one look-up gives every path the value for its object and cell.
    slot: Ints
    probability: Floats  # p, (paths,)
    alive: Floats  # Q of Eq. (2), (periods, paths), or (periods, 1) when all paths fare alike
    value: Floats  # R, the worth of a live find, (periods,)
    laws: tuple[Law, ...]  # one for each searcher
    rate: Floats  # a, the detection rate, (searchers, objects, entries)
    cost: Floats  # c, the cost of a unit of effort, (searchers, entries)
    # How much of the limit a unit of effort takes, (searchers, entries): c of a budget, or 1 of a capacity.
    use: Floats
    limit: Floats  # the budget or the capacity, (searchers, periods); 0 before `start`
    steps: tuple[float | None, ...]  # each searcher's whole unit of effort, or None if it has none
    start: int  # the first period that may be searched

    @property
    def n_periods(self) -> int:
        return len(self.spans)

    @property
    def n_paths(self) -> int:
        return len(self.probability)

    @property
    def n_objects(self) -> int:
        return self.rate.shape[1]

    @property
    def n_path_steps(self) -> int:
        """Return paths × periods. The time of a sweep is in proportion to it."""
        return self.slot.size

    @property
    def paths_fare_alike(self) -> bool:
        """Return whether all paths have the same survival, so that `alive` has a single column."""
        return self.alive.shape[1] == 1

    def affordable(self, most: int) -> int:
        """Return how many more solves a check may take: `most` at usual sizes, and fewer at the largest."""
        in_the_usual_time = most * _USUAL_PATH_STEPS / self.n_path_steps
        return int(np.clip(in_the_usual_time, _FEWEST_SOLVES, most))

    def no_effort(self) -> Floats:
        """Return a new array of zero effort, (searchers, entries)."""
        return np.zeros(self.cost.shape)

    def can_detect(self) -> Bools:
        """Return where each searcher can detect some object, (searchers, entries)."""
        return self.rate.max(axis=1) > 0

    def per_period(self, values: Floats, combine: np.ufunc = np.add) -> Floats:
        """Combine each period's values, by a sum unless told otherwise: (..., entries) to (..., periods)."""
        first_entries = [span.start for span in self.spans]
        return combine.reduceat(values, first_entries, axis=-1)

    def spend(self, effort: Floats) -> Floats:
        """Return C(t) of Eq. (3), the cost of all the effort: (searchers, entries) to (periods,)."""
        cost_by_entry = (effort * self.cost).sum(axis=0)
        return self.per_period(cost_by_entry)

    def limit_used(self, effort: Floats) -> Floats:
        """Return how much of each limit the effort takes: (searchers, entries) to (searchers, periods)."""
        return self.per_period(effort * self.use)

    def miss(self, effort: Floats) -> Floats:
        """Return each searcher's chance of a miss: (searchers, entries) to (searchers, objects, entries)."""
        misses = []
        for searcher, law in enumerate(self.laws):
            coverage = self.rate[searcher] * effort[searcher]
            misses.append(law.miss(coverage))
        return np.stack(misses)

    def joint_miss(self, effort: Floats) -> Floats:
        """Return the chance that all the searchers miss: (searchers, entries) to (objects, entries)."""
        return self.miss(effort).prod(axis=0)

    def gather(self, dense_effort: Floats) -> Floats:
        """Pick out the effort in occupied cells: (searchers, periods, cells) to (searchers, entries)."""
        is_on_grid = self.cell != OUTSIDE_GRID
        return np.where(is_on_grid, dense_effort[:, self.period, self.cell], 0.0)

    def stopped_after(self, last_period: int) -> "Layout":
        """Return the same problem with no search allowed after `last_period`, which counts from 1."""
        is_allowed = np.arange(self.n_periods) < last_period
        return replace(self, limit=np.where(is_allowed, self.limit, 0.0))

    def smoothed(self) -> "Layout":
        """Return the same problem with no whole units, and with the exponential law for every searcher."""
        laws = tuple(Law("exponential", law.ceiling) for law in self.laws)
        return replace(self, laws=laws, steps=(None,) * len(laws))


class _Entries(NamedTuple):
    """The occupied (period, cell) pairs, and which of them each path is in."""

    period: Ints  # (entries,)
    cell: Ints  # (entries,)
    n_in_period: Ints  # how many entries each period has, (periods,)
    place: Ints  # each path's entry, counted from the first of its period, (periods, paths)


def lay_out(problem: Problem) -> Layout:
    """Find the cells that a problem's paths occupy, and return its arrays for those alone.

    Examples
    --------
    Of a thousand cells, the two paths are only ever in three. The second path leaves the grid:

    >>> from survsearch import Problem, Searcher
    >>> layout = lay_out(Problem(paths=[[7, 8], [500, -1]], n_cells=1000, probability=[0.5, 0.5],
    ...                          death_rate=0.1, value=10, searchers=[Searcher(budget=1)]))
    >>> [layout.cell[span].tolist() for span in layout.spans]
    [[-1, 7, 500], [-1, 8]]
    >>> layout.slot.tolist()
    [[1, 2], [1, 0]]
    """
    _, n_periods = problem.paths.shape
    entries = _find_entries(problem)
    boundaries = [0, *np.cumsum(entries.n_in_period).tolist()]

    # A period's table has one row of entries for each object, so each path moves on to its object's row.
    n_objects = _count_objects(problem)
    slot = entries.place
    if n_objects > 1:
        slot += entries.n_in_period[:, None] * problem.search_object.T

    searchers = problem.searchers
    cost = np.stack([_at_entries(searcher.cost, problem, entries) for searcher in searchers])
    has_budget = np.array([searcher.budget is not None for searcher in searchers])

    return Layout(
        n_cells=problem.n_cells,
        period=entries.period,
        cell=entries.cell,
        spans=[slice(first, end) for first, end in pairwise(boundaries)],
        slot=slot,
        probability=problem.probability / problem.probability.sum(),
        alive=survival(problem.paths, problem.death_rate, problem.exposure, problem.initial_survival),
        value=np.broadcast_to(problem.value, n_periods),
        laws=tuple(Law(searcher.law, searcher.ceiling) for searcher in searchers),
        rate=_detection_rates(problem, entries, n_objects),
        cost=cost,
        use=np.where(has_budget[:, None], cost, 1.0),
        limit=_limits(problem),
        steps=tuple(searcher.effort_step for searcher in searchers),
        start=problem.start - 1,
    )


def _find_entries(problem: Problem) -> _Entries:
    """List the occupied cells of each period. Marking them in a table is quicker than sorting the paths."""
    cells_by_period = problem.paths.T
    place = np.empty(cells_by_period.shape, dtype=np.intp)

    # Both tables have a spare item at the end, which the index -1 (outside the grid) reaches.
    # Its place stays 0, so the paths that are outside get the first entry of their period.
    is_occupied = np.zeros(problem.n_cells + 1, dtype=bool)
    place_of_cell = np.zeros(problem.n_cells + 1, dtype=np.intp)
    places_from_one = np.arange(1, problem.n_cells + 1)
    outside = np.array([OUTSIDE_GRID])

    cell_runs = []
    counts = []
    for period in range(len(cells_by_period)):
        path_cells = cells_by_period[period].astype(np.intp)
        is_occupied[path_cells] = True
        occupied = np.flatnonzero(is_occupied[:-1])
        is_occupied[occupied] = False  # clean for the next period

        place_of_cell[occupied] = places_from_one[: len(occupied)]
        place_of_cell.take(path_cells, out=place[period], mode="wrap")
        cell_runs += [outside, occupied]
        counts.append(len(outside) + len(occupied))

    n_in_period = np.array(counts)
    return _Entries(
        period=np.repeat(np.arange(len(counts)), n_in_period),
        cell=np.concatenate(cell_runs),
        n_in_period=n_in_period,
        place=place,
    )


def _count_objects(problem: Problem) -> int:
    """Return how many search objects must be told apart. That is one, unless a searcher has a list."""
    if any(searcher.object_factor.ndim for searcher in problem.searchers):
        return int(problem.search_object.max()) + 1
    return 1


def _at_entries(table: Floats, problem: Problem, entries: _Entries) -> Floats:
    """Return a table's value at each entry: a scalar, (cells,) or (periods, cells) to (entries,).

    An entry that is outside the grid gets the last cell's value.
    """
    _, n_periods = problem.paths.shape
    full_table = np.broadcast_to(table, (n_periods, problem.n_cells))
    return full_table[entries.period, entries.cell]


def _detection_rates(problem: Problem, entries: _Entries, n_objects: int) -> Floats:
    """Return the detection rate a, (searchers, objects, entries). It is 0 outside the grid."""
    _, n_periods = problem.paths.shape
    is_on_grid = entries.cell != OUTSIDE_GRID
    rate = np.empty((len(problem.searchers), n_objects, len(entries.cell)))
    for number, searcher in enumerate(problem.searchers):
        plain_rate = np.where(is_on_grid, _at_entries(searcher.detection_rate, problem, entries), 0.0)
        factor = np.atleast_2d(searcher.object_factor)[:, :n_objects]
        factor_by_period = np.broadcast_to(factor, (n_periods, n_objects))
        rate[number] = plain_rate * factor_by_period[entries.period].T
    return rate


def _limits(problem: Problem) -> Floats:
    """Return each budget or capacity, (searchers, periods). It is 0 before the search may start."""
    _, n_periods = problem.paths.shape
    limit = np.empty((len(problem.searchers), n_periods))
    for number, searcher in enumerate(problem.searchers):
        if searcher.budget is None:
            limit[number] = searcher.capacity
        else:
            limit[number] = searcher.budget
    limit[:, : problem.start - 1] = 0
    return limit


def survival(paths: Ints, death_rate: Floats, exposure: Floats, initial_survival: Floats) -> Floats:
    """Return Q of Eq. (2), the chance of being alive in each period on each path.

    The arguments are those of `Problem`. The result is (periods, paths), or (periods, 1) when all paths
    fare alike. To be alive in period t, the survivor must live through period t itself. Eq. (2) as printed
    stops its product at t − 1, but only a product up to t gives the paper's own tables.

    Examples
    --------
    One path stays in a safe cell, and the other moves to a cell where half die in each period:

    >>> paths = np.array([[0, 0, 0], [0, 1, 1]])
    >>> survival(paths, np.array([0.0, 0.5]), exposure=np.array(1.0), initial_survival=np.array(0.8)).tolist()
    [[0.8, 0.8], [0.8, 0.4], [0.8, 0.2]]
    """
    lives_through = _chance_to_live_through(paths, death_rate) ** _one_column_if_alike(exposure.T)
    return np.cumprod(lives_through, axis=0) * _one_column_if_alike(initial_survival)


def _chance_to_live_through(paths: Ints, death_rate: Floats) -> Floats:
    """Return 1 − q on each path, (periods, paths), or (periods, 1) when all cells have the same rate."""
    _, n_periods = paths.shape
    rate_by_cell = np.atleast_2d(death_rate)
    lowest_rate = rate_by_cell.min(axis=1, keepdims=True)
    if (rate_by_cell == lowest_rate).all():
        return np.broadcast_to(1 - lowest_rate, (n_periods, 1))

    # Outside the grid the lowest rate applies. It goes in a last column, which the index -1 reaches.
    lives_by_cell = 1 - np.hstack([rate_by_cell, lowest_rate])
    full_table = np.broadcast_to(lives_by_cell, (n_periods, lives_by_cell.shape[1]))
    return np.take_along_axis(full_table, paths.T, axis=1)


def _one_column_if_alike(values: Floats) -> Floats:
    """Reduce (..., paths) to (..., 1) if every path has the same values, to save time and memory."""
    if values.ndim == 0:
        return values
    first_path = values[..., :1]
    if (values == first_path).all():
        return first_path
    return values
