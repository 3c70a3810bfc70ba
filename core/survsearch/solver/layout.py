"""A problem reduced to the (period, cell) pairs that some path occupies."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.solver.laws import Law
from survsearch.solver.problem import Problem


@dataclass(frozen=True, eq=False)
class Layout:
    """Occupied pairs, called entries, in order of period and then cell.

    The first entry of each period stands for "outside the grid", where nothing is detected.
    """

    n_cells: int
    period: Ints  # (entries,)
    cell: Ints  # (entries,), -1 outside
    spans: list[slice]  # each period's entries
    slot: Ints  # (periods, paths): a path's place in its period's flattened (objects, entries) block
    probability: Floats  # (paths,)
    alive: Floats  # Q of Eq. (2): (periods, paths), or (periods, 1) when all paths fare alike
    value: Floats  # R, (periods,)
    laws: tuple[Law, ...]
    rate: Floats  # a, (searchers, objects, entries)
    cost: Floats  # c, (searchers, entries)
    use: Floats  # how much of the limit a unit of effort takes, (searchers, entries)
    limit: Floats  # (searchers, periods)
    steps: tuple[float | None, ...]
    start: int  # 0-based first period of search

    @property
    def n_periods(self) -> int:
        return len(self.spans)

    def affordable(self, most: int) -> int:
        """How many further solves a check may take: `most` at the usual sizes, and fewer for the largest."""
        return int(np.clip(most * 1_000_000 / self.slot.size, 3, most))

    def no_effort(self) -> Floats:
        return np.zeros(self.cost.shape)

    def per_period(self, values: Floats, combine: np.ufunc = np.add) -> Floats:
        """(..., entries) to (..., periods)."""
        return combine.reduceat(values, [span.start for span in self.spans], axis=-1)

    def spend(self, effort: Floats) -> Floats:
        """C(t) of Eq. (3): (searchers, entries) to (periods,)."""
        return self.per_period((effort * self.cost).sum(axis=0))

    def miss(self, effort: Floats) -> Floats:
        """Each searcher's chance of a miss, (searchers, objects, entries)."""
        return np.stack([law.miss(self.rate[s] * effort[s]) for s, law in enumerate(self.laws)])

    def gather(self, dense: Floats) -> Floats:
        """(searchers, periods, cells) to (searchers, entries)."""
        return dense[:, self.period, self.cell] * (self.cell >= 0)

    def stopped_after(self, last_period: int) -> "Layout":
        return replace(self, limit=self.limit * (np.arange(self.n_periods) < last_period))


def lay_out(problem: Problem) -> Layout:
    by_period = problem.paths.T
    n_periods = len(by_period)
    occupied, slot = [], np.empty(by_period.shape, dtype=np.intp)
    # One spare place at the end is what the index -1 reaches.
    rank = np.zeros(problem.n_cells + 1, dtype=np.intp)
    seen = np.zeros(problem.n_cells + 1, dtype=bool)
    counting = np.arange(1, problem.n_cells + 1)
    for t in range(n_periods):
        here = by_period[t].astype(np.intp)
        seen[here] = True
        cells = seen[:-1].nonzero()[0]
        seen[cells] = False
        rank[cells] = counting[: len(cells)]
        rank.take(here, out=slot[t], mode="wrap")
        occupied += [np.array([-1]), cells]
    sizes = np.array([len(cells) + 1 for cells in occupied[1::2]])
    period, cell = np.repeat(np.arange(n_periods), sizes), np.concatenate(occupied)

    def at_entries(table: Floats) -> Floats:
        return np.broadcast_to(table, (n_periods, problem.n_cells))[period, cell]

    searchers = problem.searchers
    objects_differ = any(searcher.object_factor.ndim for searcher in searchers)
    n_objects = int(problem.search_object.max()) + 1 if objects_differ else 1
    if n_objects > 1:
        slot += sizes[:, None] * problem.search_object
    rate = np.empty((len(searchers), n_objects, len(cell)))
    limit = np.empty((len(searchers), n_periods))
    for s, searcher in enumerate(searchers):
        factor = np.broadcast_to(np.atleast_2d(searcher.object_factor)[:, :n_objects], (n_periods, n_objects))
        rate[s] = at_entries(searcher.detection_rate) * (cell >= 0) * factor[period].T
        limit[s] = searcher.capacity if searcher.budget is None else searcher.budget
    limit[:, : problem.start - 1] = 0
    cost = np.stack([at_entries(searcher.cost) for searcher in searchers])
    return Layout(
        n_cells=problem.n_cells,
        period=period,
        cell=cell,
        spans=[slice(a, b) for a, b in pairwise([0, *np.cumsum(sizes).tolist()])],
        slot=slot,
        probability=problem.probability / problem.probability.sum(),
        alive=survival(problem.paths, problem.death_rate, problem.exposure, problem.initial_survival),
        value=np.broadcast_to(problem.value, n_periods),
        laws=tuple(Law(searcher.law, searcher.ceiling) for searcher in searchers),
        rate=rate,
        cost=cost,
        use=np.where([[searcher.budget is None] for searcher in searchers], 1.0, cost),
        limit=limit,
        steps=tuple(searcher.effort_step for searcher in searchers),
        start=problem.start - 1,
    )


def survival(paths: Ints, death_rate: Floats, exposure: Floats, initial_survival: Floats) -> Floats:
    """Eq. (2) with its product running to t, as the paper's tables need: (periods, paths or 1).

    The arguments are those of `Problem`.
    """
    by_period, rate = paths.T, np.atleast_2d(death_rate)
    lowest = rate.min(axis=1, keepdims=True)
    if (rate == lowest).all():
        lives = np.broadcast_to(1 - lowest, (len(by_period), 1))
    else:
        table = np.broadcast_to(1 - np.hstack([rate, lowest]), (len(by_period), rate.shape[1] + 1))
        lives = np.take_along_axis(table, by_period, axis=1)
    return np.cumprod(lives ** _collapsed(exposure.T), axis=0) * _collapsed(initial_survival)


def _collapsed(values: Floats) -> Floats:
    """(..., paths) as (..., 1), where all paths fare alike."""
    return values[..., :1] if values.ndim and (values == values[..., :1]).all() else values
