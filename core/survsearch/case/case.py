"""The case: everything a planner entered, and nothing computed from it but sampled paths."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from survsearch import limits
from survsearch.arrays import Floats
from survsearch.case.grid import CellTables, Grid
from survsearch.case.objects import Conditions, SearchObject
from survsearch.case.paths import DrawnPaths, SampledPaths
from survsearch.case.searches import Area, Briefing, FlownSearch, SearchedPeriod, SortieKey
from survsearch.case.units import Unit
from survsearch.drift.incident import Incident
from survsearch.record import Amounts, Moment, Name, Prose, Record, require_lengths


class Case(Record):
    """Paths are numbered drawn first, then sampled."""

    name: Name = "Untitled"
    notes: Prose = ""
    grid: Grid
    cells: CellTables
    drawn: DrawnPaths
    value: Amounts  # R(t)
    units: tuple[Unit, ...] = Field(max_length=limits.MAX_UNITS)
    first_period: int = Field(1, ge=1)
    stop_after: int | None = Field(None, ge=1)  # a forced stopping time
    # The special cases of the paper's section 6.3.
    immortal: bool = False
    stationary: bool = False
    whatever_the_cost: bool = False
    searched: tuple[SearchedPeriod, ...] = ()
    # The rest needs a chart.
    sampled: SampledPaths | None = None
    incident: Incident | None = None
    objects: tuple[SearchObject, ...] = Field((), max_length=8)
    conditions: Conditions = Field(default_factory=Conditions)
    briefing: Briefing = Field(default_factory=Briefing)
    areas: tuple[Area, ...] = ()
    required: tuple[SortieKey, ...] = ()
    flown: tuple[FlownSearch, ...] = Field((), max_length=500)
    now: Moment | None = None  # nothing is planned before it

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        grid = self.grid
        limits.check_size(paths=self.n_paths, periods=grid.n_periods)
        require_lengths(self.cells, grid.n_cells, "detection")
        require_lengths(self, grid.n_periods, "value")
        if (rises := np.flatnonzero(np.diff(self.value) > 0)).size:
            raise ValueError(f"the worth of a find must not rise, but it does in period {rises[0] + 2}")
        if self.drawn.cells.shape[1] != grid.n_periods or self.drawn.cells.max(initial=0) >= grid.n_cells:
            raise ValueError("the drawn paths do not fit the grid and its periods")
        if (
            max(self.first_period, self.stop_after or 1, *(each.period for each in self.searched))
            > grid.n_periods
        ):
            raise ValueError(f"there are only {grid.n_periods} periods")
        if any(each.cells.max(initial=0) >= grid.n_cells for each in self.searched):
            raise ValueError("a searched cell is outside the grid")
        if self.per_path("search_object").max(initial=0) >= max(len(self.objects), 1):
            raise ValueError("a path names a search object that does not exist")
        if len({unit.name for unit in self.units}) < len(self.units):
            raise ValueError("each unit needs a name of its own")
        (self._check_chart if grid.chart else self._check_plain)()
        return self

    def _check_chart(self) -> None:
        if not self.objects or not all(unit.craft for unit in self.units) or self.searched:
            raise ValueError(
                "a chart needs a search object and a craft for each unit, and records searches as sorties"
            )

    def _check_plain(self) -> None:
        if self.sampled or self.incident or self.objects or self.areas or self.flown or self.now:
            raise ValueError("tracks, objects and sorties need a chart")
        if self.cells.death.max() > 1:
            raise ValueError("a death rate is a probability, and cannot be above 1")
        for unit in self.units:
            require_lengths(unit, self.grid.n_periods, "limit")
            if unit.limit_on == "cost" and not (unit.cost_factor and self.cells.cost.all()):
                raise ValueError(
                    f"a cost of 0 cannot be limited by {unit.name}'s budget: limit its effort instead"
                )

    @property
    def n_paths(self) -> int:
        return len(self.drawn) + (len(self.sampled) if self.sampled else 0)

    def per_path(self, field: str) -> np.ndarray:
        drawn = getattr(self.drawn, field)
        return np.append(drawn, getattr(self.sampled, field)) if self.sampled else drawn

    def shares(self) -> Floats:
        """p: each path's weight, times its object's, as a share of all. Zeros if nothing has weight."""
        weight = self.per_path("weight")
        if self.objects:
            weight = weight * np.array([each.weight for each in self.objects])[self.per_path("search_object")]
        return weight / (weight.sum() or 1.0)
