"""The quantities that the cells can be coloured by. Each has a scale that is the same in every period."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from survsearch.allocation.allocation import Allocation, ChartAllocation
from survsearch.arrays import Floats, Ints
from survsearch.case.case import Case, ChartedCase
from survsearch.case.frame import Frame, plain_frames
from survsearch.case.grid import Grid
from survsearch.notation.numbers import figure, percent
from survsearch.search.frames import frame_holding
from survsearch.solver.passes import Unfound


class Quantity(NamedTuple):
    """One entry of the layer list."""

    name: str
    ramp: str  # which of the palette's ramps colours it
    meaning: str


LAYERS = {
    "effort": Quantity("Effort", "effort", "Where to search in this period"),
    "total": Quantity("All effort", "effort", "The effort of all periods together"),
    "whereabouts": Quantity("Probability", "probability", "Where they may be, if not found before"),
    "survival": Quantity("Survival", "survival", "The chance that they are alive, if they are in the cell"),
    "detection": Quantity("Detection", "detection", "How well a search detects (a)"),
    "death": Quantity("Death", "death", "How dangerous a cell is (q)"),
    "cost": Quantity("Cost", "cost", "What a unit of effort costs (c)"),
}
_SYMBOL_OF_RATE = {"detection": "a", "death": "q", "cost": "c"}

_MOST_TICK_STEPS = 4  # as many labels as fit under a colour bar
_ROUND_DIGITS = (1, 2, 2.5, 5, 10)
_ROUNDING = 1e-6  # the solver's 1.0000001 must not lengthen a scale that ends at 1
_FLAT_SHARE = 0.06  # a rate that is the same everywhere gets a quiet colour, this far along its ramp
_FEWEST_SAID_ONCE = 5  # fewer equal values are easier to read in their cells than in the key
_SIGNIFICANT_DIGITS = 3


class CellValues(NamedTuple):
    """Some cells, and a value in each. Both are (cells,)."""

    cells: Ints
    values: Floats


class CommonValue(NamedTuple):
    """A value that most cells have. The key says it once. Only an effort is printed in each cell as well."""

    text: str
    where: str  # the words that follow it, such as "in every cell"


def _plain_number(value: float) -> str:
    """Print a number to a few digits, with no exponent and no zeros at its end."""
    return np.format_float_positional(value, _SIGNIFICANT_DIGITS, unique=False, fractional=False, trim="-")


def _round_percent(share: float) -> str:
    return f"{_plain_number(100 * share)} %"


@dataclass(frozen=True, eq=False)
class Heat:
    """One quantity in each cell and period, and how it is turned into colours and words."""

    title: str
    ramp: str  # which of the palette's ramps colours it
    frames: Sequence[Frame[Grid]]  # each period's cells, which on a chart may be finer than the grid's
    in_period: Callable[[int], tuple[Ints, Floats]]  # the cells that have a value, and those values
    largest: float  # in any period
    shown: Callable[[float], str] = figure  # prints a cell's value
    tick_shown: Callable[[float], str] = _plain_number  # prints a round value of the scale
    clear_value: float | None = 0  # cells with this value are not coloured
    is_square_root: bool = False  # whether the scale spreads the small values over more of the colours
    is_flat: bool = False  # whether every cell has the same value, always

    @property
    def is_effort(self) -> bool:
        """Return whether it is the plan's effort. That is the answer, so nothing else may hide it."""
        return self.ramp == "effort"

    @property
    def _tick_step(self) -> float:
        """Return the smallest round step that reaches the largest value in a few steps."""
        least_step = (self.largest or 1) * (1 - _ROUNDING) / _MOST_TICK_STEPS
        power = 10 ** math.floor(math.log10(least_step))
        return min(digit * power for digit in _ROUND_DIGITS if digit * power >= least_step)

    @property
    def top(self) -> float:
        """Return the end of the scale: the largest value, rounded up to a tick."""
        step = self._tick_step
        return step * math.ceil((self.largest or 1) * (1 - _ROUNDING) / step)

    def shares(self, values: Floats) -> Floats:
        """Return how far along the scale each value is, from 0 to 1."""
        if self.is_flat:
            return np.full(np.shape(values), _FLAT_SHARE)
        shares = np.clip(values / self.top, 0, 1)
        return np.sqrt(shares) if self.is_square_root else shares

    def ticks(self) -> dict[float, str]:
        """Return the labels of round values, each under its share of the way along the scale."""
        step = self._tick_step
        values = step * np.arange(round(self.top / step) + 1)
        if self.is_square_root:
            values = np.array([0, step, self.top])  # the others would crowd together at the top
        return dict(zip(self.shares(values).tolist(), map(self.tick_shown, values), strict=True))

    def coloured_in(self, period: int) -> CellValues:
        """Return the cells that are coloured in a period, which counts from 0."""
        cells, values = self.in_period(period)
        is_coloured = values != self.clear_value
        return CellValues(cells[is_coloured], values[is_coloured])

    def coloured_on(self, pane: Grid, period: int) -> CellValues:
        """Return the coloured cells of one pane of a period's frame, by their numbers on that pane."""
        cells, values = self.coloured_in(period)
        [part] = [part for part in self.frames[period].by_pane(cells) if part.pane is pane]
        return CellValues(part.cells, values[part.chosen])

    def common_value(self, period: int) -> CommonValue | None:
        """Return the value of all a period's coloured cells, or of over half the grid, if there is one."""
        if self.is_flat:
            return CommonValue(self.shown(self.in_period(period)[1].max()), "in every cell")
        values = self.coloured_in(period).values
        if len(values) < _FEWEST_SAID_ONCE:
            return None

        # A value that more than half have is the median.
        median = np.sort(values)[len(values) // 2]
        n_alike = np.isclose(values, median, rtol=_ROUNDING, atol=0).sum()
        if n_alike == len(values):
            return CommonValue(self.shown(median), "where coloured")
        if n_alike >= _FEWEST_SAID_ONCE and 2 * n_alike > self.frames[period].n_cells:
            return CommonValue(self.shown(median), "in most cells")
        return None


def heat_of(layer: str, case: Case, allocation: Allocation | None) -> Heat | None:
    """Return the quantity for a key of `LAYERS`, or None if there is none to colour the cells by.

    The rates are inputs, and all the rest need a plan. A chart shows its probability as a smooth map.
    """
    if layer in _SYMBOL_OF_RATE:
        return _rate(layer, case)
    if allocation is None:
        return None
    if layer == "effort":
        return _effort(allocation)
    if layer == "total":
        return _total_effort(allocation)
    if layer == "survival":
        return _survival(allocation)
    if layer == "whereabouts" and not isinstance(case, ChartedCase):
        return _probability(allocation)
    return None


def _always(values: Floats) -> Callable[[int], CellValues]:
    """Return the `in_period` of a quantity that has the same values, (cells,), in every period."""
    cell_values = CellValues(np.arange(len(values)), values)
    return lambda period: cell_values


def _rate(name: str, case: Case) -> Heat:
    """Return a rate of the paper's, or on a chart the painted factor on that rate."""
    values = getattr(case.cells, name)
    if isinstance(case, ChartedCase):
        title = f"{name.capitalize()} factor"
        clear_value = 1
    else:
        title = f"{name.capitalize()} ({_SYMBOL_OF_RATE[name]})"
        clear_value = 0

    # The paper's q is a chance. Every other rate is a plain number.
    is_chance = name == "death" and not isinstance(case, ChartedCase)
    shown = _round_percent if is_chance else _plain_number
    return Heat(
        title,
        ramp=name,
        frames=plain_frames(case.grid),
        in_period=_always(values),
        largest=max(values.max(), 2 * clear_value),  # so that a factor of 1 is no higher than the middle
        shown=shown,
        tick_shown=shown,
        clear_value=clear_value,
        is_flat=bool(values.min() == values.max()),
    )


def _effort(allocation: Allocation) -> Heat:
    """Return all the units' effort. At sea the cells grow with the cloud, so their hours differ widely."""
    on_chart = isinstance(allocation.case, ChartedCase)
    return Heat(
        "Hours in cell" if on_chart else "Effort (φ)",
        ramp="effort",
        frames=allocation.belief.frames,
        in_period=allocation.effort_in,
        largest=float(allocation.effort.amount.sum(axis=0).max(initial=0)),
        is_square_root=on_chart,
    )


def _total_effort(allocation: Allocation) -> Heat:
    grid = allocation.case.grid
    effort = allocation.effort
    frame: Frame[Grid] = Frame((grid,))
    cells = allocation.on_the_grid(effort.period, effort.cell)
    if isinstance(allocation, ChartAllocation) and allocation.belief.sites.are_several:
        frame, cells = _on_cells_of_each_site(allocation)
    total = np.bincount(cells, effort.amount.sum(axis=0), frame.n_cells).astype(float)
    return Heat(
        "All effort",
        ramp="effort",
        frames=[frame] * grid.n_periods,
        in_period=_always(total),
        largest=float(total.max()),
    )


@lru_cache(maxsize=1)  # it is asked for each time that the chart is drawn
def _on_cells_of_each_site(allocation: ChartAllocation) -> tuple[Frame[Grid], Ints]:
    """Return one frame for all the periods' effort, and the cell in it of each searched entry, (entries,).

    The grid's own cells span sites that are far apart, and are too coarse to show the effort at one.
    """
    effort = allocation.effort
    grid = allocation.case.grid
    sites = allocation.belief.sites
    centres_nm = np.empty(len(effort.cell), complex)
    sizes_nm = np.empty(len(effort.cell))
    site_of_entry = np.empty(len(effort.cell), int)
    for period, time_s in enumerate(grid.midpoints_s()):
        is_own = effort.period == period
        frame = allocation.belief.frames[period]
        centres_nm[is_own] = frame.centres_nm(effort.cell[is_own])
        sizes_nm[is_own] = frame.cell_sizes_nm(effort.cell[is_own])
        datums_nm = [sites.datum_nm(site, time_s) for site in range(sites.count)]
        site_of_entry[is_own] = np.abs(centres_nm[is_own, None] - np.array(datums_nm)).argmin(axis=1)
    whole = frame_holding(centres_nm, sizes_nm, site_of_entry, sites.count, grid)
    # A centre on the very edge of a pane may be rounded to just outside it.
    return whole, whole.cell_under(centres_nm).clip(0)


def _probability(allocation: Allocation) -> Heat:
    is_on_grid = allocation.layout.cell >= 0
    return Heat(
        "Chance in cell",
        ramp="probability",
        frames=allocation.belief.frames,
        in_period=allocation.whereabouts_in,
        largest=float(allocation.whereabouts[is_on_grid].max(initial=0)),
        shown=percent,
        tick_shown=_round_percent,
    )


def _survival(allocation: Allocation) -> Heat:
    return Heat(
        "Alive, if there",
        ramp="survival",
        frames=allocation.belief.frames,
        in_period=partial(_alive_in, allocation),
        largest=1,
        shown=percent,
        tick_shown=_round_percent,
        clear_value=None,  # no chance of life must not look like no path
    )


def _alive_in(allocation: Allocation, period: int) -> CellValues:
    """Return the chance of being alive at a period's end, for someone who is in each cell that a path is in.

    It is the mean over the cell's paths, each weighted by its chance if the plan has found nothing before.
    """
    layout = allocation.layout
    miss = layout.miss(allocation.entry_effort).prod(axis=0)
    unfound = Unfound(layout)
    for earlier in range(period):
        unfound.search(earlier, miss[:, layout.spans[earlier]])

    cell_of_path = allocation.belief.paths.cells[:, period]
    counts = (cell_of_path >= 0) & (unfound.weight > 0)
    weight = unfound.weight[counts]
    alive = np.broadcast_to(layout.alive[period], counts.shape)[counts]
    cells, slot = np.unique(cell_of_path[counts], return_inverse=True)
    return CellValues(cells, np.bincount(slot, weight * alive) / np.bincount(slot, weight))
