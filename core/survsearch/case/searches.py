"""What the planner has fixed by hand, and what has already been searched."""

from typing import Literal, Self

from pydantic import Field, model_validator

from survsearch.arrays import Floats
from survsearch.case.conditions import Conditions, SomeConditions
from survsearch.case.units import CraftUnit
from survsearch.record import (
    Amounts,
    Bearing,
    Chances,
    Indices,
    Latitude,
    Latitudes,
    Longitude,
    Longitudes,
    Moment,
    Name,
    Prose,
    Record,
    UnixSeconds,
    require_lengths,
    require_rising,
)

PATTERNS = {
    "PS": "Parallel sweep",
    "CS": "Creeping line",
    "SS": "Expanding square",
    "VS": "Sector",
    "TSR": "Track line, return",
    "TSN": "Track line, non-return",
    "B": "Barrier",
    "SL": "Shoreline",
}
Pattern = Literal["sweep", "SS", "VS", "TSR", "TSN", "B", "SL"]


class SortieKey(Record):
    unit: Name
    start: Moment


class Area(Record):
    """A sortie's rectangle, kept as it is when the plan is made again."""

    sortie: SortieKey
    name: Name = ""  # only version 1 named an area, once its sortie was under way
    latitude: Latitude  # of its centre
    longitude: Longitude
    first_leg_deg: Bearing  # true; the legs of a sweep lie along it
    along_nm: float = Field(ge=0.1, le=2000)
    across_nm: float = Field(ge=0.1, le=2000)
    pattern: Pattern = "sweep"
    widest_spacing_nm: float | None = Field(None, ge=0.01, le=2000)
    creeps_right: bool = True
    locked: bool = True  # an unlocked area is kept only until the inputs change,
    log_mark: tuple[int, int] = (0, 0)  # and used only while the log is as it was


def require_track(record: Record, time_s: Floats) -> None:
    require_rising(time_s, "time_s")
    require_lengths(record, len(time_s), "latitude", "longitude")
    if len(time_s) < 2:
        raise ValueError("a route needs at least two positions")


class FlownSearch(Record):
    """An unsuccessful search, kept as its track so that it still counts when the drift is computed again."""

    name: Name
    unit: CraftUnit
    conditions: Conditions | None = None  # None follows the case's weather,
    met: SomeConditions = Field(default_factory=SomeConditions)  # but for what the crew reported
    quality: float = Field(1.0, ge=0, le=1)  # the share of the usual sweep width that was achieved
    start: Moment  # the part of the unit's schedule that it used
    end: Moment
    spacing_nm: float = Field(ge=0.01, le=2000)
    time_s: UnixSeconds
    latitude: Latitudes
    longitude: Longitudes
    note: Prose = ""

    @model_validator(mode="after")
    def _sound(self) -> Self:
        require_track(self, self.time_s)
        return self

    @property
    def key(self) -> SortieKey:
        return SortieKey(unit=self.unit.name, start=self.start)


class SearchedPeriod(Record):
    """A plain grid's period that was searched with nothing found."""

    period: int = Field(ge=1)
    cells: Indices
    effort: Amounts
    miss: Chances

    @model_validator(mode="after")
    def _sound(self) -> Self:
        require_lengths(self, len(self.cells), "effort", "miss")
        return self


class Briefing(Record):
    """The parts of a search action plan that only the planner knows."""

    craft: Prose = ""
    persons: Prose = ""
    coordinator: Prose = ""
    on_scene_coordinator: Prose = ""
    channels: Prose = ""
    reports: Prose = ""
