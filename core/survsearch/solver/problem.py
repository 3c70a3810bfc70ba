"""The search problem of the paper's section 2, checked once and then read-only."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from survsearch import limits
from survsearch.errors import InputError
from survsearch.solver.checks import indices, numbers, refuse_where, require_shape, whole_number
from survsearch.solver.laws import LAW_NAMES


class Searcher:
    """One search unit.

    detection_rate, cost: a and c per unit of effort; each a scalar, (cells,) or (periods, cells).
    budget: C0, the limit on cost in each period; a scalar or (periods,). Costs must then be above 0.
    capacity: a limit on effort in each period, in place of `budget`. Costs may then be 0.
    law, ceiling: a look finds with probability `ceiling` · f(aφ); f is "exponential" or "inverse-cube".
    effort_step: if given, effort comes only in whole multiples of it.
    object_factor: multiplies a for each search object; a scalar, (objects,) or (periods, objects).

    Examples
    --------
    A boat that can give 4 units of effort a period, and is twice as effective in the first of two cells:

    >>> from survsearch import Searcher
    >>> boat = Searcher(detection_rate=[1.0, 0.5], cost=0.2, capacity=4)
    >>> boat.law
    'exponential'
    """

    def __init__(
        self,
        *,
        detection_rate: ArrayLike = 1.0,
        cost: ArrayLike = 1.0,
        budget: ArrayLike | None = None,
        capacity: ArrayLike | None = None,
        law: str = "exponential",
        ceiling: float = 1.0,
        effort_step: float | None = None,
        object_factor: ArrayLike = 1.0,
    ) -> None:
        if (budget is None) == (capacity is None):
            kinds = "budget (a limit on cost) or capacity (a limit on effort)"
            raise InputError(f"give a searcher either {kinds}")
        if law not in LAW_NAMES:
            raise InputError(f"law is {law!r}, but it must be one of {', '.join(LAW_NAMES)}")
        self.detection_rate = numbers(detection_rate, "detection_rate")
        self.cost = numbers(cost, "cost")
        self.budget = None if budget is None else numbers(budget, "budget")
        self.capacity = None if capacity is None else numbers(capacity, "capacity")
        self.law = law
        self.ceiling = _positive(ceiling, "ceiling", 1)
        self.effort_step = None if effort_step is None else _positive(effort_step, "effort_step")
        self.object_factor = numbers(object_factor, "object_factor")
        if budget is not None:
            rule = "a budget cannot limit free effort: give capacity instead"
            refuse_where(self.cost == 0, self.cost, "cost", rule)


class Problem:
    """Where the survivor may drift, how long they may live, and who searches.

    paths: (paths, periods) 0-based cells; column 0 is period 1, and -1 is outside the grid.
    probability: p, (paths,), summing to 1.
    initial_survival: Q0, a scalar or (paths,).
    death_rate: q per period; a scalar, (cells,) or (periods, cells). Outside the grid the period's
        lowest rate applies.
    value: R, the worth of a live find; a scalar or (periods,), never rising.
    start: the first period that may be searched, from 1. Death runs from period 1 regardless.
    exposure: a period is survived with probability (1 − q)^exposure; a scalar, (paths,) or
        (paths, periods). It gives each search object its own survival, and 0 means "not yet adrift".
    search_object: (paths,) 0-based object of each path, for the searchers' `object_factor`.

    Examples
    --------
    The survivor stays in cell 0 with probability 0.7, or else drifts to cell 1 in the second period:

    >>> from survsearch import Problem, Searcher
    >>> problem = Problem(paths=[[0, 0], [0, 1]], n_cells=2, probability=[0.7, 0.3],
    ...                   death_rate=0.1, value=10, searchers=[Searcher(budget=1)])
    >>> problem.paths.shape
    (2, 2)
    """

    def __init__(
        self,
        *,
        paths: ArrayLike,
        n_cells: int,
        probability: ArrayLike,
        death_rate: ArrayLike,
        value: ArrayLike,
        searchers: Sequence[Searcher],
        initial_survival: ArrayLike = 1.0,
        start: int = 1,
        exposure: ArrayLike = 1.0,
        search_object: ArrayLike | None = None,
    ) -> None:
        self.n_cells = whole_number(n_cells, "n_cells", 1)
        cells = indices(paths, "paths", -1, self.n_cells - 1)
        if cells.ndim != 2:
            raise InputError(f"paths has shape {cells.shape}, but it must be (paths, periods)")
        n_paths, n_periods = cells.shape
        limits.check_size(paths=n_paths, periods=n_periods, cells=self.n_cells)
        # Every pass runs period by period, so a period's cells lie together in memory.
        self.paths = np.array(cells, dtype=np.int32, order="F")
        self.paths.flags.writeable = False
        self.probability = numbers(probability, "probability", 1 + 1e-6)
        self.initial_survival = numbers(initial_survival, "initial_survival", 1)
        self.death_rate = numbers(death_rate, "death_rate", 1)
        self.value = numbers(value, "value")
        self.exposure = numbers(exposure, "exposure")
        self.start = whole_number(start, "start", 1, n_periods)
        objects = np.zeros(n_paths) if search_object is None else search_object
        self.search_object = indices(objects, "search_object", 0, 99).astype(np.intp)
        if not isinstance(searchers, Sequence) or not all(isinstance(item, Searcher) for item in searchers):
            raise InputError(f"searchers must be a list of Searcher, not {searchers!r:.60}")
        if not searchers:
            raise InputError("searchers is empty, but at least one is needed")
        limits.require_at_most(len(searchers), limits.MAX_UNITS, "searchers")
        self.searchers = tuple(searchers)
        self._check_shapes()
        if abs(self.probability.sum() - 1) > 1e-6:
            raise InputError(f"probability sums to {self.probability.sum():.9g}, but it must sum to 1")
        if self.value.ndim:
            rises = np.diff(self.value, prepend=np.inf) > 0
            refuse_where(rises, self.value, "value", "the worth of a find must never rise with time")

    def _check_shapes(self) -> None:
        n_paths, n_periods = self.paths.shape
        scalar: dict[str, tuple[int, ...]] = {"a scalar": ()}
        by_path = {"(paths,)": (n_paths,)}
        by_period = scalar | {"(periods,)": (n_periods,)}
        by_cell = scalar | {"(cells,)": (self.n_cells,), "(periods, cells)": (n_periods, self.n_cells)}
        require_shape(self.probability, "probability", by_path)
        require_shape(self.search_object, "search_object", by_path)
        require_shape(self.initial_survival, "initial_survival", scalar | by_path)
        require_shape(self.exposure, "exposure", scalar | by_path | {"(paths, periods)": self.paths.shape})
        require_shape(self.death_rate, "death_rate", by_cell)
        require_shape(self.value, "value", by_period)
        for number, searcher in enumerate(self.searchers):
            name = f"searchers[{number}]."
            require_shape(searcher.detection_rate, name + "detection_rate", by_cell)
            require_shape(searcher.cost, name + "cost", by_cell)
            for field, limit in (("budget", searcher.budget), ("capacity", searcher.capacity)):
                if limit is not None:
                    require_shape(limit, name + field, by_period)
            # An object may have no paths, so a longer list of factors is fine.
            n_objects = max([self.search_object.max() + 1, *searcher.object_factor.shape[-1:]])
            by_object = {"(objects,)": (int(n_objects),), "(periods, objects)": (n_periods, int(n_objects))}
            require_shape(searcher.object_factor, name + "object_factor", scalar | by_object)


def _positive(given: float, field: str, most: float = np.inf) -> float:
    value = numbers(given, field, most)
    require_shape(value, field, {"a scalar": ()})
    refuse_where(value == 0, value, field, "it must be above 0")
    return float(value)
