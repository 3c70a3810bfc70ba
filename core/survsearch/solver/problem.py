"""The search problem of the paper's section 2. It is checked once, and its arrays are then read-only."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from survsearch import limits
from survsearch.arrays import Floats, Ints
from survsearch.errors import InputError
from survsearch.solver.checks import (
    SCALAR,
    checked_indices,
    checked_integer,
    checked_numbers,
    checked_positive,
    refuse_where,
    require_shape,
)
from survsearch.solver.laws import LAW_NAMES

OUTSIDE_GRID = -1  # the cell of a path that has left the grid, where nobody can find it

# The probabilities may miss a sum of 1 by this much, which allows for rounding.
_PROBABILITY_TOLERANCE = 1e-6
# The solver keeps a table of detection rates for each search object, so their count must be limited.
_MOST_OBJECTS = 100


class Searcher:
    """One search unit: how well it detects, what its effort costs, and how much it can give.

    detection_rate, cost: a and c for a unit of effort. Each is a scalar, (cells,) or (periods, cells).
    budget: C0, the limit on cost in each period, as a scalar or (periods,). Costs must then be above 0.
    capacity: a limit on effort in each period, in place of `budget`. Costs may then be 0.
    law, ceiling: effort φ finds with probability `ceiling` · f(aφ), where the law f is "exponential" or
        "inverse-cube".
    effort_step: if it is given, effort comes only in whole multiples of it.
    object_factor: multiplies a for each search object. It is a scalar, (objects,) or (periods, objects).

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

        # The shapes depend on the counts of periods and cells, so the `Problem` checks them.
        self.detection_rate = checked_numbers(detection_rate, "detection_rate")
        self.cost = checked_numbers(cost, "cost")
        self.budget = None if budget is None else checked_numbers(budget, "budget")
        self.capacity = None if capacity is None else checked_numbers(capacity, "capacity")
        self.law = law
        self.ceiling = checked_positive(ceiling, "ceiling", most=1)
        self.effort_step = None if effort_step is None else checked_positive(effort_step, "effort_step")
        self.object_factor = checked_numbers(object_factor, "object_factor")

        if budget is not None:
            rule = "a budget cannot limit free effort: give capacity instead"
            refuse_where(self.cost == 0, self.cost, "cost", rule)


class Problem:
    """A search problem: where the survivor may drift, how long they may live, and who searches.

    paths: the cell of each path in each period, (paths, periods). Cells count from 0, and -1 is outside
        the grid. Column 0 is period 1.
    n_cells: how many cells the grid has.
    probability: p, the probability of each path, (paths,). It must sum to 1.
    death_rate: q, the chance of dying in a period, as a scalar, (cells,) or (periods, cells). Outside the
        grid, the period's lowest rate applies.
    value: R, the worth of a live find, as a scalar or (periods,). It must never rise.
    searchers: a list of at least one `Searcher`.
    initial_survival: Q0, the chance of being alive at first, as a scalar or (paths,).
    start: the first period that may be searched, counted from 1. Death runs from period 1 regardless.
    exposure: a period is survived with probability (1 − q)^exposure. It is a scalar, (paths,) or
        (paths, periods). It gives each search object its own survival, and 0 means "not yet adrift".
    search_object: the object on each path, counted from 0. It picks the searchers' `object_factor`.
        It is (paths,), or (paths, periods) where objects change, as when a boat capsizes.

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
        self.n_cells = checked_integer(n_cells, "n_cells", least=1)
        self.paths = _checked_paths(paths, self.n_cells)
        n_paths, n_periods = self.paths.shape

        self.probability = checked_numbers(probability, "probability", most=1 + _PROBABILITY_TOLERANCE)
        self.initial_survival = checked_numbers(initial_survival, "initial_survival", most=1)
        self.death_rate = checked_numbers(death_rate, "death_rate", most=1)
        self.value = checked_numbers(value, "value")
        self.exposure = checked_numbers(exposure, "exposure")
        self.start = checked_integer(start, "start", least=1, most=n_periods)
        self.search_object = _checked_objects(search_object, n_paths)
        self.searchers = _checked_searchers(searchers)

        self._check_own_shapes()
        for number, searcher in enumerate(self.searchers):
            self._check_searcher_shapes(searcher, f"searchers[{number}]")
        _require_sum_of_one(self.probability)
        _require_never_rising(self.value)

    def _check_own_shapes(self) -> None:
        """Refuse any of the problem's own arrays that does not fit the paths, periods and cells."""
        n_paths, n_periods = self.paths.shape
        by_path = {"(paths,)": (n_paths,)}
        by_path_and_period = {"(paths, periods)": (n_paths, n_periods)}

        require_shape(self.probability, "probability", by_path)
        require_shape(self.search_object, "search_object", by_path | by_path_and_period)
        require_shape(self.initial_survival, "initial_survival", SCALAR | by_path)
        require_shape(self.exposure, "exposure", SCALAR | by_path | by_path_and_period)
        self._require_by_cell(self.death_rate, "death_rate")
        self._require_by_period(self.value, "value")

    def _check_searcher_shapes(self, searcher: Searcher, name: str) -> None:
        """Refuse any of a searcher's arrays that does not fit the periods, cells and objects."""
        self._require_by_cell(searcher.detection_rate, f"{name}.detection_rate")
        # A cost that changes only with time may be one column, which saves a table of every cell.
        if searcher.cost.shape != (self.paths.shape[1], 1):
            self._require_by_cell(searcher.cost, f"{name}.cost")
        if searcher.budget is not None:
            self._require_by_period(searcher.budget, f"{name}.budget")
        if searcher.capacity is not None:
            self._require_by_period(searcher.capacity, f"{name}.capacity")
        self._require_by_object(searcher.object_factor, f"{name}.object_factor")

    def _require_by_period(self, values: Floats, field: str) -> None:
        """Refuse an array that is not a scalar or (periods,)."""
        _, n_periods = self.paths.shape
        require_shape(values, field, SCALAR | {"(periods,)": (n_periods,)})

    def _require_by_cell(self, values: Floats, field: str) -> None:
        """Refuse an array that is not a scalar, (cells,) or (periods, cells)."""
        _, n_periods = self.paths.shape
        by_cell = {"(cells,)": (self.n_cells,), "(periods, cells)": (n_periods, self.n_cells)}
        require_shape(values, field, SCALAR | by_cell)

    def _require_by_object(self, values: Floats, field: str) -> None:
        """Refuse an array that is not a scalar, (objects,) or (periods, objects)."""
        _, n_periods = self.paths.shape
        n_objects = int(self.search_object.max()) + 1
        if values.ndim:
            # An object may have no paths, so a longer list is fine.
            n_objects = max(n_objects, values.shape[-1])
        by_object = {"(objects,)": (n_objects,), "(periods, objects)": (n_periods, n_objects)}
        require_shape(values, field, SCALAR | by_object)


def _checked_paths(paths: ArrayLike, n_cells: int) -> Ints:
    """Return a read-only copy of the paths, (paths, periods), if they are on the grid and not too large."""
    cells = checked_indices(paths, "paths", least=OUTSIDE_GRID, most=n_cells - 1)
    if cells.ndim != 2:
        raise InputError(f"paths has shape {cells.shape}, but it must be (paths, periods)")
    n_paths, n_periods = cells.shape
    limits.check_size(paths=n_paths, periods=n_periods, cells=n_cells)

    # Every pass runs period by period, and Fortran order keeps a period's cells together in memory.
    copy = np.array(cells, dtype=np.int32, order="F")
    copy.flags.writeable = False
    return copy


def _checked_objects(search_object: ArrayLike | None, n_paths: int) -> Ints:
    """Return the number of the object on each path. If none are given, every path has object 0."""
    if search_object is None:
        return np.zeros(n_paths, dtype=np.intp)
    objects = checked_indices(search_object, "search_object", least=0, most=_MOST_OBJECTS - 1)
    return objects.astype(np.intp)


def _checked_searchers(searchers: Sequence[Searcher]) -> tuple[Searcher, ...]:
    """Return the searchers as a tuple, if there is at least one and not too many."""
    if not isinstance(searchers, Sequence) or not all(isinstance(item, Searcher) for item in searchers):
        raise InputError(f"searchers must be a list of Searcher, not {searchers!r:.60}")
    if not searchers:
        raise InputError("searchers is empty, but at least one is needed")
    limits.require_at_most(len(searchers), limits.MAX_UNITS, "searchers")
    return tuple(searchers)


def _require_sum_of_one(probability: Floats) -> None:
    total = probability.sum()
    if abs(total - 1) > _PROBABILITY_TOLERANCE:
        raise InputError(f"probability sums to {total:.9g}, but it must sum to 1")


def _require_never_rising(value: Floats) -> None:
    """Refuse a worth that rises with time. The method assumes that an earlier find is never worth less."""
    if value.ndim:
        rises = np.diff(value, prepend=np.inf) > 0
        refuse_where(rises, value, "value", "the worth of a find must never rise with time")
