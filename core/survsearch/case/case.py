"""The case: everything that a planner entered. It is a paper case or a charted one, from first to last."""

from datetime import datetime, timedelta
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, PrivateAttr, model_validator

from survsearch import limits
from survsearch.arrays import Floats, Ints
from survsearch.case import derivation
from survsearch.case.conditions import Conditions, ConditionsChange
from survsearch.case.drawn_starts import DrawnStart, starts_after_edit, view_on_grid
from survsearch.case.either_case import EitherCase, require_falling
from survsearch.case.ensemble import Ensemble
from survsearch.case.grid import CellTables, ChartGrid, Grid, GridChoice
from survsearch.case.later_objects import LaterObject, changes_among
from survsearch.case.learned_starts import with_learned_starts
from survsearch.case.log import Log, LogEntry, StartLearned, WeatherReceived
from survsearch.case.marks import Mark, marks_of_cells, with_new_marks
from survsearch.case.memo import Memo
from survsearch.case.objects import SearchObject
from survsearch.case.paths import DrawnPaths, SampledPaths
from survsearch.case.searches import Area, FlownSearch, SearchedPeriod, SortieKey
from survsearch.case.supplied_conditions import SuppliedConditions, with_supplies
from survsearch.case.timing import Timing
from survsearch.case.units import CraftUnit, PaperUnit
from survsearch.case.zones import MOST_ZONES, Zone
from survsearch.drift.changes import Changes, require_possible
from survsearch.drift.flows.first_available import FirstAvailable
from survsearch.drift.flows.pair import Flows
from survsearch.drift.forcing import Forcing
from survsearch.drift.incident import Incident
from survsearch.errors import InputError, Tick, no_tick
from survsearch.notation.times import utc_now
from survsearch.record import Amounts, Moment, require_lengths

# The paths of a real incident may be imported from a forecast that begins a little ahead of the clock.
_CLOCK_SLACK = timedelta(days=1)
MOST_PERSONS = 10_000


class PaperCase(EitherCase):
    """Drawn paths on a plain grid, with no chart or clock."""

    blank_keys: ClassVar[dict[str, object]] = {
        "sampled": None,
        "incident": None,
        "now": None,
        "objects": [],
        "areas": [],
        "required": [],
        "flown": [],
        "conditions": {
            "visibility_nm": 10.0,
            "sea_height_m": 0.5,
            "water_temperature_c": 15.0,
            "wind_kn": 10.0,
            "defaults": ["visibility_nm", "sea_height_m", "water_temperature_c", "wind_kn"],
        },
    }
    refused_keys: ClassVar[dict[str, str]] = dict.fromkeys(
        ("sampled", "incident", "objects", "areas", "flown", "now"),
        "tracks, objects and sorties need a chart",
    )
    cell_value = "rate"
    most_death = 1.0
    effort_unit = "effort"

    grid: Grid
    cells: CellTables
    drawn: DrawnPaths
    value: Amounts  # the paper's R(t)
    units: tuple[PaperUnit, ...] = Field(max_length=limits.MAX_UNITS)
    first_period: int = Field(1, ge=1)
    stop_after: int | None = Field(None, ge=1)  # a forced stopping time
    searched: tuple[SearchedPeriod, ...] = ()

    @model_validator(mode="after")
    def _require_fit_to_grid(self) -> Self:
        grid = self.grid
        limits.check_size(paths=self.n_paths, periods=grid.n_periods)
        require_lengths(self.cells, grid.n_cells, "detection")
        require_lengths(self, grid.n_periods, "value")
        require_falling(self.value)
        self.drawn.require_fit(grid)
        if self.drawn.search_object.any():
            raise ValueError("a path names a search object that does not exist")
        if max(self.first_period, self.stop_after or 1, self.last_searched) > grid.n_periods:
            raise ValueError(f"there are only {grid.n_periods} periods")
        if any(search.cells.max(initial=0) >= grid.n_cells for search in self.searched):
            raise ValueError("a searched cell is outside the grid")
        return self

    @model_validator(mode="after")
    def _require_usable_rates(self) -> Self:
        if self.cells.death.max() > 1:
            raise ValueError("a death rate is a probability, and cannot be above 1")
        for unit in self.units:
            require_lengths(unit, self.grid.n_periods, "limit")
            always_costs = unit.cost_factor and self.cells.cost.all()
            if unit.limit_on == "cost" and not always_costs:
                raise ValueError(
                    f"a cost of 0 cannot be limited by {unit.name}'s budget: limit its effort instead"
                )
        return self

    @property
    def sampled(self) -> None:
        return None

    @property
    def last_searched(self) -> int:
        """Return the last period that is recorded as searched, counted from 1, or 0 if there is none."""
        return max((search.period for search in self.searched), default=0)

    def shares(self) -> Floats:
        return self.drawn.weight / (self.drawn.weight.sum() or 1.0)

    def with_drawn(self, drawn: DrawnPaths) -> Self:
        return self.changed(drawn=drawn)

    def with_drawn_kept(self, rows: Ints) -> Self:
        return self.changed(drawn=self.drawn.taken(rows))

    def with_cells(self, table: str, cells: Ints, values: ArrayLike) -> Self:
        column = getattr(self.cells, table).copy()
        column[cells] = values
        return self.changed(cells=self.cells.changed(**{table: column}))

    def with_value(self, value: Floats) -> Self:
        return self.changed(value=value)

    def with_first_period(self, number: int) -> Self:
        return self.changed(first_period=number)

    def with_stop_after(self, number: int | None) -> Self:
        return self.changed(stop_after=number)


class ChartedCase(EitherCase):
    """A case on the sea and the clock.

    Its fields are only what people told us, in latitude, longitude and clock time. Its paths and its grid
    are derived from those when they are first asked for, which may take seconds: see `derived`.
    """

    blank_keys: ClassVar[dict[str, object]] = {"searched": []}
    refused_keys: ClassVar[dict[str, str]] = {"searched": "a chart records searches as sorties"}
    cell_value = "factor"
    most_death = 1e12
    effort_unit = "hours"

    incident: Incident | None = None  # as its form has it. `known_incident` adds the starts in the log
    tracks: SampledPaths | None = None  # imported. With them, an incident gives only the weather
    drawn_starts: tuple[DrawnStart, ...] = Field((), max_length=limits.MAX_PATHS)
    objects: tuple[SearchObject | LaterObject, ...] = Field(min_length=1, max_length=8)
    # How many went missing. They are taken to stay together. If nobody has said, they count as 1.
    n_persons: int | None = Field(None, ge=1, le=MOST_PERSONS)
    conditions: Conditions = Field(default_factory=Conditions)
    marks: tuple[Mark, ...] = ()
    zones: tuple[Zone, ...] = Field((), max_length=MOST_ZONES)
    grid_choice: GridChoice = Field(default_factory=GridChoice)
    timing: Timing = Field(default_factory=Timing)
    units: tuple[CraftUnit, ...] = Field(max_length=limits.MAX_UNITS)
    areas: tuple[Area, ...] = ()
    required: tuple[SortieKey, ...] = ()
    log: Log = Field(default_factory=Log)
    now: Moment | None = None  # where the clock was put, apart from the log
    is_live: bool = False  # it follows the computer's clock
    is_exercise: bool = False  # its papers, routes and pictures say so

    _memo: Memo = PrivateAttr(default_factory=Memo)
    _ensemble: Ensemble | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _require_paths_and_objects(self) -> Self:
        if not (self.incident or self.tracks or self.grid_choice.fixed):
            raise ValueError("a chart needs an incident, tracks or a grid")
        named = [start.search_object for start in self.drawn_starts]
        if self.tracks:
            named += np.unique(self.tracks.search_object).tolist()
        if max(named, default=0) >= len(self.objects):
            raise ValueError("a path names a search object that does not exist")

        changes = self.changes
        require_possible(changes)
        if changes.keys() & named:
            raise ValueError("a path cannot begin with an object that only a change leads to")
        return self

    @model_validator(mode="after")
    def _require_someone_missing(self) -> Self:
        if self.n_missing < 1:
            raise ValueError(f"the persons must be more than the {self.log.n_found} already found")
        return self

    @model_validator(mode="after")
    def _require_distinct_zones(self) -> Self:
        if len({zone.name for zone in self.zones}) < len(self.zones):
            raise ValueError("two zones have the same name")
        return self

    def changed(self, **fields: Any) -> Self:
        case = super().changed(**fields)
        case._memo = self._memo.copy()
        return case

    # What follows from the log and the other inputs at once.

    @property
    def learned_starts(self) -> list[StartLearned]:
        """Return the standing entries that add starts, in the order in which they were made."""
        entries = self.log.standing(StartLearned)
        return [entries[number] for number in sorted(entries)]

    @property
    def known_incident(self) -> Incident | None:
        """Return the incident with all its starts: its own, and then those that were learned later."""
        entries = self.learned_starts
        if self.incident is None or not entries:
            return self.incident
        inputs = (self.incident, entries, self.objects)
        return self._memo.recall("known incident", inputs, lambda: with_learned_starts(*inputs))

    @property
    def leeway_keys(self) -> list[str]:
        return [search_object.leeway for search_object in self.objects]

    @property
    def object_weights(self) -> Floats:
        """Return how likely each object is at first, (objects,): 0 for one that only a change leads to."""
        weights = np.array([search_object.weight for search_object in self.objects])
        weights[list(self.changes)] = 0
        return weights

    @property
    def changes(self) -> Changes:
        """Return the changes of object, each under the place of the object that it leads to."""
        return changes_among(self.objects)

    @property
    def n_missing(self) -> int:
        """Count the persons who are still searched for."""
        return (self.n_persons or 1) - self.log.n_found

    @property
    def flown(self) -> list[FlownSearch]:
        return self.log.searches

    @property
    def clock(self) -> datetime | None:
        """Return the plan's "now". News moves it on, and a retraction moves it back."""
        moments = [self.now] if self.now else []
        for entry in self.log.standing(LogEntry).values():
            if entry.moves_clock:
                moments.append(entry.time)
            if self.is_live and (entry.moves_clock or isinstance(entry, WeatherReceived)):
                moments.append(entry.entered)
        return max(moments, default=None)

    @property
    def began(self) -> datetime:
        """Return when the drift begins."""
        return derivation.first_grid(self).chart.start

    @property
    def planned_from(self) -> datetime:
        return max(self.clock or self.began, self.began)

    def time_now(self) -> datetime:
        """Return what "now" means to the planner. In a live case it moves, so read it once for an entry."""
        return max(utc_now(), self.planned_from) if self.is_live else self.planned_from

    @property
    def flows(self) -> Flows | None:
        """Return the incident's wind and current, with each one received since."""
        if not self.incident:
            return None
        reports = self.log.standing(WeatherReceived).values()

        def with_later(first: Forcing) -> FirstAvailable:
            later = [
                (report.time.timestamp(), forcing)
                for report in reports
                for forcing in report.forcings
                if forcing.kind == first.kind
            ]
            return FirstAvailable(first, later)

        return Flows(with_later(self.incident.wind), with_later(self.incident.current))

    @property
    def logged_conditions(self) -> SuppliedConditions:
        """Return the conditions as entered, with those received since and those that files supply."""
        reports = self.log.standing(WeatherReceived).values()
        changes = [
            ConditionsChange(time=report.time, **report.conditions.given)
            for report in reports
            if report.conditions.given
        ]
        typed = self.conditions
        if changes:
            typed = typed.changed(changes=(*typed.changes, *changes))
        first_forcings = (self.incident.wind, self.incident.current) if self.incident else ()
        return with_supplies(typed, first_forcings, reports)

    def with_purpose_assumed(self) -> Self:
        """Call it an exercise if it cannot be real: it began longer ago than a case can run, or is to come.

        This is for a case whose planner was not asked. One that may be real is taken to be, since crews
        would not fly a real order that said EXERCISE.
        """
        could_be_real = -_CLOCK_SLACK <= utc_now() - self.began <= derivation.LONGEST_CASE
        return self.changed(is_exercise=not could_be_real)

    # What is derived, and may need a drift.

    @property
    def memo(self) -> Memo:
        return self._memo

    def derived(self, tick: Tick = no_tick) -> Self:
        """Derive the paths now, and return the case.

        An edit that moves the paths calls this in a worker, so that the window never waits for a drift,
        and so that a drift which cannot be computed refuses the edit.
        """
        if self._ensemble is None:
            ensemble = derivation.ensemble_of(self, tick)
            limits.check_size(paths=len(ensemble), periods=ensemble.waters.grid.n_periods)
            self._ensemble = ensemble
        return self

    def without_memo(self) -> Self:
        """Return the same inputs, to be derived afresh."""
        return super().changed()

    @property
    def ensemble(self) -> Ensemble:
        ensemble = self._ensemble
        return self.derived().ensemble if ensemble is None else ensemble

    @property
    def sampled(self) -> SampledPaths | None:
        return self.ensemble.sampled

    def shares(self) -> Floats:
        return self.ensemble.probability

    # The grid's view of the inputs, and edits that are made through it.

    @property
    def grid(self) -> ChartGrid:
        return self.ensemble.waters.grid

    @property
    def cells(self) -> CellTables:
        return self.ensemble.waters.cells

    @property
    def drawn(self) -> DrawnPaths:
        inputs = (self.drawn_starts, self.grid)
        return self._memo.recall("drawn", inputs, lambda: view_on_grid(*inputs))

    @property
    def value(self) -> Floats:
        return self.timing.worth_by_period(self.grid)

    @property
    def first_period(self) -> int:
        return self.timing.first_period(self.grid)

    @property
    def stop_after(self) -> int | None:
        return self.timing.stop_after(self.grid)

    def on_grid(self, grid: ChartGrid) -> Self:
        """Take a grid as the planner's choice. The size of its cells and periods outlasts any later drift."""
        cell_size_nm = self.grid_choice.cell_size_nm
        if grid.chart.cell_size_nm != self.grid.chart.cell_size_nm or not grid.follows_cloud:
            cell_size_nm = grid.chart.cell_size_nm
        choice = GridChoice(
            fixed=grid,
            cell_size_nm=cell_size_nm,
            period_minutes=grid.chart.period_minutes,
            follows_cloud=grid.follows_cloud,
        )
        return self.changed(grid_choice=choice)

    def with_drawn(self, drawn: DrawnPaths) -> Self:
        starts = starts_after_edit(self.drawn_starts, self.drawn, drawn, self.grid)
        return self.changed(drawn_starts=starts).derived()

    def with_drawn_kept(self, rows: Ints) -> Self:
        return self.changed(drawn_starts=[self.drawn_starts[row] for row in rows])

    def with_cells(self, table: str, cells: Ints, values: ArrayLike) -> Self:
        """Add marks over some cells. One factor for every cell is meant for the whole sea."""
        if not len(cells):
            return self
        by_cell = np.broadcast_to(np.asarray(values, float), cells.shape)
        is_whole_sea = len(cells) == self.grid.n_cells and (by_cell == by_cell[0]).all()
        if is_whole_sea and table != "closed":
            return self.with_marks([Mark(kind=table, value=by_cell[0])])
        return self.with_marks(marks_of_cells(table, cells, by_cell, self.grid))

    def with_marks(self, marks: list[Mark]) -> Self:
        """Add marks of one kind and one time."""
        return self.changed(marks=with_new_marks(self.marks, marks, self.grid.chart.projection))

    def with_value(self, value: Floats) -> Self:
        require_falling(value)
        return self.changed(timing=self.timing.with_worth_by_period(value, self.grid))

    def with_first_period(self, number: int) -> Self:
        search_from = self.grid.chart.time_at(number - 1) if number > 1 else None
        return self.changed(timing=self.timing.changed(search_from=search_from))

    def with_stop_after(self, number: int | None) -> Self:
        if number == self.stop_after:
            return self
        if number and number > self.grid.n_periods:
            raise InputError(f"there are only {self.grid.n_periods} periods")
        search_until = self.grid.chart.time_at(number) if number else None
        return self.changed(timing=self.timing.changed(search_until=search_until))


Case = PaperCase | ChartedCase
