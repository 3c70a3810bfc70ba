"""When a charted case may be searched, and what a find is worth at each time.

These are kept as clock times, since the grid's periods change as a case runs on.
"""

from itertools import pairwise
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from survsearch import limits
from survsearch.arrays import Floats
from survsearch.case.grid import ChartGrid
from survsearch.case.searches import SortieKey
from survsearch.record import Amount, Moment, Record


class LaterWorth(Record):
    """The worth of a find from its time on."""

    time: Moment
    worth: Amount


class Timing(Record):
    worth: Amount = 1.0  # the paper's R at first, in lives
    later_worths: tuple[LaterWorth, ...] = Field((), max_length=limits.MAX_PERIODS)
    search_from: Moment | None = None
    search_until: Moment | None = None  # a forced stop
    sends_first_at_once: bool = True  # as doctrine has it, even if waiting would find more
    # Each unit's departures as they were when an area was last locked or moved, or an order issued.
    kept_departures: tuple[SortieKey, ...] = ()

    @model_validator(mode="after")
    def _require_falling_worth(self) -> Self:
        if any(later.time <= earlier.time for earlier, later in pairwise(self.later_worths)):
            raise ValueError("the later worths are out of order")
        worths = [self.worth, *(later.worth for later in self.later_worths)]
        if any(later > earlier for earlier, later in pairwise(worths)):
            raise ValueError("the worth of a find must not rise")
        return self

    def worth_by_period(self, grid: ChartGrid) -> Floats:
        """Return R at the middle of each period, (periods,)."""
        worth = np.full(grid.n_periods, self.worth)
        for later in self.later_worths:
            worth[grid.midpoints_s() >= later.time.timestamp()] = later.worth
        return worth

    def with_worth_by_period(self, worth: Floats, grid: ChartGrid) -> Self:
        """Take R from its value in each period, (periods,)."""
        changing = (np.flatnonzero(np.diff(worth)) + 1).tolist()
        later = [LaterWorth(time=grid.chart.time_at(period), worth=worth[period]) for period in changing]
        return self.changed(worth=worth[0], later_worths=later)

    def first_period(self, grid: ChartGrid) -> int:
        """Return the first period that may be searched, counted from 1."""
        if self.search_from is None:
            return 1
        n_before = int(np.searchsorted(grid.midpoints_s(), self.search_from.timestamp()))
        return min(n_before + 1, grid.n_periods)

    def stop_after(self, grid: ChartGrid) -> int | None:
        """Return the period after which a stop is forced, counted from 1."""
        if self.search_until is None:
            return None
        return max(int(np.searchsorted(grid.midpoints_s(), self.search_until.timestamp())), 1)
